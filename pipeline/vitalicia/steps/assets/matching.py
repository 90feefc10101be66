"""Spain's matching tests, for each segment that asks for them, in the base scenario and under each mortality shock."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import polars as pl

from vitalicia.core.assets.credit import UNRATED
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.assets.matching.months import Calendar
from vitalicia.core.assets.matching.payments import Payments, payments_of
from vitalicia.core.assets.matching.statutory import (
    Balance,
    Receipts,
    Test,
    Verdict,
    comparisons,
    counts_as_receipt,
    duration_verdict,
    highest_rate,
    monthly_balance,
)
from vitalicia.core.assets.surplus import grid_rows
from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.contracts.segments import SEGMENT
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.frozen import frozen
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import matching as said
from vitalicia.saying.wording import Message
from vitalicia.settings.segments import SegmentSettings
from vitalicia.steps.inputs import Assumptions
from vitalicia.steps.portfolio.project import Chunk, ProjectedPortfolio, book_of, chunks_of
from vitalicia.steps.workspace import Host, Workspace
from vitalicia.storing.run import StoredRun, schema_of

_EXAMPLES = 3
_UNCOVERED = 0.05  # the share of a short position by which the price of its cover may fall short
_Rows = defaultdict[str, list[dict[str, object]]]  # by table


@frozen
class _Outcome:
    verdict: Verdict
    max_rate: float | None
    reason: Message


def run_matching_tests(
    segments: Sequence[SegmentSettings],
    held: Assets,
    portfolio: ProjectedPortfolio,
    own_scenarios: list[Scenario],
    assumed: Assumptions,
    work: Workspace,
) -> list[Message]:
    asking = {segment.name: segment.matching for segment in segments if segment.matching}
    scenarios, calendar, run = grid_rows(own_scenarios), Calendar(assumed.basis.valuation_date), work.run
    paid = _payments(set(asking), portfolio, scenarios, assumed.basis, work.host)
    rows, warnings = _Rows(list), list[Message]()
    for name, settings in asking.items():
        if name not in paid:  # it has no policy, and the run says so
            continue
        own = held.only(np.array([bond.segment_name == name for bond in held.schedule.bonds]))
        receipts = Receipts.of(own, calendar)
        for place, scenario in enumerate(scenarios):
            if scenario.segments and name not in scenario.segments:  # a shock to others is none that it survives
                continue
            named: dict[str, object] = {SEGMENT: name, "scenario": scenario.name}
            payments = paid[name].totals.cashflows(place)
            balance = monthly_balance(receipts, paid[name].by_month[place], settings.reinvestment_rate)
            compared = comparisons(
                receipts.flows, payments, assumed.curves[scenario.name], settings.points, settings.tolerance
            )
            verdicts: dict[Test, Verdict] = {"cashflow": balance.verdict, "duration": duration_verdict(compared)}
            outcomes = {test: _outcome(test, each, receipts, payments, balance) for test, each in verdicts.items()}
            tested: list[dict[str, object]] = [
                named
                | {"test": test, "passed": each.verdict.passed, "first_failure": each.verdict.first_failure}
                | {"max_rate": each.max_rate, "reason": run.english(each.reason)}
                for test, each in outcomes.items()
            ]
            rows["matching_scenarios"] += tested
            if scenario.name == BASE:
                reserved = _reserved_rate(run, name)
                rows["matching_tests"] += [row | {"reserved_rate": reserved} for row in tested]
                rows["matching_balance"] += [named | row for row in _by_month(balance)]
                rows["matching_durations"] += [named | each._asdict() for each in compared]
                warnings += _about_the_rate(name, outcomes, reserved, payments, float(balance.payments[:12].sum()))
        warnings += [*_left_out(name, own, rows, run), *_owed_and_left_out(name, own)]
    for table, found in rows.items():
        run.write(table, pl.DataFrame(found, schema_of(table)))
    return warnings


def _payments(
    names: set[str], portfolio: ProjectedPortfolio, scenarios: list[Scenario], basis: Basis, host: Host
) -> dict[str, Payments]:
    """Projected afresh: a run's own flows are not by month of the calendar, nor on the accounting basis."""
    chunks = [chunk for chunk in chunks_of(portfolio.batches, len(scenarios)) if chunk.segment in names]
    parts = host.map("Projecting matched payments", partial(_project, basis, scenarios), chunks) if chunks else ()
    paid: dict[str, Payments] = {}
    for part, chunk in zip(parts, chunks, strict=True):
        if paid.setdefault(chunk.segment, part) is not part:
            paid[chunk.segment].include(part)
    return paid


def _project(basis: Basis, scenarios: list[Scenario], chunk: Chunk) -> Payments:
    return payments_of(book_of(chunk, basis), basis.of_segment(chunk.segment), scenarios)


def _outcome(test: Test, verdict: Verdict, receipts: Receipts, payments: CashFlows, balance: Balance) -> _Outcome:
    if len(lacking := receipts.bonds.ids[np.isnan(receipts.bonds.book_yields)]):
        why = said.NO_BOOK_YIELD(count=len(lacking), bond=str(lacking[0]))
    elif (rate := highest_rate(test, receipts, payments, balance)) is not None:
        return _Outcome(verdict, rate, verdict.reason)
    else:
        why = said.NO_RATE()
    return _Outcome(verdict, None, said.SENTENCES(sentences=[verdict.reason, why]))


def _by_month(balance: Balance) -> list[dict[str, object]]:
    figures = {name: getattr(balance, name) for name in ("receipts", "payments", "balance")}
    months = balance.calendar.ends[: len(balance.balance)]
    return pl.DataFrame({"month": months, **figures, "lowest_allowed": balance.limit + 0.0}).to_dicts()


def _reserved_rate(run: StoredRun, name: str) -> float | None:
    if not run.files("accounting_summary"):
        return None
    return next(iter(run.table("accounting_summary").filter(segment_name=name)["reserved_rate"]), None)


def _about_the_rate(
    name: str, outcomes: dict[Test, _Outcome], reserved: float | None, payments: CashFlows, yearly: float
) -> Iterator[Message]:
    passed = {test: each for test, each in outcomes.items() if each.verdict.passed}
    if not passed:
        reasons = said.SENTENCES(sentences=[each.verdict.reason for each in outcomes.values()])
        yield Doubt(said.PASSES_NONE(segment=name, reason=reasons), yearly)
        return
    rates = {test: each.max_rate for test, each in passed.items() if each.max_rate is not None}
    if reserved is None or any(reserved <= rate for rate in rates.values()):
        return
    if not rates:
        yield Doubt(said.RATE_UNCHECKED(segment=name, reason=next(iter(passed.values())).reason), yearly)
        return
    allowed, test = max((rate, test) for test, rate in rates.items())
    more = payments.pv(allowed) - payments.pv(reserved)
    problem = said.RESERVED_ABOVE(segment=name, reserved=reserved, allowed=allowed, test=said.TESTS[test](), more=more)
    keys = {"accounting": {"max_rate": math.floor(allowed * 1e6) / 1e6}}
    yield Doubt(problem, yearly, [Choice(said.TO_RESERVE_AT_IT(), keys)])


def _owed_and_left_out(name: str, own: Assets) -> Iterator[Doubt]:
    """To leave out an asset is prudent, but not a debt. A floater that is held pays for a swap's floating leg."""
    values = np.where(counts_as_receipt(own) | own.is_real, 0.0, own.market_values)
    by_kind = (values[own.kinds == kind] for kind in np.unique(own.kinds))
    if owed := -float(sum(each.sum() for each in by_kind if each.sum() < _UNCOVERED * each.clip(max=0).sum())):
        yield Doubt(said.SHORT_LEFT_OUT(segment=name, value=owed, bond=str(own.ids[values.argmin()])), owed)


def _left_out(name: str, own: Assets, rows: _Rows, run: StoredRun) -> list[Message]:
    values = own.market_values
    if not (places := sorted(np.flatnonzero(~counts_as_receipt(own)), key=lambda place: -abs(values[place]))):
        return []
    causes = (said.NOT_FIXED(), said.UNRATED(), said.BELOW_B())
    texts, cause = list(map(run.english, causes)), np.select([~own.is_fixed, own.steps == UNRATED], [0, 1], 2)
    rows["matching_left_out"] += [
        {SEGMENT: name, "bond_id": str(own.ids[at]), "market_value": values[at], "reason": texts[cause[at]]}
        for at in places
    ]
    examples = [said.EXAMPLE(bond=str(own.ids[at]), why=causes[cause[at]]) for at in places[:_EXAMPLES]]
    return [said.LEFT_OUT(segment=name, count=len(places), value=float(values[places].sum()), examples=examples)]
