"""How a built unit stands against its limits under other loads: with one of its kind out, and at its capacity."""

import operator
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from supernatant.criteria.limits import Check, Limit, apply_limit, apply_limits
from supernatant.equipment.stream import Stream
from supernatant.equipment.unit import AnyUnit
from supernatant.physics.arrays import Real, Rows, is_column

# Less than this is arithmetic, and no change.
_UNCHANGED = 1e-9
# Multiples of the rated flow. The middle one is exactly 1, so a unit that passes there never comes out below it.
_FIRST_FACTORS = 2 ** np.linspace(-10, 10, 81)
_RATED = 40
_STEPS = 2**20
_AROUND = np.array([0, *(sign * 1.4**power for power in range(30) for sign in (-1, 1))])
_ACROSS = np.linspace(0, 1, 17)


class Capacity(NamedTuple):
    factor: float
    """Of the flows at which the unit is rated."""
    limit: Limit | None
    """None where the unit breaks down first."""
    beyond: float = 0.0
    """A factor just past the capacity."""


class Loaded(NamedTuple):
    unit: AnyUnit
    feed: Stream
    limits: Sequence[Limit]

    def one_out(self, *, at_peak: bool) -> "Loaded":
        """Unless `at_peak`, the work is done in calm weather, when the average is the highest flow."""
        feed = self.feed if at_peak or self.feed.peak_flow is None else replace(self.feed, peak_flow=self.feed.flow)
        return self._replace(unit=self.unit.with_count(self.unit.count - 1), feed=feed)

    def one_out_checks(self, *, at_peak: bool) -> tuple[list[Check], bool]:
        """The limits on loading with one unit out, and whether the rest break down."""
        rest = self.one_out(at_peak=at_peak)
        figures, (checks, breaks_down) = self.unit.under_load(rest.feed)[0], rest._checks(rest.feed)
        found = []
        for check in checks:
            name = check.limit.result
            # The count and the totals fall with a unit out, but are no loading.
            is_loading = name != self.unit.size._fields[0] and not name.startswith("total_")
            if (
                is_loading
                and np.isfinite(check.value)
                and check.limit.covers(self.feed.flow)
                and (limit := loaded_end(check.limit, figures[name], check.value))
            ):
                found.append(apply_limit(limit, check.value))
        return found, bool(breaks_down)

    def capacity(self) -> Capacity | None:
        """Found by rating over ever narrower ranges of flow. None where a thousand times the flow is within."""
        factors = _FIRST_FACTORS
        checks, broken = self._checks(self.feed.scaled(factors))
        working = np.flatnonzero(~np.broadcast_to(broken, factors.shape))
        ends = [
            loaded_end(limit, value.item(working[0]), value.item(working[-1])) if is_column(value) else None
            for limit, value, *_ in checks
            if working.size
        ]
        on_loading = self._replace(limits=[each for each in ends if each])
        if not on_loading.limits:
            return None
        at_ends = [apply_limit(end, each.value, each.failed) for each, end in zip(checks, ends, strict=True) if end]
        overloads = _Overloads.of(at_ends, broken, factors)
        # Far below the rated flow a unit may not work at all, but that is no overload.
        below = np.flatnonzero(~overloads.rows[: _RATED + 1])
        if not below.size:
            return Capacity(0.0, overloads.cause(working[0]), factors[working[0]])
        last = overloads.last_within(int(below[-1]))
        if last == len(factors) - 1:
            return None
        return on_loading._narrowed(overloads, last)

    def _narrowed(self, overloads: "_Overloads", last: int) -> Capacity:
        """Each round probes all that is left of one first step, and most closely where the limit is expected."""
        start, end = overloads.factors[last : last + 2]
        step, low, high = (end - start) / _STEPS, 0, _STEPS
        while high - low > 1:
            edge = overloads.edge(last)
            expected = (edge.factor - start) / step
            if edge.doubt < step:
                return Capacity(start + step * max(np.floor(expected - edge.doubt / step), low), edge.limit)
            near = np.clip(expected + _AROUND, low, high)
            steps = np.unique(np.rint(np.concatenate([near, low + (high - low) * _ACROSS])))
            overloads = _Overloads.of(*self._checks(self.feed.scaled(start + step * steps)), start + step * steps)
            last = min(overloads.last_within(0), len(steps) - 2)
            low, high = steps[last : last + 2]
        return Capacity(float(overloads.factors[last]), overloads.cause(last + 1), overloads.factors[last + 1])

    def _checks(self, feed: Stream) -> tuple[list[Check], Real]:
        figures, breaks_down = self.unit.under_load(feed)
        return apply_limits(self.limits, figures, feed.flow), breaks_down


def loaded_end(limit: Limit, light: float, heavy: float) -> Limit | None:
    """The end of a limit that more load moves its result towards, given the result at a light and a heavy load.

    The other end guards against a unit that is too large, and sets no capacity.
    """
    if abs(heavy - light) <= _UNCHANGED * abs(light) or "one_out_" in limit.result:
        return None
    return limit.upper_end if heavy > light else limit.lower_end


class _Edge(NamedTuple):
    factor: float
    limit: Limit | None
    doubt: float
    """How far the factor may be out. Infinite or NaN where that cannot be told."""


class _Overloads(NamedTuple):
    """At each of some multiples of the rated flow."""

    factors: Real
    rows: Rows
    checks: Sequence[Check]

    @classmethod
    def of(cls, checks: Sequence[Check], broken: Real, factors: Real) -> "_Overloads":
        rows = np.zeros(len(factors), dtype=bool) | broken
        if rows.any():
            checks = [each._replace(failed=each.failed & ~rows) for each in checks]
        return cls(factors, reduce(operator.or_, (each.failed for each in checks), rows), checks)

    def edge(self, last: int) -> _Edge:
        """Where the first limit is met after this row, taking each loading as a power of the flow."""
        low, high = self.factors[last : last + 2]
        edge, first, doubts = high, None, []
        for check in self.checks:
            if check.failed[last + 1]:
                reached = self._reached(check, last, last + 1)
                if reached < edge - (high - low) * _UNCHANGED:
                    edge, first = reached, check.limit
                # The step before gives the same answer for a true power, and another for a curve or a jump.
                can_compare = last > 0 and not check.limit.depends_on_plant_size
                doubts.append(abs(self._reached(check, last, last - 1) - reached) if can_compare else np.inf)
        return _Edge(edge, first, np.max(doubts) if first else np.inf)

    def _reached(self, check: Check, row: int, other: int) -> float:
        """The factor at which a straight line through two rows, on log axes, meets the limit."""
        limit, value, factors = check.limit, check.value, self.factors
        bound = limit.ends[0] if limit.maximum is None else limit.ends[1]
        share = np.log(bound / value[row]) / np.log(value[other] / value[row])
        return float(factors[row] * (factors[other] / factors[row]) ** share)

    def last_within(self, start: int) -> int:
        """Going up from a row that is within the limits, the last before one that is not."""
        beyond = np.flatnonzero(self.rows[start + 1 :])
        return start + int(beyond[0]) if beyond.size else len(self.rows) - 1

    def cause(self, row: int) -> Limit | None:
        return next((each.limit for each in self.checks if each.failed[row]), None)
