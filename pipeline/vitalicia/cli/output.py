"""Results go to stdout, as a table, CSV or JSON. All else goes to stderr."""

import csv
import json
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, TypeGuard

from rich.cells import cell_len

from vitalicia.cli.options import Format
from vitalicia.cli.speaking import printed, say
from vitalicia.saying.wording import Detail, Message, Value, Words

if TYPE_CHECKING:
    import polars as pl
    from rich.progress import Progress as Bar

    from vitalicia.work.parallel import Progress

_MOST_TABLE_ROWS, _WIDEST_PROSE = 2000, 110
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_NOT_A_QUANTITY = re.compile(r"(^|_)(year|line|id|cohort|position)$")
_MONEY = re.compile(r"(^|_)(pv|amount|cost|nominal|benefits|premiums?|expenses|dv01)(_change|_movement|_remaining)?$")
_QUIET_SECONDS = 2.0
_SECONDS_BETWEEN_LINES = 5.0


def printable(text: object) -> str:
    """Users' text must not steer the terminal."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], str(text))


def tell(text: Words, spanish: str = "", /, **values: Value) -> None:
    sys.stdout.flush()  # so that the two keep their order in one log
    print(printable(say(text, spanish, **values)), file=sys.stderr)


def tell_in_lines(text: str) -> None:
    """A terminal would break a long line in the middle of a figure."""
    if sys.stderr.isatty():
        width = min(shutil.get_terminal_size().columns - 1, _WIDEST_PROSE)
        wrapper = textwrap.TextWrapper(width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)
        text = "\n".join(map(wrapper.fill, text.replace(" %", "\u00a0%").split("\n")))
    tell(text.replace("\u00a0", " "))


def warn(warnings: Iterable[Message]) -> None:
    for warning in warnings:
        tell("Warning: {warning}", "Aviso: {warning}", warning=warning)


def command_line(*words: object) -> str:
    """A command that the user can paste."""
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join(["vitalicia", *map(str, words)])


def show_frame(frame: "pl.DataFrame", form: Format = "table", formats: Mapping[str, str] | None = None) -> None:
    show(frame.columns, frame.iter_rows(), form, formats)


def show(
    columns: Sequence[str], rows: Iterable[Sequence[object]], form: Format, formats: Mapping[str, str] | None = None
) -> None:
    """`formats` gives a table's number formats by column, such as ",.2f"; the others are chosen from the values."""
    if form == "table":
        _show_table(columns, list(islice(rows, _MOST_TABLE_ROWS + 1)), formats or {})
    elif form == "csv":
        cell = printable if sys.stdout.isatty() else str
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([cell(x) if isinstance(x, str) else x for x in row] for row in rows)
    else:
        keys, opening = _distinct(columns), "["
        for row in rows:
            sys.stdout.write(f"{opening}\n{as_json(dict(zip(keys, row, strict=True)))}")
            opening = ","
        sys.stdout.write("[]\n" if opening == "[" else "\n]\n")


def as_json(content: object, indent: int | None = None) -> str:
    return json.dumps(_plain(content), indent=indent)


def _plain(value: object) -> Detail:
    match value:
        case float():
            return value if math.isfinite(value) else None
        case str() | int() | None:
            return value
        case Mapping():
            return {str(key): _plain(item) for key, item in value.items()}
        case list() | tuple():
            return [_plain(item) for item in value]
        case Decimal():
            return int(value) if value == value.to_integral() else float(value)
    return value.isoformat() if isinstance(value, date) else str(value)


def _distinct(columns: Sequence[str]) -> list[str]:
    """JSON would keep only one of two columns with the same name."""
    keys: list[str] = []
    for name in columns:
        while name in keys:
            name += "_"
        keys.append(name)
    return keys


def _show_table(columns: Sequence[str], rows: list[Sequence[object]], formats: Mapping[str, str]) -> None:
    """Never cut to fit the window, which would make a wrong figure. rich's Table takes a second for 1,000 rows."""
    padded = []
    for position, name in enumerate(columns):
        numbers = [value for row in rows if _is_number(value := row[position])]
        spec = (formats.get(name) or _number_format(name, numbers)) if numbers else ""
        cells = [
            printable(printed.name(name)),
            *(printable(printed.cell(row[position], spec)) for row in rows[:_MOST_TABLE_ROWS]),
        ]
        padded.append(_aligned([cell.expandtabs().split("\n") for cell in cells], to_right=bool(numbers)))
    for number, row in enumerate(zip(*padded, strict=True)):
        for depth in range(max(map(len, row))):
            line = "  ".join(cell[depth] if depth < len(cell) else " " * cell_len(cell[0]) for cell in row)
            print(line.rstrip())
        if number == 0:
            print("─" * cell_len(line))
    if len(rows) > _MOST_TABLE_ROWS:
        tell(
            "Only the first {n:,} rows are shown. --format csv gives them all.",
            "Solo se muestran las primeras {n:,} filas. --format csv las da todas.",
            n=_MOST_TABLE_ROWS,
        )


def _aligned(cells: list[list[str]], to_right: bool) -> list[list[str]]:
    """A column's cells, each a list of lines, padded to one width."""
    width = max(cell_len(line) for cell in cells for line in cell)
    pad = str.rjust if to_right else str.ljust
    return [[pad(line, width + len(line) - cell_len(line)) for line in cell] for cell in cells]


def _is_number(value: object) -> TypeGuard[float]:
    """Not a boolean, though Python counts it as one. A Decimal serves as a float does."""
    return type(value) in (int, float, Decimal)


def _number_format(name: str, numbers: Sequence[float]) -> str:
    if all(isinstance(number, int) for number in numbers):
        return "d" if _NOT_A_QUANTITY.search(name) else ",d"
    if name.endswith("_ratio"):
        return "z.2%"
    largest = max(abs(number) for number in numbers)
    if largest >= 1000 or (_MONEY.search(name) and not 0 < largest < 100):
        return "z,.2f"
    return "z.4f" if largest >= 0.5 else "z.6f" if largest >= 1e-4 or not largest else ".3e"


@contextmanager
def shown_progress() -> Iterator["Progress"]:
    """A bar on a terminal, and an occasional line in a log, once work has gone on long enough to need it."""
    next_due = time.monotonic() + _QUIET_SECONDS
    bar: Bar | None = None

    def report(doing: str, done: int, total: int) -> None:
        nonlocal next_due, bar
        if time.monotonic() < next_due:
            return
        if say.tongue == "es" and (doing := say.name(english := doing, "doing")) == english:
            doing = "Calculando"
        if sys.stderr.isatty():
            bar = bar or stack.enter_context(_bar())
            bar.update(bar.task_ids[0], description=doing, completed=done, total=total or None)
        else:
            line = "{doing}: {share:.0%}" if total else "{doing}: {done:,}"
            tell(line, line, doing=doing, share=done / max(total, 1), done=done)
            next_due = time.monotonic() + _SECONDS_BETWEEN_LINES

    with ExitStack() as stack:
        yield report


def _bar() -> "Bar":
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True)
    bar.add_task("", total=None)
    return bar
