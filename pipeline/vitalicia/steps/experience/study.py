"""A study of some books, from its settings to its tables and warnings."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import polars as pl

from vitalicia.core.basis.assumptions import MortalityBasis
from vitalicia.core.contracts.segments import SEGMENT
from vitalicia.core.experience.design import Design, last_reported_day
from vitalicia.core.experience.tables import DIMENSIONS, Tables, tables_of
from vitalicia.errors import InputError, suggestion
from vitalicia.frozen import frozen
from vitalicia.reading.records.batch import KEPT
from vitalicia.reading.records.notices import unsettled
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.wording import Message
from vitalicia.settings.portfolio import StudySettings
from vitalicia.steps.experience.adding import add_up
from vitalicia.steps.experience.books import StudiedBook
from vitalicia.steps.experience.doubts import doubts_about
from vitalicia.steps.workspace import Host


@frozen
class Brief:
    """What is asked, and what is known before any life is read."""

    settings: StudySettings
    design: Design
    on: date  # later events have not happened
    is_dated: bool = True  # whether the books' `as_of` tells when they were extracted


def brief_of(settings: StudySettings, mortality: MortalityBasis, on: date) -> Brief:
    end = settings.end or last_reported_day(on)
    if end > on:
        raise InputError(
            f"The study's `end` ({end}) is after the valuation date ({on}), and no later death is known. "
            "Give an earlier end, or leave it out."
        )
    if settings.start >= end:
        why = "" if settings.end else ", three months before the valuation date"
        raise InputError(f"The study's `start` ({settings.start}) is not before its end ({end}{why}). Start earlier.")
    compared = tuple(dict.fromkeys(_table_called(name, mortality.tables) for name in settings.compare))
    design = Design(settings.start, end, mortality, compared, settings.age_band, settings.amount_bands)
    return Brief(settings, design, on)


def study(
    books: Sequence[StudiedBook], brief: Brief, scratch: Path, host: Host, warnings: Iterable[Message] = ()
) -> tuple[Tables, list[Message]]:
    """The tables, and the warnings that are not settled, among them those that are given."""
    # A column that only one of a history and a portfolio has would set the dead apart from the living.
    policies = [set(book.kept) for book in books if book.source != "plan"]
    shared = set.intersection(*policies) if policies else set()
    names = [name for book in books for name in book.kept if book.source == "plan" or name in shared]
    kept = {SEGMENT: SEGMENT} if brief.design.multipliers else {}
    kept |= {f"{name} (kept)" if name in (*DIMENSIONS, *kept) else name: KEPT + name for name in names}
    totals = add_up(books, brief.design, brief.on, kept, scratch, host)
    tables = tables_of(totals.sums, brief.design)
    extracted = min(book.as_of for book in books) if brief.is_dated else None
    found = [*warnings, *doubts_about(tables, totals, books, brief.design, extracted)]
    found = unsettled(found, brief.settings)
    sources = pl.lit(", ".join(book.source for book in books))
    doubts = pl.lit(sum(isinstance(each, Doubt) for each in found), pl.Int64)

    def completed(tables: Tables) -> Tables:
        row = tables.experience_study.with_columns(sources=sources, doubts=doubts)
        by_business = {business: completed(each) for business, each in tables.by_business.items()}
        return replace(tables, experience_study=row, by_business=by_business)

    return completed(tables), found


def _table_called(name: str, tables: Mapping[str, object]) -> str:
    for known in tables:
        if known.casefold() == name.strip().casefold():
            return known
    hint = suggestion(name, tables) or " `vitalicia tables` lists the bundled ones."
    raise InputError(
        f"`compare` names '{name}', and no table is called so.{hint} Name a table of your own in [mortality.tables]."
    )
