"""Projects the cohorts in chunks, each of one segment. The chunks and their order do not depend on who runs them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.contracts.cohorts import TOTALS, in_full
from vitalicia.core.contracts.events import main_life
from vitalicia.core.contracts.products import is_sum_insured
from vitalicia.core.engine.projection import Policies, Projection
from vitalicia.core.engine.totals import Totals
from vitalicia.core.interest.cashflows import LEGS, Leg, Legs
from vitalicia.core.numerics.arrays import Booleans, Floats, Integers
from vitalicia.core.numerics.distinct import distinct_rows
from vitalicia.core.numerics.group_sums import GroupSums
from vitalicia.core.valuation import project
from vitalicia.frozen import frozen
from vitalicia.steps.inputs import Assumptions
from vitalicia.steps.portfolio.group import Batch, Grouping
from vitalicia.steps.projected import OfSegment, Projected
from vitalicia.steps.workspace import Host, Workspace
from vitalicia.storing.large_tables import write_unit_values
from vitalicia.storing.run import StoredRun, scan_files
from vitalicia.work.scratch import read_columns

_SMALLEST_CHUNK = 10_000  # each costs as much to begin as some 5,000 cohorts do to project
_VALUES_IN_A_CHUNK = 800_000  # cohorts × scenarios, which bounds a thread's memory
_HASHED_LATER = 64  # chunks, which stay in memory, and are left to the core that is idle once they are projected
_CHUNKS = 8  # at least this many where the book allows, to keep the cores busy


@frozen
class ProjectedPortfolio(Projected):
    batches: list[Batch]
    found: dict[str, list[Any]]  # by each rider, chunk by chunk


@frozen
class Chunk:
    number: int
    batch: Batch
    offset: int
    count: int
    among: int  # the cohorts of the whole book
    segment: str


@frozen
class Rider:
    """More work on a chunk, while its streams and values are at hand."""

    work: Callable[[Chunk, Projection], Any]  # what it returns is small
    asides: Sequence[Scenario] = ()  # those whose values it needs, and which are not stored
    needs_streams: bool = False


@frozen
class _Sums:
    totals: dict[Leg, Totals]
    survivors: Floats
    groups: GroupSums
    kept: GroupSums
    tables: list[str]
    taken_as_paid: dict[Leg, float]
    surrenders: Totals | None  # where any cohort has lapse rates
    found: dict[str, Any]


def project_cohorts(
    grouping: Grouping, assumed: Assumptions, work: Workspace, riders: Mapping[str, Rider]
) -> ProjectedPortfolio:
    totals = {leg: Totals.empty(list(assumed.curves.values())) for leg in LEGS}
    survivors, groups, kept, tables = np.zeros(()), GroupSums(), GroupSums(), set[str]()
    paid, surrenders = dict.fromkeys(LEGS, 0.0), dict[str, Totals]()
    job = partial(_project, assumed.basis, assumed.scenarios, work.run, grouping.summarised, riders)
    found: dict[str, list[Any]] = {name: [] for name in riders}
    chunks, apart = chunks_of(grouping.batches, len(assumed.scenarios)), dict[str, tuple[dict[Leg, Totals], Floats]]()
    for sums, chunk in zip(work.host.map("Projecting cohorts", job, chunks), chunks, strict=True):
        if chunk.number < len(chunks) - _HASHED_LATER:
            work.digests.now(work.run.path("cohort_values", chunk.number))
        if assumed.basis.segments:
            own, alive = apart.get(chunk.segment) or ({leg: totals[leg].emptied() for leg in LEGS}, np.zeros(()))
            for leg in LEGS:
                own[leg].include(sums.totals[leg])
            apart[chunk.segment] = own, alive + sums.survivors
        for leg in LEGS:
            totals[leg].include(sums.totals[leg])
            paid[leg] += sums.taken_as_paid[leg]
        if sums.surrenders:
            surrenders.setdefault(chunk.segment, sums.surrenders.emptied()).include(sums.surrenders)
        survivors = survivors + sums.survivors
        groups.include(sums.groups)
        kept.include(sums.kept)
        tables.update(sums.tables)
        for name, each in sums.found.items():
            found[name].append(each)

    def legs(of: dict[Leg, Totals]) -> dict[str, Legs]:
        return {name: Legs(*(of[leg].cashflows(index) for leg in LEGS)) for index, name in enumerate(assumed.names)}

    return ProjectedPortfolio(
        legs(totals),
        survivors,
        groups,
        kept,
        frozenset(tables),
        grouping.batches,
        found,
        opening={leg: totals[leg].opening for leg in LEGS},
        taken_as_paid=paid,
        surrenders={
            segment: {name: own.cashflows(index) for index, name in enumerate(assumed.names)}
            for segment, own in surrenders.items()
        },
        segments={name: OfSegment(legs(own), alive) for name, (own, alive) in apart.items()},
    )


def revalue_cohorts(
    portfolio: ProjectedPortfolio, basis: Basis, scenarios: list[Scenario], host: Host, doing: str
) -> Floats:
    """The provision under each of some other scenarios. Nothing is stored."""
    value, chunks = partial(_values, basis, scenarios), chunks_of(portfolio.batches, len(scenarios))
    return sum(host.map(doing, value, chunks), np.zeros(len(scenarios)))


def chunks_of(batches: list[Batch], scenarios: int) -> list[Chunk]:
    cohorts = sum(batch.count for batch in batches)
    size = min(max(-(-cohorts // _CHUNKS), _SMALLEST_CHUNK), max(_VALUES_IN_A_CHUNK // max(scenarios, 16), 1))
    chunks: list[Chunk] = []
    for batch in batches:
        for segment, rows in batch.segments:
            for offset in rows[::size]:
                chunks.append(Chunk(len(chunks), batch, offset, min(size, rows.stop - offset), cohorts, segment))
    return chunks


def book_of(chunk: Chunk, basis: Basis) -> Policies:
    rows = read_columns(chunk.batch.path, lambda name: True, slice(chunk.offset, chunk.offset + chunk.count))
    return Policies(in_full(rows, basis.mortality.by_product, chunk.batch.first + chunk.offset), chunk.among)


def _values(basis: Basis, scenarios: list[Scenario], chunk: Chunk) -> Floats:
    values: Floats = (
        project(book_of(chunk, basis), basis.of_segment(chunk.segment), scenarios).provisions[0].sum(axis=1)
    )
    return values


def _project(
    basis: Basis,
    scenarios: list[Scenario],
    run: StoredRun,
    summarised: tuple[str, ...],
    riders: Mapping[str, Rider],
    chunk: Chunk,
) -> _Sums:
    keeps_streams = any(rider.needs_streams for rider in riders.values())
    asides = [scenario for rider in riders.values() for scenario in rider.asides]
    # The heaviest mortality among them decides on the short cuts, and no bit may depend on which riders there are.
    if asides and all(scenario.shocks_mortality for scenario in asides):
        asides.append(Scenario(BASE))
    book = replace(book_of(chunk, basis), keeps_streams=keeps_streams, asides=asides)
    projection = project(book, basis.of_segment(chunk.segment), scenarios)
    cohorts = projection.cohorts
    run.write("cohorts", cohorts, chunk.number)
    units = {f"pv_{total}": each for total, each in projection.pv.items()}
    units |= {f"tpv_{total}": each for total, each in projection.tpv.items()}
    first, names = chunk.batch.first + chunk.offset, [scenario.name for scenario in scenarios]
    write_unit_values(run, chunk.number, names, range(first, first + chunk.count), units)

    # Policies that are not in force are stored, and are worth nothing, but count in no total of lives or amounts.
    is_valued = (cohorts["standing"] != "not_in_force").to_numpy() if "standing" in cohorts.columns else None
    kept, is_sum = GroupSums(), cohorts.select(is_sum_insured()).to_series().to_numpy()
    for path in chunk.batch.policies if summarised else ():
        among = scan_files([path]).filter(pl.col("cohort").is_between(first, first + chunk.count - 1))
        policies = among.drop("run_id", "policy_id").with_columns(pl.col("cohort") - first).collect()
        if is_valued is not None:
            policies = policies.filter(is_valued[policies["cohort"].to_numpy()])
        for name in summarised if policies.height else ():
            kept.include(_by_kept_column(policies, name, projection, is_sum))
    keys, totals = cohorts.select("product", *main_life(cohorts)), {name: cohorts[name].to_numpy() for name in TOTALS}
    valued = np.arange(chunk.count) if is_valued is None else np.flatnonzero(is_valued)
    if len(valued) < chunk.count:
        keys, totals = keys[valued], {name: each[valued] for name, each in totals.items()}
    groups = _sums(keys, totals, projection, is_sum, valued)
    tables = [
        table for name in ("table", "pricing_table") if name in cohorts for table in cohorts[name].unique() if table
    ]
    lapses = keys.select(basis.of_segment(chunk.segment).lapse.applies.any()).item()
    paid, surrenders = projection.taken_as_paid, projection.surrenders if lapses else None
    found = {name: rider.work(chunk, projection) for name, rider in riders.items()}
    return _Sums(projection.totals, projection.survivors(), groups, kept, tables, paid, surrenders, found)


def _by_kept_column(policies: pl.DataFrame, name: str, projection: Projection, is_sum: Booleans) -> GroupSums:
    """Amounts are added for each value and cohort first, so that the scenarios multiply few rows."""
    pairs = pl.DataFrame({"value": policies[name], "cohort": policies["cohort"].cast(pl.Int32)})
    examples, pair = distinct_rows(pairs)
    weights = {total: policies[total].to_numpy() for total in TOTALS[1:]}
    totals = {total: np.bincount(pair, weights.get(total)).astype(float) for total in TOTALS}
    keys = pairs[examples].select(pl.lit(name).alias("kept_column"), "value")
    return _sums(keys, totals, projection, is_sum, pairs["cohort"].to_numpy()[examples].astype(np.int64))


def _sums(
    keys: pl.DataFrame, totals: Mapping[str, Floats], projection: Projection, is_sum: Booleans, cohort: Integers
) -> GroupSums:
    amounts = totals["amount"] * ~is_sum[cohort], totals["amount"] * is_sum[cohort]
    units = [(totals[total], projection.pv[total], projection.tpv[total]) for total in projection.pv]
    return GroupSums.of_units(keys, totals["lives"], amounts, cohort, units)
