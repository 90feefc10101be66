"""The classic contracts. Their terms are the policy columns, and mean the same."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, asdict, dataclass, field, replace
from datetime import date
from functools import lru_cache
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, cast

import numpy as np
import polars as pl
from pydantic import Field, InstanceOf

from vitalicia.api.accounting import AccountingProvision, expenses_of, loadings_of, on_table, provision_of
from vitalicia.api.arguments import Interest, check_fields, checked, curve_of, date_of, warn
from vitalicia.api.lapses import checked_lapse, doubts_about, lives_as_priced
from vitalicia.api.lives import Insured, JointLife, LastSurvivor, Life
from vitalicia.core.basis.accounting import Accounting
from vitalicia.core.basis.assumptions import Basis, Expenses, MortalityBasis
from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.basis.mortality import MortalityTable, Rates
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.checks.policies import check_policies
from vitalicia.core.contingencies import one_contract as contingencies
from vitalicia.core.contingencies.statuses import Dead, Status, lives_from
from vitalicia.core.contracts.cohorts import cohorts_of
from vitalicia.core.contracts.events import holder_lives, spouse_lives
from vitalicia.core.contracts.policies import COLUMNS, OLDEST_AGE, SEXES, DeathTiming, PolicyStatus, Timing
from vitalicia.core.contracts.products import KINDS, Product
from vitalicia.core.contracts.renewal import unearned_share, with_boundary
from vitalicia.core.contracts.standing import with_standing
from vitalicia.core.contracts.terms import Contracts
from vitalicia.core.engine.payments import probabilities, promised_payments, valued
from vitalicia.core.interest.cashflows import LEGS, CashFlows, Legs
from vitalicia.core.interest.curve import Curve
from vitalicia.errors import InputError
from vitalicia.settings.basis import ExpenseSettings
from vitalicia.settings.fields import ContractRate, Day, Number, Rate

_ANY_DAY = date(2000, 1, 1)  # where neither the life nor the contract has a date, none changes the result
_NO_INTEREST = Curve.flat(0.0)
_NO_TABLES = MortalityBasis({}, {})  # each life brings its own
_Term = float | str | date | None  # a cell of a policy file
_PremiumYears = Annotated[Number, Field(gt=0, allow_inf_nan=True)] | None


class _Promise(NamedTuple):
    payments: pl.DataFrame
    holder: Status
    spouse: Status


@dataclass(frozen=True, repr=False)
class Contract:
    """What every contract has: its amount, premiums and expenses, and the methods that value it.

    `as_of` is when its amounts and year counts were true; by default, the valuation date. In the methods, `curve` is a
    Curve or a flat rate, and `on` is the valuation date. It may be left out when neither the life nor the contract has
    dates.

    A `lapse` goes by the years since `entry_date`. What it pays may stand on the terms of sale: `surrender_value`, the
    technical rates, the `pricing_table` (by default the life's own) and the `loadings` of [accounting].

    >>> import vitalicia as vt
    >>> man = vt.Life(age=65, sex="M", table=vt.table("GR95"))
    >>> book: list[vt.Contract] = [vt.Annuity(10_000, timing="advance"), vt.WholeLife(6_000)]
    >>> [round(contract.pv(man, 0.035), 2) for contract in book]
    [142453.82, 3163.58]
    """

    amount: Number = 1.0
    _: KW_ONLY
    deferral_years: Number | None = None
    start_date: Day | None = None
    premium: Number | None = None
    premium_years: Annotated[Number, Field(ge=0, allow_inf_nan=True)] | None = None  # math.inf: for life
    premium_end_date: Day | None = None
    next_premium_date: Day | None = None
    premium_frequency: Literal[1, 2, 4, 12] | None = None
    status: PolicyStatus | None = None
    death_date: Day | None = None
    exit_date: Day | None = None
    as_of: Day | None = None
    expenses: InstanceOf[Expenses] = field(default_factory=Expenses)
    lapse: InstanceOf[Lapse] | None = None
    entry_date: Day | None = None
    surrender_value: Number | None = None
    technical_rate: Rate | None = None
    technical_rate_until: Day | None = None
    later_technical_rate: Rate | None = None
    pricing_table: InstanceOf[MortalityTable] | None = None
    loadings: Mapping[str, float] | None = field(default=None, hash=False)
    _product: ClassVar[Product]

    def __post_init__(self) -> None:
        check_fields(self)
        for name, value in asdict(self.expenses).items():
            checked(name, value, ExpenseSettings.model_fields[name].rebuild_annotation())
        loadings_of(self.loadings or {})
        if self.lapse:
            object.__setattr__(self, "lapse", lapse := checked_lapse(self.lapse))
            warn(doubts_about(lapse, _row(self._product, self._terms()), _ANY_DAY))
        # What only a life or a valuation date can show is checked once there is one.
        if self.as_of or not self._has_dates:
            day = self.as_of or _ANY_DAY
            self._cohort(day, day, years_left=0.0)

    def __repr__(self) -> str:
        given = {name: value for name, value in vars(self).items() if value not in (None, Expenses())}
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in given.items())})"

    def payments(self, life: Insured, curve: Interest, *, on: date | None = None) -> pl.DataFrame:
        """Every payment with its probability and present value. Premiums are negative."""
        return valued(*self._promise(life, on), curve_of(curve))

    def legs(self, life: Insured, *, on: date | None = None) -> Legs:
        """The expected `benefits`, `premiums` and `expenses`, each positive."""
        return _legs(self._promise(life, on))

    def cashflows(self, life: Insured, *, on: date | None = None) -> CashFlows:
        """The expected benefits + expenses − premiums."""
        return self.legs(life, on=on).net

    def pv(self, life: Insured, curve: Interest, *, on: date | None = None) -> float:
        """The provision; without premiums and expenses, the net single premium."""
        return self.cashflows(life, on=on).pv(curve_of(curve))

    def variance(self, life: Insured, curve: Interest, *, on: date | None = None) -> float:
        """Of the present value of benefits + expenses − premiums, over the deaths. Lapses are as expected."""
        return contingencies.variance(*self._promise(life, on), curve_of(curve))

    def net_premium(
        self, life: Insured, curve: Interest, *, years: float | None = None, on: date | None = None
    ) -> float:
        """The level premium, yearly in advance, that is worth as much as the benefits.

        It is paid for that many `years` (math.inf: for life), or else when the contract's own premiums are.
        """
        if self.lapse and any(self.lapse.surrender_share):
            raise InputError("Under surrender_share the benefits depend on the premium. Find it without the lapse.")
        terms: dict[str, _Term] = {"premium": 1.0}
        if checked("years", years, _PremiumYears):
            terms |= {"premium_years": years, "premium_end_date": None}
        elif not (self.premium_years or self.premium_end_date or KINDS[self._product].renews):
            raise InputError("Say for how long premiums are paid: years=20, or years=math.inf for life.")
        legs = _legs(self._promise(life, on, **terms))
        if not len(legs.premiums):
            raise InputError("No premium is still to be paid, so none can pay for the benefits.")
        return legs.benefits.pv(curve_of(curve)) / legs.premiums.pv(curve_of(curve))

    def provisions(self, life: Insured, curve: Interest, *, on: date | None = None) -> pl.DataFrame:
        """The `prospective` and `retrospective` provision at each `year`, for lives that are then alive.

        Each is taken just before that moment's premium and payments on survival. The retrospective one starts from
        nothing on the valuation date, so the two agree when the premiums pay exactly for the contract.
        """
        if self.lapse:
            raise InputError("provisions does not allow for lapses. Remove the lapse, or take pv on each later date.")
        return contingencies.provisions(*self._promise(life, on), curve_of(curve))

    def accounting_provision(
        self,
        life: Insured,
        technical_rate: float | None = None,
        *,
        technical_rate_until: date | None = None,
        later_technical_rate: float | None = None,
        surrender_value: float | None = None,
        table: MortalityTable | None = None,
        max_rate: Interest | None = None,
        loadings: Mapping[str, float] | None = None,
        on: date | None = None,
    ) -> AccountingProvision:
        """As a run with [accounting] has it. The life's table is the pricing table, and `table` the required one.

        A Curve as `max_rate` takes the place of the capped rates. The contract's `expenses` and `lapse` do not count.
        A term of sale that is left out is the contract's own.
        """
        terms: dict[str, _Term] = {
            "technical_rate": checked("technical_rate", technical_rate, ContractRate | None),
            "technical_rate_until": checked("technical_rate_until", technical_rate_until, Day | None),
            "later_technical_rate": checked("later_technical_rate", later_technical_rate, ContractRate | None),
            "surrender_value": checked("surrender_value", surrender_value, Number | None),
        }
        terms = {name: getattr(self, name) if value is None else value for name, value in terms.items()}
        renews = KINDS[self._product].renews
        if terms["technical_rate"] is None and not renews:
            raise InputError("Give the technical_rate on which the contract was sold.")
        if technical_rate_until and on is None:
            raise InputError("technical_rate_until needs a valuation date: add on=date(…).")
        loaded = replace(self, expenses=expenses_of(loadings or self.loadings or {}, self.amount), lapse=None)
        sold = required = loaded._flows_on(self.pricing_table, life, on)
        if checked("table", table, InstanceOf[MortalityTable] | None) and table:
            required = loaded._flows_on(table, life, on)
        day, as_of = date_of(on) or _ANY_DAY, self.as_of
        cohort = self._cohort(day, as_of or day, 0.0, **terms)
        unearned = (
            (self.premium or 0.0) * unearned_share(Contracts.of(cohort, day, as_of or day))[0] if renews else None
        )
        cap = max_rate if isinstance(max_rate, Curve) else checked("max_rate", max_rate, ContractRate | None)
        return provision_of((sold, required), cohort, day, cap, cast(float, terms["surrender_value"] or 0.0), unearned)

    def _flows_on(self, table: MortalityTable | None, life: Insured, on: date | None) -> CashFlows:
        if table is None:
            return self.cashflows(life, on=on)
        lives: dict[str, Any] = {"spouse": on_table(spouse, table)} if (spouse := getattr(self, "spouse", None)) else {}
        return replace(self, **lives).cashflows(on_table(life, table), on=on)

    @property
    def _has_dates(self) -> bool:
        return any(isinstance(value, date) for value in vars(self).values()) or bool(vars(self).get("escalation_month"))

    def _terms(self, **changes: _Term) -> dict[str, _Term]:
        given = vars(self) | changes | {"pricing_table": None}  # which is no cell, but the table itself
        return {name: value for name, value in given.items() if name in COLUMNS and value is not None}

    def _cohort(self, on: date, as_of: date, years_left: float, **changes: _Term) -> pl.DataFrame:
        terms = self._terms(**changes)
        if terms.get("premium_years") == np.inf:
            terms["premium_years"] = OLDEST_AGE
        # Only a falling annuity's rules depend on how long its lives may last.
        falls = (getattr(self, "escalation_step", None) or 0) < 0
        closing_age = max(1, int(np.ceil(years_left)) - 1) if falls else 1
        return _checked_cohort(self._product, on, as_of, closing_age, **terms)

    def _promise(self, life: Insured, on: date | None, **changes: _Term) -> _Promise:
        if not isinstance(life, Insured):
            raise InputError(f"A contract is valued on a Life, a JointLife or a LastSurvivor, not on {life!r}.")
        on, spouse_life = date_of(on), getattr(self, "spouse", None)
        if on is None and self._has_dates:
            raise InputError("A contract with dates needs a valuation date: add on=date(…).")
        # The spouse is valued as a life apart, which is wrong if the annuity already hangs on that life.
        if isinstance(life, JointLife | LastSurvivor) and (spouse_life is life.first or spouse_life is life.second):
            raise InputError("The spouse is one of the two lives. Value a reversion on the annuitant's Life alone.")
        holder = life._status(on)
        spouse = spouse_life._status(on) if spouse_life else holder
        given_date, on = on, on or _ANY_DAY
        if self.as_of and self.as_of > on:
            raise InputError(f"as_of, {self.as_of}, is after the valuation date, {on}.")
        basis = Basis(on, self.as_of or on, _NO_TABLES, _NO_INTEREST, self.expenses)
        years_left = max(holder.longest_lived.years_left, spouse.longest_lived.years_left)
        cohort = self._cohort(on, basis.as_of, years_left, **changes)
        lives = lives_from(holder.longest_lived, spouse.longest_lived)
        holder_is, spouse_is, as_priced = True, True, None
        if "standing" in cohort.columns:
            holder_is, spouse_is = cohort.select(holder=holder_lives(cohort), spouse=spouse_lives(cohort)).row(0)
            holder, spouse = holder if holder_is else Dead(()), spouse if spouse_is else Dead(())
        if self.lapse:
            basis = replace(basis, lapse=self.lapse, accounting=Accounting(loadings=loadings_of(self.loadings or {})))
            if any(self.lapse.surrender_share):
                people = [(life, holder_is), (spouse_life or life, spouse_is)]
                as_priced = lives_as_priced(people, self.pricing_table, given_date)
        return _Promise(promised_payments(cohort, lives, basis, Scenario(BASE), as_priced), holder, spouse)


@dataclass(frozen=True, repr=False, kw_only=True)
class _Temporary(Contract):
    term_years: Number | None = None
    end_date: Day | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class _DeathCover(Contract):
    death_timing: DeathTiming | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class _Varying(Contract):
    """What is paid on death changes by a step on each anniversary."""

    death_benefit_step: Number | None = None
    death_benefit_floor: Number | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class Annuity(_Varying, _Temporary):
    """Pays `amount` a year while the life lasts: by default once a year, in arrears.

    >>> import vitalicia as vt
    >>> man = vt.Life(age=65, sex="M", table=vt.table("GR95"))
    >>> round(vt.Annuity(10_000, timing="advance").pv(man, 0.035), 2)
    142453.82
    """

    frequency: Literal[1, 2, 4, 12, 14] | None = None
    timing: Timing | None = None
    first_payment_date: Day | None = None
    escalation: Number | None = None
    escalation_step: Number | None = None
    guarantee_years: Number | None = None
    guarantee_end_date: Day | None = None
    reversion: Number | None = None
    spouse: InstanceOf[Life] | None = None
    spouse_death_date: Day | None = None
    escalation_month: Annotated[int, Field(ge=1, le=12)] | None = None
    indexed: bool | None = None
    death_benefit: Number | None = None
    _product = "annuity"

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.spouse is None) == bool(self.reversion):
            raise InputError("reversion and spouse go together: give the share, and the Life that it passes to.")
        if self.spouse_death_date and not self.spouse:
            raise InputError("spouse_death_date needs a spouse and a reversion.")


@dataclass(frozen=True, repr=False, kw_only=True)
class PureEndowment(_Temporary, _DeathCover):
    """Pays `amount` at the end of the term, if the life lasts that long, and any `death_benefit` if it does not.

    >>> import vitalicia as vt
    >>> man = vt.Life(age=45, sex="M", table=vt.table("GR95"))
    >>> round(vt.PureEndowment(50_000, term_years=20).pv(man, 0.035), 2)
    21974.29
    >>> round(50_000 * man.survival(20) / 1.035**20, 2)
    21974.29
    """

    death_benefit: Number | None = None
    _product = "pure_endowment"


@dataclass(frozen=True, repr=False, kw_only=True)
class WholeLife(_Varying, _DeathCover):
    """Pays `amount` on death: by default in the middle of the year of cover.

    >>> import vitalicia as vt
    >>> man = vt.Life(age=45, sex="M", table=vt.table("GR95"))
    >>> round(vt.WholeLife(100_000).net_premium(man, 0.035, years=20), 2)  # a year, for 20 years
    2227.44
    """

    _product = "whole_life"


@dataclass(frozen=True, repr=False, kw_only=True)
class Term(_Varying, _Temporary, _DeathCover):
    """Pays `amount` on death within the term. With a `loan_rate`, that is a loan's balance, which then runs down.

    >>> import vitalicia as vt
    >>> man = vt.Life(age=65, sex="M", table=vt.table("GR95"))
    >>> round(vt.Term(100_000, term_years=1).pv(man, 0.0), 2)  # without interest, the amount times q
    1369.67
    """

    loan_rate: Number | None = None
    _product = "term"


@dataclass(frozen=True, repr=False, kw_only=True)
class RenewableTerm(_DeathCover):
    """Pays `amount` on death before the next anniversary of `entry_date`, when its premiums end too.

    >>> from datetime import date
    >>> import vitalicia as vt
    >>> man = vt.Life(age=65, sex="M", table=vt.table("GR95"))
    >>> cover = vt.RenewableTerm(100_000, entry_date=date(2019, 7, 1))
    >>> round(cover.pv(man, 0.0, on=date(2025, 12, 31)), 2)  # the amount times q, for 182 days of 365
    682.96
    """

    entry_date: Day = field()  # required here, which a bare annotation would not make it
    end_date: Day | None = None
    _product = "renewable_term"


@dataclass(frozen=True, repr=False, kw_only=True)
class Endowment(_Temporary, _DeathCover):
    """Pays `amount` at the end of the term, and on a death within it too, unless a `death_benefit` is given for that.

    >>> import vitalicia as vt
    >>> man = vt.Life(age=35, sex="M", table=vt.table("GR95"))
    >>> cover = vt.Endowment(60_000, term_years=30)
    >>> round(cover.pv(man, 0.035), 2)  # the single premium
    22756.01
    >>> round(cover.net_premium(man, 0.035, years=30), 2)  # the yearly one
    1237.21
    """

    death_benefit: Number | None = None
    _product = "endowment"


@lru_cache(maxsize=256)
def _checked_cohort(product: Product, on: date, as_of: date, closing_age: int, **terms: _Term) -> pl.DataFrame:
    """The contract as a row of a policy file, held to the same rules.

    A Life checks itself and brings its own survival, so the row's lives are newborn stand-ins.
    """

    def born_by(*events: str) -> date:
        return min([on, *(day for name in events if isinstance(day := terms.get(name), date))])

    terms |= {"birth_date": born_by("death_date", "exit_date"), "sex": "M"}
    if terms.get("reversion"):
        terms |= {"spouse_birth_date": born_by("spouse_death_date"), "spouse_sex": "F"}
    row = with_boundary(_row(product, terms), on)
    table = MortalityTable("stand-in", dict.fromkeys(SEXES, Rates.from_base(0, [0.0] * closing_age + [1.0])))
    mortality = MortalityBasis({table.name: table}, {product: table.name})
    check_policies(row, mortality, on, as_of)
    return cohorts_of(with_standing(row, on, as_of), mortality.by_product)[0]


def _row(product: Product, terms: Mapping[str, _Term]) -> pl.DataFrame:
    cells = {"product": product, **terms}
    return pl.DataFrame([pl.Series(name, [value], COLUMNS[name].dtype) for name, value in cells.items()])


def _legs(promise: _Promise) -> Legs:
    times, leg = promise.payments["time"].to_numpy(), promise.payments["leg"].to_numpy()
    expected = np.abs(promise.payments["payment"].to_numpy()) * probabilities(*promise)
    by_leg = ((leg == each) & (expected > 0) for each in LEGS)
    # Adding to an empty stream merges the payments that fall together.
    return Legs(*(CashFlows() + CashFlows(times[rows], expected[rows]) for rows in by_leg))
