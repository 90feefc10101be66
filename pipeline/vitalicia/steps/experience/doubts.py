"""The ways in which a study misleads, each with its warning."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

import polars as pl

from vitalicia.core.experience.design import Design, last_reported_day
from vitalicia.core.experience.signs import break_in_deaths, repeated_deaths, thin_last_quarter
from vitalicia.core.experience.tables import Tables
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import experience as said
from vitalicia.saying.wording import Message
from vitalicia.steps.experience.adding import StudyTotals
from vitalicia.steps.experience.books import StudiedBook

_SOME_DUE = 5.0  # expected deaths, of which none is a chance in 150
_FARTHEST_TRUE_RATIO = 3.0  # either way
_MOST_LEFT_OUT = 0.01  # of the exposure or the deaths


def doubt(text: Message, name: str) -> Doubt:
    """No part of the base value is at stake."""
    return Doubt(text, 0.0, [Choice(said.IF_RIGHT(), {"confirmed": [name]})])


def doubts_about(
    tables: Tables, totals: StudyTotals, books: Sequence[StudiedBook], design: Design, extracted: date | None
) -> Iterator[Message]:
    yield from (missing := list(_missing_deaths(tables)))
    apart = tables.by_business if tables.is_mixed else {}
    for business, each in apart.items():  # one kind's deaths may hide that the other's are missing
        for found in _missing_deaths(each):
            if found.choices not in [known.choices for known in missing]:
                yield Doubt(
                    said.IN_BUSINESS(problem=found.problem, business=said.BUSINESS[business]()), 0.0, found.choices
                )
    yield from _about_rows(totals.flaws, sum(book.unreadable_entries for book in books))
    if extracted and design.end > (last := last_reported_day(extracted)):
        yield doubt(said.LATE_MONTHS(end=design.end, extracted=extracted, last=last), "late_deaths")
    elif thin := thin_last_quarter(totals.deaths, design):
        yield doubt(said.THIN_QUARTER(deaths=thin[0], usual=thin[1]), "late_deaths")
    if repeats := repeated_deaths(totals.deaths):
        yield doubt(said.SEVERAL_POLICIES(repeats=repeats, deaths=len(totals.deaths)), "several_policies")
    exposure, deaths = totals.sums[None].left_out
    all_exposure, all_deaths = tables.experience_summary.select("exposure", "deaths").row(0)
    if exposure > _MOST_LEFT_OUT * all_exposure or deaths > _MOST_LEFT_OUT * all_deaths:
        yield said.LEFT_OUT(exposure=float(exposure), deaths=int(deaths))
    for business, each in apart.items():
        yield from (
            said.IN_BUSINESS(problem=text, business=said.BUSINESS[business]()) for text in _unfitted(each, design)
        )
    if not apart:
        yield from _unfitted(tables, design)


def _unfitted(tables: Tables, design: Design) -> Iterator[Message]:
    tested = tables.experience_fit.filter(sex="all").drop_nulls("chi_square")
    ranks = dict(tested.select("mortality_table", "rank").rows())
    if names := [name for name in design.compared if name not in ranks]:
        yield said.NOT_FITTED(names=names, count=len(names))
    if names := [name for name in design.compared if name in ranks and ranks[name] is None]:
        yield said.PARTLY_FITTED(names=names, count=len(names))


def _missing_deaths(tables: Tables) -> Iterator[Doubt]:
    summary = tables.experience_summary
    total = summary.row(0, named=True)
    if not total["exposure"]:
        yield doubt(said.NOBODY(), "no_lives")
        return
    if not total["deaths"]:
        yield doubt(said.NO_DEATHS(expected=total["expected"]), "no_deaths")
        return
    if gap := break_in_deaths(summary.filter(dimension="year")):
        start = date(gap.year - 1, 12, 31).isoformat()
        yield doubt(said.DROPPED(year=gap.year, before=gap.before, after=gap.after, start=start), "earlier_deaths")
    elif total["ratio"] and (total["high"] < 1 / _FARTHEST_TRUE_RATIO or total["low"] > _FARTHEST_TRUE_RATIO):
        yield doubt(said.FAR_OFF(ratio=total["ratio"]), "far_from_table")
    immortal = summary.filter(pl.col("expected") >= _SOME_DUE, dimension="life", deaths=0)
    for life, expected in immortal.select("value", "expected").rows():
        who = {"holder": said.HOLDERS, "spouse": said.SPOUSES, "member": said.MEMBERS}[life]()
        yield doubt(said.NONE_AMONG(who=who, expected=expected), f"no_{life}_deaths")


def _about_rows(flaws: Counter[str], unreadable: int) -> Iterator[Doubt]:
    if rows := flaws["no_entry"]:
        cells = [said.UNREADABLE_ENTRIES(cells=unreadable)] if unreadable else []
        yield doubt(said.NO_ENTRY(rows=rows, observed=flaws["observed"], cells=cells), "no_entry_dates")
    if rows := flaws["undated_deaths"]:
        yield doubt(said.UNDATED_DEATHS(rows=rows), "undated_deaths")
    if rows := flaws["undated_exits"]:
        yield doubt(said.UNDATED_EXITS(rows=rows), "undated_exits")
    if rows := flaws["expired"]:
        yield doubt(said.EXPIRED(rows=rows), "expired_contracts")
    if rows := flaws["died_before_entry"]:
        yield doubt(said.DIED_BEFORE_ENTRY(rows=rows), "deaths_before_entry")
    dead, alive = flaws["dead"], flaws["observed"] - flaws["dead"]
    if flaws["dead_for_nothing"] * alive > 2 * flaws["alive_for_nothing"] * dead:
        yield doubt(said.NO_AMOUNT(rows=flaws["dead_for_nothing"], deaths=dead), "dead_without_amount")
