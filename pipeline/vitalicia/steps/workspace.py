"""Where a valuation's steps run and write. It holds no results: those pass from step to step as arguments."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, ParamSpec, Protocol, Self, TypeVar

from vitalicia.frozen import frozen
from vitalicia.storing.layout import DETAIL_FOLDER
from vitalicia.storing.run import StoredRun
from vitalicia.storing.staging import Digests
from vitalicia.work.heap import give_back_freed_memory
from vitalicia.work.parallel import Mapper, Outcome, Piece, Progress, map_on_threads

if TYPE_CHECKING:
    from vitalicia.reading.records.survey import Survey

_SECONDS_OF_A_LONG_STEP = 4  # beside which clearing new pages costs little

Arguments = ParamSpec("Arguments")
Made = TypeVar("Made")


class StepRunner(Protocol):
    """Runs a step, given its name, and returns what it made. A flow run makes a Prefect task of it."""

    def __call__(self, name: str, step: Callable[[], Made], /) -> Made: ...


def run_here(name: str, step: Callable[[], Made], /) -> Made:
    return step()


@frozen
class Host:
    """Where the work runs, and who watches it."""

    mapper: Mapper = map_on_threads
    progress: Progress = lambda doing, done, total: None
    runner: StepRunner = run_here
    surveys: "dict[str, Survey] | None" = None  # if given, it receives what each file of people was found to hold

    def surveyor(self, table: str) -> "Callable[[Survey], None] | None":
        """For the files that that table of the run file names."""
        return None if self.surveys is None else partial(self.surveys.__setitem__, table)

    def step(self, step: Callable[Arguments, Made], /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Made:
        """`step(*args, **kwargs)`, as one step of the run."""
        begun, made = time.monotonic(), self.runner(step.__name__, partial(step, *args, **kwargs))
        if time.monotonic() - begun > _SECONDS_OF_A_LONG_STEP:
            give_back_freed_memory()
        return made

    def map(self, doing: str, work: Callable[[Piece], Outcome], pieces: Sequence[Piece], /) -> Iterator[Outcome]:
        self.progress(doing, 0, len(pieces))
        for done, outcome in enumerate(self.mapper(work, pieces), start=1):
            self.progress(doing, done, len(pieces))
            yield outcome


@frozen
class Workspace:
    run: StoredRun  # being written, out of sight
    scratch: Path
    host: Host
    digests: Digests = field(default_factory=Digests)

    @classmethod
    def inside(cls, folder: Path, run_id: str, host: Host) -> Self:
        work = cls(StoredRun(run_id, folder / "run"), folder / "scratch", host)
        (work.run.folder / DETAIL_FOLDER).mkdir(parents=True)
        work.scratch.mkdir()
        return work
