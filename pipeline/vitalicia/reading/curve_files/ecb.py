"""The European Central Bank's yield curves, whose series codes say the maturity and the kind of rate."""

import re
from dataclasses import replace

from vitalicia.errors import InputError
from vitalicia.reading.curve_files.across import table_across
from vitalicia.reading.curve_files.columns import CurveTable
from vitalicia.reading.opening.splitting import Row
from vitalicia.reading.records.grid import Grid
from vitalicia.reading.small_files import place_of, text_of
from vitalicia.reading.small_selection import select_rows
from vitalicia.settings.basis import CurveSettings

_SERIES = re.compile(r"(?:^|SV_C_YM\.)(SR|IF|PY)_(\d+Y(?:\d+M)?|\d+M)\)?$")
# SV_C_YM is the Svensson model with continuous compounding.
_HEADERS = {"SR": "spot rate (%), continuously compounded", "IF": "instantaneous forward rate (%)"}


def ecb_table(grid: Grid, settings: CurveSettings) -> CurveTable | None:
    """From a download with a row for each observation, or a column for each series."""
    if settings.columns.keys() & {"maturity", "rate"}:
        return None
    header, *rows = grid.rows
    headers = [text_of(cell) for cell in header.cells]
    series = next((headers.index(name) for name in ("DATA_TYPE_FM", "KEY") if name in headers), None)
    if series is not None and {"TIME_PERIOD", "OBS_VALUE"} <= set(headers):
        return _by_observation(grid, headers, series, rows, settings)
    codes = [_SERIES.search(text) if "SV_C_YM" in text else None for text in headers]
    if not any(codes):
        return None
    kind = _chosen(grid, codes, settings)
    tenors = [
        text if not code else code[2] if code[1] == kind else "other" for text, code in zip(headers, codes, strict=True)
    ]
    kept = [index for index, text in enumerate(tenors) if text != "other"]
    narrowed = [
        Row(row.line, tuple(row.cells[index] for index in kept)) for row in [Row(header.line, tuple(tenors)), *rows]
    ]
    table = table_across(replace(grid, rows=narrowed), settings.where, dated=True)
    return table and replace(table, headers=[*table.headers[:-1], _HEADERS[kind]])


def _by_observation(
    grid: Grid, headers: list[str], series: int, rows: list[Row], settings: CurveSettings
) -> CurveTable | None:
    selected = select_rows(place_of(grid), headers, rows, settings.where)
    codes = [_SERIES.search(text_of(row.cells[series])) for row in selected.rows]
    if not any(codes):
        return None
    kind, value = _chosen(grid, codes, settings), headers.index("OBS_VALUE")
    body = [
        Row(row.line, (*row.cells, code[2], row.cells[value]))
        for row, code in zip(selected.rows, codes, strict=True)
        if code and code[1] == kind
    ]
    columns = {"maturity": len(headers), "rate": len(headers) + 1, "date": headers.index("TIME_PERIOD")}
    return CurveTable(grid, [*headers, "maturity", _HEADERS[kind]], columns, body, [], selected)


def _chosen(grid: Grid, codes: list[re.Match[str] | None], settings: CurveSettings) -> str:
    held = {code[1] for code in codes if code}
    preferred = ("IF", "SR") if settings.rates == "instantaneous_forward" else ("SR", "IF")
    if kind := next((each for each in preferred if each in held), None):
        return kind
    raise InputError(f"{place_of(grid)} holds the ECB's par yields (PY_). Download its spot rates (SR_) instead.")
