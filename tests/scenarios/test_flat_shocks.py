"""The search for a flat change in q, on plain sums whose answer is known."""

import numpy as np
import pytest

from vitalicia.core.longevity.flat_shocks import COSTS_MORE, SAVES_MORE, Equivalent, FlatShocks

Q = np.minimum(0.006 * 1.1 ** np.arange(55), 0.6)  # from 65
STANDARD = [(100 - fall) / 100 for fall in range(21)]


def annuity(factor):
    return float((np.cumprod(1 - np.minimum(Q * factor, 1)) * 1.02 ** -np.arange(1, 56)).sum())


def cover(factor):
    return 1 - float(np.prod(1 - np.minimum(Q[:10] * factor / 10, 1)))


def search(value, known, costly=False):
    passes = []

    def revalue(factors):
        passes.append(factors)
        return np.array([value(factor) for factor in factors])

    return FlatShocks({factor: value(factor) for factor in known}, revalue, costly), passes


@pytest.mark.parametrize("known", [[1.0], STANDARD])
@pytest.mark.parametrize("value", [annuity, cover])
@pytest.mark.parametrize(("costly", "within"), [(False, 1e-7), (True, 3e-5)])
def test_it_gives_back_the_factor(value, known, costly, within):
    for factor in (0.0, 0.003, 0.31, 0.671, 0.8, 0.917, 0.99999, 1.0, 1.004, 1.177, 1.9, 7.7, 64.0):
        [found] = search(value, known, costly)[0].equivalents([value(factor)])
        assert 1 + found.q_change == pytest.approx(factor, abs=within, rel=within)


@pytest.mark.parametrize(("known", "most_passes"), [(STANDARD, 0), ([1.0], 1)])
def test_a_large_book_is_seldom_valued_again(known, most_passes):
    shocks, passes = search(annuity, known, costly=True)
    factors = [0.6, 0.677, 0.921, 1.01, 1.177]
    found = shocks.equivalents([annuity(factor) for factor in factors])
    assert [1 + each.q_change for each in found] == pytest.approx(factors, abs=2e-5)
    assert [len(factors) for factors in passes] == [8] * most_passes


@pytest.mark.parametrize("known", [[1.0], STANDARD])
def test_a_value_out_of_reach_has_a_reason(known):
    found = search(annuity, known)[0].equivalents([annuity(0) + 0.01, -1.0])
    assert found == [Equivalent(None, COSTS_MORE), Equivalent(None, SAVES_MORE)]
    certain = search(lambda factor: 5.0, known)[0]
    assert certain.equivalents([5.0, 6.0]) == [Equivalent(0.0), Equivalent(None, COSTS_MORE)]
    assert search(cover, known)[0].equivalents([cover(1.1)], falls_only=True) == [Equivalent(None, COSTS_MORE)]


def test_a_book_whose_risks_offset_each_other_has_two_answers_or_none():
    def mixed(factor):
        return annuity(factor) + 450 * cover(factor)

    lowest = min(map(mixed, np.linspace(0, 3, 300)))
    assert lowest < mixed(1) < min(mixed(0.5), mixed(2))
    shocks = search(mixed, STANDARD)[0]
    [fall], [rise, none] = shocks.equivalents([mixed(0.5)], True), shocks.equivalents([mixed(0) + 1, lowest - 0.1])
    assert fall.q_change == pytest.approx(-0.5)
    assert mixed(1 + rise.q_change) == pytest.approx(mixed(0) + 1, rel=1e-7)
    assert none == Equivalent(None, SAVES_MORE)


def test_factors_at_which_the_book_has_no_value_end_the_search():
    shocks = search(lambda factor: annuity(factor) if factor < 4 else np.nan, [1.0])[0]
    found, none = shocks.equivalents([annuity(3), annuity(20)])
    assert (found.q_change, none.q_change) == (pytest.approx(2), None)
