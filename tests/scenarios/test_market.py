"""The keys of a scenario that move the market. What they do to holdings is in tests/immunisation."""

import numpy as np
import pytest

import vitalicia as vt
from vitalicia.settings.problems import explained
from vitalicia.settings.scenarios import ScenarioSettings


def scenario(**keys):
    with explained(keys):
        return ScenarioSettings(name="s", **keys).scenario()


def test_a_shift_by_maturity_is_linear_between_its_points_and_flat_outside():
    curve, times = vt.Curve.from_spots([1, 5, 40], [0.01, 0.02, 0.03]), np.array([0.1, 10, 15, 30, 90])
    twist = scenario(rate_shift=[{"years": 30, "shift": -0.005}, {"years": 10, "shift": 0.005}])
    moved, shifts = twist.discount_curve(curve), np.array([0.005, 0.005, 0.0025, -0.005, -0.005])
    assert moved.spot(times) == pytest.approx(curve.spot(times) + shifts, abs=1e-15)
    assert twist.discount_curve(moved.shifted(0.01)).spot(times) == pytest.approx(moved.spot(times) + shifts + 0.01)
    assert moved.by_months().discount(times + 0.04) == pytest.approx(moved.discount(times + 0.04), rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"rate_shift": [{"years": 5, "shift": 1}]}, "looks like a percentage"),
        ({"rate_shift": [{"year": 5, "shift": 0.01}]}, "each point has years and shift"),
        ({"rate_shift": [{"years": 5, "shift": 0.01}, {"years": 5, "shift": 0.02}]}, "one shift"),
        ({"rate_shift": []}, "Write a number, or"),
        ({"spread_shift": 100}, "100 basis points"),
        ({"spread_shift": {"goverment": 0.01}}, "Did you mean 'government'"),
        ({"spread_shift": {"BBB": 0.01, "Baa3": 0.02}}, "second shift"),
        ({"equity_shift": -30}, "write -0.3 for -30%"),
        ({"curve": 2.5}, "looks like a percentage"),
        ({"curve": 0.02, "segments": ["a"]}, "cannot be confined"),
    ],
)
def test_a_market_key_that_makes_no_sense_is_refused(keys, words):
    with pytest.raises(vt.InputError, match=words):
        scenario(**keys)
