"""A folder or a bucket as a destination: a folder for each entity and date, with a Parquet file for each table."""

import ctypes
import os
import shutil
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet
from pyarrow import fs

from vitalicia.errors import InputError, writing_to
from vitalicia.reading.remote.objects import object_storage
from vitalicia.storing.layout import flush, written_whole
from vitalicia.storing.publishing.destination import INDEX, Published
from vitalicia.work.held import once_free

_INDEX_FILE = f"{INDEX}.parquet"
_INDEX_TYPES = {"valuation_date": pa.date32(), "approved_at": pa.timestamp("us")}
_STAGING = ".staging"
_DAY = "[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]"
_LITTER = ("thumbs.db", "desktop.ini")
_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


@dataclass(frozen=True)
class Folder:
    """ENTITY/DATE/TABLE.parquet. A date's folder is made out of sight, and then changes places with the old one."""

    root: Path

    def published(self, entities: Collection[str]) -> list[Published]:
        found = []
        for entity in entities:
            if (staging := self.root / _name(entity) / _STAGING).exists():  # the last publisher was killed
                with self._staging(entity):
                    for old in staging.glob(_DAY):
                        if not (place := staging.parent / old.name).exists():
                            once_free(partial(old.rename, place))
            found += [_read(path.read_bytes()) for path in staging.parent.glob(f"{_DAY}/{_INDEX_FILE}")]
        return [each for each in found if each and each.entity in entities]

    def replace(self, new: Published, files: Mapping[str, Path]) -> None:
        with self._staging(new.entity) as staging:
            (draft := staging / "new").mkdir()
            for name, path in files.items():  # under names that no reader takes for a table
                flush(shutil.copyfile(path, draft / name))
            (draft / INDEX).write_bytes(_written(new))
            flush(draft / INDEX)
            place = self._place(new)
            for name in (*files, INDEX):
                once_free(partial((draft / name).rename, draft / f"{name}.parquet"))
            flush(draft)
            if not place.exists():
                once_free(partial(draft.rename, place))
            elif not _exchanged(draft, place):
                once_free(partial(place.rename, staging / place.name))
                try:
                    once_free(partial(draft.rename, place))
                except BaseException:
                    once_free(partial((staging / place.name).rename, place))
                    raise
            flush(place.parent)

    def amend(self, new: Published) -> None:
        with self._staging(new.entity) as staging, written_whole(self._place(new) / _INDEX_FILE, staging) as draft:
            draft.write_bytes(_written(new))
            flush(draft)

    def remove(self, old: Published) -> None:
        with self._staging(old.entity) as staging:
            once_free(partial(self._place(old).rename, staging / "removed"))

    def _place(self, run: Published) -> Path:
        place = self.root / _name(run.entity) / str(run.valuation_date)
        for path in place.glob("[!.]*"):
            if (path.suffix != ".parquet" or not (place / _INDEX_FILE).exists()) and path.name.lower() not in _LITTER:
                raise InputError(f"{path} was not published by Vitalicia, and would be lost. Move it.")
        return place

    @contextmanager
    def _staging(self, entity: str) -> Iterator[Path]:
        with writing_to(self.root, "the folder"):
            (staging := self.root / _name(entity) / _STAGING).mkdir(parents=True, exist_ok=True)
            try:
                yield staging
            finally:
                shutil.rmtree(staging, ignore_errors=True)


@dataclass(frozen=True)
class Bucket:
    """ENTITY/DATE/RUN/TABLE.parquet. Objects cannot be renamed, so the date's index says which run's are whole."""

    address: str

    def published(self, entities: Collection[str]) -> list[Published]:
        found = []
        with self._storage() as (storage, root):
            for entity in entities:
                folder = f"{root}/{_name(entity)}"
                listed = storage.get_file_info(fs.FileSelector(folder, allow_not_found=True, recursive=True))
                paths = [each.path.removeprefix(f"{folder}/").split("/") for each in listed if each.is_file]
                held: list[Published] = []
                for day in (parts[0] for parts in paths if parts[1:] == [_INDEX_FILE]):
                    with storage.open_input_stream(f"{folder}/{day}/{_INDEX_FILE}") as file:
                        held += filter(None, [_read(file.read())])
                whole = {(each.run_id, f"{name}.parquet") for each in held for name in each.tables.split()}
                for day, run_id, name in (parts for parts in paths if len(parts) == 3):
                    if run_id.startswith(f"{day}-") and name.endswith(".parquet") and (run_id, name) not in whole:
                        storage.delete_file(f"{folder}/{day}/{run_id}/{name}")  # a killed publisher left it
                found += held
        return found

    def replace(self, new: Published, files: Mapping[str, Path]) -> None:
        with self._storage() as (storage, root):
            folder = f"{root}/{_name(new.entity)}/{new.valuation_date}"
            old = None
            with suppress(FileNotFoundError), storage.open_input_stream(f"{folder}/{_INDEX_FILE}") as file:
                old = _read(file.read())
            try:
                for name, path in files.items():
                    with (
                        path.open("rb") as source,
                        storage.open_output_stream(f"{folder}/{new.run_id}/{name}.parquet") as copy,
                    ):
                        shutil.copyfileobj(source, copy, 2**24)
            except BaseException:
                if old and old.run_id == new.run_id:  # closing has stored a part of one of its tables
                    storage.delete_file(f"{folder}/{_INDEX_FILE}")
                raise
            self.amend(new)
            if old and old.run_id != new.run_id:
                storage.delete_dir(f"{folder}/{old.run_id}")
            elif old:
                for name in set(old.tables.split()) - files.keys():
                    storage.delete_file(f"{folder}/{old.run_id}/{name}.parquet")

    def amend(self, new: Published) -> None:
        content = _written(new)
        with (
            self._storage() as (storage, root),
            storage.open_output_stream(f"{root}/{_name(new.entity)}/{new.valuation_date}/{_INDEX_FILE}") as file,
        ):
            file.write(content)

    def remove(self, old: Published) -> None:
        with self._storage() as (storage, root):
            folder = f"{root}/{_name(old.entity)}/{old.valuation_date}"
            storage.delete_file(f"{folder}/{_INDEX_FILE}")
            storage.delete_dir(f"{folder}/{old.run_id}")

    def _storage(self) -> AbstractContextManager[tuple[fs.S3FileSystem, str]]:
        return object_storage(self.address, "Cannot publish to")


def _name(entity: str) -> str:
    """Fit for a folder on any system."""
    return "".join(letter if letter.isalnum() or letter in " -_" else f"%{ord(letter):02X}" for letter in entity)


def _written(run: Published) -> bytes:
    row = {name: pa.array([cell], _INDEX_TYPES.get(name, pa.string())) for name, cell in asdict(run).items()}
    pyarrow.parquet.write_table(pa.table(row), content := pa.BufferOutputStream(), version="1.0")
    return bytes(content.getvalue())


def _read(content: bytes) -> Published | None:
    """A date whose index is damaged counts as not published."""
    with suppress(pa.ArrowException, OSError, KeyError, ValueError):
        (row,) = pyarrow.parquet.ParquetFile(pa.BufferReader(content)).read().to_pylist()
        return Published(*(row[name] for name in Published.__dataclass_fields__))
    return None


def _exchanged(one: Path, other: Path) -> bool:
    """In one step, which Linux can do on a local disk."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    return bool(rename and rename(_AT_FDCWD, os.fsencode(one), _AT_FDCWD, os.fsencode(other), _RENAME_EXCHANGE) == 0)
