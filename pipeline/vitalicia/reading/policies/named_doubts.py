"""What the name of a product or of a table says, and the rest of its row does not."""

import re
from collections.abc import Iterator, Mapping

import polars as pl

from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.policies import given, term
from vitalicia.core.contracts.products import pays_at_maturity, pays_instalments, pays_on_death, takes
from vitalicia.reading.policies.names import ONE_SEX
from vitalicia.reading.records.kind import WRITTEN, RowDoubt
from vitalicia.reading.values.fields import code_key, has_words
from vitalicia.saying.choices import Choice, confirming
from vitalicia.saying.messages import common, lookalikes
from vitalicia.saying.messages import policies as said

_REFUND = r"capital reservado|contraseguro|reembolso|refund|protect"
# Words of a product's name, what they promise, and the columns of which one should be filled.
_PROMISES = (
    (r"revers|joint|(dos|2) (vidas|cabezas)", said.A_REVERSION(), ("reversion",)),
    (r"garant|guarant|cierto", said.A_GUARANTEE(), ("guarantee_years", "guarantee_end_date")),
    (_REFUND, said.A_DEATH_BENEFIT(), ("death_benefit",)),
    (
        r"creciente|revaloriz|indexad|increasing|escalating|indexed",
        said.AN_INCREASE(),
        ("escalation", "escalation_step"),
    ),
    (r"temporal|temporary", said.A_TERM(), ("term_years", "end_date")),
)
_UNVALUED = {
    "profit_sharing": (r"part\w* benef|p ?b\b|profit", lookalikes.PROFIT_SHARE()),
    "disability": (r"invalid|incapac|disab|ipa\b", lookalikes.DISABILITY()),
}


def about_names(frame: pl.DataFrame) -> Iterator[RowDoubt]:
    """The name is no term of the contract, so a row must say the same in its own columns."""
    if (column := WRITTEN + "product") not in frame.columns:
        return
    names, product = frame[column].unique().drop_nulls().to_list(), term(frame, "product")

    def named_as(words: str) -> Iterator[pl.Expr]:
        """The rows whose name has those words, if any has."""
        pattern = rf"^(?!.*\b(sin|no|non|without) \w*({words})).*({words})"
        if found := [name for name in names if has_words(pattern, name)]:
            yield pl.col(column).is_in(found)

    for words, what, columns in _PROMISES:
        for rows in named_as(words):
            broken = rows & pays_instalments(product) & ~pl.any_horizontal(given(frame, name) for name in columns)
            reason = said.UNKEPT_PROMISE(what=what, columns=columns)
            yield RowDoubt(Rule("product", broken, reason), [confirming(f"products_without_{columns[0]}")])
    follows_a_loan = takes("loan_rate", product) & ~given(frame, "death_benefit_step")
    for words, applies, what, name in (
        (_REFUND, pays_at_maturity(product) & ~pays_on_death(product), said.A_DEATH_BENEFIT(), "death_benefit"),
        ("amortiz|hipotec|prestamo|mortgage|decre", follows_a_loan, said.A_LOAN(), "loan_rate"),
    ):
        for rows in named_as(words):
            rule = Rule("product", rows & applies & ~given(frame, name), said.NAMED_BUT_LACKING(what=what, column=name))
            yield RowDoubt(rule, [confirming(f"products_without_{name}")])
    for name, (words, what) in _UNVALUED.items():
        for rows in named_as(rf"\b({words})"):
            yield RowDoubt(Rule("product", rows, said.NAMED_BUT_UNVALUED(what=what)), [confirming(f"{name}_left_out")])


def about_tables(frame: pl.DataFrame, headers: Mapping[str, str], prices: bool) -> Iterator[RowDoubt]:
    """Of those that are not written by their own names. `prices` is whether the run reads a pricing table."""
    for name in (each for each in ("table", "pricing_table") if WRITTEN + each in frame.columns):
        written = pl.col(WRITTEN + name)
        pairs = frame.select(written, name).unique().drop_nulls().rows()
        if shifted := [text for text, _ in pairs if re.search(r"\s[-+][0-9]\s*$", text)]:
            yield RowDoubt(Rule(name, written.is_in(shifted), said.AGE_SHIFT()), [confirming("tables_without_shift")])
        free = {text: table for text, table in pairs if code_key(text) != code_key(table)}
        if not free:
            continue
        is_of_other_sex = pl.any_horizontal(
            written.is_in([text for text in free if has_words(words, text)]) & (pl.col("sex") != sex)
            for sex, words in ONE_SEX.items()
        )
        yield RowDoubt(Rule(name, is_of_other_sex, said.OTHER_SEXS_TABLE()), [confirming("tables_by_own_sex")])
        if name == "table":
            header = headers[name]
            otherwise = {"columns": {"pricing_table": header}} if prices else {"ignore": [header]}
            choices = Choice(said.IF_PRICING_TABLE(), otherwise), Choice(common.IF_RIGHT(), {"columns": {name: header}})
            loaded = [
                text for text, table in free.items() if has_words("^(per|gr|gk|pasem)", text) and table[-2:] != "_2"
            ]
            yield RowDoubt(Rule(name, written.is_in(loaded), said.TABLE_OF_PRICING()), choices)
