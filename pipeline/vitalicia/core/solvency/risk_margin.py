"""The capital of each future year, and the cost of holding it. All of it stands on the basic curve.

The provision at a future year is for the payments after that day. At year 0 it also has those due on the day.
"""

from collections.abc import Mapping

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.contracts.streams import LAST_MONTH, whole_count
from vitalicia.core.interest.cashflows import CashFlows, Legs
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.dates import years_between
from vitalicia.core.solvency.capital import aggregated, operational
from vitalicia.core.solvency.regimes import Stresses
from vitalicia.core.solvency.rules import BIOMETRIC, LAPSE_SHOCKS

HORIZON = LAST_MONTH // 12 + 2  # years: nothing is paid this late
_YEARS = np.arange(HORIZON)


def projected(
    stresses: Stresses,
    legs: Mapping[str, Legs],
    biometric: Floats,
    expense: Floats,
    earned: Floats,
    earned_before: float,
    lapses: Floats | None = None,
) -> pl.DataFrame:
    """A row for each year. Charges are discounted to time 0. All are by year, `biometric` and `lapses` by shock too."""
    curve, base = stresses.curves.basic, legs[stresses.base.name]
    raised = legs[stresses.by_module["revision"].name].net - base.net
    discounted = {
        "best_estimate": _remaining(_by_year(base.net, curve)),
        **dict(zip(BIOMETRIC, biometric.T, strict=True)),
        "expense": expense,
        "revision": np.maximum(_remaining(_by_year(raised, curve)), 0.0),
    }
    if lapses is not None:
        discounted |= {**dict(zip(LAPSE_SHOCKS, lapses.T, strict=True)), "lapse": lapses.max(axis=1)}
    years = 1 + np.flatnonzero(np.any(list(discounted.values()), axis=0)).max(initial=0)
    rows = {name: values[:years] / curve.discount(_YEARS[:years]) for name, values in discounted.items()}
    life = aggregated({module: rows[module] for module in stresses.rules.life_modules}, stresses.rules)
    before = np.append(earned_before, earned[1:years])  # a closed book has no growth to charge for
    charge = operational(life, rows["best_estimate"], earned[:years], before, stresses.rules)
    frame = pl.DataFrame({"year": _YEARS[:years], **rows, "life": life, "operational": charge, "scr": life + charge})
    return _costed(frame, stresses)


def proportional(run_off: pl.DataFrame, stresses: Stresses) -> pl.DataFrame:
    """Year 0's charges, scaled by the best estimate. That must start positive; a negative one counts as zero."""
    share = pl.col("best_estimate").clip(0.0) / pl.first("best_estimate")
    charges = pl.exclude("year", "best_estimate", "taper", "discount", "cost")
    return _costed(run_off.with_columns(charges.first() * share), stresses)


def risk_margin(run_off: pl.DataFrame) -> float:
    return float(run_off["cost"].to_numpy().sum())


def _costed(run_off: pl.DataFrame, stresses: Stresses) -> pl.DataFrame:
    rules, years = stresses.rules, run_off["year"].to_numpy()
    taper = np.maximum(rules["taper"] ** years, rules["taper_floor"])
    discount = stresses.curves.basic.discount(years + 1)
    cost = rules["cost_of_capital"] * taper * run_off["scr"].to_numpy() * discount
    return run_off.with_columns(taper=taper, discount=discount, cost=cost)


def expense_charges(stresses: Stresses, legs: Mapping[str, Legs], basis: Basis) -> Floats:
    """Of one segment, by year. The shock starts again in each year, so only the rises after that year are larger."""
    rules, curve, inflation, lag = stresses.rules, stresses.curves.basic, basis.expenses.inflation, _expense_lag(basis)
    base, shocked = (legs[each.name].expenses for each in (stresses.base, stresses.by_module["expense"]))
    factor, plain = rules["expense_factor"], _by_year(base, curve)
    faster = (1 + rules["expense_inflation_add"] / (1 + inflation)) ** np.arange(1, HORIZON + 1) - 1
    # Shocked from time 0, the expenses of the n-th year had n larger rises. That tells apart those that inflate.
    inflating = (_by_year(shocked, curve, lag) / factor - _by_year(base, curve, lag)) / faster
    extra = np.array([(inflating[year:] * faster[: HORIZON - year]).sum() for year in _YEARS])
    charges: Floats = np.maximum((factor - 1) * _remaining(plain) + factor * extra, 0.0)
    return charges


def _expense_lag(basis: Basis) -> int:
    """The months by which to put off the years' ends, so that the n-th holds the expenses that have had n rises."""
    if basis.expenses.frequency == 1:
        return 0
    to_next_rise = 1 - float(years_between(basis.as_of, basis.valuation_date)) % 1
    return int(whole_count(12 * to_next_rise)) - 1


def _by_year(flows: CashFlows, curve: Curve, lag: int = 0) -> Floats:
    year = np.searchsorted((12 * _YEARS[1:] + lag) / 12, flows.times)
    return np.bincount(year, flows.discounted(curve), HORIZON).astype(float)


def _remaining(by_year: Floats) -> Floats:
    return np.cumsum(by_year[::-1])[::-1]
