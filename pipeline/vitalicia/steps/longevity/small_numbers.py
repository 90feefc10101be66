"""The standard deviation of the book's value from the chance of who dies, were the table exactly right."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.contracts.cohorts import in_full
from vitalicia.core.contracts.segments import by_segment
from vitalicia.core.longevity.sampling import exposure_per_unit, in_proportion
from vitalicia.core.longevity.variance import moments
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.core.plan.members import annuities, basis_for
from vitalicia.frozen import frozen
from vitalicia.steps.portfolio.group import cohorts_numbered
from vitalicia.steps.workspace import Workspace
from vitalicia.storing.run import scan_files
from vitalicia.work.scratch import read_columns, write_whole

if TYPE_CHECKING:
    from vitalicia.steps.plan.project import ProjectedPlan
    from vitalicia.steps.portfolio.project import ProjectedPortfolio
    from vitalicia.steps.portfolio.read import PortfolioReading

_LIVES = 10_000
_ROWS_IN_A_PIECE = 2000
_LARGEST = 10


class _Lives(NamedTuple):
    variances: Floats  # of each life in the sample
    stands_for: Floats


@frozen
class _Piece:
    path: Path
    basis: Basis


def measure_small_numbers(
    reading: PortfolioReading | None,
    portfolio: ProjectedPortfolio | None,
    plan: ProjectedPlan | None,
    basis: Basis,
    work: Workspace,
) -> None:
    books = [_of_policies(reading, portfolio, basis, work)] if reading and portfolio else []
    books += [_of_members(plan, work)] if plan else []
    variances, stands_for = map(np.concatenate, zip(*books, strict=True))
    variance = float((variances * stands_for).sum())
    row = {
        "standard_deviation": variance**0.5,
        "largest_share": float(np.sort(variances)[-_LARGEST:].sum()) / variance if variance else None,
        "is_sampled": bool((stands_for > 1).any()),
    }
    work.run.write("small_numbers", pl.DataFrame([row]))


def _of_policies(reading: PortfolioReading, portfolio: ProjectedPortfolio, basis: Basis, work: Workspace) -> _Lives:
    """One person's policies end together, so their deviations add up."""
    batches, stored = portfolio.batches, work.run.files("policies")
    terms = (read_columns(batch.path, ("product", "standing", "lives").__contains__) for batch in batches)
    per_unit = np.concatenate([exposure_per_unit(rows) for rows in terms])
    sizes = [_sizes(path, per_unit, basis) for path in stored]
    first_row, size = np.cumsum([0, *map(len, sizes)]), np.concatenate(sizes)
    del sizes
    if (person := _persons(reading)) is None:
        rows, stands_for = in_proportion(np.square(size, out=size), _LIVES)
        life = np.arange(len(rows))
    else:
        chosen, stands_for = in_proportion(np.bincount(person, size).astype(float) ** 2, _LIVES)
        rows = np.flatnonzero(np.isin(person, chosen, kind="table"))
        life = np.searchsorted(chosen, person[rows])
    if not len(rows):
        return _Lives(np.zeros(0), np.zeros(0))
    by_part = zip(stored, np.split(rows, np.searchsorted(rows, first_row[1:-1])), first_row, strict=False)
    policies = pl.concat(_amounts(path)[some - first] for path, some, first in by_part if len(some))
    cohorts = cohorts_numbered(batches, policies["cohort"].to_numpy())
    alone = in_full(cohorts.with_columns(policies["amount"], policies["premium"], lives=1), basis.mortality.by_product)
    _, variances = _moments(alone, basis, "policies", work)
    return _Lives(np.bincount(life, np.sqrt(variances)).astype(float) ** 2, stands_for)


def _amounts(path: Path) -> pl.DataFrame:
    return scan_files([path]).select("cohort", "amount", "premium").collect()


def _sizes(path: Path, per_unit: Floats, basis: Basis) -> Floats:
    cohort, amount, premium = (column.to_numpy() for column in _amounts(path))
    unit = per_unit[cohort]
    sizes: Floats = unit * amount + (unit > 0) * (premium + basis.expenses.per_policy)
    return sizes


def _persons(reading: PortfolioReading) -> Integers | None:
    """A number for the person of each policy, where the file has `person_id`."""
    ids = [read_columns(path, "person_id".__eq__) for path in reading.parts]
    if not (ids := [rows for rows in ids if rows.width and rows.height]):
        return None
    known = pl.concat(ids).to_series().rank("dense")
    unknown = known.is_null().cum_sum() + len(known)
    return known.fill_null(unknown).to_numpy().astype(np.int64)


def _of_members(plan: ProjectedPlan, work: Workspace) -> _Lives:
    """An active member's provision is taken to vary as much as a pension deferred to retirement does."""
    rules, basis = plan.job.plan, basis_for(plan.job.plan, plan.job.basis)
    provisions = work.run.scan("members").select(f"{rules.cost_method}_provision").collect().to_series().to_numpy()
    chosen, stands_for = in_proportion(provisions**2, _LIVES)
    if not len(chosen):
        return _Lives(np.zeros(0), np.zeros(0))
    members = (
        plan.job.scan().collect()[chosen].with_columns(pl.col("status").replace("active", "deferred"), pension=1.0)
    )
    runs = members.with_columns(run=pl.col("status").rle_id()).partition_by("run")
    pensions = pl.concat(annuities(alike, rules, basis) for alike in runs).with_columns(lives=1)
    mean, variance = _moments(in_full(pensions, basis.mortality.by_product), basis, "members", work)
    return _Lives(provisions[chosen] ** 2 * variance / np.where(mean, mean, np.inf) ** 2, stands_for)


def _moments(policies: pl.DataFrame, basis: Basis, name: str, work: Workspace) -> Floats:
    pieces, parts = list[_Piece](), by_segment(policies.with_row_index("place"))
    for rows in (rows for part in parts for rows in part.iter_slices(_ROWS_IN_A_PIECE)):
        write_whole(rows, path := work.scratch / f"chance-{name}-{len(pieces)}.arrow")
        pieces.append(_Piece(path, basis.of(rows)))
    found = np.hstack(list(work.host.map("Measuring the risk of small numbers", _of_piece, pieces)))
    return found[:, np.argsort(np.concatenate([part["place"] for part in parts]))]


def _of_piece(piece: _Piece) -> Floats:
    return np.array(moments(pl.read_ipc(piece.path.read_bytes()), piece.basis))
