"""A population's deaths and exposures, and the part of them that a model is fitted to."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from vitalicia.core.contracts.policies import Sex
from vitalicia.core.numerics.arrays import Booleans, Floats, Integers
from vitalicia.errors import InputError
from vitalicia.frozen import frozen_by_identity

FEWEST_YEARS = FEWEST_AGES = 10
SEX_WORDS: dict[Sex, str] = {"M": "men", "F": "women"}
_HIGHEST_RATE = 1.0  # deaths for each year lived, over all the ages fitted


class Counts(NamedTuple):
    """Of one sex, by age and year. NaN where the data have none."""

    deaths: Floats
    exposure: Floats  # central: the years lived


@frozen_by_identity
class Population:
    name: str
    ages: range
    years: Integers  # ascending
    counts: Mapping[Sex, Counts]
    source: str = ""

    def part(self, sexes: Sequence[Sex], ages: range, years: Booleans | slice = slice(None)) -> "Population":
        rows = slice(ages.start - self.ages.start, ages.stop - self.ages.start)
        counts = {sex: Counts(*(each[rows, years] for each in self.counts[sex])) for sex in sexes}
        return Population(self.name, ages, self.years[years], counts, self.source)


def to_fit(
    population: Population, sexes: Sequence[Sex], ages: range, years: tuple[int, int] | None, omit: Collection[int]
) -> Population:
    """Those ages and years, which must be whole: a hole would bend the fit without a sign."""
    name, held = population.name, population.years
    if lacking := [sex for sex in sexes if sex not in population.counts]:
        raise InputError(f"{name} has no {SEX_WORDS[lacking[0]]}. Choose the other sex, or add their rows.")
    if ages.start < population.ages.start or ages.stop > population.ages.stop:
        raise InputError(
            f"{name} can be fitted from age {population.ages[0]} to {population.ages[-1]}, and the fit asks for "
            f"{ages[0]} to {ages[-1]}. Set `ages` within those."
        )
    first, last = years or (int(held[0]), int(held[-1]))
    wanted = [year for year in range(first, last + 1) if year not in omit]
    if absent := sorted(set(wanted) - set(held.tolist())):
        raise InputError(
            f"{name} covers {held[0]} to {held[-1]}, and has no rows for {_some(absent)}. Add them, set `years` to a "
            "span that it has, or list the absent years in `omit`."
        )
    if len(wanted) < FEWEST_YEARS:
        raise InputError(
            f"{name} leaves {len(wanted)} year(s) to fit, and a trend with its variance needs at least {FEWEST_YEARS}. "
            "Give a longer history, widen `years`, or omit fewer."
        )
    part = population.part(sexes, ages, np.isin(held, wanted))
    for sex in sexes:
        _require_whole(part, sex)
    return part


def _require_whole(part: Population, sex: Sex) -> None:
    (deaths, exposure), whose = part.counts[sex], f"{part.name}: {SEX_WORDS[sex]}"
    if len(holes := np.argwhere(np.isnan(deaths) | ~(exposure > 0))):
        age, year = holes[0]
        what = "figure for deaths" if np.isnan(deaths[age, year]) else "exposure"
        others = f", nor in {len(holes) - 1:,} other cell(s)" if len(holes) > 1 else ""
        raise InputError(
            f"{whose} have no {what} at age {part.ages[age]} in {part.years[year]}{others}. Fill in the data, or "
            "leave the hole out with `ages`, `years` or `omit`."
        )
    if (worst := deaths.sum(axis=0) / exposure.sum(axis=0)).max() > _HIGHEST_RATE:
        raise InputError(
            f"{whose} have more deaths than years lived in {part.years[worst.argmax()]}. Check that deaths and "
            "exposure are not swapped, and that both count people and not thousands."
        )
    for axis, names, where in ((1, part.ages, "at age"), (0, part.years, "in")):
        if len(empty := np.flatnonzero(deaths.sum(axis=axis) == 0)):
            raise InputError(
                f"{whose} have no deaths at all {where} {names[empty[0]]}, so no rate can be fitted there. Leave it "
                "out with `ages` or `omit`, or use a larger population."
            )


def _some(years: Sequence[int]) -> str:
    return ", ".join(map(str, years[:3])) + (f" and {len(years) - 3} more" if years[3:] else "")
