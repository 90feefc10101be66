"""Notices a run that enters the history of another book, as when two companies' run files share a store."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import polars as pl

from vitalicia.errors import InputError
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import store as said
from vitalicia.saying.wording import Message
from vitalicia.settings.run import RunSettings
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_HARDLY_ANY = 0.1  # of the smaller book
_SAMPLE = 2000


def about_another_book(run: StoredRun, understood: Mapping[str, Any], settings: RunSettings) -> list[Message]:
    """Against the run that it is about to supersede, or else to follow."""
    store, on = Store(settings.store), settings.valuation_date
    if settings.trial or (other_id := store.current(on) or store.before(on)) in (None, run.id):
        return []
    other = StoredRun(str(other_id), store.folder(str(other_id)))
    with suppress(InputError, OSError, pl.exceptions.PolarsError):  # it is pruned or damaged, which is said elsewhere
        other.require_detail()
        by_id = _has_ids(understood) and _has_ids(other.manifest.understood)
        if not other.manifest.settings.get("entity") and _are_strangers(run, other, by_id):
            if settings.entity:
                return [said.ANOTHER_BOOK_BEFORE(run=other.id, entity=settings.entity)]
            return [Doubt(said.ANOTHER_BOOK(run=other.id))]
    return []


def _has_ids(understood: Mapping[str, Any]) -> bool:
    files = understood.get("portfolio", {}), understood.get("plan", {}).get("members", {})
    return all(file.get("has_ids", True) for file in files)


def _are_strangers(run: StoredRun, other: StoredRun, by_id: bool) -> bool:
    """Two companies may both number their policies from 1, so a person is an id with a birth date."""
    key = ["id", "birth_date"] if by_id else ["birth_date", "sex"]

    def share(some: pl.DataFrame, others: pl.LazyFrame) -> float:
        found = others.join(some.lazy(), key, "semi").select(key).unique().collect()
        return some.join(found, key, "semi").height / some.height

    # One book mostly keeps its order, which spares reading the whole of it.
    heads = [_people(each, _SAMPLE).collect() for each in (run, other)]
    if not all(head.height for head in heads) or share(heads[0], heads[1].lazy()) >= _HARDLY_ANY:
        return False
    books = [_people(run), _people(other)]
    sizes = [book.select(pl.len()).collect(engine="streaming").item() for book in books]
    smaller, larger = books if sizes[0] <= sizes[1] else books[::-1]
    return share(smaller.gather_every(-(-min(sizes) // _SAMPLE)).collect(engine="streaming"), larger) < _HARDLY_ANY


def _people(run: StoredRun, most: int | None = None) -> pl.LazyFrame:
    """A renumbered policy or member is there under both its ids."""
    policies = run.scan("policies").slice(0, most).select("cohort", id="policy_id")
    lives = run.scan("cohorts").select("cohort", "birth_date", "sex")
    members = run.scan("members").slice(0, most).select("birth_date", "sex", id="member_id")
    people = pl.concat([lives.join(policies, "cohort", maintain_order="left").drop("cohort"), members])
    renumbered = [
        run.scan(table).select("previous_id", id=column).drop_nulls()
        for table, column in (("policy_events", "policy_id"), ("member_events", "member_id"))
        if most is None and run.files(table)
    ]
    formerly = [people.join(each, "id").select("birth_date", "sex", id="previous_id") for each in renumbered]
    return pl.concat([people, *formerly])
