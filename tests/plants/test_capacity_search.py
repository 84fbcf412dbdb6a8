"""The search for a capacity, on loadings whose answer is known in closed form."""

import math
from typing import NamedTuple

import numpy as np
import pytest

from supernatant.criteria.limits import Limit
from supernatant.equipment.stream import Stream
from supernatant.flowsheet.loading import Loaded
from supernatant.units.kinds import PLAIN


class UnitWithLoadings(NamedTuple):
    loadings: dict

    def under_load(self, feed):
        return {name: loading(feed.flow) for name, loading in self.loadings.items()}, False


@np.errstate(all="ignore")
def capacity_at_a_limit_of_two(**loadings):
    limits = [Limit(name, PLAIN, None, 2.0, "test") for name in loadings]
    return Loaded(UnitWithLoadings(loadings), Stream(flow=1.0, temperature=293.15), limits).capacity()


@pytest.mark.parametrize(
    ("loading", "expected"),
    [
        pytest.param(lambda flow: flow**1.5, 2 ** (2 / 3), id="a power"),
        pytest.param(lambda flow: flow + 0.37, 1.63, id="bent up"),
        pytest.param(lambda flow: 3 * flow / (flow + 0.9), 1.8, id="bent down"),
        pytest.param(lambda flow: np.exp(flow / 2), 2 * math.log(2), id="an exponential"),
        pytest.param(lambda flow: np.where(flow > 1.77, 1.3 * flow, flow), 1.77, id="a jump"),
        pytest.param(lambda flow: np.maximum(flow, 5 * flow - 7.2), 1.84, id="a corner"),
    ],
)
def test_the_capacity_is_within_a_millionth_of_the_limit_and_never_past_it(loading, expected):
    assert expected * (1 - 1e-6) < capacity_at_a_limit_of_two(rate=loading).factor < expected * (1 + 2e-8)


def test_a_jump_just_before_another_limit_is_the_one_named():
    found = capacity_at_a_limit_of_two(
        rate=lambda flow: flow / 0.9, air=lambda flow: np.where(flow > 1.7999, 1.12 * flow, flow)
    )
    assert (found.limit.result, found.factor) == ("air", pytest.approx(1.7999, rel=1e-6))
