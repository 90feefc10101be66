"""Values each chunk of cohorts on its accounting bases, and leaves their unit values for the policies."""

from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from vitalicia.core.accounting.provisions import unit_values
from vitalicia.core.accounting.values import ON_CURVE, PRICING, accounting_values
from vitalicia.core.basis.accounting import with_loadings
from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.engine.projection import Policies
from vitalicia.core.interest.cashflows import Leg
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.valuation import project
from vitalicia.steps.portfolio.project import Chunk, book_of
from vitalicia.work.scratch import write_whole


@dataclass(frozen=True)
class Revalued:
    """A chunk's totals."""

    flows: dict[Leg, Floats]
    on_curve: float  # A(pricing table, the run's curve)
    on_best_table: float  # A(the best estimate's mortality, the run's curve)
    without_lapses: float | None  # the best estimate, if it has lapses


def units_path(scratch: Path, chunk: Chunk) -> Path:
    return scratch / f"accounting.{chunk.number:06}"


def revalue(run_basis: Basis, scratch: Path, chunk: Chunk) -> Revalued:
    book, basis = book_of(chunk, run_basis), run_basis.of_segment(chunk.segment)
    cohorts, values = book.cohorts, accounting_values(book.cohorts, basis)
    units = unit_values(cohorts, values, basis)
    write_whole(units, units_path(scratch, chunk))

    def value(cohorts: pl.DataFrame, basis: Basis) -> float:
        return float(project(Policies(cohorts, book.among), basis).provisions[0].sum())

    # Renewable term has no value on a pricing basis. Its claims come in with the best estimate's mortality.
    on_curve = sum(
        (each[:, PRICING, ON_CURVE] * cohorts[total].to_numpy())[~units["is_renewable"].to_numpy()].sum()
        for total, each in (("amount", values.amount), ("premium", values.premium))
    )
    without_lapses = value(cohorts, replace(basis, lapse=Lapse())) if basis.has_lapses else None
    return Revalued(values.flows, float(on_curve), value(*with_loadings(cohorts, basis)), without_lapses)
