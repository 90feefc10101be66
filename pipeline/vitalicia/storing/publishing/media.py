"""What a folder and a bucket can each do in one step. Paths start at the destination, and a place is ENTITY/DATE."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from pyarrow import fs

from vitalicia.errors import InputError, writing_to
from vitalicia.frozen import frozen
from vitalicia.reading.remote.objects import object_storage
from vitalicia.storing.layout import flush, written_whole
from vitalicia.storing.publishing.destination import FAILURE, INDEX
from vitalicia.work.held import once_free

INDEX_FILE, NEXT_INDEX = f"{INDEX}.parquet", f"{INDEX}.next"
_STAGING = ".staging"
_LITTER = ("thumbs.db", "desktop.ini")
_AT_FDCWD, _RENAME_EXCHANGE = -100, 2

Content = Path | bytes


@frozen
class Folder:
    """ENTITY/DATE/TABLE.parquet."""

    root: Path
    aside: Path  # beside the root, where a reader of all that is under it does not look
    has_run_folders = False

    def files(self, folder: str) -> list[str]:
        top = self.root / folder
        return sorted(Path(at, name).relative_to(top).as_posix() for at, _, names in os.walk(top) for name in names)

    def folders(self, folder: str) -> list[str]:
        return next(os.walk(self.root / folder), ("", list[str]()))[1]

    def read(self, path: str) -> bytes:
        return (self.root / path).read_bytes()

    def write(self, path: str, content: Content) -> None:
        (target := self.root / path).parent.mkdir(parents=True, exist_ok=True)
        with written_whole(target, target.parents[1]) as draft:
            _save(content, draft)
        flush(target.parent)

    def move(self, path: str, to: str) -> None:
        once_free(partial((self.root / path).replace, self.root / to))
        flush((self.root / to).parent)

    def delete(self, path: str) -> None:
        once_free((self.root / path).unlink)

    def drop_if_empty(self, folder: str) -> None:
        with suppress(OSError):
            (self.root / folder).rmdir()

    def move_date(self, place: str, to: str) -> None:
        (self.root / to).parent.mkdir(exist_ok=True)
        self.drop_if_empty(to)
        self.move(place, to)

    def check(self, place: str) -> None:
        has_index = (self.root / place / INDEX_FILE).exists()
        for path in (self.root / place).glob("[!.]*"):
            if (path.suffix != ".parquet" or not has_index) and path.name.lower() not in _LITTER:
                raise InputError(f"{path} was not published by Vitalicia, and would be lost. Move it.")

    def swapped(self, place: str, files: Mapping[str, Content]) -> bool:
        """Whether all of a date's files could be changed for these at once, by moving its folder."""
        there, draft = self.root / place, self.aside / "date"
        if self.root == self.root.parent or (files and there.exists() and sys.platform != "linux"):
            return False
        born = there.with_name(_STAGING)  # the draft begins there, to inherit the folder's permissions
        try:
            born.mkdir(parents=True, exist_ok=True)
            self.aside.mkdir(0o700, exist_ok=True)
            once_free(partial((born if files else there).rename, draft))
            for name, content in files.items():
                _save(content, draft / name)
            flush(draft)
            if files and there.exists():
                _exchange(draft, there)
            elif files:
                once_free(partial(draft.rename, there))
        except OSError:  # such as on a network drive, or at the top of a volume
            return False
        finally:
            shutil.rmtree(born, ignore_errors=True)
        flush(there.parent)
        return True

    def recover(self, folder: str) -> None:
        """From a kill."""
        shutil.rmtree(self.root / folder / _STAGING, ignore_errors=True)
        for part in (self.root / folder).glob(".*.part"):
            part.unlink(missing_ok=True)


@frozen
class Bucket:
    """ENTITY/DATE/RUN/TABLE.parquet, where RUN stays that of the date's first publication."""

    storage: fs.S3FileSystem
    root: str
    has_run_folders = True

    def files(self, folder: str) -> list[str]:
        top = f"{self.root}/{folder}"
        listed = self.storage.get_file_info(fs.FileSelector(top, allow_not_found=True, recursive=True))
        return sorted(each.path.removeprefix(f"{top}/") for each in listed if each.is_file)

    def folders(self, folder: str) -> list[str]:
        with suppress(OSError):  # our keys may be for one entity's folder alone
            listed = self.storage.get_file_info(fs.FileSelector(f"{self.root}/{folder}".rstrip("/")))
            return [each.base_name for each in listed if not each.is_file]
        return []

    def read(self, path: str) -> bytes:
        with self.storage.open_input_stream(f"{self.root}/{path}") as file:
            return bytes(file.read())

    def write(self, path: str, content: Content) -> None:
        with _opened(content) as source, self.storage.open_output_stream(f"{self.root}/{path}") as copy:
            shutil.copyfileobj(source, copy, 2**24)

    def copy(self, path: str, to: str) -> None:
        self.storage.copy_file(f"{self.root}/{path}", f"{self.root}/{to}")

    def move(self, path: str, to: str) -> None:
        self.copy(path, to)
        self.delete(path)

    def delete(self, path: str) -> None:
        self.storage.delete_file(f"{self.root}/{path}")

    def drop_if_empty(self, folder: str) -> None:
        if not self.files(folder):
            with suppress(FileNotFoundError):
                self.storage.delete_dir(f"{self.root}/{folder}")

    def check(self, place: str) -> None:
        """Other people's objects are left where they are."""

    def swapped(self, place: str, files: Mapping[str, Content]) -> bool:
        return False

    def recover(self, folder: str) -> None:
        """An upload that was killed leaves no object."""


Medium = Folder | Bucket


@contextmanager
def folder_at(root: Path, entity: str) -> Iterator[Folder]:
    aside = root.parent / f".{root.name}.{folder_of(entity)}{_STAGING}"
    try:
        with writing_to(root, "the folder"):
            yield Folder(root, aside)
    finally:
        shutil.rmtree(aside, ignore_errors=True)


@contextmanager
def bucket_at(address: str) -> Iterator[Bucket]:
    with object_storage(address, FAILURE) as (storage, root):
        yield Bucket(storage, root)


def folder_of(entity: str) -> str:
    """Fit for a folder on any system."""
    return "".join(letter if letter.isalnum() or letter in " -_" else f"%{ord(letter):02X}" for letter in entity)


def _opened(content: Content) -> BinaryIO:
    return BytesIO(content) if isinstance(content, bytes) else content.open("rb")


def _save(content: Content, path: Path) -> None:
    with _opened(content) as source, path.open("wb") as copy:
        shutil.copyfileobj(source, copy, 2**24)
    flush(path)


def _exchange(one: Path, other: Path) -> None:
    """In one step, which Linux can do on a local disk."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None)
    if not rename or rename(_AT_FDCWD, os.fsencode(one), _AT_FDCWD, os.fsencode(other), _RENAME_EXCHANGE):
        raise OSError("these folders cannot change places")
