"""Finds files, tells their format from their content, and unpacks them."""

import filecmp
import glob
import gzip
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import field
from itertools import pairwise
from pathlib import Path, PurePosixPath
from tempfile import mkdtemp
from typing import IO, Literal

import polars as pl

from vitalicia.errors import InputError, InputNotReady, InputUnavailable, require_utf8
from vitalicia.frozen import frozen
from vitalicia.reading.opening import limits
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import records as said
from vitalicia.saying.wording import Message, words

Format = Literal["text", "workbook", "parquet", "gzip", "zip"]

_SIGNATURES: dict[bytes, Format] = {
    b"PAR1": "parquet",
    b"\x1f\x8b": "gzip",
    b"PK\x03\x04": "zip",
    b"PK\x05\x06": "zip",
    b"\xd0\xcf\x11\xe0": "workbook",
}
_NOT_FOUND = words(
    "{file} was not found. Check the path, or wait for the file to arrive.",
    "No se encuentra {file}. Revise la ruta, o espere a que llegue el fichero.",
)
_FOREIGN = {b"%PDF": "a PDF", b"7z\xbc\xaf": "a 7z archive", b"Rar!": "a RAR archive", b"\xfd7zXZ": "an xz archive"}
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DEEPEST_PACKING = 2


@frozen
class OpenedFile:
    name: str  # as messages call it
    path: Path  # unpacked
    format: Format
    packing: tuple[str, ...] = ()
    # A workbook's cells, by the `sheet` that chose them: loading is slow, and a file may be laid out several times.
    sheets: dict[str | int | None, dict[str, pl.DataFrame]] = field(default_factory=dict, compare=False)


def matching_files(path: Path) -> list[Path]:
    """The file itself, or what it matches as a glob, sorted."""
    if path.is_file():
        return [path]
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file in it, or several by a pattern such as {path / '*.csv'}.")
    # Folders that exist are taken as they are written, brackets and all.
    root = next((folder for folder in path.parents if folder.is_dir()), Path())
    names = glob.glob(str(path.relative_to(root)), root_dir=root, recursive=True)  # noqa: PTH207
    found = sorted(file for name in names if (file := root / name).is_file() and not file.name.startswith("~$"))
    if not found:
        raise InputNotReady(_NOT_FOUND(file=str(path)))
    return list(map(require_utf8, found))


def copy_notices(paths: Sequence[Path]) -> list[Message]:
    """A pattern may match both a file and its copy."""
    by_size = sorted(paths, key=lambda path: path.stat().st_size)
    return [
        Doubt(
            said.COPIES(one=one.name, other=other.name),
            None,
            [Choice(said.IF_DIFFERENT_PEOPLE(), {"confirmed": ["equal_files"]})],
        )
        for one, other in pairwise(by_size)
        if filecmp.cmp(one, other, shallow=False)
    ]


@contextmanager
def file_errors(name: str) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise InputNotReady(_NOT_FOUND(file=str(name))) from None
    except (EOFError, zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, NotImplementedError):
        raise InputNotReady(f"{name} is damaged, cut short or still being written. Get a whole copy.") from None
    except (PermissionError, IsADirectoryError) as error:
        # A file that Windows is still copying shows its final size, and is locked.
        kind = InputUnavailable if isinstance(error, PermissionError) else InputError
        raise kind(f"{name} cannot be read: {error.strerror}. Close it, or check the path and rights.") from None


def scratch_file(scratch: Path) -> Path:
    return Path(mkdtemp(dir=scratch)) / "data"


def open_source(
    path: Path, scratch: Path, *, name: str | None = None, member: str | None = None, limit: int = limits.UNPACKED_BYTES
) -> OpenedFile:
    """`member` is a regular expression that picks one file of a zip."""
    name, packing = name or require_utf8(path).name, list[str]()
    with file_errors(str(path)):
        packed = path.stat().st_size
        while (found := _format_of(path, name)) in ("gzip", "zip"):
            if len(packing) == _DEEPEST_PACKING:
                raise InputError(f"{name} holds archives within archives. Unpack it, and give the file inside.")
            packing.append(found)
            unpacked = scratch_file(scratch)
            with _packed_stream(path, found, name, member) as stream, unpacked.open("wb") as out:
                while block := stream.read(2**22):
                    limits.check_unpacked(name, out.tell() + len(block), packed, limit)
                    out.write(block)
            path = unpacked
    if path.stat().st_size > limit:
        raise InputError(
            f"{name} is over the limit of {limit // 2**20:,} MB for this kind of file. Is it the right one?"
        )
    return OpenedFile(name, path, found, tuple(packing))


def _format_of(path: Path, name: str) -> Format:
    with path.open("rb") as file:
        start = file.read(8)
    if not start:
        raise InputNotReady(f"{name} is empty. It may still be being written.")
    for signature, what in _FOREIGN.items():
        if start.startswith(signature):
            raise InputError(f"{name} is {what}. Give a CSV, Excel or Parquet file, plain or in a zip or gzip.")
    found: Format = next((kind for signature, kind in _SIGNATURES.items() if start.startswith(signature)), "text")
    if found == "zip":
        with zipfile.ZipFile(path) as archive:
            if _WORKBOOK_MEMBERS.intersection(archive.namelist()):
                return "workbook"
    return found


@contextmanager
def _packed_stream(path: Path, packing: Format, name: str, member: str | None) -> Iterator[IO[bytes] | gzip.GzipFile]:
    if packing == "gzip":
        with gzip.open(path) as stream:
            yield stream
        return
    with zipfile.ZipFile(path) as archive:
        try:
            opened = archive.open(_only_member(archive, name, member))
        except (RuntimeError, NotImplementedError):
            raise InputError(f"{name} has a password or an unusual compression. Unpack it first.") from None
        with opened:
            yield opened


def _only_member(archive: zipfile.ZipFile, name: str, pattern: str | None) -> str:
    files = [
        entry.filename
        for entry in archive.infolist()
        if not entry.is_dir() and not PurePosixPath(entry.filename).name.startswith((".", "~$"))
    ]
    chosen = [file for file in files if pattern and re.search(pattern, file, re.IGNORECASE)]
    # A text file beside the data is passed over only if its name says that it is a note.
    chosen = chosen or [file for file in files if not re.search(r"(?i)readme|l[eé]+me|\.(pdf|docx?|md)$", file)]
    if len(chosen) != 1:
        holds = f"several files ({', '.join(chosen[:6])})" if chosen else "no data file"
        raise InputError(f"{name} holds {holds}. Unpack it, and name the file, or several by a pattern such as *.csv.")
    return chosen[0]
