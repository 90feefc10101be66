"""What a header or a title says about the unit of its figures: monthly, or in thousands."""

from vitalicia.reading.values.fields import Field, has_words
from vitalicia.saying.choices import Setting
from vitalicia.settings.portfolio import TIMES_A_YEAR, NamedPeriod, Period

_PERIODS: dict[NamedPeriod, str] = {
    "half_year": r"semestr|half year|semi ?annual",
    "quarter": r"trimestr|quarter",
    "week": r"semana|week",
    "month": r"mensual|\bmens?\b|\bmes(es)?\b|month|\bmth|\bp ?m\b",
}
_MONEY_UNITS = {
    10**6: r"millon|million",
    1000: r"\bmiles\b|thousand|(?<![0-9] )\b000s?\b|\bk\b",
    0.01: r"centim|\bcents\b|\bpence\b",
}
EACH_PAYMENT = r"\bpaga\b"


def period_in(text: str) -> NamedPeriod | None:
    return next((period for period, words in _PERIODS.items() if has_words(words, text)), None)


def money_unit_in(text: str) -> float | None:
    return next((unit for unit, words in _MONEY_UNITS.items() if has_words(words, text)), None)


def unit_keys(field: Field, text: str) -> dict[str, Setting]:
    """The settings that the text calls for, if it is about that field."""
    keys: dict[str, Setting] = {}
    period = period_in(text) or ("month" if field.kind == "amount" and has_words(EACH_PAYMENT, text) else None)
    if field.yearly and period:
        keys["period"] = {field.whole: period}
    if field.kind == "amount" and (unit := money_unit_in(text)):
        keys["money_unit"] = unit
    return keys


def times_a_year(period: Period) -> int:
    return period if isinstance(period, int) else TIMES_A_YEAR[period]
