"""Terms that a file spreads over two columns: an amount and its period, two frequencies, a growth and its kind."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Literal

import polars as pl

from vitalicia.core.checks.policies import CONTRACT_RATES
from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.policies import FREQUENCIES, given, term
from vitalicia.core.contracts.products import pays_instalments
from vitalicia.core.interest.curve import LARGEST_CONTRACT_RATE, LARGEST_RATE
from vitalicia.reading.records.kind import RowDoubt
from vitalicia.reading.tabular.headers import Columns
from vitalicia.reading.values.cells import PERCENT_HEADER, as_text
from vitalicia.reading.values.fields import has_words
from vitalicia.reading.values.units import EACH_PAYMENT, period_in, times_a_year
from vitalicia.saying.choices import Choice, Setting
from vitalicia.saying.messages import policies as said
from vitalicia.saying.messages import reasons
from vitalicia.settings.portfolio import Period

LEAST_USUAL_RATE = 0.001
_LARGEST = {  # that make sense as decimals
    "escalation": LARGEST_RATE,
    "reversion": 1.0,
    **dict.fromkeys(CONTRACT_RATES, LARGEST_CONTRACT_RATE),
}
_LARGEST_USUAL_GUARANTEE = 0.08
_OTHER_TRANCHE = {"technical_rate": "later_technical_rate", "later_technical_rate": "technical_rate"}
_TELLING_CELLS = 200


def with_payments_a_year(frame: pl.DataFrame) -> pl.DataFrame:
    """Mensual beside 14 pagas is 14 payments. Either column will do where the other is empty."""
    if "periodicity" not in frame.columns:
        return frame
    return frame.with_columns(frequency=pl.coalesce(name for name in ("frequency", "periodicity") if name in frame))


def with_yearly_amount(frame: pl.DataFrame, period: Period | Literal["payment"] | None) -> pl.DataFrame:
    """A month's amount is paid 14 times where there are 14 payments. A sum insured has no period."""
    if period is None:
        return frame
    times = payments = term(frame, "frequency")
    if period != "payment":
        times = pl.when((payments == 14) & (period == "month")).then(14).otherwise(times_a_year(period))
    yearly = (pl.col("amount") * times).round_sig_figs(15)
    return frame.with_columns(amount=pl.when(pays_instalments(term(frame, "product"))).then(yearly).otherwise("amount"))


def with_growth(frame: pl.DataFrame) -> pl.DataFrame:
    """Simple growth is a fixed step: its rate times the amount."""
    if "escalation_type" not in frame.columns:
        return frame
    is_simple = (pl.col("escalation_type") == "simple") & given(frame, "escalation") & ~given(frame, "escalation_step")
    rate = term(frame, "escalation")
    return frame.with_columns(
        escalation_step=pl.when(is_simple)
        .then((rate * pl.col("amount")).round_sig_figs(15))
        .otherwise(term(frame, "escalation_step")),
        escalation=pl.when(is_simple).then(0.0).otherwise(rate),
        simple_rate=pl.when(is_simple).then(rate),
    )


def unit_rules(frame: pl.DataFrame) -> Iterator[Rule]:
    if "periodicity" in frame.columns:
        differs = pl.col("periodicity").clip(upper_bound=12) != pl.col("frequency").clip(upper_bound=12)
        reason = reasons.TWO_FREQUENCIES()
        yield Rule("periodicity", differs & (pays_instalments(term(frame, "product"))), reason)
    if "escalation_type" in frame.columns:
        kind, rises = pl.col("escalation_type"), given(frame, "escalation") | given(frame, "escalation_step")
        yield Rule("escalation_type", (kind == "level") & rises, reasons.LEVEL_WITH_INCREASE())
        reason = reasons.RATE_IN_PERCENT()
        yield Rule("escalation", pl.col("simple_rate").abs() >= LARGEST_RATE, reason)


def rates_in_other_units(
    frame: pl.DataFrame, cells: pl.DataFrame, columns: Columns, stated: Mapping[str, str | None]
) -> Iterator[RowDoubt]:
    """A stray 3.5 among decimals is only a bad row. `stated` has each field's `unit` in the run file."""

    def is_in_percent(name: str) -> bool:
        by_header = name in columns.fields and PERCENT_HEADER.search(columns.header_of(name))
        return stated.get(name) == "percent" or bool(by_header and not stated.get(name))

    for name, largest in _LARGEST.items():
        if name not in columns.fields:
            continue
        rates, units = frame[name].abs(), {"percent": said.IF_PERCENT(), "per_unit": said.IF_DECIMAL()}
        ways = {unit: Choice(when, {"unit": {name: unit}}) for unit, when in units.items()}
        if "%" in "".join(as_text(cells[str(columns.fields[name])]).drop_nulls().head(_TELLING_CELLS)):
            continue
        if not PERCENT_HEADER.search(columns.header_of(name)):
            if 2 * (rates > largest).sum() > (rates > 0).sum():
                yield RowDoubt(
                    Rule(name, pl.col(name).abs() > largest, said.IN_PERCENT()),
                    [replace(ways["percent"], is_sure=True)],
                )
            elif other := _OTHER_TRANCHE.get(name):  # 0.10 is a likely percentage, and passes for a decimal
                most, reason = _LARGEST_USUAL_GUARANTEE, said.HIGH_GUARANTEE(most=_LARGEST_USUAL_GUARANTEE)
                if is_in_percent(other):
                    most, reason = 0.0, said.UNLIKE_OTHER_RATE(other=other)
                rule = Rule(name, pl.col(name).abs().is_between(most, largest, closed="none"), reason)
                yield RowDoubt(rule, [ways["percent"], ways["per_unit"]])
        elif name != "reversion" and (rates > 0).any() and not (rates > LEAST_USUAL_RATE).any():
            yield RowDoubt(Rule(name, pl.col(name) != 0, said.PERCENT_OR_NOT()), [ways["per_unit"], ways["percent"]])


def ways_to_read_amount(header: str, yearly: Choice, present: Collection[str]) -> list[Choice]:
    """An amount for part of a year also says how often it is paid, unless a column does."""
    if "period" not in yearly.keys:
        return [yearly]
    period, is_mapped = period_in(header), "amount" in present
    scale: dict[str, Setting] = {key: value for key, value in yearly.keys.items() if key == "money_unit"}
    each_payment = {"columns": {"instalment": header}, **scale}
    if "frequency" in present:
        if period is None or has_words(EACH_PAYMENT, header):
            return [Choice(said.IF_EACH_PAYMENT_INSTEAD() if is_mapped else said.IF_EACH_PAYMENT(), each_payment)]
        return [yearly]
    times = times_a_year(period or "month")
    if times not in FREQUENCIES:
        return [Choice(said.AND_MONTHLY(when=yearly.when), {**yearly.keys, "defaults": {"frequency": 12}})]
    # 14 payments can be valued only on real dates.
    counts = (12, 14) if times == 12 and "first_payment_date" in present else (times,)
    keys = yearly.keys if is_mapped else each_payment
    return [Choice(said.IF_PAID_TIMES(times=count), {**keys, "defaults": {"frequency": count}}) for count in counts]
