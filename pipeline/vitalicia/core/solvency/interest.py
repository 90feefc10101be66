"""The curves of each regime, before and after the interest shocks."""

from typing import NamedTuple

import numpy as np

from vitalicia.core.interest.curve import LARGEST_RATE, Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.solvency.rules import RegimeRules
from vitalicia.errors import InputError
from vitalicia.frozen import frozen

YEARS = np.arange(1.0, 151.0)  # the maturities that EIOPA publishes
_DECIMALS = 5


class Curves(NamedTuple):
    valuation: Curve  # with the volatility adjustment, if there is one
    basic: Curve


class Shocked(NamedTuple):
    up: Curves
    down: Curves


@frozen
class Market:
    """What the 2027 extrapolation starts from."""

    zero_rates: Curve  # at the liquid maturities, which are whole years, less the credit risk adjustment
    llfr_weights: tuple[float, ...]  # one for each of them
    ufr: float
    volatility_adjustment: float = 0.0


def shocked_2016(curves: Curves, rules: RegimeRules) -> Shocked:
    """Shocks the basic rates, and adds back the unshocked adjustment maturity by maturity."""
    maturities = np.unique([*YEARS, *curves.valuation.maturities, *curves.basic.maturities])
    basic, adjusted = curves.basic.spot(maturities), curves.valuation.spot(maturities)
    # EIOPA rounds what it publishes. On any other curve, rounding would itself be a shock.
    published = all(each.maturities == tuple(YEARS) and _is_rounded(each.spot(YEARS)) for each in curves)

    def both(rates: Floats) -> Curves:
        pair = rates + (adjusted - basic), rates
        return Curves(*(_curve(maturities, _rounded(each) if published else each) for each in pair))

    up = basic + np.maximum(rules["least_rise"], rules.at("s_up", maturities) * np.abs(basic))
    down = np.where(basic < 0, basic, basic * (1 - rules.at("s_down", maturities)))
    return Shocked(both(up), both(down))


def extrapolated_2027(market: Market, rules: RegimeRules) -> Curves:
    return _extrapolated(market, rules, market.zero_rates.spot(YEARS), market.ufr)


def shocked_2027(market: Market, rules: RegimeRules) -> Shocked:
    """Shocks the market's rates and the ultimate forward rate, and extrapolates again."""
    rates = market.zero_rates.spot(YEARS)
    up = rates * (1 + rules.at("s_up", YEARS)) + rules.at("b_up", YEARS)
    down = rates * (1 - rules.at("s_down", YEARS)) - rules.at("b_down", YEARS)
    return Shocked(
        _extrapolated(market, rules, up, market.ufr + rules["ufr_shock"]),
        _extrapolated(market, rules, down, market.ufr - rules["ufr_shock"], rules.at("floor_down", YEARS)),
    )


def last_liquid_forward(market: Market, rules: RegimeRules, rates: Floats) -> float:
    """The LLFR, continuously compounded, of zero rates for each of `YEARS`."""
    smoothing, liquid = int(rules["first_smoothing_point"]), [int(each) for each in market.zero_rates.maturities]
    growth = YEARS * np.log1p(rates)

    def forward(start: int, end: int) -> float:
        return float(growth[end - 1] - growth[start - 1]) / (end - start)

    before = liquid[liquid.index(smoothing) - 1]
    return sum(
        weight * (forward(before, smoothing) if maturity == smoothing else forward(smoothing, maturity))
        for maturity, weight in zip(liquid, market.llfr_weights, strict=True)
        if maturity >= smoothing
    )


def _extrapolated(
    market: Market, rules: RegimeRules, rates: Floats, ufr: float, floor: Floats | float = -1.0
) -> Curves:
    smoothing, alpha, ultimate = int(rules["first_smoothing_point"]), rules["alpha"], np.log1p(ufr)
    weight_there = market.llfr_weights[market.zero_rates.maturities.index(smoothing)]
    beyond = YEARS[smoothing:] - smoothing

    def curve(adjustment: float) -> Curve:
        growth = YEARS[:smoothing] * (np.log1p(rates[:smoothing]) + np.log1p(adjustment))
        llfr = last_liquid_forward(market, rules, rates) + weight_there * np.log1p(adjustment)
        forwards = ultimate + (llfr - ultimate) * -np.expm1(-alpha * beyond) / (alpha * beyond)
        spots = np.expm1(np.concatenate([growth, growth[-1] + beyond * forwards]) / YEARS)
        return _curve(YEARS, np.maximum(_rounded(spots), floor))

    return Curves(curve(market.volatility_adjustment), curve(0.0))


def _curve(maturities: Floats, rates: Floats) -> Curve:
    if np.abs(rates).max() >= LARGEST_RATE:
        raise InputError(
            f"[solvency]: an interest shock takes a rate to {np.abs(rates).max():.0%}, and Vitalicia discounts only "
            f"at rates under {LARGEST_RATE:.0%}. Check the rates, or remove [solvency]."
        )
    return Curve.from_spots(maturities, rates)


def _rounded(rates: Floats) -> Floats:
    """Halves go away from zero, as in EIOPA's workbooks."""
    return np.round(rates + np.sign(rates) * 1e-13, _DECIMALS)


def _is_rounded(rates: Floats) -> bool:
    return bool(np.abs(rates - _rounded(rates)).max() < 1e-12)
