"""A run's census: what became of the rows that it read."""

from dataclasses import asdict
from typing import Literal

import polars as pl

from vitalicia.core.contracts.events import Census
from vitalicia.storing.run import StoredRun


def write_census(run: StoredRun, book: Literal["portfolio", "plan"], census: Census, gives_deaths: bool) -> None:
    """`gives_deaths`: the file tells a death from other exits. A book that has no census is all in force."""
    row = {"book": book, **asdict(census), "gives_deaths": gives_deaths}
    run.write("census", pl.DataFrame([row]), part=int(book == "plan"))


def stored_census(run: StoredRun) -> Census:
    """Of the policies and the plan together."""
    widows, guarantees, gone = map(int, run.table("census").select("widows", "guarantees", "not_in_force").sum().row(0))
    return Census(run.manifest.policies - widows - guarantees, widows, guarantees, gone, run.manifest.rejected)
