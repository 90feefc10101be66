"""The report as one web page that needs no other file.

Whatever the run, the page stays small: rows, items, points and the length of each text are all bounded here.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, StrictUndefined, Template
from markupsafe import Markup

from vitalicia.frozen import frozen
from vitalicia.reporting import look
from vitalicia.reporting.blocks import (
    WORDS,
    Block,
    Chart,
    Column,
    Document,
    Figure,
    Heading,
    Table,
    is_shown,
    side_by_side,
)
from vitalicia.reporting.drawing import MOST_BARS, drawn, lies_flat
from vitalicia.reporting.language import Language, money_decimals
from vitalicia.saying.wording import words

_SIGN = re.compile("(?<=[+−])(?=[€£$])")  # browsers would break the line here, and strand a minus
_MOST_ROWS = 130
_MOST_ITEMS = 24
_LONGEST_CELL = 240
_LONGEST_TEXT = 1200
_NARROWEST_TEXT = 18
_MORE = words("And {left:,} more, which the Excel report lists.", "Y {left:,} más, que figuran en el informe en Excel.")


@frozen
class _Drawing:
    title: str
    aside: str
    legend: list[tuple[str, str, str]]  # label, colour, style of line
    narrow: Markup
    wide: Markup | None  # a chart that has its row to itself is drawn again, for screens and paper that have the room
    note: str


@frozen
class _Cell:
    text: str
    kind: str
    shade: str = ""
    link: str | None = None


def write_page(document: Document, lang: Language, path: Path) -> None:
    path.write_bytes(rendered(document, lang).encode())


@cache
def _template() -> Template:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["fit"] = lambda text, most=_LONGEST_TEXT: _SIGN.sub("\u2060", look.fitted(text, most))
    return environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))


def rendered(document: Document, lang: Language, menu: str = "", more_style: str = "", rows: int = _MOST_ROWS) -> str:
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    return _template().render(
        document=document,
        sections=_sections(document.blocks),
        lang=lang,
        look=look,
        style=Markup(style + more_style),
        menu=menu,
        most_items=_MOST_ITEMS,
        more=lambda items, most: lang(_MORE(left=len(items) - most)),
        side_by_side=side_by_side,
        runs_of=_runs_of,
        drawings=lambda charts, is_wide: _drawings(charts, lang, is_wide),
        grid=lambda table, is_heat: _grid(table, lang, is_heat, rows),
        figure_text=lambda figure: _figure_text(figure, lang),
    )


def _sections(blocks: Sequence[Block]) -> list[tuple[str, list[Block]]]:
    sections: list[tuple[str, list[Block]]] = []
    for block in blocks:
        if isinstance(block, Heading) and block.level == 1:
            sections.append((block.text, []))
        elif is_shown(block):
            sections[-1][1].append(block)
    return [(heading, shown) for heading, shown in sections if shown]


def _runs_of(blocks: Sequence[Block]) -> list[tuple[str, list[Block]]]:
    return [(kind.__name__, list(run)) for kind, run in groupby(blocks, type)]


def _drawings(charts: Sequence[Chart], lang: Language, is_wide: bool) -> Iterator[_Drawing]:
    for position, chart in enumerate(charts, start=1):
        alone = is_wide and position == len(charts) and position % 2 == 1
        wide = Markup(drawn(chart, lang, wide=True)) if alone else None
        cut = lang("axis not from zero", "eje truncado")
        aside = cut if chart.kind == "waterfall" and chart.floor() else ""
        yield _Drawing(chart.title, aside, _legend(chart), Markup(drawn(chart, lang)), wide, _note(chart, lang))


def _legend(chart: Chart) -> list[tuple[str, str, str]]:
    labels = [chart.table.column(key).label for key in chart.series]
    if chart.kind == "fan":  # a pair of limits goes by the first one's label, up to its comma
        shaded = zip(labels[1::2], look.pens(1), strict=False)
        return [(label.partition(",")[0], f"{colour}66", "block") for label, (colour, _) in shaded]
    if chart.kind == "interval" or len(labels) == 1:
        return []
    pens = zip(labels, look.pens(chart.first_colour), strict=False)
    return [(label, colour, dashes if chart.kind == "line" else "block") for label, (colour, dashes) in pens]


def _note(chart: Chart, lang: Language) -> str:
    if chart.kind == "fan" or not chart.table.page_rows:
        return chart.table.note
    return _cut_short(MOST_BARS, chart.table, lang) if lies_flat(chart) and chart.kind != "waterfall" else ""


def _cut_short(shown: int, table: Table, lang: Language) -> str:
    if table.rows.height <= shown:
        return ""
    return lang.words(
        "Only {shown} of {rows:,} rows are shown. The Excel report has them all.",
        "Solo se muestran {shown} de {rows:,} filas. El informe en Excel las tiene todas.",
    )(shown=shown, rows=table.rows.height)


def _grid(whole: Table, lang: Language, is_heat: bool, most_rows: int) -> dict[str, object]:
    table = whole.for_the_page()
    scale = look.HeatScale.of(table) if is_heat else None
    in_millions = scale is not None and max(-scale.lowest, scale.highest) >= 1e7
    most, height = min(table.page_rows, most_rows), table.rows.height
    shown = list(range(min(most, height)))
    if table.is_strong(height - 1):  # a total stays in sight
        shown[-1] = height - 1
    rows = table.cells()[shown]
    cents = money_decimals(value for each in table.columns if each.kind == "money" for value in rows[each.key])
    columns = []
    for position, (column, values) in enumerate(zip(table.columns, rows, strict=True)):
        decimals = cents if column.kind == "money" and column.decimals is None else column.decimals
        unit, decimals = (1e6, 1) if in_millions and position else (None, decimals)
        wraps = column.kind in WORDS and any(len(str(value)) > _NARROWEST_TEXT for value in values)
        links = table.rows[column.link].gather(shown) if column.link else [None] * len(shown)
        columns.append(
            [
                _Cell(
                    look.fitted(
                        lang.cell(value / unit if unit and value else value, column.kind, decimals, column.signed),
                        _LONGEST_CELL,
                    ),
                    column.kind + (" wraps" if wraps else "") if column.kind in WORDS else "",
                    scale.style(value or 0.0) if scale and position else "",
                    link,
                )
                for value, link in zip(values, links, strict=True)
            ]
        )
    has_money = any(column.kind == "money" for column in table.columns)
    unit_name = lang.currency_name if has_money else ""
    if in_millions:
        unit_name = lang("millions", "millones") + (lang(" of ", " de ") + unit_name if unit_name else "")
    return {
        "unit": unit_name,
        "scale": scale
        and (scale.gradient(), [lang.money(each, True, True) if each else "0" for each in scale.marks()]),
        "letters": sum(_least_width(column, cells) for column, cells in zip(table.columns, columns, strict=True)),
        "heads": [_Cell(each.label, "text" if each.kind in WORDS else "", link=each.sort) for each in table.columns],
        "rows": [(table.is_strong(row), cells) for row, *cells in zip(shown, *columns, strict=True)],
        "note": " ".join(filter(None, [_cut_short(most, table, lang), table.note])),
    }


def _least_width(column: Column, cells: Sequence[_Cell]) -> int:
    """In letters. Text can wrap, but a figure cannot."""
    content = _NARROWEST_TEXT if "wraps" in cells[0].kind else max(len(cell.text) for cell in cells)
    return max(content, *(min(len(word), _NARROWEST_TEXT) for word in column.label.split(" "))) + 2


def _figure_text(figure: Figure, lang: Language) -> str:
    if figure.kind == "money" and figure.decimals is None and figure.value is not None:
        return lang.money(figure.value, figure.signed, brief=True)
    return lang.cell(figure.value, figure.kind, figure.decimals, figure.signed)
