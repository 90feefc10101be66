"""Splits delimited text into rows of cells: carefully in Python, or by polars where the quoting is beyond doubt."""

import re
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np
import polars as pl

from vitalicia.reading.opening import limits

Cell = str | float | None
LINE_FEED, RETURN, _QUOTE = b'\n\r"'
_STAYS_IN_CACHE = 2**17  # bytes
_LONGEST_CELL = 2**16  # of those that span lines


class Row(NamedTuple):
    line: int
    cells: tuple[Cell, ...]
    stray_quote: bool = False  # a quote opens a cell and does not close it


def split_rows(text: str, separator: str, first_line: int = 1) -> Iterator[Row]:
    """A stray quote spoils its own line only."""
    mark, padding = re.escape(separator), "" if separator == " " else " *+"
    cell_pattern = re.compile(
        rf'(?:{padding}=?"((?:[^"]++|"")*+)"{padding}|(?!{padding}")([^{mark}\n]*+))(?:({mark})|\r*\n|\r*\Z)'
    )
    start, line = 0, first_line
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        cells, stray = text[start:end].split(separator), False
        if text.find('"', start, end) >= 0:
            quoted = _quoted_cells(text, start, cell_pattern)
            if quoted is None or _swallows_rows(text[start : quoted[1]], separator, len(quoted[0])):
                stray = True
            else:
                cells, end = quoted
        yield Row(line, tuple(cell.strip() or None for cell in cells), stray)
        start, line = end, line + text.count("\n", start, end)


def _quoted_cells(text: str, start: int, cell_pattern: re.Pattern[str]) -> tuple[list[str], int] | None:
    cells = []
    while found := cell_pattern.match(text, start):
        cells.append(found[2] if found[1] is None else found[1].replace('""', '"'))
        start = found.end()
        if not found[3]:
            return cells, start
    return None


def _swallows_rows(record: str, separator: str, cells: int) -> bool:
    """Two stray quotes can pair up across lines. Then the lines within look like whole rows."""
    lines = record.split("\n")
    return cells > 1 and sum(line.count(separator) >= cells - 1 for line in lines) > 1


def count_lines(file: BinaryIO, start: int, size: int) -> tuple[int, int]:
    """In that many bytes, or to the end of the file, where it leaves off. The second number is the bytes read."""
    file.seek(start)
    lines = length = 0
    while block := file.read(min(_STAYS_IN_CACHE, size - length)):
        lines += int(np.count_nonzero(np.frombuffer(block, np.uint8) == LINE_FEED))  # faster than `bytes.count`
        length += len(block)
    return lines, length


def rest_of_row(file: BinaryIO, start: int, separator: str) -> bytes:
    """From the line end at which the file stands to the end of a row. A row begins at `start`.

    Counting quotes cannot tell, since a bare one, as in 5" x, opens nothing. But within a quoted cell the next lone
    quote closes it, so a line end is outside wherever that quote could close none.
    """
    stop, ahead, end = file.tell(), file.read(_LONGEST_CELL) + file.readline(limits.LINE_BYTES), 0
    closing = re.compile(rb'(?:[^"]++|"")*+" *(?=[%b\r\n]|\Z)[^\n]*\n?' % re.escape(separator.encode()))
    while end <= len(ahead) // 2:
        if not (found := closing.match(ahead, end)):
            return ahead[:end]
        end = found.end()
    # Every quote nearby could close a cell, so the rows are followed from their start.
    file.seek(start)
    before = file.read(stop - start)
    lines = before.count(b"\n")
    rows = split_rows((before + ahead).decode("latin-1"), separator, 0)
    more = next((row.line - lines for row in rows if row.line >= lines), None)
    return ahead if more is None else b"".join(line + b"\n" for line in ahead.split(b"\n")[:more])


def split_frame(data: bytes, separator: str, width: int, name: str, first_line: int) -> pl.DataFrame:
    """`line`, `cells` (how many the row has), `stray_quote`, and text columns "0", "1", … up to `width` at most."""
    if not data.endswith(b"\n"):
        data += b"\n"
    raw = np.frombuffer(data, np.uint8)
    marks = np.flatnonzero((raw == ord(separator)) | (raw == LINE_FEED))
    ends = np.flatnonzero(raw[marks] == LINE_FEED)
    line_ends = marks[ends]
    if (too_long := np.diff(line_ends, prepend=-1) > limits.LINE_BYTES).any():
        raise limits.refuse_long_line(name, first_line + int(too_long.argmax()))

    lines = np.arange(len(ends))
    if b'"' in data:
        quotes = np.flatnonzero(raw == _QUOTE)
        if not _well_quoted(raw, quotes, ord(separator)):
            return _split_carefully(data, separator, width, first_line)
        cells_on_line = np.diff(ends, prepend=-1)
        outside = ~np.logical_xor.accumulate(raw == _QUOTE)[marks]
        closes_row = outside[ends]
        lines = np.flatnonzero(np.append(True, closes_row[:-1]))
        ends = np.flatnonzero(raw[marks[outside]] == LINE_FEED)
        if not closes_row.all():
            like_a_row = cells_on_line >= np.repeat(np.diff(ends, prepend=-1), np.diff(lines, append=len(closes_row)))
            if np.add.reduceat(like_a_row.astype(np.int64), lines).max() > 1:
                return _split_carefully(data, separator, width, first_line)

    cells = np.diff(ends, prepend=-1)
    header = separator.join(map(str, range(min(width, int(cells.max()))))).encode() + b"\n"
    frame = pl.read_csv(header + data, separator=separator, infer_schema=False, truncate_ragged_lines=True)
    if frame.height != len(cells):
        return _split_carefully(data, separator, width, first_line)
    return frame.with_columns(line=pl.Series(lines + first_line), cells=pl.Series(cells), stray_quote=False)


def _well_quoted(raw: np.ndarray, quotes: np.ndarray, separator: int) -> bool:
    """Every quote opens a cell, closes one, or is doubled within one. Index -1 is a line feed, as it should be."""
    return (
        len(quotes) % 2 == 0
        and bool(np.isin(raw[quotes[::2] - 1], (separator, LINE_FEED, _QUOTE)).all())
        and bool(np.isin(raw[quotes[1::2] + 1], (separator, LINE_FEED, RETURN, _QUOTE)).all())
    )


def _split_carefully(data: bytes, separator: str, width: int, first_line: int) -> pl.DataFrame:
    rows = list(split_rows(data.decode(), separator, first_line))
    counts = [len(row.cells) for row in rows]
    columns = [
        pl.Series(str(index), [row.cells[index] if index < len(row.cells) else None for row in rows], pl.String)
        for index in range(min(width, max(counts)))
    ]
    return pl.DataFrame(columns).with_columns(
        line=pl.Series([row.line for row in rows]),
        cells=pl.Series(counts),
        stray_quote=pl.Series([row.stray_quote for row in rows]),
        inner_quote=pl.any_horizontal(pl.all().str.contains('"', literal=True))
        & ~pl.Series([row.stray_quote for row in rows]),
    )
