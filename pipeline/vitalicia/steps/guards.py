"""The user's limits on how far a run may differ from the last. A run beyond them is stored all the same, and marked."""

from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

import polars as pl

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reading.curves.read import read_curve
from vitalicia.saying.messages import change as said
from vitalicia.saying.messages import experience as study
from vitalicia.saying.messages import matching, position
from vitalicia.saying.wording import Message
from vitalicia.settings.basis import CurveSettings
from vitalicia.settings.operation import GuardSettings
from vitalicia.storing.manifest import DamagedRun
from vitalicia.storing.results import studied_apart
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

if TYPE_CHECKING:  # it would load numba, which a run does while it hashes its inputs
    from vitalicia.steps.projected import Measured


@frozen
class Verdict:
    guard: str
    allowed: float
    observed: float | None
    tripped: bool
    message: Message
    previous_run_id: str | None = None


def check_curve_age(guards: GuardSettings, curve: CurveSettings | None, on: date) -> Verdict | None:
    """Comes before the valuation, so that a guard that could never trip is refused at once."""
    if (allowed := guards.max_curve_age_days) is None:
        return None
    dated = read_curve(curve, on).curve_date if curve else None
    if dated is None:
        raise InputError(
            "guards.max_curve_age_days would have no effect, because the curve has no date. "
            "Use a curve file with the date in its name, as curve_2025-12-31.csv, or remove the guard."
        )
    age = (on - dated).days
    message = (said.CURVE_BEFORE if age >= 0 else said.CURVE_AFTER)(dated=dated, days=abs(age), allowed=allowed)
    return Verdict("max_curve_age_days", allowed, age, abs(age) > allowed, message)


def check_guards(
    guards: GuardSettings, curve_age: Verdict | None, measured: "Measured", valued: int, store: Store
) -> list[Message]:
    """Stores the verdicts, and returns a warning for each guard that tripped."""
    run = measured.run
    compares = guards.max_policies_change is not None or guards.max_pv_change is not None
    previous, warnings = _yardstick(store, run.valuation_date) if compares else (None, [])
    verdicts = []
    if (allowed := guards.max_policies_change) is not None:
        then = previous.manifest.policies if previous else 0
        verdicts.append(_movement("max_policies_change", said.POLICIES(), allowed, previous, then, valued))
    if (allowed := guards.max_pv_change) is not None:
        then_pv = previous.base_value() if previous else 0
        verdicts.append(_movement("max_pv_change", said.BASE_VALUE(), allowed, previous, then_pv, run.base_value()))
    if curve_age:
        verdicts.append(curve_age)
    if guards.experience:
        verdicts.append(_experience(run, ("lives", "amount") if guards.experience is True else (guards.experience,)))
    if guards.matching:
        verdicts.append(_matching(run, guards.matching))
    if guards.min_solvency_ratio is not None:
        verdicts.append(_solvency(run, guards.min_solvency_ratio))
    run.write("guards", pl.DataFrame([vars(each) | {"message": run.english(each.message)} for each in verdicts]))
    return warnings + [said.TRIPPED(guard=each.guard, verdict=each.message) for each in verdicts if each.tripped]


def _solvency(run: StoredRun, least: float) -> Verdict:
    """Under the rules in force. A ratio that could not be computed must not pass for a good one."""
    regime, ratio = run.table("solvency_position").filter("is_main").select("regime", "ratio").row(0)
    if ratio is None:
        return Verdict("min_solvency_ratio", least, None, True, position.NO_RATIO(regime=regime))
    message = position.RATIO(ratio=ratio, regime=regime, allowed=least)
    return Verdict("min_solvency_ratio", least, ratio, ratio < least, message)


def _matching(run: StoredRun, needed: bool | str) -> Verdict:
    """It observes how many segments fall short."""
    if (tests := run.table("matching_tests")).is_empty():
        return Verdict("matching", 0, 0, True, matching.GUARD_UNTESTED())
    failures = []
    for (segment,), rows in tests.group_by("segment_name", maintain_order=True):
        failed = [test for test in rows.filter(~pl.col("passed"))["test"] if needed in (True, "either", test)]
        if len(failed) > (needed == "either"):
            failures.append(matching.GUARD_FAILS(segment=segment, tests=[matching.TESTS[test]() for test in failed]))
    message = matching.GUARD_TRIPPED(failures=failures) if failures else matching.GUARD_HELD()
    return Verdict("matching", 0, len(failures), bool(failures), message)


def _experience(run: StoredRun, weights: tuple[str, ...]) -> Verdict:
    """One verdict, which tells of each business in a mixed study. It observes the first that trips."""
    summaries = studied_apart(run, "experience_summary")
    apart = {business: _ratios(rows.row(0, named=True), weights) for business, rows in summaries.items()}
    first = max(apart.values(), key=lambda verdict: verdict.tripped)
    if None in apart:
        return first
    return replace(
        first, message=study.GUARD_APART(**{str(business): each.message for business, each in apart.items()})
    )


def _ratios(total: dict[str, float], weights: tuple[str, ...]) -> Verdict:
    """Of the first interval that excludes 1, or else of the first."""
    verdicts = []
    for weight in weights:
        ratio, low, high = (total[name + "_amount" * (weight == "amount")] for name in ("ratio", "low", "high"))
        if ratio is not None:
            tripped = not low <= 1 <= high
            by = study.BY_AMOUNT() if weight == "amount" else study.BY_LIVES()
            message = (study.GUARD_TRIPPED if tripped else study.GUARD_HELD)(by=by, ratio=ratio, low=low, high=high)
            verdicts.append(Verdict("experience", 1, ratio, tripped, message))
    nothing = Verdict("experience", 1, None, False, study.GUARD_IDLE())
    return max(verdicts, key=lambda verdict: verdict.tripped, default=nothing)


def _yardstick(store: Store, on: date) -> tuple[StoredRun | None, list[Message]]:
    """The last earlier run that stands and can be read, and a warning for each that was passed over."""
    warnings: list[Message] = []
    for run_id in reversed(store.history(before=on)):
        try:
            (run := StoredRun(run_id, store.folder(run_id))).base_value()
            return run, warnings
        except DamagedRun:
            warnings.append(said.PASSED_OVER(run=run_id))
    return None, warnings


def tripped_guards(run: StoredRun) -> list[str]:
    """As they are worded among the run's warnings."""
    if not run.files("guards"):
        return []
    tripped = run.table("guards").filter("tripped").select("guard", "message")
    return [str(said.TRIPPED(guard=guard, verdict=text)) for guard, text in tripped.rows()]


def _movement(
    guard: str, what: Message, allowed: float, previous: StoredRun | None, then: float, now: float
) -> Verdict:
    if previous is None:
        return Verdict(guard, allowed, None, False, said.NO_EARLIER_RUN())
    change = (now - then) / abs(then) if then else None  # any move away from zero is beyond every limit
    tripped = now != then if change is None else abs(change) > allowed
    by = "" if change is None else said.BY(change=change)
    message = said.MOVED(what=what, then=then, day=previous.valuation_date, now=now, by=by, allowed=allowed * 100)
    return Verdict(guard, allowed, change, tripped, message, previous.id)
