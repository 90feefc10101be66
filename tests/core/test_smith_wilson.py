import runpy

import numpy as np
import pytest

from support.shared import ROOT, public_file
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.fitting.instruments import par_swaps
from vitalicia.core.interest.fitting.smith_wilson import SmithWilson
from vitalicia.errors import InputError

SCRIPT = runpy.run_path(str(ROOT / "scripts" / "make_sample_curves.py"))
LIQUID = np.arange(1, 21)


def test_the_example_of_eiopas_tool():
    maturities, given, expected = np.genfromtxt(public_file("smith_wilson_eiopa_tool_example.csv"), delimiter=",")[1:].T
    fit = SmithWilson.from_spots(LIQUID, given[:20], ufr=0.042, alpha=0.142068)
    assert fit.curve().spot(maturities) == pytest.approx(expected, abs=1e-12)
    assert SmithWilson.from_spots(LIQUID, given[:20], ufr=0.042).alpha == 0.142068


def test_the_search_finds_eiopas_alphas_of_2020_12_31():
    liquid = SCRIPT["WITHOUT_VA"].curve().spot(LIQUID)
    assert SmithWilson.from_spots(LIQUID, liquid, ufr=0.0375).alpha == 0.136588
    with_va = SmithWilson.from_spots(LIQUID, liquid + 0.0007, ufr=0.0375)
    assert with_va.alpha == 0.136091
    assert with_va.weights == pytest.approx(SCRIPT["WITH_VA"].weights, abs=1e-5)


@pytest.mark.parametrize("name", ["euro_2020-12-31.csv", "euro_2020-12-31_with_va.csv"])
def test_the_samples_curves_are_what_the_script_writes(name, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.argv", ["", str(tmp_path)])
    runpy.run_path(SCRIPT["__file__"], run_name="__main__")
    assert (tmp_path / name).read_bytes() == (ROOT / "sample_data" / name).read_bytes()


@pytest.mark.parametrize("point", [None, 45.0])
def test_alpha_is_the_least_that_converges(point):
    quotes = ([1, 2, 5, 10, 30], [0.01, 0.012, 0.016, 0.02, 0.021], 0.036)
    fit = SmithWilson.from_swaps(*quotes, convergence_point=point)
    slower = SmithWilson.from_swaps(*quotes, alpha=fit.alpha - 1e-6)
    gap, slower_gap = (abs(each.intensity(point or 70) - np.log(1.036)) for each in (fit, slower))
    assert gap <= 1e-4 < slower_gap


def test_a_curve_flat_at_the_ufr_stays_flat_with_the_least_alpha():
    fit = SmithWilson.from_spots([1, 7, 20], [0.033] * 3, ufr=0.033)
    assert fit.alpha == 0.05
    assert fit.curve().rates == pytest.approx([0.033] * 150, abs=1e-14)


def test_every_swap_is_priced_at_par():
    quotes = ([0.5, 2, 5, 12], [-0.003, 0.001, 0.009, 0.015])
    curve = SmithWilson.from_swaps(*quotes, ufr=0.033, frequency=2).curve()
    assert [swap.pv(curve) for swap in par_swaps(*quotes, 2)] == pytest.approx([1] * 4, abs=1e-12)


def test_the_intensity_is_the_slope_of_the_log_discount():
    fit, times = SCRIPT["WITH_VA"], np.array([0.5, 3, 12.4, 20, 61])
    slope = np.log(fit.discount(times - 1e-4) / fit.discount(times + 1e-4)) / 2e-4
    assert fit.intensity(times) == pytest.approx(slope, abs=1e-8)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ufr": 3.3}, "percentage"),
        ({"ufr": 0.033, "alpha": 0}, "must be positive"),
        ({"ufr": 0.033, "convergence_point": 20}, "after the last payment"),
        ({"ufr": 0.033, "convergence_point": 20.1}, "No alpha"),
        ({"ufr": 0.033, "alpha": 0.1, "convergence_point": 60}, "not both"),
        ({"ufr": 0.033, "alpha": 0.01}, "turn negative"),
    ],
)
def test_impossible_fits_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        SmithWilson.from_spots([10, 20], [0.1, 0.15], **options).curve()


def test_the_search_passes_over_alphas_that_give_negative_discounts():
    assert SmithWilson.from_spots([10, 20], [0.1, 0.2], ufr=0.033).discount(np.arange(151)).min() > 0


def test_a_repeated_bond_is_refused():
    with pytest.raises(InputError, match="mix of the others"):
        SmithWilson.from_bonds([CashFlows(5, 100), CashFlows(5, 50)], [90, 44], ufr=0.033)


@pytest.mark.parametrize(("redemption", "price"), [(100, 0.97), (1, 97)])
def test_prices_for_another_nominal_are_refused(redemption, price):
    with pytest.raises(InputError, match="same nominal"):
        SmithWilson.from_bonds([CashFlows(2, redemption)], [price], ufr=0.033)
