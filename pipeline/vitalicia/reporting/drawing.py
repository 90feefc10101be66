"""Charts as SVG, to stand inside the page. Their titles and legends are the page's own text.

They are lines, boxes and labels, written directly: loading a plotting library would take longer than all the report.
"""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from html import escape
from itertools import groupby, pairwise

import polars as pl

from vitalicia.frozen import frozen
from vitalicia.reporting.blocks import WORDS, Chart, Column
from vitalicia.reporting.language import Language, decimals_in, money_decimals
from vitalicia.reporting.look import BLUE, INK, MUTED, NAVY, RED, RULE, fitted, pens

MOST_BARS = 20
_MOST_POINTS = 600
_MOST_MARKED_POINTS = 25
_LEAST_RANGE, _LEAST_VALUE = 1e-5, 1e-6
_NARROW, _WIDE, _HEIGHT = 320, 670, 142  # about as many pixels, on paper
_FONT, _LETTER, _LINE = 10, 5.4, 11
_DASHES = {"solid": "none", "dashed": "6 3", "dotted": "2 2"}
_Bar = tuple[float, float, float, float, str]  # middle, thickness, start, end, colour


@frozen
class _Axis:
    """Takes a value to its place in the drawing."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return round(self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start), 1)


def lies_flat(chart: Chart) -> bool:
    return chart.kind == "waterfall" or (chart.kind != "line" and chart.table.column(chart.x).kind in WORDS)


def size_of(chart: Chart, wide: bool) -> tuple[int, int]:
    width = _WIDE if wide else _NARROW
    if not lies_flat(chart):
        return width, _HEIGHT
    names, bars = _names(chart, wide), len(chart.series) if chart.kind == "bar" else 1
    return width, 20 + len(names) * max(3 + _LINE * max(map(len, names), default=1), 8 * bars)


def drawn(chart: Chart, lang: Language, wide: bool = False) -> str:
    width, height = size_of(chart, wide)
    shapes = (_flat if lies_flat(chart) else _upright)(chart, lang, width, height)
    name = escape(fitted(chart.title, 240))
    return (
        f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{name}" font-size="{_FONT}">'
        f"{''.join(shapes)}</svg>"
    )


def _flat(chart: Chart, lang: Language, width: int, height: int) -> Iterator[str]:
    """A row for each name, and the values across."""
    names, amounts = _names(chart, width == _WIDE), []
    series = _series(chart, chart.table.rows.head(len(names)))
    bars: list[_Bar]
    if chart.kind == "waterfall":
        spans, level = chart.spans(), chart.floor()
        bars = [(row, 0.7, level if a is None else a, b, NAVY if a is None else BLUE if b >= a else RED)
                for row, (a, b) in enumerate(spans)]  # fmt: skip
        cents = money_decimals(end for _, end in spans)
        amounts = [fitted(lang.number(b - (a or 0.0), cents, signed=a is not None), 24) for a, b in spans]
    elif chart.kind == "interval":
        level, limits = 1.0, enumerate(zip(*series[1:], strict=True))
        bars = [(row, 0.25, low, high, BLUE) for row, (low, high) in limits if low is not None and high is not None]
    else:
        level, bars = 0.0, list(_bars(chart, range(len(names)), series))
    left, right = 8 + _width(line for lines in names for line in lines), width - max(10 + _width(amounts), 16)
    x = _Axis(*_range([level, *(end for bar in bars for end in bar[2:4])]), left, right)
    y = _Axis(-0.5, max(len(names), 1) - 0.5, 2, height - 18)
    for tick, label in _ticks(x.low, x.high, chart.table.column(chart.series[0]), lang, (right - left) // 38):
        yield _line([(x(tick), y.start), (x(tick), y.end)], RULE) + _text(x(tick), height - 8, label, "middle")
    for row, lines in enumerate(names):
        for number, line in enumerate(lines):
            yield _text(left - 6, y(row) + _LINE * (number - (len(lines) - 1) / 2), line, "end", INK)
    for place, thickness, start, end, colour in bars:
        yield _box(x(start), x(end), y(place - thickness / 2), y(place + thickness / 2), colour)
    for row, amount in enumerate(amounts):  # in a column of their own, they never cover a bar
        yield _text(width, y(row), amount, "end", INK)
        if row + 1 < len(amounts):
            yield _line([(x(bars[row][3]), y(row - 0.35)), (x(bars[row][3]), y(row + 1.35))], MUTED, 0.5)
    if chart.kind != "waterfall":
        yield _line([(x(level), y.start), (x(level), y.end)], MUTED)
    if chart.kind == "interval":
        yield from (_dot(x(value), y(row), NAVY) for row, value in enumerate(series[0]) if value is not None)


def _upright(chart: Chart, lang: Language, width: int, height: int) -> Iterator[str]:
    """Numbers or dates across, and the values upwards."""
    across, is_bars = chart.table.column(chart.x), chart.kind in ("bar", "stacked")
    rows = chart.table.rows.head(chart.table.rows.height - chart.without_total).drop_nulls(chart.x)
    places, series = (
        [each.toordinal() if isinstance(each, date) else each for each in rows[chart.x]],
        _series(chart, rows),
    )
    if not places:
        return
    if is_bars:
        places = places[: _MOST_POINTS // 4]
    elif len(places) > _MOST_POINTS:
        kept = [round(point * (len(places) - 1) / (_MOST_POINTS - 1)) for point in range(_MOST_POINTS)]
        places, *series = ([each[point] for point in kept] for each in (places, *series))
    bars = list(_bars(chart, places, series)) if is_bars else []
    values = [end for bar in bars for end in bar[2:4]] if is_bars else [value for each in series for value in each]
    low, high = _range([*values, *[0.0] * (is_bars or chart.from_zero)])
    ticks = _ticks(low, high, chart.table.column(chart.series[0]), lang, 6)
    beside = (3 if max(places) - min(places) < 4 else bars[0][1] * len(series)) if bars else 0
    left, right = 6 + _width(label for _, label in ticks), width - (26 if across.kind == "date" else 8)
    x = _Axis(*_range([min(places) - beside, max(places) + beside], 0.02), left, right)
    y = _Axis(low, high, height - 30, 4)
    for tick, label in ticks:
        yield _line([(left, y(tick)), (right, y(tick))], RULE) + _text(left - 4, y(tick), label, "end")
    if across.kind == "date":
        ticks = _dates(sorted(set(places)), lang, (right - left) / 75)
    else:
        ticks = _ticks(x.low, x.high, across, lang, min((right - left) // 32, 12))
    yield from (_text(x(tick), height - 21, label, "middle") for tick, label in ticks)
    yield _text((left + right) / 2, height - 7, fitted(across.label, 50), "middle")
    for place, thickness, start, end, colour in bars:
        yield _box(x(place - thickness / 2), x(place + thickness / 2), y(start), y(end), colour)
    if is_bars or chart.from_zero:
        yield _line([(left, y(0)), (right, y(0))], MUTED)
    if not is_bars:
        points = [[None if v is None else (x(p), y(v)) for p, v in zip(places, each, strict=True)] for each in series]
        yield from _curves(chart, points)


def _curves(chart: Chart, series: list[list[tuple[float, float] | None]]) -> Iterator[str]:
    if chart.kind == "fan":
        for low, high, (colour, _) in zip(series[1::2], series[2::2], pens(1), strict=False):
            outline = _points(filter(None, [*low, *reversed(high)]))
            yield f'<polygon points="{outline}" fill="{colour}" fill-opacity=".25" stroke="{colour}"/>'
        series = series[:1]
    for points, (colour, dashes) in zip(series, pens(chart.first_colour), strict=False):
        for _, unbroken in groupby(points, bool):
            stretch = list(filter(None, unbroken))
            yield _line(stretch, colour, 1.8, dashes)
            if len(points) <= _MOST_MARKED_POINTS or len(stretch) == 1:
                yield from (_dot(*point, colour) for point in stretch)


def _series(chart: Chart, rows: pl.DataFrame) -> list[list[float | None]]:
    columns = (rows[key].cast(float) for key in chart.series)
    return [[each if each is not None and math.isfinite(each) else None for each in values] for values in columns]


def _bars(chart: Chart, places: Sequence[float], series: Sequence[Sequence[float | None]]) -> Iterator[_Bar]:
    stacked, room = chart.kind == "stacked", 0.75 * min((b - a for a, b in pairwise(sorted(set(places)))), default=1)
    thickness = room if stacked else room / len(series)
    for row, place in enumerate(places):
        reached = {True: 0.0, False: 0.0}  # above zero, and below
        for number, (values, (colour, _)) in enumerate(zip(series, pens(chart.first_colour), strict=False)):
            if size := values[row]:
                start, offset = reached[size > 0], 0 if stacked else (number + 0.5) * thickness - room / 2
                yield place + offset, thickness, start, start + size, colour
                reached[size > 0] += size * stacked


def _names(chart: Chart, wide: bool) -> list[list[str]]:
    """The lines of each row's name."""
    names, width = chart.table.rows[chart.x], 50 if wide else 30
    if chart.kind != "waterfall":
        names = names.head(len(names) - chart.without_total).head(MOST_BARS)
    return [textwrap.wrap(fitted(name or "", 2 * width), width, max_lines=2, placeholder="…") for name in names]


def _range(values: Iterable[float | None], margin: float = 0.04) -> tuple[float, float]:
    known = [value for value in values if value is not None] or [0.0]
    low, high = min(known), max(known)
    if max(high, -low) < _LEAST_VALUE:  # no label could tell it from zero
        return -1, 1
    if high - low <= _LEAST_RANGE * abs(high) * margin:  # or the last bits of a level line would be drawn as movement
        return low - 0.01 * abs(high), high + 0.01 * abs(high)
    return low - margin * (high - low), high + margin * (high - low)


def _ticks(low: float, high: float, column: Column, lang: Language, most: float) -> list[tuple[float, str]]:
    """Few round ones, in the language's own format."""
    least = max((high - low) / max(most, 2), 1 if column.kind in ("integer", "count") else 0)
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= least)
    if len(ticks := _multiples(step, low, high)) < 2 and (finer := _multiples(power, low, high)):  # one gives no scale
        first, step = (ticks or finer)[0], power
        ticks = sorted({first, max(finer, key=lambda tick: abs(tick - first))})
    millions = column.kind in ("money", "count") and max(abs(low), abs(high)) >= 2e6
    unit = 1e6 if millions else 0.01 if column.kind == "percent" else 1
    decimals = decimals_in(step / unit)

    def label(tick: float) -> str:
        if column.kind == "percent":
            return lang.percent(tick, decimals, column.signed)
        if column.kind == "integer":
            return lang.cell(tick, "integer", signed=column.signed)
        return lang.number(tick / unit, decimals, column.signed) + ("\u00a0M" if millions else "") if tick else "0"

    return [(tick, label(tick)) for tick in ticks]


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [step * each for each in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _dates(days: Sequence[int], lang: Language, most: float) -> list[tuple[float, str]]:
    """The dates that have figures, from the last one back, as far as their labels have room."""
    room, marked = (days[-1] - days[0]) / most, [days[-1]]
    for day in reversed(days[:-1]):
        if marked[-1] - day >= room:
            marked.append(day)
    return [(day, lang.cell(date.fromordinal(day), "date")) for day in marked]


def _width(texts: Iterable[str]) -> float:
    return _LETTER * max(map(len, texts), default=0)


def _points(points: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{x:g},{y:g}" for x, y in points)


def _line(points: Iterable[tuple[float, float]], colour: str, width: float = 0.8, dashes: str = "solid") -> str:
    pen = f'stroke="{colour}" stroke-width="{width}" stroke-dasharray="{_DASHES[dashes]}"'
    return f'<polyline points="{_points(points)}" fill="none" {pen}/>'


def _box(left: float, right: float, top: float, bottom: float, colour: str) -> str:
    return f'<path d="M{left:g} {top:g}H{right:g}V{bottom:g}H{left:g}z" fill="{colour}"/>'


def _dot(x: float, y: float, colour: str) -> str:
    return f'<circle cx="{x:g}" cy="{y:g}" r="2.2" fill="{colour}"/>'


def _text(x: float, middle: float, text: str, anchor: str, colour: str = MUTED) -> str:
    place = f'x="{x:.1f}" y="{middle + 0.35 * _FONT:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{colour}">{escape(text)}</text>'
