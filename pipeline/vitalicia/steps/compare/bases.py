"""The two runs' bases, and those between them through which the walk goes."""

from collections.abc import Mapping
from dataclasses import field, replace
from functools import cached_property

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.change.earlier_tables import same_mortality
from vitalicia.core.change.rolling import Period
from vitalicia.core.contracts.cohorts import COHORT_TERMS, REQUESTED_TERMS
from vitalicia.core.contracts.policies import PRICING
from vitalicia.core.contracts.segments import OTHER
from vitalicia.frozen import frozen
from vitalicia.steps.compare.ledger import Trace


@frozen
class Bases:
    """Those of the two runs, or what `of` gives for one segment."""

    old: Basis
    new: Basis
    forebears: Mapping[str, str] = field(default_factory=dict)  # of each new segment, whose opening basis it takes
    trace: Trace = field(default_factory=Trace)

    def of(self, segment: str) -> "Bases":
        """`old` is the basis on which the policies are matched."""
        old, new = self.old.of_segment(self.forebears.get(segment, segment)), self.new.of_segment(segment)
        if _lapse_terms(self.old) > _lapse_terms(self.new):  # the closing cohorts lack what the opening lapses need
            old = replace(old, lapse=new.lapse)
        if old.mortality.select_tables and not _has_entry_dates(self.new):  # or what its select rates need
            tables = {name: table.ultimate() for name, table in old.mortality.tables.items()}
            old = replace(old, mortality=replace(old.mortality, tables=tables))
        if any(old.lapse.surrender_share):  # on which each run needs the other's pricing tables
            old, new = (
                replace(
                    one, mortality=replace(one.mortality, tables={**other.mortality.tables, **one.mortality.tables})
                )
                for one, other in ((old, new), (new, old))
            )
        return Bases(old, new, trace=self.trace)

    @property
    def compared_terms(self) -> list[str]:
        """Those that both runs have read, and that may change a value."""
        shared = _lapse_terms(self.old) & _lapse_terms(self.new)
        if _has_entry_dates(self.old) and _has_entry_dates(self.new):
            shared.add("entry_date")
        if all(self.old.of_segment(name).lapse.surrender_growth is None for name in self.segments):
            shared.discard("surrender_value_share")  # which moves in every extract
        return [name for name in COHORT_TERMS if name in shared or name not in ("table", *REQUESTED_TERMS)]

    @property
    def same_lapses(self) -> bool:
        """A surrender's share is of the pricing provision, which has the loadings and tables of [accounting]."""
        is_priced_alike = not any(self.old.lapse.surrender_share) or self.old.accounting == self.new.accounting
        return self.old.lapse == self.new.lapse and is_priced_alike

    @property
    def segments(self) -> list[str]:
        """Of the policies."""
        return [*{**self.new.segments, **self.old.segments}, OTHER]

    @property
    def same_mortality(self) -> bool:
        return same_mortality(self.old.mortality, self.new.mortality)

    @cached_property
    def same_mortality_throughout(self) -> bool:
        return all(self.of(segment).same_mortality for segment in self.segments)

    @property
    def period(self) -> Period:
        return Period(self.old, self.new.valuation_date, self.new.as_of == self.new.valuation_date)

    @property
    def before_mortality(self) -> Basis:
        """The closing dates, with the opening assumptions."""
        return replace(self.old, valuation_date=self.new.valuation_date, as_of=self.new.as_of)

    @property
    def before_lapses(self) -> Basis:
        return replace(self.before_expenses, lapse=self.old.lapse, accounting=self.old.accounting)

    @property
    def before_expenses(self) -> Basis:
        return replace(self.before_curve, expenses=self.old.expenses)

    @property
    def before_curve(self) -> Basis:
        return replace(self.new, curve=self.old.curve)


def _lapse_terms(basis: Basis) -> set[str]:
    """The terms that a run reads for its lapses."""
    priced = PRICING if any(any(each.surrender_share) for each in basis.lapses) else ()
    return {"entry_date", "surrender_value_share", *priced} if basis.has_lapses else set()


def _has_entry_dates(basis: Basis) -> bool:
    return basis.has_lapses or bool(basis.mortality.select_tables)
