"""Who is owed what, after the deaths and exits in the member file and the retirements since its date.

The members that come out have MEMBER_COLUMNS, with amounts as at `as_of`, and `starts`: the years from `as_of` to the
first day of a pension, unless it is a deferred one.
"""

from typing import Literal, get_args

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.contracts.streams import ROUNDING
from vitalicia.core.numerics.arrays import Dates, Floats
from vitalicia.core.numerics.dates import add_months, age_on, years_between
from vitalicia.core.plan.benefit_formula import final_salaries, formula_pensions
from vitalicia.core.plan.events import CAN_SERVE, HAS_NEWS, with_events
from vitalicia.core.plan.members import (
    MEMBER_COLUMNS,
    Status,
    as_of,
    off_table,
    pension_terms,
    spouses,
    table_names,
)
from vitalicia.core.plan.rules import Plan

Outcome = Literal["in_force", "retired", "vested", "spouse_assumed", "dead", "left", "ended", "not_started"]
OUTCOMES: tuple[Outcome, ...] = get_args(Outcome)
IS_VALUED = pl.col("outcome").is_in(["in_force", "retired", "vested", "spouse_assumed"])
VALUED_AS = ("status", "birth_date", "sex", "pension")  # a record's own stay, and `valued_` + these are the member's
_LAST_DAY_WORKED = 1 / 12  # years: one who leaves this near the retirement age retires


def members_of(records: pl.DataFrame, plan: Plan, basis: Basis) -> pl.DataFrame:
    """Those to value, in the records' order and with any further columns that the records have."""
    if as_of(plan, basis) == basis.valuation_date and not records.select(HAS_NEWS.any()).item():
        return records.with_columns(_as_status(pl.col("status")), starts=0.0)
    valued = with_outcomes(records, plan, basis).filter(IS_VALUED)
    return valued.with_columns(pl.col(f"valued_{name}").alias(name) for name in VALUED_AS).select(
        *records.columns, "starts"
    )


def with_outcomes(records: pl.DataFrame, plan: Plan, basis: Basis) -> pl.DataFrame:
    """The records with their events, their `outcome`, what each is valued as, and two yearly amounts.

    `earned` is the pension that a member's own service or row gives, null if the row cannot say. `spouse_pension` is
    what a dead member's spouse would be expected to get, whether it is valued or not.
    """
    rows = with_events(records, plan, basis.valuation_date).with_columns(
        *(pl.col("held" if name == "status" else name).alias(f"valued_{name}") for name in VALUED_AS),
        outcome=_outcome("in_force"),
        starts=0.0,
        earned=pl.when(pl.col("held") != "active").then("pension"),
        spouse_pension=0.0,
    )
    for happened, settle in ((pl.col("left_on").is_not_null(), _leave), (pl.col("died_on").is_not_null(), _die)):
        if len(positions := rows.select(happened).to_series().arg_true()):
            rows = _replaced(rows, positions, settle(rows[positions], plan, basis))
    rows = _with_survivors(rows, plan)
    serves = (pl.col("outcome") == "in_force") & (pl.col("held") == "active") & CAN_SERVE
    if len(positions := rows.select(serves).to_series().arg_true()):
        after = retired_since(rows[positions].with_columns(status="held"), plan, basis)
        outcome = pl.when(status="retired").then(_outcome("retired")).otherwise("outcome")
        changes = after.select("starts", outcome=outcome, valued_status="status", valued_pension="pension")
        rows = _replaced(rows, positions, changes)
    return rows


def retired_since(actives: pl.DataFrame, plan: Plan, basis: Basis) -> pl.DataFrame:
    """Active members, of whom those who reached the retirement age before the valuation date draw a pension."""
    then, on = as_of(plan, basis), basis.valuation_date
    born, months = actives["birth_date"].to_numpy(), 12 * plan.retirement_age
    waits = plan.retirement_age - age_on(born, then, basis.mortality.age_basis)
    if basis.mortality.age_basis == "exact" and months % 1 == 0:  # by the calendar, so that no leap day moves it
        waits = years_between(then, add_months(born, int(months)))
    waits = np.maximum(waits, 0.0)
    retired = pl.Series(waits < years_between(then, on) - ROUNDING)
    if not retired.any():
        return actives
    service = years_between(actives["entry_date"].to_numpy(), then) + waits
    pension = formula_pensions(plan, actives["salary"].to_numpy(), waits - 1, service, service)
    return actives.with_columns(
        status=pl.when(retired).then(_status("retired")).otherwise("status"),
        pension=pl.when(retired).then(pl.Series(pension)).otherwise("pension"),
        starts=pl.when(retired).then(pl.Series(waits)).otherwise("starts"),
    )


def left_with_nothing(rows: pl.DataFrame, plan: Plan, basis: Basis) -> pl.Series:
    """Over the rows of `with_outcomes`, in which a later death hides this."""
    found = pl.repeat(False, rows.height, eager=True)
    if len(positions := rows["left_on"].is_not_null().arg_true()):
        found.scatter(positions, _leave(rows[positions], plan, basis)["outcome"] == "left")
    return found


def brought_forward(members: pl.DataFrame, plan: Plan, years: float) -> pl.DataFrame:
    """The members as a file of so many years later would have them, if all rose as the plan assumes."""
    deferred, starts = pl.col("status") == "deferred", pl.col("starts")
    rises = (years - starts + ROUNDING).floor().clip(0)
    return members.with_columns(
        salary=pl.col("salary") * float(final_salaries(plan, np.array([years]), np.zeros(1))[0]),
        pension=pl.col("pension")
        * pl.when(deferred)
        .then((1 + plan.deferred_indexation) ** years)
        .otherwise((1 + plan.pension_indexation) ** rises),
        starts=(starts - years).clip(0.0),
    )


def _leave(rows: pl.DataFrame, plan: Plan, basis: Basis) -> pl.DataFrame:
    """A leaver keeps the pension that the row gives, or else the formula's if it has vested."""
    left, entered, salary = _career(rows, "left_on")
    since, served = years_between(as_of(plan, basis), left), years_between(entered, left)
    early_by = plan.retirement_age - age_on(rows["birth_date"].to_numpy(), left, basis.mortality.age_basis)
    early_by, retires = np.maximum(early_by, 0.0), early_by <= _LAST_DAY_WORKED
    earned = formula_pensions(plan, salary, np.maximum(since, 0.0) - retires, served, served)
    keeps = retires | (served >= (np.inf if plan.vesting_years is None else plan.vesting_years - ROUNDING))

    starts = since + early_by
    in_payment = retires | (starts <= 0)
    grown = np.where(in_payment, early_by, -since)  # a deferred pension stands as at `as_of`
    pension = earned * keeps * (1 + plan.deferred_indexation) ** grown * _indexed(plan, starts)
    given = pl.col("pension")
    kept = pl.coalesce(given, pl.Series(pension).fill_nan(None))
    return rows.select(
        valued_status=pl.when(pl.Series(in_payment)).then(_status("retired")).otherwise(_status("deferred")),
        valued_pension=kept,
        starts=pl.Series(np.maximum(starts, 0.0) * in_payment),
        earned=pl.coalesce(given, pl.Series(earned).fill_nan(None)),
        outcome=pl.when(kept > 0).then(_outcome("vested")).otherwise(_outcome("left")),
    )


def _die(rows: pl.DataFrame, plan: Plan, basis: Basis) -> pl.DataFrame:
    """The spouse that the plan assumes takes the member's place."""
    died, entered, salary = _career(rows, "died_on")
    since, served = years_between(as_of(plan, basis), died), years_between(entered, died)
    survivor, counted = plan.survivor_pension, served
    if survivor and survivor.service == "prospective":
        age = age_on(rows["birth_date"].to_numpy(), died, basis.mortality.age_basis)
        counted = served + np.maximum(plan.retirement_age - age, 0.0)
    formula = formula_pensions(plan, salary, np.maximum(since, 0.0), served, counted)
    in_service = (rows["valued_status"] == "active").to_numpy()

    own = rows.with_columns(status="valued_status", pension="valued_pension")
    pension, starts = pension_terms(own, plan, basis)
    pension = np.where(
        in_service,
        formula * _indexed(plan, since) * (survivor.share * survivor.married if survivor else 0.0),
        pension * plan.reversion * (own["status"] != "survivor").to_numpy(),
    )
    widowed = spouses(rows, plan)
    healthy = basis.mortality.tables[table_names(plan, basis.mortality)[0]]
    pension = np.nan_to_num(pension) * ~off_table(widowed, healthy, basis)[1]
    return rows.select(
        valued_status=_status("survivor"),
        valued_birth_date=widowed["birth_date"],
        valued_sex=widowed["sex"],
        valued_pension=pension,
        starts=np.where(in_service, np.maximum(since, 0.0), starts),
        earned=pl.when(pl.Series(in_service)).then(pl.Series(formula).fill_nan(None)).otherwise("earned"),
        spouse_pension=pension,
        outcome=_outcome("dead"),
    )


def _with_survivors(rows: pl.DataFrame, plan: Plan) -> pl.DataFrame:
    """A spouse is assumed only where no row of the file may be that spouse. An end cancels everything."""
    survivors = rows.filter(status="survivor")
    assumed = pl.lit(plan.extract.survivors == "assumed")
    if plan.extract.survivors is None:
        assumed = pl.lit(not survivors["previous_id"].has_nulls())
    waits = pl.lit(False)
    if "member_id" in rows.columns:
        assumed &= ~pl.col("member_id").is_in(survivors["previous_id"].drop_nulls().implode())
        still_alive = rows.filter("dies_later", pl.col("member_id") != pl.col("previous_id").fill_null(""))["member_id"]
        waits = (pl.col("status") == "survivor") & pl.col("previous_id").is_in(still_alive.implode())
    return rows.with_columns(
        outcome=pl.when(pl.col("ended_on").is_not_null())
        .then(_outcome("ended"))
        .when(waits)
        .then(_outcome("not_started"))
        .when(assumed, pl.col("spouse_pension") > 0)
        .then(_outcome("spouse_assumed"))
        .otherwise("outcome")
    )


def _career(rows: pl.DataFrame, until: str) -> tuple[Dates, Dates, Floats]:
    """Its end, its beginning, and the salary: NaN where the row does not give the career."""
    end = rows[until].to_numpy()
    entered = rows["entry_date"].fill_null(rows[until]).to_numpy()
    return end, np.minimum(entered, end), rows.select(pl.when(CAN_SERVE).then("salary")).to_series().to_numpy()


def _indexed(plan: Plan, starts: Floats) -> Floats:
    """The growth up to `as_of` of a pension that starts at that time."""
    growth: Floats = (1 + plan.pension_indexation) ** np.floor(np.maximum(-starts, 0.0) + ROUNDING)
    return growth


def _replaced(rows: pl.DataFrame, positions: pl.Series, changes: pl.DataFrame) -> pl.DataFrame:
    source = np.arange(rows.height)
    source[positions.to_numpy()] = rows.height + np.arange(changes.height)
    return rows.with_columns(pl.concat([rows.select(changes.columns), changes])[source])


def _status(status: Status) -> pl.Expr:
    return pl.lit(status, MEMBER_COLUMNS["status"].dtype)


def _as_status(status: pl.Expr) -> pl.Expr:
    return status.cast(pl.String).cast(MEMBER_COLUMNS["status"].dtype)


def _outcome(outcome: Outcome) -> pl.Expr:
    return pl.lit(outcome, pl.Enum(OUTCOMES))
