"""Writes a run out of sight, hashes its files, and makes it appear whole with one rename."""

import hashlib
import mmap
import shutil
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from vitalicia.errors import InputError, writing_to
from vitalicia.storing.layout import MANIFEST, STAGING, flush, table_files
from vitalicia.storing.manifest import sha256_of
from vitalicia.storing.scaffolding import refresh_scaffolding
from vitalicia.storing.store import Store
from vitalicia.work.held import once_free
from vitalicia.work.parallel import map_on_threads

_ORPHAN_LOCK_SECONDS = 3600
_WORTH_A_THREAD = 2**18  # bytes to hash
_SECONDS_TO_BE_SCANNED = 60  # an antivirus holds a large run for longer than one file


@contextmanager
def staged(store: Store) -> Iterator[Path]:
    """A private folder on the store's own disk. It is removed afterwards, by this process or, if killed, the next."""
    area = store.path / STAGING
    is_new = not store.path.exists()
    folder = area / uuid.uuid4().hex
    # The lock comes before the folder, so a folder whose lock is free belongs to a dead process.
    with writing_to(store.path):
        lock = _first_lock(folder)
    try:
        with writing_to(store.path):
            folder.mkdir()
            yield folder
    finally:
        _discard(folder, lock)
        with suppress(OSError):  # not empty
            area.rmdir()
            if is_new:
                store.path.rmdir()


def clear_debris(store: Store) -> None:
    """Removes what killed runs left. The system frees a dead process's lock, and keeps a live one's."""
    with suppress(OSError):
        for path in list((store.path / STAGING).iterdir()):
            with suppress(Timeout, OSError):
                if path.is_dir() or time.time() - path.stat().st_mtime > _ORPHAN_LOCK_SECONDS:
                    lock = FileLock(path.with_suffix(".lock"), thread_local=False)
                    lock.acquire(blocking=False)
                    _discard(path.with_suffix(""), lock)


def publish(store: Store, folder: Path, run_id: str) -> bool:
    """Moves a finished run into the store. False if another process has just stored the same one."""
    refresh_scaffolding(store, folder.parent)
    list(map_on_threads(flush, [*folder.rglob("*"), folder]))
    target = store.folder(run_id)
    try:
        once_free(lambda: folder.rename(target), _SECONDS_TO_BE_SCANNED)
    except OSError:
        if (target / MANIFEST).exists():
            return False
        raise
    flush(target.parent)
    return True


def _first_lock(folder: Path, tries: int = 5) -> BaseFileLock:
    lock = FileLock(folder.with_suffix(".lock"), thread_local=False)
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except (FileNotFoundError, FileExistsError, NotADirectoryError, PermissionError) as error:
        if tries:  # another run may have just removed the empty area
            return _first_lock(folder, tries - 1)
        raise InputError(
            f"Cannot write to the store {folder.parents[1]}: {error.strerror}. Choose another folder with --store."
        ) from None
    return lock


def _discard(folder: Path, lock: BaseFileLock) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    lock.release()
    with suppress(OSError):
        Path(lock.lock_file).unlink()


class Digests:
    """For a new run's manifest. The large files are ready early, and are begun while a core is free."""

    def __init__(self) -> None:
        self._begun: dict[tuple[object, ...], Future[str]] = {}

    def now(self, path: Path) -> None:
        """Of a file just written, which a long run would later have to read back from the disk."""
        version, done = _version(path), Future[str]()
        done.set_result(_sha256(path))
        self._begun[version] = done

    @contextmanager
    def meanwhile(self, folder: Path) -> Iterator[None]:
        """Hashes the tables that are there now, for as long as the block runs."""
        pool = ThreadPoolExecutor(1)
        try:
            versions = {_version(path): path for path in _large_tables(folder)}
            self._begun |= {key: pool.submit(_sha256, path) for key, path in versions.items() if key not in self._begun}
            yield
        finally:
            pool.shutdown(cancel_futures=True)

    def of(self, folder: Path) -> dict[str, str]:
        """By the file's name within the folder."""
        large = _large_tables(folder)
        digests = dict(zip(large, map_on_threads(self._finish, large), strict=True))
        return {file: digests.get(folder / file) or sha256_of(folder / file) for file in table_files(folder)}

    def _finish(self, path: Path) -> str:
        begun = self._begun.get(_version(path))
        return _sha256(path) if begun is None or begun.cancelled() or begun.exception() else begun.result()


def _large_tables(folder: Path) -> list[Path]:
    return [path for file in table_files(folder) if (path := folder / file).stat().st_size >= _WORTH_A_THREAD]


def _version(path: Path) -> tuple[object, ...]:
    """A file that is written again is a new one."""
    status = path.stat()
    return path, status.st_ino, status.st_size, status.st_mtime_ns


def _sha256(path: Path) -> str:
    """Mapping saves a copy. It is safe only here, where no other program can cut the file short."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        return hashlib.sha256(content).hexdigest()
