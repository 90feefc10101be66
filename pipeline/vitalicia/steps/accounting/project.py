"""Values each chunk of cohorts on its accounting bases, and leaves their unit values for the policies."""

from pathlib import Path

from vitalicia.core.accounting.provisions import unit_values
from vitalicia.core.accounting.values import BEST_ESTIMATE, LANES, ON_CURVE, PRICING, accounting_values
from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.interest.cashflows import Leg
from vitalicia.core.numerics.arrays import Floats
from vitalicia.frozen import frozen
from vitalicia.steps.portfolio.project import Chunk, book_of
from vitalicia.work.scratch import write_whole


@frozen
class Revalued:
    """A chunk's totals."""

    flows: dict[Leg, Floats]
    on_curve: float  # A(pricing table, the run's curve)
    on_best_table: float  # A(the best estimate's mortality, the run's curve)
    without_lapses: float | None  # the best estimate, if it has lapses


def units_path(scratch: Path, chunk: Chunk) -> Path:
    return scratch / f"accounting.{chunk.number:06}"


def revalue(run_basis: Basis, lapsing: frozenset[str], scratch: Path, chunk: Chunk) -> Revalued:
    """`lapsing` are the segments in which a policy may lapse."""
    cohorts, basis = book_of(chunk, run_basis).cohorts, run_basis.of_segment(chunk.segment)
    values = accounting_values(cohorts, basis, without_lapses=chunk.segment in lapsing)
    units = unit_values(cohorts, values, basis)
    write_whole(units, units_path(scratch, chunk))

    totals = values.amount * cohorts.select("amount").to_numpy() + values.premium * cohorts.select("premium").to_numpy()
    # Renewable term has no value on a pricing basis. Its claims come in with the best estimate's mortality.
    on_curve = totals[~units["is_renewable"].to_numpy(), LANES.index((PRICING, ON_CURVE))].sum()
    on_best_table = totals[:, LANES.index((BEST_ESTIMATE, ON_CURVE))].sum()
    return Revalued(values.flows, float(on_curve), float(on_best_table), values.without_lapses)
