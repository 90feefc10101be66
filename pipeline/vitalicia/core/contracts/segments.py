"""The segments of a book. Policies and cohorts have the column SEGMENT only in a run that names any."""

import polars as pl

SEGMENT = "segment_name"
OTHER = "other"  # the policies that fit no segment, and so all of them in a run that has none
PLAN = "plan"  # the members of the pension plan


def segment_of(cohorts: pl.DataFrame) -> str:
    """Of cohorts that are all of one, as those of a chunk and of a stored part are."""
    names = cohorts[SEGMENT].unique().to_list() if SEGMENT in cohorts.columns else []
    if len(names) > 1:
        raise ValueError("These cohorts are of several segments, and so have no one basis.")
    return (names and names[0]) or OTHER


def by_segment(cohorts: pl.DataFrame) -> list[pl.DataFrame]:
    """Any cohorts, as frames that are each of one segment."""
    return cohorts.partition_by(SEGMENT) if SEGMENT in cohorts.columns else [cohorts]
