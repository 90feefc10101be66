"""A run's id: its date, and a hash of all that its figures depend on. So the same run is never stored twice."""

import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from functools import cache
from io import FileIO
from pathlib import Path
from typing import Any

import polars as pl

import vitalicia
from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.interest.curve import Curve
from vitalicia.errors import InputError, InputNotReady, InputUnavailable
from vitalicia.settings.run import OPERATIONAL, RunSettings
from vitalicia.steps.inputs import InputFile, Objects
from vitalicia.storing.manifest import sha256_of

_NO_FIGURES = ("browsing", "cli", "reporting", "sample_data", "sql", "__pycache__")


def fingerprint(role: str, path: Path) -> InputFile:
    try:
        stamp = _stamp(path)
        return InputFile(role, path, sha256_of(path), stamp)
    except FileNotFoundError:
        raise InputNotReady(f"{role}: {path} does not exist. Correct the path, or wait for the file.") from None
    except OSError as error:
        kind = InputUnavailable if isinstance(error, PermissionError) else InputError  # its copy may still lock it
        raise kind(f"{role}: cannot read {path}: {error.strerror}. Name a file that you may read.") from None


def require_unchanged(files: Sequence[InputFile]) -> None:
    """A file that changed after it was hashed would make the manifest untrue."""
    for file in files:
        if not file.path.exists() or _stamp(file.path) != file.stamp:
            raise InputNotReady(f"{file.path} changed during the run. Run again once it is completely written.")


def stored_settings(settings: RunSettings) -> dict[str, Any]:
    return settings.model_dump(exclude=OPERATIONAL)


def run_id_of(
    settings: RunSettings,
    files: Sequence[InputFile],
    objects: Objects,
    basis: Basis | None = None,
    basic_curve: Curve | None = None,
) -> str:
    """The curves and tables count as they were read, which is before their files are hashed."""

    def plain(value: object) -> str:
        return value.name if isinstance(value, Path) else str(value)  # the folder may move

    described = [
        engine_hash(),
        stored_settings(settings),
        [(file.role, file.path.name, file.sha256) for file in files],
        repr(basis and (basis.curve, basic_curve, basis.mortality.by_product)),
    ]
    digest = hashlib.sha256(json.dumps(described, default=plain, sort_keys=True).encode())
    for frame in (objects.policies, objects.assets):
        digest.update(b"" if frame is None else hash_of_frame(frame).encode())
    digest.update(b"" if settings.curve_given_apart is None else b"it is warned of")
    for name, table in basis.mortality.tables.items() if basis else ():
        for sex, rates in table.rates.items():
            digest.update(repr((name, table.source, sex, rates.first_age, rates.first_year, rates.q.shape)).encode())
            digest.update(rates.q.tobytes() + rates.improvement.tobytes() + rates.select.tobytes())
    return f"{settings.valuation_date}-{digest.hexdigest()[:12]}"


def hash_of_frame(frame: pl.DataFrame) -> str:
    digest = hashlib.sha256(str(frame.schema).encode())
    for rows in pl.DataFrame(list(map(_for_json, frame))).iter_slices(200_000):
        digest.update(rows.write_ndjson().encode())
    return digest.hexdigest()


def _for_json(cells: pl.Series) -> pl.Series:
    """JSON has no objects or bytes, which are read as their text, and it writes infinity and NaN as null."""
    if cells.dtype.is_nested() or cells.dtype in (pl.Object, pl.Binary):
        return pl.Series(cells.name, [None if cell is None else str(cell) for cell in cells.to_list()], pl.String)
    return cells.cast(pl.String) if cells.dtype.is_float() and not cells.is_finite().all() else cells


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _sources_in(package: Path) -> Iterator[str]:
    """All but the folders that only show results, so that a new or moved folder counts without being named."""
    for folder, inside, names in os.walk(package):
        inside[:] = [name for name in inside if name not in _NO_FIGURES]
        yield from (f"{folder}/{name}" for name in names if name.endswith((".py", ".csv", ".txt")))


@cache
def engine_hash() -> str:
    """Installs from git share a version number, and a corrected engine must not be answered from the store."""
    digest, package = hashlib.sha256(vitalicia.__version__.encode()), Path(vitalicia.__file__).parent
    for path in sorted(_sources_in(package), key=lambda path: path.replace(os.sep, "/")):
        with FileIO(path) as source:  # pathlib would double the time
            digest.update(source.read().replace(b"\r", b""))
    return digest.hexdigest()
