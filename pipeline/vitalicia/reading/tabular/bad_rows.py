"""The message that lists bad rows."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple, cast

import polars as pl

from vitalicia.errors import InputError
from vitalicia.reading.values.cells import UNKNOWN_CODE
from vitalicia.reading.values.fields import code_key
from vitalicia.saying.choices import Choice
from vitalicia.saying.codes import decoded
from vitalicia.saying.messages import reasons
from vitalicia.saying.wording import Message, Words, words

_LISTED = 20  # faults, shared among their causes
_MOST_CODES = 30  # of one column
_LONGEST_SHOWN = 60
FAULT = words("  {file}, line {line:d}: {parts: }", "  {file}, línea {line:d}: {parts: }")
_LINES = words("{lines!w:\n}", "{lines!w:\n}")
_IN_ROWS = words("  In {rows:,} row(s), {column} {reason}:", "  En {rows:,} {rows:fila|filas}, {column} {reason}:")
_CODE = words(
    "    {file}, line {line:d}: {column} {code}, in {rows:,} row(s)",
    "    {file}, línea {line:d}: {column} {code}, en {rows:,} {rows:fila|filas}",
)
_OTHER_CODES = words("    and other codes, in {rows:,} row(s)", "    y otros códigos, en {rows:,} {rows:fila|filas}")
_IF_THESE_TABLES = words(
    'If they are these tables ("" is the default, and "?" is for you to name)',
    'Si son estas tablas ("" es la general, y "?" debe indicarla usted)',
)
_MORE = words("  and {rows:,} more. In all, by reason:", "  y {rows:,} más. En total, por motivo:")
_BY_REASON = words("  {rows:>9,}  {parts: }", "  {rows:>9,}  {parts: }")


class Cause(NamedTuple):
    column: str | None
    reason: Message

    def __str__(self) -> str:
        return f"{self.column} {self.reason}" if self.column else str(self.reason)


class BadCell(NamedTuple):
    file: str
    line: int
    value: str | None
    rows: int = 1  # that have the same unknown code


@dataclass
class BadRows:
    """A count by cause, the first few faults of each, and each unknown code. It stays small however many there are."""

    rows: int = 0
    by_cause: Counter[Cause] = field(default_factory=Counter)
    first: dict[Cause, list[BadCell]] = field(default_factory=dict)
    codes: dict[Cause, dict[str | None, BadCell]] = field(default_factory=dict)

    @classmethod
    def of(cls, file: str, faults: pl.DataFrame) -> "BadRows":
        """From `Rows.faults`."""
        bad = cls(faults["line"].n_unique())
        for (column, why), some in faults.group_by("column", "reason", maintain_order=True) if bad else ():
            reason = decoded(why)
            bad.by_cause[cause := Cause(column, reason)] = some.height
            # A word in a column of figures, such as IPC for a rate, is a code too.
            is_word = str(reason).startswith("is not a") and some.height > _LISTED * some["value"].n_unique()
            if is_word or reason.code in UNKNOWN_CODE:
                codes = some.group_by("value", maintain_order=True).agg(pl.col("line").first(), pl.len())
                bad.codes[cause] = {
                    code: BadCell(file, line, code, rows) for code, line, rows in codes.head(_MOST_CODES).rows()
                }
            else:
                bad.first[cause] = [BadCell(file, *row) for row in some.head(_LISTED).select("line", "value").rows()]
        return bad

    def __len__(self) -> int:
        return self.rows

    def add(self, other: "BadRows") -> None:
        self.rows += other.rows
        self.by_cause.update(other.by_cause)
        for cause, faults in other.first.items():
            self.first[cause] = (self.first.get(cause, []) + faults)[:_LISTED]
        for cause, codes in other.codes.items():
            known = self.codes.setdefault(cause, {})
            for code, fault in codes.items():
                if code in known:
                    known[code] = known[code]._replace(rows=known[code].rows + fault.rows)
                elif len(known) < _MOST_CODES:
                    known[code] = fault

    def error(self, headline: Words, remedy: Words) -> InputError:
        def message(with_values: bool) -> Message:
            return _LINES(lines=[headline, *self._codes(with_values), *self._others(with_values), remedy])

        return InputError(message(True), redacted=str(message(False)))

    def _codes(self, with_values: bool) -> Iterator[Message]:
        for cause, codes in self.codes.items():
            yield _IN_ROWS(rows=self.by_cause[cause], column=str(cause.column), reason=cause.reason)
            for fault in codes.values():
                code = _shown(fault.value) if with_values else "a code"
                yield _CODE(file=fault.file, line=fault.line, column=str(cause.column), code=str(code), rows=fault.rows)
            if rest := self.by_cause[cause] - sum(fault.rows for fault in codes.values()):
                yield _OTHER_CODES(rows=rest)
            if with_values and cause.reason.wording == reasons.UNKNOWN_CODE and str(cause.column).endswith("table"):
                known = cast(list[str], cause.reason.values["known"])
                meanings = {str(code): _proposed_table(str(code), known) for code in codes}
                choice = Choice(_IF_THESE_TABLES(), {"codes": {str(cause.column): meanings}})
                yield words("    {choice}", "    {choice}")(choice=choice.message)

    def _others(self, with_values: bool) -> Iterator[Message]:
        in_turns = [(turn, fault, cause) for cause, faults in self.first.items() for turn, fault in enumerate(faults)]
        listed = sorted(in_turns, key=lambda entry: entry[0])[: max(_LISTED, len(self.first))]
        for _, fault, cause in sorted(listed, key=lambda entry: entry[1][:2]):
            parts = filter(None, (cause.column, _shown(fault.value) if with_values else None))
            yield FAULT(file=fault.file, line=fault.line, parts=[*parts, cause.reason])
        if more := sum(self.by_cause[cause] for cause in self.first) - len(listed):
            yield _MORE(rows=more)
            for cause in sorted(self.first, key=lambda cause: -self.by_cause[cause]):
                yield _BY_REASON(rows=self.by_cause[cause], parts=list(filter(None, (cause.column, cause.reason))))


def likely_tables(code: str, known: Iterable[str]) -> list[str]:
    """The few whose names are nearest, of the same year if there are any, and last an empty cell."""
    by_key = {code_key(name): name for name in known}
    if year := re.search("20[0-9][0-9]", code):
        by_key = {key: name for key, name in by_key.items() if year[0] in name} or by_key
    keys = [*(key for key in by_key if key in code_key(code)), *get_close_matches(code_key(code), by_key, 4, 0.5)]
    return [*map(by_key.__getitem__, dict.fromkeys(keys)), ""]


def _proposed_table(code: str, known: Iterable[str]) -> str:
    """The line invites pasting. So it names no table that differs in a figure, nor one of several that fit."""

    def figures(text: str) -> set[str]:
        return {each[-2:] for each in re.findall("[0-9]+", text)}

    letters = set(re.findall("[a-z]{3,}", code.casefold()))
    fitting = [name for name in likely_tables(code, known) if name and figures(code) <= figures(name)]
    named = [name for name in fitting if all(each in name.casefold() for each in letters)] or fitting
    return named[0] if len(named) == 1 else "?"


def _shown(value: str | None) -> str | None:
    return None if value is None else repr(value[:_LONGEST_SHOWN])
