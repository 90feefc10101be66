"""What makes a member impossible to value, and which ages lie outside what the plan's rules and tables foresee."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.checks.policies import LARGEST_AMOUNT
from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.policies import SEXES
from vitalicia.core.numerics.dates import add_months, years_between
from vitalicia.core.plan.members import ages, as_of, entry_ages, off_table, spouses, table_names
from vitalicia.core.plan.membership import IS_VALUED, with_outcomes
from vitalicia.core.plan.rules import YOUNGEST_ENTRY_AGE, Plan
from vitalicia.saying.messages import plan as warned
from vitalicia.saying.messages import reasons as said
from vitalicia.saying.wording import Message


def member_rules(records: pl.DataFrame, plan: Plan, basis: Basis) -> Iterator[Rule]:
    """The frame has every column of a record, with nulls where a cell is empty."""
    on, born, entered = basis.valuation_date, pl.col("birth_date"), pl.col("entry_date")
    known = records.with_columns(born.fill_null(on).clip(None, on), pl.col("sex").fill_null(SEXES[0]))
    # Each row is judged alone, since a piece of the file does not show whose spouse has a row.
    rows = with_outcomes(known.drop("member_id", strict=False), plan, basis)
    held, as_it_was = pl.lit(rows["held"]), pl.lit(rows["outcome"].is_in(["in_force", "retired"]))
    active = as_it_was & (held == "active")

    yield Rule("birth_date", born > on, said.IN_THE_FUTURE())
    for name, counts, missing in (
        ("salary", active, said.ACTIVE_NEEDS()),
        ("pension", as_it_was & ~active, said.INACTIVE_NEEDS()),
    ):
        yield Rule(name, counts & pl.col(name).is_null(), missing)
        yield Rule(name, (counts | ~as_it_was) & (pl.col(name) < 0), said.NEGATIVE())
        yield Rule(name, ~(pl.col(name).abs() <= LARGEST_AMOUNT), said.TOO_LARGE())
    reason = said.ACTIVE_WITH_PENSION()
    never_left = (pl.col("status") == "active") & pl.col("exit_date").is_null()
    yield Rule("pension", never_left & (pl.col("pension") != 0), reason)
    yield Rule("entry_date", active & entered.is_null(), said.ACTIVE_NEEDS())
    yield Rule("entry_date", active & (entered > on), said.IN_THE_FUTURE())
    of_age = pl.Series(add_months(known["birth_date"].to_numpy(), 12 * YOUNGEST_ENTRY_AGE))
    yield Rule("entry_date", (held == "active") & (entered < of_age), said.TOO_YOUNG(age=YOUNGEST_ENTRY_AGE))
    for name in ("death_date", "exit_date"):
        yield Rule(name, pl.col(name) < born, said.BEFORE_BIRTH())
        # A pensioner's entry date may be that of the pension, which comes after the exit from service.
        serves = (held == "active") | (name == "death_date")
        yield Rule(name, serves & (pl.col(name) < entered), said.BEFORE_ENTRY())
    yield from _lives(rows, plan, basis)


def _lives(rows: pl.DataFrame, plan: Plan, basis: Basis) -> Iterator[Rule]:
    """The dead, and others who are owed nothing, may be off the table."""
    alive = pl.lit(rows.select(IS_VALUED & pl.col("died_on").is_null()).to_series())
    status, is_born = pl.lit(rows["valued_status"]), pl.col("birth_date") <= basis.valuation_date
    active = alive & (status == "active")
    healthy, disabled = (basis.mortality.tables[name] for name in table_names(plan, basis.mortality))
    for table, applies in ((healthy, alive & (status != "disabled")), (disabled, alive & (status == "disabled"))):
        yield Rule("sex", applies & ~pl.col("sex").is_in(list(table.rates)), said.NO_RATES(table=table.name))
        reasons = said.BELOW_THE_TABLE(table=table.name), said.PAST_THE_TABLE(table=table.name)
        for outside, reason in zip(off_table(rows, table, basis), reasons, strict=True):
            yield Rule("birth_date", applies & is_born & pl.Series(outside), reason)
    if plan.disability_pension:
        lacking = ~pl.col("sex").is_in(list(disabled.rates))
        yield Rule("sex", active & lacking, said.NO_RATES(table=disabled.name))
    if plan.survivor_pension:
        others, reverts = spouses(rows, plan), alive & ~status.is_in(["active", "survivor"]) & (plan.reversion > 0)
        reverts |= pl.lit(rows["spouse_pension"] > 0) & (plan.extract.survivors != "listed")
        lacking = ~pl.lit(others["sex"]).is_in(list(healthy.rates))
        yield Rule("sex", (active | reverts) & lacking, said.SPOUSE_WITHOUT_RATES(table=healthy.name))
        too_young = is_born & pl.Series(off_table(others, healthy, basis)[0])
        yield Rule("birth_date", reverts & too_young, said.SPOUSE_BELOW_THE_TABLE(table=healthy.name))


def member_warnings(members: pl.DataFrame, plan: Plan, basis: Basis) -> Iterator[Message]:
    """About the members that are valued."""
    waiting = members.filter(pl.col("status").is_in(["active", "deferred"]))
    then = as_of(plan, basis)
    if late := int((ages(waiting, replace(basis, valuation_date=then)) > plan.retirement_age).sum()):
        day = warned.ON_VALUATION_DATE() if then == basis.valuation_date else warned.ON_AS_OF(day=then)
        yield warned.PAST_RETIREMENT(count=late, day=day)

    actives = members.filter(status="active")
    service = years_between(actives["entry_date"].to_numpy(), basis.valuation_date)
    years_back = service if plan.cost_method == "entry_age" else np.zeros(actives.height)
    youngest = ages(actives, basis) - years_back
    healthy, disabled = (basis.mortality.tables[name] for name in table_names(plan, basis.mortality))
    below = {
        warned.TURNOVER_TABLE(): youngest
        < np.array(plan.turnover.first_ages)[plan.turnover.row_of(entry_ages(actives, basis))],
        warned.DISABILITY_TABLE(): youngest < plan.disability.first_ages[0],
    }
    for needed, people, table in (
        (True, actives, healthy),
        (plan.disability_pension, actives, disabled),
        (plan.survivor_pension, spouses(actives, plan), healthy),
    ):
        if needed:
            name = warned.TABLE(table=table.name)
            below[name] = below.get(name, False) | off_table(people, table, basis, years_back)[0]
    for name, young in below.items():
        if young.any():
            yield warned.BELOW_THE_TABLE(count=int(young.sum()), table=name)
