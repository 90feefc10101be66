"""The policies' share of the walk. The pieces and the order of their sums do not depend on who runs them."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TypeVar

import numpy as np
import polars as pl

from vitalicia.core.contracts.products import is_renewable
from vitalicia.core.contracts.segments import OTHER, SEGMENT, segment_of
from vitalicia.steps.compare.bases import Bases
from vitalicia.steps.compare.cohorts import Part, Stored, Units, rebase_part, roll_part
from vitalicia.steps.compare.deaths import find_new_ids, value_deaths
from vitalicia.steps.compare.ledger import Ledger, Ledgers
from vitalicia.steps.compare.matching import Bucket, Deal, Matching, Rejects, deal, match
from vitalicia.steps.compare.side import Side
from vitalicia.steps.workspace import Host
from vitalicia.storing.run import StoredRun, scan_files, scan_table
from vitalicia.work.scratch import read_columns, write_whole

Item = TypeVar("Item")

_POLICIES_IN_A_BUCKET, _LARGEST_DEAL = 150_000, 350_000
_SMALLEST_PIECE, _LARGEST_PIECE = 20_000, 50_000  # cohorts, or deaths
_PIECES = 8  # at least this many where the book allows, to keep the cores busy
_UNKNOWN_LAPSES = dict.fromkeys(("exits", "actual_surrenders", "lapses"), math.nan)


def walk_portfolio(old: Side, new: Side, bases: Bases, scratch: Path, host: Host) -> tuple[Ledgers, list[pl.DataFrame]]:
    """Also the policies behind the step `deaths`."""
    rolling, opening = partial(roll_part, bases, not new.gives_causes("portfolio")), _parts_of(old.run)
    ledgers, old_units = _revalue("Rolling cohorts forward", rolling, old, opening, scratch / "old", host)
    rebasing = partial(rebase_part, bases)
    closing, new_units = _revalue("Revaluing cohorts", rebasing, new, _parts_of(new.run), scratch / "new", host)
    # Both books on the closing date and the opening assumptions.
    books = {
        name: (ledgers[name].opening + ledgers[name].change, closing[name].closing - closing[name].change)
        for name in {**ledgers, **closing}
    }
    ledgers.include(closing)
    ledger = ledgers[next(iter(books), OTHER)]  # for what is said of the whole book

    same_extract, counts = old.extract == new.extract, [_policies(side.run) for side in (old, new)]
    # The very same rows, in which only the date of an event can have been reached.
    same_rows, deaths = same_extract and not (old.rejected or new.rejected), []
    unknown = {"actual_claims": math.nan if ledgers.whole().claims["expected_claims"] else 0.0}
    if not all(counts):
        ledger.claims |= unknown
        for name, (old_book, new_book) in books.items():
            ledgers[name].add({"exits": -old_book, "new": new_book})
            ledgers[name].lapses |= _UNKNOWN_LAPSES
    elif (old.has_policy_ids and new.has_policy_ids) or (same_rows and _rows_may_differ(new.run, bases)):
        count, new_ids = -(-max(counts) // _POLICIES_IN_A_BUCKET), None
        if (found := find_new_ids(old.run, new.run)).height:
            write_whole(found, new_ids := scratch / "new_ids")
        olds = _deal(old.run, old_units, count, scratch / "old", host, new_ids)
        news = _deal(new.run, new_units, count, scratch / "new", host)
        died = [scratch / f"deaths.{bucket}" for bucket in range(count)]
        rejects = Rejects(old.rejects("portfolio"), new.rejects("portfolio"))
        continuing, work = 0, partial(match, Matching(same_extract, rejects, bases, old.run.files("cohorts")))
        for of_bucket, matched in host.map("Matching policies", work, list(map(Bucket, olds, news, died))):
            ledgers.include(of_bucket)
            continuing += matched
        if not continuing:
            ledger.note("nobody_in_common")
        if died := [path for path in died if path.exists()]:
            valuing = partial(value_deaths, bases, old.gives_causes("portfolio"), died)
            cohort = np.concatenate([read_columns(path, "cohort".__eq__)["cohort"] for path in died])
            sizes = np.histogram(cohort, [0, *(part.numbers.stop - 0.5 for part in opening)])[0].tolist()
            for of_part, rows in host.map("Valuing deaths", valuing, _together(opening, sizes)):
                ledgers.include(of_part)
                deaths.append(rows)
    else:
        step = "unsplit" if not same_rows else "as_of" if bases.old.as_of != bases.new.as_of else "mortality"
        for name, (old_book, new_book) in books.items():
            ledgers[name].add({step: new_book - old_book})
            ledgers[name].lapses |= {} if same_rows else _UNKNOWN_LAPSES
        if not same_rows:
            ledger.note("no_policy_ids")
            ledger.claims |= unknown
    return ledgers, deaths


def _rows_may_differ(run: StoredRun, bases: Bases) -> bool:
    """Though the file is the same: by an event, a renewal or a change of segment."""
    renews = run.table("product_values").select(is_renewable().any()).item()
    return bool(run.files("policy_events")) or renews or len(bases.segments) > 1


def _policies(run: StoredRun) -> int:
    return int(run.scan("policies").select(pl.len()).collect().item())


def _parts_of(run: StoredRun) -> list[Stored]:
    def described(cohorts: Path, values: Path) -> Stored:
        rows = scan_table("cohorts", [cohorts]).select("cohort", SEGMENT).collect()
        return Stored(cohorts, values, range(rows["cohort"][0], rows["cohort"][-1] + 1), segment_of(rows[:1]))

    return [described(*files) for files in zip(run.files("cohorts"), run.files("cohort_values"), strict=True)]


def _together(parts: list[Stored], sizes: Sequence[int]) -> list[list[Stored]]:
    """Neighbours of one segment, since a piece of work costs as much to begin as some thousands of rows do."""
    most = min(max(sum(sizes) // _PIECES, _SMALLEST_PIECE), _LARGEST_PIECE)
    with_rows = ((part, size) for part, size in zip(parts, sizes, strict=True) if size)
    return [piece for _, alike in groupby(with_rows, lambda each: each[0].segment) for piece in _packed(alike, most)]


def _packed(sized: Iterable[tuple[Item, int]], most: int) -> list[list[Item]]:
    """In order, as many to a piece as fit."""
    pieces, room = list[list[Item]](), -1
    for item, size in sized:
        if size > room:
            pieces.append([])
            room = most
        pieces[-1].append(item)
        room -= size
    return pieces


def _revalue(
    doing: str, work: Callable[[Part], tuple[Ledger, Units]], side: Side, stored: list[Stored], folder: Path, host: Host
) -> tuple[Ledgers, list[Units]]:
    folder.mkdir(parents=True)
    sizes = [len(each.numbers) for each in stored]
    parts = [
        Part(some, side.by_this_engine, side.on_opening_curve, folder / f"units.{number}", sum(sizes))
        for number, some in enumerate(_together(stored, sizes))
    ]
    ledgers, files = Ledgers(), []
    for steps, units in host.map(doing, work, parts):
        ledgers[units.segment].include(steps)
        files.append(units)
    return ledgers, files


def _deal(
    run: StoredRun, units: list[Units], buckets: int, folder: Path, host: Host, new_ids: Path | None = None
) -> list[tuple[Path, ...]]:
    """Each bucket's files."""
    parts = run.files("policies")
    events: Sequence[Path | None] = run.files("policy_events") or [None] * len(parts)
    sizes = [scan_files([part]).select(pl.len()).collect().item() for part in parts]
    # Each piece reads every file of units and writes to every bucket, so a large book must not have too many.
    packed = _packed(
        zip(zip(parts, events, strict=True), sizes, strict=True), min(sum(sizes) // _PIECES, _LARGEST_DEAL)
    )
    pieces = [
        Deal(some, new_ids, [folder / f"policies.{number}.{bucket}" for bucket in range(buckets)])
        for number, some in enumerate(packed)
    ]
    list(host.map("Sorting policies", partial(deal, units), pieces))
    return list(zip(*(piece.targets for piece in pieces), strict=True))
