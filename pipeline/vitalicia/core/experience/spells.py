"""Who is observed, and from when to when.

A frame of *lives* has `birth_date`, `sex`, `amount`, `multiplier`, `table` (its number in the design, or null),
`product`, `life`, `person` (a hash, or null), the dates `selected`, `entry`, `death` and `exit`, the FLAGS, and any
kept columns.
A *spell* is such a row with `since` and `until`: it is observed after the one day, and up to the end of the other.
"""

from collections.abc import Mapping
from datetime import date

import numpy as np
import polars as pl

from vitalicia.core.contracts.events import Events
from vitalicia.core.contracts.policies import EVENTS, SEX, term
from vitalicia.core.contracts.products import PRODUCTS
from vitalicia.core.experience.design import Design
from vitalicia.core.plan.members import PRODUCT

# The policy columns that a study reads.
STUDIED = {
    *("birth_date", "sex", "amount", "product", "table", "mortality_multiplier", "end_date", "entry_date", "person_id"),
    *("reversion", "spouse_birth_date", "spouse_sex", "spouse_mortality_multiplier", "is_member", *EVENTS),
}
LIFE = pl.Enum(("holder", "spouse", "member"))
STUDIED_PRODUCT = pl.Enum((*PRODUCTS, PRODUCT))
IS_OBSERVED = pl.col("since") < pl.col("until")
FLAGS = ("is_undated", "left_undated", "has_expired")
DIED = (pl.col("death") == pl.col("until")).fill_null(False)


def lives_of(policies: pl.DataFrame, design: Design, on: date, as_of: date, kept: Mapping[str, str]) -> pl.DataFrame:
    """The holders, and then the spouses who outlived them. `kept` gives the column of each further dimension.

    The policies may have `heir_since`, the day on which the holder was widowed, and `has_heir`, where the spouse has a
    row of their own. A plan's members come as policies with `is_member`.
    """
    events, numbers, product = Events(policies, on, as_of), design.table_numbers, term(policies, "product")
    by_product = {name: numbers[table] for name, table in design.mortality.by_product.items()}
    table = product.replace_strict(by_product, default=None, return_dtype=pl.Int32)
    if "table" in policies.columns:
        table = pl.coalesce(pl.col("table").replace_strict(numbers, default=None, return_dtype=pl.Int32), table)
    entry = term(policies, "entry_date")
    is_member = "is_member" in policies.columns
    holders = policies.with_columns(
        multiplier=term(policies, "mortality_multiplier"),
        table=table,
        product=(pl.lit(PRODUCT) if is_member else product).cast(STUDIED_PRODUCT),
        life=pl.lit("member" if is_member else "holder", LIFE),
        person=(pl.col("person_id") if "person_id" in policies.columns else pl.lit(None)).cast(pl.UInt64),
        entry=pl.max_horizontal(entry, "heir_since") if "heir_since" in policies.columns else entry,
        selected=pl.lit(None, pl.Date) if is_member else entry,  # a member's entry is into service
        death=events.death,
        exit=events.exit,
        is_undated=events.death.is_not_null() & ~events.death_is_dated,
        left_undated=events.exit.is_not_null() & term(policies, "exit_date").is_null() & events.death.is_null(),
        has_expired=term(policies, "end_date") < pl.min_horizontal(pl.lit(design.end), events.death, events.exit),
        spouse_death=events.spouse_death,
    )
    if not {"spouse_birth_date", "spouse_sex"} <= set(policies.columns):
        return _as_lives(holders, kept)

    # Nobody reports the death of a spouse who is not paid. A history may give the deaths and leave out the share.
    is_paid = term(policies, "reversion") > 0
    if "reversion" not in policies.columns and "spouse_death_date" in policies.columns:
        is_paid = pl.lit(True)
    has_no_row = ~pl.col("has_heir").fill_null(False) if "has_heir" in policies.columns else pl.lit(True)
    widowed = holders.filter(pl.col("death").is_not_null(), is_paid, has_no_row)
    spouses = widowed.drop_nulls(["spouse_birth_date", "spouse_sex"]).with_columns(
        birth_date="spouse_birth_date",
        sex=pl.col("spouse_sex").cast(SEX),
        multiplier=term(policies, "spouse_mortality_multiplier"),
        life=pl.lit("spouse", LIFE),
        person=pl.col("person") ^ 1,
        entry=pl.max_horizontal("entry", "death"),
        death="spouse_death",
        **dict.fromkeys(FLAGS, False),
    )
    return pl.concat([_as_lives(holders, kept), _as_lives(spouses, kept)])


def _as_lives(rows: pl.DataFrame, kept: Mapping[str, str]) -> pl.DataFrame:
    """Every file's lives have the same columns."""
    own = ("birth_date", "sex", "amount", "multiplier", "table", "product", "life", "person", "entry", "death", "exit")
    others = (pl.col(name) if name in rows.columns else pl.lit(None, pl.String).alias(name) for name in kept.values())
    return rows.select(*own, "selected", *FLAGS, *others)


def spells_of(lives: pl.DataFrame, design: Design) -> pl.DataFrame:
    """Some are empty, and are kept for the deaths that they tell of."""
    return lives.with_columns(
        since=pl.max_horizontal(pl.lit(design.start), "entry", "birth_date"),
        until=pl.min_horizontal(pl.lit(design.end), "death", "exit"),
    )


# The birth date and the sex keep apart those who share a filler, such as 00000000T.
_PERSON = ("person", "birth_date", "sex")
_DAYS = 2**20  # more than lie between any two dates


def once_each(spells: pl.DataFrame) -> tuple[pl.DataFrame, int]:
    """Spells that do not overlap for any person, and the number of people observed.

    A person is observed while any of their policies is, and a death on one is a death on all. At each time their amount
    is the sum of those policies, and everything else is the largest one's.
    """
    rows = spells.with_row_index("row")
    rows = rows.with_columns(who=pl.col("row").min().over(_PERSON), rows=pl.len().over(_PERSON))
    is_shared = pl.col("person").is_not_null() & (pl.col("rows") > 1)
    alone = rows.filter(~is_shared, IS_OBSERVED).select(spells.columns)
    shared = rows.filter(is_shared).with_columns(pl.col("death").min().over("who"))
    shared = shared.with_columns(until=pl.min_horizontal("until", "death")).filter(IS_OBSERVED)
    if shared.is_empty():
        return alone, alone.height

    # All people lie on one axis, each on a stretch of their own, which is cut at every start and end of a policy.
    shared = shared.sort("who", "amount", descending=[False, True], maintain_order=True)
    origin = shared["who"].to_numpy().astype(np.int64) * _DAYS + _DAYS // 2
    since, until = (origin + shared[name].to_physical().to_numpy() for name in ("since", "until"))
    cuts, places = np.unique(np.concatenate([since, until]), return_inverse=True)
    first, spans = places[: shared.height], places[shared.height :] - places[: shared.height]
    policy = np.repeat(np.arange(shared.height), spans)
    piece = np.arange(len(policy)) - np.repeat(np.cumsum(spans) - spans - first, spans)
    pieces, largest = np.unique(piece, return_index=True)
    merged = shared[policy[largest]].with_columns(
        amount=np.bincount(piece, shared["amount"].to_numpy()[policy])[pieces],
        since=pl.Series(cuts[pieces] % _DAYS - _DAYS // 2).cast(pl.Int32).cast(pl.Date),
        until=pl.Series(cuts[pieces + 1] % _DAYS - _DAYS // 2).cast(pl.Int32).cast(pl.Date),
    )
    return pl.concat([alone, merged.select(spells.columns)]), alone.height + shared["who"].n_unique()
