"""A few facts about each column, by which an actuary can tick a file off. They quote cells, so they are not stored."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import polars as pl

from vitalicia.reading.records.rows import Rows
from vitalicia.reading.values.cells import UNKNOWN_CODE, parse_column, trimmed
from vitalicia.reading.values.conventions import Conventions
from vitalicia.reading.values.evidence import Evidence
from vitalicia.reading.values.fields import DATE_KINDS, NUMBER_KINDS, Field

MOST_CODES = 100
_TELLING_CELLS = 200
_GUESSES = {
    r"^[0-9]{1,4}[-/.](?:[0-9]{1,2}|[A-Za-z]{3})[-/.][0-9]{2,4}(?:$|[ T])": Field("dates", "date"),
    r"^[-+(€$£ ]*(?:0|0?[.,][0-9]+|[1-9][0-9.,]*)[ €)-]*$": Field("numbers", "amount"),
    r"^[-+]?[0-9]+(?:[.,][0-9]+)? ?%$": Field("percentages", "rate"),
}


@dataclass(frozen=True)
class Profile:
    filled: int = 0
    codes: Counter[str] | None = field(default_factory=Counter)  # None: more than MOST_CODES
    meanings: dict[str, object] = field(default_factory=dict)  # of the codes of a field
    span: tuple[float, float] | tuple[date, date] | None = None
    unknown: frozenset[str] = frozenset()  # the codes of a field that have no meaning

    def __add__(self, other: "Profile") -> "Profile":
        codes = None if self.codes is None or other.codes is None else self.codes + other.codes
        span = self.span or other.span
        if self.span and other.span and type(self.span[0]) is type(other.span[0]):
            span = _span(pl.Series([*self.span, *other.span]))
        few = codes if codes is not None and len(codes) <= MOST_CODES else None
        return Profile(
            self.filled + other.filled, few, self.meanings | other.meanings, span, self.unknown | other.unknown
        )


def profiles_of(rows: Rows, fields: Sequence[Field], conventions: Conventions) -> dict[int, Profile]:
    by_position = {rows.columns.fields[each.name]: each for each in reversed(fields)}
    return {
        int(name): _profile(rows, name, by_position.get(int(name)), conventions)
        for name in rows.cells.columns
        if name.isdigit() and int(name) < len(rows.columns.headers)
    }


def _profile(rows: Rows, name: str, read_as: Field | None, conventions: Conventions) -> Profile:
    text = trimmed(rows.cells[name]).alias("text")
    filled = text.drop_nulls()
    codes, meanings, span = None, {}, None
    if filled.head(2 * MOST_CODES).n_unique() <= MOST_CODES and filled.n_unique() <= MOST_CODES:
        codes = Counter(dict(filled.to_frame().group_by("text", maintain_order=True).len().iter_rows()))
    if read_as is None:
        for pattern, guess in _GUESSES.items():
            if len(filled) and filled.head(_TELLING_CELLS).str.contains(pattern).all():
                values = parse_column(rows.cells, name, "", guess, conventions, Evidence())[0]
                span = _span(values) if values.count() == len(filled) else None
                break
    elif read_as.kind in (*NUMBER_KINDS, *DATE_KINDS):
        span = _span(rows.values[read_as.name])
    elif read_as.kind != "text" and codes:
        meanings = dict(pl.DataFrame([text, rows.values[read_as.name]]).drop_nulls().unique("text").iter_rows())
        unread = rows.problems.filter(
            pl.col("column") == read_as.name, pl.col("reason").str.contains_any(list(UNKNOWN_CODE))
        )
        as_written = [code for code, meaning in meanings.items() if read_as.choices and meaning not in read_as.meanings]
        return Profile(
            len(filled), codes, meanings, None, frozenset([*text.gather(unread["row"]).unique(), *as_written])
        )
    return Profile(len(filled), codes, meanings, span)


def _span(values: pl.Series) -> tuple[float, float] | tuple[date, date] | None:
    low, high = values.min(), values.max()
    if isinstance(low, date) and isinstance(high, date):
        return low, high
    return (low, high) if isinstance(low, float) and isinstance(high, float) else None
