"""What a policy must have for the lapses of its segment, and what is doubtful without it."""

from collections.abc import Iterator
from typing import Self

import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.events import Events
from vitalicia.core.contracts.policies import given, term
from vitalicia.core.contracts.products import is_kind, is_renewable, pays_instalments
from vitalicia.core.contracts.segments import OTHER, SEGMENT
from vitalicia.frozen import frozen
from vitalicia.reading.records.kind import RowDoubt
from vitalicia.saying.choices import confirming
from vitalicia.saying.messages import lapses as said
from vitalicia.saying.wording import Words
from vitalicia.settings.run import RunSettings

_MOST_YEARS_PAID = 50  # twice as many leave room for a young life and a rising annuity


@frozen
class _Assumed:
    segment: str
    lapse: Lapse
    key: str  # of the run file
    share_key: Words


@frozen
class LapseChecks:
    by_segment: tuple[_Assumed, ...] = ()
    for_solvency: bool = False
    is_sole_use: bool = False  # of surrender values, so that one which no lapse pays is used by nothing

    @classmethod
    def of(cls, settings: RunSettings, basis: Basis) -> Self:
        keys = {each.name: f"segment.{at}.lapse" for at, each in enumerate(settings.segment, 1) if each.lapse}
        assumed = []
        for name in (*basis.segments, OTHER):
            share_key: Words = f"{keys.get(name, 'lapse')}.surrender_share"
            if place := settings.share_places.get(name):
                share_key = said.KEY_ON_LINE(key=place.key, file=place.file, line=place.line)
            assumed.append(_Assumed(name, basis.of_segment(name).lapse, keys.get(name, "[lapse]"), share_key))
        lapsing = tuple(each for each in assumed if each.lapse.rates)
        return cls(lapsing, settings.solvency is not None, bool(lapsing) and settings.accounting is None)

    @classmethod
    def of_one(cls, lapse: Lapse) -> Self:
        return cls((_Assumed(OTHER, lapse, "its lapse", "surrender_share"),))

    def rules(self, frame: pl.DataFrame, events: Events) -> Iterator[Rule]:
        lacks_rate = ~given(frame, "technical_rate") & ~is_renewable(term(frame, "product"))
        for assumed, lapses in self._lapsing(frame, events):
            if any(assumed.lapse.surrender_share):
                yield Rule("technical_rate", lapses & lacks_rate, said.SHARE_NEEDS_RATE(key=assumed.share_key))

    def doubts(self, frame: pl.DataFrame, events: Events) -> Iterator[RowDoubt]:
        value, lapsing = term(frame, "surrender_value"), list(self._lapsing(frame, events))
        # Cover that need not ever pay builds no savings.
        saves = is_kind(
            lambda kind: not kind.pays_on_death or kind.pays_at_maturity or kind.term == "forbidden",
            term(frame, "product"),
        )
        for assumed, lapses in lapsing:
            lapse, key, settled = assumed.lapse, assumed.key, [confirming("lapses_for_nothing")]
            if not lapse.pays:
                yield RowDoubt(
                    Rule("surrender_value", lapses & (saves | (value > 0)), said.FOR_NOTHING(key=key)), settled
                )
            elif lapse.surrender_growth is not None:
                rule = Rule("surrender_value", lapses & saves & value.is_null(), said.NOTHING_TO_GROW(key=key))
                yield RowDoubt(rule, settled)
            if max(len(set(lapse.rates)), len(set(lapse.surrender_share))) > 1:
                is_undated = lapses & ~given(frame, "entry_date") & ~given(frame, "start_date")
                rule = Rule("entry_date", is_undated, said.NO_ENTRY_DATE(key=key))
                yield RowDoubt(rule, [confirming("last_policy_year")])
        if "surrender_value" in frame.columns:
            is_too_high = events.exit.is_null() & (value > 2 * _most_paid(frame))
            rule = Rule("surrender_value", is_too_high, said.VALUE_TOO_HIGH(years=_MOST_YEARS_PAID))
            yield RowDoubt(rule, [confirming("high_surrender_values")])
        if (self.for_solvency or self.is_sole_use) and "surrender_value" in frame.columns:
            stays = events.holder_counts & ~pl.any_horizontal(False, *(lapses for _, lapses in lapsing))
            reason = said.NO_MASS_LAPSE() if self.for_solvency else said.VALUE_UNUSED()
            yield RowDoubt(Rule("surrender_value", stays & (value > 0), reason), [confirming("no_mass_lapse")])

    def _lapsing(self, frame: pl.DataFrame, events: Events) -> Iterator[tuple[_Assumed, pl.Expr]]:
        """The policies that may still pay, for each key. Segments that take [lapse] as it is come together."""
        is_guaranteed = events.exit.is_null() & (given(frame, "guarantee_years") | given(frame, "guarantee_end_date"))
        may_pay = events.holder_counts | events.spouse_counts | is_guaranteed
        for assumed in {each.key: each for each in self.by_segment}.values():
            names = [each.segment for each in self.by_segment if each.key == assumed.key]
            is_in = pl.col(SEGMENT).is_in(names) if SEGMENT in frame.columns else pl.lit(True)
            yield assumed, is_in & may_pay & assumed.lapse.applies_to(term(frame, "product"))


def _most_paid(frame: pl.DataFrame) -> pl.Expr:
    """Roughly. An annuity's amount is a year's."""
    amount, on_death = term(frame, "amount"), term(frame, "death_benefit").fill_null(0.0)
    years = pl.min_horizontal(term(frame, "term_years"), _MOST_YEARS_PAID)
    of_annuity = pl.when(pays_instalments(term(frame, "product"))).then(amount * years + on_death)
    return of_annuity.otherwise(pl.max_horizontal(amount, on_death))
