"""The walk from one run's base value to another's, and the check that it arrives."""

import math
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.scenarios import BASE
from vitalicia.core.contracts.segments import OTHER, PLAN, SEGMENT
from vitalicia.core.interest.cashflows import LEGS
from vitalicia.core.plan.members import PRODUCT
from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.saying.wording import Message, words
from vitalicia.steps.compare.bases import Bases
from vitalicia.steps.compare.ledger import LAPSES, NOTES, STEPS, Ledger, Ledgers, Trace
from vitalicia.steps.compare.portfolio import walk_portfolio
from vitalicia.steps.compare.side import Side
from vitalicia.steps.compare.transfers import find_forebears
from vitalicia.steps.workspace import Host
from vitalicia.storing.assumptions import stored_basis
from vitalicia.storing.results import stored_segments
from vitalicia.storing.run import StoredRun
from vitalicia.work.parallel import Progress

# Both are shares of the value of all the flows, premiums taken as positive.
_AGREEMENT = 1e-9  # stored values come from monthly totals, and revaluations from the exact times
_ROUNDING = 1e-13  # a smaller step is only the order in which sums were taken


@frozen
class Walk:
    steps: pl.DataFrame  # step, amount
    notes: pl.DataFrame  # note, count, message
    deaths: pl.DataFrame | None  # the policies behind that step
    mortality: pl.DataFrame  # one row: what the mortality result needs besides the steps
    by_segment: pl.DataFrame  # segment_name, step, amount
    lapses: pl.DataFrame  # the lapse result of each segment that had policies which could lapse

    def messages(self, restated: bool) -> list[Message]:
        """Those that say a stored value could not be reproduced, or the others."""
        notes = self.notes.select("note", "count").rows()
        return [NOTES[note](count=count) for note, count in notes if note.startswith("restated") == restated]


def compare(old: StoredRun, new: StoredRun, progress: Progress = lambda doing, done, total: None) -> Walk:
    if old.valuation_date > new.valuation_date:
        raise InputError(
            words(
                "Run {old} is of a later date than run {new}. Name the earlier run first.",
                "La ejecución {old} es de fecha posterior a la {new}. Indique primero la más antigua.",
            )(old=old.id, new=new.id)
        )

    with TemporaryDirectory(prefix="vitalicia-") as scratch:
        return walk(Side.stored(old), Side.stored(new), Path(scratch), Host(progress=progress))


def walk(old: Side, new: Side, scratch: Path, host: Host, trace: Trace | None = None) -> Walk:
    old_basis, new_basis = stored_basis(old.run), stored_basis(new.run)
    bases = Bases(old_basis, new_basis, find_forebears(old.run, new.run, old_basis, new_basis), trace or Trace())
    ledgers, deaths = walk_portfolio(old, new, bases, scratch, host)
    lapses = _lapses(ledgers, old_basis)
    without_cause = {"exits": 0.0, "staying_in_service": 0.0}
    if not new.gives_causes("portfolio"):
        without_cause["exits"] = ledgers.whole().amounts["exits"] - float(lapses["exits"].sum())
    if "plan" in old.understood or "plan" in new.understood:
        from vitalicia.steps.compare.plan import walk_plan

        ledgers[PLAN], members = walk_plan(old, new, bases.of(PLAN))
        deaths += members
        if not new.gives_causes("plan"):
            without_cause = {step: amount + ledgers[PLAN].amounts[step] for step, amount in without_cause.items()}

    ledger = ledgers.whole()
    size = max(_size(old.run), _size(new.run), *map(abs, ledger.amounts.values()))
    amounts = _between(ledger, old.run.base_value(), new.run.base_value(), size)
    for step in ("restated_opening", "restated_closing"):
        if amounts[step]:
            ledger.note(step)
    if (lapsed := int(lapses["lapses"].sum())) and not new.gives_causes("portfolio"):
        ledger.note("exits_as_lapses", lapsed)
    opening, closing = _by_segment(old.run), _by_segment(new.run)
    by_segment = [
        _steps(_between(ledgers[name], opening.get(name, 0.0), closing.get(name, 0.0), size)).select(
            pl.lit(name).alias(SEGMENT), pl.all()
        )
        for name in (*bases.segments, PLAN)
        if name in opening | closing
    ]

    if amounts["as_of"]:
        ledger.note("as_of")
    for note, side in (("set_aside_opening", old), ("set_aside_closing", new)):
        if side.rejected:
            ledger.note(note, side.rejected)
    listed = pl.concat(deaths).sort("policy_id", "life") if deaths else None
    is_late = (pl.col("event") == "died") & (pl.col("death_date") <= old.run.valuation_date)
    if late := sum(each.filter(is_late).height for each in deaths):
        ledger.note("late_deaths", late)
    unsplit = bool(ledger.notes.keys() & {"no_policy_ids", "no_member_ids", "members_off_basis"})
    mortality = pl.DataFrame([without_cause | ledger.claims]).fill_nan(None)
    return Walk(_steps(amounts, unsplit), _notes(ledger), listed, mortality, pl.concat(by_segment), lapses)


def _between(ledger: Ledger, opening: float, closing: float, size: float) -> dict[str, float]:
    """Every step from one stored value to the other."""
    if not abs(ledger.opening + math.fsum(ledger.amounts.values()) - ledger.closing) <= _AGREEMENT * size:
        raise ArithmeticError("The steps of the analysis of change do not reach the closing value.")
    gaps = {"restated_opening": ledger.opening - opening, "restated_closing": closing - ledger.closing}
    amounts = {step: amount if abs(amount) > _ROUNDING * size else 0.0 for step, amount in ledger.amounts.items()}
    restated = {step: gap for step, gap in gaps.items() if abs(gap) > _AGREEMENT * size}
    return amounts | restated | {"opening": opening, "closing": closing}


def _lapses(ledgers: Ledgers, opening: Basis) -> pl.DataFrame:
    rows = [
        (name, ledger.amounts["persistency"], *ledger.lapses.values())
        for name, ledger in ledgers.items()
        if opening.of_segment(name).lapse.rates and any(each > 0 for each in ledger.lapses.values())
    ]
    schema = {SEGMENT: pl.String(), **dict.fromkeys(("persistency", *LAPSES), pl.Float64())}
    return pl.DataFrame(rows, schema, orient="row").fill_nan(None)


def _by_segment(run: StoredRun) -> dict[str, float]:
    """The stored base values."""
    if run.files("segment_values"):
        return dict(run.table("segment_values").filter(scenario=BASE).select(SEGMENT, "pv").rows())
    if names := stored_segments(run):
        return {names[0]: run.base_value()}
    of_plan = float(run.table("product_values").filter(scenario=BASE, product=PRODUCT)["pv"].sum())
    return {OTHER: run.base_value() - of_plan, PLAN: of_plan}


def _steps(amounts: dict[str, float], unsplit: bool = False) -> pl.DataFrame:
    steps = [
        (step, amounts[step])
        for step, always in STEPS.items()
        if always or amounts[step] or (step == "unsplit" and unsplit)
    ]
    return pl.DataFrame(steps, {"step": pl.String, "amount": pl.Float64}, orient="row")


def _notes(ledger: Ledger) -> pl.DataFrame:
    notes = [
        (note, ledger.notes[note], str(wording(count=ledger.notes[note])))
        for note, wording in NOTES.items()
        if note in ledger.notes
    ]
    return pl.DataFrame(notes, {"note": pl.String, "count": pl.Int64, "message": pl.String}, orient="row")


def _size(run: StoredRun) -> float:
    return sum(run.table("legs").filter(pl.col("leg").is_in(LEGS), scenario=BASE)["pv"].abs())
