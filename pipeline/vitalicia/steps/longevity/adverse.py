"""Finds, for each model and horizon, the likeliest path that reaches the loss. The run then values it exactly."""

from collections.abc import Sequence
from functools import partial
from statistics import NormalDist

import numpy as np

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.scenarios import FactorGrid, Scenario
from vitalicia.core.longevity.design import HORIZONS, Horizon, scenario_name
from vitalicia.core.longevity.gradient import STEP, gradients, nudges
from vitalicia.core.longevity.model import Model
from vitalicia.core.longevity.odds import RAY
from vitalicia.core.numerics.arrays import Floats
from vitalicia.frozen import frozen, frozen_by_identity
from vitalicia.steps.longevity.read import Longevity
from vitalicia.steps.longevity.sample import Sample, SamplePiece, sample_of
from vitalicia.steps.plan.read import PlanReading
from vitalicia.steps.portfolio.group import Grouping
from vitalicia.steps.workspace import Host, Workspace

_COHORTS = 10_000
_COHORTS_ON_THE_RAY = 2000
_ROUNDING = 1e-13  # of a value: a change this small is none


@frozen_by_identity
class Slopes:
    """Gradients, by index and year."""

    pv: Floats
    tpv: Floats
    of_losers: Floats  # the part of `pv` that comes from whatever costs more when people live longer


@frozen_by_identity
class AdversePath:
    model: Model
    horizon: Horizon
    slopes: Slopes
    scenario: Scenario
    linear_loss: float  # what the gradient alone expects of it
    offset: float  # the share of their risks that annuities and death cover take from each other
    along: Floats  # the loss at each of RAY, over that at the level


@frozen
class Adverse:
    longevity: Longevity
    paths: list[AdversePath]
    sample: Sample

    @property
    def scenarios(self) -> list[Scenario]:
        return [path.scenario for path in self.paths]


def find_adverse_paths(
    longevity: Longevity, grouping: Grouping | None, plan: PlanReading | None, basis: Basis, work: Workspace
) -> Adverse:
    models, z = longevity.models, NormalDist().inv_cdf(longevity.settings.level)
    sample = sample_of(grouping, plan, basis, _COHORTS)
    slopes = slopes_of(sample.pieces(work.scratch, "gradient"), models, work.host)
    cases = [(model, horizon, its) for model, its in zip(models, slopes, strict=True) for horizon in HORIZONS]
    worst = [model.walk.worst(its.pv, horizon) for model, horizon, its in cases]

    rays = [(model, unit) for (model, _, _), (unit, _) in zip(cases, worst, strict=True)]
    pieces = sample.thinned(_COHORTS_ON_THE_RAY).pieces(work.scratch, "ray")
    on_rays = work.host.map("Following the adverse paths", partial(_along, rays, np.append(RAY, z)), pieces)
    losses, paths = sum(on_rays, np.zeros((len(rays), len(RAY) + 1))), []
    for (model, horizon, its), (unit, deviation), (*along, at_level) in zip(cases, worst, losses, strict=True):
        apart = sum(model.walk.worst(side, horizon)[1] for side in (its.of_losers, its.pv - its.of_losers))
        offset = 1 - deviation / apart if apart else 0.0
        # Where the two sides offset each other, so small a sample says little about the curve of the loss.
        shape = np.array(along) / at_level if at_level > 0 and offset < 0.5 else RAY / z
        scenario = model.scenario(scenario_name(model.name, horizon), z * unit)
        paths.append(AdversePath(model, horizon, its, scenario, z * deviation, offset, shape))
    return Adverse(longevity, paths, sample)


def slopes_of(pieces: Sequence[SamplePiece], models: list[Model], host: Host) -> list[Slopes]:
    changes = host.map("Finding the adverse paths", partial(_changes, models), pieces)
    pv, tpv, of_losers = sum(changes, np.zeros((3, sum(len(nudges(model)) for model in models))))
    return [Slopes(*each) for each in zip(*(gradients(models, row) for row in (pv, tpv, of_losers)), strict=True)]


def _changes(models: list[Model], piece: SamplePiece) -> Floats:
    lighter = Scenario("", mortality_path=FactorGrid.of([[[1 - STEP]]]))
    values = piece.values([*(nudge for model in models for nudge in nudges(model)), lighter, Scenario("")])
    changes = values[:, :-1] - values[:, -1:]
    changes[..., np.abs(changes[0]).max(axis=0) <= _ROUNDING * np.abs(values[0, -1])] = 0.0
    return np.array([*changes[:, :-1].sum(axis=-1), changes[0, :-1, changes[0, -1] > 0].sum(axis=0)])


def _along(rays: list[tuple[Model, Floats]], deviations: Floats, piece: SamplePiece) -> Floats:
    scenarios = [model.scenario("", deviation * unit) for model, unit in rays for deviation in deviations]
    values = piece.values([*scenarios, Scenario("")])[0].sum(axis=-1)
    losses: Floats = (values[:-1] - values[-1]).reshape(len(rays), -1)
    return losses
