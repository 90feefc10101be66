"""Columns that are not read, but that look like a term of the contract by their header or their cells."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date

import polars as pl

from vitalicia.frozen import frozen
from vitalicia.reading.records.stakes import Stake
from vitalicia.reading.tabular.headers import Columns, is_misspelt, is_supplied, resembles
from vitalicia.reading.values.cells import as_text, parse_column, parse_loose, trimmed
from vitalicia.reading.values.conventions import Conventions
from vitalicia.reading.values.evidence import Evidence
from vitalicia.reading.values.fields import Field, code_key, has_words
from vitalicia.reading.values.sexes import USUAL_CODES
from vitalicia.saying.messages import common
from vitalicia.saying.messages import lookalikes as said
from vitalicia.saying.wording import Message
from vitalicia.settings.files import DecimalMark

_TELLING_CELLS = 200
_MOST_CODES = 12
_DATE = re.compile(r"[0-9]{1,4}([-/.])(?:[0-9]{1,2}|[A-Za-z]{3})\1[0-9]{2,4}(?:$|[ T])")
_PERCENTAGE = re.compile(r"[0-9.,]+ ?%$")
_YOUNGEST_USUAL_LIFE = 45
NOTHING = r"[-0.,/% ]*|no?|false|falso|n/?[ad]|null|none|ningun[ao]|sin .*"
EUROS = r"eur|euros?|€|978"


@frozen
class Lookalike:
    """The patterns are regular expressions over the words of a header."""

    what: Message  # "the start of payment"
    instead: Message  # what the run does without it
    fields: tuple[str, ...] = ()  # that it may be read as
    header: str | None = None
    cells: str | None = None  # one of the `signs`, which is enough whatever the header
    unless: str | None = None  # headers under which those cells mean something else
    plain: str | None = None  # headers that leave no doubt: it is read as the first field that its cells fit
    likely: str | None = None  # headers that a run asks about, but that `check --write` settles
    needs: tuple[str, ...] = ()  # it is such a thing only beside one of these fields
    harmless_with: tuple[str, ...] = ()  # it adds nothing to these fields
    second: str | None = None  # it matters only in the rows where it differs from this field
    neutral: str = NOTHING  # the cells that would change nothing
    bears_on: Callable[[pl.DataFrame], pl.Expr] | None = None  # the rows that count, with it read as its first field
    awaits: str | None = None  # the field that it would be, in a run that had a use for it
    is_money: bool = False  # its own cells are then what is at stake
    is_fallback: bool = False  # in place of the usual one, where only a misspelling or the cells suggest its field

    def suits(self, header: str) -> bool:
        return any(says(pattern, header) for pattern in (self.header, self.plain, self.likely))

    def applies(self, present: Collection[str], probable: Collection[str] = ()) -> bool:
        is_needed = not self.needs or any(name in present or name in probable for name in self.needs)
        return is_needed and not any(name in present for name in self.harmless_with)


def says(pattern: str | None, header: str) -> bool:
    """As `has_words`, with the word "perc" for a % sign."""
    return pattern is not None and has_words(pattern, re.sub(r"(?i)%|pct", " perc ", header))


@frozen
class LookalikeMatch:
    """Of one unread column."""

    lookalike: Lookalike
    fits: tuple[str, ...]  # those of its fields as which its first cells can be read
    stake: Stake
    repeats: Stake  # of an id: the rows that share theirs with another of the same batch

    def __add__(self, other: "LookalikeMatch") -> "LookalikeMatch":
        if not self.stake.rows:
            return other
        fits = [name for name in self.fits if name in other.fits or not other.stake.rows]
        return LookalikeMatch(self.lookalike, tuple(fits), self.stake + other.stake, self.repeats + other.repeats)


@frozen
class LookalikeSearch:
    """What to look out for in one file's unread columns."""

    by_header: dict[int, Lookalike | None]  # by position
    by_cells: tuple[Lookalike, ...]
    fields: tuple[Field, ...]
    money_unit: float

    @classmethod
    def over(
        cls,
        columns: Columns,
        lookalikes: Sequence[Lookalike],
        fields: Sequence[Field],
        defaulted: Collection[str],
        money_unit: float,
    ) -> "LookalikeSearch":
        present = {field.name for field in fields if is_supplied(field.name, columns.fields, fields)}
        alone = {index: by_its_header(columns.headers[index], lookalikes, fields, present) for index in columns.unread}
        # One unread column may be what another needs, as an increase is for its kind.
        by_header = {}
        for index in alone:
            others = {name for at, each in alone.items() if each and at != index for name in each.fields[:1]}
            suited = (
                each for each in lookalikes if each.applies(present, others) and each.suits(columns.headers[index])
            )
            by_header[index] = next(suited, alone[index])
        by_words = [
            replace(_fallback(lookalikes, field.name), cells=f"words of {field.name}")
            for field in fields
            if field.choices and field.name not in present and not field.beside and field.name not in defaulted
        ]
        by_cells = [each for each in (*lookalikes, *by_words) if each.cells and each.applies(present)]
        return cls(by_header, tuple(by_cells), tuple(fields), money_unit)

    def matches(
        self,
        cells: pl.DataFrame,
        frame: pl.DataFrame,
        amounts: pl.DataFrame,
        columns: Columns,
        conventions: Conventions,
    ) -> Iterator[tuple[int, LookalikeMatch]]:
        """`frame` has the completed rows of those cells."""
        for index, by_header in self.by_header.items():
            if (name := str(index)) not in cells.columns:
                continue
            column = _UnreadColumn(cells, name, columns.headers[index], conventions)
            found = self._match(by_header, column, frame, amounts) if by_header else None
            # The cells may know better than the header: Forma de pago holds a frequency, or a timing.
            if found is None or (found.lookalike.fields and not found.fits):
                shown = signs(cells[name], self.fields, conventions)
                suited = (
                    each for each in self.by_cells if each.cells in shown and not says(each.unless, column.header)
                )
                by_cells, says_more = next(suited, None), found and says(found.lookalike.likely, column.header)
                if by_cells and not (says_more and by_header and by_header.fields == by_cells.fields):
                    found = self._match(by_cells, column, frame, amounts)
            if found:
                yield index, found

    def _match(
        self, lookalike: Lookalike, column: "_UnreadColumn", frame: pl.DataFrame, amounts: pl.DataFrame
    ) -> LookalikeMatch:
        cells, named = column.cells[column.name], {field.name: field for field in self.fields}
        matters = trimmed(cells).str.contains(f"(?i)^(?:{lookalike.neutral})$").not_().fill_null(False)
        first = replace(column, cells=column.cells[matters.arg_true().head(_TELLING_CELLS)])
        fits = tuple(name for name in lookalike.fields if first.conventions_for(named[name]))
        if lookalike.second is not None and lookalike.second in frame.columns:
            matters &= column.read_as(named[lookalike.second])[0].ne_missing(frame[lookalike.second])
        if lookalike.bears_on:
            read = frame.with_columns(column.read_as(named[lookalike.fields[0]])[0].alias(lookalike.fields[0]))
            matters &= read.with_columns(bears=lookalike.bears_on(read))["bears"].fill_null(False)
        is_the_only_id = any(
            named[name].kind == "text" and name in lookalike.harmless_with for name in lookalike.fields
        )
        repeated = matters & cells.is_duplicated() if is_the_only_id else matters.clear()
        if lookalike.is_money and (marks := first.conventions_for(money := Field("money", "amount"))):
            sums = replace(column, conventions=marks).read_as(money)[0]
            amounts = pl.DataFrame({"money": sums.fill_null(0.0) * self.money_unit, "is_sum": True})
        stake, repeats = (Stake.of(rows.arg_true(), amounts, column.cells["line"]) for rows in (matters, repeated))
        return LookalikeMatch(lookalike, fits, stake, repeats)


@frozen
class _UnreadColumn:
    cells: pl.DataFrame  # of the whole batch
    name: str
    header: str
    conventions: Conventions

    def read_as(self, field: Field) -> tuple[pl.Series, pl.DataFrame]:
        return parse_column(
            self.cells, self.name, self.header, replace(field, required=False), self.conventions, Evidence()
        )

    def conventions_for(self, field: Field) -> Conventions | None:
        """Under which it can be read as that field. The file's own marks may not be known yet, so any will do."""
        decimal: DecimalMark = "," if self.conventions.decimal == "." else "."
        otherwise = replace(self, conventions=replace(self.conventions, date_order="month_first", decimal=decimal))
        return next((each.conventions for each in (self, otherwise) if each.read_as(field)[1].is_empty()), None)


def by_its_header(
    header: str, lookalikes: Sequence[Lookalike], fields: Sequence[Field], present: Collection[str]
) -> Lookalike | None:
    for each in lookalikes:
        if each.applies(present) and each.suits(header):
            return each
    # A column that a release ignored is asked about by a warning alone.
    later = (each for each in fields if each.once_ignored and each.unreadable != "empty")
    near = (
        each for each in later if each.name not in present and each.kind != "text" and is_misspelt(header, each, fields)
    )
    if field := resembled(header, fields, present) or next(near, None):
        others = (other.name for other in fields if other.instead_of == field.name and other.kind != field.kind)
        found = _fallback(lookalikes, field.name, *others)
        return found if found.applies(present) else None
    return None


def _fallback(lookalikes: Sequence[Lookalike], *fields: str) -> Lookalike:
    """The usual one has the words of version 0.1.0, and so stops `strict = true`. A later field needs its own."""
    own = (each for each in lookalikes if each.is_fallback and each.fields == fields)
    return next(own, Lookalike(common.AS_WRITTEN(text=fields[0]), said.NO_PART(), fields))


def resembled(header: str, fields: Sequence[Field], present: Collection[str]) -> Field | None:
    absent = (
        field
        for field in fields
        if not (field.instead_of or field.beside or field.once_ignored or field.name in present)
    )
    return next((field for field in absent if resembles(header, field, fields)), None)


def signs(cells: pl.Series, fields: Sequence[Field], conventions: Conventions) -> set[str]:
    """What a column's first filled cells suggest."""
    if cells.dtype.is_numeric() or cells.dtype.is_nested():
        return set()
    head = cells.head(_TELLING_CELLS)
    head = head if head.count() * 4 > len(head) else cells.drop_nulls().head(_TELLING_CELLS)
    texts = [text for cell in dict.fromkeys(as_text(head).to_list()) if cell and (text := cell.strip())]
    if not texts:
        return set()
    if 2 * len(dates := list(filter(_DATE.match, texts))) > len(texts):
        return _signs_of_dates(dates, conventions)
    if 2 * sum(bool(_PERCENTAGE.match(text)) for text in texts) > len(texts):
        return {"percentages"}
    if len(texts) > _MOST_CODES:
        return set()
    keys = {code_key(text) for text in texts}
    words = {key for key in keys if len(key) > 2 and not key.isdigit()}
    shown = {"sexes"} if keys <= USUAL_CODES.keys() and (words or len(keys) > 1 or keys == {"f"}) else set()
    for field in fields if words else ():
        known = words & field.choice_keys | {code_key(text) for text in texts if field.by_pattern(text)}
        if field.dtype != pl.Boolean and 2 * len(known) >= len(keys):
            shown.add(f"words of {field.name}")
    return shown


def _signs_of_dates(texts: list[str], conventions: Conventions) -> set[str]:
    dates = parse_loose(pl.Series(texts), Field("date", "date"), conventions).drop_nulls().sort()
    today: date = conventions.today
    if len(dates) and dates[-1] > today:
        return {"future dates"}
    return {"births"} if len(dates) and dates[len(dates) // 2].year < today.year - _YOUNGEST_USUAL_LIFE else set()
