"""The files of the 2027 Solvency II rules: the market's rates, and a table of interest shocks."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import polars as pl

from vitalicia.core.checks.rules import Rule
from vitalicia.core.interest.curve import Curve
from vitalicia.core.interest.fitting.bootstrap import bootstrap_swaps
from vitalicia.core.solvency.interest import YEARS, Market
from vitalicia.errors import InputError
from vitalicia.reading.curves.conversion import compounded_yearly
from vitalicia.reading.curves.kinds import COMPOUNDINGS
from vitalicia.reading.curves.rate_words import rate_words
from vitalicia.reading.tabular.table import TypedTable, read_table
from vitalicia.reading.values.fields import Field
from vitalicia.reading.values.title_dates import date_in, far_from, possible_dates
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common, curves
from vitalicia.saying.wording import Message
from vitalicia.settings.basis import RateCompounding
from vitalicia.settings.solvency import MarketRateSettings

_LARGEST_QUOTE = 0.25
_INSTRUMENTS = {"swap": curves.SWAP_RATES(), "zero": curves.ZERO_RATES()}
_WEIGHTS_ADD_UP = 1e-6
_MATURITY = Field(
    "maturity",
    "number",
    ("term", "tenor", "years"),
    ("plazo", "vencimiento", "años"),
    required=True,
    codes={
        f"{years} {unit}": years for years in range(1, 151) for unit in ("y", "yr", "year", "years", "a", "año", "años")
    },
)
_QUOTES = (
    _MATURITY,
    Field(
        "rate",
        "rate",
        ("rate_before_cra", "market_rate", "swap_rate", "zero_rate"),
        ("tipo", "tipo de interés", "tipo de mercado", "tipo swap"),
        required=True,
    ),
    Field("llfr_weight", "rate", ("weight",), ("peso", "peso llfr", "ponderación")),
    Field("date", "text", ("reference date", "as of"), ("fecha", "fecha de referencia"), once_ignored=True),
)
# The range in which each column of the shocks must lie.
_SHOCKS = {"s_up": (0, 1), "b_up": (0, 0.1), "s_down": (0, 1), "b_down": (0, 0.1), "floor_down": (-0.1, 0)}
_maturity = pl.col("maturity")
_MATURITY_RULES = (
    Rule("maturity", (_maturity % 1 != 0) | ~_maturity.is_between(1, YEARS[-1]), "must be whole years, 1 to 150"),
    Rule(
        "maturity",
        _maturity.is_not_null() & ~_maturity.is_first_distinct(),
        "is given twice; keep one, or choose rows with `where`",
    ),
)


def read_market(
    settings: MarketRateSettings, smoothing_point: int, volatility_adjustment: float, on: date
) -> tuple[Market, TypedTable]:
    table = read_table(settings.path, _QUOTES, settings, on)
    if "llfr_weight" not in table.frame.columns:
        raise InputError(
            f"{table.name} has no llfr_weight column. Give each maturity from {smoothing_point} years on its weight "
            "in the last liquid forward rate, as EIOPA publishes it."
        )
    weight = pl.col("llfr_weight").fill_null(0.0)
    table.refuse_bad_rows(
        [
            *_MATURITY_RULES,
            Rule("rate", pl.col("rate").abs() >= _LARGEST_QUOTE, "looks like a percentage: write 0.035 for 3.5%"),
            Rule("llfr_weight", ~weight.is_between(0, 1), "must be a decimal from 0 to 1"),
            Rule(
                "llfr_weight",
                (weight > 0) & (_maturity < smoothing_point),
                f"must be 0 before the first smoothing point, at {smoothing_point} years",
            ),
        ]
    )
    quotes = table.frame.sort("maturity").with_columns(weight)
    maturities, weights = quotes["maturity"].to_numpy(), quotes["llfr_weight"].to_numpy()
    if smoothing_point not in maturities[1:]:
        raise InputError(
            f"{table.name} needs a rate at the first smoothing point, {smoothing_point} years, and one before it. "
            "Add them, or set [solvency.market_rates] first_smoothing_point."
        )
    if abs(weights.sum() - 1) > _WEIGHTS_ADD_UP:
        raise InputError(f"{table.name}: the llfr_weight column adds up to {weights.sum():.7g}. It must add up to 1.")

    compounding, warnings = _as_worded(table, settings)
    table = replace(table, warnings=[*table.warnings, *warnings, *_about_the_date(table, settings, on)])
    rates = compounded_yearly(quotes["rate"].to_numpy(), compounding) - settings.credit_risk_adjustment
    if settings.instrument == "zero":
        zero_rates = Curve.from_spots(maturities, rates)
    else:
        try:
            zero_rates = bootstrap_swaps(maturities, rates, settings.coupon_frequency)
        except InputError:
            raise InputError(f"{table.name}: no plausible curve gives these swap rates. Look for a typo.") from None
    return Market(zero_rates, tuple(weights), settings.ufr, volatility_adjustment), table


def _as_worded(table: TypedTable, settings: MarketRateSettings) -> tuple[RateCompounding, list[Message]]:
    """How zero rates compound, and doubts about a header or title that speaks of another instrument."""
    header, title = rate_words(table.columns.header_of("rate"), is_header=True), rate_words(table.titles)
    is_swap = settings.instrument == "swap"
    own, other = ("par", "spot") if is_swap else ("spot", "par")
    said = header if header.mentions else title
    confirm = curves.HEAD_THE_COLUMN(rates=_INSTRUMENTS[settings.instrument], instrument=settings.instrument)
    if said.kinds in ({"forward"}, {"discount"}):
        raise InputError(
            f"{table.name} says '{said.text[:80]}', but market rates are swap or zero rates. Give those. {confirm}"
        )
    warnings: list[Message] = []
    if (rivals := said.mentions - {own}) and said.kinds != {own}:
        instrument = "zero" if is_swap else "swap"
        ways = (
            [Choice(common.IF_THEY_ARE(what=_INSTRUMENTS[instrument]), {"instrument": instrument})]
            if other in rivals
            else []
        )
        problem = curves.OTHER_INSTRUMENT(
            place=table.name, text=said.text[:80], rates=_INSTRUMENTS[settings.instrument], remedy=confirm
        )
        warnings.append(Doubt(problem, None, ways))
    worded = header if header.mentions_compounding else title
    if not is_swap and worded.compounding not in (None, "yearly"):
        warnings.append(curves.CONVERTED(place=table.name, text=worded.text[:80]))
        return worded.compounding or "yearly", warnings
    paid = {1: "yearly", 2: "half_yearly", 4: "quarterly"}[settings.coupon_frequency]
    if worded.mentions_compounding - {paid}:
        frequency = {"yearly": 1, "half_yearly": 2, "quarterly": 4}.get(worded.compounding or "")
        ways = [Choice(curves.IF_FIXED_LEG(), {"coupon_frequency": frequency})] if is_swap and frequency else []
        problem = curves.OTHER_COUPONS(place=table.name, text=worded.text[:80], paid=COMPOUNDINGS[paid])
        warnings.append(Doubt(problem, None, ways))
    return "yearly", warnings


def _about_the_date(table: TypedTable, settings: MarketRateSettings, on: date) -> list[Message]:
    cells = table.frame["date"].drop_nulls().unique().to_list() if "date" in table.frame.columns else []
    # Dates that differ from row to row are those on which the instruments mature.
    days = possible_dates(cells, on, settings.date_order) if len(cells) == 1 else []
    dated = next(iter(days or filter(None, [date_in(str(table.name)), *possible_dates([table.titles], on)])), None)
    if dated is None or not (distance := far_from(dated, on)):
        return []
    return [Doubt(curves.FAR_MARKET_DATE(file=table.name, dated=dated, distance=distance))]


def read_interest_shocks(path: Path) -> tuple[dict[str, dict[float, float]], TypedTable]:
    """Each column by maturity."""
    table = read_table(path, [_MATURITY, *(Field(name, "rate", required=True) for name in _SHOCKS)])
    ranges = [
        Rule(name, ~pl.col(name).is_between(least, most), f"must be a decimal from {least} to {most}")
        for name, (least, most) in _SHOCKS.items()
    ]
    table.refuse_bad_rows([*_MATURITY_RULES, *ranges])
    rows = table.frame.sort("maturity")
    return {name: dict(zip(rows["maturity"], rows[name], strict=True)) for name in _SHOCKS}, table
