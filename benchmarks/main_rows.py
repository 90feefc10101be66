"""What users wait for, each beside its yardstick. These are the benchmark's default."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import books
import close
import extract
from books import WORK, written
from timing import Timing, in_turns, timed
from valuing import check_agreement, couples_loop, timed_run, valued, yardstick

_IMPORT = "import polars, numba, duckdb, pyarrow"
_CONVERT = "import polars, sys; polars.scan_csv(sys.argv[1], try_parse_dates=True).sink_parquet(sys.argv[2])"
_MOST_GIGABYTES = 1.5


@dataclass(frozen=True)
class Row:
    work: str
    ours: Timing
    most: float | None  # the aim: seconds, or times the yardstick's
    against: str = ""
    theirs: float | None = None

    def __str__(self) -> str:
        reached, unit = self.ours.seconds / (self.theirs or 1), "×" if self.theirs else " s"
        digits = 3 if self.ours.seconds < 0.1 else 1
        beside = f"{self.against}: {self.theirs:.1f} s | {reached:.2g}×" if self.theirs else "|"
        aim = ""
        if self.most is not None:
            met = reached <= self.most and self.ours.gigabytes < _MOST_GIGABYTES
            aim = f"{self.most:g}{unit}" if met else f"**{self.most:g}{unit}, missed**"
        return f"| {self.work} | {self.ours.seconds:.{digits}f} s | {self.ours.gigabytes:.2f} GB | {beside} | {aim} |"


def extracts(million: int, repeats: int) -> Iterator[Row]:
    alone, night = in_turns([partial(extract.alone, million), partial(extract.whole_night, million)], repeats)
    yield Row("1M rows of a real extract, as a whole night", night, 3, "that extract alone", alone.seconds)


def company(million: int, repeats: int) -> Iterator[Row]:
    alone, whole = in_turns([partial(close.alone, million), partial(close.whole_close, million)], repeats)
    yield Row("1M policies of a mixed company, as a whole close", whole, 5, "that book alone", alone.seconds)


def couples(million: int, repeats: int) -> Iterator[Row]:
    book = written(books.couples, million)
    # The plain run comes last, since the yardstick is checked against the last run.
    plain = partial(valued, book, 1)
    theirs, beside_it = in_turns([partial(couples_loop, book), plain], repeats)
    with_solvency, ours = in_turns([partial(valued, book, 1, more="[solvency]"), plain], 2 * repeats + 1)
    check_agreement(yardstick("numba_loop", book, million // 50))
    yield Row("1M couples with `[solvency]`", with_solvency, 1.5, "without", ours.seconds)
    yield Row(
        "1M couples, monthly, no two alike", beside_it, 0.46, "a well-written numba loop, in memory", theirs.seconds
    )


def singles(million: int, repeats: int) -> Iterator[Row]:
    book = written(books.singles, 10 * million)
    convert = [sys.executable, "-c", _CONVERT, book, WORK / "converted.parquet"]
    converting, ten = in_turns([partial(timed, convert), partial(valued, book, 1)], 6 * repeats + 1)
    check_agreement(yardstick("numpy_chunks", book, million // 200))
    yield Row("10M single lives, monthly", ten, 2, "polars, the same CSV to Parquet", converting.seconds)


def sample(million: int, repeats: int) -> Iterator[Row]:
    sides = [partial(timed, [sys.executable, "-c", _IMPORT]), partial(timed_run, books.CURVE.with_name("run.toml"), 1)]
    importing, ours = in_turns(sides, 14 * repeats + 1)
    yield Row("The sample, after `warm`", ours, 2, "importing polars, numba, DuckDB and Arrow", importing.seconds)


GROUPS = (extracts, company, couples, singles, sample)
