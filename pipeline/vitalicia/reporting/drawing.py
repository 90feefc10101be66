"""Charts as SVG, to stand inside the page. Their titles and legends are the page's own text."""

import io
import re
import textwrap
import warnings
from collections.abc import Sequence
from datetime import date

import matplotlib.style
import numpy as np
import polars as pl
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from vitalicia.reporting.blocks import WORDS, Chart, Column
from vitalicia.reporting.language import Language, decimals_in
from vitalicia.reporting.look import BLUE, INK, MUTED, NAVY, RED, RULE, fitted, pens

MOST_BARS = 20
_MOST_POINTS = 600
_MOST_MARKED_POINTS = 25
_LEAST_RANGE = 1e-5
_NARROW, _WIDE, _HEIGHT = 4.4, 9.2, 2.8  # inches
_STYLE = {
    "svg.fonttype": "none",  # text stays text
    "text.parse_math": False,  # a user's $ is a dollar
    "font.size": 9,
    "text.color": INK,
    "axes.labelcolor": MUTED,
    "axes.edgecolor": MUTED,
    "axes.axisbelow": True,
    "grid.color": RULE,
    **{f"axes.spines.{side}": False for side in ("left", "right", "top", "bottom")},
    **{f"{axis}tick.labelcolor": MUTED for axis in "xy"},
    **{f"{axis}tick.major.size": 0 for axis in "xy"},
}


def lies_flat(chart: Chart) -> bool:
    return chart.kind == "waterfall" or (chart.kind != "line" and chart.table.column(chart.x).kind in WORDS)


def drawn(chart: Chart, lang: Language, name: str, wide: bool = False) -> str:
    """`name` must differ between the drawings of one page, since their ids are made from it."""
    with matplotlib.style.context(["default", _STYLE | {"svg.hashsalt": name}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser has the fonts
        figure = Figure((_WIDE if wide else _NARROW, _HEIGHT), layout="constrained")
        axes = figure.add_subplot()
        if chart.kind == "waterfall":
            _waterfall(axes, chart, lang, wide)
        elif chart.kind == "line":
            _lines(axes, chart)
        elif chart.kind == "interval":
            _intervals(axes, chart, wide)
        elif chart.kind == "fan":
            _fan(axes, chart)
        else:
            _bars(axes, chart, wide)
        values, positions = (axes.xaxis, axes.yaxis) if lies_flat(chart) else (axes.yaxis, axes.xaxis)
        values.grid(True)
        ticks = 6 if wide or not lies_flat(chart) else 2 if chart.kind == "waterfall" else 4
        _mark(values, chart.table.column(chart.series[0]), lang, ticks)
        if not lies_flat(chart):
            x = chart.table.column(chart.x)
            positions.set_label_text(fitted(x.label, 60))
            if x.kind == "date":
                _mark_dates(positions, chart.table.rows[x.key].unique().sort().to_list(), lang, 8 if wide else 3)
            else:
                _mark(positions, x, lang, 12 if wide else 8)
        figure.savefig(svg := io.StringIO(), format="svg", transparent=True)
    return _inline(svg.getvalue())


def _lines(axes: Axes, chart: Chart) -> None:
    rows = chart.table.rows
    if rows.height > _MOST_POINTS:
        rows = rows[np.linspace(0, rows.height - 1, _MOST_POINTS).round().astype(int)]
    marker = "o" if rows.height <= _MOST_MARKED_POINTS else ""
    for key, (colour, dashes) in zip(chart.series, pens(chart.first_colour), strict=False):
        axes.plot(rows[chart.x].to_numpy(), _floats(rows[key]), color=colour, ls=dashes, lw=1.8, marker=marker, ms=3)
    if chart.from_zero:
        axes.axhline(0, color=MUTED, lw=0.8)
    axes.margins(x=0.02)
    low, high = axes.get_ylim()
    if high - low < _LEAST_RANGE * abs(high):  # or the last bits of a level line would be drawn as movement
        axes.set_ylim(low - 0.01 * abs(high), high + 0.01 * abs(high))


def _intervals(axes: Axes, chart: Chart, wide: bool) -> None:
    rows = chart.table.rows.head(MOST_BARS)
    estimate, low, high = (_floats(rows[key]) for key in chart.series)
    axes.axvline(1, color=MUTED, lw=0.8)
    axes.hlines(range(rows.height), low, high, color=BLUE, lw=3)
    axes.plot(estimate, range(rows.height), "o", color=NAVY, ms=4.5)
    _name_rows(axes, rows[chart.x].to_list(), wide)


def _fan(axes: Axes, chart: Chart) -> None:
    x, line, *limits = (_floats(chart.table.rows[key]) for key in (chart.x, *chart.series))
    for low, high, (colour, _) in zip(limits[::2], limits[1::2], pens(1), strict=False):
        axes.fill_between(x, low, high, color=colour, alpha=0.25, lw=0)
        axes.plot(x, low, x, high, color=colour, lw=0.8)
    axes.plot(x, line, color=NAVY, lw=1.8)
    axes.margins(x=0.02)


def _bars(axes: Axes, chart: Chart, wide: bool) -> None:
    flat, stacked = lies_flat(chart), chart.kind == "stacked"
    rows = chart.table.rows.head(chart.table.rows.height - chart.without_total).head(
        MOST_BARS if flat else _MOST_POINTS // 4
    )
    places = np.arange(rows.height, dtype=float) if flat else _floats(rows[chart.x])
    room = 0.75 * min(np.diff(np.unique(places)), default=1.0)
    thickness = room if stacked else room / len(chart.series)
    above, below = np.zeros(rows.height), np.zeros(rows.height)
    for number, (key, (colour, _)) in enumerate(zip(chart.series, pens(chart.first_colour), strict=False)):
        sizes = np.nan_to_num(_floats(rows[key]))
        offset = 0 if stacked else (number + 0.5) * thickness - room / 2
        starts, middles = np.where(sizes < 0, below, above), places + offset
        along = np.column_stack([starts, starts, starts + sizes, starts + sizes])
        across = middles[:, None] + np.array([-1, 1, 1, -1]) * thickness / 2
        # One collection draws many times faster than a patch for each bar.
        axes.add_collection(PolyCollection(list(np.dstack((along, across) if flat else (across, along))), fc=colour))
        if stacked:
            above, below = above + sizes.clip(min=0), below + sizes.clip(max=0)
    axes.autoscale_view()
    (axes.axvline if flat else axes.axhline)(0, color=MUTED, lw=0.8)
    if flat:
        _name_rows(axes, rows[chart.x].to_list(), wide, 1 if stacked else len(chart.series))
    elif np.ptp(places) < 4:
        axes.set_xlim(places.min() - 3, places.max() + 3)


def _waterfall(axes: Axes, chart: Chart, lang: Language, wide: bool) -> None:
    spans, floor = chart.spans(), chart.floor()
    for row, (start, end) in enumerate(spans):
        left = floor if start is None else start
        axes.barh(row, end - left, 0.7, left, color=NAVY if start is None else BLUE if end >= start else RED)
        if row + 1 < len(spans):
            axes.plot([end, end], [row - 0.35, row + 1.35], color=MUTED, lw=0.6)
        label = fitted(lang.money(end - (start or 0.0), signed=start is not None, brief=True), 24)
        # In a column of their own, they never cover a bar.
        axes.text(1.03, row, label, transform=axes.get_yaxis_transform(), va="center")
    _name_rows(axes, chart.table.rows[chart.x].to_list(), wide)


def _name_rows(axes: Axes, names: Sequence[object], wide: bool, bars: int = 1) -> None:
    width = 45 if wide else 23
    labels = [textwrap.fill(fitted(name or "", 2 * width), width, max_lines=2, placeholder="…") for name in names]
    axes.set_yticks(range(len(labels)), labels)
    axes.tick_params(axis="y", labelcolor=INK)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    row_height = max(0.36 if any("\n" in label for label in labels) else 0.27, 0.14 * bars)
    axes.get_figure(root=True).set_figheight(0.5 + row_height * len(labels))  # type: ignore[union-attr]


def _mark(axis: Axis, column: Column, lang: Language, most: int) -> None:
    """Few round ticks, in the language's own format."""
    low, high = sorted(axis.get_view_interval())
    whole = column.kind in ("integer", "count")
    ticks = np.array(ticker.MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole).tick_values(low, high))
    ticks = ticks[(low <= ticks) & (ticks <= high)]
    millions = column.kind in ("money", "count") and max(abs(low), abs(high)) >= 2e6

    unit = 1e6 if millions else 0.01 if column.kind == "percent" else 1
    decimals = max((decimals_in(tick / unit) for tick in ticks), default=0)

    def label(tick: float) -> str:
        if column.kind == "percent":
            return lang.percent(tick, decimals, column.signed)
        if column.kind == "integer":
            return lang.cell(tick, "integer", signed=column.signed)
        return lang.number(tick / unit, decimals, column.signed) + ("\u00a0M" if millions else "") if tick else "0"

    axis.set_ticks(ticks, [label(tick) for tick in ticks])


def _mark_dates(axis: Axis, days: Sequence[date], lang: Language, most: int) -> None:
    """The dates that have figures, from the last one back, as far as their labels have room."""
    room, marked = (days[-1] - days[0]) / (most + 0.5), [days[-1]]
    for day in reversed(days[:-1]):
        if marked[-1] - day >= room:
            marked.append(day)
    positions = dates.date2num(marked)  # type: ignore[no-untyped-call]
    axis.set_ticks(positions, [lang.cell(day, "date") for day in marked])


def _floats(column: pl.Series) -> np.ndarray:
    return column.cast(pl.Float64).to_numpy()


def _inline(svg: str) -> str:
    """Without the prologue, the style that would reach the whole page, and the ids that every drawing has alike."""
    box = re.search(r'viewBox="[^"]*"', svg)
    assert box is not None
    body = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index('<g id="figure') :])
    return f'<svg {box[0]} role="img">' + re.sub(r"\s*\n\s*", " ", body)
