"""The work on one batch of a record file: its good rows become a part, and its bad rows a file of rejects."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import polars as pl

from vitalicia.core.checks.rules import Rule, breaches
from vitalicia.frozen import frozen
from vitalicia.reading import compiled
from vitalicia.reading.opening.batches import RowBatch
from vitalicia.reading.records.ids import ends_if_ascending, is_later_part, joined_ids, parts_of, with_person_hashed
from vitalicia.reading.records.kind import WRITTEN, RecordKind, RowDoubt, typed_defaults
from vitalicia.reading.records.lookalikes import LookalikeMatch, LookalikeSearch
from vitalicia.reading.records.profiles import Profile, profiles_of
from vitalicia.reading.records.stakes import Stake, amounts_in, money_of
from vitalicia.reading.records.totals import TotalledRows, totalled_rows
from vitalicia.reading.tabular.bad_rows import BadRows
from vitalicia.reading.tabular.headers import Columns
from vitalicia.reading.tabular.rows import Rows, by_row, read_rows
from vitalicia.reading.values.cells import as_text, parse_loose, problem_rows, trimmed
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


@frozen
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


@frozen
class BatchResult:
    rows: int
    valued: int
    amount: Amounts  # of the good rows
    bad: BadRows
    reasons: list[Message]  # of the rejects
    sections: dict[str, list[TotalledRows]]  # by field
    evidence: Evidence
    doubts: dict[Message, tuple[Sequence[Choice], Stake]]  # by their text
    remedies: dict[Message, tuple[Sequence[Choice], Stake]]
    matches: dict[int, LookalikeMatch]  # by the column's position
    profiles: dict[int, Profile]  # the same; only in a survey
    id_ends: list[str] | None  # if the ids ascend


@frozen
class BatchJob:
    kind: RecordKind
    defaults: dict[str, object]
    supplied: frozenset[str]  # by any of the files, so that all parts have the same columns
    rows: int  # in all the files, as far as can be told
    surveys: bool

    @property
    def has_ids(self) -> bool:
        return self.kind.id_field in self.supplied

    @cached_property
    def default_values(self) -> dict[str, pl.Expr]:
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


def read_batch(job: BatchJob, task: BatchTask) -> BatchResult:
    kind, fields = job.kind, job.fields_of(task.columns)
    stand_ins = {field.instead_of: field.name for field in fields if field.instead_of}
    with compiled.within_a_book_of(job.rows):
        rows = read_rows(task.batch, task.columns, fields, task.conventions)
        totalled = [field for field in fields if (field.instead_of or field.whole) in kind.total_fields]
        sections = totalled_rows(rows, totalled, task.conventions)
        frame = _completed(job, rows, stand_ins, task.first_row)

        money = [name for name in kind.total_fields if name in frame.columns]
        amounts = money_of(frame, pl.coalesce(money) if money else pl.lit(0.0))
        written = [as_text(rows.written(each.name)).alias(WRITTEN + each.name) for each in fields if each.patterns]
        as_written = frame.with_columns(written)
        doubts = _raised(kind.doubts(as_written, task.columns.by_field), as_written, amounts)
        remedies = _raised(kind.remedies(frame, rows.cells, task.columns), frame, amounts)
        matches = dict(task.search.matches(rows.cells, frame, amounts, task.columns, task.conventions))
        profiles = profiles_of(rows, fields, task.conventions) if job.surveys else {}

        good = frame.select(*_columns(job, frame, task.conventions), *_kept(fields, frame, rows))
        faults, worded = rows.faults(_problems(kind, frame, rows, task.repeated_ids), stand_ins), list[Message]()
        if faults.height:
            rejects, worded = by_row(faults)
            ids, written_ids = frame[kind.id_field].gather(rejects["row"]), _ids(rows, kind, frame, rejects["row"])
            write_whole(rejects.with_columns(ids, file=pl.lit(str(task.file)), id=written_ids), task.rejects)
            good = good.filter(pl.repeat(True, good.height, eager=True).scatter(rejects["row"], False))
        write_whole(good, task.part)
        id_ends = ends_if_ascending(frame[kind.id_field]) if job.has_ids else None
    main, bad = kind.total_fields[0], BadRows.of(str(task.file), faults)
    amount = amounts_in(money_of(good, pl.col(main))) if main in good else Amounts()
    found = rows.evidence, doubts, remedies, matches, profiles
    return BatchResult(frame.height, good.height, amount, bad, worded, sections, *found, id_ends)


def _completed(job: BatchJob, rows: Rows, stand_ins: dict[str, str], first_row: int) -> pl.DataFrame:
    """In the run's units, with its defaults, and with an id for each row."""
    kind = job.kind
    frame = with_person_hashed(kind.complete(kind.in_units(joined_ids(rows.values)), job.default_values))
    for name in job.defaults.keys() & set(frame.columns):
        given = rows.values.get_column(stand_ins.get(name, name), default=pl.Series())
        rows.evidence.counts["defaults", name] += frame[name].count() > given.count()
    numbers = pl.int_range(first_row + 1, first_row + 1 + frame.height).cast(pl.String)
    return frame if kind.id_field in frame.columns else frame.with_columns(numbers.alias(kind.id_field))


def _problems(kind: RecordKind, frame: pl.DataFrame, rows: Rows, repeated_ids: Path | None) -> pl.DataFrame:
    problems = rows.breaking(frame, kind.rules(frame))
    if repeated_ids is None:
        return problems
    repeated = frame[kind.id_field].is_in(pl.read_ipc(repeated_ids.read_bytes()).to_series().implode())
    return pl.concat([problems, problem_rows(repeated.arg_true(), kind.id_field, REPEATED)])


def _raised(
    possible: Iterable[RowDoubt], frame: pl.DataFrame, amounts: pl.DataFrame
) -> dict[Message, tuple[Sequence[Choice], Stake]]:
    doubts = {_text_of(rule): (rule, choices) for rule, choices in possible}
    return {
        (text := _text_of(rule)): (doubts[text][1], Stake.of(positions, amounts, frame["line"]))
        for rule, positions in breaches(frame, (rule for rule, _ in doubts.values()))
    }


def _text_of(rule: Rule) -> Message:
    return reasons.OF_COLUMN(column=rule.column, reason=rule.reason)


def _columns(job: BatchJob, frame: pl.DataFrame, conventions: Conventions) -> Iterator[pl.Expr]:
    yield from (pl.col(name) for name in job.kind.marks if name in frame.columns)
    for field in (each for each in job.kind.fields if not each.qualifies):
        if field.name in frame.columns and not field.instead_of:
            yield pl.col(field.name)
        elif field.name in job.supplied and not is_later_part(field.name):
            dtype = parse_loose(pl.Series(dtype=pl.String), field, conventions).dtype
            yield pl.lit(None, dtype).alias(field.name)


def _kept(fields: list[Field], frame: pl.DataFrame, rows: Rows) -> Iterator[pl.Series]:
    """A kept column that is also a field is stored as it was understood: F, and not M for mujer."""
    understood = {field.name for field in fields if not field.once_ignored} & set(frame.columns)
    for name, index in rows.columns.kept.items():
        yield (as_text(frame[name]) if name in understood else trimmed(rows.cells[str(index)])).alias(KEPT + name)


def _ids(rows: Rows, kind: RecordKind, frame: pl.DataFrame, positions: pl.Series) -> pl.Series:
    """As written, even in a row that could not be split. Without that column, the row's number."""
    if not (names := parts_of(kind.id_field, rows.columns.fields)):
        return trimmed(frame[kind.id_field].gather(positions))
    return joined_ids(pl.DataFrame({name: trimmed(rows.written(name).gather(positions)) for name in names})).to_series()
