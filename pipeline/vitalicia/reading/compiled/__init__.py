"""Compiled short cuts for many rows of text. Each gives what the general code would, or declines.

Loading them takes longer than reading a small file, so they are imported only where `pays_for` says so.
"""

LEAST_ROWS = 20_000
_LEAST_BYTES = 2**22


def pays_for(rows: int = 0, size: int = 0) -> bool:
    return rows >= LEAST_ROWS or size >= _LEAST_BYTES


def load() -> None:
    """Ahead of need. The first kernel to be called takes far longer to load than the others."""
    from vitalicia.reading.compiled.regular_rows import split_regular

    split_regular(b"x", ",", 1, 0, longest_line=2)
