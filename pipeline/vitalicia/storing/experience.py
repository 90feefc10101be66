"""The experience study's tables: each for the whole book, and again with a row for each kind of business."""

from typing import TYPE_CHECKING

import polars as pl

from vitalicia.core.contracts.products import Business
from vitalicia.storing.run import StoredRun
from vitalicia.storing.tables import STUDY

if TYPE_CHECKING:  # it would load numba
    from vitalicia.core.experience.tables import Tables


def write_study(run: StoredRun, tables: "Tables") -> None:
    for name in STUDY:
        run.write(name, getattr(tables, name))
        if apart := [getattr(each, name).with_columns(business=pl.lit(of)) for of, each in tables.by_business.items()]:
            run.write(f"{name}_by_business", pl.concat(apart))


def studied_apart(run: StoredRun, name: str) -> dict[Business | None, pl.DataFrame]:
    """That table for each business of a mixed study. Any other study has it once, under None."""
    if len(businesses := run.table("experience_study_by_business")["business"]) < 2:
        return {None: run.table(name)}
    return {each: run.table(f"{name}_by_business").filter(business=each) for each in businesses}
