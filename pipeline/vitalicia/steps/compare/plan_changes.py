"""Matches two runs' members by id, and says which step explains each one's change."""

import polars as pl

from vitalicia.core.plan.events import GONE

_ID = pl.col("member_id")


def with_provisions(records: pl.DataFrame, members: pl.DataFrame) -> pl.DataFrame:
    rows = records.join(members.select(_ID, "provision"), "member_id", "left", maintain_order="left")
    return rows.with_columns(pl.col("provision").fill_null(0.0))


def under_closing_ids(opening: pl.DataFrame, closing: pl.DataFrame) -> pl.DataFrame:
    """The opening records. A member whom a new id names in `previous_id` takes it, and gives it up if it is undone."""
    person = ["member_id", "birth_date", "sex"]
    is_there = ~pl.col("status").is_in(GONE) & pl.col("exit_date").is_null()

    def renumbered(records: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
        named = records.filter(pl.col("previous_id").is_not_null()).join(others, person, "anti", maintain_order="left")
        named = named.select("birth_date", "sex", member_id="previous_id", other_id=_ID)
        named = named.join(others, person, "semi", maintain_order="left")
        return named.join(records.filter(is_there), person, "anti", maintain_order="left")

    forward = renumbered(closing, opening).select(was=_ID, now="other_id")
    back = renumbered(opening, closing.filter(is_there)).select(was="other_id", now=_ID)
    ids = pl.concat([forward, back.filter(~pl.col("was").is_in(closing["member_id"].implode()))])
    ids = ids.filter(pl.col("was").is_first_distinct()).filter(pl.col("now").is_first_distinct())
    # A row whose id another member has taken over gets that member's, where it meets nobody or a row that has ended.
    taken = ids.filter(~pl.col("now").is_in(ids["was"].implode()))["now"]
    freed = ids.filter(~pl.col("was").is_in(ids["now"].implode()))["was"]
    was, now = pl.concat([ids["was"], taken]), pl.concat([ids["now"], freed])
    return opening.with_columns(pl.col("member_id", "previous_id").replace(was, now)) if ids.height else opening


def member_changes(opening: pl.DataFrame, closing: pl.DataFrame) -> pl.DataFrame:
    """Each `id` of either file, the change in its `value`, and its `step`. Those `gone` or `joined` may be bad rows."""
    rows = closing.join(opening, "member_id", "full", suffix="_was", coalesce=True, maintain_order="left_right")
    is_new, is_gone = pl.col("outcome_was").is_null(), pl.col("outcome").is_null()
    is_dead, is_survivor = pl.col("died_on").is_not_null(), pl.col("status") == "survivor"
    no_longer_there = rows.filter(~is_new, is_gone | is_dead)["member_id"]
    succeeds = is_survivor & pl.col("previous_id").is_in(no_longer_there.implode())
    succeeds &= is_new | (pl.col("outcome_was") == "not_started")
    succeeded = _ID.is_in(rows.filter(succeeds)["previous_id"].implode())

    def differs(name: str) -> pl.Expr:
        return pl.col(name) != pl.col(f"{name}_was")

    is_another, was_survivor = differs("birth_date") | differs("sex"), pl.col("status_was") == "survivor"
    another_person = is_survivor & differs("status") & is_another
    # A death is taken back by undoing whatever showed it.
    is_alive = ~is_gone & ~is_dead & (pl.col("outcome") != "ended")
    revived = is_alive & pl.when(is_another).then(was_survivor & ~is_survivor).otherwise(
        pl.col("died_on_was").is_not_null()
    )
    may_be_back = rows.filter(revived | (is_new & is_alive))["member_id"]
    gives_way = was_survivor & pl.col("previous_id_was").is_in(may_be_back.implode())
    gives_way &= is_gone | (differs("outcome") & pl.col("outcome").is_in(["not_started", "ended"]))
    is_back = (revived | _ID.is_in(rows.filter(gives_way)["previous_id_was"].implode())).fill_null(False)
    died = is_dead & (pl.col("died_on_was").is_null() | differs("outcome"))
    served = (pl.col("held_was") == "active") & pl.col("left_on_was").is_null()
    left = served & (pl.col("left_on").is_not_null() | (pl.col("held") == "deferred"))
    steps = {  # the first that applies
        "joined": is_new & ~succeeds.fill_null(False) & ~is_back,
        "deaths": succeeds | succeeded | died | another_person | is_back | gives_way,
        "gone": is_gone,
        "exits": left | ((pl.col("outcome") == "ended") & differs("outcome")),
        "amendments": pl.lit(True),
    }
    before, after = (pl.col(name).fill_null(0.0) for name in ("provision_was", "provision"))
    return rows.select(
        id=_ID,
        of_member=pl.when(succeeds).then("previous_id").when(gives_way).then("previous_id_was").otherwise(_ID),
        died_on=pl.when(is_back).then("died_on_was").when(pl.col("died_on_was").is_null()).then("died_on"),
        is_back=is_back,
        value_before=before,
        value_after=after,
        value=after - before,
        step=pl.coalesce(pl.when(applies).then(pl.lit(name)) for name, applies in steps.items()),
    )


def listed_deaths(changes: pl.DataFrame) -> pl.DataFrame:
    """The members behind the step `deaths`, each with the survivors who follow."""
    deaths = changes.filter(step="deaths").group_by(policy_id="of_member", maintain_order=True)
    return deaths.agg(
        life=pl.lit("member"),
        death_date=pl.col("died_on").filter(pl.col("id") == pl.col("of_member")).first(),
        value_before=pl.sum("value_before"),
        value_after=pl.sum("value_after"),
        event=pl.when(pl.col("is_back").any()).then(pl.lit("taken_back")).otherwise(pl.lit("died")),
        claim=pl.lit(0.0),  # a plan pays pensions alone
    )
