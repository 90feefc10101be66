"""How well each table fits by sex and age: deviations by band, and Pearson's chi-square test."""

import math
from itertools import pairwise

import numpy as np
import polars as pl

from vitalicia.core.contracts.policies import SEXES
from vitalicia.core.experience.design import Design
from vitalicia.core.experience.exposure import SUMS
from vitalicia.core.experience.ratios import FIGURES, chi_square_tail, figures_of
from vitalicia.core.numerics.arrays import Floats

_LEAST_EXPECTED = 5.0  # in a band, for the test to hold
_LEAST_COVERED = 0.99  # of the exposure, for a table to be ranked
_DEATHS, _EXPECTED = SUMS.index("deaths"), SUMS.index("expected")
_MEASURES = dict.fromkeys((*SUMS, *FIGURES), pl.Float64)
_NAMES = {"mortality_table": pl.String, "is_own": pl.Boolean, "sex": pl.String}
_DEVIATIONS = {**_NAMES, "first_age": pl.Int32, "last_age": pl.Int32, **_MEASURES, "deviation": pl.Float64}
_TESTS = {
    **_NAMES,
    **_MEASURES,
    "bands": pl.Int32,
    **dict.fromkeys(("chi_square", "p_value", "shape_chi_square", "shape_p_value"), pl.Float64),
}

_Row = dict[str, str | float | None]


def fit_of(cells: Floats, own: str, design: Design) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The deviations, and the tests. All tables are tested on the same bands, so that their statistics compare."""
    by_age = cells.sum(axis=3)
    bands = [_bands(by_age[0, sex], design.age_band) for sex in range(len(SEXES))]
    deviations: list[_Row] = []
    tests: list[_Row] = []
    for number, (name, table) in enumerate(zip((own, *design.compared), by_age, strict=True)):
        if number and name == own:
            continue
        named: _Row = {"mortality_table": name, "is_own": not number}
        by_sex: dict[str, Floats] = {}
        for sex, ages, spans in zip(SEXES, table, bands, strict=True):
            found = {span: sums for span in spans if (sums := ages[span.start : span.stop].sum(axis=0))[_EXPECTED]}
            deviations += [_deviation(sums, span) | named | {"sex": sex} for span, sums in found.items()]
            if found:
                by_sex[sex] = np.array(list(found.values()))
        groups = {"all": list(by_sex.values())} | {sex: [sums] for sex, sums in by_sex.items()} if by_sex else {}
        tests += [_test(sums) | named | {"sex": sex} for sex, sums in groups.items()]
    # A table that lacks a sex or some ages has a smaller statistic for that alone.
    is_whole = pl.col("exposure") >= _LEAST_COVERED * pl.col("exposure").max().over("sex")
    is_whole &= pl.col("bands") == pl.col("bands").max().over("sex")
    rank = pl.when(is_whole).then("chi_square").rank("min").over("sex").cast(pl.Int32)
    return pl.DataFrame(deviations, _DEVIATIONS), pl.DataFrame(tests, _TESTS).with_columns(rank=rank)


def _bands(by_age: Floats, width: int) -> list[range]:
    """Bands of that width, joined from the youngest up until each expects enough deaths."""
    if not len(ages := np.flatnonzero(by_age[:, 0])):
        return []
    edges = [int(ages[0]) // width * width]
    stops = range(edges[0] + width, int(ages[-1]) + width + 1, width)
    for stop in stops[:-1]:
        if min(by_age[edges[-1] : stop, _EXPECTED].sum(), by_age[stop:, _EXPECTED].sum()) >= _LEAST_EXPECTED:
            edges.append(stop)
    return [range(*ends) for ends in pairwise([*edges, stops[-1]])]


def _measures(sums: Floats) -> _Row:
    named = dict(zip(SUMS, sums.tolist(), strict=True))
    return {**named, **figures_of(named)}


def _deviation(sums: Floats, ages: range) -> _Row:
    deviation = (sums[_DEATHS] - sums[_EXPECTED]) / math.sqrt(sums[_EXPECTED])
    return {**_measures(sums), "first_age": ages[0], "last_age": ages[-1], "deviation": deviation}


def _test(by_sex: list[Floats]) -> _Row:
    """The test of shape first scales each sex's rates to its own deaths, which costs a degree of freedom."""
    bands = np.concatenate(by_sex)
    row: _Row = {**_measures(bands.sum(axis=0)), "bands": len(bands)}
    if bands[:, _EXPECTED].sum() < _LEAST_EXPECTED:
        return row
    statistic = _pearson(bands[:, _DEATHS], bands[:, _EXPECTED])
    row |= {"chi_square": statistic, "p_value": chi_square_tail(statistic, len(bands))}
    with_deaths = [(each[:, _DEATHS], each[:, _EXPECTED]) for each in by_sex if each[:, _DEATHS].any()]
    if degrees := sum(len(deaths) - 1 for deaths, _ in with_deaths):
        shape = sum(_pearson(deaths, expected * deaths.sum() / expected.sum()) for deaths, expected in with_deaths)
        row |= {"shape_chi_square": shape, "shape_p_value": chi_square_tail(shape, degrees)}
    return row


def _pearson(deaths: Floats, expected: Floats) -> float:
    return float(((deaths - expected) ** 2 / expected).sum())
