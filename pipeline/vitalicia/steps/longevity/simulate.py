"""Values the book along seeded random paths of the indices.

Each path is valued in full on a small sample. The book's own gradient then corrects the sample's, so the choice of
the sample touches only the curvature of the loss.
"""

import math
from functools import partial

import numpy as np
import polars as pl

from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.longevity.design import HORIZONS, MODELS, Horizon
from vitalicia.core.longevity.model import Model
from vitalicia.core.longevity.odds import Quantile, quantile
from vitalicia.core.numerics.arrays import Floats
from vitalicia.frozen import frozen_by_identity
from vitalicia.saying.messages import longevity as said
from vitalicia.saying.wording import Message
from vitalicia.steps.longevity.adverse import Adverse, AdversePath, slopes_of
from vitalicia.steps.longevity.sample import SamplePiece
from vitalicia.steps.projected import Measured
from vitalicia.steps.workspace import Workspace

_COHORTS = 300
_PATHS_AT_ONCE = 96
_SAME_LOSS = 0.1  # the path may lie this far, as a share, outside the simulation's interval
_LEAST_BEYOND = 10  # paths beyond the level


@frozen_by_identity
class _Draw:
    model: Model
    horizon: Horizon
    seed: list[int]
    count: int
    correction: Floats  # pv or tpv, index, year: the book's gradient less the sample's


def simulate_longevity(adverse: Adverse, measured: Measured, work: Workspace) -> list[Message]:
    settings, models = adverse.longevity.settings, adverse.longevity.models
    pieces = adverse.sample.thinned(_COHORTS).pieces(work.scratch, "simulated")
    own = dict(zip(models, slopes_of(pieces, models, work.host), strict=True))
    draws = [
        _Draw(
            path.model,
            path.horizon,
            [settings.seed, MODELS.index(path.model.name), HORIZONS.index(path.horizon), first],
            min(_PATHS_AT_ONCE, settings.paths - first),
            np.array([path.slopes.pv - own[path.model].pv, path.slopes.tpv - own[path.model].tpv]),
        )
        for path in adverse.paths
        for first in range(0, settings.paths, _PATHS_AT_ONCE)
    ]
    unmoved = _values(pieces, [Scenario(BASE)])
    changes = np.hstack(list(work.host.map("Simulating longevity", partial(_simulated, pieces), draws))) - unmoved

    results = {row["scenario"]: row for row in measured.run.table("results").iter_rows(named=True)}
    base, summaries, frames, warnings = results[BASE]["pv"], [], [], list[Message]()
    for path, (losses, in_tpv) in zip(adverse.paths, np.split(changes, len(adverse.paths), axis=1), strict=True):
        pv, tpv = base + losses, base * (results[BASE]["duration"] or 0.0) + in_tpv
        # A duration has a distribution only while the value keeps clear of zero.
        duration = tpv / pv if np.all(pv * base > 0) else None
        named = {"model": path.model.name, "horizon": path.horizon}
        frames.append(pl.DataFrame({**named, "path": np.arange(settings.paths) + 1, "pv": pv, "duration": duration}))
        loss = quantile(losses, settings.level)
        summaries.append({**named, "paths": settings.paths, "seed": settings.seed, **_summary(loss, pv)})
        summaries[-1] |= _of_durations(duration, settings.level)
        warnings += _disagreement(path, loss, results[path.scenario.name]["pv_change"])
    work.run.write("longevity_paths", pl.concat(frames, how="vertical_relaxed"))
    work.run.write("longevity_simulation", pl.DataFrame(summaries, infer_schema_length=None))
    if summaries[0]["standard_error"] is None:
        warnings.append(
            said.FEW_PATHS(paths=settings.paths, enough=math.ceil(_LEAST_BEYOND / (1 - settings.level) - 0.01))
        )
    return warnings


def _values(pieces: list[SamplePiece], scenarios: list[Scenario]) -> Floats:
    return sum((piece.values(scenarios).sum(axis=-1) for piece in pieces), np.zeros((2, len(scenarios))))


def _simulated(pieces: list[SamplePiece], draw: _Draw) -> Floats:
    departures = draw.model.walk.draw(np.random.default_rng(draw.seed), draw.count, draw.horizon)
    values = _values(pieces, [draw.model.scenario("a simulated path", each) for each in departures])
    corrected: Floats = values + np.einsum("mih,pih->mp", draw.correction, departures)
    return corrected


def _summary(loss: Quantile, pv: Floats) -> dict[str, float | None]:
    bounds = {"loss_low": loss.low, "loss_high": loss.high, "standard_error": loss.standard_error}
    return {"loss": loss.value, **bounds, "mean_pv": float(pv.mean()), "sd_pv": float(pv.std(ddof=1))}


def _of_durations(duration: Floats | None, level: float) -> dict[str, float | None]:
    names = "mean_duration", "sd_duration", "duration_low", "duration_high"
    if duration is None:
        return dict.fromkeys(names)
    figures = duration.mean(), duration.std(ddof=1), *np.quantile(duration, [1 - level, level])
    return dict(zip(names, map(float, figures), strict=True))


def _disagreement(path: AdversePath, loss: Quantile, single: float) -> list[Message]:
    margin = max(_SAME_LOSS * abs(single), 0.005)
    if (loss.low is not None and single < loss.low - margin) or (loss.high is not None and single > loss.high + margin):
        return [said.SIMULATION_DIFFERS(name=path.scenario.name, simulated=loss.value, single=single)]
    return []
