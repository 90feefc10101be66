"""Products under the names that insurers sell them by, and the terms that such a name promises."""

from collections.abc import Iterator

import polars as pl

from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.policies import given, term
from vitalicia.core.contracts.products import pays_instalments
from vitalicia.reading.records.record_kind import WRITTEN, RowDoubt
from vitalicia.reading.values.fields import has_words
from vitalicia.saying.choices import confirming
from vitalicia.saying.messages import policies as said

# An annuity certain is paid dead or alive, and one for disability or orphans ends for causes that are not modelled.
_NO_LIFE_ANNUITY = (
    r"(?!.*(financier|renta\w* cierta|annuity certain|orfandad|orphan|invalid|incapac|disab|depend|unit|fija|variable))"
)
PRODUCT_PATTERNS: tuple[tuple[str, str], ...] = (
    (
        rf"^{_NO_LIFE_ANNUITY}((seguro )?(rentas?|rta|rv)|pension|.*annuity)\b"
        r"(?=.*(vitalici|\bvit\b|temporal|inmediat|diferid|revers|jubilacion|viudedad))",
        "annuity",
    ),
    (
        rf"^{_NO_LIFE_ANNUITY}(?=.*\bannuity\b)(?=.*\b(life|lifetime|immediate|deferred|joint|reversionary|temporary|pension)\b)",
        "annuity",
    ),
    (r"^(seguro )?(vida entera|whole life)( (individual|colectivo|insurance|assurance))*$", "whole_life"),
    (r"^(seguro )?capital diferido( (individual|colectivo|sin (reembolso|contraseguro)))*$", "pure_endowment"),
)
# Words of a name, what they promise, and the columns of which one should be filled.
_PROMISES = (
    (r"revers|joint|(dos|2) (vidas|cabezas)", said.A_REVERSION(), ("reversion",)),
    (r"garant|guarant|cierto", said.A_GUARANTEE(), ("guarantee_years", "guarantee_end_date")),
    (r"capital reservado|contraseguro|reembolso|refund|protect", said.A_DEATH_BENEFIT(), ("death_benefit",)),
    (
        r"creciente|revaloriz|indexad|increasing|escalating|indexed",
        said.AN_INCREASE(),
        ("escalation", "escalation_step"),
    ),
    (r"temporal|temporary", said.A_TERM(), ("term_years", "end_date")),
)


def unkept_promises(frame: pl.DataFrame) -> Iterator[RowDoubt]:
    """The name is no term of the contract, so a row must say the same in its own columns."""
    if (column := WRITTEN + "product") not in frame.columns:
        return
    names = frame[column].unique().drop_nulls().to_list()
    for words, what, columns in _PROMISES:
        if promising := [
            name for name in names if has_words(rf"^(?!.*\b(sin|no|non|without) \w*({words})).*({words})", name)
        ]:
            lacking = ~pl.any_horizontal(given(frame, name) for name in columns)
            broken = pl.col(column).is_in(promising) & pays_instalments(term(frame, "product")) & lacking
            reason = said.UNKEPT_PROMISE(what=what, columns=columns)
            yield RowDoubt(Rule("product", broken, reason), [confirming(f"products_without_{columns[0]}")])
