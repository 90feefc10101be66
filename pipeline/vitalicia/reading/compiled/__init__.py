"""Compiled short cuts for many rows of text. Each gives what the general code would, or declines.

Compiling them takes seconds, and loading them longer than reading a small file. So they are imported only where
`pays_for` says so, which is within a large book.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

LEAST_ROWS_IN_A_BOOK = 250_000
LEAST_CELLS = 2_000  # in one call
_HEAD_BYTES = 2**16
_rows_in_the_book = ContextVar("rows_in_the_book", default=0)


@contextmanager
def within_a_book_of(rows: int) -> Iterator[None]:
    """A book is read in batches, whose size says nothing of its own."""
    token = _rows_in_the_book.set(rows)
    try:
        yield
    finally:
        _rows_in_the_book.reset(token)


def pays_for(cells: int) -> bool:
    return cells >= LEAST_CELLS and _rows_in_the_book.get() >= LEAST_ROWS_IN_A_BOOK


def load_for(path: Path) -> None:
    """Ahead of need, if its first lines show a large book. The first kernel loads far slower than the others."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if head.count(b"\n") * path.stat().st_size > LEAST_ROWS_IN_A_BOOK * len(head):
        from vitalicia.reading.compiled.regular_rows import split_regular

        split_regular(b"x", ",", 1, 0, longest_line=2)


def warm() -> None:
    """Compiles every kernel of the reader, for the types that files give it."""
    from vitalicia.reading.compiled import short_cells
    from vitalicia.reading.compiled.regular_rows import split_regular

    frame = split_regular(b"1\n2\n", ",", 1, 2, longest_line=9)
    assert frame is not None
    short_cells.is_surely_trimmed(cells := frame.to_series())
    short_cells.surely_ascend(cells)
    short_cells.plain_amounts(cells, ".")
    short_cells.distinct_short_cells(cells)
