"""Adds up a study part by part. Where people have an id, each one's rows are first gathered in one place."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from vitalicia.core.contracts.products import BUSINESSES, Business, business_of
from vitalicia.core.experience.design import Design
from vitalicia.core.experience.signs import deaths_of, flaws_of
from vitalicia.core.experience.spells import IS_OBSERVED, lives_of, once_each, spells_of
from vitalicia.core.experience.sums import Sums, sums_of
from vitalicia.core.numerics.arrays import Integers
from vitalicia.frozen import frozen
from vitalicia.steps.experience.books import StudiedBook
from vitalicia.steps.workspace import Host
from vitalicia.work.scratch import read_columns, write_whole

ByBusiness = dict[Business | None, Sums]  # the whole book's are under None


class StudyTotals(NamedTuple):
    sums: ByBusiness
    flaws: Counter[str]
    deaths: Integers


def add_up(
    books: Sequence[StudiedBook], design: Design, on: date, kept: Mapping[str, str], scratch: Path, host: Host
) -> StudyTotals:
    """Events after the day `on` have not happened. `kept` gives the column of each further dimension."""
    parts = list(enumerate((book, part) for book in books for part in book.parts))
    buckets = sum(len(book.parts) for book in books if "person_id" in book.columns)
    job, flaws = _Job(design, on, kept, scratch, buckets), Counter[str]()
    sums: ByBusiness = {business: Sums.empty(design) for business in (None, *BUSINESSES)}

    def include(more: ByBusiness) -> None:
        for business, each in more.items():
            sums[business].include(each)

    for part_sums, part_flaws in host.map("Studying the experience", job.of_part, parts):
        include(part_sums)
        flaws.update(part_flaws)
    for bucket_sums in host.map("Counting each person once", job.of_bucket, range(buckets)) if buckets else ():
        include(bucket_sums)
    deaths = [rows.to_numpy() for rows in job.saved("deaths")]
    return StudyTotals(sums, flaws, np.concatenate([np.zeros((0, 3), np.int64), *deaths]))


@frozen
class _Job:
    design: Design
    on: date
    kept: Mapping[str, str]
    scratch: Path
    buckets: int

    def of_part(self, numbered: tuple[int, tuple[StudiedBook, Path]]) -> tuple[ByBusiness, Counter[str]]:
        number, (book, part) = numbered
        spells = spells_of(lives_of(book.rows(part), self.design, self.on, book.as_of, self.kept), self.design)
        spells = spells.with_columns(business=pl.lit(book.business, pl.Enum(BUSINESSES)).fill_null(business_of()))
        flaws, is_known = flaws_of(spells, self.design), pl.col("person").is_not_null()
        if self.buckets:
            known = spells.filter(is_known).with_columns(bucket=pl.col("person") % self.buckets)
            for (bucket,), rows in known.partition_by("bucket", as_dict=True, include_key=False).items():
                write_whole(rows, self.scratch / f"persons{bucket}-{number:06}.arrow")
        observed = spells.filter(IS_OBSERVED, ~is_known)
        return self._sums(observed, lambda rows: (rows, rows.height), f"part{number:06}"), flaws

    def of_bucket(self, bucket: int) -> ByBusiness:
        if not (spells := self.saved(f"persons{bucket}")):
            return {}
        return self._sums(pl.concat(spells, rechunk=True), once_each, f"persons{bucket:06}")

    def saved(self, name: str) -> list[pl.DataFrame]:
        return [read_columns(path, lambda name: True) for path in sorted(self.scratch.glob(f"{name}-*.arrow"))]

    def _sums(
        self, spells: pl.DataFrame, counted: Callable[[pl.DataFrame], tuple[pl.DataFrame, int]], name: str
    ) -> ByBusiness:
        """Whoever holds both kinds of business counts once in each, and once in the whole."""
        observed, lives = counted(spells)
        write_whole(deaths_of(observed), self.scratch / f"deaths-{name}.arrow")  # personal, so it is not returned
        whole, present = sums_of(observed, lives, self.design, self.kept), spells["business"].unique()
        if len(present) < len(BUSINESSES):
            return dict.fromkeys((None, *present), whole)
        apart = {each: sums_of(*counted(spells.filter(business=each)), self.design, self.kept) for each in present}
        return {None: whole, **apart}
