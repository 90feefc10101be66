"""What any destination does. It keeps its own record of what it holds, so the store needs none."""

from collections.abc import Collection, Mapping
from datetime import date, datetime
from pathlib import Path
from typing import Protocol

from vitalicia.frozen import frozen
from vitalicia.saying.wording import words

INDEX = "published_runs"
FAILURE = words("Cannot publish to {address}", "No se puede publicar en {address}")


@frozen
class Published:
    """A row of `INDEX`."""

    entity: str
    valuation_date: date
    run_id: str
    tables: str  # their names, with spaces between
    approved_by: str | None
    approved_at: datetime | None  # UTC


class Destination(Protocol):
    """Each change is made whole or not at all, or else is marked as unfinished until `published` finishes it."""

    def holding(self, run_ids: Collection[str]) -> set[str]:
        """The entities under which those runs were published."""

    def published(self, entities: Collection[str]) -> list[Published]: ...

    def replace(self, old: Published | None, new: Published, files: Mapping[str, Path]) -> None:
        """All that it holds of that date, by a Parquet file for each table. `old` may be under a former name."""

    def amend(self, new: Published) -> None:
        """Its row alone."""

    def remove(self, old: Published) -> None: ...
