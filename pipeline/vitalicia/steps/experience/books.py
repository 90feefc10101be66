"""The files that a study reads, and the rows in them that are one life: repeated ones, and a spouse's own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Literal, NotRequired, TypedDict, cast

import numpy as np
import polars as pl

from vitalicia.core.contracts.events import Events
from vitalicia.core.contracts.policies import EVENTS, term
from vitalicia.core.contracts.products import Business, business_of
from vitalicia.core.contracts.segments import SEGMENT
from vitalicia.core.experience.spells import STUDIED
from vitalicia.core.numerics.arrays import Booleans
from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reading.records.batch import KEPT
from vitalicia.reading.values.fields import header_key
from vitalicia.saying.wording import Detail
from vitalicia.work.scratch import read_columns, write_whole

Source = Literal["portfolio", "history", "plan"]

_FOR_EVER = date(9000, 1, 1)  # so that every event in a file has happened
_IDENTITY = ("policy_id", "birth_date", "sex")  # a widow may keep the id
_KEY = pl.struct(*_IDENTITY).hash().alias("key")


class _File(TypedDict):
    columns: dict[str, str]
    unreadable_cells: NotRequired[dict[str, int]]


@frozen
class StudiedBook:
    source: Source
    parts: Sequence[Path]
    as_of: date
    has_ids: bool
    unreadable_entries: int = 0
    repeated: Path | None = None  # the keys of its rows that another book tells better
    heirs: Path | None = None
    business: Business | None = None  # of all its rows, where they name no product

    @property
    def columns(self) -> list[str]:
        return pl.scan_ipc(self.parts[0], glob=False).collect_schema().names()

    @property
    def kept(self) -> list[str]:
        return [name.removeprefix(KEPT) for name in self.columns if name.startswith(KEPT)]

    def businesses(self) -> set[Business]:
        if "product" not in self.columns:
            return {"survival"}
        parts = (read_columns(part, "product".__eq__) for part in self.parts)
        return {each for rows in parts for each in rows.select(business_of().unique()).to_series()}

    def rows(self, part: Path, also: Sequence[str] = ()) -> pl.DataFrame:
        """As `lives_of` takes them."""
        ids = ("policy_id",) if self.repeated or self.heirs else ()
        rows = read_columns(
            part, lambda name: name in STUDIED or name in (SEGMENT, *ids, *also) or name.startswith(KEPT)
        )
        rows = rows.cast({SEGMENT: pl.String}) if SEGMENT in rows.columns else rows
        if self.repeated:
            rows = rows.filter(~_is_among(rows, _whole(self.repeated)["key"]))
        if self.heirs:
            heirs = _whole(self.heirs)
            rows = rows.with_columns(_KEY, has_heir=_is_among(rows, heirs["forebear"].sort()))
            rows = rows.join(heirs.select("key", "heir_since"), "key", "left", maintain_order="left")
        return rows

    def with_fates(self) -> Iterator[pl.DataFrame]:
        """Who each row is, whom it may follow, when its holder died, and whether it is over."""
        for part in self.parts:
            rows = read_columns(part, lambda name: name in (*_IDENTITY, *EVENTS, "previous_id"))
            events = Events(rows, _FOR_EVER, self.as_of)
            yield rows.with_columns(
                _KEY,
                follows=term(rows, "previous_id").fill_null(pl.col("policy_id")),
                death=events.death,
                is_over=~events.holder_counts,
            )

    def share_over(self) -> float:
        over, rows = np.sum([(int(each["is_over"].sum()), each.height) for each in self.with_fates()], axis=0)
        return float(over / rows)


def book_of(source: Source, parts: Sequence[Path], as_of: date, has_ids: bool, files: Detail) -> StudiedBook:
    """`files` is from the description of their reading."""
    book, unreadable = StudiedBook(source, parts, as_of, has_ids), 0
    for file in cast(list[_File], files):
        unreadable += file.get("unreadable_cells", {}).get(file["columns"].get("entry_date", ""), 0)
        person = file["columns"].get("person_id")
        for name in book.kept if person else ():
            if name == "person_id" or header_key(name) == header_key(str(person)):
                raise InputError(
                    f"`keep` names '{name}', which is the study's person_id and is never stored in clear. "
                    "Take it out of `keep`."
                )
    return replace(book, unreadable_entries=unreadable)


def joined(history: StudiedBook, portfolio: StudiedBook, scratch: Path) -> list[StudiedBook]:
    """A life in both files is taken from the history where that tells its end, and else from the portfolio."""
    if not (history.has_ids and portfolio.has_ids):
        return [with_heirs([book], scratch)[0] for book in (history, portfolio)]
    keys = pl.concat(rows.select("key", "is_over") for rows in history.with_fates()).sort("key")
    write_whole(keys.filter("is_over"), over := scratch / "over.arrow")
    portfolio = replace(portfolio, repeated=over)
    if len(going := keys.filter(~pl.col("is_over"))["key"]):
        twice = pl.concat(rows.filter(_is_among(rows, going)).select("key") for rows in portfolio.with_fates())
        write_whole(twice.sort("key"), path := scratch / "going.arrow")
        history = replace(history, repeated=path)
    return with_heirs([history, portfolio], scratch)


def with_heirs(books: list[StudiedBook], scratch: Path) -> list[StudiedBook]:
    """An heir has the id of another person who died, or names it in `previous_id`. The books share their ids."""
    if not books[0].has_ids or (len(books) == 1 and "previous_id" not in books[0].columns):
        return books
    dead = pl.concat(
        rows.drop_nulls("death").select(
            follows="policy_id", born="birth_date", was="sex", heir_since="death", forebear="key"
        )
        for book in books
        for rows in book.with_fates()
    )
    is_another = (pl.col("birth_date") != pl.col("born")) | (pl.col("sex") != pl.col("was"))
    # Under one id, the widow who has died too is no forebear of her husband.
    is_later = (pl.col("death") >= pl.col("heir_since")).fill_null(True)
    heirs = pl.concat(
        rows.join(dead, "follows").filter(is_another, is_later).select("key", "forebear", "heir_since")
        for book in books
        for rows in book.with_fates()
    )
    if heirs.is_empty():
        return books
    write_whole(heirs.sort(pl.all()).unique("key", keep="first"), path := scratch / f"heirs-{books[0].source}.arrow")
    return [replace(book, heirs=path) for book in books]


def _whole(path: Path) -> pl.DataFrame:
    return read_columns(path, lambda name: True)


def _is_among(rows: pl.DataFrame, sorted_keys: pl.Series) -> Booleans:
    known, keys = sorted_keys.to_numpy(), rows.select(_KEY).to_series().to_numpy()
    found: Booleans = np.searchsorted(known, keys, side="right") > np.searchsorted(known, keys)
    return found
