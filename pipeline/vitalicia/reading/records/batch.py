"""The work on one batch of a record file: its good rows become a part, and its bad rows a file of rejects."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import polars as pl

from vitalicia.core.checks.rules import Rule, breaches
from vitalicia.reading import compiled
from vitalicia.reading.opening.batches import RowBatch
from vitalicia.reading.records.ids import ends_if_ascending, is_later_part, joined_ids, parts_of, with_person_hashed
from vitalicia.reading.records.kind import WRITTEN, RecordKind, typed_defaults
from vitalicia.reading.records.lookalikes import LookalikeMatch, LookalikeSearch
from vitalicia.reading.records.profiles import Profile, profiles_of
from vitalicia.reading.records.stakes import Stake, amounts_in, money_of
from vitalicia.reading.records.totals import TotalledRows, totalled_rows
from vitalicia.reading.tabular.bad_rows import BadRows
from vitalicia.reading.tabular.headers import Columns
from vitalicia.reading.tabular.rows import Rows, by_row, read_rows
from vitalicia.reading.values.cells import as_text, parse_column, problem_rows, trimmed
from vitalicia.reading.values.conventions import Conventions
from vitalicia.reading.values.evidence import Evidence
from vitalicia.reading.values.fields import Field
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Amounts
from vitalicia.saying.messages import reasons
from vitalicia.saying.wording import Message, Words
from vitalicia.work.scratch import write_whole

KEPT = "kept:"
REPEATED = reasons.REPEATED()


@dataclass(frozen=True)
class BatchTask:
    """All that the result depends on, besides the job. A task that changes is run again."""

    file: Words
    batch: RowBatch
    columns: Columns
    conventions: Conventions
    part: Path
    rejects: Path
    search: LookalikeSearch
    first_row: int = 0  # for numbering rows that have no id
    repeated_ids: Path | None = None


@dataclass(frozen=True)
class BatchResult:
    rows: int
    valued: int
    amount: Amounts  # of the good rows
    bad: BadRows
    reasons: list[Message]  # of the rejects
    sections: dict[str, list[TotalledRows]]  # by field
    evidence: Evidence
    doubts: dict[Message, tuple[Sequence[Choice], Stake]]  # by their text
    matches: dict[int, LookalikeMatch]  # by the column's position
    profiles: dict[int, Profile]  # the same; only in a survey
    id_ends: list[str] | None  # if the ids ascend


@dataclass(frozen=True)
class BatchJob:
    kind: RecordKind
    defaults: dict[str, object]
    supplied: frozenset[str]  # by any of the files, so that all parts have the same columns
    rows: int  # in all the files, as far as can be told
    surveys: bool = False

    @cached_property
    def _defaults(self) -> dict[str, pl.Expr]:
        return {value.name: pl.lit(value[0], value.dtype) for value in typed_defaults(self.kind, self.defaults)}

    def fields_of(self, columns: Columns) -> list[Field]:
        """An id, and a stand-in for a required field, may not be empty where their column is present."""
        required = {self.kind.id_field, *(field.name for field in self.kind.fields if field.required)}
        present = [field for field in self.kind.fields if field.name in columns.fields]
        origins = {field.counts_from for field in present}
        required |= {each.counts_from or "" for each in present if each.instead_of in required} - {*self.defaults}
        return [
            replace(
                field,
                required=(field.instead_of or field.name) in required,
                unreadable="bad_row" if field.name in origins else field.unreadable,
            )
            for field in present
        ]

    def __call__(self, task: BatchTask) -> BatchResult:
        with compiled.within_a_book_of(self.rows):
            return self._read(task)

    def _read(self, task: BatchTask) -> BatchResult:
        kind, fields = self.kind, self.fields_of(task.columns)
        rows = read_rows(task.batch, task.columns, fields, task.conventions)
        stand_ins = {field.instead_of: field.name for field in fields if field.instead_of}
        totalled = [field for field in fields if (field.instead_of or field.name) in kind.total_fields]
        sections = totalled_rows(rows, totalled, task.conventions)

        frame = kind.in_units(joined_ids(rows.values))
        frame = kind.complete(frame, self._defaults)
        frame = with_person_hashed(frame)
        for name in self.defaults.keys() & set(frame.columns):
            given = rows.values.get_column(stand_ins.get(name, name), default=pl.Series())
            rows.evidence.counts["defaults", name] += frame[name].count() > given.count()
        if kind.id_field not in frame.columns:
            numbers = pl.int_range(task.first_row + 1, task.first_row + 1 + frame.height)
            frame = frame.with_columns(numbers.cast(pl.String).alias(kind.id_field))
        problems = rows.breaking(frame, kind.rules(frame))
        if task.repeated_ids is not None:
            repeated = frame[kind.id_field].is_in(pl.read_ipc(task.repeated_ids.read_bytes()).to_series().implode())
            reason = REPEATED
            problems = pl.concat([problems, problem_rows(repeated.arg_true(), kind.id_field, reason)])

        money = [name for name in kind.total_fields if name in frame.columns]
        amounts = money_of(frame, pl.coalesce(money) if money else pl.lit(0.0))
        written = [
            as_text(rows.cells[str(task.columns.fields[each.name])]).alias(WRITTEN + each.name)
            for each in fields
            if each.patterns
        ]
        doubts = self._doubts(frame.with_columns(written), amounts, task.columns)
        matches = dict(task.search.matches(rows.cells, frame, amounts, task.columns, task.conventions))
        profiles = profiles_of(rows, fields, task.conventions) if self.surveys else {}

        good = frame.select(*self._columns(frame, task), *self._kept(frame, rows.cells, task.columns))
        faults = rows.faults(problems, stand_ins)
        worded: list[Message] = []
        if faults.height:
            rejects, worded = by_row(faults)
            rejects = rejects.with_columns(file=pl.lit(str(task.file)))
            write_whole(
                rejects.with_columns(
                    frame[kind.id_field].gather(rejects["row"]), id=_ids(rows, kind, frame, rejects["row"])
                ),
                task.rejects,
            )
            good = good.filter(pl.repeat(True, good.height, eager=True).scatter(rejects["row"], False))
        write_whole(good, task.part)
        main = kind.total_fields[0]
        amount = amounts_in(money_of(good, pl.col(main))) if main in good else Amounts()
        bad = BadRows.of(str(task.file), faults)
        id_ends = ends_if_ascending(frame[kind.id_field]) if kind.id_field in self.supplied else None
        found = rows.evidence, doubts, matches, profiles
        return BatchResult(frame.height, good.height, amount, bad, worded, sections, *found, id_ends)

    def _doubts(
        self, frame: pl.DataFrame, amounts: pl.DataFrame, columns: Columns
    ) -> dict[Message, tuple[Sequence[Choice], Stake]]:
        doubts = {_text_of(rule): (rule, choices) for rule, choices in self.kind.doubts(frame, columns.by_field)}
        return {
            (text := _text_of(rule)): (doubts[text][1], Stake.of(positions, amounts, frame["line"]))
            for rule, positions in breaches(frame, (rule for rule, _ in doubts.values()))
        }

    def _columns(self, frame: pl.DataFrame, task: BatchTask) -> list[pl.Expr]:
        columns = []
        for field in self.kind.fields:
            if field.qualifies:
                continue
            if field.name in frame.columns and not field.instead_of:
                columns.append(pl.col(field.name))
            elif field.name in self.supplied and not is_later_part(field.name):
                nothing = pl.DataFrame(schema={"0": pl.String, "line": pl.Int64})
                dtype = parse_column(nothing, "0", "", field, task.conventions, Evidence())[0].dtype
                columns.append(pl.lit(None, dtype).alias(field.name))
        return columns

    def _kept(self, frame: pl.DataFrame, cells: pl.DataFrame, columns: Columns) -> list[pl.Series]:
        """A kept column that is also a field is stored as it was understood: F, and not M for mujer."""
        understood = {field.name for field in self.fields_of(columns) if not field.once_ignored} & set(frame.columns)
        return [
            (as_text(frame[name]) if name in understood else trimmed(cells[str(index)])).alias(KEPT + name)
            for name, index in columns.kept.items()
        ]


def _text_of(rule: Rule) -> Message:
    return reasons.OF_COLUMN(column=rule.column, reason=rule.reason)


def _ids(rows: Rows, kind: RecordKind, frame: pl.DataFrame, positions: pl.Series) -> pl.Series:
    """As written, even in a row that could not be split. Without that column, the row's number."""
    if not (names := parts_of(kind.id_field, rows.columns.fields)):
        return trimmed(frame[kind.id_field].gather(positions))
    written = {name: trimmed(rows.cells[str(rows.columns.fields[name])].gather(positions)) for name in names}
    return joined_ids(pl.DataFrame(written)).to_series()
