"""Stores each policy's accounting provision, and each segment's totals, bridge and expected payments."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from vitalicia.core.accounting.provisions import PARTS, RULES, provisions_of
from vitalicia.core.basis.accounting import CURVE, Accounting
from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.scenarios import BASE
from vitalicia.core.contracts.segments import OTHER, SEGMENT
from vitalicia.core.interest.cashflows import LEGS
from vitalicia.core.numerics.arrays import Booleans, Floats
from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.saying.messages import accounting as said
from vitalicia.saying.wording import Message
from vitalicia.steps.accounting.project import Revalued, revalue, units_path
from vitalicia.steps.inputs import Inputs
from vitalicia.steps.portfolio.project import ProjectedPortfolio, chunks_of
from vitalicia.steps.projected import Measured
from vitalicia.steps.workspace import Workspace
from vitalicia.storing.run import StoredRun, scan_files
from vitalicia.storing.store import Store
from vitalicia.work.scratch import read_columns

_SAME_RATE = 1e-12  # a mean of equal rates may differ from them by this much


@frozen
class _Part:
    """A stored part of `policies`, and the chunks that hold its cohorts."""

    number: int
    policies: Path
    first_cohort: int
    units: list[tuple[Path, int]]  # each with its segment's place


def measure_accounting(
    portfolio: ProjectedPortfolio, measured: Measured, inputs: Inputs, basis: Basis, work: Workspace
) -> list[Message]:
    chunks, job = (
        chunks_of(portfolio.batches, 1),
        partial(revalue, basis, frozenset(portfolio.surrenders), work.scratch),
    )
    revalued = list(work.host.map("Valuing on the accounting bases", job, chunks))
    names = [name for name in (*basis.segments, OTHER) if any(chunk.segment == name for chunk in chunks)]
    parts: list[_Part] = []
    for batch in portfolio.batches:
        units = [(units_path(work.scratch, each), names.index(each.segment)) for each in chunks if each.batch == batch]
        parts += [_Part(number, path, batch.first, units) for number, path in enumerate(batch.policies, len(parts))]

    summary = _summary({name: basis.of_segment(name).accounting or Accounting() for name in names}, parts, work)
    work.run.write("accounting_summary", summary)
    bridges, flows = list[tuple[str, int, str, float]](), []
    for row in summary.iter_rows(named=True):
        name = row[SEGMENT]
        own = [each for each, chunk in zip(revalued, chunks, strict=True) if chunk.segment == name]
        steps = _bridge(row, own, measured.by_segment[name][BASE].net.pv(basis.curve))
        bridges += [(name, position, step, amount) for position, (step, amount) in enumerate(steps, len(bridges))]
        flows.append(_yearly(name, own))
    work.run.write("accounting_bridge", pl.DataFrame(bridges, [SEGMENT, "position", "step", "amount"], orient="row"))
    work.run.write("accounting_cashflows", pl.concat(flows))
    _store_previous(inputs.store, work.run)
    short = summary.filter("at_earned_yield").select(SEGMENT, "earned_yield", "mean_rate", "earned_yield_cost")
    return [
        said.YIELD_FALLS_SHORT(segment=name, earned=earned, mean=mean, cost=cost)
        for name, earned, mean, cost in short.rows()
    ]


def _summary(rules: dict[str, Accounting], parts: list[_Part], work: Workspace) -> pl.DataFrame:
    """The mean rate needs every policy. So where a yield is tested against it, the policies are gone through twice."""
    on_curve = np.array([each.max_rate == CURVE for each in rules.values()])
    max_rate = np.array([None if each.max_rate == CURVE else each.max_rate for each in rules.values()], float)
    earned = np.array([each.earned_yield for each in rules.values()], float)

    def totals(at_yield: Booleans, run: StoredRun | None) -> dict[str, Floats]:
        job = partial(_provide, run, list(rules), np.where(at_yield, earned, max_rate), at_yield)
        sums = list(work.host.map("Adding up accounting provisions", job, parts))
        return {name: np.sum([each[name] for each in sums], axis=0) for name in sums[0]}

    def mean(sums: dict[str, Floats], name: str) -> Floats:
        return sums[name] / np.where(sums["weight"] > 0, sums["weight"], np.nan)

    is_tested = not np.isnan(earned).all()
    tested = totals(np.zeros(len(rules), bool), None if is_tested else work.run)
    at_yield = earned < mean(tested, "capped") - _SAME_RATE
    booked = totals(at_yield, work.run) if is_tested else tested
    columns = {
        SEGMENT: list(rules),
        "position": np.arange(len(rules)),
        **{name: booked[name] for name in PARTS},
        "mean_technical_rate": mean(tested, "technical"),
        "mean_rate": np.where(on_curve, np.nan, mean(tested, "capped")),
        "reserved_rate": np.where(on_curve, np.nan, mean(booked, "capped")),
        "max_rate": max_rate,
        "on_curve": on_curve,
        "earned_yield": earned,
        "at_earned_yield": at_yield,
        "earned_yield_cost": booked["provision"] - tested["provision"],
    }
    return pl.DataFrame(columns).with_columns(pl.col("^.*_rate$", "earned_yield").fill_nan(None))


def _provide(
    run: StoredRun | None, names: list[str], cap: Floats, at_yield: Booleans, part: _Part
) -> dict[str, Floats]:
    """Returns the part's sums by segment, and stores its rows if given a run. A segment with no `cap` has NaN there."""
    policies = scan_files([part.policies]).select("policy_id", "cohort", "amount", "premium").collect()
    row, frames = (
        policies["cohort"].to_numpy() - part.first_cohort,
        [read_columns(path, bool) for path, _ in part.units],
    )
    segment = np.repeat([place for _, place in part.units], [frame.height for frame in frames])[row]
    units = pl.concat(frames)[row]
    found = provisions_of(units, policies["amount"].to_numpy(), policies["premium"].to_numpy(), at_yield[segment])
    sums = {name: getattr(found, name) for name in PARTS}
    if run:
        segments, rules = pl.Series(names, dtype=pl.Enum(names)), pl.Series(RULES, dtype=pl.Enum(RULES))
        rows = policies.select("policy_id").with_columns(
            segments[segment].alias(SEGMENT), rule=rules[found.rule], **sums
        )
        run.write("accounting_provisions", rows, part.number)
    weight, rate = np.maximum(found.pricing, 0.0), units["rate"].to_numpy()
    sums |= {"weight": weight, "technical": weight * rate, "capped": weight * np.fmin(rate, cap[segment])}
    return {name: np.bincount(segment, each, len(names)).astype(float) for name, each in sums.items()}


def _bridge(totals: dict[str, float], chunks: list[Revalued], best_estimate: float) -> Iterator[tuple[str, float]]:
    on_curve, on_best_table = sum(each.on_curve for each in chunks), sum(each.on_best_table for each in chunks)
    unlapsed = [each.without_lapses for each in chunks if each.without_lapses is not None]
    without_lapses = sum(unlapsed) if unlapsed else best_estimate
    yield "provision", totals["provision"]
    yield "floors", 0.0 - totals["floor"] - totals["unearned_premium"]
    yield "top_ups", 0.0 - totals["rate_top_up"] - totals["table_top_up"]
    yield "curve", on_curve - totals["pricing"]
    yield "mortality", on_best_table - on_curve
    yield "expenses", without_lapses - on_best_table
    yield "lapses", best_estimate - without_lapses
    yield "best_estimate", best_estimate


def _yearly(name: str, chunks: list[Revalued]) -> pl.DataFrame:
    flows = np.sum([[each.flows[leg] for leg in LEGS] for each in chunks], axis=0)
    years = np.flatnonzero(flows.any(axis=0)).max(initial=0) + 1
    rows = pl.DataFrame({SEGMENT: name, "year": np.arange(years), **dict(zip(LEGS, flows[:, :years], strict=True))})
    return rows.rename({"expenses": "loadings"})


def _store_previous(store: Store, run: StoredRun) -> None:
    """The last earlier date that has provisions, since the nights between two closes need not ask for them."""
    for run_id in reversed(store.history(before=run.valuation_date)):
        try:
            rows = StoredRun(run_id, store.folder(run_id)).table("accounting_summary")
        except InputError:  # it is damaged, which the run warns of
            return
        if rows.height:
            run.write("accounting_previous", rows.with_columns(previous_run_id=pl.lit(run_id)))
            return
