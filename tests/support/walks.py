"""Pairs of small runs, and the walk between them."""

import math
import warnings
from functools import lru_cache

import polars as pl
import pytest

import vitalicia as vt
from support.running import command

ALWAYS = ["opening", "unwind", "payments", "exits", "new", "amendments", "mortality", "curve", "closing"]


def valued(store, book, date="2020-12-31", curve=0.03, table="GR95", as_of=None, compare=False, **settings):
    """`book` is a list of policies, or None for a plan alone."""
    if book is not None:
        settings["portfolio"] = settings.get("portfolio", {}) | ({"as_of": as_of} if as_of else {})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return vt.value(
            None if book is None else pl.DataFrame(book, infer_schema_length=None),
            valuation_date=date,
            curve=curve if isinstance(curve, vt.Curve) else vt.Curve.flat(curve),
            table=table,
            store=store,
            settings={"standard_scenarios": False, "compare": compare, **settings},
        )


def once(make):
    """Gives the same run again for the same arguments. It does not make that run stand again."""
    made = {}

    def run(*given, **named):
        if (key := repr((given, named))) not in made:
            made[key] = make(*given, **named)
        return made[key]

    return run


def valued_together(store, books, *given, **settings):
    """Several books in one run, each in the segment named by its number. Their ids begin with it: 3:A."""
    rows = [
        row | {"case": str(case)} | {key: f"{case}:{row[key]}" for key in ("policy_id", "previous_id") if key in row}
        for case, book in enumerate(books)
        for row in book
    ]
    segments = [{"name": str(case), "where": {"case": str(case)}} for case in range(len(books))]
    return valued(store, rows, *given, segment=segments, **settings)


def steps_by_case(run):
    """The steps that are not zero, in the stored walk of each of the books valued together. Each walk must add up."""
    found = {}
    for (case,), rows in run.segment_changes.sort("position").group_by("segment_name"):
        (_, opening), *between, (_, closing) = rows["step", "amount"].rows()
        assert opening + math.fsum(rows["amount"][1:-1]) == pytest.approx(closing, rel=1e-11, abs=1e-8), case
        found[int(case)] = {step: amount for step, amount in between if amount}
    return found


@lru_cache
def pv(run):
    return run.net_flows().pv(run.curve())


def walked(old, new):
    """The steps that are not zero, and what the command says of them. Every walk must add up."""
    result = command("compare", old.id, new.id, "--store", new.store, "--format", "json")
    steps = {row["step"]: row["amount"] for row in result.json()}
    assert [step for step in steps if step in ALWAYS] == ALWAYS
    opening, *between, closing = steps.values()
    assert (opening, closing) == pytest.approx((pv(old), pv(new)), rel=1e-13)
    assert opening + math.fsum(between) == pytest.approx(closing, rel=1e-11, abs=1e-8)
    return {step: amount for step, amount in list(steps.items())[1:-1] if amount}, result.err
