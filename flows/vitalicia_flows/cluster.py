"""Runs the steps' pieces on the workers of a Dask cluster, which see the same files as we do."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import field
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, Generic, TypeVar, cast

import cloudpickle  # type: ignore[import-untyped]
import distributed
from polars.exceptions import PanicException
from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.events.worker import EventsWorker
from prefect.runtime import task_run
from prefect.settings import PREFECT_API_AUTH_STRING, PREFECT_API_URL, get_current_settings, temporary_settings
from prefect_dask.task_runners import DaskTaskRunner
from pydantic import SecretStr

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.settings.run import OPERATIONAL, RunSettings
from vitalicia.steps.identity import run_id_of
from vitalicia.steps.inputs import Objects
from vitalicia.storing.staging import staged
from vitalicia.storing.store import Store
from vitalicia.work.parallel import Mapper, Outcome, Piece
from vitalicia_flows.server import server_problem
from vitalicia_flows.waiting import input_stamps

Content = TypeVar("Content")

_SECONDS_TO_CONNECT = 10
_SECONDS_WITHOUT_WORKERS = 60
_MOST_PIECES_IN_A_TASK = 16  # Prefect makes a task cost a good part of a second
_LIBRARIES = ("numpy", "numba", "polars", "prefect")


@frozen
class _Sealed(Generic[Content]):
    """Opaque to Prefect, which walks a task's arguments, and to Dask, which logs them."""

    content: bytes = field(repr=False)

    def open(self) -> Content:
        return cast(Content, cloudpickle.loads(self.content))


def _sealed(content: Content) -> _Sealed[Content]:
    return _Sealed(cloudpickle.dumps(content))


_Engine = _Sealed[tuple[RunSettings, dict[str, str]]]  # the settings, and the versions that they give here
_Question = _Sealed[
    tuple[Path, dict[Path, int], str | None, SecretStr | None]
]  # store, file sizes, server, credentials


@contextmanager
def mapper_on(address: str, settings: RunSettings) -> Iterator[Mapper]:
    with DaskTaskRunner(address=address, client_kwargs={"timeout": _SECONDS_TO_CONNECT}) as runner:
        try:
            client = runner.client
        except OSError:
            raise ConnectionError(
                f"The Dask scheduler at {address} does not answer. Start it, correct the address, or add --direct."
            ) from None
        vetted: set[str] = set()

        def mapper(work: Callable[[Piece], Outcome], pieces: Iterable[Piece], /) -> Iterator[Outcome]:
            workers = _workers(client, address)
            _vet(client, [worker for worker in workers if worker not in vetted], settings)
            vetted.update(workers)
            return _map(runner, address, work, list(pieces), sum(workers.values()), _engine_of(settings))

        _workers(client, address)
        yield mapper


def _map(
    runner: DaskTaskRunner,
    address: str,
    work: Callable[[Piece], Outcome],
    pieces: list[Piece],
    slots: int,
    engine: _Engine,
) -> Iterator[Outcome]:
    size = min(max(len(pieces) // (2 * slots), 1), _MOST_PIECES_IN_A_TASK)
    name = f"dask_{task_run.task_name}"
    task = Task(_work_through, name=name, cache_policy=NO_CACHE, persist_result=False, log_prints=False)
    in_flight: deque[distributed.Future[Any]] = deque()
    try:
        for start in range(0, len(pieces), size):
            job = _sealed((work, pieces[start : start + size]))
            in_flight.append(runner.submit(task, {"job": job, "engine": engine}).wrapped_future)
            if len(in_flight) > 3 * slots:
                yield from _outcomes(in_flight.popleft(), runner.client, address)
        while in_flight:
            yield from _outcomes(in_flight.popleft(), runner.client, address)
    finally:
        for future in in_flight:
            future.cancel()


def _work_through(
    job: _Sealed[tuple[Callable[[Piece], Outcome], list[Piece]]], engine: _Engine
) -> _Sealed[list[Outcome] | Exception]:
    """On a worker. An error goes back sealed, as a result: raised here, it would be in Prefect's and Dask's logs."""
    try:
        if problem := _engine_problem(engine):  # it may have joined since the others were vetted
            raise InputError(f"The Dask worker {distributed.get_worker().address} {problem}")
        work, pieces = job.open()
        return _sealed([work(piece) for piece in pieces])
    except Exception as error:
        return _sealed(error)
    except PanicException as panic:  # which is no Exception, and does not pickle
        return _sealed(RuntimeError(str(panic)))


def _outcomes(future: distributed.Future[Any], client: distributed.Client, address: str) -> list[Any]:
    try:
        while not future.done():
            _workers(client, address)
            with suppress(TimeoutError):
                future.exception(timeout=2)
        outcomes = future.result().result().open()
    except distributed.KilledWorker:
        raise ConnectionError("One piece of work killed several Dask workers. Give them more memory.") from None
    except CancelledError:
        raise ConnectionError(f"The Dask scheduler at {address} went away during the run.") from None
    if isinstance(outcomes, Exception):
        raise outcomes
    return list(outcomes)


def _workers(client: distributed.Client, address: str) -> dict[str, int]:
    """Each worker's threads. With no worker, Dask would wait for ever."""
    deadline = time.monotonic() + _SECONDS_WITHOUT_WORKERS
    while True:
        try:
            if workers := client.nthreads():
                return dict(workers)
        except Exception:
            raise ConnectionError(f"The Dask scheduler at {address} went away during the run.") from None
        if time.monotonic() > deadline:
            raise ConnectionError(f"The Dask scheduler at {address} has no workers. Start one: dask worker {address}")
        time.sleep(0.5)


def _vet(client: distributed.Client, workers: list[str], settings: RunSettings) -> None:
    if not workers:
        return
    api = get_current_settings().api
    sizes = {file: size for files in input_stamps(settings).values() for file, (size, _) in files.items()}
    with staged(Store(settings.store)) as folder:
        question = _sealed((folder, sizes, api.url, api.auth_string))
        answers = client.run(_problem_here, _engine_of(settings), question, workers=workers, on_error="return")
    for worker, problem in answers.items():
        if isinstance(problem, ImportError | AttributeError):
            problem = "lacks this version of Vitalicia. Install the same on every machine, and restart the workers."
        if isinstance(problem, str):  # any other error is from a worker that has just died, which Dask copes with
            raise InputError(f"The Dask worker {worker} {problem}")


def _problem_here(engine: _Engine, question: _Question) -> str | None:
    """On a worker."""
    if problem := _engine_problem(engine):
        return problem
    folder, sizes, url, credentials = question.open()
    share = "Every machine needs the inputs and the store at the same paths."
    for file, size in sizes.items():
        if not file.is_file() or file.stat().st_size != size:
            return f"cannot see {file}. {share}"
    try:
        (folder / "probe").touch()
    except OSError:
        return f"cannot write to the store {folder.parents[1]}. {share}"
    with temporary_settings({PREFECT_API_URL: url, PREFECT_API_AUTH_STRING: credentials}):
        if server_problem():
            return "cannot reach the Prefect server. Set PREFECT_API_URL to a server that every machine can reach."
    _switch_server(url)
    return None


@lru_cache(maxsize=1)  # so it acts only when the server changes
def _switch_server(url: str | None) -> None:
    """On a worker, Prefect would go on sending its tasks' records to the first server that it met."""
    with ThreadPoolExecutor(1) as thread:  # on the worker's event loop, the call would need awaiting
        thread.submit(EventsWorker.drain_all, timeout=0).result()


def _engine_of(settings: RunSettings) -> _Engine:
    queried = [key for key, table in settings if getattr(table, "database", None)]
    plain = settings.model_copy(update=dict.fromkeys([*OPERATIONAL, *queried]))  # without any secret
    return _sealed((plain, _versions(plain)))


def _versions(settings: RunSettings) -> dict[str, str]:
    # A run's id holds a hash of the engine's code.
    return {"Vitalicia": run_id_of(settings, [], Objects()), **{name: version(name) for name in _LIBRARIES}}


def _engine_problem(engine: _Engine) -> str | None:
    settings, theirs = engine.open()
    if differing := [name for name, ours in _versions(settings).items() if ours != theirs.get(name)]:
        return f"runs another version of {', '.join(differing)}. Install the same everywhere, and restart the workers."
    return None
