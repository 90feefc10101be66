"""The study as a step of a run: chooses the files, stores the tables, and gives the scenario."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import cast

import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.products import Business
from vitalicia.core.contracts.segments import PLAN, SEGMENT
from vitalicia.core.experience.members import as_policies
from vitalicia.core.experience.tables import Tables
from vitalicia.core.plan.members import as_of
from vitalicia.reading.policies.kind import HistoryRecords, about_history, policy_files
from vitalicia.reading.policies.segments import Segmenting
from vitalicia.reading.records.batch import KEPT
from vitalicia.reading.records.read import read_records
from vitalicia.saying.messages import experience as said
from vitalicia.saying.messages import segments
from vitalicia.saying.wording import Description
from vitalicia.settings.portfolio import ExperienceSettings, PortfolioSettings
from vitalicia.steps.experience.books import StudiedBook, book_of, joined, with_heirs
from vitalicia.steps.experience.doubts import doubt
from vitalicia.steps.experience.study import brief_of, study
from vitalicia.steps.inputs import Findings
from vitalicia.steps.plan.read import PlanReading
from vitalicia.steps.portfolio.read import PortfolioReading
from vitalicia.steps.workspace import Workspace
from vitalicia.storing.results import write_study
from vitalicia.work.scratch import write_whole

_ONLY_THE_GONE = 0.99  # of a history's rows
_MOSTLY_THE_GONE = 0.5
_TELLING_COLUMNS = ("product", "table", "mortality_multiplier", "entry_date", "person_id")


def study_experience(
    settings: ExperienceSettings,
    of_policies: PortfolioSettings | None,
    portfolio: PortfolioReading | None,
    plan: PlanReading | None,
    basis: Basis,
    work: Workspace,
) -> tuple[Scenario, Findings]:
    brief = brief_of(settings, basis.mortality, basis.valuation_date)
    multipliers = {name: each.mortality_multiplier for name, each in basis.segments.items()}
    brief = replace(brief, design=replace(brief.design, multipliers=multipliers))
    (scratch := work.scratch / "experience").mkdir()
    policies = _policies(portfolio, basis) if portfolio else None
    valued = policies.businesses() if policies else set()
    if settings.path:
        segmenting = portfolio.segmenting if portfolio else None
        books, found = _with_history(settings, of_policies, policies, valued, segmenting, basis, scratch, work)
    else:
        books, found = with_heirs([policies], scratch) if policies else [], Findings()
    books += with_heirs([_members(plan, basis, scratch)], scratch) if plan else []

    about_lapses = []
    if basis.has_lapses:
        from vitalicia.steps.experience.lapses import study_lapses

        about_lapses = study_lapses(books, brief.design, basis, work)

    # A file that cannot tell of a death would only dilute one that can.
    telling = {"history", *work.run.table("census").filter("gives_deaths")["book"]}
    if "history" in (sources := {book.source for book in books}):
        telling.add("portfolio")
    if silent := sources - telling if sources & telling else None:
        books = [book for book in books if book.source in telling]
        found += Findings(warnings=[said.NO_MEMBERS() if "plan" in silent else said.NO_POLICIES()])

    tables, warnings = study(books, brief, scratch, work.host, found.warnings)
    warnings += about_lapses
    write_study(work.run, tables)
    valued.update(["survival"] if plan else [])
    if tables.by_business:
        warnings += [said.NOT_OBSERVED(business=said.BUSINESS[each]()) for each in valued - tables.by_business.keys()]
    return tables.scenario_for(valued), Findings({"experience": _described(tables) | found.understood}, warnings)


def _policies(portfolio: PortfolioReading, basis: Basis) -> StudiedBook:
    read = cast(Description, portfolio.findings.understood["portfolio"])
    return book_of("portfolio", portfolio.parts, basis.as_of, bool(read["has_ids"]), read["files"])


def _members(plan: PlanReading, basis: Basis, scratch: Path) -> StudiedBook:
    records = pl.scan_ipc(plan.records, glob=False, hive_partitioning=False).collect()
    others = [name for name in records.columns if name == "person_id" or name.startswith(KEPT)]
    members = as_policies(records, plan.plan, basis, others).with_columns(pl.lit(PLAN).alias(SEGMENT))
    write_whole(members, part := scratch / "members.arrow")
    read = cast(dict[str, Description], plan.findings.understood["plan"])["members"]
    return book_of("plan", [part], as_of(plan.plan, basis), bool(read["has_ids"]), read["files"])


def _with_history(
    settings: ExperienceSettings,
    of_policies: PortfolioSettings | None,
    policies: StudiedBook | None,
    valued: set[Business],
    segmenting: Segmenting | None,
    basis: Basis,
    scratch: Path,
    work: Workspace,
) -> tuple[list[StudiedBook], Findings]:
    kind = HistoryRecords.of(settings, basis.valuation_date, basis.mortality).in_segments(segmenting)
    reading = read_records(
        policy_files(settings),
        kind.keeping_if_there(name for name in (policies.kept if policies else ()) if name not in settings.keep),
        settings,
        scratch,
        mapper=work.host.mapper,
        progress=partial(work.host.progress, "Reading the history"),
        surveyor=work.host.surveyor("experience"),
    )
    work.run.write("experience_rejects", reading.rejects)
    work.run.note(reading.reasons)
    extracted, warnings = settings.as_of or basis.valuation_date, about_history(reading)
    warnings = [each for each in warnings if each.wording != segments.ABSENT_VALUE]  # not every segment has lost a life
    history = book_of("history", reading.parts, extracted, reading.has_ids, reading.description["files"])
    if "product" not in history.columns and "death_cover" in valued:
        if "survival" in valued:
            warnings.append(doubt(said.NO_PRODUCT(), "no_product"))
        else:
            history = replace(history, business="death_cover")
    joins = settings.with_portfolio
    if policies and joins is None:
        joins = (over := history.share_over()) >= _ONLY_THE_GONE
        if not joins and over > _MOSTLY_THE_GONE:
            warnings.append(doubt(said.MOSTLY_GONE(share=over), "history_alone"))
    if not (joins and policies and of_policies):
        return with_heirs([history], scratch), Findings({"history": reading.description}, warnings)
    if unlike := list(_unlike(history, settings, policies, of_policies)):
        warnings.append(doubt(said.UNLIKE_FILES(names=unlike), "unlike_files"))
    return joined(history, policies, scratch), Findings({"history": reading.description}, warnings)


def _unlike(
    history: StudiedBook, settings: PortfolioSettings, policies: StudiedBook, of_policies: PortfolioSettings
) -> Iterator[str]:
    """What the living have and the dead lack."""
    yield from (name for name in _TELLING_COLUMNS if name in policies.columns and name not in history.columns)
    if "amount" in settings.defaults and "amount" not in of_policies.defaults:
        yield "amount"
    if of_policies.money_unit not in (None, 1) and settings.money_unit is None:
        yield "money_unit"
    if "amount" in of_policies.period and "amount" not in settings.period:
        yield "period"


def _described(tables: Tables) -> Description:
    row, total = tables.experience_study.row(0, named=True), tables.experience_summary.row(0, named=True)
    figures = ("exposure", "deaths", "expected", "ratio", "low", "high", "ratio_amount", "low_amount", "high_amount")
    return {
        "start": str(row["start_date"]),
        "end": str(row["end_date"]),
        **{name: row[name] for name in ("sources", "mortality_table", "lives")},
        **{name: total[name] and round(total[name], 4) for name in figures},
        **{name: row[name] and round(row[name], 4) for name in ("factor_male", "factor_female")},
        "is_conclusive": row["is_conclusive"],
        **{str(business): _described(each) for business, each in tables.by_business.items() if tables.is_mixed},
    }
