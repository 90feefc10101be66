"""A sample of the book, small enough to value under very many paths. A small book is its own sample."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.cohorts import in_full
from vitalicia.core.contracts.segments import by_segment
from vitalicia.core.engine.projection import Policies
from vitalicia.core.longevity.sampling import exposure_per_unit, in_proportion
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.plan.members import in_projection_order
from vitalicia.core.plan.rules import Plan
from vitalicia.core.plan.valuation import Members
from vitalicia.core.valuation import project
from vitalicia.frozen import frozen
from vitalicia.steps.plan.read import PlanReading
from vitalicia.steps.portfolio.group import Grouping, cohorts_numbered
from vitalicia.work.scratch import read_columns, write_whole

_ROWS_IN_A_PIECE = 2048
_PENSION_FOR_A_SALARY = 0.3  # it only guides the choice
_SIZE, _STANDS_FOR = "sample size", "stands for"


@frozen
class SamplePiece:
    """Some cohorts or, with a `plan`, some members of one status."""

    path: Path
    basis: Basis
    plan: Plan | None

    def values(self, scenarios: Sequence[Scenario]) -> Floats:
        """Σ PV_t and Σ t · PV_t, by scenario and row, for all that the row stands for."""
        rows = pl.read_ipc(self.path.read_bytes())
        book = Members(rows, self.plan, with_payments=False) if self.plan else Policies(rows)
        weighted: Floats = project(book, self.basis, scenarios).provisions * rows[_STANDS_FOR].to_numpy()
        return weighted


@frozen
class Sample:
    parts: list[tuple[pl.DataFrame, Plan | None]]
    basis: Basis

    def thinned(self, count: int) -> "Sample":
        return Sample([(_thinned(rows, count), plan) for rows, plan in self.parts], self.basis)

    def pieces(self, scratch: Path, name: str) -> list[SamplePiece]:
        pieces: list[SamplePiece] = []
        for rows, plan in self.parts:
            for alike in rows.partition_by("status") if plan else by_segment(rows):
                for some in alike.iter_slices(_ROWS_IN_A_PIECE):
                    write_whole(some, path := scratch / f"{name}-{len(pieces)}.arrow")
                    pieces.append(SamplePiece(path, self.basis.of(some), plan))
        return pieces


def sample_of(grouping: Grouping | None, plan: PlanReading | None, basis: Basis, count: int) -> Sample:
    """At most `count` cohorts, and a quarter as many members, who take longer."""
    parts: list[tuple[pl.DataFrame, Plan | None]] = []
    if grouping and (cohorts := _cohorts(grouping, basis, count)) is not None:
        parts.append((cohorts, None))
    if plan and (members := read_columns(plan.members, lambda name: True)).height:
        pension = pl.when(status="active").then(pl.col("salary") * _PENSION_FOR_A_SALARY).otherwise("pension")
        members = members.sort("status", "sex", "birth_date", maintain_order=True)
        members = _thinned(members.with_columns(pension.alias(_SIZE), pl.lit(1.0).alias(_STANDS_FOR)), count // 4)
        parts.append((in_projection_order(members, plan.plan, basis), plan.plan))
    return Sample(parts, basis)


def _cohorts(grouping: Grouping, basis: Basis, count: int) -> pl.DataFrame | None:
    per_unit, sizes = [], []
    for batch in grouping.batches:
        rows = read_columns(batch.path, ("product", "standing", "lives", "amount", "premium").__contains__)
        per_unit.append(unit := exposure_per_unit(rows))
        others = rows["lives"] * basis.expenses.per_policy + (rows["premium"] if "premium" in rows.columns else 0.0)
        sizes.append(unit * rows["amount"].to_numpy() + (unit > 0) * others.to_numpy())
    # Annuities and insurances each lie together, so that each is sampled evenly through its ages.
    order, size = np.argsort(np.concatenate(per_unit) == 1, kind="stable"), np.concatenate(sizes)
    chosen, stands_for = in_proportion(size[order], count)
    if not len(chosen):
        return None
    cohorts = in_full(cohorts_numbered(grouping.batches, order[chosen]), basis.mortality.by_product)
    return cohorts.with_columns(pl.Series(_SIZE, size[order[chosen]]), pl.Series(_STANDS_FOR, stands_for))


def _thinned(rows: pl.DataFrame, count: int) -> pl.DataFrame:
    chosen, stands_for = in_proportion((rows[_SIZE] * rows[_STANDS_FOR]).to_numpy(), count)
    return rows[chosen].with_columns(pl.col(_STANDS_FOR) * pl.Series(stands_for))
