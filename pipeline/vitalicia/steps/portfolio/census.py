"""Counts the policies by where they stand, stores their events, and warns of those that need a look."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from functools import partial
from pathlib import Path

import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.contracts.events import STATE, Census, Events
from vitalicia.core.contracts.policies import EVENTS, STATUSES, given, term
from vitalicia.core.contracts.products import pays_instalments, pays_on_death, takes
from vitalicia.core.contracts.standing import standing_after
from vitalicia.core.numerics.dates import add_months, as_dates
from vitalicia.frozen import frozen
from vitalicia.reading.policies.kind import REVIVED
from vitalicia.reading.records.batch import KEPT
from vitalicia.reading.records.stakes import Stake, amounts_in, money_of
from vitalicia.saying.choices import Choice, confirming
from vitalicia.saying.doubts import Amounts, Doubt
from vitalicia.saying.messages import policies as said
from vitalicia.saying.messages import records
from vitalicia.saying.wording import Message
from vitalicia.steps.workspace import Workspace
from vitalicia.storing.results import write_census
from vitalicia.storing.run import StoredRun
from vitalicia.work.scratch import beside, read_columns, write_whole

_MOST_CODES = 20  # listed in a warning
_LONGEST_CODE = 40
_OWN_ROWS, _STILL_OWED = "spouses_with_own_rows", "spouses_without_own_rows"
_SAME_AMOUNT = 0.005  # of it
_ROW, _STANDINGS = "row in part", "standings"
_CODE, _CLAIM, _OLD_CLAIM, _CUT_OFF, _UNDATED = "code", "claim", "old claim", "cut off", "undated"


@frozen
class _Tally:
    standings: Counter[str]
    noted: dict[tuple[str, str], tuple[int, Amounts]]  # by topic and code: policies, and their money


def pay_spouses_once(parts: list[Path], confirmed: Collection[str]) -> list[Message]:
    """Where only exit_reason shows a death, and the spouse has a row too, takes from the parts what would go on."""
    if not (marked := [part for part in parts if REVIVED in pl.read_ipc_schema(part)]):
        return []

    def rows(part: Path) -> pl.DataFrame:
        return read_columns(part, lambda name: not name.startswith(KEPT))

    def lives(policies: pl.DataFrame, prefix: str = "") -> dict[str, pl.Expr]:
        return {"born": term(policies, f"{prefix}birth_date"), "of_sex": term(policies, f"{prefix}sex")}

    named, holders = [], []
    for policies in map(rows, parts):
        before = term(policies, "previous_id")
        named.append(policies.filter(before != pl.col("policy_id")).with_columns(id=before)["id"])
        may_be_widowed = pays_instalments(term(policies, "product")) & ~given(policies, "reversion")
        holders.append(policies.filter(may_be_widowed).select(paid="amount", **lives(policies)))
    is_named, stakes = pl.col("policy_id").is_in(pl.concat(named).implode()), {True: Stake(), False: Stake()}
    for part in marked:
        policies = read_columns(part, lambda name: True)
        reverts = pl.col(REVIVED) & ~is_named & given(policies, "reversion") & ~given(policies, "spouse_death_date")
        due = pl.col("amount") * term(policies, "reversion")
        spouses = policies.with_row_index(_ROW).filter(reverts).select(_ROW, due=due, **lives(policies, "spouse_"))
        # In a large book nearly everyone shares a birth date with somebody, so the amount must fit too.
        fits = ((pl.col("paid") - pl.col("due")).abs() <= _SAME_AMOUNT * pl.col("due")).any()
        twins = spouses.join(pl.concat(holders), ["born", "of_sex"]).group_by(_ROW).agg(fits=fits).sort(_ROW)
        for (is_hers,), some in twins.group_by("fits"):
            stakes[is_hers] += Stake(some.height, amounts_in(money_of(policies[some[_ROW]], pl.col("amount"))))
        passed = twins.filter(pl.col("fits") | (_OWN_ROWS in confirmed), _STILL_OWED not in confirmed)[_ROW]
        has_passed = pl.col(REVIVED) & is_named | pl.row_index().is_in(passed.implode())
        going_on = [name for name in ("reversion", "guarantee_years", "guarantee_end_date") if name in policies]
        write_whole(policies.with_columns(pl.when(~has_passed).then(name) for name in going_on).drop(REVIVED), part)
    choices = (
        Choice(records.IF_OWN_ROWS(), {"confirmed": [_OWN_ROWS]}),
        Choice(records.IF_STILL_OWED(), {"confirmed": [_STILL_OWED]}),
    )
    taken = {True: records.SAME_AMOUNT(), False: records.OTHER_AMOUNT()}
    return [
        Doubt(records.SPOUSE_HAS_A_ROW(taken=taken[is_hers], stake=stake.message), stake.amount, choices)
        for is_hers, stake in stakes.items()
        if stake.rows
    ]


def take_census(parts: list[Path], rejected: int, basis: Basis, work: Workspace) -> tuple[Census, list[Message]] | None:
    """None where the policies have no column that says what has happened to them."""
    columns = set(pl.scan_ipc(parts[0], glob=False).collect_schema())
    if not columns & {*EVENTS, "previous_id"}:
        return None
    standings, counts, sums = Counter[str](), Counter[tuple[str, str]](), defaultdict[tuple[str, str], Amounts](Amounts)
    count = partial(_count, basis.valuation_date, basis.as_of, work.run)
    for tally in work.host.map("Counting policies", count, list(enumerate(parts))):
        standings.update(tally.standings)
        for key, (policies, money) in tally.noted.items():
            counts[key] += policies
            sums[key] = Amounts.total([sums[key], money])
    census = Census(
        standings["in_force"], standings["widow"], standings["guarantee"], standings["not_in_force"], rejected
    )
    write_census(work.run, "portfolio", census, gives_deaths=bool(columns & {"status", "death_date"}))
    warnings = [*_unknown_codes(counts, sums), *_about_deaths(counts, sums, basis.as_of)]
    return census, [*warnings, *(_paid_twice(work.run) if "previous_id" in columns else ())]


def with_counted_standing(policies: pl.DataFrame, part: Path) -> pl.DataFrame:
    """What `with_standing` gives for all the policies of that part, once the census has been taken."""
    if not (path := beside(part, _STANDINGS)).exists():
        return policies
    others = read_columns(path, lambda name: True)
    return policies.hstack(
        [
            pl.repeat(each.default, policies.height, dtype=each.dtype, eager=True)
            .scatter(others[_ROW], others[name])
            .alias(name)
            for name, each in STATE.items()
        ]
    )


def _count(valuation_date: date, as_of: date, run: StoredRun, numbered: tuple[int, Path]) -> _Tally:
    number, path = numbered
    everyone = read_columns(path, lambda name: not name.startswith(KEPT))
    is_plain = ~pl.any_horizontal(given(everyone, name) for name in (*EVENTS, "previous_id") if name in everyone)
    policies, events = Events.worked_out(everyone.with_row_index(_ROW).filter(~is_plain), valuation_date, as_of)
    policies, written = standing_after(policies, events, valuation_date, as_of), term(policies, "status")
    if EVENTS.keys() & set(everyone.columns):
        write_whole(policies.select(_ROW, *STATE), beside(path, _STANDINGS))
    status = (
        pl.when(events.exit.is_not_null()).then(pl.lit("ended")).when(events.death.is_not_null()).then(pl.lit("dead"))
    )
    rows = policies.with_columns(
        status=status.when(written == "suspended").then(written).otherwise(pl.lit("in_force")),
        death_date=events.death,
        spouse_death_date=events.spouse_death,
        exit_date=events.exit,
        entry_date=term(policies, "entry_date"),
        death_is_dated=pl.when(events.death.is_not_null()).then(events.death_is_dated),
        previous_id=term(policies, "previous_id"),
    )
    is_notable = (pl.col("status") != "in_force") | pl.any_horizontal(
        pl.col("spouse_death_date", "previous_id").is_not_null()
    )
    run.write("policy_events", rows.filter(is_notable), number)
    standings = Counter(dict(policies["standing"].value_counts().rows()))
    standings["in_force"] += everyone.height - policies.height
    return _Tally(standings, dict(_noted(policies, events, valuation_date)))


def _noted(policies: pl.DataFrame, events: Events, on: date) -> Iterator[tuple[tuple[str, str], tuple[int, Amounts]]]:
    def tally(chosen: pl.DataFrame) -> tuple[int, Amounts]:
        return chosen.height, amounts_in(money_of(chosen, pl.col("money")))

    status, product, amount = term(policies, "status"), term(policies, "product"), pl.col("amount")
    has_died, is_valued = events.death.is_not_null(), pl.col("standing") != "not_in_force"
    coded = policies.select("standing", code=status, money=amount, product=product)
    coded = coded.filter(~pl.col("code").is_in(STATUSES), is_valued)
    for (code,), chosen in coded.partition_by("code", as_dict=True).items():
        yield (_CODE, str(code)), tally(chosen)

    has_own_sum = takes("death_benefit", product) & given(policies, "death_benefit")
    claim = pl.when(has_own_sum).then(term(policies, "death_benefit")).when(pays_on_death(product)).then(amount)
    last_death = pl.max_horizontal(events.death, pl.when(term(policies, "reversion") > 0).then(events.spouse_death))
    is_recent = last_death > add_months(as_dates(on), -12).item()
    is_covered = (last_death <= term(policies, "end_date")).fill_null(True)
    is_covered &= pays_instalments(product) | (last_death >= term(policies, "start_date")).fill_null(True)
    would_revert = (term(policies, "reversion") > 0) & events.spouse_death.is_null()
    would_go_on = would_revert | given(policies, "guarantee_years") | given(policies, "guarantee_end_date")
    has_arisen = has_died & ~would_revert & is_covered & (claim > 0)
    for topic, money, applies in (
        (_CLAIM, claim, has_arisen & is_recent),
        (_OLD_CLAIM, claim, has_arisen & ~is_recent),
        (_CUT_OFF, amount, has_died & events.exit.is_not_null() & would_go_on),
        (
            _UNDATED,
            amount,
            has_died
            & ~events.death_is_dated
            & given(policies, "guarantee_years").or_(given(policies, "guarantee_end_date")),
        ),
    ):
        yield (topic, ""), tally(policies.select("standing", money=money, applies=applies).filter("applies"))


def _unknown_codes(counts: Counter[tuple[str, str]], sums: dict[tuple[str, str], Amounts]) -> Iterator[Message]:
    if not (codes := sorted((key for key in counts if key[0] == _CODE), key=lambda key: (-sums[key], key))):
        return
    shown = {key: key[1][:_LONGEST_CODE] for key in codes[:_MOST_CODES]}
    listed = [
        said.CODE_IN_ROWS_APART(code=code, rows=counts[key], yearly=sums[key].yearly, insured=sums[key].insured)
        if sums[key].are_mixed
        else said.CODE_IN_ROWS(code=code, rows=counts[key], amount=sums[key])
        for key, code in shown.items()
    ]
    listed += [said.MORE_CODES(count=len(codes) - len(shown))] * (len(codes) > len(shown))
    meaning = said.IF_IN_FORCE()
    yield Doubt(
        said.UNKNOWN_STATUS(codes=listed),
        math.inf,  # the dead may be among them, so it comes first
        [Choice(meaning, {"codes": {"status": dict.fromkeys(shown.values(), "in_force")}})],
    )


def _about_deaths(
    counts: Counter[tuple[str, str]], sums: dict[tuple[str, str], Amounts], as_of: date
) -> Iterator[Message]:
    cut_off, undated, claim = ((topic, "") for topic in (_CUT_OFF, _UNDATED, _CLAIM))
    if counts[cut_off]:
        yield Doubt(
            said.EXITS_AFTER_DEATH(count=counts[cut_off], amount=sums[cut_off]),
            sums[cut_off],
            [confirming("exits_after_death")],
        )
    if counts[undated]:
        yield Doubt(
            said.UNDATED_DEATHS(count=counts[undated], amount=sums[undated], as_of=as_of),
            sums[undated],
            [confirming("undated_deaths")],
        )
    if counts[claim]:
        arisen, older = said.CLAIMS_ARISEN(count=counts[claim], amount=sums[claim]), counts[_OLD_CLAIM, ""]
        yield said.CLAIMS_OF_THE_YEAR(arisen=arisen, older=older) if older else arisen


def _paid_twice(run: StoredRun) -> Iterator[Message]:
    events = run.scan("policy_events")
    heirs = events.filter(pl.col("standing") != "not_in_force", pl.col("previous_id") != pl.col("policy_id"))
    still_valued = events.filter(pl.col("standing").is_in(["widow", "guarantee"]))
    both = heirs.join(still_valued, left_on="previous_id", right_on="policy_id", how="semi")
    if count := both.select(pl.len()).collect().item():
        yield Doubt(
            said.PAID_TWICE(count=count),
            choices=[confirming("previous_ids")],
        )
