"""One cohort, payment by payment: the terms of the sums that the kernels add up."""

from collections.abc import Callable

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import SIGN, Basis, expense_share
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.events import holder_lives
from vitalicia.core.contracts.schedules import Event
from vitalicia.core.contracts.streams import ROUNDING, Records, payment_times
from vitalicia.core.engine.lives import Lives, lives_of
from vitalicia.core.engine.outstanding import streams_of
from vitalicia.core.engine.persistency import chances_of
from vitalicia.core.engine.surrenders import Surrendering
from vitalicia.core.engine.survival import Generations, rates_at, survivors
from vitalicia.core.engine.unrolling import cover_opens, in_force, is_guaranteed, sizes_of
from vitalicia.core.interest.cashflows import LEGS, Leg
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.dates import day_in_month, month_and_day

SurvivalCurve = Callable[[Floats], Floats]  # S(t), at times in any order

_PROMISED = pl.Schema(
    {
        "leg": pl.Enum(LEGS),
        "event": pl.String(),
        "time": pl.Float64(),
        "date": pl.Date(),
        "payment": pl.Float64(),
        "alive_at": pl.Float64(),
        "dead_by": pl.Float64(),
        "reversion": pl.Float64(),
        "persistency": pl.Float64(),
    }
)


def expected_payments(cohort: pl.DataFrame, basis: Basis, scenario: Scenario) -> pl.DataFrame:
    """Every payment that a cohort (a frame of one row) may make or receive, in order of time.

    The columns are `leg`, `event`, `time`, `date`, `age`, `q`, `payment`, `survival`, `spouse_survival`,
    `probability`, `expected`, `discount` and `pv`. Premiums are negative, so `pv` adds up to the provision. `age`, `q`
    and `survival` are the policyholder's at the payment or, for death cover, at the start of the period it pays for.
    Where it may lapse, `persistency` is their part in the `probability`.
    """
    lives = lives_of(cohort, basis.mortality, basis.valuation_date, [scenario])
    holder = survival_curve(lives.holder, lives.generations, scenario)
    spouse = survival_curve(lives.spouse, lives.generations, scenario)
    promised = promised_payments(cohort, lives, basis, scenario)
    observed = _observed_at(promised)
    age, alive = lives.holder["age"][0] + observed, pl.when(cohort.select(holder_lives(cohort)).item())
    q = rates_at(lives.holder, lives.generations, scenario, observed + ROUNDING)
    return (
        promised.with_columns(age=alive.then(pl.Series(age)), q=alive.then(pl.Series(q)))
        .pipe(valued, holder, spouse, basis.curve_under(scenario))
        .select("leg", "event", "time", "date", "age", "q", pl.exclude("leg", "event", "time", "date", "age", "q"))
    )


def promised_payments(
    cohort: pl.DataFrame, lives: Lives, basis: Basis, scenario: Scenario, as_priced: Lives | None = None
) -> pl.DataFrame:
    """Each `payment`, and what it hangs on.

    It is made if the policyholder is alive at the time `alive_at` and, for death cover, dead by the time `dead_by`.
    Otherwise the share `reversion` of it goes to a spouse who is alive when it falls. Death cover with a
    `reversion` is paid on the second death. Whoever is alive, lapses leave it the chance `persistency` of being paid.
    """
    parts = [pl.DataFrame(schema=_PROMISED)]
    surrenders = Surrendering(cohort, basis, as_priced).surrenders(lives)
    on_lapse: tuple[Leg, Event, Records] = "benefits", "lapse", surrenders.streams
    for leg, event, streams in (*streams_of(cohort, lives, basis), on_lapse):
        for stream in streams:
            paid = _unrolled(leg, event, stream, basis, scenario, surrenders.values)
            parts.append(paid.with_columns(pl.col("payment") * SIGN[leg]))
            if share := expense_share(leg, basis.expenses, scenario.expense_factor):
                parts.append(paid.with_columns(pl.col("payment") * share, leg=pl.lit("expenses", _PROMISED["leg"])))
    return pl.concat(parts).sort("time", "leg", maintain_order=True)


def probabilities(promised: pl.DataFrame, holder: SurvivalCurve, spouse: SurvivalCurve) -> Floats:
    """The share of each payment that is expected to be made."""
    reversion, on_death = promised["reversion"].to_numpy(), promised["dead_by"].is_not_null().to_numpy()

    def lasts(until: pl.Series, spouse_until: pl.Series) -> Floats:
        return in_force(holder(until.to_numpy()), spouse(spouse_until.to_numpy()), reversion)

    closes = promised["dead_by"].fill_null(0.0)
    chances: Floats = lasts(promised["alive_at"], pl.Series(_observed_at(promised))) - on_death * lasts(closes, closes)
    chances *= promised["persistency"].to_numpy()
    return chances


def valued(promised: pl.DataFrame, holder: SurvivalCurve, spouse: SurvivalCurve, curve: Curve) -> pl.DataFrame:
    """The payments that can happen, with their probabilities and present values."""
    times = promised["time"].to_numpy()
    return (
        promised.drop("persistency")
        .with_columns(
            survival=holder(_observed_at(promised)),
            spouse_survival=pl.when(pl.col("reversion") > 0).then(pl.Series(spouse(_observed_at(promised)))),
            **({"persistency": promised["persistency"]} if (promised["persistency"] != 1).any() else {}),
            probability=probabilities(promised, holder, spouse),
        )
        .with_columns(expected=pl.col("payment") * pl.col("probability"), discount=curve.discount(times))
        .with_columns(pv=pl.col("expected") * pl.col("discount"))
        .filter(pl.col("probability") > 0, (pl.col("payment") != 0) | (pl.col("event") == "survival"))
        .drop("alive_at", "dead_by", "reversion")
    )


def survival_curve(life: Records, generations: Generations, scenario: Scenario) -> SurvivalCurve:
    """S(t) of one life, from the kernels' own code."""

    def alive(times: Floats) -> Floats:
        ascending, position = np.unique(times, return_inverse=True)
        alive_then: Floats = survivors(life, np.ones(1), generations, [scenario], ascending)[0][position]
        return alive_then

    return alive


def _unrolled(
    leg: Leg, event: Event, stream: np.void, basis: Basis, scenario: Scenario, surrender_values: Floats
) -> pl.DataFrame:
    k, valuation_date = np.arange(stream["count"]), basis.valuation_date
    month, day = stream["month"] + k * stream["every"], np.full(len(k), stream["day"])
    times = payment_times(month, day, np.full(len(k), stream["phase"]), valuation_date)

    inflation, scale = scenario.inflation_add, scenario.revision_factor if stream["revisable"] else 1.0
    if leg == "expenses":
        inflation, scale = scenario.expense_inflation_add, scenario.expense_factor
    sizes = sizes_of(np.array([stream]), np.array([len(k)]), scale, inflation)
    if event == "lapse":
        sizes = surrender_values[stream["surrenders_from"] - 1 + k]

    if event == "death":
        dead_by = times + stream["covers_after"]
        alive_at = np.append(cover_opens(stream, times[0]), dead_by[:-1])
    else:
        dead_by, alive_at = None, np.where(is_guaranteed(stream, k, times), stream["vests"], times)
    columns = {
        "leg": leg,
        "event": event,
        "time": times,
        "date": day_in_month(month_and_day(valuation_date)[0] + month, day) if stream["day"] else None,
        "payment": stream["weight"] * sizes,
        "alive_at": alive_at,
        "dead_by": dead_by,
        "reversion": float(stream["reversion"]),
        "persistency": chances_of(stream, times, basis.lapse, scenario),
    }
    return pl.DataFrame(columns).cast(_PROMISED)


def _observed_at(promised: pl.DataFrame) -> Floats:
    return promised.select(pl.when(event="death").then("alive_at").otherwise("time")).to_series().to_numpy()
