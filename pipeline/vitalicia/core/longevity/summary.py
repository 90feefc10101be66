"""A fitted model as frames."""

import numpy as np
import polars as pl

from vitalicia.core.longevity.fitting import INDICES
from vitalicia.core.longevity.model import Model


def trends(model: Model) -> pl.DataFrame:
    """A row for each index, with the goodness of its sex's fit."""
    sexes, names = zip(*model.index_names, strict=True)
    counts = model.data.counts
    return pl.DataFrame(
        {
            "sex": sexes,
            "index": names,
            "drift": model.walk.drift,
            "sigma": model.walk.sigma,
            "deviance": [model.fits[sex].deviance(counts[sex]) for sex in sexes],
            "log_likelihood": [model.fits[sex].log_likelihood(counts[sex]) for sex in sexes],
        }
    )


def by_age(model: Model) -> pl.DataFrame:
    """a and b of Lee-Carter. CBD estimates nothing by age, and has its fixed loadings."""
    frames = []
    for sex, fit in model.fits.items():
        loadings = {name.replace("k", "b"): row for name, row in zip(INDICES[model.name], fit.loadings, strict=True)}
        frames.append(pl.DataFrame({"sex": sex, "age": np.array(model.data.ages), "a": fit.level, **loadings}))
    return pl.concat(frames)


def by_year(model: Model) -> pl.DataFrame:
    return pl.concat(
        pl.DataFrame({"sex": sex, "year": model.data.years, **dict(zip(INDICES[model.name], fit.indices, strict=True))})
        for sex, fit in model.fits.items()
    )


def by_cell(model: Model) -> pl.DataFrame:
    age, year = np.meshgrid(model.data.ages, model.data.years, indexing="ij")
    frames = []
    for sex, fit in model.fits.items():
        counts = model.data.counts[sex]
        grids = {"age": age, "year": year, **counts._asdict(), "fitted": fit.deaths(counts)}
        grids["residual"] = fit.residuals(counts)
        frames.append(pl.DataFrame({"sex": sex, **{name: grid.ravel() for name, grid in grids.items()}}))
    return pl.concat(frames)
