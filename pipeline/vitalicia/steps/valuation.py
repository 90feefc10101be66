"""A valuation, from top to bottom. Direct runs and flow runs differ only in the host that runs each step.

A step takes what it needs and returns what it made, so an order that cannot work fails the type check. A subject's
modules are imported when the run file asks for it, since starting up is most of a small run.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from vitalicia.errors import refuse_doubts
from vitalicia.frozen import frozen
from vitalicia.saying.messages import store as said
from vitalicia.saying.wording import Message
from vitalicia.settings.run import RunSettings
from vitalicia.steps.commit import commit
from vitalicia.steps.compare.strangers import about_another_book
from vitalicia.steps.idle_settings import about_unmoved_values
from vitalicia.steps.inputs import Assumptions, Findings, Inputs, Objects
from vitalicia.steps.reading import Readings, read_inputs
from vitalicia.steps.sources import prepared
from vitalicia.steps.workspace import Host, Workspace
from vitalicia.storing.damage import damage_warnings, glance
from vitalicia.storing.entities import claim, require_own
from vitalicia.storing.restoring import needs_restoring
from vitalicia.storing.run import StoredRun
from vitalicia.storing.scaffolding import mend_scaffolding
from vitalicia.storing.staging import clear_debris, staged
from vitalicia.storing.store import Store
from vitalicia.storing.upkeep import apply_retention
from vitalicia.storing.withdrawing import left_resting_on, make_stand

if TYPE_CHECKING:
    from vitalicia.steps.longevity.adverse import Adverse
    from vitalicia.steps.longevity.read import Longevity
    from vitalicia.steps.plan.project import ProjectedPlan
    from vitalicia.steps.plan.read import PlanReading
    from vitalicia.steps.portfolio.group import Grouping


@frozen
class Valuation:
    run: StoredRun
    is_new: bool  # False: the store already had it
    restored: bool  # the store had it pruned or damaged
    repeated: bool  # it was superseded or withdrawn, and stands again
    withdrawn: bool  # it was, and still is
    held_back: bool  # it does not stand, because another run of its date is approved
    displaced: str | None  # the run that stood for the date until now
    pruned: list[str]  # by [retention]
    warnings: list[Message]  # about the store. Those about the run are in its manifest


def value(
    settings: RunSettings,
    objects: Objects | None = None,
    host: Host | None = None,
    *,
    by_hand: bool = True,
    warnings: Sequence[Message] = (),
) -> Valuation:
    """Unless it is asked for `by_hand`, a withdrawn run stays withdrawn. The `warnings` are stored with a new run."""
    host = host or Host()
    require_own(Store(settings.store), settings.entity, settings.trial)
    with prepared(settings, objects or Objects(), host, partial(staged, Store(settings.store))) as inputs:
        return _value(inputs, host, by_hand, warnings)


def _value(inputs: Inputs, host: Host, by_hand: bool, warnings: Sequence[Message]) -> Valuation:
    settings = inputs.settings
    store, run_id, on = inputs.store, inputs.run_id, settings.valuation_date
    store.manifests()  # refuses a newer format before anything is written
    clear_debris(store)
    stood, is_new = store.current(on), run_id not in store.run_ids()
    restored = not is_new and needs_restoring(store, run_id)
    if is_new or restored:
        with staged(store) as folder:
            work = Workspace.inside(folder, run_id, host)
            read = read_inputs(inputs, work)
            findings = _project_and_measure(inputs, read, work) + Findings(warnings=list(warnings))
            refuse_doubts(strangers := about_another_book(work.run, findings.understood, settings), settings.strict)
            findings += Findings(warnings=strangers)
            claim(store, settings.entity, settings.trial)
            is_new &= host.step(commit, inputs, findings, work.run, work.digests, restored)

    store = inputs.store  # afresh, since a manifest may have been restored
    withdrawn = not by_hand and store.states(on).get(run_id) == "withdrawn"
    repeated, displaced, pruned, notes = False, None, list[str](), [] if is_new else mend_scaffolding(store)
    run, held_back = StoredRun(run_id, store.folder(run_id)), False
    if withdrawn:
        notes.append(said.STAYS_WITHDRAWN(run=run_id))
    elif not settings.trial:
        if not is_new and stood != run_id:
            refuse_doubts(strangers := about_another_book(run, run.manifest.understood, settings), settings.strict)
            notes += [each for each in strangers if str(each) not in run.manifest.warnings]
        repeated = make_stand(store, run_id) and not is_new
        if held_back := (current := store.current(on)) != run_id and current in store.approvals():
            notes.append(said.HELD_BACK(run=run_id, approved=str(current)))
        displaced = None if stood == run_id or held_back else stood
        notes += left_resting_on(store, displaced) if displaced else []
        if settings.retention:
            pruned, failures = host.step(apply_retention, store, settings.retention, on)
            notes += failures
    notes += damage_warnings(glance(store, store.run_ids()))
    return Valuation(run, is_new, restored, repeated, withdrawn, held_back, displaced, pruned, notes)


def check(settings: RunSettings, host: Host) -> Findings:
    require_own(Store(settings.store), settings.entity, settings.trial)
    scratch = partial(TemporaryDirectory, prefix="vitalicia-")
    with prepared(settings, Objects(), host, scratch) as inputs, scratch() as folder:
        return read_inputs(inputs, Workspace.inside(Path(folder), inputs.run_id, host)).findings


def _project_and_measure(inputs: Inputs, read: Readings, work: Workspace) -> Findings:
    """Writes the run's tables, and returns the findings with the warnings that the figures raise."""
    from vitalicia.steps.compare.nightly import compare_with_previous, walk_riders
    from vitalicia.steps.liabilities.equivalents import break_even_riders, measure_equivalents
    from vitalicia.steps.liabilities.measure import measure, measure_key_rates, measure_life_expectancy
    from vitalicia.steps.portfolio.group import group_policies
    from vitalicia.steps.portfolio.project import project_cohorts

    settings, step = inputs.settings, work.host.step
    warnings: list[Message] = []

    # Each result is assigned once, so that no step can be given a placeholder for one that comes later.
    grouping = step(group_policies, read.portfolio, inputs.basis, work) if read.portfolio else None
    adverse = _find_adverse_paths(read.longevity, grouping, read, work) if read.longevity else None
    assumed = read.assumptions.with_scenarios(adverse.scenarios if adverse else [])
    riders = walk_riders(inputs, assumed.basis, work)
    if grouping and read.assets and not read.plan:
        riders |= break_even_riders(grouping)
    if read.regimes:
        from vitalicia.steps.solvency.run_off import riders_for

        riders |= riders_for(read.regimes, assumed, work.run)
    portfolio = step(project_cohorts, grouping, assumed, work, riders) if grouping else None
    plan = _value_plan(read.plan, read, assumed, work) if read.plan else None
    with work.digests.meanwhile(work.run.folder):
        measured = step(measure, portfolio, plan, assumed, work.run)
        step(measure_key_rates, measured, assumed, work.run)
        step(measure_life_expectancy, None if portfolio else read.plan, assumed, work.run)
        flat_shocks = step(measure_equivalents, portfolio, plan, measured, assumed, work)
    warnings += about_unmoved_values(settings, read.findings.warnings, work.run)
    if settings.accounting and portfolio:
        from vitalicia.steps.accounting.measure import measure_accounting

        warnings += step(measure_accounting, portfolio, measured, inputs, assumed.basis, work)
    if adverse:
        from vitalicia.steps.longevity.measure import measure_longevity
        from vitalicia.steps.longevity.simulate import simulate_longevity
        from vitalicia.steps.longevity.small_numbers import measure_small_numbers

        warnings += step(measure_longevity, adverse, measured, flat_shocks, assumed)
        step(measure_small_numbers, read.portfolio, portfolio, plan, assumed.basis, work)
        if adverse.longevity.settings.paths:
            warnings += step(simulate_longevity, adverse, measured, work)
    if read.assets:
        from vitalicia.steps.assets.measure import about_part_of_the_book, measure_assets, measure_break_even

        step(measure_assets, read.assets, measured, inputs.scenarios, assumed, work.run)
        step(measure_break_even, read.assets, measured, flat_shocks, assumed, work.run)
        warnings += about_part_of_the_book(settings, read.findings.warnings)
        if portfolio and read.assets.settings.lists_holdings and any(each.matching for each in settings.segment):
            from vitalicia.steps.assets.matching import run_matching_tests

            held = read.assets.bonds
            warnings += step(run_matching_tests, settings.segment, held, portfolio, inputs.scenarios, assumed, work)
        if read.assets.settings.lists_holdings:
            from vitalicia.steps.assets.measure import measure_outlook

            step(measure_outlook, read.assets, measured, assumed)
    if read.regimes:
        from vitalicia.steps.solvency.measure import measure_solvency
        from vitalicia.steps.solvency.run_off import project_run_off

        run_off = step(project_run_off, read.regimes, portfolio, plan, work.host)
        warnings += step(measure_solvency, read.regimes, run_off, measured, read.assets, assumed, work.run)

    warnings += step(compare_with_previous, measured, inputs, read.findings, work)
    if read.regimes and read.regimes.settings.company and read.assets:
        from vitalicia.steps.solvency.change import compare_positions

        warnings += step(compare_positions, read.assets, inputs, work.run)
    if settings.guards:
        from vitalicia.steps.guards import check_guards

        warnings += step(check_guards, settings.guards, read.curve_age, measured, read.findings.valued, inputs.store)
    refuse_doubts(warnings, settings.strict)
    return read.findings + Findings(warnings=warnings)


def _find_adverse_paths(longevity: Longevity, grouping: Grouping | None, read: Readings, work: Workspace) -> Adverse:
    from vitalicia.steps.longevity.adverse import find_adverse_paths

    return work.host.step(find_adverse_paths, longevity, grouping, read.plan, read.assumptions.basis, work)


def _value_plan(reading: PlanReading, read: Readings, assumed: Assumptions, work: Workspace) -> ProjectedPlan:
    from vitalicia.steps.plan.measure import measure_plan
    from vitalicia.steps.plan.project import project_plan

    plan = work.host.step(project_plan, reading, assumed, work)
    own_assets = None if read.portfolio else read.assets  # else the bonds back the policies too
    work.host.step(measure_plan, plan, reading.fund, own_assets, assumed, work.run)
    return plan
