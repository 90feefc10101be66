"""Settings and scenarios that cannot act on this book, and would otherwise pass for a risk of nothing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl

from vitalicia.core.basis.assumptions import Basis, MortalityBasis
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.checks.scenarios import has_nothing_to_end
from vitalicia.core.contracts.policies import COLUMNS, term
from vitalicia.core.contracts.products import KINDS, with_like_products
from vitalicia.core.contracts.segments import OTHER, SEGMENT
from vitalicia.errors import InputError
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import idle as said
from vitalicia.saying.messages import lapses, market, policies
from vitalicia.saying.wording import Description, Message, Wording
from vitalicia.settings.fields import changed
from vitalicia.settings.run import RunSettings
from vitalicia.settings.scenarios import ScenarioSettings
from vitalicia.steps.inputs import Inputs
from vitalicia.storing.run import StoredRun
from vitalicia.work.scratch import read_columns

if TYPE_CHECKING:
    from vitalicia.steps.assets.read import HeldAssets
    from vitalicia.steps.plan.read import PlanReading
    from vitalicia.steps.portfolio.read import PortfolioReading

_ROUNDING = 1e-13  # of a value


@dataclass
class _Book:
    """Reads a column only if a setting depends on it."""

    portfolio: PortfolioReading | None
    plan: PlanReading | None
    assets: HeldAssets | None

    @property
    def lists_holdings(self) -> bool:
        return self.assets is not None and self.assets.settings.lists_holdings

    def values(self, name: str) -> set[object]:
        found: set[object] = set()
        for part in self.portfolio.parts if self.portfolio else ():
            column = read_columns(part, name.__eq__)
            found |= set(column.to_series().unique()) if column.width else {None}
        return {COLUMNS[name].default if value is None else value for value in found}

    @cached_property
    def products(self) -> set[object]:
        found = self.values("product")
        return found | {kind.like for name, kind in KINDS.items() if kind.like and name in found}

    @cached_property
    def statuses(self) -> set[str]:
        return set(read_columns(self.plan.members, "status".__eq__).to_series().unique()) if self.plan else set()

    @cached_property
    def has_premiums(self) -> bool:
        return any(self.values("premium"))

    def lapsing(self, basis: Basis) -> set[str]:
        """The segments that have a policy with lapse rates."""
        found = set[str]()
        for part in self.portfolio.parts if self.portfolio and basis.has_lapses else ():
            rows = read_columns(part, {"amount", "product", SEGMENT}.__contains__)
            segment = SEGMENT if SEGMENT in rows.columns else pl.lit(OTHER).alias(SEGMENT)
            kinds = rows.with_columns(segment, product=term(rows, "product")).unique([SEGMENT, "product"])
            for (name,), own in kinds.group_by(SEGMENT):
                found |= {name} if own.select(basis.of_segment(name).lapse.applies.any()).item() else set()
        return found

    @cached_property
    def segments_with_premiums(self) -> set[str]:
        parts = self.portfolio.parts if self.portfolio and self.has_premiums else ()
        rows = (read_columns(part, (SEGMENT, "premium").__contains__) for part in parts)
        return {name for each in rows for name in each.filter(each["premium"] > 0)[SEGMENT].unique()}

    @cached_property
    def is_indexed(self) -> bool:
        if self.plan and (plan := self.plan.plan).indexed:
            defers = "deferred" in self.statuses or ("active" in self.statuses and plan.vesting_years is not None)
            if plan.pension_indexation or (plan.deferred_indexation and defers):
                return True
        return True in self.values("indexed") or bool(self.assets and "linker" in self.assets.bonds.kinds)


def about_idle_settings(
    inputs: Inputs, portfolio: PortfolioReading | None, plan: PlanReading | None, assets: HeldAssets | None
) -> list[Message]:
    settings, book = inputs.settings, _Book(portfolio, plan, assets)
    found: list[Message] = [Doubt(said.SETTING(key=key, because=why()), 0.0) for key, why in _idle_keys(inputs, book)]
    lapsing = book.lapsing(inputs.basis)
    found += [Doubt(said.SETTING(key=key, because=why()), 0.0) for key, why in _idle_lapses(settings, lapsing)]
    for own in settings.scenario:
        if own.lapse_factor != 1 and not lapsing.intersection(own.segments or lapsing):
            problem = said.IN_SCENARIO(scenario=own.name, key="lapse_factor", because=lapses.NOBODY_LAPSES())
            found.append(Doubt(problem, 0.0))
        scenario = next(each for each in inputs.scenarios if each.name == own.name)
        for key, why in _idle_shocks(own, scenario, settings, book):
            found.append(Doubt(said.IN_SCENARIO(scenario=own.name, key=key, because=why()), 0.0))
        if own.salary_growth_add and "active" not in book.statuses:
            raise InputError(
                f"In scenario '{own.name}', salary_growth_add would have no effect, because the run has no plan with "
                "active members. Remove it."
            )
        if own.salary_growth_add and plan and plan.plan.cost_method == "unit_credit":
            found.append(said.ON_PAST_SALARY(scenario=own.name))
    return found


def about_unmoved_values(settings: RunSettings, warnings: list[Message], run: StoredRun) -> list[Message]:
    """Judged by the result, which catches what no key shows: a band that holds nobody, or the run's own table."""
    explained = (said.IN_SCENARIO, said.ON_PAST_SALARY)
    told = {each.values["scenario"] for each in warnings if isinstance(each, Message) and each.wording in explained}
    if settings.assets:  # these move the holdings, or have been found idle above
        told |= {own.name for own in settings.scenario if own.inflation_add or own.moves_prices}
    if not (names := [own.name for own in settings.scenario if own.name not in told]):
        return []
    pv = dict(run.table("results").select("scenario", "pv").rows())
    unmoved = [name for name in names if abs(pv[name] - pv[BASE]) < _ROUNDING * abs(pv[BASE])]
    return [Doubt(said.AS_BASE(scenario=name), 0.0) for name in unmoved]


def _idle_shocks(
    own: ScenarioSettings, scenario: Scenario, settings: RunSettings, book: _Book
) -> Iterator[tuple[str, Wording]]:
    of_segments = {each.name: each.expenses or settings.expenses for each in settings.segment}
    borne = [of_segments.get(name, settings.expenses) for name in own.segments or (*of_segments, OTHER)]
    if own.inflation_add and not book.is_indexed:
        yield "inflation_add", said.NOT_INDEXED
    for key in ("spread_shift", "equity_shift", "property_shift"):
        if getattr(own, key) and not book.lists_holdings:
            yield key, market.NO_HOLDINGS
    if own.expense_factor != 1 and not any(
        each.per_policy or each.share_of_benefits or (each.share_of_premiums and book.has_premiums) for each in borne
    ):
        yield "expense_factor", said.NO_EXPENSES
    if own.expense_inflation_add and not any(each.per_policy for each in borne):
        yield "expense_inflation_add", said.NO_PER_POLICY
    if own.years and own.fade is None and has_nothing_to_end(scenario):
        yield "years", said.NOTHING_TO_END
    for product in own.products:
        if product not in book.products and not (book.plan and product == "annuity"):
            yield f"table.{product}", said.NO_PRODUCT


def _idle_lapses(settings: RunSettings, lapsing: set[str]) -> Iterator[tuple[str, Wording]]:
    """A segment's own `lapse` takes the keys that it leaves out from [lapse]."""
    if settings.lapse and not lapsing:
        yield "[lapse]", lapses.NONE_UNDER_IT
    if not settings.solvency and any(
        each and each.mass for each in (settings.lapse, *(s.lapse for s in settings.segment))
    ):
        yield "lapse.mass", lapses.NO_SOLVENCY


def _idle_keys(inputs: Inputs, book: _Book) -> Iterator[tuple[str, Wording]]:
    settings, plan = inputs.settings, inputs.settings.plan
    for segment in settings.segment:
        if segment.assets and not book.lists_holdings:
            yield f"[[segment]] '{segment.name}' assets", market.NO_HOLDINGS
    if settings.expenses.share_of_premiums and not book.has_premiums:
        yield "[expenses] share_of_premiums", said.NO_PREMIUMS
    for each in settings.segment:
        share = each.expenses.share_of_premiums if each.expenses else 0.0
        if share not in (0.0, settings.expenses.share_of_premiums) and each.name not in book.segments_with_premiums:
            yield f"[[segment]] '{each.name}' expenses.share_of_premiums", said.NO_PREMIUMS
    if plan and not plan.disability_pension and "disabled" not in book.statuses:
        for key in sorted(changed(plan).keys() & {"disabled_mortality_table", "disabled_mortality_multiplier"}):
            yield f"[plan] {key}", said.NO_DISABLED
    if plan and plan.deferred_indexation and plan.vesting_years is None and "deferred" not in book.statuses:
        yield "[plan] deferred_indexation", said.NO_DEFERRED
    if not (settings.experience and settings.experience.path):  # a history has products and tables of its own
        yield from _idle_tables(inputs, book)


def _idle_tables(inputs: Inputs, book: _Book) -> Iterator[tuple[str, Wording]]:
    settings, mortality, plan = inputs.settings, inputs.settings.mortality, inputs.settings.plan
    if mortality.products or not book.portfolio:
        products = book.products | ({"annuity"} if plan and not plan.mortality_table else set())
        for product in mortality.products:
            if product not in products:
                yield f"[mortality] products.{product}", said.NO_PRODUCT
        if (mortality.table or inputs.objects.table) and products <= with_like_products(mortality.products).keys():
            yield "[mortality] table", said.OTHER_TABLES
    if mortality.tables:
        sources = [mortality.table, *mortality.products.values(), *mortality.tables.values(), *book.values("table")]
        sources += [source for own in settings.scenario for source in (own.table, *own.products.values())]
        sources += [each.table for each in settings.segment]
        sources += [plan.mortality_table, plan.disabled_mortality_table] if plan else []
        sources += settings.experience.compare if settings.experience else []
        sources += [*book.values("pricing_table"), *(own.table for own in settings.segment)]
        for each in filter(None, (settings.accounting, *(own.accounting for own in settings.segment))):
            sources += [each.table, *each.products.values()]
        named = {source.strip().casefold() for source in sources if isinstance(source, str)}
        for name in mortality.tables:
            if name.casefold() not in named:
                yield f"[mortality.tables] {name}", said.NOT_NAMED


def about_idle_table(
    settings: RunSettings, basis: MortalityBasis, parts: Sequence[Path], understood: Description
) -> list[Message]:
    serves_a_plan = settings.plan is not None and settings.plan.mortality_table is None
    if not (settings.mortality.products or (settings.mortality.table and not serves_a_plan)):
        return []
    match understood:
        case {"portfolio": {"files": [{"file": str(name), "columns": {"table": str(header)}}, *_]}}:
            named = (read_columns(part, lambda column: column == "table").to_series() for part in parts)
            if any(each.has_nulls() or each.is_in(list(basis.by_product.values())).any() for each in named):
                return []
            problem = policies.IDLE_TABLE(place=name, header=header)
            return [Doubt(problem, None, [Choice(policies.TO_USE_THE_TABLE(), {"ignore": [header]})])]
    return []
