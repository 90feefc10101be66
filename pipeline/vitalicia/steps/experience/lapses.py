"""The study of lapses, on the files that the study of deaths reads."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.contracts.segments import OTHER, by_segment, segment_of
from vitalicia.core.experience.design import Design
from vitalicia.core.experience.lapses import OF_UNKNOWN_TERM, TERMS, lapse_sums, lapse_tables
from vitalicia.core.numerics.arrays import Floats
from vitalicia.saying.messages import experience as said
from vitalicia.saying.wording import Message
from vitalicia.steps.experience.books import StudiedBook
from vitalicia.steps.workspace import Workspace

_SOME_DUE = 5.0  # expected lapses, of which none is a chance in 150


def study_lapses(books: Sequence[StudiedBook], design: Design, basis: Basis, work: Workspace) -> list[Message]:
    """Stores its tables, and returns the warnings."""
    parts = [(book, part) for book in books if book.source != "plan" for part in book.parts]
    lapses, sums = {name: basis.of_segment(name).lapse for name in (*basis.segments, OTHER)}, dict[str, Floats]()
    for of_part in work.host.map("Studying lapses", partial(_of_part, design, basis), parts):
        sums |= {name: sums.get(name, 0.0) + each for name, each in of_part.items()}
    by_year, summary = lapse_tables({name: sums[name] for name in lapses if name in sums}, lapses)
    work.run.write("lapse_experience", by_year)
    work.run.write("lapse_experience_summary", summary)
    warnings = []
    if unsure := int(sum(each[OF_UNKNOWN_TERM].sum() for each in sums.values())):
        warnings.append(said.MAY_BE_MATURITIES(rows=unsure))
    if (expected := float(summary["expected"].sum())) >= _SOME_DUE and not summary["lapses"].sum():
        warnings.append(said.NO_LAPSES(expected=expected))
    return warnings


def _of_part(design: Design, basis: Basis, piece: tuple[StudiedBook, Path]) -> dict[str, Floats]:
    book, part = piece
    return {
        segment_of(rows): lapse_sums(rows, basis.of(rows).lapse, design, basis.valuation_date, book.as_of)
        for rows in by_segment(book.rows(part, TERMS))
    }
