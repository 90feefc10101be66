"""A column of amounts for each product: a year's annuity in one, a sum paid on death in another.

The settings name them `amount/annuity`, `amount/term`, …
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import polars as pl

from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.policies import term
from vitalicia.core.contracts.products import KINDS, PRODUCTS, Product, with_like_products
from vitalicia.errors import InputError, suggestion
from vitalicia.reading.policies.lookalikes import PAID_ON_DEATH, PAID_ON_SURVIVAL
from vitalicia.reading.records.kind import RowDoubt
from vitalicia.reading.records.lookalikes import says
from vitalicia.reading.tabular.headers import Columns
from vitalicia.reading.values.cells import PERCENT_HEADER, as_text
from vitalicia.reading.values.fields import Field
from vitalicia.saying.choices import Choice, confirming
from vitalicia.saying.messages import policies as said
from vitalicia.saying.messages import reasons
from vitalicia.settings.portfolio import JOINER

OF = f"amount{JOINER}"
_A_SUM = r"^(capital|cap|suma)( aseg\w*)?$|^sum (insured|assured)$|^face amount$"
_AN_ANNUITY = r"^((imp\w*|annual) )?(renta|annuity|pension)( (anual|amount))?$"


def with_amount_fields(fields: tuple[Field, ...], mapped: Mapping[str, str]) -> tuple[Field, ...]:
    """With a field for each product to which `columns` gives its own."""
    headers = {name: header for name, header in mapped.items() if name.startswith(OF) and not name[-1].isdecimal()}
    if not headers:
        return fields
    for product in (name.removeprefix(OF) for name in headers):
        if product not in PRODUCTS:
            hint = suggestion(product, PRODUCTS) or f" They are {', '.join(PRODUCTS)}."
            raise InputError(f"`columns` gives an amount for '{product}', which is not a product.{hint}")
    # The sum insured of death cover is the death benefit of the other products.
    on_death = tuple(header for header in headers.values() if says(PAID_ON_DEATH, header))
    changed = {
        "amount": lambda field: replace(field, required=False),
        "death_benefit": lambda field: replace(field, spanish=(*field.spanish, *on_death), shares=True),
    }
    own = (
        Field(name, "amount", qualifies=("amount",), yearly=name == f"{OF}annuity", once_ignored=True)
        for name in headers
    )
    return (*(changed[each.name](each) if each.name in changed else each for each in fields), *own)


def with_own_amounts(frame: pl.DataFrame) -> pl.DataFrame:
    """A product that has no column of its own takes the instalment, if there is one."""
    amount = pl.col("amount") if "amount" in frame.columns else pl.lit(None, pl.Float64)
    for product, column in (own := _own(frame.columns)).items():
        amount = pl.when(term(frame, "product") == product).then(column).otherwise(amount)
    return frame.with_columns(amount=amount) if own else frame


def amount_rules(frame: pl.DataFrame) -> Iterator[Rule]:
    own = _own(frame.columns)
    for product in PRODUCTS if own else ():
        lacks = (term(frame, "product") == product) & pl.col("amount").is_null()
        if product not in own and "instalment" not in frame.columns:
            yield Rule("amount", lacks, reasons.NO_AMOUNT_COLUMN(product=product))
        elif product in own:
            yield Rule(own[product], lacks, reasons.MISSING())


def _own(names: Iterable[str]) -> dict[Product, str]:
    return with_like_products({product: OF + product for product in PRODUCTS if OF + product in names})


def amounts_elsewhere(frame: pl.DataFrame, cells: pl.DataFrame, columns: Columns) -> Iterator[RowDoubt]:
    """Where no row of some product has an amount, and the rows have a figure under a header that suits the product."""
    general = columns.fields.get("amount", columns.fields.get("instalment"))
    if general is None or "product" not in columns.fields or _own(frame.columns):
        return
    product, is_nil = term(frame, "product"), pl.col("amount").fill_null(0.0) == 0
    if not frame.select(is_nil.any()).item():
        return
    all_nil = dict(frame.group_by(product=product.cast(pl.String)).agg(is_nil.all()).rows())
    free = (general, *columns.unread, *filter(None, [columns.fields.get("death_benefit")]))
    others = [at for at in free if str(at) in cells.columns and not PERCENT_HEADER.search(columns.headers[at])]
    found, moved = dict[str, int](), list[str]()
    for name, kind in KINDS.items():
        words = [PAID_ON_SURVIVAL] * kind.pays_at_maturity + [PAID_ON_DEATH] * kind.pays_on_death + [_A_SUM]
        suited = [
            at
            for pattern in ([_AN_ANNUITY] if kind.pays_instalments else words)
            for at in others
            if says(pattern, columns.headers[at])
        ]
        if all_nil.get(name) is False:
            found[name] = general
        elif name in all_nil:
            rows = cells.filter(frame.select(product == name).to_series())
            if filled := [at for at in suited if as_text(rows[str(at)]).str.contains("[1-9]").any()]:
                found[name], moved = filled[0], [*moved, name]
        elif suited and not kind.like:  # a later extract may have some
            found[name] = suited[0]
    if moved:
        keys = {name: columns.name_of(at) for name, at in found.items() if at != columns.fields.get("instalment")}
        choices = Choice(said.IF_OWN_COLUMNS(), {"columns": {"amount": keys}}, is_sure=True), confirming("nil_amounts")
        yield RowDoubt(Rule("amount", is_nil & product.is_in(moved), said.AMOUNT_ELSEWHERE()), choices)
