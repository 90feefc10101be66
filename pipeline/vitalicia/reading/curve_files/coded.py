"""Maturities inside series codes, such as SVENY01 or SR_1Y, in the headers or in a column."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from vitalicia.errors import Question
from vitalicia.reading.curve_files.across import table_across
from vitalicia.reading.curve_files.columns import CurveTable, table_down
from vitalicia.reading.curve_files.tenors import PER_YEAR, tenor
from vitalicia.reading.opening.splitting import Cell, Row
from vitalicia.reading.rate_words import said_by
from vitalicia.reading.records.grid import Grid
from vitalicia.reading.small_files import TITLE_ROWS, filled, place_of, text_of
from vitalicia.reading.small_selection import MOST_CHOICES, select_rows
from vitalicia.reading.text_dates import DAY
from vitalicia.saying.choices import Choice
from vitalicia.settings.basis import CurveSettings

_CODE = re.compile(r"(\S{0,80}?[A-Z_.])(\d{1,3}(?:Y\d\d?M|[A-Z]{0,2}))", re.I)
_FEWEST = 3  # maturities in a series
_OF_THE_ECB = {
    "SR_": "ECB spot rate, continuously compounded",
    "IF_": "ECB instantaneous forward rate",
    "PY_": "ECB par yield",
}
_Series = dict[str, dict[int, str]]  # by what its codes start with: the maturity at each position


def coded_table(grid: Grid, settings: CurveSettings) -> CurveTable | None:
    """Puts one series' maturities in place of its codes. `columns.maturity` may name it."""
    for top, header in enumerate(grid.rows[:TITLE_ROWS]):
        if series := _series(header.cells):
            tenors, titles = _chosen(grid, top, series, settings)
            labels = range(min(min(each) for each in series.values()))
            cells = [(*(header.cells[index] for index in labels), *tenors.values())]
            cells += [tuple(row.cells[index] for index in (*labels, *tenors)) for row in grid.rows[top + 1 :]]
            rows = [Row(row.line, each) for row, each in zip(grid.rows[top:], cells, strict=True)]
            table = table_across(replace(grid, rows=rows), settings.where, dated=False)
            return table and replace(table, titles=[*titles, *table.titles])
    for column, cells_below in enumerate(zip(*(row.cells for row in grid.rows), strict=True)):
        coded = [min(each) for each in _series(cells_below).values()]
        above = [index for index in range(min(coded, default=0)) if filled(grid.rows[index]) > 1]
        above = [index for index in above if not _CODE.fullmatch(text_of(cells_below[index]))]
        if above and (table := _down(grid, above[-1], column, settings)):
            return table
    return None


def _down(grid: Grid, top: int, column: int, settings: CurveSettings) -> CurveTable | None:
    header = grid.rows[top]
    selected = select_rows(place_of(grid), list(map(text_of, header.cells)), grid.rows[top + 1 :], settings.where)
    if not (series := _series(row.cells[column] for row in selected.rows)):
        return None
    tenors, titles = _chosen(grid, top, series, settings)
    body = [
        Row(row.line, (*row.cells[:column], tenors[index], *row.cells[column + 1 :]))
        for index, row in enumerate(selected.rows)
        if index in tenors
    ]
    dates = [("date", f"#{index + 1}") for index, cell in enumerate(body[0].cells) if DAY.match(text_of(cell))]
    named = {**dict(dates[:1]), **settings.columns, "maturity": f"#{column + 1}"}
    table = table_down(replace(grid, rows=[header, *body]), settings.model_copy(update={"columns": named, "where": {}}))
    return table and replace(table, titles=[*titles, *table.titles], selected=selected)


def _series(cells: Iterable[Cell]) -> _Series:
    found: _Series = defaultdict(dict)
    plain = {}
    for index, cell in enumerate(cells):
        if isinstance(cell, str) and (code := _CODE.fullmatch(cell)) and not tenor(cell) and tenor(code[2]):
            unit = re.split(r"[_.]", code[1].rstrip("_.").lower())[-1]  # M6 is six months
            found[code[1]][index] = code[2] + (unit if unit in (*PER_YEAR, "q") and code[2].isdecimal() else "")
        elif cell is not None:
            plain[index] = text_of(cell)
    series = {start: tenors for start, tenors in found.items() if len(set(tenors.values())) >= _FEWEST}
    for start, tenors in series.items():  # a maturity written otherwise is read or refused, and never left out
        tenors |= {
            index: text
            for index, text in plain.items()
            if index > min(tenors) and (tenor(text) or re.match(rf"{re.escape(start)}\d", text))
        }
    return series


def _chosen(grid: Grid, top: int, series: _Series, settings: CurveSettings) -> tuple[dict[int, str], list[str]]:
    """The maturities of one series, and the titles that bear on it. A code alone does not say what its rates are."""
    titles = [" ".join(filter(None, map(text_of, row.cells))) for row in grid.rows[:top]]
    legends = {
        start: [title for title in titles if re.search(rf"(?<!\w){re.escape(start)}X*(?!\w)", title, re.I)]
        for start in series
    }
    for start, legend in legends.items():
        legend += [text for code, text in _OF_THE_ECB.items() if start == code or start.endswith(f"SV_C_YM.{code}")]
    kinds = {start: said_by(" ".join(legend)).kinds for start, legend in legends.items()}
    wanted = {(settings.rates or "spot").removeprefix("instantaneous_")}
    starts = [start for start in series if start == settings.columns.get("maturity")]
    starts = starts or [start for start in series if kinds[start] == wanted] or list(series)
    if len(starts) > 1:
        ways = [Choice(f"For {each}…", {"columns": {**settings.columns, "maturity": each}}) for each in starts]
        raise Question(
            f"{place_of(grid)} has several series of maturities. Choose one in [curve].", ways[:MOST_CHOICES]
        )
    if not (kinds[start := starts[0]] or settings.rates):
        raise Question(
            f"{place_of(grid)}: the codes {start}… give the maturities, but not the kind of rate. Say it in [curve].",
            [
                Choice("If they are yearly spot rates", {"rates": "spot"}),
                Choice("If they are continuous spot rates", {"rates": "spot", "compounding": "continuous"}),
                Choice(
                    "If they are par yields with two coupons a year", {"rates": "par", "compounding": "half_yearly"}
                ),
            ],
        )
    others = [title for title in titles if not any(title in legend for legend in legends.values())]
    return series[start], [*legends[start], *others]
