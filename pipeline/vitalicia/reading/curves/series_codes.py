"""Maturities inside series codes, such as SVENY01 or the European Central Bank's SR_1Y, in headers or in a column."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from vitalicia.errors import InputError, Question
from vitalicia.reading.curves.across import table_across
from vitalicia.reading.curves.columns import PER_YEAR, CurveTable, table_down, tenor
from vitalicia.reading.curves.rate_words import rate_words
from vitalicia.reading.opening.limits import TITLE_ROWS
from vitalicia.reading.opening.splitting import Cell, Row
from vitalicia.reading.tabular.grid import Grid, filled, place_of, text_of
from vitalicia.reading.tabular.grid_selection import MOST_CHOICES, select_rows
from vitalicia.reading.values.title_dates import DAY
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
    kinds = {start: rate_words(" ".join(legend)).kinds for start, legend in legends.items()}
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


_ECB_SERIES = re.compile(r"(?:^|SV_C_YM\.)(SR|IF|PY)_(\d+Y(?:\d+M)?|\d+M)\)?$")
# SV_C_YM is the Svensson model with continuous compounding.
_ECB_HEADERS = {"SR": "spot rate (%), continuously compounded", "IF": "instantaneous forward rate (%)"}


def ecb_table(grid: Grid, settings: CurveSettings) -> CurveTable | None:
    """From a download with a row for each observation, or a column for each series."""
    if settings.columns.keys() & {"maturity", "rate"}:
        return None
    header, *rows = grid.rows
    headers = [text_of(cell) for cell in header.cells]
    series = next((headers.index(name) for name in ("DATA_TYPE_FM", "KEY") if name in headers), None)
    if series is not None and {"TIME_PERIOD", "OBS_VALUE"} <= set(headers):
        return _by_observation(grid, headers, series, rows, settings)
    codes = [_ECB_SERIES.search(text) if "SV_C_YM" in text else None for text in headers]
    if not any(codes):
        return None
    kind = _ecb_kind(grid, codes, settings)
    tenors = [
        text if not code else code[2] if code[1] == kind else "other" for text, code in zip(headers, codes, strict=True)
    ]
    kept = [index for index, text in enumerate(tenors) if text != "other"]
    narrowed = [
        Row(row.line, tuple(row.cells[index] for index in kept)) for row in [Row(header.line, tuple(tenors)), *rows]
    ]
    table = table_across(replace(grid, rows=narrowed), settings.where, dated=True)
    return table and replace(table, headers=[*table.headers[:-1], _ECB_HEADERS[kind]])


def _by_observation(
    grid: Grid, headers: list[str], series: int, rows: list[Row], settings: CurveSettings
) -> CurveTable | None:
    selected = select_rows(place_of(grid), headers, rows, settings.where)
    codes = [_ECB_SERIES.search(text_of(row.cells[series])) for row in selected.rows]
    if not any(codes):
        return None
    kind, value = _ecb_kind(grid, codes, settings), headers.index("OBS_VALUE")
    body = [
        Row(row.line, (*row.cells, code[2], row.cells[value]))
        for row, code in zip(selected.rows, codes, strict=True)
        if code and code[1] == kind
    ]
    columns = {"maturity": len(headers), "rate": len(headers) + 1, "date": headers.index("TIME_PERIOD")}
    return CurveTable(grid, [*headers, "maturity", _ECB_HEADERS[kind]], columns, body, [], selected)


def _ecb_kind(grid: Grid, codes: list[re.Match[str] | None], settings: CurveSettings) -> str:
    held = {code[1] for code in codes if code}
    preferred = ("IF", "SR") if settings.rates == "instantaneous_forward" else ("SR", "IF")
    if kind := next((each for each in preferred if each in held), None):
        return kind
    raise InputError(f"{place_of(grid)} holds the ECB's par yields (PY_). Download its spot rates (SR_) instead.")
