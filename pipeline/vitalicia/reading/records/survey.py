"""All that reading a set of record files found, and what became of each column, for `check`.

It quotes cells, so it stays on the user's machine.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Literal

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reading.records.attempt import Attempt, ReadFile
from vitalicia.reading.records.ids import is_later_part
from vitalicia.reading.records.profiles import MOST_CODES, Profile, is_grouping, is_personal, profiles_of
from vitalicia.reading.records.questions import about_unread
from vitalicia.reading.tabular.table import TypedTable
from vitalicia.reading.values.fields import Field
from vitalicia.saying.choices import Keys
from vitalicia.saying.messages import common
from vitalicia.saying.wording import Message, Words, words
from vitalicia.settings.portfolio import JOINER


@frozen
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
_USES = {
    "selects rows": "selecciona filas",
    "gives segments": "da los segmentos",
    "in doubt": "en duda",
    "kept": "se conserva",
    "ignored": "se ignora",
}
_LISTED = words("{parts}", "{parts}")
_AND_KEPT = words("and kept", "y se conserva")()
_AS_IGNORE_SAYS = words("as `ignore` says", "como indica `ignore`")()


@frozen
class ColumnSummary:
    position: int  # from 1
    header: str
    name: str  # as the run file would call it
    use: ColumnUse
    field: Field | None
    remarks: Sequence[Message]
    profile: Profile

    @property
    def became(self) -> Message:
        if self.field is None:
            return _LISTED(parts=[words(self.use, _USES[self.use])(), *self.remarks])
        name, _, part = self.field.name.partition(JOINER)
        read_as = words("read as {name}", "se lee como {name}")
        if part.isdecimal():
            read_as = words("read as part {part} of {name}", "se lee como parte {part} de {name}")
        return _LISTED(parts=[read_as(name=name, part=part), *self.remarks])

    @property
    def unknown_codes(self) -> dict[str, int]:
        return {code: rows for code, rows in (self.profile.codes or {}).items() if code in self.profile.unknown}

    @property
    def facts(self) -> Message:
        """Names, tax ids and other free text are counted, and never quoted."""
        profile = self.profile
        if not profile.filled:
            return words("empty", "vacía")()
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
            return low if low == high else words("{low} to {high}", "de {low} a {high}")(low=low, high=high)
        if profile.codes:
            return words("{n:,} different", "{n:,} {n:valor|valores}")(n=len(profile.codes))
        return words("over {n} different", "más de {n} valores")(n=MOST_CODES)

    def _codes(self) -> Message:
        codes = sorted(
            (self.profile.codes or {}).items(), key=lambda item: (item[0] not in self.profile.unknown, -item[1])
        )
        counted = words("{code}{meaning} ({rows:,})", "{code}{meaning} ({rows:,})")
        shown = [
            counted(code=code[:_LONGEST_CODE], meaning=self._meaning(code), rows=n) for code, n in codes[:_CODES_SHOWN]
        ]
        listed = words("{parts} and {more} more", "{parts} y {more} más") if len(codes) > len(shown) else _LISTED
        return listed(parts=shown, more=len(codes) - len(shown))

    def _meaning(self, code: str) -> Words:
        if code in self.profile.unknown:
            return " = ?"
        meaning: Words = str(self.profile.meanings.get(code, code))
        if self.field and self.field.kind == "sex":
            meaning = {"M": common.MALE(), "F": common.FEMALE()}.get(str(meaning), meaning)
        return "" if str(meaning).casefold() == code.casefold() else words(" = {it}", " = {it}")(it=meaning)


def column_summaries(file: ReadFile, read: Attempt) -> Iterator[ColumnSummary]:
    """Every column, but those with neither a header nor a cell."""
    columns = file.layout.columns
    fields = {index: read.kind.named(name) for name, index in reversed(columns.fields.items())}
    doubted = dict(about_unread(file, read.kind, read.settings))
    for index, header in enumerate(columns.headers):
        profile = sum((result.profiles[index] for result in file.results if index in result.profiles), Profile())
        is_kept = index in columns.kept.values()
        remarks = [_AND_KEPT] * is_kept
        use: ColumnUse
        if index in fields:
            names = [name for name, at in columns.fields.items() if at == index and not is_later_part(name)]
            products = [name.partition(JOINER)[2] for name in names if JOINER in name]
            also = (
                words("for {of}", "para {of}")
                if products and JOINER in names[0]
                else words("and as amount for {of}", "y como amount para {of}")
            )
            use, remarks = "read", [also(of=products)] * bool(products) + remarks
        elif any(index == condition.index for condition in columns.selection):
            use = "selects rows"
        elif header in doubted and index in file.matches:
            may_be = words("may be {what}", "puede ser {what}")(what=file.matches[index].lookalike.what)
            use, remarks = "in doubt", [words("kept", _USES["kept"])()] * is_kept + [may_be]
        elif index in columns.tested:
            use = "gives segments"
        elif is_kept:
            use, remarks = "kept", []
        elif index in file.dormant:
            dormant = words("while it changes nothing; may be {what}", "mientras no cambie nada; puede ser {what}")
            use, remarks = "ignored", [dormant(what=file.dormant[index].what)]
        else:
            use, remarks = "ignored", [] if index in columns.unread else [_AS_IGNORE_SAYS]
        if header or profile.filled:
            yield ColumnSummary(index + 1, header, columns.name_of(index), use, fields.get(index), remarks, profile)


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
        remarks = [] if is_kept or index in columns.unread else [_AS_IGNORE_SAYS]
        if index in read or any(index == condition.index for condition in columns.selection):
            use, remarks = "read" if index in read else "selects rows", [_AND_KEPT] * is_kept
        if header or profile.filled:
            if index in read and not read[index].choices:  # any word may be right, as with a rating
                profile = replace(profile, unknown=frozenset())
            name = columns.name_of(index)
            summaries.append(ColumnSummary(index + 1, header, name, use, read.get(index), remarks, profile))
    return summaries


def _figure(value: float | date, is_money: bool) -> Message:
    written = "{it}" if isinstance(value, date) else "{it:,.2f}" if is_money or abs(value) >= 10_000 else "{it:.6g}"
    return words(written, written)(it=value)
