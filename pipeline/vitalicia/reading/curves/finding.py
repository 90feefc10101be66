"""Finds the one curve table in a file, whichever way it runs."""

import re
from collections.abc import Callable
from pathlib import Path

from vitalicia.errors import InputError, Question
from vitalicia.reading.curves.across import table_across
from vitalicia.reading.curves.columns import ROLES, CurveTable, table_down, tenor
from vitalicia.reading.curves.series_codes import coded_table, ecb_table
from vitalicia.reading.opening.limits import OF_TITLES
from vitalicia.reading.tabular.grid import Grid, read_grids, sideways, text_of, under_header, without_titles
from vitalicia.saying.choices import Choice
from vitalicia.settings.basis import CurveSettings


def only_table(path: Path, settings: CurveSettings) -> CurveTable:
    for name in settings.columns.keys() - ROLES:
        raise InputError(f"columns: a curve has no column called '{name}'. It has {', '.join(ROLES)}.")
    grids = list(read_grids(path, settings))
    # A table with a header has no rival in the workings on another sheet.
    finders: tuple[Callable[[Grid, CurveSettings], CurveTable | None], ...] = (_down, _across, _by_label, coded_table)
    tables = next(filter(None, ([table for grid in grids if (table := find(grid, settings))] for find in finders)), [])
    if not tables:
        raise InputError(
            f"{path.name} has no header row with maturity and rate, and rates below it. Add one, or name its own "
            'headers in the run file, as in columns = { maturity = "ITS HEADER", rate = "ITS HEADER" }. '
            f"{OF_TITLES}."
        )
    if len(tables) > 1:
        sheets = [str(table.grid.sheet) for table in tables]
        ways = [Choice(f"For {sheet}", {"sheet": sheet}) for sheet in sheets]
        raise Question(f"{path.name} has curves on several sheets. Choose one in [curve].", ways)
    return tables[0]


def _down(grid: Grid, settings: CurveSettings) -> CurveTable | None:
    if table := ecb_table(grid, settings):
        return table
    if _by_date(grid, settings):
        return None
    if not settings.where and (table := _by_date(sideways(grid, without_titles(grid)), settings)):
        # One date over one column is that column's header.
        return table if len(set(table.texts("date"))) > 1 else table_down(grid, settings) or table
    return table_down(grid, settings)


def _across(grid: Grid, settings: CurveSettings) -> CurveTable | None:
    return _by_date(grid, settings) or _reshaped(grid, settings)


def _by_date(grid: Grid, settings: CurveSettings) -> CurveTable | None:
    return None if settings.columns.keys() - {"date"} else table_across(grid, settings.where, dated=True)


def _by_label(grid: Grid, settings: CurveSettings) -> CurveTable | None:
    return None if settings.columns else table_across(grid, settings.where, dated=False)


def _reshaped(grid: Grid, settings: CurveSettings) -> CurveTable | None:
    """Two columns without a header are maturities and rates. Any other table may run across."""
    rows = without_titles(grid)
    first = [text_of(cell) for cell in rows[0].cells if cell is not None] if rows else []
    is_rate = len(first) == 2 and re.fullmatch(r"[-+−(]?[0-9.,]+(e-?[0-9]+)?\s*%?[-)]?", first[1], re.I)
    if first and tenor(first[0]) and (is_rate or any(name.startswith("#") for name in settings.columns.values())):
        return table_down(under_header(grid, rows[0].line, "maturity"), settings)
    return None if settings.where else table_down(sideways(grid, rows), settings)
