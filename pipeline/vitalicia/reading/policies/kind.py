"""How the rows of a policy file are completed and checked. A history is such a file that is studied, and not valued."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, replace
from datetime import date
from pathlib import Path
from typing import Self

import polars as pl

from vitalicia.core.basis.accounting import required_table
from vitalicia.core.basis.assumptions import Basis, MortalityBasis
from vitalicia.core.checks.policies import DATE_FOR_YEARS, history_rules, policy_rules
from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.events import Events
from vitalicia.core.contracts.policies import ON_REQUEST, Wanted, given, term
from vitalicia.core.contracts.products import pays_at_maturity, pays_instalments, takes
from vitalicia.core.contracts.renewal import with_boundary
from vitalicia.core.contracts.segments import SEGMENT
from vitalicia.errors import InputError, Question
from vitalicia.frozen import frozen
from vitalicia.reading.opening.files import matching_files
from vitalicia.reading.policies.amounts import amount_rules, amounts_elsewhere, with_amount_fields, with_own_amounts
from vitalicia.reading.policies.doubts import (
    ON_NO_INSURANCE,
    about_exits,
    about_floors,
    about_renewals,
    about_selection,
    header_doubts,
    header_questions,
    unlikely_terms,
)
from vitalicia.reading.policies.fields import LOAN_RATE, fields_on_request, policy_fields
from vitalicia.reading.policies.lapses import LapseChecks
from vitalicia.reading.policies.lookalikes import policy_lookalikes
from vitalicia.reading.policies.named_doubts import about_names, about_tables
from vitalicia.reading.policies.premiums import unending_premiums, with_premium_ends
from vitalicia.reading.policies.segments import Segmenting
from vitalicia.reading.policies.units import (
    LEAST_USUAL_RATE,
    rates_in_other_units,
    unit_rules,
    ways_to_read_amount,
    with_growth,
    with_payments_a_year,
    with_yearly_amount,
)
from vitalicia.reading.records.batch import KEPT
from vitalicia.reading.records.births import birth_notices, birth_rules, with_birth_date
from vitalicia.reading.records.exits import (
    BY_DEATH,
    EXIT_REASON,
    unknown_reasons,
    with_exits_at_death,
    with_survivors_spared,
)
from vitalicia.reading.records.kind import RecordKind, RowDoubt, with_default
from vitalicia.reading.records.read import Reading
from vitalicia.reading.tabular.headers import Columns
from vitalicia.reading.values.fields import Field, header_key
from vitalicia.saying.choices import Choice, confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import experience, policies, records
from vitalicia.saying.messages import reasons as said
from vitalicia.saying.wording import Message
from vitalicia.settings.files import Where
from vitalicia.settings.portfolio import PortfolioSettings, RecordSettings

_RESULT_COLUMNS = ("run_id", "policy_id", "scenario", "pv", "duration", "cohort", "amount", "premium", "is_member")
REVIVED = "revived"  # marks the rows that pay on after a death only by their exit_reason
_LIVES = ("", "spouse_")
_NOTHING_MORE = Wanted()
_NO_LAPSES = LapseChecks()
# Ways of saying the same thing. A row that uses one takes no default for another.
_ALTERNATIVES = (
    *({years, day} for years, day in DATE_FOR_YEARS.items()),
    {"deferral_years", "start_date", "first_payment_date"},
    {"escalation", "escalation_step"},
)


def policy_files(settings: PortfolioSettings) -> list[Path]:
    if settings.path is None:
        raise InputError("No policy file is named. Give `path` under [portfolio] in the run file, or --policies.")
    return matching_files(settings.path)


@frozen
class PolicyRecords(RecordKind):
    _: KW_ONLY
    as_of: date
    basis: MortalityBasis
    wanted: Wanted
    ignored_reason: str | None = None  # a header of exit_reason that `ignore` lists
    pays_no_death_benefit_on_savings: bool = False
    is_each_payment: bool = False  # an annuity's amount
    marks: tuple[str, ...] = (REVIVED,)
    segmenting: Segmenting | None = None
    requiring: Basis | None = None  # if it requires tables of the accounting provision
    lapses: LapseChecks = _NO_LAPSES

    @classmethod
    def of(
        cls, settings: PortfolioSettings, valuation_date: date, basis: MortalityBasis, wanted: Wanted = _NOTHING_MORE
    ) -> Self:
        as_of = settings.as_of or valuation_date
        if as_of > valuation_date:
            raise InputError(
                f"`as_of` ({as_of}) is after the valuation date ({valuation_date}). Use an earlier extract."
            )
        requested, usual = fields_on_request(basis.tables), policy_fields(basis.tables)
        if any(header_key(each) in LOAN_RATE.keys for each in settings.keep):  # from a time when it changed no value
            usual = tuple(replace(each, beside=each.name) if each == LOAN_RATE else each for each in usual)
        # A date of entry that cannot be read troubles only the features that use it.
        fields = tuple(
            replace(each, unreadable="bad_row") if each.name in wanted.read else each
            for each in (*usual, *(each for each in requested if each.name in wanted.read))
        )
        return cls(
            plural="policies",
            fields=fields,
            unwanted=tuple(each for each in requested if each.name not in wanted.read),
            wanted=wanted,
            pays_no_death_benefit_on_savings=ON_NO_INSURANCE in settings.confirmed,
            id_field="policy_id",
            total_fields=("amount",),
            today=valuation_date,
            reserved=_RESULT_COLUMNS,
            as_of=as_of,
            basis=basis,
            lookalikes=policy_lookalikes(wanted.read),
            ignored_reason=next((each for each in settings.ignore if header_key(each) in EXIT_REASON.keys), None),
        )

    def in_segments(self, segmenting: Segmenting | None) -> Self:
        return replace(self, segmenting=segmenting, marks=(*self.marks, SEGMENT))

    @property
    def tests(self) -> Mapping[str, Where]:
        return self.segmenting.tests if self.segmenting else {}

    def under(self, settings: RecordSettings) -> Self:
        kind = replace(self, fields=with_amount_fields(self.fields, settings.columns))
        if settings.period.get("amount") == "payment":
            period = {**settings.period, "amount": "year"}
            kind, settings = replace(kind, is_each_payment=True), settings.model_copy(update={"period": period})
        return RecordKind.under(kind, settings)

    def in_units(self, frame: pl.DataFrame) -> pl.DataFrame:
        """`complete` makes the amount a year's, since that depends on the product and the frequency."""
        return RecordKind.in_units(replace(self, period={**self.period, "amount": "year"}), frame)

    def complete(self, frame: pl.DataFrame, defaults: Mapping[str, pl.Expr]) -> pl.DataFrame:
        for life in _LIVES:
            frame = with_birth_date(frame, self.as_of, defaults, life)
        if "guarantee_months" in frame.columns:
            frame = frame.with_columns(guarantee_years=pl.col("guarantee_months") / 12)
        frame = with_payments_a_year(frame)
        if "product" in defaults:
            frame = frame.with_columns(with_default(frame, "product", defaults["product"]))
        if "frequency" in frame.columns and frame["frequency"].min() == 0:  # a filler, but a fault in an annuity
            counts = pays_instalments(term(frame, "product")) | (pl.col("frequency") > 0)
            frame = frame.with_columns(pl.when(counts).then("frequency"))
        if self.segmenting:
            frame = self.segmenting.assign(frame)
        frame = frame.with_columns(
            with_default(frame, name, pl.when(_takes_default(frame, name)).then(value))
            for name, value in defaults.items()
        )
        if "next_premium_date" in frame.columns:  # for a doubt, since renewable term takes another
            frame = frame.with_columns(next_receipt="next_premium_date")
        frame = with_premium_ends(with_boundary(frame, self.today), self.as_of)
        if self.pays_no_death_benefit_on_savings and "death_benefit" in frame.columns:
            frame = frame.with_columns(
                pl.when(~pays_at_maturity(term(frame, "product"))).then("death_benefit"), as_given="death_benefit"
            )
        if "exit_reason" in frame.columns:
            frame = _with_deaths_by_reason(frame, self.today, self.as_of)
        if ("instalment" in frame.columns or self.is_each_payment) and "frequency" not in frame.columns:
            raise InputError("An instalment needs a frequency: add that column, or defaults = { frequency = 12 }.")
        if "instalment" in frame.columns:
            payments = pl.when(pays_instalments(term(frame, "product"))).then("frequency").otherwise(1)
            frame = frame.with_columns(amount=pl.col("instalment") * payments)
        frame = with_own_amounts(frame)
        return with_growth(with_yearly_amount(frame, "payment" if self.is_each_payment else self.period.get("amount")))

    def rules(self, frame: pl.DataFrame) -> Iterator[Rule]:
        for life in _LIVES:
            yield from birth_rules(frame, life)
        yield from amount_rules(frame)
        if "instalment" in frame.columns or self.is_each_payment:
            lacks = pays_instalments(term(frame, "product")) & pl.col("frequency").is_null()
            yield Rule("frequency", lacks, said.INSTALMENT_NEEDS())
        yield from unit_rules(frame)
        required = required_table(self.requiring, term(frame, "product")) if self.requiring else None
        yield from policy_rules(frame, self.basis, self.today, self.as_of, self.wanted.needed, required)
        yield from self.lapses.rules(frame, Events(frame, self.today, self.as_of))

    def notices(self, headers: Mapping[str, str], settings: RecordSettings) -> Iterator[Doubt]:
        yield from header_doubts(headers, settings)
        for field in (self.named(name) for name in ON_REQUEST if name in self.wanted.read - headers.keys()):
            for header in (each for each in settings.ignore if header_key(each) in field.keys):
                choices = Choice(records.TO_READ_IT(), field.read_from(header)), confirming(f"no_{field.name}")
                yield Doubt(policies.IGNORED_ON_REQUEST(header=header, field=field.name), None, choices)
        for life in _LIVES:
            yield from birth_notices(headers, self.as_of, life)

    def questions(self, headers: Mapping[str, str], settings: RecordSettings) -> Iterator[Question]:
        return header_questions(headers, settings)

    def doubts(self, frame: pl.DataFrame, headers: Mapping[str, str]) -> Iterator[RowDoubt]:
        events = Events(frame, self.today, self.as_of)
        yield from unlikely_terms(frame, headers, events, self.as_of)
        yield from about_renewals(frame, events, self.today)
        yield from about_names(frame)
        yield from about_tables(frame, headers, "pricing_table" in self.wanted.read)
        for name in (each.name for each in self.fields if each.unit == "percent" and each.name in headers):
            is_tiny = pl.col(name).abs().is_between(0, LEAST_USUAL_RATE, closed="none")
            yield RowDoubt(Rule(name, is_tiny, policies.TINY_RATE()), [confirming("tiny_rates")])
        yield from about_exits(frame, events, self.ignored_reason)
        yield from self.lapses.doubts(frame, Events(frame, self.today, self.as_of))
        yield from about_selection(frame, self.basis)
        if "technical_rate" in self.wanted.needed:
            yield from about_floors(frame, events, self.today)
        if self.segmenting:
            yield from self.segmenting.doubts(frame, self.basis)

    def remedies(self, frame: pl.DataFrame, cells: pl.DataFrame, columns: Columns) -> Iterator[RowDoubt]:
        yield from amounts_elsewhere(frame, cells, columns)
        yield from rates_in_other_units(frame, cells, columns, {each.name: each.unit for each in self.fields})
        yield from unending_premiums(frame, set(columns.fields))

    def ways_to_read(self, header: str, field: Field, present: Collection[str]) -> list[Choice]:
        ways = super().ways_to_read(header, field, present)
        return ways_to_read_amount(header, ways[0], present) if field.name == "amount" else ways


def _with_deaths_by_reason(frame: pl.DataFrame, on: date, as_of: date) -> pl.DataFrame:
    """An insurer may clear the spouse of a policy that it holds as ended. That is a doubt, and no bad row."""
    status, has_spouse = term(frame, "status"), given(frame, "spouse_birth_date") & given(frame, "spouse_sex")
    reverts = given(frame, "reversion") & ~given(frame, "spouse_death_date")
    has_event = status.is_in(["dead", "ended"]) | given(frame, "exit_date") | given(frame, "death_date")
    frame, before = with_survivors_spared(frame, given(frame, "previous_id") & ~has_event), Events(frame, on, as_of)
    frame = frame.with_columns((BY_DEATH & (before.death.is_null() | before.exit.is_not_null())).alias(REVIVED))
    lacking = BY_DEATH & (status != "dead") & reverts & ~has_spouse
    frame = with_exits_at_death(frame).with_columns(
        [pl.when(~lacking).then("reversion")] if "reversion" in frame.columns else [],
        status=pl.when(BY_DEATH).then(pl.lit("dead")).otherwise(status),
        lacks_spouse=lacking,
    )
    return frame.with_columns(pl.col(REVIVED) & Events(frame, on, as_of).death.is_not_null())


def _takes_default(frame: pl.DataFrame, name: str) -> pl.Expr:
    product = term(frame, "product")
    conditions = [pays_instalments(product) if name == "death_benefit" else takes(name, product)]
    conditions += [~given(frame, other) for names in _ALTERNATIVES if name in names for other in sorted(names - {name})]
    return pl.all_horizontal(conditions)


def about_history(reading: Reading) -> list[Message]:
    """Its warnings, settled or not. The usual one of bad rows speaks of the valuation."""
    warnings = [warning for warning in reading.warnings if warning.wording != records.SET_ASIDE]
    if bad := reading.rows_read - reading.valued:
        warnings.append(experience.SET_ASIDE(bad=bad, rows=reading.rows_read))
    return warnings + reading.settled


@frozen
class HistoryRecords(PolicyRecords):
    """A life may be off the table today, and the terms of a contract need not be complete."""

    _: KW_ONLY
    marks: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # A study values nothing, so the terms of sale are never missed, whatever their cells hold.
        watched = tuple(replace(each, neutral=".*") if each.awaits else each for each in self.lookalikes)
        object.__setattr__(self, "lookalikes", watched)

    def keeping_if_there(self, names: Iterable[str]) -> Self:
        optional = (Field(KEPT + name, "text", (name,), once_ignored=True, shares=True) for name in names)
        return replace(self, fields=(*self.fields, *optional))

    def rules(self, frame: pl.DataFrame) -> Iterator[Rule]:
        for life in _LIVES:
            yield from birth_rules(frame, life)
        yield from unit_rules(frame)
        yield from history_rules(frame, self.basis, self.as_of)

    def doubts(self, frame: pl.DataFrame, headers: Mapping[str, str]) -> Iterator[RowDoubt]:
        return unknown_reasons(frame)

    def remedies(self, frame: pl.DataFrame, cells: pl.DataFrame, columns: Columns) -> Iterator[RowDoubt]:
        return amounts_elsewhere(frame, cells, columns)
