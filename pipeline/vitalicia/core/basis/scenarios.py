"""Stresses to mortality, rates, expenses and benefits."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from vitalicia.core.basis.mortality import MortalityTable
from vitalicia.core.contracts.policies import OLDEST_AGE, SEXES, Sex
from vitalicia.core.contracts.products import Product
from vitalicia.core.interest.curve import Curve, Twist
from vitalicia.core.numerics.arrays import Floats
from vitalicia.frozen import frozen

AGES = YEARS = OLDEST_AGE + 1  # nobody outlives that many projection years


@frozen
class FactorGrid:
    """Any such factors, as a value that can be compared and hashed. Build it with `of`."""

    shape: tuple[int, int, int]
    content: bytes = field(repr=False)
    first_age: int = 0

    @classmethod
    def of(cls, factors: ArrayLike, first_age: int = 0) -> Self:
        """`factors[sex, age - first_age, h - 1]` holds in projection year h, the time (h − 1, h]. Men come first.

        The last entry of each axis continues: a single sex serves both, the last age all older ones, and the last
        year all later ones. So a shock that passes ends with a year of ones. The first age serves all younger ones.
        """
        grid = np.asarray(factors, dtype=float)
        if grid.ndim != 3 or not grid.size or len(grid) > len(SEXES):
            raise ValueError(f"Factors are by sex, age and projection year, and cannot have the shape {grid.shape}.")
        if not (np.isfinite(grid) & (grid >= 0)).all():
            raise ValueError("A factor on mortality is a finite number, and is not negative.")
        sexes, ages, years = (grid := grid[:, : AGES - first_age, :YEARS]).shape
        return cls((sexes, ages, years), grid.tobytes(), first_age)

    def given(self) -> Floats:
        return np.frombuffer(self.content).reshape(self.shape)

    def in_full(self) -> Floats:
        """For both sexes, all AGES and all YEARS."""
        (sexes, ages, years), young = self.shape, self.first_age
        missing = (0, len(SEXES) - sexes), (young, AGES - young - ages), (0, YEARS - years)
        return np.pad(self.given(), missing, mode="edge")


BASE = "base"
_NO_PATH = FactorGrid.of([[[1.0]]])


@frozen
class Band:
    """A number that holds for a sex, or both, between two attained ages and two projection years, all included."""

    value: float
    sex: Sex | None = None
    ages: tuple[int, int] = (0, OLDEST_AGE)
    years: tuple[int, int] | None = None  # from 1; None: in every year


@frozen
class Preset:
    """Factors by year that come with the product."""

    name: str
    bands: tuple[Band, ...]


@dataclass(frozen=True)
class Scenario:
    """q′ = min(1, q · path · factor + add); and whatever else departs from the basis.

    `factors()` and `additions()` are by sex and age, and hold for `years`, or for ever. `path()` is by projection year
    too, and `years` does not end it. It is the product of `mortality_path` and of all that the other fields say about
    time. From a NumPy array by sex, age and projection year, which `FactorGrid.of` describes:

    >>> grid = np.exp(-0.01 * np.arange(1, 61)) * np.ones((2, 121, 1))
    >>> scenario = Scenario("faster improvement", mortality_path=FactorGrid.of(grid))
    >>> scenario.path()[0, 65, :2].round(4).tolist()  # a man of 65, in years 1 and 2
    [0.99, 0.9802]
    """

    name: str
    mortality_factor: float | tuple[Band, ...] = 1.0
    mortality_add: float | tuple[Band, ...] = 0.0
    years: float | None = None
    rate_shift: float = 0.0
    curve: Curve | None = None  # replaces the run's curve
    basic_curve: Curve | None = None  # replaces the one that assets are valued on; by default `curve` does
    expense_factor: float = 1.0
    expense_inflation_add: float = 0.0
    revision_factor: float = 1.0  # on the benefits of revisable annuities
    inflation_add: float = 0.0  # to each rise of indexed annuities and pensions after the valuation date
    mortality_path: FactorGrid | None = None
    preset: Preset | None = None  # multiplies `mortality_factor`
    fade: float | None = None  # after `last_year`, the yearly share by which the distance of those two from 1 shrinks
    mortality_trend: float = 0.0  # q · (1 − trend)^h
    tables: tuple[tuple[Product, MortalityTable], ...] = ()  # each replaces the tables of that product's policies
    salary_growth_add: float = 0.0  # to each rise of a plan's salaries after the coming year's
    death_cover_factor: tuple[Band, ...] = ()  # by sex and age: death cover takes it in place of `mortality_factor`
    lapse_factor: float = 1.0  # w′ = min(1, max(w · lapse_factor, w − lapse_fall_limit))
    lapse_fall_limit: float = 1.0
    segments: tuple[str, ...] = ()  # to which it is confined

    def on(self, segment: str) -> "Scenario":
        """What it is for that segment: itself, or no shock at all."""
        if not self.segments:
            return self
        return replace(self, segments=()) if segment in self.segments else Scenario(self.name)

    twist: Twist = ()  # a shift of the rates by maturity, on top of `rate_shift`
    spread_shift: float | tuple[tuple[str, float], ...] = 0.0  # for all but governments, or by grade or kind of issuer
    equity_shift: float = 0.0  # relative, on shares and funds
    property_shift: float = 0.0

    @property
    def moves_prices(self) -> bool:
        """Of holdings, other than through the curve."""
        return bool(self.spread_shift or self.equity_shift or self.property_shift)

    def factors(self) -> Floats:
        """By sex and age. Where death cover has factors of its own, its two sexes follow the others'."""
        timeless = [band for band in bands_of(self.mortality_factor) if band.years is None and self.fade is None]
        kinds = (timeless, self.death_cover_factor) if self.death_cover_factor else (timeless,)
        return np.vstack([_grid(bands, elsewhere=1.0, years=1)[..., 0] for bands in kinds])

    def additions(self) -> Floats:
        """Laid out as `factors()`."""
        added = _grid(bands_of(self.mortality_add), elsewhere=0.0, years=1)[..., 0]
        return np.vstack([added, added]) if self.death_cover_factor else added

    @property
    def last_year(self) -> int:
        """The last projection year that a band, the preset or `years` names; 0 if there is none."""
        bands = (*bands_of(self.mortality_factor), *(self.preset.bands if self.preset else ()))
        return max([int(self.years or 0), *(band.years[1] for band in bands if band.years)])

    @property
    def has_path(self) -> bool:
        return self.mortality_path is not None or self._has_rules_by_year

    @property
    def _has_rules_by_year(self) -> bool:
        by_year = any(band.years for band in bands_of(self.mortality_factor))
        return bool(by_year or self.preset or self.fade is not None or self.mortality_trend)

    @property
    def shocks_mortality(self) -> bool:
        return bool(self.has_path or self.tables or (self.factors() != 1).any() or self.additions().any())

    @property
    def flat_factor(self) -> float | None:
        """The factor on every q, if that is all that the scenario changes."""
        is_alone = replace(self, mortality_factor=1.0) == Scenario(self.name)
        return float(self.mortality_factor) if is_alone and not isinstance(self.mortality_factor, tuple) else None

    def path(self) -> Floats:
        """By sex, age and projection year, the first of which is at 0."""
        bands = [band for band in bands_of(self.mortality_factor) if band.years or self.fade is not None]
        path = _grid(bands, elsewhere=1.0, years=YEARS)
        if self.preset:
            path *= _grid(self.preset.bands, elsewhere=1.0, years=YEARS)
        if self.fade is not None and 0 < (last := self.last_year) < YEARS:
            left = (1 - self.fade) ** np.arange(1, YEARS - last + 1)
            path[..., last:] = 1 + (path[..., last - 1 : last] - 1) * left
        if self.mortality_trend:
            path *= (1 - self.mortality_trend) ** np.arange(1, YEARS + 1)
        if self.mortality_path:
            path *= self.mortality_path.in_full()
        return path

    def grid(self) -> FactorGrid:
        """The same as `path`. A simulation has thousands of bare grids, which are not worth spreading out."""
        return FactorGrid.of(self.path()) if self._has_rules_by_year else self.mortality_path or _NO_PATH

    def turns(self) -> Floats:
        """The times at which the path changes."""
        factors = self.grid().given()
        changes = (factors[..., 1:] != factors[..., :-1]).any(axis=(0, 1))
        return (np.flatnonzero(changes) + 1).astype(np.float64)

    def discount_curve(self, run_curve: Curve) -> Curve:
        return (self.curve or run_curve).shifted(self.rate_shift).twisted(self.twist)

    def asset_curve(self, run_basic_curve: Curve) -> Curve:
        return (self.basic_curve or self.curve or run_basic_curve).shifted(self.rate_shift).twisted(self.twist)


def bands_of(shock: float | tuple[Band, ...]) -> tuple[Band, ...]:
    return shock if isinstance(shock, tuple) else (Band(shock),)


def _grid(bands: Iterable[Band], elsewhere: float, years: int) -> Floats:
    grid = np.full((len(SEXES), AGES, years), elsewhere)
    for band in bands:
        sexes = slice(None) if band.sex is None else SEXES.index(band.sex)
        first, last = band.years or (1, years)
        grid[sexes, band.ages[0] : band.ages[1] + 1, first - 1 : last] = band.value
    return grid


# Spain's deaths in 2020 over those in 2019 (INE): men 249,301/212,683, women 243,629/206,020.
_COVID_2020 = (Band(1.172172, "M"), Band(1.182550, "F"))

STANDARD_SCENARIOS: tuple[Scenario, ...] = (
    Scenario(BASE),
    *(Scenario(f"longevity_{fall:02}", (100 - fall) / 100) for fall in range(1, 21)),
    Scenario("covid_2020", _COVID_2020),
    Scenario("covid_2020_one_year", _COVID_2020, years=1),
)
