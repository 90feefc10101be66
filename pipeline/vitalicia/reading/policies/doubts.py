"""What a policy file says that could change its value, and that the run does not act on."""

from collections.abc import Iterator, Mapping
from datetime import date

import polars as pl

from vitalicia.core.basis.assumptions import MortalityBasis
from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.events import Events
from vitalicia.core.contracts.policies import STATUSES, given, term
from vitalicia.core.contracts.products import is_renewable, pays_at_maturity, pays_instalments, pays_on_death, takes
from vitalicia.errors import Question
from vitalicia.reading.policies.amounts import OF
from vitalicia.reading.policies.premiums import IF_DATED
from vitalicia.reading.records.exits import BY_DEATH, unknown_exits, unknown_reasons
from vitalicia.reading.records.kind import RowDoubt
from vitalicia.reading.values.fields import has_words
from vitalicia.reading.values.units import period_in, times_a_year
from vitalicia.saying.choices import Choice, Keys, confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common, records, tables
from vitalicia.saying.messages import policies as said
from vitalicia.settings.portfolio import RecordSettings

ON_NO_INSURANCE = "death_benefit_on_insurance"  # confirmed, it keeps that column to annuities, as a release did
_OF_NO_PERIOD = r"^(importe|(imp\w* )?renta|pension|prestacion|cuantia|benefit)$"
_SUM_INSURED = r"^(?!.*(renta|annuit|pension))(.*)(\b(sum|suma|capital|cap) ?(insured|assured|aseg)|\bface\b)"
_LONGEST_USUAL_GUARANTEE = 45
_LARGEST_USUAL_ESCALATION = 0.15
_ROUNDED_UP_BY = (1e-9, 0.0051)  # years: more than the engine forgives, and no more than two decimals explain
_PERIODS = {"week": said.WEEK(), "month": said.MONTH(), "quarter": said.QUARTER(), "half_year": said.HALF_YEAR()}
_LUMP_SUMS = {
    "term": said.IF_TERM(),
    "whole_life": said.IF_WHOLE_LIFE(),
    "endowment": said.IF_ENDOWMENT(),
    "pure_endowment": said.IF_PURE_ENDOWMENT(),
}


def header_questions(headers: Mapping[str, str], settings: RecordSettings) -> Iterator[Question]:
    header = headers.get("amount", "")
    if has_words(_SUM_INSURED, header) and "product" not in {*headers, *settings.defaults}:
        problem = f"'{header}' is a lump sum, but no column holds the product, so it would be paid as a yearly annuity."
        yield Question(problem, _products({*headers, *settings.defaults}))


def _products(present: set[str]) -> list[Choice]:
    has_term = bool(present & {"term_years", "end_date"})
    choices = [
        Choice(when, {"defaults": {"product": product}})
        for product, when in _LUMP_SUMS.items()
        if (product != "whole_life") == has_term
    ]
    return [*choices, Choice(said.IF_ANNUITY(), {"defaults": {"product": "annuity"}})]


def header_doubts(headers: Mapping[str, str], settings: RecordSettings) -> Iterator[Doubt]:
    present, header = {*headers, *settings.defaults}, headers.get("amount", "")
    if "frequency" in present and has_words(_OF_NO_PERIOD, header) and "amount" not in settings.period:
        choices = [
            Choice(common.IF_RIGHT(), {"columns": {"amount": header}}),
            Choice(said.IF_EACH_PAYMENT(), {"columns": {"instalment": header}}),
        ]
        yield Doubt(said.TAKEN_AS_YEARLY(header=header), None, choices)
    own = headers.get(f"{OF}annuity", "")
    if "frequency" in present and has_words(_OF_NO_PERIOD, own) and "amount" not in settings.period:
        periods = (common.IF_RIGHT(), "year"), (said.IF_EACH_PAYMENT(), "payment")
        yield Doubt(
            said.TAKEN_AS_YEARLY(header=own),
            None,
            [Choice(when, {"period": {"amount": each}}) for when, each in periods],
        )
    if "product" not in present and has_words(r"^capital$", header):
        yield Doubt(said.MAYBE_LUMP_SUM(header=header), None, _products(present))


def unlikely_terms(frame: pl.DataFrame, headers: Mapping[str, str], events: Events, as_of: date) -> Iterator[RowDoubt]:
    yield from _about_amounts(frame, headers)
    if "reversion" not in frame.columns and "spouse_birth_date" in frame.columns:
        reason = said.SPOUSE_WITHOUT_REVERSION()
        choices = [Choice(said.IF_NO_REVERSION(), {"defaults": {"reversion": 0}})]
        yield RowDoubt(Rule("spouse_birth_date", given(frame, "spouse_birth_date"), reason), choices)
    if "guarantee_years" in headers:
        years = pl.col("guarantee_years")
        rule = Rule("guarantee_years", (years > _LONGEST_USUAL_GUARANTEE) & (years % 12 == 0), said.LIKE_MONTHS())
        choices = [
            Choice(said.IF_MONTHS(), {"period": {"guarantee_years": "month"}}),
            Choice(said.IF_YEARS(), {"period": {"guarantee_years": "year"}}),
        ]
        yield RowDoubt(rule, choices)
    if "escalation" in frame.columns:
        reason = said.HIGH_ESCALATION(most=_LARGEST_USUAL_ESCALATION)
        rule = Rule("escalation", pl.col("escalation").abs() > _LARGEST_USUAL_ESCALATION, reason)
        yield RowDoubt(rule, [confirming("high_escalation")])
    if "escalation_type" in headers:
        reason = said.SIMPLE_GROWTH()
        choices = [Choice(common.IF_RIGHT(), {"columns": {"escalation_type": headers["escalation_type"]}})]
        yield RowDoubt(Rule("escalation_type", pl.col("escalation_type") == "simple", reason), choices)
    if "death_benefit" in headers:
        yield from _about_death_benefits(frame)
    if "loan_rate" in frame.columns:
        ignored = given(frame, "loan_rate") & ~takes("loan_rate", term(frame, "product"))
        yield RowDoubt(Rule("loan_rate", ignored, said.LOAN_ON_OTHERS()), [confirming("loan_rate_on_other_products")])
    for rule in _rounded_up(frame):
        yield RowDoubt(rule, [confirming("broken_periods")])
    for rule in _premiums_off_their_day(frame, as_of):
        yield RowDoubt(rule._replace(broken=rule.broken & events.holder_counts), [confirming("premium_dates")])
    if {"premiums_due", "premium", "next_premium_date"} <= set(frame.columns):
        may_be_paid_up = given(frame, "premium") & ~given(frame, "next_premium_date") & events.holder_counts
        yield RowDoubt(
            Rule("premium", may_be_paid_up, said.MAY_BE_PAID_UP()), [IF_DATED, confirming("premiums_without_a_date")]
        )


def _about_death_benefits(frame: pl.DataFrame) -> Iterator[RowDoubt]:
    product = term(frame, "product")
    written = pl.col("as_given" if "as_given" in frame.columns else "death_benefit")
    unread = Choice(said.IF_ON_ANNUITIES_ALONE(), {"confirmed": [ON_NO_INSURANCE]})
    is_other_sum = (written != 0) & (written != pl.col("amount"))
    is_read = takes("death_benefit", product) & given(frame, "death_benefit")
    rule = Rule("death_benefit", is_other_sum & ~is_read, said.DEATH_BENEFIT_ON_INSURANCE())
    yield RowDoubt(rule, [confirming("death_benefit_on_death_cover"), unread])
    # Extracts repeat the sum insured in that column, whatever the product.
    repeats = (written != 0) & ~is_other_sum & pays_at_maturity(product) & ~pays_on_death(product)
    rule = Rule("death_benefit", repeats, said.AS_AN_ENDOWMENT())
    yield RowDoubt(rule, [confirming("pure_endowments_that_pay_on_death"), unread])


def about_renewals(frame: pl.DataFrame, events: Events, today: date) -> Iterator[RowDoubt]:
    if not {"product", "entry_date", "end_date"} <= set(frame.columns):
        return
    renews = is_renewable() & events.holder_counts
    rule = Rule("end_date", renews & (pl.col("end_date") < today), said.RENEWAL_IS_PAST())
    yield RowDoubt(rule, [confirming("expired_renewables")])
    if "next_receipt" in frame.columns:
        is_yearly = given(frame, "premium") & (term(frame, "premium_frequency") == 1)
        within_the_year = (pl.col("next_receipt") > today) & (pl.col("next_receipt") < pl.col("end_date"))
        is_off = renews & is_yearly & within_the_year & (pl.col("next_receipt") != pl.col("entry_date"))
        yield RowDoubt(Rule("next_premium_date", is_off, said.OFF_THE_RENEWAL()), [confirming("renewal_dates")])


def about_exits(frame: pl.DataFrame, events: Events, ignored_reason: str | None) -> Iterator[RowDoubt]:
    """Those that may have been deaths, and the deaths that only a reason shows."""
    yield from unknown_reasons(frame)
    reverts = given(frame, "reversion") & ~given(frame, "spouse_death_date")
    would_go_on = reverts | given(frame, "guarantee_years") | given(frame, "guarantee_end_date")
    is_cut_off = events.exit.is_not_null() & events.death.is_null() & would_go_on
    if {"status", "exit_date"} <= set(frame.columns):
        yield from unknown_exits(frame, is_cut_off & ~pl.col("status").is_in(STATUSES))
    if "exit_reason" in frame.columns:
        is_late = term(frame, "exit_date") > term(frame, "death_date").dt.offset_by("1y")
        rule = Rule("exit_reason", BY_DEATH & is_late & reverts, records.LATE_DEATH_EXIT())
        yield RowDoubt(rule, [confirming("late_exits_by_death")])
        rule = Rule("exit_reason", pl.col("lacks_spouse"), records.DEATH_WITHOUT_SPOUSE())
        yield RowDoubt(rule, [confirming("deaths_without_spouse")])
    elif ignored_reason:
        rule = Rule("exit_reason", is_cut_off, records.REASON_IGNORED(header=ignored_reason))
        reading = Choice(records.TO_READ_IT(), {"columns": {"exit_reason": ignored_reason}})
        yield RowDoubt(rule, [reading, confirming("ignored_exit_reasons")])


def about_floors(frame: pl.DataFrame, events: Events, today: date) -> Iterator[RowDoubt]:
    if "surrender_value" in frame.columns:
        is_guaranteed = given(frame, "guarantee_years") | (term(frame, "guarantee_end_date") > today)
        goes_on = events.death.is_not_null() & (events.spouse_counts | (events.exit.is_null() & is_guaranteed))
        rule = Rule("surrender_value", (pl.col("surrender_value") > 0) & goes_on, said.FLOOR_AFTER_DEATH())
        yield RowDoubt(rule, [confirming("surrender_values_after_death")])


def about_selection(frame: pl.DataFrame, basis: MortalityBasis) -> Iterator[RowDoubt]:
    if select := basis.select_tables:
        by_default = term(frame, "product").is_in([each for each, name in basis.by_product.items() if name in select])
        is_select = term(frame, "table").cast(pl.String).is_in(select).fill_null(by_default)
        rule = Rule("entry_date", is_select & ~given(frame, "entry_date"), tables.NO_ENTRY_DATE())
        yield RowDoubt(rule, [confirming("ultimate_rates")])


def _about_amounts(frame: pl.DataFrame, headers: Mapping[str, str]) -> Iterator[RowDoubt]:
    header, is_annuity = headers.get("amount", ""), pays_instalments(term(frame, "product"))
    if "product" in headers and has_words(r"^(?!.*capital)(.*)(renta|annuity|pension)", header):
        reason = said.TERM_INSURANCE()
        yield RowDoubt(Rule("product", pl.col("product") == "term", reason), [confirming("term_insurance")])
    if "product" in headers and has_words(_SUM_INSURED, header):
        reason = said.NO_PRODUCT()
        choices = [Choice(said.IF_ANNUITIES(), {"defaults": {"product": "annuity"}})]
        yield RowDoubt(Rule("product", pl.col("product").is_null(), reason), choices)
    payments = term(frame, "frequency")
    if period := period_in(each := headers.get("instalment", "")):
        reason = said.OWN_FREQUENCY(period=_PERIODS[period])
        rule = Rule("instalment", is_annuity & (payments.clip(upper_bound=12) != times_a_year(period)), reason)
        keys: Keys = {"columns": {"amount": each}, "period": {"amount": period}}
        yield RowDoubt(rule, [Choice(said.IF_HEADER_RIGHT(), keys), confirming("instalments")])
    if period_in(header) == "month":
        choices = [
            Choice(common.IF_RIGHT(), {"period": {"amount": "month"}}),
            Choice(said.IF_TWELFTH(), {"period": {"amount": 12}}),
        ]
        yield RowDoubt(Rule("amount", is_annuity & (payments == 14), said.FOURTEEN_TIMES()), choices)


def _rounded_up(frame: pl.DataFrame) -> Iterator[Rule]:
    per_year = term(frame, "frequency").clip(upper_bound=12)
    for years, day in (("term_years", "end_date"), ("guarantee_years", "guarantee_end_date")):
        if years in frame.columns:
            excess = (pl.col(years) * per_year % 1 / per_year).is_between(*_ROUNDED_UP_BY)
            reason = said.ROUNDED_UP(field=day)
            yield Rule(years, excess & pays_instalments(term(frame, "product")), reason)


def _premiums_off_their_day(frame: pl.DataFrame, as_of: date) -> Iterator[Rule]:
    undated = given(frame, "premium") & ~given(frame, "next_premium_date")
    for name in ("premium_end_date", "start_date"):
        if name in frame.columns:
            day = pl.col(name).dt
            reason = said.OFF_ANNIVERSARY(as_of=as_of)
            yield Rule(name, undated & ((day.month() != as_of.month) | (day.day() != as_of.day)), reason)
