"""Runs the kernels over a frame of cohorts."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import SCALED_BY, Basis, expense_share, in_provision
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.cohorts import TOTALS
from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.core.contracts.streams import Records, rows_of
from vitalicia.core.engine.kernel import Outputs, Pricing, pay_one_by_one
from vitalicia.core.engine.lives import Lives, lives_of
from vitalicia.core.engine.outstanding import schedules_on, still_to_pay, taken_as_paid
from vitalicia.core.engine.persistency import NO_VALUES, persistency
from vitalicia.core.engine.shocks import mortality_shocks
from vitalicia.core.engine.surrenders import Surrendering
from vitalicia.core.engine.survival import require_tables, survivors
from vitalicia.core.engine.timetables import KeptStreams, Laid, discount_lanes, timetables
from vitalicia.core.engine.totals import Totals
from vitalicia.core.interest.cashflows import LEGS, Leg
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.distinct import distinct_values
from vitalicia.core.numerics.lanes import aligned_zeros, by_scenario, from_lanes, to_lanes
from vitalicia.frozen import frozen

# Cohorts. A smaller book would wait longer for the short cuts to compile than they would save it in a month of nights.
LARGE_BOOK = 100_000


@frozen
class Policies:
    """Some cohorts of a book. Memory grows with them, and not with time: project a large book in chunks."""

    cohorts: pl.DataFrame
    among: int = 0  # the cohorts of the whole book, which alone decide whether short cuts are taken
    keeps_streams: bool = False
    asides: Sequence[Scenario] = ()  # valued on the same streams, for `Projection.asides` alone


@frozen
class Projection:
    cohorts: pl.DataFrame
    totals: dict[Leg, Totals]
    # What one unit of a cohort's `amount`, `premium` or `lives` adds to the provision, for those that add anything:
    # Σ PV_t and Σ t · PV_t, by scenario and cohort. Expenses that are a share of payments go with those payments.
    pv: dict[str, Floats]
    tpv: dict[str, Floats]
    taken_as_paid: dict[Leg, float]
    survivors: Callable[[], Floats]  # the policyholders alive, by scenario, at each whole year from 0
    scenarios: int
    surrenders: Totals  # the part of the benefits that is paid on lapses
    laid: list[Laid]  # as `by_cohort` gives them, if the book keeps its streams and they fit in memory
    asides: dict[str, Floats]  # by name: the unit values, by TOTALS and cohort
    surrendering: Surrendering

    @property
    def provisions(self) -> Floats:
        """Σ PV_t and Σ t · PV_t, by scenario and cohort."""
        sums = np.zeros((2, self.scenarios, self.cohorts.height))
        for whole, units in zip(sums, (self.pv, self.tpv), strict=True):
            for total, unit in units.items():
                whole += unit * self.cohorts[total].to_numpy()
        return sums


# Sees each batch of payments: their leg, whether they fall on dates, their times, and flows by scenario and time.
Observer = Callable[[Leg, bool, Floats, Floats], None]


def project_policies(
    book: Policies, basis: Basis, scenarios: Sequence[Scenario], observer: Observer | None = None
) -> Projection:
    cohorts, projected, places = book.cohorts, scenarios, list(range(len(scenarios)))
    if book.among >= LARGE_BOOK:
        from vitalicia.core.engine.shortcuts.choosing import share_lanes

        projected, places = share_lanes(scenarios, cohorts, basis)
    kept = KeptStreams() if book.keeps_streams else None
    aside = _Aside(Projector(basis, book.asides, book.among), cohorts, {}) if book.asides else None
    projector = Projector(basis, projected, book.among, kept, aside)
    lanes = slice(None) if places == list(range(len(projected))) else places
    lives = lives_of(cohorts, basis.mortality, basis.valuation_date, projector.scenarios)
    totals = {leg: Totals.empty(projector.curves) for leg in LEGS}
    values: dict[Leg, tuple[Floats, Floats]] = {}
    paid = dict.fromkeys(LEGS, 0.0)
    for leg, event, scheduled in schedules_on(cohorts, basis):
        for each, amount in taken_as_paid(cohorts, basis, [(leg, event, scheduled)]).items():
            paid[each] += amount
        streams = still_to_pay(scheduled, event, lives)
        if leg not in values:
            values[leg] = projector.blank_values(cohorts), projector.blank_values(cohorts)
        opening = streams["opens_years"] > 0
        for times, flows in projector.run(leg, streams, lives, *values[leg]):
            totals[leg].record(times, flows, in_advance=bool(opening.all()))
            if observer:
                observer(leg, bool(streams["day"].any()), times, from_lanes(flows, len(projected))[lanes])
        if opening.any() and not opening.all():  # their flows are mixed with others', so they are projected again
            base = Projector(basis, projector.scenarios[:1], book.among)
            unused = base.blank_values(cohorts)
            for times, flows in base.run(leg, streams[opening], lives, unused, unused):
                totals[leg].record_opening(times, flows)
    surrenders = Totals.empty(projector.curves)
    on_lapse = (surrendering := Surrendering(cohorts, basis)).surrenders(lives)
    if len(on_lapse.streams):
        for times, flows in projector.run("benefits", on_lapse.streams, lives, *values["benefits"], on_lapse.values):
            surrenders.record(times, flows)
            if observer:
                observer("benefits", False, times, from_lanes(flows, len(projected))[lanes])
        totals["benefits"].include(surrenders)

    factor, pv, tpv = projector.each("expense_factor"), {}, {}
    for leg, sums in values.items():
        if (share := expense_share(leg, basis.expenses, factor)).any():
            totals["expenses"].include(totals[leg], share)
        weight = in_provision(leg, basis.expenses, factor)
        pv[SCALED_BY[leg]], tpv[SCALED_BY[leg]] = (by_scenario(each, weight)[lanes] for each in sums)
    if isinstance(lanes, list):
        totals = {leg: each.of_scenarios(lanes) for leg, each in totals.items()}
        surrenders = surrenders.of_scenarios(lanes)

    def count_survivors() -> Floats:
        examples, life = distinct_values(*(lives.holder[name] for name in ("generation", "age", "multiplier")))
        counts, years = np.bincount(life, cohorts["lives"].to_numpy()).astype(float), np.arange(OLDEST_AGE + 2.0)
        return survivors(lives.holder[examples], counts, lives.generations, projector.scenarios, years)[lanes]

    whole = kept and kept.by_cohort(cohorts.height, basis, on_lapse.values)
    laid = [(slice(0, cohorts.height), lives, whole)] if whole else []
    asides = aside.units(basis) if aside else {}
    return Projection(
        cohorts, totals, pv, tpv, paid, count_survivors, len(scenarios), surrenders, laid, asides, surrendering
    )


@frozen
class _Aside:
    """They have lanes of their own, so that no bit of a stored figure depends on them."""

    projector: "Projector"
    cohorts: pl.DataFrame
    values: dict[Leg, tuple[Floats, Floats]]

    def add(self, leg: Leg, batch: Records, times: Floats, lives: Lives, surrender_values: Floats) -> None:
        if leg not in self.values:
            self.values[leg] = self.projector.blank_values(self.cohorts), self.projector.blank_values(self.cohorts)
        self.projector.pay(leg, batch, times, lives, *self.values[leg], surrender_values)

    def units(self, basis: Basis) -> dict[str, Floats]:
        scenarios, factor = self.projector.scenarios, self.projector.each("expense_factor")
        units = np.zeros((len(scenarios), len(TOTALS), self.cohorts.height))
        for leg, (pv, _) in self.values.items():
            units[:, TOTALS.index(SCALED_BY[leg])] = by_scenario(pv, in_provision(leg, basis.expenses, factor))
        return {scenario.name: each for scenario, each in zip(scenarios, units, strict=True)}


class Projector:
    """Pays streams on one basis, with a lane for each scenario."""

    def __init__(
        self,
        basis: Basis,
        scenarios: Sequence[Scenario],
        among: int,
        kept: KeptStreams | None = None,
        aside: _Aside | None = None,
    ) -> None:
        self.valuation_date, self.scenarios, self.short_cuts = basis.valuation_date, scenarios, among >= LARGE_BOOK
        self.curves, self.shocks = list(map(basis.curve_under, scenarios)), mortality_shocks(scenarios)
        self.lapses, self.kept, self.aside = persistency(basis.lapse, scenarios), kept, aside

    def blank_values(self, cohorts: pl.DataFrame) -> Floats:
        return aligned_zeros(len(self.shocks.years), cohorts.height)

    def run(
        self, leg: Leg, streams: Records, lives: Lives, pv: Floats, tpv: Floats, surrender_values: Floats = NO_VALUES
    ) -> Iterator[tuple[Floats, Floats]]:
        """Yields exact times, with the expected flows at them as (block, time, lane). Adds to `pv` and `tpv`."""
        if not len(surrender_values) and self.lapses.force.shape[1] > 1 and streams["surrenders_from"].any():
            raise ValueError("Surrenders were given without their values.")  # the kernel indexes them unchecked
        for batch, times in timetables(streams, self.valuation_date):
            if self.kept:
                self.kept.add(leg, batch, times)
            if self.aside:
                self.aside.add(leg, batch, times, lives, surrender_values)
            yield times, self.pay(leg, batch, times, lives, pv, tpv, surrender_values)

    def pay(
        self, leg: Leg, batch: Records, times: Floats, lives: Lives, pv: Floats, tpv: Floats, surrender_values: Floats
    ) -> Floats:
        """The flows of streams that have been laid on those times."""
        require_tables(lives.generations, self.shocks)
        pricing, out = self._pricing(leg, times), Outputs(aligned_zeros(len(pv), len(times)), pv, tpv)
        if self.short_cuts:
            from vitalicia.core.engine.shortcuts.choosing import take_short_cuts
            from vitalicia.core.engine.shortcuts.patterns import LaidStreams

            declined = take_short_cuts(LaidStreams(batch, lives, self.valuation_date, self.shocks, pricing, out))
            batch = batch if declined.all() else rows_of(batch, declined)
        if len(batch):
            pay_one_by_one(batch, lives.generations, self.shocks, pricing, self.lapses, surrender_values, out)
        return out.flows

    def each(self, name: str) -> Floats:
        return np.array([getattr(scenario, name) for scenario in self.scenarios], float)

    def _pricing(self, leg: Leg, times: Floats) -> Pricing:
        if leg == "expenses":
            factors, inflation = [self.each("expense_factor")] * 2, to_lanes(self.each("expense_inflation_add"))
        else:
            factors = [np.ones(len(self.scenarios)), self.each("revision_factor")]
            inflation = to_lanes(self.each("inflation_add"))
        scale = to_lanes(np.column_stack(factors))
        terms = [
            [each.tobytes() for each in block] for block in zip(scale, inflation, self.lapses.rate_set, strict=True)
        ]
        sized_as = np.array([terms.index(each) for each in terms])
        return Pricing(times, *discount_lanes(self.curves, times), scale, inflation, sized_as)
