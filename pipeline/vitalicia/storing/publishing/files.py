"""A folder or a bucket as a destination: a Parquet file for each entity, date and table.

All that every medium can do in one step is to put one file in another's place. So a table's file keeps its path,
unless its entity is renamed, and is never partial or doubled. A date's new tables are first written beside the old, as
TABLE.next, and its index last. From then on the change is decided: they take their places, and if we are killed the
next publisher sees to it.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import asdict, replace
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet

from vitalicia.frozen import frozen
from vitalicia.storing.layout import RUN_ID
from vitalicia.storing.publishing.destination import INDEX, Published
from vitalicia.storing.publishing.media import INDEX_FILE, NEXT_INDEX, Bucket, Medium, folder_of

_INDEX_TYPES = {"valuation_date": pa.date32(), "approved_at": pa.timestamp("us")}


@frozen
class Files:
    opened: Callable[[], AbstractContextManager[Medium]]
    entity: str
    known: Collection[str]  # the store's runs

    def holding(self, run_ids: Collection[str]) -> set[str]:
        """Judged by one date of each, since a group's years of nights would take minutes to read."""
        days, entities = {run_id[:10] for run_id in run_ids}, set()
        with self.opened() as medium:
            for folder in medium.folders(""):
                with suppress(OSError):  # another's, which we may not read
                    for day in sorted(days.intersection(medium.folders(folder)))[:1]:
                        run = _index(medium, f"{folder}/{day}", [INDEX_FILE], INDEX_FILE)
                        entities |= {run.entity} if run and run.run_id in run_ids else set()
        return entities

    def published(self, entities: Collection[str]) -> list[Published]:
        found: dict[str, Published] = {}
        with self.opened() as medium:
            dates = {
                place: (entity, names, run)
                for entity in entities
                for place, names in _dates(medium, folder_of(entity)).items()
                for run in [_index(medium, place, names, NEXT_INDEX) or _index(medium, place, names, INDEX_FILE)]
            }
            # A date that is on its way from a former name leaves there first, or it would be in both places.
            for place in sorted(dates, key=lambda place: not (run := dates[place][2]) or place == _place(run)):
                entity, names, run = dates[place]
                if place in found:  # it has just arrived
                    continue
                is_known = run is not None and run.run_id in self.known
                if is_known or entity == self.entity:  # another store may be writing the others now
                    _settle(medium, place, names, run)
                if run and run.entity and (is_known or place == _place(run)):
                    _rehouse(medium, place, run)
                    found[_place(run)] = run
        return list(found.values())

    def replace(self, old: Published | None, new: Published, files: Mapping[str, Path]) -> None:
        with self.opened() as medium:
            for each in {place := _place(old or new), _place(new)}:
                medium.check(each)
            whole = {f"{name}.parquet": path for name, path in files.items()} | {INDEX_FILE: _written(new)}
            if not medium.swapped(place, whole):
                _change(medium, place, new, files)
            _rehouse(medium, place, new)

    def amend(self, new: Published) -> None:
        with self.opened() as medium:
            medium.write(f"{_place(new)}/{INDEX_FILE}", _written(new))

    def remove(self, old: Published) -> None:
        with self.opened() as medium:
            medium.check(place := _place(old))
            if not medium.swapped(place, {}):
                _clear(medium, place, old)


def _change(medium: Medium, place: str, new: Published, files: Mapping[str, Path]) -> None:
    within = f"{min(_run_folders(medium.files(place)), default=new.run_id)}/" if medium.has_run_folders else ""
    try:
        for name, path in files.items():
            medium.write(f"{place}/{within}{name}.next", path)
        medium.write(f"{place}/{NEXT_INDEX}", _written(new))
    except BaseException:
        with suppress(OSError):
            _settle(medium, place, medium.files(place))
        raise
    _settle(medium, place, medium.files(place))


def _clear(medium: Medium, place: str, old: Published) -> None:
    _change(medium, place, replace(old, entity="", tables=""), {})  # an index that no row matches


def _settle(medium: Medium, place: str, names: list[str], run: Published | None = None) -> None:
    """Finishes a change that was decided, or clears away one that was not. It may be killed and begun again."""
    drafts, tables = _tables(medium, names, "next"), _tables(medium, names, "parquet")
    if not (new := _index(medium, place, names, NEXT_INDEX)):
        strays = _stray_folders(names, run)
        for name in names:
            if name in (*drafts, NEXT_INDEX) or (name in tables and name.partition("/")[0] in strays):
                medium.delete(f"{place}/{name}")
        return
    for name in drafts:
        medium.move(f"{place}/{name}", f"{place}/{name.removesuffix('next')}parquet")
    for name in tables:
        if Path(name).stem not in new.tables.split():
            medium.delete(f"{place}/{name}")
    if new.entity:
        medium.move(f"{place}/{NEXT_INDEX}", f"{place}/{INDEX_FILE}")
        return
    for name in (INDEX_FILE, NEXT_INDEX):
        if name in names:
            medium.delete(f"{place}/{name}")
    medium.drop_if_empty(place)


def _stray_folders(names: list[str], run: Published | None) -> set[str]:
    """Earlier versions uploaded each run to a folder of its own, and a kill could leave one that no index names."""
    folders = _run_folders(names)
    if INDEX_FILE not in names:
        return folders
    return folders - {run.run_id} if run and run.run_id in folders else set()


def _rehouse(medium: Medium, place: str, run: Published) -> None:
    """A renamed entity's date is first replaced where it lies, and only then moved."""
    if place == (to := _place(run)):
        return
    if isinstance(medium, Bucket):  # it renames nothing, so the copies stay drafts until the originals have gone
        for name in _tables(medium, medium.files(place), "parquet"):
            medium.copy(f"{place}/{name}", f"{to}/{name.removesuffix('parquet')}next")
        medium.write(f"{to}/{NEXT_INDEX}", _written(run))
        _clear(medium, place, run)
        _settle(medium, to, medium.files(to))
    else:
        medium.move_date(place, to)
    medium.drop_if_empty(place.partition("/")[0])


def _place(run: Published) -> str:
    return f"{folder_of(run.entity)}/{run.valuation_date}"


def _dates(medium: Medium, folder: str) -> dict[str, list[str]]:
    """The files of each of an entity's dates, by its place."""
    medium.recover(folder)
    dates = defaultdict(list)
    for day, _, name in (path.partition("/") for path in medium.files(folder)):
        if name and re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", day):
            dates[f"{folder}/{day}"].append(name)
    return dates


def _tables(medium: Medium, names: list[str], suffix: str) -> list[str]:
    within = f"{RUN_ID}/" if medium.has_run_folders else ""
    return [name for name in names if re.fullmatch(rf"{within}(?!{INDEX})\w+\.{suffix}", name)]


def _run_folders(names: list[str]) -> set[str]:
    return {name.partition("/")[0] for name in names if re.match(f"{RUN_ID}/", name)}


def _written(run: Published) -> bytes:
    row = {name: pa.array([cell], _INDEX_TYPES.get(name, pa.string())) for name, cell in asdict(run).items()}
    pyarrow.parquet.write_table(pa.table(row), content := pa.BufferOutputStream(), version="1.0")
    return bytes(content.getvalue())


def _index(medium: Medium, place: str, names: list[str], name: str) -> Published | None:
    """A date whose index is damaged counts as not published."""
    if name in names:
        content = medium.read(f"{place}/{name}")
        with suppress(pa.ArrowException, OSError, KeyError, ValueError):
            (row,) = pyarrow.parquet.ParquetFile(pa.BufferReader(content)).read().to_pylist()
            return Published(*(row[field] for field in Published.__dataclass_fields__))
    return None
