"""Curves with the maturities across the top, and a row for each date or each currency."""

import re
from collections.abc import Sequence

from vitalicia.reading.curves.columns import PER_YEAR, CurveTable, is_figure, role_of, tenor
from vitalicia.reading.opening.limits import TITLE_ROWS
from vitalicia.reading.opening.splitting import Cell, Row
from vitalicia.reading.tabular.grid import (
    Grid,
    filled,
    place_of,
    refuse_split_numbers,
    text_of,
    titles_over,
    without_comments,
)
from vitalicia.reading.tabular.grid_selection import Where, select_rows
from vitalicia.reading.values.fields import has_words, header_words
from vitalicia.reading.values.title_dates import DAY

_EXCEL_DAY = re.compile(r"[2-7]\d{4}")


def table_across(grid: Grid, where: Where, *, dated: bool) -> CurveTable | None:
    """With a row for each maturity of each curve. `dated` asks for a column of dates before the maturities."""
    rows = without_comments(grid.rows)
    for position, header in enumerate(rows[:TITLE_ROWS]):
        if not (tenors := _tenor_columns(header)):
            continue
        below = [row for row in rows[position + 1 :] if row.cells != header.cells]
        body = [row for row in below if any(is_figure(row.cells[index]) for index in tenors)]
        # Months may stand over the same maturities in years.
        if not body or _is_in_other_units(body[0], tenors):
            continue
        labels = body[0].cells[: tenors[0]]
        dates = next((index for index, cell in enumerate(labels) if _is_date(cell)), None)
        has_other_rates = any(role_of(text_of(row.cells[0])) in ("rate", "spot", "discount") for row in body)
        if dated and (dates is None or (dates == 0 and has_other_rates)):
            return None
        if dates is None and not any(map(str.isalpha, "".join(map(text_of, labels)))):
            return None
        notes = [text_of(cell) for row in below if filled(row) == 1 for cell in row.cells if not _is_date(cell)]
        return _unpivoted(grid, header, tenors, body, dates, notes, where)
    return None


def _unpivoted(
    grid: Grid, header: Row, tenors: list[int], body: list[Row], dates: int | None, notes: list[str], where: Where
) -> CurveTable:
    headers, left = [text_of(cell) for cell in header.cells], tenors[0]
    refuse_split_numbers(grid, headers, body)
    selected = select_rows(f"{place_of(grid)}, line {header.line}", headers, body, where)
    rows = [
        Row(row.line, (*row.cells[:left], header.cells[index], row.cells[index]))
        for row in selected.rows
        for index in tenors
    ]
    titles = titles_over(grid, header.line, None)
    units = [row for row in grid.rows if header.line < row.line < body[0].line and filled(row) > 1]
    rate = " ".join(dict.fromkeys(["rate", *(text_of(row.cells[left]) for row in units[:1] if row.cells[left] == "%")]))
    names = [text for text in headers[:left] if role_of(text) in ("maturity", "span") and text.lower() != "time period"]
    names += [text for text in titles if has_words(r"^(maturit\w+|terms?|tenors?|plazos?) \w+$", text)]
    maturity = next((text for text in names if PER_YEAR.keys() & header_words(text)), names[0] if names else "maturity")
    columns = {"maturity": left, "rate": left + 1} | ({} if dates is None else {"date": dates})
    corner = [text for text in headers[:left] if text]
    headers = [*headers[:left], maturity, rate]
    return CurveTable(grid, headers, columns, rows, [*titles, *corner], selected, notes, is_across=True)


def _tenor_columns(row: Row) -> list[int]:
    """Of a header that has labels, and then maturities that only rise or only fall."""
    found = {index: each for index, cell in enumerate(row.cells) if (each := tenor(text_of(cell)))}
    if len(found) < 2 or 0 in found or 2 * len(found) < filled(row) - min(found):
        return []
    years = [number / PER_YEAR[unit] for number, unit in found.values()]
    has_units = all(unit for _, unit in found.values())
    is_ordered = has_units or years in (sorted(years), sorted(years, reverse=True))
    is_header = (
        is_ordered
        and len(set(years)) == len(years)
        and max(years) >= 1
        and not any(map(_is_date, row.cells[: min(found)]))
    )
    return list(found) if is_header else []


def _is_in_other_units(row: Row, tenors: Sequence[int]) -> bool:
    return any(role_of(text_of(cell)) in ("maturity", "span") for cell in row.cells[: tenors[0]]) and bool(
        _tenor_columns(row)
    )


def _is_date(cell: Cell) -> bool:
    text = text_of(cell).lstrip("'")
    return bool(
        DAY.match(text)
        or _EXCEL_DAY.fullmatch(text)
        or (len(text) < 40 and text[3:4] in (",", " ") and DAY.search(text))
    )
