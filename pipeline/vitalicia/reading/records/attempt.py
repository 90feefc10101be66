"""Reads a set of record files once, under one set of settings: every row ends in a part or among the rejects.

Batches are read independently, on assumptions that a sample suggests. What they found is then put together, and the
batches for which an assumption proved wrong are read again. So whole columns decide, and a usual file is read once.
"""

from collections.abc import Callable
from dataclasses import field, replace
from functools import cached_property, partial
from itertools import accumulate
from pathlib import Path

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reading.records.batch import REPEATED, BatchJob, BatchResult, BatchTask, read_batch
from vitalicia.reading.records.ids import all_ascend, find_repeated
from vitalicia.reading.records.kind import RecordKind
from vitalicia.reading.records.lookalikes import Lookalike, LookalikeMatch, LookalikeSearch
from vitalicia.reading.tabular.bad_rows import BadRows
from vitalicia.reading.tabular.layout import Layout
from vitalicia.reading.tabular.rows import read_rows
from vitalicia.reading.values.conventions import Conventions
from vitalicia.reading.values.evidence import Evidence
from vitalicia.reading.values.memory import kept_guesses
from vitalicia.saying.doubts import Amounts
from vitalicia.saying.wording import Words
from vitalicia.settings.portfolio import RecordSettings
from vitalicia.work.parallel import Mapper
from vitalicia.work.scratch import write_whole

Progress = Callable[[int, int], None]  # batches done, of how many


@frozen
class Workplace:
    parts: Path
    scratch: Path
    mapper: Mapper
    progress: Progress
    surveys: bool  # whether to profile every column
    guesses: dict[Words, Conventions] = field(default_factory=kept_guesses)  # by file, from the last reading


@frozen
class ReadFile:
    layout: Layout
    conventions: Conventions
    tasks: list[BatchTask]
    results: list[BatchResult]  # one for each task

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence.total(result.evidence for result in self.results)

    @property
    def rows(self) -> int:
        return sum(result.rows for result in self.results)

    @property
    def amount(self) -> Amounts:
        return Amounts.total(result.amount for result in self.results)

    @cached_property
    def dormant(self) -> dict[int, Lookalike]:
        """The unread columns that look like a term, and hold nothing yet that could change a value."""
        seen = (item for result in self.results for item in result.matches.items())
        return {index: each.lookalike for index, each in seen if index not in self.matches}

    @cached_property
    def matches(self) -> dict[int, LookalikeMatch]:
        """Of the unread columns that could change some row's value."""
        found: dict[int, LookalikeMatch] = {}
        for index, match in (item for result in self.results for item in result.matches.items()):
            found[index] = found[index] + match if index in found else match
        return {index: found[index] for index in sorted(found) if found[index].stake.rows}


@frozen
class Attempt:
    kind: RecordKind
    settings: RecordSettings
    files: list[ReadFile]
    job: BatchJob

    @property
    def has_ids(self) -> bool:
        return self.job.has_ids

    @property
    def tasks(self) -> list[BatchTask]:
        return [task for file in self.files for task in file.tasks]

    @property
    def reject_files(self) -> list[Path]:
        return [task.rejects for task, result in zip(self.tasks, self.results, strict=True) if result.bad]

    @property
    def results(self) -> list[BatchResult]:
        return [result for file in self.files for result in file.results]

    @property
    def rows(self) -> int:
        return sum(file.rows for file in self.files)

    @property
    def has_repeated_ids(self) -> bool:
        return any(cause.reason == REPEATED for cause in self.bad.by_cause)

    @cached_property
    def bad(self) -> BadRows:
        bad = BadRows()
        for result in self.results:
            bad.add(result.bad)
        return bad


def read_files(layouts: list[Layout], kind: RecordKind, settings: RecordSettings, place: Workplace) -> Attempt:
    job, assumed = _job(layouts, kind, settings, place.surveys), Conventions.assumed(settings, kind.today)
    changed = tasks = _first_tasks(layouts, job, settings, assumed, place)
    results: dict[Path, BatchResult] = {}
    done, are_ids_settled = 0, False
    while True:
        started = done + len(changed)
        for task, result in zip(
            changed, place.mapper(partial(read_batch, job), changed) if changed else (), strict=True
        ):
            results[task.part], done = result, done + 1
            place.progress(done, started)
        files = []
        for layout in layouts:
            own = [task for task in tasks if task.file == layout.name]
            files.append(
                ReadFile(layout, own[0].conventions if own else assumed, own, [results[each.part] for each in own])
            )
        read = Attempt(kind, settings, files, job)
        if are_ids_settled:
            place.guesses.update({file.layout.name: file.conventions for file in files})
            return read
        if (revised := _with_conventions_decided(read)) == tasks:
            revised = _with_repeated_ids(read, place.scratch) if job.has_ids else _numbered(read)
            are_ids_settled = True
        changed, tasks = [new for new, old in zip(revised, tasks, strict=True) if new != old], revised


def _job(layouts: list[Layout], kind: RecordKind, settings: RecordSettings, surveys: bool) -> BatchJob:
    read = [each for each in kind.fields if any(each.name in layout.columns.fields for layout in layouts)]
    supplied = {name for each in read for name in each.qualifies or [each.instead_of or each.name]}
    for layout in layouts:
        if kind.id_field in supplied and kind.id_field not in layout.columns.fields:
            raise InputError(f"{layout.name} has no {kind.id_field}, and other files do. Give it to all or none.")
    rows = sum(batch.rows for layout in layouts for batch in layout.batches)
    return BatchJob(kind, dict(settings.defaults), frozenset(supplied), rows, surveys)


def _first_tasks(
    layouts: list[Layout], job: BatchJob, settings: RecordSettings, assumed: Conventions, place: Workplace
) -> list[BatchTask]:
    tasks, first_row = list[BatchTask](), 0
    for layout in layouts:
        columns = layout.columns
        last = place.guesses.get(layout.name, assumed)
        conventions = replace(assumed, decimal=settings.decimal or last.decimal, sex_codes=last.sex_codes)
        if len(layout.batches) > 1:
            evidence = read_rows(layout.batches[0].sample(), columns, job.fields_of(columns), assumed).evidence
            conventions = assumed.decided(layout.name, evidence, settings, True, final=False)
        search = LookalikeSearch.over(
            columns, job.kind.lookalikes, job.kind.fields, settings.defaults, settings.money_unit or 1
        )
        for batch in layout.batches:
            name = f"{job.kind.plural}-{len(tasks):05}.arrow"
            part, rejects = place.parts / name, place.scratch / name
            tasks.append(BatchTask(layout.name, batch, columns, conventions, part, rejects, search, first_row))
            first_row += 0 if job.has_ids else batch.rows
    return tasks


def _with_conventions_decided(read: Attempt) -> list[BatchTask]:
    # M alone is not taken for male beside a file in which it may be mujer.
    has_h_or_v = any({"h", "v"} & file.evidence.on("sex").keys() for file in read.files)
    tasks = []
    for file in read.files:
        name, columns = file.layout.name, file.layout.columns
        is_english, sounds = columns.in_english and not has_h_or_v, columns.sounds_english and not has_h_or_v
        decided = file.conventions.decided(name, file.evidence, read.settings, is_english, sounds_english=sounds)
        tasks += [replace(task, conventions=decided) for task in file.tasks]
    return tasks


def _numbered(read: Attempt) -> list[BatchTask]:
    firsts = accumulate((result.rows for result in read.results), initial=0)
    return [replace(task, first_row=first) for task, first in zip(read.tasks, firsts, strict=False)]


def _with_repeated_ids(read: Attempt, scratch: Path) -> list[BatchTask]:
    if all_ascend(result.id_ends for result in read.results):
        return read.tasks
    files = [task.part for task in read.tasks] + read.reject_files
    repeated, holders = find_repeated(files, read.kind.id_field, read.rows)
    if not len(repeated):
        return read.tasks
    write_whole(repeated.to_frame(), listed := scratch / "repeated-ids.arrow")
    return [replace(task, repeated_ids=listed) if holders & {task.part, task.rejects} else task for task in read.tasks]
