"""A curve as a table of maturities and rates, or discount factors."""

import re
from dataclasses import replace
from datetime import date
from pathlib import Path

from vitalicia.errors import InputError, Question
from vitalicia.reading.curves.columns import PER_YEAR, CurveTable, tenor
from vitalicia.reading.curves.conversion import FoundCurve, curve_from
from vitalicia.reading.curves.dating import of_one_date
from vitalicia.reading.curves.finding import only_table
from vitalicia.reading.curves.kinds import COMPOUNDINGS, NAMES, Quotes, quoted_as
from vitalicia.reading.curves.units import as_decimals
from vitalicia.reading.tabular.grid import is_blank, place_of
from vitalicia.reading.tabular.grid_selection import ways_to_choose
from vitalicia.reading.values.fields import has_words, header_words
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common
from vitalicia.saying.messages import curves as said
from vitalicia.saying.wording import Description, Message
from vitalicia.settings.basis import CurveSettings
from vitalicia.settings.fields import refuse_idle

_LONGEST, _LONGEST_USUAL = 200, 150
_UNITS = {"years": said.YEARS(), "months": said.MONTHS(), "days": said.DAYS()}
_LEAST_SEEN = -0.015  # no market has had a lower rate


def read_curve_table(path: Path, settings: CurveSettings, on: date | None) -> FoundCurve:
    """`on` picks one curve from a table that has several dates."""
    table, dating = of_one_date(only_table(path, settings), path.name, settings, on)
    place, maturities = place_of(table.grid), _maturities(table, settings)
    quotes = quoted_as(table, path.name, settings)
    doubts = _doubts(table, maturities, quotes, settings)
    table, maturities, gaps = _without_empty_maturities(table, maturities, quotes)
    values, warnings = _values(table, maturities), list[Message]()
    if quotes.kind != "discount":
        values, warnings = as_decimals(table, values, settings)
    pairs = sorted(zip(maturities, values, strict=True))
    curve = curve_from(place, [maturity for maturity, _ in pairs], [value for _, value in pairs], quotes)
    if quotes.kind == "discount" and min(curve.rates) < _LEAST_SEEN and not settings.rates:
        doubts.append(
            Doubt(
                said.ODD_FACTORS(place=place, rate=min(curve.rates)),
                None,
                [Choice(common.IF_THEY_ARE(what=said.DISCOUNT()), {"rates": "discount"})],
            )
        )
    is_usual, times = quotes.compounding == "yearly" and quotes.kind in ("spot", "discount"), curve.maturities
    read_as = NAMES[quotes.kind]
    if quotes.kind != "discount":
        read_as = said.COMPOUNDED(kind=read_as, how=COMPOUNDINGS[quotes.compounding])
    description: Description = {
        "summary": path.name if is_usual else said.FILE_OF(file=path.name, rates=read_as),
        **table.grid.description,
        **table.selected.description,
        "columns": {role: table.headers[index] for role, index in table.columns.items()},
        "read_as": read_as,
        "maturities": f"{len(times)}, from {times[0]:g} to {times[-1]:g} years",
        "rates": f"from {min(curve.rates):.3%} to {max(curve.rates):.3%}",
    }
    warnings += [*doubts, *quotes.warnings, *gaps, *table.selected.warnings]
    return FoundCurve(curve, dating.day, description, None, warnings, dating.is_firm, dating.doubts)


def _doubts(table: CurveTable, maturities: list[float], quotes: Quotes, settings: CurveSettings) -> list[Message]:
    name, doubts = place_of(table.grid), [*table.grid.cut_off, *table.grid.doubts]
    if table.grid.description.get("layout") == "no header" and not settings.rates:
        doubts.append(
            Doubt(
                said.NO_HEADER(place=name, kind=NAMES[quotes.kind]),
                None,
                [Choice(common.IF_RIGHT(), {"rates": quotes.kind})],
            )
        )
    long = [maturity for maturity in maturities if maturity > 12]
    like_months = (
        (len(long) > 2 and not any(maturity % 6 for maturity in long))
        or max(maturities) > _LONGEST_USUAL
        or has_words(r" mo?$", table.header("maturity"))
        or any(has_words(r"\b(maturit\w+|terms?|tenors?|plazos?) (months|meses)\b", title) for title in table.titles)
    )
    has_own_units = all(text[-1:].isalpha() for text in table.texts("maturity"))
    if has_own_units:
        refuse_idle(settings, "maturities", because=f"those of {table.grid.name} have their own units")
    if like_months and not (_usual_unit(table) or has_own_units or settings.maturities):
        doubts.append(Doubt(said.LIKE_MONTHS(place=name), None, _in_units("months", "years")))
    return doubts


def _usual_unit(table: CurveTable) -> str:
    return next((word for word in header_words(table.header("maturity")) if len(word) > 2 and word in PER_YEAR), "")


def _maturities(table: CurveTable, settings: CurveSettings) -> list[float]:
    usual = settings.maturities or _usual_unit(table)
    positions: dict[float, int] = {}
    for position, text in enumerate(table.texts("maturity")):
        number, unit = tenor(text) or (-1.0, "")
        years = number / PER_YEAR[unit or usual]
        if not 0 <= years <= _LONGEST:
            raise Question(
                f"{table.at(position)}: '{text[:40]}' is not a maturity of up to {_LONGEST} years. Give years, or "
                "add the unit, as in 6M.",
                _other_units(table) if years > 0 and not (unit or usual) else [],
            )
        if PER_YEAR[unit or usual] == PER_YEAR["days"] and re.match(r"[1-9]\d?[.,]\d{3}(?!\d)", text):
            raise InputError(f"{table.at(position)}: '{text[:40]}' may have a thousands mark. Write days without one.")
        if years in positions:
            rivals = table.rows[positions[years]], table.rows[position]
            ways = ways_to_choose(table.headers, table.rows, rivals, table.columns.values(), settings.where)
            remedy = "The file holds several curves, so choose one in [curve]." if ways else "Keep one."
            raise Question(f"{table.at(position)}: maturity {text} is also on line {rivals[0].line}. {remedy}", ways)
        positions[years] = position
    return list(positions)


def _other_units(table: CurveTable) -> list[Choice]:
    numbers = [found[0] for text in table.texts("maturity") if (found := tenor(text))]
    are_calendar_years = min(numbers) > 1900 and max(numbers) < 2300
    units = [unit for unit in ("months", "days") if max(numbers) <= _LONGEST * PER_YEAR[unit]]
    return [] if are_calendar_years else _in_units(*units)


def _in_units(*units: str) -> list[Choice]:
    return [Choice(common.IF_THEY_ARE(what=_UNITS[unit]), {"maturities": unit}) for unit in units]


def _without_empty_maturities(
    table: CurveTable, maturities: list[float], quotes: Quotes
) -> tuple[CurveTable, list[float], list[Message]]:
    """A publisher's row for a date leaves empty what was not quoted then. Elsewhere, only the first months may be."""
    quoted = [
        maturity for maturity, text in zip(maturities, table.texts(table.value_role), strict=True) if not is_blank(text)
    ]
    may_skip = table.is_across and "date" in table.columns and quotes.kind != "forward"
    empty = [each for each in maturities if quoted and each not in quoted and (may_skip or each < min(1, *quoted))]
    rows = [row for row, maturity in zip(table.rows, maturities, strict=True) if maturity not in empty]
    long = [said.MATURITY(years=maturity) for maturity in empty[:200] if maturity >= 1]
    gaps: list[Message] = [said.GAPS(place=table.at(0), maturities=long)] if long else []
    return replace(table, rows=rows), [maturity for maturity in maturities if maturity not in empty], gaps


def _values(table: CurveTable, maturities: list[float]) -> list[float]:
    role = table.value_role
    texts, cells = table.texts(role), [row.cells[table.columns[role]] for row in table.rows]
    values = table.grid.numbers(cells, "rate")
    for position, value in enumerate(values):
        if value is None and maturities[position] > 0:
            cause = (
                f"the {role} is missing" if is_blank(cells[position]) else f"'{texts[position][:40]}' is not a number"
            )
            raise InputError(
                f"{table.at(position)}: {cause}, which leaves a gap at {maturities[position]:g} years. Fill it in, or "
                "delete that maturity to interpolate there."
            )
    return [value or 0.0 for value in values]
