"""What makes a policy impossible to value: terms out of range, terms that contradict each other, ages off the table."""

from collections.abc import Collection, Iterator
from datetime import date

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import MortalityBasis
from vitalicia.core.basis.mortality import Rates
from vitalicia.core.checks.rules import Rule, breaches
from vitalicia.core.contracts.events import Events
from vitalicia.core.contracts.policies import (
    COLUMNS,
    FREQUENCIES,
    OLDEST_AGE,
    PREMIUM_FREQUENCIES,
    REQUIRED,
    SEXES,
    given,
    term,
)
from vitalicia.core.contracts.products import (
    ANNUITY_ONLY,
    DEATH_BENEFIT_COLUMNS,
    DEFAULT_PRODUCT,
    KINDS,
    PRODUCTS,
    TERM_COLUMNS,
    is_kind,
    is_renewable,
    pays_instalments,
    takes,
)
from vitalicia.core.interest.curve import LARGEST_CONTRACT_RATE, LARGEST_RATE
from vitalicia.core.numerics.arrays import Dates
from vitalicia.core.numerics.dates import AgeBasis, age_on, calendar_year
from vitalicia.errors import InputError
from vitalicia.saying.messages import reasons as said
from vitalicia.saying.wording import Wording

DATE_FOR_YEARS = {
    "deferral_years": "start_date",
    "term_years": "end_date",
    "guarantee_years": "guarantee_end_date",
    "premium_years": "premium_end_date",
}
LARGEST_AMOUNT = 1e15
LARGEST_MULTIPLIER = 50.0
CONTRACT_RATES = ("technical_rate", "later_technical_rate", "loan_rate")
_DAY_0 = date(1970, 1, 1)
_YEAR = 365.25
_SLACK = 2 / _YEAR  # spans between dates are measured here in average years


class _Terms:
    def __init__(self, frame: pl.DataFrame, as_of: date) -> None:
        self._frame, self._as_of = frame, as_of

    def any_of(self, *names: str) -> bool:
        return any(name in self._frame for name in names)

    def __getitem__(self, name: str) -> pl.Expr:
        return term(self._frame, name)

    def given(self, name: str) -> pl.Expr:
        return given(self._frame, name)

    def years_to(self, name: str) -> pl.Expr:
        return (self[name].cast(pl.Int32) - (self._as_of - _DAY_0).days) / _YEAR

    def years_until(self, day: date) -> float:
        return (day - self._as_of).days / _YEAR

    @property
    def start(self) -> pl.Expr:
        return pl.coalesce(self.years_to("first_payment_date"), self.years_to("start_date"), self["deferral_years"])

    @property
    def end(self) -> pl.Expr:
        """In years from `as_of`; null for life."""
        return pl.coalesce(self.years_to("end_date"), self.start + self["term_years"])


def policy_rules(
    frame: pl.DataFrame,
    basis: MortalityBasis,
    valuation_date: date,
    as_of: date,
    needed: Collection[str] = (),
    required: pl.Expr | None = None,
) -> list[Rule]:
    """The rules that a frame of policies could break. `required` names a table that must cover each one's lives too."""
    terms, events = _Terms(frame, as_of), Events(frame, valuation_date, as_of)
    return [
        *_ranges(terms),
        *_lives(frame, terms, events, basis, valuation_date, required),
        *_events(terms),
        *_products(terms),
        *_schedules(terms),
        *_annuities(terms, events, basis),
        *_death_benefits(terms),
        *_premiums(terms),
        *_pricing(terms, events, needed),
    ]


def history_rules(frame: pl.DataFrame, basis: MortalityBasis, as_of: date) -> list[Rule]:
    """Those that bear on an experience study. A life may be off the table, and a contract's terms incomplete."""
    terms = _Terms(frame, as_of)
    return [*_ranges(terms), *_tables(terms, _products_in(frame), basis), *_events(terms)]


def check_policies(frame: pl.DataFrame, basis: MortalityBasis, valuation_date: date, as_of: date) -> None:
    """Refuses the first broken rule, for policies that come from no file."""
    for rule, rows in breaches(frame, policy_rules(frame, basis, valuation_date, as_of)):
        value = frame[rule.column][rows[0]] if rule.column in frame.columns else None
        shown = rule.column if value is None else f"{rule.column} {value}"
        raise InputError(f"{shown} {rule.reason}.", redacted=f"{rule.column} {rule.reason}.")


def _ranges(terms: _Terms) -> Iterator[Rule]:
    for name in REQUIRED:
        yield Rule(name, terms[name].is_null(), said.MISSING())
    for name, column in COLUMNS.items():
        if column.dtype == pl.Float64 and terms.any_of(name):
            yield Rule(name, ~terms[name].is_finite(), said.NOT_FINITE())
    for name in filter(terms.any_of, ("amount", "premium", "death_benefit", "death_benefit_floor", "surrender_value")):
        yield Rule(name, terms[name] < 0, said.NEGATIVE())
    for name in filter(
        terms.any_of, ("amount", "premium", "escalation_step", "surrender_value", *DEATH_BENEFIT_COLUMNS)
    ):
        yield Rule(name, terms[name].abs() > LARGEST_AMOUNT, said.TOO_LARGE())
    for name in filter(terms.any_of, DATE_FOR_YEARS):
        yield Rule(name, ~terms[name].is_between(0, OLDEST_AGE), said.NOT_YEARS(most=OLDEST_AGE))
    for name in filter(terms.any_of, (*DATE_FOR_YEARS.values(), "first_payment_date", "next_premium_date")):
        yield Rule(name, terms.years_to(name).abs() > OLDEST_AGE, said.TOO_FAR(most=OLDEST_AGE))
    for name in filter(terms.any_of, ("mortality_multiplier", "spouse_mortality_multiplier")):
        yield Rule(name, terms[name] <= 0, said.NO_MULTIPLIER())
        yield Rule(name, terms[name] >= LARGEST_MULTIPLIER, said.MULTIPLIER_IN_PERCENT())


def _products_in(frame: pl.DataFrame) -> set[str]:
    return {DEFAULT_PRODUCT, *(frame["product"].unique().drop_nulls() if "product" in frame.columns else ())}


def _tables(terms: _Terms, products: set[str], basis: MortalityBasis) -> Iterator[Rule]:
    named, product = terms["table"], terms["product"]
    for name in filter(terms.any_of, ("table", "pricing_table")):
        yield Rule(name, ~terms[name].is_in(list(basis.tables)), said.UNKNOWN_TABLE())
    for each in PRODUCTS:
        if each in products and each not in basis.by_product:
            reason = said.NO_DEFAULT_TABLE(product=each)
            yield Rule("table", named.is_null() & (product == each), reason)


def _lives(
    frame: pl.DataFrame, terms: _Terms, events: Events, basis: MortalityBasis, on: date, required: pl.Expr | None
) -> Iterator[Rule]:
    named, product, products = terms["table"], terms["product"], _products_in(frame)
    yield from _tables(terms, products, basis)
    keys = {key for each, key in basis.by_product.items() if each in products}
    for name in filter(terms.any_of, ("table", "pricing_table")):
        keys.update(frame[name].unique().drop_nulls())
    if required is not None:
        keys.update(frame.select(required.unique().drop_nulls()).to_series())
    for born, sex, counts in (
        ("birth_date", "sex", events.holder_counts),
        ("spouse_birth_date", "spouse_sex", events.spouse_counts),
    ):
        if not terms.any_of(born):
            continue
        if (frame[born] > on).any():  # as a rule none is, and `counts` takes long to work out
            yield Rule(born, counts & (terms[born] > on), said.IN_THE_FUTURE())
        for key in sorted(keys & basis.tables.keys()):
            by_default = product.is_in([each for each, default in basis.by_product.items() if default == key])
            is_used = (named == key).fill_null(by_default) | terms["pricing_table"].eq_missing(key)
            if required is not None:
                is_used |= required.eq_missing(key)
            table, on_table = basis.tables[key], counts & is_used
            for each_sex in SEXES:
                applies = on_table & (terms[sex] == each_sex)
                if each_sex not in table.rates:
                    yield Rule(sex, applies, said.NO_RATES(table=table.name))
                    continue
                for off_table, dates in _off_table(frame[born], table.rates[each_sex], on, basis.age_basis):
                    is_off = applies & terms[born].is_in(pl.Series(dates).implode())
                    if off_table is said.BELOW_THE_TABLE and dates.size:
                        rates = table.rates[each_sex]
                        at_start = _age_at_start(terms, born, dates, rates, on, basis.age_basis)
                        yield from _too_young(frame, born, is_off, at_start, rates, table.name)
                    else:
                        yield Rule(born, is_off, off_table(table=table.name))


def _too_young(
    frame: pl.DataFrame, born: str, is_off: pl.Expr, at_start: pl.Expr, rates: Rates, table: str
) -> Iterator[Rule]:
    """`alive_at_age` lets in a life whose contract does not start before that age."""
    in_time = at_start.is_between(rates.assumed_below or rates.first_age, rates.ages[-1] - 1).fill_null(False)
    if rates.assumed_below:
        yield Rule(born, is_off & ~in_time, said.STARTS_TOO_SOON(age=rates.assumed_below, table=table))
        return
    yield Rule(born, is_off & ~in_time, said.BELOW_THE_TABLE(table=table))
    for age in frame.select(at_start.filter(is_off & in_time).unique().sort()).to_series():
        yield Rule(born, is_off & at_start.eq_missing(age), said.STARTS_WITHIN(table=table, age=int(age)))


def _age_at_start(terms: _Terms, born: str, days: Dates, rates: Rates, on: date, age_basis: AgeBasis) -> pl.Expr:
    """The whole age, at its contract's first benefit, cover or premium, of a life born on one of those days."""
    extended, ages = rates.surviving_to(rates.first_age), age_on(days, on, age_basis)
    years, generation = np.unique(calendar_year(days), return_inverse=True)
    lacking = np.array([np.flatnonzero(np.isnan(extended.generation(int(year)))).max(initial=-1) for year in years])
    ages = np.where(ages >= lacking[generation] + 1, ages, -np.inf)  # a grid may lack the generation too
    begins = pl.min_horizontal(
        terms.start,
        pl.when(terms["premium"] > 0).then(terms.years_to("next_premium_date").fill_null(0.0)),
        pl.when(pays_instalments(terms["product"]) & terms.given("death_benefit")).then(0.0),
    )
    today = terms[born].replace_strict(pl.Series(days), pl.Series(ages), default=None)
    return (today + begins - terms.years_until(on) + _SLACK).floor()


# Every piece of a large file asks about the same generations.


def _off_table(born: pl.Series, rates: Rates, on: date, age_basis: AgeBasis) -> Iterator[tuple[Wording, Dates]]:
    """The days, within the span of those births, on which a life too old or too young for the table was born."""
    if (first := born.min()) is None:
        return
    span = np.array([first, born.max()], "datetime64[D]")
    first_day, last_day = span[0], min(span[1], np.datetime64(on))
    years = np.arange(int(calendar_year(first_day)), int(calendar_year(last_day)) + 1)
    covered = np.array([(ages.start, ages.stop) for ages in map(rates.covered_ages, years.tolist())]).reshape(-1, 2)
    # On every age basis, an age is within one of the difference in years.
    near_an_end = (on.year - years - 1 < covered[:, 0]) | (on.year - years + 1 >= covered[:, 1])
    if not near_an_end.any():
        return
    days = np.arange(first_day, last_day + 1)
    days = days[near_an_end[calendar_year(days) - years[0]]]
    ages, (youngest, past_oldest) = age_on(days, on, age_basis), covered[calendar_year(days) - years[0]].T
    yield said.PAST_THE_TABLE, days[ages >= past_oldest]
    yield said.BELOW_THE_TABLE, days[(ages < youngest) & (ages < past_oldest)]


def _events(terms: _Terms) -> Iterator[Rule]:
    for name, born in (
        ("death_date", "birth_date"),
        ("exit_date", "birth_date"),
        ("spouse_death_date", "spouse_birth_date"),
    ):
        if terms.any_of(name):
            yield Rule(name, terms[name] < terms[born], said.BEFORE_BIRTH_COLUMN(born=born))
            lived = terms.years_to(name) - terms.years_to(born)
            is_past = terms.years_to(name) <= 0  # a later one may stand for never
            yield Rule(name, is_past & (lived > OLDEST_AGE), said.LONG_AFTER_BIRTH(most=OLDEST_AGE, born=born))


def _products(terms: _Terms) -> Iterator[Rule]:
    if not terms.any_of("product"):
        return
    product, has_term = terms["product"], terms.given("term_years") | terms.given("end_date")
    needs_term = is_kind(lambda kind: kind.term == "needed", product)
    yield Rule("term_years", needs_term & ~has_term, said.NO_TERM())
    yield Rule("entry_date", is_renewable(product) & ~terms.given("entry_date"), said.NO_ANNIVERSARY())
    for name in filter(terms.any_of, TERM_COLUMNS):
        for each in (each for each, kind in KINDS.items() if not kind.takes(name)):
            reason = said.TERM_FOR_LIFE(product=each)
            yield Rule(name, (product == each) & terms.given(name), reason)
    for name in filter(terms.any_of, ANNUITY_ONLY):
        yield Rule(name, ~takes(name, product) & terms.given(name), said.ANNUITIES_ONLY())


def _schedules(terms: _Terms) -> Iterator[Rule]:
    given = terms.given
    for years, day in DATE_FOR_YEARS.items():
        if terms.any_of(years) and terms.any_of(day):
            yield Rule(day, given(years) & given(day), said.BOTH_GIVEN(other=years))
    if terms.any_of("term_years"):
        yield Rule("term_years", terms["term_years"] == 0, said.ZERO_TERM())
    if terms.any_of("first_payment_date"):
        for name in filter(terms.any_of, ("deferral_years", "start_date")):
            yield Rule(name, given("first_payment_date") & given(name), said.TWO_STARTS())
    # With no start given, an end in the past is a contract that has expired.
    has_start = given("first_payment_date") | given("start_date") | given("deferral_years")
    for name in filter(terms.any_of, ("end_date", "guarantee_end_date")):
        yield Rule(name, has_start & (terms.years_to(name) < terms.start), said.BEFORE_THE_START())


def _annuities(terms: _Terms, events: Events, basis: MortalityBasis) -> Iterator[Rule]:
    given, is_annuity = terms.given, pays_instalments(terms["product"])
    if terms.any_of("frequency"):
        yield Rule("frequency", is_annuity & ~terms["frequency"].is_in(FREQUENCIES), said.FREQUENCY())
        undated = is_annuity & (terms["frequency"] == 14) & ~given("first_payment_date")
        yield Rule("frequency", undated, said.UNDATED_EXTRAS())
    if terms.any_of("reversion"):
        reversion = terms["reversion"]
        yield Rule("reversion", ~reversion.is_between(0, 1), said.NOT_A_SHARE())
        for name in ("spouse_birth_date", "spouse_sex"):
            yield Rule(name, is_annuity & events.spouse_counts & ~given(name), said.REVERSION_NEEDS())
    if terms.any_of("guarantee_years", "guarantee_end_date"):
        reason = said.OUTLASTS_ANNUITY()
        slack = pl.when(given("end_date")).then(_SLACK).otherwise(0.0)
        # An end date is the last day on which a payment may fall, so the last period may run past it.
        slack += pl.when(given("end_date") & given("first_payment_date")).then(1 / terms["frequency"]).otherwise(0.0)
        outlasts = terms.start + terms["guarantee_years"] > terms.end + slack
        yield Rule("guarantee_years", given("guarantee_years") & outlasts, reason)
        slack = pl.when(given("end_date")).then(0.0).otherwise(_SLACK)
        yield Rule("guarantee_end_date", terms.years_to("guarantee_end_date") > terms.end + slack, reason)
    if terms.any_of("escalation_month"):
        yield Rule("escalation_month", ~terms["escalation_month"].is_between(1, 12), said.NOT_A_MONTH())
    if terms.any_of("escalation"):
        reason = said.RATE_IN_PERCENT()
        yield Rule("escalation", terms["escalation"].abs() >= LARGEST_RATE, reason)
    if terms.any_of("escalation_step"):
        step, name = terms["escalation_step"], "escalation_step"
        yield Rule(name, given(name) & given("escalation"), said.BOTH_GIVEN(other="escalation"))
        yield Rule(name, given(name) & (terms["amount"] == 0), said.NEEDS_AMOUNT())
        falls_below_zero = terms["amount"] + step * _steps_to_come(terms, basis) < -1e-9 * terms["amount"]
        reason = said.BELOW_ZERO()
        yield Rule(name, (step < 0) & (terms["amount"] > 0) & falls_below_zero, reason)


def _death_benefits(terms: _Terms) -> Iterator[Rule]:
    for name in filter(terms.any_of, DEATH_BENEFIT_COLUMNS):
        counts = terms.given(name) & takes(name, terms["product"])
        reason = said.DEATH_ALONE()
        yield Rule(name, counts & (terms["amount"] == 0), reason)
        if name != "death_benefit":  # extracts repeat the sum insured there
            yield Rule(name, terms.given(name) & ~counts, said.DEATH_COVER_ONLY())
    if terms.any_of("loan_rate"):
        follows = terms.given("loan_rate") & takes("loan_rate", terms["product"])
        yield Rule("loan_rate", follows & (terms["loan_rate"].abs() >= LARGEST_CONTRACT_RATE), said.RATE_IN_PERCENT())
        yield Rule(
            "loan_rate", follows & terms.given("death_benefit_step"), said.BOTH_GIVEN(other="death_benefit_step")
        )


def _steps_to_come(terms: _Terms, basis: MortalityBasis) -> pl.Expr:
    """The rises between the amount in force at `as_of` and the last payment that can fall due."""
    last_age = max(rates.ages[-1] for table in basis.tables.values() for rates in table.rates.values())
    spouse_born = pl.when(terms["reversion"] > 0).then(terms.years_to("spouse_birth_date"))
    for_life = pl.max_horizontal(terms.years_to("birth_date"), spouse_born) + last_age
    guaranteed = pl.coalesce(terms.years_to("guarantee_end_date"), terms.start + terms["guarantee_years"])
    length = pl.min_horizontal(terms.end, pl.max_horizontal(for_life, guaranteed)) - terms.start
    pays_on_last_day = terms.given("end_date") & terms.given("first_payment_date")
    slack = pl.when(pays_on_last_day).then(_SLACK).when(terms.given("end_date")).then(-_SLACK).otherwise(-1e-9)
    return (length + slack).floor() - (_SLACK - terms.start).floor().clip(0)


def _premiums(terms: _Terms) -> Iterator[Rule]:
    if not terms.any_of("premium"):
        return
    given, pays = terms.given, terms["premium"] > 0
    unending = pays & ~given("premium_years") & ~given("premium_end_date")
    yield Rule("premium_years", unending, said.UNENDING_PREMIUM())
    reason = said.OUTLASTS_CONTRACT()
    per_year = terms["premium_frequency"]
    if terms.any_of("premium_frequency"):
        yield Rule("premium_frequency", pays & ~per_year.is_in(PREMIUM_FREQUENCIES), said.PREMIUM_FREQUENCY())
    premiums = (terms["premium_years"] * per_year - 1e-9).ceil()
    last_premium = terms.years_to("next_premium_date").fill_null(0.0) + (premiums - 1) / per_year
    dated = given("start_date") | given("first_payment_date") | given("end_date") | given("next_premium_date")
    slack = pl.when(dated).then(_SLACK).otherwise(0.0)
    yield Rule("premium_years", pays & given("premium_years") & (last_premium >= terms.end - slack), reason)
    slack = pl.when(given("end_date")).then(0.0).otherwise(_SLACK)
    yield Rule("premium_end_date", pays & (terms.years_to("premium_end_date") > terms.end + slack), reason)


def _pricing(terms: _Terms, events: Events, needed: Collection[str]) -> Iterator[Rule]:
    given = terms.given
    is_guaranteed = events.exit.is_null() & (given("guarantee_years") | given("guarantee_end_date"))
    may_pay = events.holder_counts | events.spouse_counts | is_guaranteed
    for name in sorted(needed):
        yield Rule(name, may_pay & ~is_renewable(terms["product"]) & ~given(name), said.ACCOUNTING_NEEDS(column=name))
    for name in filter(terms.any_of, ("technical_rate", "later_technical_rate")):
        yield Rule(name, terms[name].abs() >= LARGEST_CONTRACT_RATE, said.RATE_IN_PERCENT())
    if terms.any_of("technical_rate_until", "later_technical_rate"):
        until, later = "technical_rate_until", "later_technical_rate"
        ends_first = terms.years_to(until) < terms.end.fill_null(OLDEST_AGE) - _SLACK
        yield Rule(later, may_pay & ends_first & ~given(later), said.NO_LATER_RATE())
        differs = ~terms[later].is_in([0.0]) & (terms[later] != terms["technical_rate"])
        yield Rule(until, may_pay & differs & ~given(until), said.NO_RATE_DATE())
    if terms.any_of("surrender_value"):
        yield Rule(
            "surrender_value", may_pay & (terms["surrender_value"] > 0) & (terms["amount"] == 0), said.NEEDS_AMOUNT()
        )
