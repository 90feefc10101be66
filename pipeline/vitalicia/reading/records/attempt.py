"""Reads a set of record files once, under one set of settings: every row ends in a part or among the rejects.

Batches are read independently, on assumptions that a sample suggests. What they found is then put together, and the
batches for which an assumption proved wrong are read again. So whole columns decide, and a usual file is read once.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from pathlib import Path

from vitalicia.errors import InputError
from vitalicia.reading.records.batch import REPEATED, BatchJob, BatchResult, BatchTask
from vitalicia.reading.records.ids import all_ascend, find_repeated
from vitalicia.reading.records.kind import RecordKind
from vitalicia.reading.records.lookalikes import Lookalike, LookalikeMatch, LookalikeSearch
from vitalicia.reading.tabular.bad_rows import BadRows
from vitalicia.reading.tabular.layout import Layout
from vitalicia.reading.tabular.rows import read_rows
from vitalicia.reading.values.conventions import Conventions
from vitalicia.reading.values.evidence import Evidence
from vitalicia.saying.doubts import Amounts
from vitalicia.settings.portfolio import RecordSettings
from vitalicia.work.parallel import Mapper
from vitalicia.work.scratch import write_whole

Progress = Callable[[int, int], None]  # batches done, of how many


@dataclass(frozen=True)
class Workplace:
    parts: Path
    scratch: Path
    mapper: Mapper
    progress: Progress | None
    surveys: bool  # whether to profile every column


@dataclass(frozen=True)
class ReadFile:
    layout: Layout
    conventions: Conventions
    evidence: Evidence
    results: list[BatchResult]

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


@dataclass(frozen=True)
class Attempt:
    kind: RecordKind
    settings: RecordSettings
    files: list[ReadFile]
    parts: list[Path]
    reject_files: list[Path]
    has_ids: bool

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


def attempt(layouts: list[Layout], kind: RecordKind, settings: RecordSettings, place: Workplace) -> Attempt:
    read = [field for field in kind.fields if any(field.name in layout.columns.fields for layout in layouts)]
    supplied = {name for field in read for name in field.qualifies or [field.instead_of or field.name]}
    has_ids = kind.id_field in supplied
    for layout in layouts:
        if has_ids and kind.id_field not in layout.columns.fields:
            raise InputError(f"{layout.name} has no {kind.id_field}, and other files do. Give it to all or none.")

    rows = sum(batch.rows for layout in layouts for batch in layout.batches)
    job = BatchJob(kind, dict(settings.defaults), frozenset(supplied), rows, place.surveys)
    work = _Work(job, settings, layouts, place.mapper, place.progress)
    work.plan(place.parts, place.scratch, numbered=not has_ids)
    work.settle_conventions()
    if has_ids:
        work.reject_repeated_ids(place.scratch)
    else:
        work.number_rows()
    return Attempt(kind, settings, work.files(), work.parts(), work.reject_files(), has_ids)


class _Work:
    def __init__(
        self, job: BatchJob, settings: RecordSettings, layouts: list[Layout], mapper: Mapper, progress: Progress | None
    ) -> None:
        self._job, self._settings, self._layouts = job, settings, layouts
        self._mapper, self._progress = mapper, progress
        self._tasks: list[BatchTask] = []
        self._results: dict[Path, BatchResult] = {}
        self._done = self._started = 0

    def plan(self, workdir: Path, scratch: Path, numbered: bool) -> None:
        tasks: list[BatchTask] = []
        first_row = 0
        for layout in self._layouts:
            conventions = Conventions.assumed(self._settings, self._job.kind.today)
            if len(layout.batches) > 1:
                fields = self._job.fields_of(layout.columns)
                evidence = read_rows(layout.batches[0].sample(), layout.columns, fields, conventions).evidence
                conventions = conventions.decided(layout.name, evidence, self._settings, True, final=False)
            kind = self._job.kind
            search = LookalikeSearch.over(layout.columns, kind.lookalikes, kind.fields, self._settings.defaults)
            for batch in layout.batches:
                name = f"{self._job.kind.plural}-{len(tasks):05}.arrow"
                tasks.append(
                    BatchTask(
                        layout.name,
                        batch,
                        layout.columns,
                        conventions,
                        workdir / name,
                        scratch / name,
                        search,
                        first_row,
                    )
                )
                first_row += batch.rows if numbered else 0
        self._run(tasks)

    def settle_conventions(self) -> None:
        while True:
            # M alone is not taken for male beside a file in which it may be mujer.
            has_h_or_v = any({"h", "v"} & result.evidence.on("sex").keys() for result in self._results.values())
            decided = {
                layout.name: self._conventions(layout).decided(
                    layout.name,
                    self._evidence(layout),
                    self._settings,
                    layout.columns.in_english and not has_h_or_v,
                    sounds_english=layout.columns.sounds_english and not has_h_or_v,
                )
                for layout in self._layouts
            }
            if not self._run([replace(task, conventions=decided[task.file]) for task in self._tasks]):
                return

    def number_rows(self) -> None:
        firsts = accumulate((self._results[task.part].rows for task in self._tasks), initial=0)
        self._run([replace(task, first_row=first) for task, first in zip(self._tasks, firsts, strict=False)])

    def reject_repeated_ids(self, scratch: Path) -> None:
        if all_ascend(self._results[task.part].id_ends for task in self._tasks):
            return
        files = [task.part for task in self._tasks] + self.reject_files()
        rows = sum(result.rows for result in self._results.values())
        repeated, holders = find_repeated(files, self._job.kind.id_field, rows)
        if len(repeated):
            write_whole(repeated.to_frame(), listed := scratch / "repeated-ids.arrow")
            self._run(
                [
                    replace(task, repeated_ids=listed) if holders & {task.part, task.rejects} else task
                    for task in self._tasks
                ]
            )

    def _run(self, tasks: list[BatchTask]) -> bool:
        """Runs those that are new or changed, and says whether there were any."""
        known = {task.part: task for task in self._tasks}
        changed = [task for task in tasks if known.get(task.part) != task]
        self._tasks, self._started = tasks, self._started + len(changed)
        for task, result in zip(changed, self._mapper(self._job, changed) if changed else (), strict=True):
            self._results[task.part], self._done = result, self._done + 1
            if self._progress:
                self._progress(self._done, self._started)
        return bool(changed)

    def _results_of(self, layout: Layout) -> list[BatchResult]:
        return [self._results[task.part] for task in self._tasks if task.file == layout.name]

    def _conventions(self, layout: Layout) -> Conventions:
        assumed = Conventions.assumed(self._settings, self._job.kind.today)
        return next((task.conventions for task in self._tasks if task.file == layout.name), assumed)

    def _evidence(self, layout: Layout) -> Evidence:
        evidence = Evidence()
        for result in self._results_of(layout):
            evidence.add(result.evidence)
        return evidence

    def reject_files(self) -> list[Path]:
        return [task.rejects for task in self._tasks if self._results[task.part].bad]

    def files(self) -> list[ReadFile]:
        return [
            ReadFile(layout, self._conventions(layout), self._evidence(layout), self._results_of(layout))
            for layout in self._layouts
        ]

    def parts(self) -> list[Path]:
        return [task.part for task in self._tasks if self._results[task.part].valued]
