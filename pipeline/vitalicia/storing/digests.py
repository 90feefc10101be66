"""Hashes a new run's files for its manifest. The large ones are ready early, and are begun while a core is free."""

import hashlib
import mmap
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from vitalicia.storing.layout import table_files
from vitalicia.work.parallel import map_on_threads


class Digests:
    def __init__(self) -> None:
        self._begun: dict[tuple[object, ...], Future[str]] = {}

    @contextmanager
    def meanwhile(self, folder: Path) -> Iterator[None]:
        """Hashes the tables that are there now, for as long as the block runs."""
        pool = ThreadPoolExecutor(1)
        try:
            paths = [folder / file for file in table_files(folder)]
            self._begun = {_version(path): pool.submit(_sha256, path) for path in paths}
            yield
        finally:
            pool.shutdown(cancel_futures=True)

    def of(self, folder: Path) -> dict[str, str]:
        """By the file's name within the folder."""
        files = table_files(folder)
        return dict(zip(files, map_on_threads(self._finish, [folder / file for file in files]), strict=True))

    def _finish(self, path: Path) -> str:
        begun = self._begun.get(_version(path))
        return _sha256(path) if begun is None or begun.cancelled() or begun.exception() else begun.result()


def _version(path: Path) -> tuple[object, ...]:
    """A file that is written again is a new one."""
    status = path.stat()
    return path, status.st_ino, status.st_size, status.st_mtime_ns


def _sha256(path: Path) -> str:
    """Mapping saves a copy. It is safe only here, where no other program can cut the file short."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        return hashlib.sha256(content).hexdigest()
