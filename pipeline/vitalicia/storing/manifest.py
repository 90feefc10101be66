"""What a run says about itself."""

import hashlib
import json
from dataclasses import asdict
from datetime import date, datetime
from pathlib import Path
from typing import Any, NotRequired, Self, TypedDict

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.saying.wording import words
from vitalicia.storing.layout import FORMAT, MANIFEST


class NewerFormat(InputError):
    """A store that this version must neither read nor change."""


class DamagedRun(InputError):
    """A stored run that has lost something. The other runs are unaffected."""


class StoredInput(TypedDict):
    role: str  # the run file's key
    path: str  # or an address, without its password
    sha256: str
    query: NotRequired[str]


@frozen
class Manifest:
    format: int
    run_id: str
    valuation_date: date
    created_at: datetime
    version: str
    policies: int
    rejected: int
    settings: dict[str, Any]
    inputs: list[StoredInput]
    understood: dict[str, Any]  # how each input was read
    warnings: list[str]
    files: dict[str, str]  # the SHA-256 of each of the run's tables

    @classmethod
    def read(cls, folder: Path, run_id: str | None = None) -> Self:
        """A stored run's folder is named after it."""
        path, run_id = folder / MANIFEST, run_id or folder.name
        try:
            stored = json.loads(path.read_bytes())
            if (found := stored["format"]) <= FORMAT:
                if stored["run_id"] != run_id:
                    raise ValueError(f"its folder should be called {stored['run_id']}")
                if not (isinstance(stored["files"], dict) and isinstance(stored["settings"], dict)):
                    raise ValueError("it lists no files or no settings")
                stored["valuation_date"] = date.fromisoformat(stored["valuation_date"])
                stored["created_at"] = datetime.fromisoformat(stored["created_at"])
                return cls(**{name: stored[name] for name in cls.__dataclass_fields__})
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise DamagedRun(
                words(
                    "Run {run} is damaged: {file} cannot be read ({why}). `vitalicia verify` says how to repair it.",
                    "La ejecución {run} está dañada: no puede leerse {file}. `vitalicia verify` indica cómo repararla.",
                )(run=run_id, file=str(path), why=str(error))
            ) from None
        raise NewerFormat(
            words(
                "{store} was written by a newer Vitalicia: its format is {found}, and this version reads up to "
                "{known}. Upgrade Vitalicia to open it.",
                "{store} se escribió con una versión posterior de Vitalicia: su formato es el {found}, y esta lee "
                "hasta el {known}. Actualice Vitalicia para abrirlo.",
            )(store=str(folder.parents[1]), found=found, known=FORMAT)
        )

    def write(self, folder: Path) -> None:
        (folder / MANIFEST).write_text(to_json(asdict(self), indent=2), encoding="utf-8")


def to_json(content: object, indent: int | None = None) -> str:
    def plain(value: object) -> str:
        return value.isoformat() if isinstance(value, date) else str(value)

    return json.dumps(content, indent=indent, allow_nan=False, default=plain)


def sha256_of(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        # Each block ends in a wait for the GIL, so they are large.
        block = memoryview(bytearray(min(max(path.stat().st_size // 4, 2**16), 2**23)))
        while size := file.readinto(block):
            digest.update(block[:size])
    return digest.hexdigest()
