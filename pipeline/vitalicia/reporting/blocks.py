"""What a section is made of, whatever the format."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Literal

import polars as pl

from vitalicia.frozen import frozen, frozen_by_identity

# A "code" is text in a fixed-width font, such as a hash. An "integer" has no thousands separator: a year, or an age.
Kind = Literal["text", "code", "date", "integer", "count", "money", "number", "percent"]
WORDS: tuple[Kind, ...] = ("text", "code")


@frozen
class Heading:
    """Level 1 opens a section, and is listed in the contents."""

    text: str
    level: Literal[1, 2] = 1
    half: bool = False  # its part stands beside the next one, if that is a half too


@frozen
class Subject:
    """Opens some sections that share a sheet of the workbook. The page does not show it."""

    title: str


@frozen
class Text:
    """A paragraph. Small print is for methods and definitions."""

    text: str
    small: bool = False


def paragraph(sentences: Iterable[str], small: bool = False) -> list[Text]:
    """No block, if there is nothing to say."""
    return [Text(text, small)] if (text := " ".join(sentences)) else []


@frozen
class Notice:
    """What the reader must not miss."""

    title: str
    items: Sequence[str] = ()


@frozen
class Commentary:
    """The actuary's own words."""

    title: str
    paragraphs: Sequence[str]


@frozen
class Facts:
    """Pairs of a name and a text. In a workbook, a number or a date may stand for the text."""

    items: Sequence[tuple[str, object]]


@frozen
class Figure:
    label: str
    value: float | None
    kind: Kind = "money"
    note: str = ""
    decimals: int | None = None
    signed: bool = False
    on_page: bool = True  # false is for the workbook alone


@frozen
class Figures:
    """A row of key figures. Five fit."""

    items: Sequence[Figure]


@frozen
class Column:
    key: str  # its name in the frame
    label: str
    kind: Kind = "text"
    decimals: int | None = None  # None: two, except on the page for large sums of money
    signed: bool = False  # shows the plus sign of a change
    on_page: bool = True  # false is for the workbook alone
    link: str = ""  # in `browse`: the frame's column that has each cell's address
    sort: str = ""  # in `browse`: the address that its heading opens


@frozen_by_identity
class Table:
    """In the workbook it stands on its subject's sheet, and has a hidden one of its own with every row."""

    title: str
    rows: pl.DataFrame
    columns: Sequence[Column]
    note: str = ""
    sheet: str = ""  # a short name, where the title passes Excel's 31 letters
    strong: Sequence[int] = ()  # rows in bold, such as (-1,) for a total
    page_rows: int = 40  # the page shows so many and says where the rest are; 0 is for the workbook alone
    shown: Sequence[int] | None = None  # the rows that the page chooses from, if not all
    to_look_up: bool = False  # its own sheet stays in sight
    sql: str = ""  # a query that gives its figures

    def column(self, key: str) -> Column:
        return next(column for column in self.columns if column.key == key)

    def cells(self) -> pl.DataFrame:
        return self.rows.select(column.key for column in self.columns)

    def for_the_page(self) -> "Table":
        rows = range(self.rows.height) if self.shown is None else self.shown
        strong = [place for place, row in enumerate(rows) if self.is_strong(row)] if self.strong else []
        columns = [column for column in self.columns if column.on_page]
        return replace(self, rows=self.rows[list(rows)], columns=columns, strong=strong, shown=None)

    def is_strong(self, row: int) -> bool:
        return row in self.strong or row - self.rows.height in self.strong


@frozen
class Chart:
    """A line needs numbers or dates for `x`. Bars stand upright over numbers, and lie flat beside text.

    An interval has three series: an estimate, and its lower and upper limits. They are drawn against the level 1.
    A fan has a line, and then pairs of limits, each pair shaded in a colour of its own.

    A waterfall has one series. Its rows at `levels` are totals, and each of the others is a step from the row before.
    """

    kind: Literal["line", "bar", "stacked", "waterfall", "interval", "fan"]
    title: str
    table: Table
    x: str
    series: Sequence[str]  # at most six columns, all of one kind
    from_zero: bool = False  # makes a line's axis include zero; that of bars always does
    levels: Sequence[int] = (0, -1)
    without_total: bool = False  # leaves the table's last row out of bars
    first_colour: int = 0  # 1 where base is not drawn, so that each stress keeps its colour from chart to chart
    on_page: bool = True  # false is for the workbook alone

    def spans(self) -> list[tuple[float | None, float]]:
        """Where each bar of a waterfall starts and ends. A total has no start."""
        amounts, level = self.table.rows[self.series[0]].fill_null(0.0), 0.0
        spans: list[tuple[float | None, float]] = []
        for row, amount in enumerate(amounts):
            start = None if row in self.levels or row - len(amounts) in self.levels else level
            level = (start or 0.0) + amount
            spans.append((start, level))
        return spans

    def floor(self) -> float:
        """Where a waterfall's totals start: zero, unless the steps would then be too small to see."""
        ends = [end for _, end in self.spans()]
        nearest, spread = min(ends, key=abs), max(ends) - min(ends)
        starts_with_a_total = self.spans()[0][0] is None
        if starts_with_a_total and 0 < 3 * spread < abs(nearest):
            step = 10.0 ** math.floor(math.log10(spread))
            return math.copysign(step * math.floor((abs(nearest) - spread / 2) / step), nearest)
        return 0.0


@frozen
class HeatMap:
    """A grid: the table's first column names the rows, and the other cells are coloured, red below zero, blue above."""

    table: Table
    across: str = ""  # what the other columns' labels are, such as "Shift in rates"


@frozen
class Control:
    """A form or some links of `browse`, as HTML that is already escaped. A workbook leaves it out."""

    html: str


@frozen
class ForWorkbook:
    """Tables that take time to make, and that the page would not show."""

    make: Callable[[], Iterable[Table]]


Block = (
    Subject | Heading | Text | Notice | Commentary | Facts | Figures | Table | Chart | HeatMap | Control | ForWorkbook
)


def is_shown(block: Block) -> bool:
    """On the page."""
    if isinstance(block, Figures):
        return any(each.on_page for each in block.items)
    if not isinstance(block, Table | Chart | HeatMap):
        return not isinstance(block, Subject | ForWorkbook)
    table = block if isinstance(block, Table) else block.table
    return bool(
        table.rows.height and table.shown != [] and (block.on_page if isinstance(block, Chart) else table.page_rows)
    )


def side_by_side(blocks: Sequence[Block]) -> list[list[list[Block]]]:
    """Rows of one part or of two halves. A part runs from a heading to the next, or to a notice."""
    rows: list[list[list[Block]]] = []
    has_room = False
    for block in blocks:
        if isinstance(block, Heading) and block.half and has_room:
            rows[-1].append([])
            has_room = False
        elif isinstance(block, Heading | Notice) or not rows:
            rows.append([[]])
            has_room = isinstance(block, Heading) and block.half
        rows[-1][-1].append(block)
    return rows


@frozen
class Document:
    title: str
    subtitle: str
    footer: str
    blocks: Sequence[Block]
    company: str = ""
    has_summary: bool = False  # its first section stands alone
    zoom: float = 1.0  # of the summary, on paper
    fills_its_pages: bool = False  # so that what follows the summary starts a new one
