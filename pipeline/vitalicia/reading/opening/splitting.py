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


def count_lines_and_quotes(file: BinaryIO, start: int, size: int) -> tuple[int, int, int]:
    """In that many bytes, or to the end of the file, where it leaves off. The third number is the bytes read."""
    file.seek(start)
    lines = quotes = length = 0
    while block := file.read(min(_STAYS_IN_CACHE, size - length)):
        raw = np.frombuffer(block, np.uint8)  # several times faster than `bytes.count`
        lines += int(np.count_nonzero(raw == LINE_FEED))
        quotes += int(np.count_nonzero(raw == _QUOTE)) if b'"' in block else 0
        length += len(block)
    return lines, quotes, length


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
