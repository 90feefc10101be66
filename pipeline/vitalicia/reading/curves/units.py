"""Whether a table's rates are decimals, percentages or basis points."""

import re

from vitalicia.core.interest.curve import LARGEST_RATE
from vitalicia.errors import InputError, Question
from vitalicia.reading.curves.columns import CurveTable
from vitalicia.reading.values.fields import has_words
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common
from vitalicia.saying.messages import curves as said
from vitalicia.saying.wording import Message
from vitalicia.settings.basis import CurveSettings, RateUnit
from vitalicia.settings.fields import refuse_idle

# Read as decimals, rates outside this range are likelier to be percentages; those above the last figure may be.
_LEAST_USUAL, _GREATEST_USUAL, _SURELY_USUAL = -0.03, 0.2, 0.1
_DIVISORS: dict[RateUnit, int] = {"percent": 100, "per_unit": 1, "basis_points": 10_000}
_MEANINGS: dict[RateUnit, Message] = {
    "percent": said.PERCENTAGES(),
    "per_unit": said.DECIMALS(),
    "basis_points": said.BASIS_POINTS(),
}
_PERCENT = re.compile(r"(?i)%|per.?cent|porcentaje|por ciento|\bpct\b|_pct")
_PERCENT_IN_TITLE = re.compile(r"(?i)(?<![\d ]) ?%|\b[ei]n %|(?<!\d )(per.?cent|porcentaje|por ciento)")
_SAY_WHICH = "Say which in [curve]."
_BASIS_POINTS = r"\b(bps?|pb|basis points|puntos basicos)\b"


def as_decimals(table: CurveTable, values: list[float], settings: CurveSettings) -> tuple[list[float], list[Message]]:
    texts = table.texts("rate")
    bare = [position for position, text in enumerate(texts) if values[position] and "%" not in text]
    if has_words(_BASIS_POINTS, table.header("rate")):
        refuse_idle(settings, "unit", because=f"the rates of {table.grid.name} are in basis points")
        values = [round(value / 10_000, 15) if position in bare else value for position, value in enumerate(values)]
        bare = []
    if any("%" in text for text in texts):
        refuse_idle(settings, "unit", because=f"the rates of {table.grid.name} have their own % signs")
        for position in bare:
            if isinstance(table.rows[position].cells[table.columns["rate"]], str):
                raise InputError(
                    f"{table.at(position)}: {texts[position]} has no %, unlike other rates. Write all alike."
                )
    unit, warnings = (settings.unit, []) if settings.unit or not bare else _evident_unit(table, values, bare)
    divisor = _DIVISORS[unit or "per_unit"]
    decimals = values if divisor == 1 else [round(value / divisor, 15) for value in values]
    for position, rate in enumerate(decimals):
        if abs(rate) >= LARGEST_RATE:
            also = ", and the curve's unit" if settings.unit else ""
            raise InputError(f"{table.at(position)}: a rate of {rate:.0%} is beyond belief. Check it{also}.")
    return decimals, warnings


def _evident_unit(table: CurveTable, values: list[float], bare: list[int]) -> tuple[RateUnit, list[Message]]:
    extreme = max(bare, key=lambda position: abs(values[position]))
    lowest = min(bare, key=lambda position: values[position])
    odd = lowest if values[lowest] < _LEAST_USUAL else extreme
    value, at = values[odd], f"{table.at(odd)}: {table.texts('rate')[odd]}"
    is_unusual, as_either = not _LEAST_USUAL <= value <= _GREATEST_USUAL, f"{at} may be {value:g}% or {value * 100:g}%."
    ways = _readings(table, values)
    in_title = any(_PERCENT_IN_TITLE.search(title) for title in table.titles)
    if _PERCENT.search(table.header("rate")):
        # Excel shows 0.035 as 3.5%, and such a column is often headed %.
        if not is_unusual:
            raise Question(f"{as_either} The header speaks of percentages. {_SAY_WHICH}", ways)
        return "percent", []
    if is_unusual and in_title and not _may_be_factors(table, values):
        return "percent", []
    if is_unusual:
        problem = f"{at} looks like a percentage. Rates are decimals, as {value / 100:g} for {value:g}%"
        raise Question(f"{problem}, unless [curve] says otherwise.", ways)
    if value > _SURELY_USUAL or in_title:
        wording = said.PERCENT_IN_TITLE if in_title else said.HIGH_RATE
        doubted = wording(place=table.at(odd), text=table.texts("rate")[odd], low=value, high=value * 100)
        return "per_unit", [Doubt(doubted, None, ways)]
    return "per_unit", []


def _readings(table: CurveTable, values: list[float]) -> list[Choice]:
    """Each that gives possible rates."""
    largest = max(map(abs, values))
    factors = (
        [Choice(common.IF_THEY_ARE(what=said.DISCOUNT()), {"rates": "discount"})]
        if _may_be_factors(table, values)
        else []
    )
    return factors + [
        Choice(common.IF_THEY_ARE(what=_MEANINGS[unit]), {"unit": unit})
        for unit, divisor in _DIVISORS.items()
        if largest / divisor < LARGEST_RATE and (unit != "basis_points" or largest > 100 * _GREATEST_USUAL)
    ]


def _may_be_factors(table: CurveTable, values: list[float]) -> bool:
    return not any("%" in text for text in table.texts("rate")) and min(values) > 0 and 0.8 < max(values) < 1.2
