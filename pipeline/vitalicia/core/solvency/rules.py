"""The parameters of each regime, as data: each has its article, and says how well it is sourced."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from vitalicia.core.numerics.arrays import Floats
from vitalicia.frozen import frozen
from vitalicia.saying.messages import solvency as said
from vitalicia.saying.wording import Message

Regime = Literal["2016", "2027"]
# From the best to the worst. Even the legal text was read in copies, not in the Official Journal.
Evidence = Literal["legal_text", "two_implementations", "one_implementation", "assumed_unchanged", "run_file"]

REFORM_DATE = date(2027, 1, 30)
BIOMETRIC = ("mortality", "longevity", "catastrophe")  # counted only on the policies whose provision rises
LIFE_MODULES = (*BIOMETRIC, "expense", "revision")
LAPSE_SHOCKS = ("lapse_up", "lapse_down", "lapse_mass")  # counted in the same way. The module `lapse` is the largest


@frozen
class Parameter:
    """One number, or one for each of some maturities: linear between them, and flat outside."""

    value: float | Mapping[float, float]
    article: Message
    evidence: Evidence


@frozen
class RegimeRules:
    regime: Regime
    parameters: Mapping[str, Parameter]

    def __getitem__(self, name: str) -> float:
        value = self.parameters[name].value
        assert not isinstance(value, Mapping)
        return value

    def at(self, name: str, maturities: ArrayLike) -> Floats:
        value = self.parameters[name].value
        assert isinstance(value, Mapping)
        values: Floats = np.interp(np.asarray(maturities, float), list(value), list(value.values()))
        return values

    def correlation(self, one: str, other: str) -> float:
        """Zero for the pairs that are not listed."""
        names = (f"correlation_{one}_{other}", f"correlation_{other}_{one}")
        return next((self[name] for name in names if name in self.parameters), float(one == other))

    def with_lapses(self) -> Self:
        """For a book that has lapse rates. The reform leaves these as they are."""
        return replace(self, parameters={**self.parameters, **_LAPSE})

    @property
    def has_lapses(self) -> bool:
        return "lapse_mass" in self.parameters

    @property
    def life_modules(self) -> tuple[str, ...]:
        return (*LIFE_MODULES, "lapse") if self.has_lapses else LIFE_MODULES

    def amended(self, values: Mapping[str, float | Mapping[float, float]]) -> Self:
        """With the user's values in place of ours."""
        given = {name: Parameter(value, self.parameters[name].article, "run_file") for name, value in values.items()}
        return replace(self, parameters={**self.parameters, **given})

    def rows(self) -> Iterator[tuple[str, float | None, float, Message, Evidence]]:
        """Name, maturity, value, article and evidence."""
        for name, each in self.parameters.items():
            for maturity, value in each.value.items() if isinstance(each.value, Mapping) else [(None, each.value)]:
                yield name, maturity, value, each.article, each.evidence


def regime_on(valuation_date: date) -> Regime:
    return "2027" if valuation_date >= REFORM_DATE else "2016"


def _sourced(article: Message, evidence: Evidence, **values: float | Mapping[float, float]) -> dict[str, Parameter]:
    return {name: Parameter(value, article, evidence) for name, value in values.items()}


def _life(evidence: Evidence) -> dict[str, Parameter]:
    return {
        **_sourced(said.ARTICLE(number=137), evidence, mortality_factor=1.15),
        **_sourced(said.ARTICLE(number=138), evidence, longevity_factor=0.80),
        **_sourced(said.ARTICLE(number=143), evidence, catastrophe_add=0.0015),
        **_sourced(said.ARTICLE(number=140), evidence, expense_factor=1.10, expense_inflation_add=0.01),
        **_sourced(said.ARTICLE(number=141), evidence, revision_factor=1.03),
        **_sourced(
            said.ARTICLE(number=136),
            evidence,
            correlation_mortality_longevity=-0.25,
            correlation_mortality_catastrophe=0.25,
            correlation_mortality_expense=0.25,
            correlation_longevity_expense=0.25,
            correlation_longevity_revision=0.25,
            correlation_catastrophe_expense=0.25,
            correlation_expense_revision=0.5,
        ),
    }


_LAPSE = {
    **_sourced(
        said.ARTICLE(number=142),
        "legal_text",
        lapse_up_factor=1.5,
        lapse_down_factor=0.5,
        lapse_down_limit=0.2,
        lapse_mass=0.4,
    ),
    **_sourced(
        said.ARTICLE(number=136),
        "legal_text",
        correlation_longevity_lapse=0.25,
        correlation_catastrophe_lapse=0.25,
        correlation_expense_lapse=0.5,
    ),
}


def _above_life(evidence: Evidence) -> dict[str, Parameter]:
    return {
        **_sourced(said.ANNEX_IV(), evidence, correlation_life_interest=0.25),
        **_sourced(
            said.ARTICLE(number=204),
            evidence,
            operational_cap=0.3,
            operational_on_premiums=0.04,
            operational_growth_allowed=1.2,
            operational_on_provisions=0.0045,
        ),
    }


def _by_year(*per_cent: float, later: Mapping[float, float]) -> dict[float, float]:
    """Per cent for maturities 1, 2, 3 …, then decimals for some later ones."""
    return {**{year: round(value / 100, 4) for year, value in enumerate(per_cent, start=1)}, **later}


# fmt: off
_UP_2016 = _by_year(70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, later={90: 0.2})
_DOWN_2016 = _by_year(75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, later={90: 0.2})
_S_UP_2027 = _by_year(
    61, 53, 49, 46, 45, 41, 37, 34, 32, 30, 30, 30, 30, 29, 28, 28, 27, 26, 26, 25, 25, 24, 24, 23, 22,
    22, 21, 21, 20, 20, 20, 20, 20, 20, 20, 20, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21,
    later={90: 0.2},
)
_B_UP_2027 = _by_year(
    2.14, 1.86, 1.72, 1.61, 1.58, 1.44, 1.30, 1.19, 1.12, 1.05, 1.05, 1.05, 1.05, 1.02, 0.98, 0.98, 0.95,
    0.91, 0.91, 0.88, 0.87, 0.85, 0.82, 0.80, 0.78, 0.76, 0.74, 0.72, 0.70, 0.69, 0.70, 0.71, 0.71, 0.71,
    0.71, 0.72, 0.72, 0.72, 0.73, 0.73, 0.74, 0.74, 0.75, 0.75, 0.75, 0.75, 0.75, 0.74, 0.74, 0.73,
    later={60: 0.0},
)
_S_DOWN_2027 = _by_year(
    58, 51, 44, 40, 40, 38, 37, 38, 39, 40, 41, 42, 43, 44, 45, 47, 48, 49, 49, 50, 49, 50, 51, 51, 52,
    52, 53, 53, 53, 53, 53, 53, 54, 54, 54, 54, 55, 55, 56, 57, 57, 58, 59, 61, 62, 62, 63, 64, 64, 65,
    later={90: 0.2},
)
_B_DOWN_2027 = _by_year(
    1.16, 0.99, 0.83, 0.74, 0.71, 0.67, 0.63, 0.62, 0.61, 0.61, 0.60, 0.60, 0.59, 0.58, 0.57, 0.56, 0.55,
    0.54, 0.52, 0.50, 0.49, 0.49, 0.48, 0.48, 0.47, 0.46, 0.45, 0.44, 0.42, 0.41, 0.40, 0.39, 0.37, 0.36,
    0.35, 0.34, 0.33, 0.32, 0.31, 0.30, 0.29, 0.28, 0.27, 0.26, 0.25, 0.23, 0.22, 0.21, 0.19, 0.18,
    later={60: 0.0},
)
# fmt: on


RULES: dict[Regime, RegimeRules] = {
    "2016": RegimeRules(
        "2016",
        {
            **_life("legal_text"),
            **_above_life("legal_text"),
            **_sourced(said.ARTICLE(number=39), "legal_text", cost_of_capital=0.06),
            **_sourced(said.ARTICLE(number=37), "legal_text", taper=1.0, taper_floor=1.0),
            **_sourced(said.ARTICLE(number=166), "legal_text", least_rise=0.01, s_up=_UP_2016),
            **_sourced(said.ARTICLE(number=167), "legal_text", s_down=_DOWN_2016),
        },
    ),
    "2027": RegimeRules(
        "2027",
        {
            **_life("legal_text"),
            **_above_life("assumed_unchanged"),
            **_sourced(said.AMENDED(number=39), "legal_text", cost_of_capital=0.0475),
            **_sourced(said.AMENDED(number=37), "two_implementations", taper=0.96),
            **_sourced(said.AMENDED(number=37), "legal_text", taper_floor=0.5),
            **_sourced(said.RECITALS(), "legal_text", alpha=0.11, first_smoothing_point=20),
            **_sourced(said.AMENDED(number="166-167"), "legal_text", ufr_shock=0.0015),
            **_sourced(said.AMENDED(number=166), "legal_text", s_up=_S_UP_2027, b_up=_B_UP_2027),
            **_sourced(
                said.AMENDED(number=167),
                "legal_text",
                s_down=_S_DOWN_2027,
                b_down=_B_DOWN_2027,
                floor_down={7: -0.0125, 20: -0.00893},
            ),
        },
    ),
}


def phased_alpha(valuation_date: date) -> float:
    """20% in 2027, falling 1.8 points a year."""
    return max(RULES["2027"]["alpha"], round(0.20 - 0.018 * max(valuation_date.year - REFORM_DATE.year, 0), 3))
