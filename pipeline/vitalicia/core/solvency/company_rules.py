"""The parameters that a company's whole position adds to a regime's, each with its article."""

from collections.abc import Mapping
from dataclasses import replace

from vitalicia.core.solvency.rules import Evidence, Parameter, RegimeRules
from vitalicia.saying.messages import position as said
from vitalicia.saying.messages.solvency import AMENDED, ANNEX_IV, ARTICLE
from vitalicia.saying.wording import Message

Values = Mapping[str, float | Mapping[float, float]]
WORST_STEP = 6
LARGEST_ADJUSTMENT = {"2016": 0.10, "2027": 0.13}  # of the equity charges, either way

# In per cent, by credit step: (a, b) for the durations over 0, 5, 10, 15 and 20 years.
_CORPORATE = (
    ((0, 0.9), (4.5, 0.5), (7, 0.5), (9.5, 0.5), (12, 0.5)),
    ((0, 1.1), (5.5, 0.6), (8.5, 0.5), (11, 0.5), (13.5, 0.5)),
    ((0, 1.4), (7, 0.7), (10.5, 0.5), (13, 0.5), (15.5, 0.5)),
    ((0, 2.5), (12.5, 1.5), (20, 1), (25, 1), (30, 0.5)),
    ((0, 4.5), (22.5, 2.5), (35, 1.8), (44, 0.5), (46.6, 0.5)),
    *[((0, 7.5), (37.5, 4.2), (58.5, 0.5), (61, 0.5), (63.5, 0.5))] * 2,
)
_OTHER_GOVERNMENT = (
    *[((0, 0),) * 5] * 2,
    ((0, 1.1), (5.5, 0.6), (8.4, 0.5), (10.9, 0.5), (13.4, 0.5)),
    *_CORPORATE[2:4],
    *[((0, 4.5), (22.5, 2.5), (35, 1.8), (44, 0.5), (46.5, 0.5))] * 2,
)
_COVERED = (((0, 0.7), (3.5, 0.5)), ((0, 0.9), (4.5, 0.5)))
_UNRATED = ((0, 3), (15, 1.7), (23.5, 1.2), (35.5, 0.5))
_Bands = tuple[tuple[float, float], ...]


def _bands(name: str, bands: _Bands, starts: tuple[int, ...] = (0, 5, 10, 15, 20)) -> Values:
    """Each is by the duration at which its band starts, and holds for all of that band."""
    return {
        f"spread_{letter}_{name}": {start: round(each / 100, 4) for start, each in zip(starts, per_cent, strict=False)}
        for letter, per_cent in zip("ab", zip(*bands, strict=True), strict=True)
    }


def _by_step(kind: str, steps: tuple[_Bands, ...]) -> Values:
    return {name: value for step, each in enumerate(steps) for name, value in _bands(f"{kind}_{step}", each).items()}


_BY_ARTICLE: dict[int, Values] = {
    # Interest is correlated with the other market risks only when its charge is that of the fall.
    164: {
        **{f"correlation_interest_down_{other}": 0.5 for other in ("equity", "property", "spread")},
        "correlation_equity_property": 0.75,
        "correlation_equity_spread": 0.75,
        "correlation_property_spread": 0.5,
        **{
            f"correlation_currency_{other}": 0.25
            for other in ("interest_up", "interest_down", "equity", "property", "spread")
        },
    },
    168: {"correlation_equity_type_1_equity_type_2": 0.75},
    169: {"equity_type_1": 0.39, "equity_type_2": 0.49},
    174: {"property": 0.25},
    176: {
        "spread_least_duration": 1.0,
        **_by_step("corporate", _CORPORATE),
        **_bands("unrated", _UNRATED, (0, 5, 10, 20)),
    },
    180: {**_by_step("covered", _COVERED), **_by_step("other_government", _OTHER_GOVERNMENT)},
    182: {"concentration_unrated_step": 5},
    185: {f"concentration_threshold_{step}": 0.03 if step <= 2 else 0.015 for step in range(WORST_STEP + 1)},
    186: {f"concentration_factor_{step}": g for step, g in enumerate((0.12, 0.12, 0.21, 0.27, 0.73, 0.73, 0.73))},
    187: {
        "concentration_threshold_covered": 0.15,
        "concentration_threshold_property": 0.10,
        "concentration_factor_property": 0.12,
    },
    248: {"mcr_least_share": 0.25, "mcr_most_share": 0.45},
    251: {"mcr_on_provisions": 0.021, "mcr_on_capital_at_risk": 0.0007},
}
_BASIC = {f"correlation_{pair}": 0.25 for pair in ("market_life", "market_counterparty", "life_counterparty")}


def with_company(
    rules: RegimeRules, symmetric_adjustment: float, tax_rate: float, tax_capacity: float, minimum_floor: float
) -> RegimeRules:
    """With the company's own figures too. An adjustment that only the later rules allow stops at the regime's limit."""
    is_reformed, limit = rules.regime == "2027", LARGEST_ADJUSTMENT[rules.regime]
    evidence: Evidence = "assumed_unchanged" if is_reformed else "legal_text"
    amended = AMENDED if is_reformed else ARTICLE
    sources: list[tuple[Message, Evidence, Values]] = [
        *((ARTICLE(number=number), evidence, values) for number, values in _BY_ARTICLE.items()),
        (ANNEX_IV(), evidence, _BASIC),
        (amended(number=164), "legal_text", {"correlation_interest_down_spread": 0.25 if is_reformed else 0.5}),
        (amended(number=172), "legal_text", {"symmetric_adjustment_limit": limit}),
        (amended(number=172), "run_file", {"symmetric_adjustment": min(max(symmetric_adjustment, -limit), limit)}),
        (ARTICLE(number=207), "run_file", {"tax_rate": tax_rate, "tax_capacity": tax_capacity}),
        (said.DIRECTIVE(number=129), "run_file", {"minimum_floor": minimum_floor}),
    ]
    added = {name: Parameter(each, article, how) for article, how, values in sources for name, each in values.items()}
    return replace(rules, parameters={**rules.parameters, **added})
