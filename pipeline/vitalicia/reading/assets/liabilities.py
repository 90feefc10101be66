"""A file of payments to match: `time` in years, and `amount`."""

from pathlib import Path

import numpy as np
import polars as pl

from vitalicia.core.assets.bonds import on_month_ends
from vitalicia.core.checks.rules import Rule
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.reading.assets.bonds import LARGEST_AMOUNT, LONGEST_YEARS
from vitalicia.reading.assets.notices import about_the_scale
from vitalicia.reading.tabular.table import read_table
from vitalicia.reading.values.fields import Field, has_words
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.wording import Message, as_message
from vitalicia.settings.files import FileOptions

_FIELDS = (
    Field("time", "number", ("time years",), ("tiempo", "plazo"), required=True, vague=("t", "year", "years", "año")),
    Field("amount", "amount", ("payment", "payments"), ("importe", "pago", "pagos"), required=True),
)
_RULES = (
    Rule("time", ~pl.col("time").is_between(0, LONGEST_YEARS), f"must be years from today, from 0 to {LONGEST_YEARS}"),
    Rule("amount", pl.col("amount").abs() > LARGEST_AMOUNT, "is too large to be true"),
)
_OTHER_MEANINGS = {
    r"\bpresent values?\b|(?<!\bnot )(?<!\bnon )\bdiscounted\b": "payments before discounting",
    r"\bvalor(es)? actual|(?<!\bno )\bdescontados\b": "payments before discounting",
    r"\bcumulative\b|\bacumulad[oa]s?\b": "the payment at each time",
    r"\b(time|t|terms?|tiempo|plazos?) (months|meses|days|dias|quarters|trimestres)\b": "times in years",
}


def read_liabilities(source: Path | pl.DataFrame, options: FileOptions) -> tuple[CashFlows, list[Message]]:
    """The payments, negative where they are received, and any warnings."""
    table = read_table(source, _FIELDS, options)
    table.refuse_bad_rows(_RULES)
    doubts = [
        Doubt(
            as_message(
                f"{table.name} says '{table.titles[:80]}', but was read as {taken}. Convert it, or correct the title."
            )
        )
        for pattern, taken in _OTHER_MEANINGS.items()
        if has_words(pattern, table.titles)
    ]
    flows = CashFlows(on_month_ends(np.array(table.frame["time"])), table.frame["amount"])
    return flows, [*table.warnings, *doubts, *about_the_scale(table, "amount")]
