"""Matches two runs' policies by id, in bounded memory: both are dealt into buckets by id, and each bucket is joined."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from vitalicia.steps.compare.bases import Bases
from vitalicia.steps.compare.cohorts import (
    CLAIM_UNIT,
    FINAL_UNIT,
    OWN_TABLE_UNITS,
    PREPAID_UNITS,
    SURRENDER_UNIT,
    UNITS,
    Units,
)
from vitalicia.steps.compare.deaths import EVENTS, split_off_deaths
from vitalicia.steps.compare.ledger import Ledger, Ledgers, Trace
from vitalicia.steps.compare.transfers import in_closing_segment
from vitalicia.storing.run import scan_files
from vitalicia.work.scratch import read_columns, write_whole

_HAS_MOVED = pl.col("segment") != pl.col("segment_was")


class Deal(NamedTuple):
    parts: Sequence[tuple[Path, Path | None]]  # stored policies, and their events where the run has any
    new_ids: Path | None  # of opening policies, as `find_new_ids` gives them
    targets: Sequence[Path]  # one for each bucket


class Rejects(NamedTuple):
    """Where each run lists the rows that it set aside, if it set any aside."""

    old: Path | None
    new: Path | None


class Matching(NamedTuple):
    same_extract: bool
    rejects: Rejects
    bases: Bases
    opening_cohorts: Sequence[Path]


class Bucket(NamedTuple):
    old: Sequence[Path]
    new: Sequence[Path]
    deaths: Path  # where to leave the policies on which a life has died


def deal(units: Sequence[Units], piece: Deal) -> None:
    """Gives some stored parts' policies their cohorts' unit values."""
    policies = pl.concat([_with_events(*part) for part in piece.parts], rechunk=True)
    if piece.new_ids:
        policies = policies.join(_load([piece.new_ids]), "policy_id", "left", maintain_order="left")
    wanted, place = np.unique(policies["cohort"].to_numpy(), return_inverse=True)
    by_file = zip(units, np.split(wanted, np.searchsorted(wanted, [each.first for each in units[1:]])), strict=True)
    values = pl.concat([_load([each.path])[some - each.first] for each, some in by_file if len(some)], rechunk=True)
    bucket = (policies.select(_closing_id(policies)).to_series().hash() % len(piece.targets)).to_numpy()
    bucket = bucket.astype(np.uint16)
    order, counts = np.argsort(bucket, kind="stable"), np.bincount(bucket, minlength=len(piece.targets))
    rows = policies[order].hstack(values[place[order]])
    for target, end, count in zip(piece.targets, np.cumsum(counts), counts, strict=True):
        write_whole(rows.slice(end - count, count), target)


def _with_events(stored: Path, events: Path | None) -> pl.DataFrame:
    policies = scan_files([stored]).select("policy_id", "cohort", "amount", "premium").collect()
    if events is None:
        return policies
    dates = scan_files([events]).select("policy_id", *EVENTS).collect()
    return policies.join(dates, "policy_id", "left", maintain_order="left")


def match(job: Matching, bucket: Bucket) -> tuple[Ledgers, int]:
    """The steps that the bucket's policies make, but for those with a death, and how many are in both runs."""
    old = _load(bucket.old)
    # An id that another policy has taken over no longer names the one that had it.
    is_free = (
        ~pl.col("policy_id").is_in(old["new_id"].implode()) | pl.col("new_id").is_not_null()
        if "new_id" in old
        else True
    )
    old = old.select(
        *("cohort", "amount", "premium", "terms", "table", "holder", "spouse", "renews_on", "segment"),
        *(pl.col(name).alias(f"{name}_was") for name in ("policy_id", *EVENTS) if name in old),
        policy_id=pl.when(is_free).then(_closing_id(old)),
        claim=pl.col(CLAIM_UNIT) * pl.col("amount"),
        surrender=pl.col(SURRENDER_UNIT) * pl.col("amount"),
        value_was=_value(),
        prepaid=_value(units=PREPAID_UNITS),
        final=pl.col(FINAL_UNIT) * pl.col("amount"),
    )
    rows = _load(bucket.new).join(old.with_row_index(), "policy_id", "left", suffix="_was", maintain_order="left")
    has_left = np.ones(old.height, bool)
    has_left[rows["index"].drop_nulls().to_numpy()] = False
    ledgers, trace = Ledgers(), job.bases.trace
    if "earlier_table" in rows.columns:
        kept_table = pl.col("table") == pl.col("table_was")
        for segment, some in _apart(rows.filter(kept_table)):
            ledgers[segment].add({"mortality": total(some, _value() - _value(units=OWN_TABLE_UNITS))})
            trace.add("mortality", some, _value() - _value(units=OWN_TABLE_UNITS))
        rows = rows.with_columns(
            pl.when(kept_table).then(own).otherwise(other).alias(name)
            for name, own, other in (
                *zip(UNITS, OWN_TABLE_UNITS, UNITS, strict=True),
                ("table", "table", "earlier_table"),
            )
        )
    rows, is_new = rows.with_columns(value=_value()), pl.col("value_was").is_null()
    in_both = rows.height - rows["value_was"].null_count()
    # Nearly every row is as it was, and can only have started its schedules again.
    is_unchanged, restart = rows.select(_is_unchanged(rows)).to_series(), pl.col("value") - pl.col("value_was")
    for segment, some in _apart(rows["policy_id", "segment", "value", "value_was"].filter(is_unchanged)):
        ledgers[segment].add({"as_of": total(some, restart)})
        trace.add("as_of", some, restart)
    rows = rows.filter(~is_unchanged)
    matched = rows.filter(~is_new)
    continuing, ended = split_off_deaths(matched, bucket.deaths)
    left = pl.concat(
        each.select(
            "final",
            "claim",
            "surrender",
            id=pl.coalesce("policy_id", "policy_id_was"),
            value="value_was",
            segment=segment,
        )
        for each, segment in ((old.filter(has_left), "segment"), (ended, "segment_was"))
    )
    joined = rows.filter(is_new).select("value", "segment", id="policy_id")
    for segment, some in _apart(left):
        _leave(some, job.rejects, ledgers[segment], trace)
    for segment, some in _apart(joined):
        ledgers[segment].add(comings_and_goings(some.clear(), some, job.rejects, trace))

    if (moved := continuing.filter(_HAS_MOVED)).height:
        continuing = continuing.filter(~_HAS_MOVED)
        for (was, segment), some in moved.partition_by("segment_was", "segment", as_dict=True).items():
            arrived = in_closing_segment(some, job.bases, job.opening_cohorts)
            ledgers[was].add({"transfers": -total(some, pl.col("value_was"))})
            ledgers[segment].add({"transfers": total(arrived, pl.col("value_was"))})
            trace.add("transfers", some, -pl.col("value_was"))
            trace.add("transfers", arrived, pl.col("value_was"))
            ledgers[segment].add(_changes(arrived, job.same_extract, trace))
    for segment, some in _apart(continuing):
        ledgers[segment].add(_changes(some, job.same_extract, trace))
    return ledgers, in_both


def _is_unchanged(rows: pl.DataFrame) -> pl.Expr:
    def event(name: str) -> pl.Expr:
        return pl.col(name) if name in rows else pl.lit(None, pl.Date)

    same = [pl.col(name) == pl.col(f"{name}_was") for name in ("terms", "table", "segment", "amount", "premium")]
    same += [event(name).eq_missing(event(f"{name}_was")) for name in ("death_date", "spouse_death_date")]
    return pl.all_horizontal(*same, event("exit_date").is_null(), event("exit_date_was").is_null()).fill_null(False)


def _apart(rows: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame]]:
    for some in rows.partition_by("segment") if rows["segment"].n_unique() != 1 else [rows]:
        yield some["segment"][0], some


def _leave(left: pl.DataFrame, rejects: Rejects, ledger: Ledger, trace: Trace) -> None:
    # A last payment that falls on the closing date has been made, if the policy is gone.
    made = left.filter(~_is_among(rejects.new))
    paid = total(made, pl.col("final"))
    ledger.add(comings_and_goings(left, left.clear(), rejects, trace))
    ledger.add({"payments": -paid, "exits": paid})
    trace.add("payments", made, -pl.col("final"), "id")
    trace.add("exits", made, pl.col("final"), "id")
    lapsed = made.filter(pl.col("surrender").is_not_nan())
    ledger.lapses["exits"] -= total(lapsed, pl.col("value") - pl.col("final"))
    ledger.lapses["actual_surrenders"] += total(lapsed, pl.col("surrender"))
    ledger.lapses["lapses"] += lapsed.height
    if (claims := made.filter(pl.col("claim") > 0)).height:
        ledger.claims |= dict.fromkeys(("actual_claims", "claims_on_exits"), total(claims, pl.col("claim")))
        ledger.note("exits_as_claims", claims.height)


def _changes(continuing: pl.DataFrame, same_extract: bool, trace: Trace) -> dict[str, float]:
    # Had the row not changed, it would be worth this. Where that is not known, the whole change is an amendment.
    run_down = pl.col("value_was") + pl.col("prepaid")
    unamended = (
        pl.col("value") if same_extract else pl.when(_keeps_its_schedule()).then(_value("_was")).otherwise(run_down)
    )
    # The opening contract has run to its boundary, and what follows it is new business.
    is_renewed = (pl.col("renews_on").dt.year() > pl.col("renews_on_was").dt.year()).fill_null(False)
    unamended = pl.when(is_renewed).then(run_down).otherwise(unamended)
    steps = {
        "new": (continuing.filter(is_renewed), pl.col("value") - unamended),
        "amendments": (continuing.filter(~is_renewed), pl.col("value") - unamended),
        "as_of": (continuing, unamended - pl.col("value_was")),
    }
    for step, (rows, amount) in steps.items():
        trace.add(step, rows, amount)
    return {step: total(rows, amount) for step, (rows, amount) in steps.items()}


def _closing_id(policies: pl.DataFrame) -> pl.Expr:
    return pl.coalesce("new_id", "policy_id") if "new_id" in policies else pl.col("policy_id")


def comings_and_goings(
    left: pl.DataFrame, joined: pl.DataFrame, rejects: Rejects, trace: Trace, member: bool = False
) -> dict[str, float]:
    """Each frame has an `id` and a `value`. Whoever is a bad row in the other run has neither left nor joined."""

    def split(people: pl.DataFrame, path: Path | None, step: str, sign: int) -> tuple[float, float]:
        set_aside = _is_among(path)
        trace.add(step, people, sign * pl.col("value") * ~set_aside, "id", member)
        trace.add("set_aside", people, sign * pl.col("value") * set_aside, "id", member)
        return total(people.filter(~set_aside), pl.col("value")), total(people.filter(set_aside), pl.col("value"))

    (exits, dropped), (new, restored) = split(left, rejects.new, "exits", -1), split(joined, rejects.old, "new", 1)
    return {"set_aside": restored - dropped, "exits": -exits, "new": new}


def _is_among(rejects: Path | None) -> pl.Expr:
    ids = scan_files([rejects]).select("id").drop_nulls().collect()["id"] if rejects else pl.Series(dtype=pl.String)
    return pl.col("id").is_in(ids.implode())


def total(rows: pl.DataFrame, amount: pl.Expr) -> float:
    """numpy adds in the same order on any number of threads."""
    return float(rows.select(amount).to_series().to_numpy().sum())


def _keeps_its_schedule() -> pl.Expr:
    """A new amount of an escalating annuity may be the rise that was due, so that row counts as brought up to date."""

    def same(name: str) -> pl.Expr:
        return pl.col(name) == pl.col(f"{name}_was")

    pays_alike = (pl.col("premium") > 0) == (pl.col("premium_was") > 0)
    # The unit value of a share of the provision holds only for the cohort's own premium.
    pays_alike &= (same("premium") & same("amount")) | ~pl.col("by_share")
    return same("terms") & same("table") & pays_alike & (same("amount") | ~pl.col("escalates"))


def _value(suffix: str = "", units: Sequence[str] = UNITS) -> pl.Expr:
    per_life, per_amount, per_premium = map(pl.col, units)
    return per_life + per_amount * pl.col(f"amount{suffix}") + per_premium * pl.col(f"premium{suffix}")


def _load(paths: Sequence[Path]) -> pl.DataFrame:
    return pl.concat(read_columns(path, lambda name: True) for path in paths)
