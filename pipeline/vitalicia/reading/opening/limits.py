"""Limits far above real use, so that a wrong or hostile file is refused quickly."""

from vitalicia.errors import InputError

LINE_BYTES = 2**20
COLUMNS = 2_000
TITLE_ROWS = 200  # above a header
OF_TITLES = f"The limit for titles above the header is {TITLE_ROWS} rows"
UNPACKED_BYTES = 64 * 2**30
WORKBOOK_BYTES = 2 * 2**30  # unpacked; a workbook is held in memory
WORKBOOK_CELLS = 100_000_000
SMALL_FILE_BYTES = 64 * 2**20  # curves, tables, bonds
# Real data packs some 5 to 50 times. Small files are exempt, since they can do no harm.
PACKING_RATIO = 500
ALWAYS_UNPACKED_BYTES = 32 * 2**20


def refuse_long_line(name: str, line: int) -> InputError:
    return InputError(
        f"{name}, line {line}: the line is longer than the limit of {LINE_BYTES // 2**20} MB. "
        "Check that this is the right file, with one row on each line."
    )


def check_columns(name: str, count: int) -> None:
    if count > COLUMNS:
        raise InputError(f"{name} has {count:,} columns, over the limit of {COLUMNS:,}. Export only those needed.")


def check_unpacked(name: str, size: int, packed: int, limit: int) -> None:
    allowed = min(limit, max(ALWAYS_UNPACKED_BYTES, packed * PACKING_RATIO))
    if size > allowed:
        raise InputError(
            f"{name} unpacks to over {allowed // 2**20:,} MB, the limit for a packed file of its size and kind. "
            "If it is the right file, give it as a plain CSV."
        )
