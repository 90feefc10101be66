"""All that reading a set of record files found, and what became of each column, for `check`.

It quotes cells, so it stays on the user's machine.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from vitalicia.errors import InputError
from vitalicia.reading.records.attempt import Attempt, ReadFile
from vitalicia.reading.records.ids import is_later_part
from vitalicia.reading.records.profiles import MOST_CODES, Profile, is_grouping, is_personal, profiles_of
from vitalicia.reading.records.questions import about_unread
from vitalicia.reading.tabular.table import TypedTable
from vitalicia.reading.values.fields import Field
from vitalicia.saying.choices import Keys
from vitalicia.saying.wording import Message
from vitalicia.settings.portfolio import JOINER


@dataclass(frozen=True)
class Survey:
    read: Attempt | None  # None if not even the header could be found
    problems: list[InputError]
    warnings: list[Message]
    inferred: Keys  # what was read without being told
    of_a_table: "Mapping[str, list[ColumnSummary]] | None" = None  # of a small file that was read whole

    @property
    def columns(self) -> "Mapping[str, list[ColumnSummary]]":
        """By file."""
        if (read := self.read) is None:
            return self.of_a_table or {}
        return {str(file.layout.name): list(column_summaries(file, read)) for file in read.files}


ColumnUse = Literal["read", "selects rows", "gives segments", "in doubt", "kept", "ignored"]
_CODES_SHOWN = 8
_LONGEST_CODE = 40


@dataclass(frozen=True)
class ColumnSummary:
    position: int  # from 1
    header: str
    name: str  # as the run file would call it
    use: ColumnUse
    field: Field | None
    remark: str
    profile: Profile

    @property
    def became(self) -> str:
        name, _, part = self.field.name.partition(JOINER) if self.field else ("", "", "")
        read_as = f"read as part {part} of {name}" if part.isdecimal() else f"read as {name}"
        return ", ".join(filter(None, (read_as if self.field else self.use, self.remark)))

    @property
    def unknown_codes(self) -> dict[str, int]:
        return {code: rows for code, rows in (self.profile.codes or {}).items() if code in self.profile.unknown}

    @property
    def facts(self) -> str:
        """Names, tax ids and other free text are counted, and never quoted."""
        profile = self.profile
        if not profile.filled:
            return "empty"
        if self.field:
            shows_codes = self.field.kind in ("choice", "sex")
        else:
            is_coded = self.use != "ignored" or (len(profile.codes or ()) <= _CODES_SHOWN < profile.filled)
            shows_codes = is_grouping(self.header, profile) or (
                is_coded and not (profile.span or is_personal(self.header, profile))
            )
        if profile.codes and shows_codes:
            return self._codes()
        if profile.span and (
            self.field or isinstance(profile.span[0], date) or not is_personal(self.header, Profile())
        ):
            is_money = self.field is not None and self.field.kind == "amount"
            low, high = (_figure(value, is_money) for value in profile.span)
            return low if low == high else f"{low} to {high}"
        return f"{len(profile.codes):,} different" if profile.codes else f"over {MOST_CODES} different"

    def _codes(self) -> str:
        codes = sorted(
            (self.profile.codes or {}).items(), key=lambda item: (item[0] not in self.profile.unknown, -item[1])
        )
        shown = [f"{code[:_LONGEST_CODE]}{self._meaning(code)} ({rows:,})" for code, rows in codes[:_CODES_SHOWN]]
        return ", ".join(shown) + (f" and {len(codes) - len(shown)} more" if len(codes) > len(shown) else "")

    def _meaning(self, code: str) -> str:
        if code in self.profile.unknown:
            return " = ?"
        meaning = self.profile.meanings.get(code, code)
        if self.field and self.field.kind == "sex":
            meaning = {"M": "male", "F": "female"}.get(str(meaning), meaning)
        return "" if str(meaning).casefold() == code.casefold() else f" = {meaning}"


def column_summaries(file: ReadFile, read: Attempt) -> Iterator[ColumnSummary]:
    """Every column, but those with neither a header nor a cell."""
    columns = file.layout.columns
    fields = {index: read.kind.named(name) for name, index in reversed(columns.fields.items())}
    doubted = dict(about_unread(file, read.kind, read.settings))
    for index, header in enumerate(columns.headers):
        profile = sum((result.profiles[index] for result in file.results if index in result.profiles), Profile())
        is_kept = index in columns.kept.values()
        use: ColumnUse
        if index in fields:
            names = [name for name, at in columns.fields.items() if at == index and not is_later_part(name)]
            products = [name.partition(JOINER)[2] for name in names if JOINER in name]
            also = [f"{'and as amount ' * (JOINER not in names[0])}for {', '.join(products)}"] if products else []
            use, remark = "read", ", ".join(also + ["and kept"] * is_kept)
        elif any(index == condition.index for condition in columns.selection):
            use, remark = "selects rows", "and kept" * is_kept
        elif header in doubted and index in file.matches:
            use, remark = "in doubt", f"{'kept, ' * is_kept}may be {file.matches[index].lookalike.what}"
        elif index in columns.tested:
            use, remark = "gives segments", "and kept" * is_kept
        elif is_kept:
            use, remark = "kept", ""
        elif index in file.dormant:
            use, remark = "ignored", f"while it changes nothing; may be {file.dormant[index].what}"
        else:
            use, remark = "ignored", "" if index in columns.unread else "as `ignore` says"
        if header or profile.filled:
            yield ColumnSummary(index + 1, header, columns.name_of(index), use, fields.get(index), remark, profile)


def table_summaries(table: TypedTable, fields: Sequence[Field]) -> list[ColumnSummary]:
    """`fields` are those that it has."""
    columns, summaries = table.columns, []
    read = {columns.fields[field.name]: field for field in fields}
    parts = [profiles_of(rows, fields, table.conventions) for rows in table.batches]
    for index, header in enumerate(columns.headers):
        profile, is_kept = (
            sum((each[index] for each in parts if index in each), Profile()),
            index in columns.kept.values(),
        )
        use: ColumnUse = "kept" if is_kept else "ignored"
        remark = "" if is_kept or index in columns.unread else "as `ignore` says"
        if index in read or any(index == condition.index for condition in columns.selection):
            use, remark = "read" if index in read else "selects rows", "and kept" * is_kept
        if header or profile.filled:
            if index in read and not read[index].choices:  # any word may be right, as with a rating
                profile = replace(profile, unknown=frozenset())
            name = columns.name_of(index)
            summaries.append(ColumnSummary(index + 1, header, name, use, read.get(index), remark, profile))
    return summaries


def _figure(value: float | date, is_money: bool) -> str:
    if isinstance(value, date):
        return value.isoformat()
    return f"{value:,.2f}" if is_money or abs(value) >= 10_000 else f"{value:.6g}"
