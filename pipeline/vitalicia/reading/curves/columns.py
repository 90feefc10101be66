"""Finds the header, the maturities and the other columns of a curve that runs down a grid of cells."""

import re
from dataclasses import field

from vitalicia.errors import InputError, Question
from vitalicia.frozen import frozen
from vitalicia.reading.curves.rate_words import rate_words
from vitalicia.reading.opening.limits import TITLE_ROWS
from vitalicia.reading.opening.splitting import Cell, Row
from vitalicia.reading.tabular.grid import Grid, place_of, refuse_split_numbers, text_of, titles_over, without_comments
from vitalicia.reading.tabular.grid_selection import MOST_CHOICES, Selected, select_rows
from vitalicia.reading.tabular.headers import is_named, name_of, numbered, position_of
from vitalicia.reading.values.fields import header_words
from vitalicia.saying.choices import Choice
from vitalicia.saying.messages import common
from vitalicia.saying.wording import Message, Words
from vitalicia.settings.basis import CurveSettings

# The units in which maturities are written.
PER_YEAR = {
    **dict.fromkeys(("", "y", "yr", "yrs", "year", "years", "a", "ano", "anos", "año", "años"), 1),
    **dict.fromkeys(("m", "mo", "mos", "mth", "month", "months", "mes", "meses"), 12),
    **dict.fromkeys(("w", "wk", "week", "weeks", "semana", "semanas"), 365 / 7),
    **dict.fromkeys(("d", "day", "days", "dia", "dias", "día", "días"), 365),
}


def tenor(text: str) -> tuple[float, str] | None:
    """The number and the unit of 10, 6M, 1Y6M, 5-year or 2 años."""
    if text.lower() in ("on", "o/n", "overnight"):
        return 1.0, "d"
    if both := re.fullmatch(r"(\d{1,3}) ?y ?(\d\d?) ?m", text.lower()):
        return 12.0 * int(both[1]) + int(both[2]), "m"
    found = re.fullmatch(r"'?([-+−]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)(?:\s*|[-_](?=\w))(\w*)", text.lower())
    if not found or found[2] not in PER_YEAR:
        return None
    return float(found[1].replace(",", ".").replace("−", "-")), found[2]


ROLES = ("maturity", "rate", "discount", "date")
_MATURITY = re.compile(r"\b(maturit(y|ies)|terms?|tenor|time|plazos?|vencimientos?|tiempo|periodo|period)\b")
_SPAN = re.compile(r"t|n|years?|anos?|months?|mes(es)?")
_SPOT = re.compile(r"\b(spots?|zero|cero|contado)\b")
_RATE = re.compile(r"\b(rates?|tipos?|tasas?|interes|interest|rfr|yields?|etti)\b")
_DISCOUNT = re.compile(r"^(discounts?|descuento|df|v|vt)$|\bfactor")
_ACCUMULATION = re.compile(r"\b(factor\w* (capitaliza|acumula)|(accumulation|capitali[sz]ation|compounding) factor)")
_OTHER_RATE = re.compile(r"\b(forwards?|fwd|par|swaps?|continuous(ly)?|continu[oa]|plazo|implicitos?|spread|tir|ytm)\b")


@frozen
class CurveTable:
    grid: Grid
    headers: list[str]
    columns: dict[str, int]  # `maturity`; `rate` or `discount`; and perhaps `date`
    rows: list[Row]
    titles: list[str]
    selected: Selected
    notes: list[str] = field(default_factory=list)  # the text among the rows, or below them
    is_across: bool = False  # the file has a row for each curve, in which a maturity may be empty
    is_confirmed: bool = False  # `columns` names the rates only to say that they are what they seem

    @property
    def value_role(self) -> str:
        return "rate" if "rate" in self.columns else "discount"

    def header(self, role: str) -> str:
        return self.headers[self.columns[role]]

    def texts(self, role: str) -> list[str]:
        return [text_of(row.cells[self.columns[role]]) for row in self.rows]

    def at(self, position: int) -> Message:
        return common.LINE(place=place_of(self.grid), line=self.rows[position].line)


def role_of(header: str) -> str | None:
    words = " ".join(header_words(header))
    if _ACCUMULATION.search(words):
        return "accumulation"
    if _DISCOUNT.search(words):
        return "discount"
    if _SPOT.search(words) or _RATE.search(words):
        return "other rate" if _OTHER_RATE.search(words) else "spot" if _SPOT.search(words) else "rate"
    if re.search(r"\b(date|fecha)\b", words):
        return "date" if not _MATURITY.search(words) else "maturity date"
    if _MATURITY.search(words):
        return "maturity"
    if _SPAN.fullmatch(words):
        return "span"
    return "other rate" if _OTHER_RATE.search(words) else "unknown" if header else None


def table_down(grid: Grid, settings: CurveSettings) -> CurveTable | None:
    mapped = settings.columns
    for position, row in enumerate(grid.rows[:TITLE_ROWS]):
        headers = [text_of(cell) for cell in row.cells]
        roles = _roles(headers, mapped)
        maturity = next((roles.index(role) for role in ("maturity", "span") if role in roles), None)
        if maturity is None or sum(map(bool, headers)) < 2 or tenor(headers[maturity]):
            continue
        below = without_comments(grid.rows[position + 1 :])
        if not _heads_maturities(below, maturity, mapped):
            continue
        place = common.LINE(place=place_of(grid), line=row.line)
        for header in mapped.values():
            position_of(place, headers, header, "columns")
        selected = select_rows(place, headers, [each for each in below if each.cells != row.cells], settings.where)
        roles = [None if index in selected.columns and role == "unknown" else role for index, role in enumerate(roles)]
        role, index = _value_column(place, headers, roles, selected.rows, settings)
        columns = {"maturity": maturity, role: index} | ({"date": roles.index("date")} if "date" in roles else {})
        body = [each for each in selected.rows if _has_figures(each, columns)]
        is_confirmed = mapped == {"rate": headers[index]} and _evident(_roles(headers, {}), selected.rows) == index
        if not _has_figures(units := below[0], columns):
            headers = [f"{header} {text_of(cell)}".strip() for header, cell in zip(headers, units.cells, strict=True)]
        refuse_split_numbers(grid, headers, body)
        titles = titles_over(grid, row.line, index)
        others = [each for each in grid.rows[position + 1 :] if not _has_figures(each, columns)]
        notes = [text_of(cell) for each in others if each.cells not in (row.cells, units.cells) for cell in each.cells]
        table = CurveTable(grid, headers, columns, body, titles, selected, notes, is_confirmed=is_confirmed)
        return table if body else None
    return None


def _roles(headers: list[str], mapped: dict[str, str]) -> list[str | None]:
    roles = [None if (role := role_of(header)) in mapped else role for header in headers]
    for role, name in mapped.items():
        for index in range(len(headers)):
            if is_named(headers, index, name):
                roles[index] = role
    return roles


def _heads_maturities(below: list[Row], column: int, mapped: dict[str, str]) -> bool:
    """A title that mentions terms yields to the header below it. A row of units does not."""
    by_header = {role: name for role, name in mapped.items() if numbered(name) is None}
    for row in below[:3]:
        if tenor(text_of(row.cells[column])):
            return True
        roles = _roles([text_of(cell) for cell in row.cells], by_header)
        if {"maturity", "rate", "spot", "discount"} & set(roles) or numbered(mapped.get("maturity", "")) is not None:
            return False
    return False


def _has_figures(row: Row, columns: dict[str, int]) -> bool:
    """Notes under the table have none."""
    return any(is_figure(row.cells[index]) for role, index in columns.items() if role != "date")


def is_figure(cell: Cell) -> bool:
    return tenor(text_of(cell).strip("%()- ")) is not None


def _evident(roles: list[str | None], rows: list[Row]) -> int | None:
    """A column of words, such as the currency, is no rival."""
    for wanted in (["spot"], ["rate"], ["discount"], ["unknown", "other rate"]):
        found = [index for index, role in enumerate(roles) if role in wanted]
        if found := [index for index in found if any(is_figure(row.cells[index]) for row in rows)]:
            return found[0] if len(found) == 1 else None
    return next((roles.index(role) for role in ("spot", "rate", "discount") if role in roles), None)


def _value_column(
    place: Words, headers: list[str], roles: list[str | None], rows: list[Row], settings: CurveSettings
) -> tuple[str, int]:
    candidates = [
        index
        for index, role in enumerate(roles)
        if role in ("spot", "rate", "discount", "unknown", "other rate")
        and any(is_figure(row.cells[index]) for row in rows)
    ]
    stated = (settings.rates or "").removeprefix("instantaneous_")
    of_that_kind = [index for index in candidates if rate_words(headers[index], is_header=True).kinds == {stated}]
    mapped = next((roles.index(role) for role in ("rate", "discount") if role in settings.columns), None)
    index = mapped if mapped is not None else of_that_kind[0] if len(of_that_kind) == 1 else _evident(roles, rows)
    if index is not None and mapped is None and "spread" in header_words(headers[index]):
        raise InputError(
            f"{place}: '{headers[index]}' is a spread, and not a curve. Add it to the rates that it is over."
        )
    if any(role_of(headers[each]) == "accumulation" for each in (range(len(roles)) if index is None else [index])) and (
        (index is None and not candidates) or (mapped is not None and roles[mapped] == "rate" and not settings.rates)
    ):
        raise InputError(f"{place}: the table has accumulation factors. Give their inverses, headed discount.")
    if index is None:
        ways = [
            Choice(f"For '{headers[each]}'", {"columns": {**settings.columns, key: name_of(headers, each)}})
            for each in candidates
            if "spread" not in header_words(headers[each])
            for key in ["discount" if roles[each] == "discount" else "rate"]
        ]
        remedy = "Choose in [curve]." if ways else "Add a column headed rate."
        raise Question(f"{place}: no one column is clearly the curve's rates. {remedy}", ways[:MOST_CHOICES])
    return "discount" if roles[index] == "discount" else "rate", index
