"""How rates change with time: improvement factors, two-dimensional scales and full grids."""

import numpy as np

from vitalicia.core.basis.mortality import Rates
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError, Question
from vitalicia.reading.mortality.series import DIVISORS, Notes, Series, divided
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import tables as said
from vitalicia.settings.mortality import Compounding, TableSettings, Unit, YearKind

# Mortality has never moved this fast for a whole year of age, so such a factor is a percentage or is cumulative.
_LARGEST_FACTOR = 0.2
# Nobody's tables by year of birth start this late.
_SURELY_CALENDAR_FROM = 1990
_FORMULAS: dict[Compounding, str] = {"exponential": "exp(-factor * years)", "yearly": "(1 - factor) ^ years"}
_KINDS_OF_YEAR = (
    Choice(said.IF_BIRTH_YEARS(), {"years": "birth"}),
    Choice(said.IF_CALENDAR_YEARS(), {"years": "calendar"}),
)


def _span(q: Floats) -> slice:
    ages = np.flatnonzero(~np.isnan(q).all(axis=0))
    return slice(int(ages[0]), int(ages[-1]) + 1)


def static_rates(q: Floats) -> Rates:
    ages = _span(q)
    return Rates.from_base(ages.start, q[0, ages])


def grid_rates(series: Series, years: range, q: Floats, stated: YearKind | None, notes: Notes) -> Rates:
    kind = stated or series.year_kind or _evident_kind(series, years)
    if kind == "calendar" and series.titled_by_birth and not stated:
        problem = said.TITLED_BY_BIRTH(place=series.place)
        notes.warnings.append(Doubt(problem, None, _KINDS_OF_YEAR))
    notes.description[f"{kind}_years"] = [years[0], years[-1]]
    ages = _span(q)
    q = np.where(np.cumsum(q == 1, axis=1) > 0, 1.0, q)[:, ages]
    still = np.zeros(q.shape[1])
    if kind == "calendar":
        notes.description["later_years"] = f"as {years[-1]}"
        return Rates(ages.start, years.start, q, still)
    by_calendar_year = np.full((len(q) + q.shape[1] - 1, q.shape[1]), np.nan)
    rows, columns = np.indices(q.shape)
    by_calendar_year[rows + columns, columns] = q
    return Rates(ages.start, years.start + ages.start, by_calendar_year, still)


def _evident_kind(series: Series, years: range) -> YearKind:
    first_ages = np.isnan(series.values).argmin(axis=1)
    # Generations that all start in one calendar year start one age lower each.
    if len(years) > 2 and (np.diff(first_ages[:3]) == -1).all():
        return "birth"
    if years.start >= _SURELY_CALENDAR_FROM:
        return "calendar"
    raise Question(
        f"{series.place}: {years[0]} to {years[-1]} may be calendar years or years of birth.", _KINDS_OF_YEAR
    )


def improved_rates(
    series: Series, q: Floats, scale: Series, unit: Unit | None, settings: TableSettings, notes: Notes
) -> Rates:
    """A base table, projected. A scale's factor for year y takes a rate from y − 1 to y."""
    base_year = _base_year(series, scale, settings, notes)
    compounding = settings.compounding or scale.compounding
    if compounding is None:
        ways = [Choice(f"For {formula}", {"compounding": name}) for name, formula in _FORMULAS.items()]
        raise Question(f"{scale.place} does not say how its factors compound. Say so beside the table's path.", ways)
    ages = _span(q)
    base, factors = q[0, ages], _factors(scale, unit, ages, notes)
    forces = factors if compounding == "exponential" else -np.log1p(-factors)
    notes.description |= {"base_year": base_year, "improvement": _FORMULAS[compounding]}
    if scale.years is None:
        return Rates.from_base(ages.start, base, forces[0], base_year)
    first_year = scale.years.start - 1
    if base_year < first_year:
        raise InputError(f"{scale.place} starts in {scale.years.start}, too late to project from {base_year}.")
    notes.description |= {"scale_years": [scale.years[0], scale.years[-1]], "later_years": f"as {scale.years[-1]}"}
    rows = np.minimum(np.arange(max(len(forces), base_year - first_year)), len(forces) - 1)
    since_first = np.vstack([np.zeros(len(base)), forces[rows].cumsum(axis=0)])
    grid = np.minimum(1.0, base * np.exp(since_first[base_year - first_year] - since_first))
    return Rates(ages.start, first_year, np.where(base == 1, 1.0, grid), forces[-1])


def _base_year(series: Series, scale: Series, settings: TableSettings, notes: Notes) -> int:
    declared = series.base_year or scale.base_year
    if settings.base_year and declared and settings.base_year != declared:
        notes.warnings.append(said.OTHER_BASE_YEAR(place=series.place, declared=declared, used=settings.base_year))
    if year := settings.base_year or declared:
        return year
    raise InputError(
        f"{series.place} has improvement factors but does not say which year its rates are for. Give the table that "
        "year as base_year. It is often not the year in the table's name."
    )


def _factors(scale: Series, unit: Unit | None, ages: slice, notes: Notes) -> Floats:
    """A decimal for each year of the scale and each age of the table. Ages outside the scale take the nearest."""
    divisor = DIVISORS[unit] if unit else scale.divisor or 1
    factors = divided(scale.values, divisor)
    if not unit and divisor > 1 and 0 < np.nanmax(np.abs(scale.values)) < _LARGEST_FACTOR:
        raise InputError(
            f"{scale.place} is said to be per {divisor:g}, but its factors look like decimals. Correct the header."
        )
    scale.refuse(
        np.abs(factors) >= _LARGEST_FACTOR,
        "is too large for a yearly improvement factor. Factors are decimals: write 0.015 or 1.5% for 1.5%.",
    )
    if np.nanmax(factors) <= 0 < -np.nanmin(factors):
        raise InputError(f"{scale.place} has no positive factor. A factor is positive where mortality falls.")
    known = _span(factors)
    for row, age in np.argwhere(np.isnan(factors[:, known]))[:1]:
        raise InputError(f"{scale.at(row, known.start + age)} has no improvement factor. Write 0 for none.")
    wanted = np.arange(ages.start, ages.stop)
    nearest = np.clip(wanted, known.start, known.stop - 1)
    notes.description["scale_ages"] = [known.start, known.stop - 1]
    borrowed = (nearest != wanted) & factors[:, nearest].any(axis=0)
    if borrowed[:-1].any():  # the closing age needs no factor
        notes.warnings.append(said.SHORT_SCALE(place=scale.place, first=known.start, last=known.stop - 1))
    return factors[:, nearest]
