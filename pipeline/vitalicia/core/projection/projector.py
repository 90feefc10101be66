"""Runs the kernels over a frame of cohorts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from vitalicia.core.arrays import Floats
from vitalicia.core.basis import Basis
from vitalicia.core.distinct import distinct_values
from vitalicia.core.legs import LEGS, Leg
from vitalicia.core.mortality import OLDEST_AGE
from vitalicia.core.projection.due_today import taken_as_paid
from vitalicia.core.projection.families import arranged
from vitalicia.core.projection.kernels import Outputs, Pricing, pay_on_death
from vitalicia.core.projection.lanes import aligned_zeros, by_scenario, to_lanes
from vitalicia.core.projection.lives import Lives, lives_of
from vitalicia.core.projection.patterns import Batch
from vitalicia.core.projection.products import Event, schedules_of, still_to_pay
from vitalicia.core.projection.sharing import pay_survivors
from vitalicia.core.projection.shocks import Shocks, blocks_of, mortality_shocks
from vitalicia.core.projection.survival import Records, blank_survival, require_tables, survivors
from vitalicia.core.projection.timetables import timetables
from vitalicia.core.projection.totals import Totals, period_ends
from vitalicia.core.provision import SCALED_BY, expense_share, in_provision
from vitalicia.core.scenarios import Scenario


@dataclass(frozen=True)
class Projection:
    totals: dict[Leg, Totals]
    # What one unit of a cohort's `amount`, `premium` or `lives` adds to the provision, for those that add anything:
    # Σ PV_t and Σ t · PV_t, by scenario and cohort. Expenses that are a share of payments go with those payments.
    pv: dict[str, Floats]
    tpv: dict[str, Floats]
    lives: Lives
    taken_as_paid: dict[Leg, float]

    def of_scenarios(self, chosen: list[int]) -> "Projection":
        totals = {leg: each.of_scenarios(chosen) for leg, each in self.totals.items()}
        pv, tpv = ({total: rows[chosen] for total, rows in units.items()} for units in (self.pv, self.tpv))
        return Projection(totals, pv, tpv, self.lives, self.taken_as_paid)


class Projector:
    """Projects cohorts on one basis under a list of scenarios. Threads may share it."""

    def __init__(self, basis: Basis, scenarios: Sequence[Scenario]) -> None:
        self.basis, self.scenarios = basis, tuple(scenarios)
        self.blocks = len(blocks_of(scenarios))
        curves = [scenario.discount_curve(basis.curve) for scenario in scenarios]
        self._curves = list(dict.fromkeys(curves))
        curve_of_lane = to_lanes(np.array([self._curves.index(curve) for curve in curves], float)).astype(np.int64)
        self._curve_sets, self._curve_set = np.unique(curve_of_lane, axis=0, return_inverse=True)
        self._period_ends = period_ends(self._curves)

    @property
    def shocks(self) -> Shocks:
        """Paths are megabytes, so each process lays them out for itself."""
        return mortality_shocks(self.scenarios)

    @cached_property
    def _base(self) -> "Projector":
        return Projector(self.basis, self.scenarios[:1])

    @cached_property
    def _rearranged(self) -> "tuple[Projector, list[int]] | None":
        """The same scenarios in the lanes that project fastest, and the lane of each. None if they are in them."""
        if len(lanes := arranged(self.scenarios)) == len(self.scenarios) and lanes == sorted(lanes):
            return None
        rearranged = Projector(self.basis, [self.scenarios[place] for place in lanes])
        return rearranged, [lanes.index(place) for place in range(len(self.scenarios))]

    def empty_totals(self) -> Totals:
        return Totals.empty(self._period_ends, self.blocks)

    def project(self, cohorts: pl.DataFrame) -> Projection:
        """Memory grows with the cohorts given, and not with time: pass a large book in chunks."""
        if self._rearranged:
            return self._rearranged[0].project(cohorts).of_scenarios(self._rearranged[1])
        lives = lives_of(cohorts, self.basis.mortality, self.basis.valuation_date, self.scenarios)
        totals = {leg: self.empty_totals() for leg in LEGS}
        values: dict[Leg, tuple[Floats, Floats]] = {}
        paid = dict.fromkeys(LEGS, 0.0)
        for leg, event, scheduled in schedules_of(cohorts, self.basis):
            for each, amount in taken_as_paid(cohorts, self.basis, [(leg, event, scheduled)]).items():
                paid[each] += amount
            streams = still_to_pay(scheduled, event, lives)
            if leg not in values:
                values[leg] = aligned_zeros(self.blocks, cohorts.height), aligned_zeros(self.blocks, cohorts.height)
            opening = streams["opens_years"] > 0
            for times, flows in self.run(leg, event, streams, lives, *values[leg]):
                totals[leg].record(times, flows, in_advance=bool(opening.all()))
            if opening.any() and not opening.all():  # their flows are mixed with others', so they are projected again
                unused = aligned_zeros(1, cohorts.height)
                for times, flows in self._base.run(leg, event, streams[opening], lives, unused, unused):
                    totals[leg].record_opening(times, flows)

        expenses, factor = self.basis.expenses, self._each("expense_factor")
        pv, tpv = {}, {}
        for leg, sums in values.items():
            if (share := expense_share(leg, expenses, factor)).any():
                totals["expenses"].include(totals[leg], share)
            weight = in_provision(leg, expenses, factor)
            pv[SCALED_BY[leg]], tpv[SCALED_BY[leg]] = (by_scenario(lanes, weight) for lanes in sums)
        return Projection(totals, pv, tpv, lives, paid)

    def survivors(self, cohorts: pl.DataFrame, lives: Lives) -> Floats:
        """Policyholders alive, by scenario, at each whole year from 0. The `lives` are those of their projection."""
        if self._rearranged:
            return self._rearranged[0].survivors(cohorts, lives)[self._rearranged[1]]
        examples, life = distinct_values(*(lives.holder[name] for name in ("generation", "age", "multiplier")))
        counts = np.bincount(life, cohorts["lives"].to_numpy()).astype(float)
        return survivors(lives.holder[examples], counts, lives.generations, self.scenarios, np.arange(OLDEST_AGE + 2.0))

    def run(
        self, leg: Leg, event: Event, streams: Records, lives: Lives, pv: Floats, tpv: Floats
    ) -> Iterator[tuple[Floats, Floats]]:
        """Yields exact times, with the expected flows at them as (block, time, lane). Adds to `pv` and `tpv`."""
        shocks = self.shocks
        require_tables(lives.generations, shocks)
        on = self.basis.valuation_date
        for batch, times in timetables(streams, on):
            pricing, out = self.pricing(leg, times), Outputs(aligned_zeros(self.blocks, len(times)), pv, tpv)
            if event == "death":
                pay_on_death(
                    batch, lives.generations, shocks, pricing, blank_survival(shocks), blank_survival(shocks), out
                )
            else:
                pay_survivors(Batch(batch, lives, on, shocks, pricing, out))
            yield times, out.flows

    def pricing(self, leg: Leg, times: Floats) -> Pricing:
        by_curve = np.column_stack([curve.discount(times) for curve in self._curves])
        discount = aligned_zeros(len(self._curve_sets), len(times))
        for lanes, curves in zip(discount, self._curve_sets, strict=True):
            lanes[...] = by_curve if len(self._curves) == 1 else by_curve[:, curves]
        if leg == "expenses":
            scale, extra_growth = [self._each("expense_factor")] * 2, to_lanes(self._each("expense_inflation_add"))
        else:
            scale = [np.ones(len(self.scenarios)), self._each("revision_factor")]
            extra_growth = to_lanes(self._each("inflation_add"))
        return Pricing(times, discount, self._curve_set, to_lanes(np.column_stack(scale)), extra_growth)

    def _each(self, name: str) -> Floats:
        return np.array([getattr(scenario, name) for scenario in self.scenarios], float)
