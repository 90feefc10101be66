"""The one benchmark command: `make benchmark`. It prints the table of docs/performance.md."""

import argparse
import os
import platform
import shutil
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from tempfile import TemporaryDirectory
from unittest.mock import patch

import polars as pl

import accounting
import basic_term
import books
import browsing
import comparing
import extract
import lapses
import longevity
import matching
import plan
import position
import processor
import real_book
import scaling_out
import segmented
import store
import warehouse
from books import WORK, written
from timing import VITALICIA, Timing, in_turns, timed
from valuing import STORE, check_agreement, check_policies_add_up, couples_loop, timed_run, valued, yardstick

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


def sample(million: int, repeats: int) -> Iterator[Row]:
    yield Row("The sample", timed_run(books.CURVE.with_name("run.toml"), repeats), 2)


def first_run(million: int, repeats: int) -> Iterator[Row]:
    def uncompiled(work: Callable[[], Timing]) -> Timing:
        with TemporaryDirectory() as cache, patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
            return work()

    sides = [partial(uncompiled, partial(valued, written(books.couples, size), 1)) for size in (50, 20_000)]
    few, many = in_turns(sides, repeats)
    yield Row("A first run of 20,000 couples, which compiles", many, 1.3, "one of 50", few.seconds)
    yield Row("`vitalicia warm`, from nothing", uncompiled(lambda: timed([*VITALICIA, "warm"])), None)


def singles(million: int, repeats: int) -> Iterator[Row]:
    one = valued(written(books.singles, million), repeats)
    baseline = yardstick("numpy_chunks", written(books.singles, million), million // 50)
    check_agreement(baseline)
    yield Row("1M single lives, monthly", one, 4)
    yield Row("The same", one, None, "NumPy, policy × time, timed on 2% of the book and scaled", baseline.seconds * 50)

    book = written(books.singles, 10 * million)
    convert = [sys.executable, "-c", _CONVERT, book, WORK / "converted.parquet"]
    converting, ten = in_turns([lambda: timed(convert), lambda: valued(book, 1)], 3 * repeats)
    check_agreement(yardstick("numpy_chunks", book, million // 200))
    yield Row("10M single lives, monthly", ten, 2, "polars, the same CSV to Parquet", converting.seconds)
    yield Row("The same", ten, 11, "1M", one.seconds)
    clean = pl.read_parquet(next(STORE.glob("runs/2*/results.parquet")))["pv"]
    yield Row(
        "The report on those 10M", timed([*VITALICIA, "report", "--store", STORE, "--out", WORK / "report.html"]), 10
    )

    spanish = valued(books.as_spanish_excel_saves_it(book), repeats)
    saved = pl.read_parquet(next(STORE.glob("runs/2*/results.parquet")))["pv"]
    assert ((saved / clean - 1).abs() < 1e-12).all()
    yield Row("10M, as Spanish Excel saves them", spanish, 2, "the clean file", ten.seconds)


def yearly(million: int, repeats: int) -> Iterator[Row]:
    book = written(books.singles, million)
    ours, theirs = valued(book, repeats, frequency=1, age_basis="last"), yardstick("modelx_cells", book, million)
    check_agreement(theirs)
    yield Row("1M single lives, yearly", ours, 0.2, "modelx, vectorised, in memory", theirs.seconds)


def couples(million: int, repeats: int) -> Iterator[Row]:
    book, mixed_book = written(books.couples, million), written(books.all_products, million)

    def all_products() -> Timing:
        timing = valued(mixed_book, 1, frequency=None)
        check_policies_add_up()
        return timing

    # The couples come last, since the yardstick is checked against the last run.
    sides = [all_products, lambda: valued(book, 1, more="[solvency]"), lambda: couples_loop(book)]
    mixed, with_solvency, theirs, ours = in_turns([*sides, lambda: valued(book, 1)], 2 * repeats - 1)
    check_agreement(yardstick("numba_loop", book, million))
    yield Row("1M couples, monthly, no two alike", ours, 0.4, "a well-written numba loop, in memory", theirs.seconds)
    yield Row("The same with `[solvency]`", with_solvency, 2, "without", ours.seconds)
    yield Row("1M policies of all products, real dates", mixed, 1.5, "the couples", ours.seconds)


def extracts(million: int, repeats: int) -> Iterator[Row]:
    book = written(books.couples, million)
    sides = [lambda: valued(book, 1), lambda: extract.alone(million), lambda: extract.whole_night(million)]
    pairs, alone, night = in_turns(sides, 2 * repeats - 1)
    yield Row("1M rows of a real extract", alone, 1.5, "the couples", pairs.seconds)
    yield Row("The same as a whole night", night, 5, "that extract alone", alone.seconds)


def longevity_risk(million: int, repeats: int) -> Iterator[Row]:
    for name, kind, size in (("1M couples", books.couples, million), ("10M single lives", books.singles, 10 * million)):
        book = written(kind, size)
        sides = [partial(valued, book, 1, more="[longevity]"), partial(valued, book, 1)]
        with_risk, without = in_turns(sides, repeats)
        yield Row(f"{name} with `[longevity]`", with_risk, 3, "without", without.seconds)
    yield Row("The sample with 10,000 paths", longevity.simulated_sample(10_000, repeats), 30)
    yield Row("One Lee-Carter fit, in memory", longevity.fit(repeats), 0.7)


def scaling(million: int, repeats: int) -> Iterator[Row]:
    book = written(books.couples, million)
    one = valued(book, repeats)
    yield Row("10M couples", valued(written(books.couples, 10 * million), 1), 11, "1M couples", one.seconds)
    yield Row("1M couples on two Dask workers", scaling_out.measure(book, 1), None, "a direct run", one.seconds)


def nights(million: int, repeats: int) -> Iterator[Row]:
    for name, kind in (("single lives", books.singles), ("couples", books.couples)):
        with_walk, without = comparing.measure(written(kind, million), repeats)
        yield Row(f"1M {name}, with the analysis of change", with_walk, None, "without", without.seconds)


def deaths(million: int, repeats: int) -> Iterator[Row]:
    pair = written(books.a_tenth_dead, million), written(books.singles, million)
    with_deaths, plain = real_book.with_and_without_deaths(*pair, 3 * repeats)
    yield Row("1M single lives, a tenth of them dead", with_deaths, 1.2, "without those columns", plain.seconds)


def experience(million: int, repeats: int) -> Iterator[Row]:
    book = written(books.with_history, million)
    studied, without = real_book.with_and_without_study(book, 3 * repeats)
    added, theirs = replace(studied, seconds=studied.seconds - without.seconds), real_book.actxps_study(book)
    yield Row("What a study of five years adds to 1M single lives", added, 1.5)
    yield Row("The same", added, None, f"actxps, in memory, in {theirs.gigabytes:.1f} GB", theirs.seconds)
    ten = valued(written(books.with_history, 10 * million), 1, more=real_book.STUDY)
    yield Row("10M single lives with that study", ten, 11, "1M", studied.seconds)
    yield Row("A grouped query on `latest.book` of those 10M", real_book.grouped_query(repeats), 5)


def what_ifs(million: int, repeats: int) -> Iterator[Row]:
    fading, level = real_book.fading_and_level(written(books.couples, million), repeats)
    yield Row("1M couples under 22 shocks that fade", fading, 2, "under 22 level shocks", level.seconds)


def provisions(million: int, repeats: int) -> Iterator[Row]:
    fifty, own, without = accounting.measure(million, repeats)
    yield Row("1M dated annuities with 50 technical rates and `[accounting]`", fifty, 2.5, "without", without.seconds)
    yield Row("The same, with a rate of its own for each", own, 1.25, "50 rates", fifty.seconds)


def term_cover(million: int, repeats: int) -> Iterator[Row]:
    ours, theirs = in_turns([partial(basic_term.ours, million), partial(basic_term.lifelibs, million)], repeats)
    against = "lifelib's BasicTerm_M, one scenario, in memory, timed on a tenth and scaled"
    yield Row("1M term policies with lapses and select rates", ours, 0.25, against, theirs.seconds)


def segments(million: int, repeats: int) -> Iterator[Row]:
    for book, (ten, one) in segmented.measure(million, repeats).items():
        yield Row(f"1M {book} in ten segments", ten, 1.3, "in one", one.seconds)


def surrenders(million: int, repeats: int) -> Iterator[Row]:
    lapsing, without = lapses.with_and_without(million, repeats)
    yield Row("1M endowments with lapses and surrender values", lapsing, 3, "without", without.seconds)


def plans(million: int, repeats: int) -> Iterator[Row]:
    for case, timing in plan.measure(million // 10, repeats).items():
        yield Row(f"100,000 plan members, {case}", timing, 10)


def bonds(million: int, repeats: int) -> Iterator[Row]:
    for strategy, timing in matching.measure(repeats).items():
        yield Row(f"2,000 bonds, 100 years by month: {strategy}", timing, 10)


def holdings(million: int, repeats: int) -> Iterator[Row]:
    many, ten = position.with_many_and_ten(written(books.all_products, million // 100), repeats, million // 100)
    yield Row("What 10,000 holdings add to a run", replace(many, seconds=many.seconds - ten.seconds), 1)


def solvency_position(million: int, repeats: int) -> Iterator[Row]:
    whole, partial_scr = position.with_and_without(written(books.all_products, million // 100), repeats, million // 100)
    added = replace(whole, seconds=whole.seconds - partial_scr.seconds)
    yield Row("What `[solvency.company]` adds to a night with 10,000 holdings", added, 1)


def queries(million: int, repeats: int) -> Iterator[Row]:
    for query, timing in store.measure(repeats).items():
        yield Row(f"1,000 stored runs: `{query}`", timing, 1)


def browse(million: int, repeats: int) -> Iterator[Row]:
    for page, timing in browsing.measure(written(books.singles, million), million, repeats).items():
        yield Row(f"Browsing 1M single lives over 250 nights: {page}", timing, 1 if page == "the history" else 2)


def databases(million: int, repeats: int) -> Iterator[Row]:
    if not warehouse.is_installed():
        print("PostgreSQL is not installed, so its rows are left out.", file=sys.stderr)
        return
    found = warehouse.measure(written(books.singles, million), repeats)
    added = replace(found["database"], seconds=found["database"].seconds - found["file"].seconds)
    yield Row("What reading 1M single lives from PostgreSQL adds to the CSV's time", added, 5)
    yield Row("Publishing them to PostgreSQL", found["published"], 30)
    yield Row("Publishing them to a folder", found["folder"], 30)


_BY_SIZE = (sample, first_run, singles, yearly, couples, extracts, scaling)
_BY_FEATURE = (
    nights,
    deaths,
    experience,
    longevity_risk,
    what_ifs,
    provisions,
    segments,
    term_cover,
    surrenders,
    plans,
    bonds,
    holdings,
    solvency_position,
    queries,
    browse,
    databases,
)
GROUPS = {group.__name__: group for group in _BY_SIZE + _BY_FEATURE}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of: {', '.join(GROUPS)}; by default, all")
    parser.add_argument("--million", type=int, default=1_000_000, help="what 1M stands for: lower it for a quick try")
    parser.add_argument("--repeats", type=int, default=3, help="the median is shown")
    parser.add_argument("--avx2", action="store_true", help="confine numba to AVX2, for us and the yardsticks")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"no group is called {', '.join(unknown)}")
    if options.avx2:
        processor.confine_to_avx2()

    timed([*VITALICIA, "warm"])
    print(f"{processor.described()}, Python {platform.python_version()}, 1M = {options.million:,}\n")
    print("| Work | Time | Memory | Yardstick | Ratio | Aim, at most |\n|---|--:|--:|---|--:|--:|")
    for name in options.groups or GROUPS:
        for row in GROUPS[name](options.million, options.repeats):
            print(row, flush=True)
    shutil.rmtree(STORE, ignore_errors=True)


if __name__ == "__main__":
    main()
