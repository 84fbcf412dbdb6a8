"""What is dosed into a rapid mixer, and what that does to the water."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from supernatant.equipment.stream import Stream
from supernatant.physics.arrays import Real
from supernatant.physics.coagulation.equilibrium import Composition, Equilibria
from supernatant.physics.coagulation.species import ALUMINIUM, Metal


class Solved(NamedTuple):
    """The feed for which a dose was worked out, and what that left, so that it need not be found twice."""

    feed: Stream
    alkalinity: Real
    ph: Real


class Dosing(NamedTuple):
    """Amounts are for each volume of water."""

    solids: Real = 0.0
    chemicals: Composition = Composition()
    metal: Metal = ALUMINIUM
    solubility_product: Real = 0.0
    calcium: Real = 0.0
    ionic_strength: Real | None = None
    """These two are the raw water's."""
    dry_dose: Real = 0.0
    floc_formed: Real = 0.0
    solved: Solved | None = None

    def treat(self, feed: Stream) -> Stream:
        alkalinity, ph = self.solved[1:] if self.solved and self.solved.feed is feed else self._react(feed)
        return replace(
            feed,
            solids=feed.solids + self.solids,
            alkalinity=alkalinity,
            ph=ph,
            coagulated=True,
            dose=self.dry_dose,
            floc_formed=np.maximum(feed.floc_formed, self.floc_formed),
        )

    def _react(self, feed: Stream) -> tuple[Real, Real]:
        """The alkalinity and the pH after it, where the feed's are known."""
        alkalinity, ph = feed.alkalinity, None
        if feed.ph is not None:
            equilibria = Equilibria(feed.temperature, self.metal, self.solubility_product)
            raw, _ = equilibria.raw_water(alkalinity, feed.ph, self.calcium, self.ionic_strength)
            dosed = Composition(*(held + added for held, added in zip(raw, self.chemicals, strict=True)))
            alkalinity, ph = raw.alkalinity, equilibria.settle(dosed).ph
        return None if alkalinity is None else np.maximum(alkalinity + self.chemicals.alkalinity, 0), ph


NO_DOSING = Dosing()
