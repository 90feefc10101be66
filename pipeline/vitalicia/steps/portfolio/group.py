"""Groups the policies into cohorts, part by part, and stores each policy with its cohort's number."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.contracts.cohorts import group, merge, rows_by
from vitalicia.core.contracts.policies import EVENTS, HISTORY, TERMS
from vitalicia.core.contracts.segments import OTHER, SEGMENT
from vitalicia.core.numerics.arrays import Integers
from vitalicia.frozen import frozen
from vitalicia.reading.records.batch import KEPT
from vitalicia.steps.portfolio.census import with_counted_standing
from vitalicia.steps.portfolio.read import PortfolioReading
from vitalicia.steps.workspace import Workspace
from vitalicia.storing.large_tables import write_policies
from vitalicia.storing.run import StoredRun
from vitalicia.work.parallel import map_on_threads
from vitalicia.work.scratch import beside, read_columns, write_whole

MOST_KEPT_VALUES = 1000  # a column with more is stored, but no summary by it is
_MOST_ROWS_MERGED = 1_200_000
_ROWS_AT_ONCE = 65_536


@frozen
class Batch:
    """Cohorts with consecutive numbers, and the stored parts of `policies` whose policies they hold."""

    path: Path
    first: int
    count: int
    policies: tuple[Path, ...]
    segments: tuple[tuple[str, range], ...]  # the rows of each


@frozen
class Grouping:
    batches: list[Batch]
    summarised: tuple[str, ...]  # kept columns


@frozen
class _Part:
    number: int
    policies: Path
    rows: int
    cohorts: int
    kept_values: dict[str, set[str | None]]


def group_policies(reading: PortfolioReading, basis: Basis, work: Workspace) -> Grouping:
    by_entry = "entry_date" in reading.wanted.read
    # For all the segments alike, since the walk may value one on the surrender_share that it had the night before.
    by_share = any(any(each.surrender_share) for each in basis.lapses)
    counted = work.host.map(
        "Grouping policies", partial(_group_part, by_entry, by_share), list(enumerate(reading.parts))
    )
    parts = [part for part in counted if part.rows]
    batches: list[Batch] = []
    renumbered = []
    for together in _to_merge(parts):
        first = sum(batch.count for batch in batches)
        path, count = _merge(together)
        stored = tuple(work.run.path("policies", part.number) for part in together)
        named = read_columns(path, SEGMENT.__eq__)
        segments = rows_by(named.to_series()) if named.width else {OTHER: range(count)}
        batches.append(Batch(path, first, count, stored, tuple(segments.items())))
        renumbered += [(part, first) for part in together]
    list(work.host.map("Storing policies", partial(_store_part, work.run), renumbered))

    values = {name: set().union(*(part.kept_values[name] for part in parts)) for name in parts[0].kept_values}
    return Grouping(batches, tuple(name for name in values if len(values[name]) <= MOST_KEPT_VALUES))


def cohorts_numbered(batches: list[Batch], numbers: Integers) -> pl.DataFrame:
    """As `group` gave them, in the order asked for."""
    wanted, place = np.unique(numbers, return_inverse=True)
    found = []
    for batch in batches:
        for start in range(0, batch.count, _ROWS_AT_ONCE):
            stop = min(start + _ROWS_AT_ONCE, batch.count)
            if len(some := wanted[slice(*wanted.searchsorted([batch.first + start, batch.first + stop]))]):
                rows = read_columns(batch.path, lambda name: True, slice(start, stop))[some - batch.first - start]
                # A copy, or its text would keep the whole file in memory.
                found.append(pl.read_ipc(rows.write_ipc(None).getvalue()))
    return pl.concat(found, how="diagonal")[place]


def _group_part(by_entry: bool, by_share: bool, numbered: tuple[int, Path]) -> _Part:
    number, path = numbered
    unused = {"policy_id", *EVENTS, *HISTORY} - ({"entry_date"} if by_entry else set())
    policies = read_columns(path, lambda name: name not in unused)
    if not policies.height:
        return _Part(number, path, 0, 0, {})
    cohorts, membership = group(with_counted_standing(policies, path), by_share)
    _save(cohorts, path, "cohorts")
    _save(pl.DataFrame({"cohort": membership.astype(np.int32)}), path, "membership")
    kept_values = {
        column.name.removeprefix(KEPT): set(column.unique().head(MOST_KEPT_VALUES + 1))
        for column in policies
        if column.name.startswith(KEPT)
    }
    return _Part(number, path, policies.height, cohorts.height, kept_values)


def _to_merge(parts: list[_Part]) -> Iterator[list[_Part]]:
    """Merging saves projecting a cohort, or a family, once for each part. It takes a bounded number of rows."""
    together: list[_Part] = []
    for part in parts:
        if together and sum(each.cohorts for each in together) + part.cohorts > _MOST_ROWS_MERGED:
            yield together
            together = []
        together.append(part)
    if together:
        yield together


def _merge(parts: list[_Part]) -> tuple[Path, int]:
    if len(parts) == 1:
        return beside(parts[0].policies, "cohorts"), parts[0].cohorts
    cohorts, moves = merge(list(map_on_threads(_load, [beside(part.policies, "cohorts") for part in parts])))
    for part, moved_to in zip(parts, moves, strict=True):
        _save(pl.DataFrame({"cohort": moved_to}), part.policies, "moves")
    return _save(cohorts, parts[0].policies, "merged"), cohorts.height


def _store_part(run: StoredRun, renumbered: tuple[_Part, int]) -> None:
    part, first = renumbered
    cohort = _load(beside(part.policies, "membership"))["cohort"].to_numpy()
    if (moves := beside(part.policies, "moves")).exists():
        cohort = _load(moves)["cohort"].to_numpy().take(cohort)
    policies = read_columns(part.policies, lambda name: name not in TERMS | EVENTS | HISTORY)
    stored = pl.DataFrame(
        [
            policies["policy_id"],
            pl.Series("cohort", np.add(cohort, first, dtype=np.int64)),
            policies["amount"],
            *(policies[KEPT + name].alias(name) for name in part.kept_values),
        ]
    ).with_columns(premium=policies["premium"].fill_null(0.0) if "premium" in policies.columns else 0.0)
    write_policies(run, part.number, stored)


def _save(frame: pl.DataFrame, policies: Path, what: str) -> Path:
    write_whole(frame, target := beside(policies, what), rows_in_batch=_ROWS_AT_ONCE)
    return target


def _load(path: Path) -> pl.DataFrame:
    return read_columns(path, lambda name: True)
