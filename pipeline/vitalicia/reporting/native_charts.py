"""Excel's own charts, drawn from the cells of a table's sheet."""

from collections.abc import Callable, Sequence
from dataclasses import field, replace

from xlsxwriter.chart import Chart as NativeChart
from xlsxwriter.worksheet import Worksheet

from vitalicia.frozen import frozen
from vitalicia.reporting.blocks import WORDS, Chart, Column, Table
from vitalicia.reporting.language import Language
from vitalicia.reporting.look import BLUE, MUTED, NAVY, RED, RULE, fitted, pens
from vitalicia.reporting.sheets import Spreadsheet, Style

_DASH_TYPES = {"solid": "solid", "dashed": "dash", "dotted": "round_dot"}
_ROWS_TO_A_CHART, _COLUMNS_TO_A_CHART = 19, 11
_WATERFALL_COLUMNS = 6
StyleOf = Callable[[Column], Style]


@frozen
class Placed:
    """A table as it lies on its sheet."""

    table: Table
    sheet: Worksheet
    header: int
    last: int
    charts: list[Chart] = field(default_factory=list)

    def position(self, key: str) -> int:
        return [column.key for column in self.table.columns].index(key)

    def corner(self) -> tuple[int, int]:
        """The last row of the charts, and the last column of them or else of the table."""
        last_column = len(self.table.columns) - 1 + _COLUMNS_TO_A_CHART * bool(self.charts)
        return self.header + 1 + len(self.charts) * _ROWS_TO_A_CHART, last_column

    def series(self, x: int, y: int) -> dict[str, object]:
        name, first, last = self.sheet.name, self.header + 1, self.last
        return {
            "name": [name, self.header, y],
            "categories": [name, first, x, last, x],
            "values": [name, first, y, last, y],
        }


def add_chart(book: Spreadsheet, placed: Placed, chart: Chart, lang: Language, style: StyleOf) -> None:
    """Beside its table."""
    row = placed.header + 2 + len(placed.charts) * _ROWS_TO_A_CHART
    placed.charts.append(chart)
    placed.sheet.insert_chart(row, len(placed.table.columns) + 1, native_of(book, placed, chart, lang, style))


def native_of(book: Spreadsheet, placed: Placed, chart: Chart, lang: Language, style_of: StyleOf) -> NativeChart:
    """Of one of the table's charts. It may be put on any sheet."""
    table = placed.table
    x, y = table.column(chart.x), table.column(chart.series[0])
    positions: dict[str, object] = {"label_position": "low", **style_of(x)}
    values: dict[str, object] = {"major_gridlines": {"visible": True, "line": {"color": RULE}}}
    values |= {"line": {"none": True}, "label_position": "low"}
    values |= {"num_format": "#,##0"} if y.kind == "money" else style_of(y)
    if x.kind not in WORDS:
        positions |= {"name": _literal(x.label), "name_font": {"bold": False, "color": MUTED}}
    flat = chart.kind in ("bar", "stacked") and x.kind in WORDS
    if chart.kind == "waterfall":
        earlier = sum(each.kind == "waterfall" for each in placed.charts[: placed.charts.index(chart)])
        working = len(table.columns) + 1 + _COLUMNS_TO_A_CHART + earlier * (_WATERFALL_COLUMNS + 1)
        native = _waterfall(book, placed, chart, lang, working, style_of(y))
        if floor := chart.floor():
            values["min" if floor > 0 else "max"] = floor
    elif chart.kind == "interval":
        native = _intervals(book, placed, chart)
    elif chart.kind in ("line", "fan"):
        native = _lines(book, placed, chart)
        positions |= (
            {"min": table.rows[chart.x].min(), "max": table.rows[chart.x].max()} if table.rows.height > 1 else {}
        )
    else:
        native = _bars(book, replace(placed, last=placed.last - chart.without_total), chart, flat)
        positions["reverse"] = flat
    # XlsxWriter's x axis is the horizontal one, whichever way the bars lie.
    native.set_x_axis(values if flat else positions)
    native.set_y_axis(positions if flat else values)
    native.set_title({"name": _literal(chart.title), "name_font": {"size": 12}})
    native.set_legend({"position": "bottom"} if len(chart.series) > 1 else {"none": True})
    native.set_size({"width": 640, "height": 360})
    return native


def _lines(book: Spreadsheet, placed: Placed, chart: Chart) -> NativeChart:
    native = book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
    for key, (colour, dashes) in zip(chart.series, pens(chart.first_colour), strict=False):
        line = {"color": colour, "width": 2, "dash_type": _DASH_TYPES[dashes]}
        native.add_series(placed.series(placed.position(chart.x), placed.position(key)) | {"line": line})
    return native


def _intervals(book: Spreadsheet, placed: Placed, chart: Chart) -> NativeChart:
    native = book.workbook.add_chart({"type": "line"})
    for key, shape, colour in zip(chart.series, ("circle", "long_dash", "long_dash"), (NAVY, BLUE, BLUE), strict=True):
        marker = {"type": shape, "size": 7, "fill": {"color": colour}, "border": {"color": colour}}
        series = placed.series(placed.position(chart.x), placed.position(key))
        native.add_series(series | {"marker": marker, "line": {"none": True}})
    native.set_high_low_lines({"line": {"color": BLUE}})
    return native


def _bars(book: Spreadsheet, placed: Placed, chart: Chart, flat: bool) -> NativeChart:
    subtype = {"subtype": "stacked"} if chart.kind == "stacked" else {}
    native = book.workbook.add_chart({"type": "bar" if flat else "column", **subtype})
    for key, (colour, _) in zip(chart.series, pens(chart.first_colour), strict=False):
        series = placed.series(placed.position(chart.x), placed.position(key))
        native.add_series(series | {"fill": {"color": colour}, "gap": 40})
    return native


def _waterfall(
    book: Spreadsheet, placed: Placed, chart: Chart, lang: Language, first: int, style: Style
) -> NativeChart:
    """Stacked bars on an unseen one, from working columns. A step that crosses zero has a part on either side."""
    ways = lang("Rise", "Alza"), lang("Fall", "Baja")
    sides = lang("above 0", "sobre 0"), lang("below 0", "bajo 0")
    heads = [lang("Unseen", "Oculto"), "Total", *(f"{way}, {side}" for way in ways for side in sides)]
    rows: list[Sequence[object]] = [heads, *(_stack(start, end) for start, end in chart.spans())]
    for row, parts in enumerate(rows, start=placed.header):
        for column, part in enumerate(parts, start=first):
            book.put(placed.sheet, row, column, part, style | {"font_color": MUTED, "align": "right"})
    placed.sheet.set_column(first, first + len(heads) - 1, 20)
    native = book.workbook.add_chart({"type": "column", "subtype": "stacked"})
    for column, colour in enumerate((None, NAVY, BLUE, BLUE, RED, RED), start=first):
        fill = {"color": colour} if colour else {"none": True}
        native.add_series(placed.series(placed.position(chart.x), column) | {"fill": fill, "gap": 40})
    return native


def _stack(start: float | None, end: float) -> tuple[float, ...]:
    if start is None:
        return 0, end, 0, 0, 0, 0
    low, high = sorted((start, end))
    parts = max(high, 0) - max(low, 0), min(low, 0) - min(high, 0)
    return max(low, 0) + min(high, 0), 0, *((*parts, 0, 0) if end >= start else (0, 0, *parts))


def _literal(text: str) -> str:
    """XlsxWriter takes a title such as Sheet!A1 for a formula. The unseen word joiner prevents that."""
    return fitted(text, 200).replace("!", "!\u2060").replace("=", "\u2060=")
