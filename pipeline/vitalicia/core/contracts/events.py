"""What has happened to a policy by the valuation date. Dates decide, and a status speaks only where there is none."""

from dataclasses import astuple
from datetime import date
from typing import Literal, Self, get_args

import polars as pl

from vitalicia.core.contracts.policies import ColumnType, term
from vitalicia.frozen import frozen

# After the holder's death, a guarantee that still runs comes first, and then a spouse with a reversion.
Standing = Literal["in_force", "guarantee", "widow", "not_in_force"]
STANDINGS: tuple[Standing, ...] = get_args(Standing)

# All that a valuation needs to know of the events. These are terms of a cohort.
STATE: dict[str, ColumnType] = {
    "standing": ColumnType(pl.Enum(STANDINGS), "in_force"),
    "spouse_dead": ColumnType(pl.Boolean(), False),  # of a policy with a reversion
}


class Events:
    """Over a frame of policies, which may lack any of the columns. A date is null unless its event has happened."""

    def __init__(self, policies: pl.DataFrame, valuation_date: date, as_of: date) -> None:
        status, written_exit = term(policies, "status"), term(policies, "exit_date")
        # Insurers fill in the exit date at a death too, and some give no other.
        death = pl.coalesce(term(policies, "death_date"), pl.when(status == "dead").then(written_exit.fill_null(as_of)))
        exit_is_the_death = (status == "dead") & (written_exit >= death)
        leaving = pl.when(exit_is_the_death).then(None).when(status == "ended").then(written_exit.fill_null(as_of))
        left = leaving.otherwise(written_exit)

        def while_in_force(day: pl.Expr) -> pl.Expr:
            return pl.when((day <= valuation_date) & (day <= left).fill_null(True)).then(day)

        self.exit = pl.when(left <= valuation_date).then(left)
        self.death, self.spouse_death = while_in_force(death), while_in_force(term(policies, "spouse_death_date"))
        self.death_is_dated = term(policies, "death_date").is_not_null() | written_exit.is_not_null()
        self._reverts = term(policies, "reversion") > 0

    @classmethod
    def worked_out(cls, policies: pl.DataFrame, valuation_date: date, as_of: date) -> tuple[pl.DataFrame, Self]:
        """The policies with their events as columns, and events that read those. For many questions, it is quicker."""
        events = cls(policies, valuation_date, as_of)
        columns = {f"event {name}": name for name in ("exit", "death", "spouse_death", "death_is_dated")}
        policies = policies.with_columns(getattr(events, name).alias(column) for column, name in columns.items())
        for column, name in columns.items():
            setattr(events, name, pl.col(column))
        return policies, events

    @property
    def holder_counts(self) -> pl.Expr:
        """Whether the value hangs on that life's survival."""
        return self.exit.is_null() & self.death.is_null()

    @property
    def spouse_counts(self) -> pl.Expr:
        return self.exit.is_null() & self.spouse_death.is_null() & self._reverts


def holder_lives(cohorts: pl.DataFrame) -> pl.Expr:
    """Over cohorts, which may lack the columns of STATE."""
    return pl.col("standing") == "in_force" if "standing" in cohorts.columns else pl.lit(True)


def spouse_lives(cohorts: pl.DataFrame) -> pl.Expr:
    """Whether there is a spouse who is paid, or may be."""
    reverts = pl.col("reversion") > 0
    if "standing" not in cohorts.columns:
        return reverts
    return reverts & ~pl.col("spouse_dead") & (pl.col("standing") != "not_in_force")


def main_life(cohorts: pl.DataFrame) -> list[pl.Expr]:
    """The `sex` and `birth_year` under which a cohort is listed: the holder's, or those of a spouse who is left."""
    sex, born = pl.col("sex"), pl.col("birth_date")
    if "standing" in cohorts.columns:
        widowed = ~holder_lives(cohorts) & spouse_lives(cohorts)
        sex = pl.when(widowed).then("spouse_sex").otherwise(sex)
        born = pl.when(widowed).then("spouse_birth_date").otherwise(born)
    return [sex.alias("sex"), born.dt.year().alias("birth_year")]


@frozen
class Census:
    """Each row is counted once."""

    in_force: int = 0  # suspended ones too
    widows: int = 0  # the holder has died, and the spouse is or will be paid
    guarantees: int = 0  # the holder has died, and guaranteed payments remain
    not_in_force: int = 0
    rejected: int = 0

    def __add__(self, other: "Census") -> "Census":
        return Census(*(mine + theirs for mine, theirs in zip(astuple(self), astuple(other), strict=True)))

    @property
    def valued(self) -> int:
        return self.in_force + self.widows + self.guarantees

    @property
    def rows_read(self) -> int:
        return self.valued + self.not_in_force + self.rejected
