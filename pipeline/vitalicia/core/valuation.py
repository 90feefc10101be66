"""The one way to value: a book, on a basis, under some scenarios."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, overload

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.contracts.segments import PLAN
from vitalicia.core.engine.projection import Policies, Projection, project_policies

if TYPE_CHECKING:
    from vitalicia.core.plan.valuation import Members, PlanProjection

BASE_ALONE = (Scenario(BASE),)


@overload
def project(book: Policies, basis: Basis, scenarios: Sequence[Scenario] = ...) -> Projection: ...
@overload
def project(book: Members, basis: Basis, scenarios: Sequence[Scenario] = ...) -> PlanProjection: ...
def project(
    book: Policies | Members, basis: Basis, scenarios: Sequence[Scenario] = BASE_ALONE
) -> Projection | PlanProjection:
    """Nothing is kept between calls, so a run may make one for each part of its book and each of its bases.

    Either result has `provisions`: Σ PV_t and Σ t · PV_t, by scenario and row of the book.
    """
    if isinstance(book, Policies):
        if basis.segments:
            raise ValueError("Cohorts are projected on the basis of their segment: see `Basis.of`.")
        return project_policies(book, basis, [each.on(basis.segment) for each in scenarios])
    from vitalicia.core.plan.valuation import project_members  # most runs have no plan

    return project_members(book, basis, [each.on(PLAN) for each in scenarios])
