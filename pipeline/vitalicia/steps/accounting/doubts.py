"""What `check` says of the accounting bases, and their doubts."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.contracts.policies import term
from vitalicia.core.contracts.products import KINDS, Product, with_like_products
from vitalicia.core.contracts.segments import OTHER, SEGMENT
from vitalicia.reading.policies.names import is_for_the_opposite_risk
from vitalicia.reading.records.stakes import Stake, amounts_in, money_of
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import accounting as said
from vitalicia.saying.messages import idle
from vitalicia.saying.wording import Description, Message
from vitalicia.settings.accounting import AccountingSettings
from vitalicia.settings.run import RunSettings
from vitalicia.steps.inputs import Findings
from vitalicia.steps.portfolio.census import with_counted_standing
from vitalicia.steps.portfolio.read import PortfolioReading
from vitalicia.work.scratch import read_columns

_Group = tuple[str, Product, bool, bool]  # segment, product, has a pricing table, has a premium


def review_accounting(
    top: AccountingSettings, settings: RunSettings, portfolio: PortfolioReading, basis: Basis
) -> Findings:
    own = {each.name: each.accounting for each in settings.segment if each.accounting}
    stakes = _stakes(portfolio.parts)
    warnings: list[Message] = [said.PLAN_LEFT_OUT()] if settings.plan else []
    unpriced, unsuited = Stake(), defaultdict[tuple[str, Product, str], Stake](Stake)
    overruled = defaultdict[tuple[str, Product, str], Stake](Stake)
    for (segment, product, is_priced, _), stake in stakes.items():
        if KINDS[product].renews:
            continue
        rules = basis.of_segment(segment).accounting
        if (table := rules.tables.get(product) if rules else None) is None:
            unpriced += Stake() if is_priced else stake
        elif product not in own.get(segment, top).products and is_for_the_opposite_risk(table, product):
            unsuited[_place(segment if segment in own else None), product, table] += stake
        elif segment in own and _is_overruled(own[segment], top, product):
            overruled[_place(segment), product, table] += stake
    if unpriced.rows:
        warnings.append(Doubt(said.NO_PRICING_TABLE(stake=unpriced.message), unpriced.amount))
    for (place, product, table), stake in unsuited.items():
        suited = "PASEM2020_REL_1" if KINDS[product].pays_on_death else "PER2020_IND_1"
        problem = said.UNSUITED_TABLE(table=table, product=product, place=place, suited=suited, stake=stake.message)
        warnings.append(Doubt(problem, stake.amount))
    for (place, product, table), stake in overruled.items():
        problem = said.OVERRULED_TABLE(table=table, product=product, place=place, stake=stake.message)
        warnings.append(Doubt(problem, stake.amount))
    warnings += [Doubt(each, 0.0) for each in _idle_keys(top, own, list(stakes))]

    bases = {name: rules for name in (OTHER, *own) if (rules := basis.of_segment(name).accounting)}
    understood: Description = {name: asdict(rules) for name, rules in bases.items()}
    return Findings({"accounting": understood if own else understood[OTHER]}, warnings)


def _stakes(parts: list[Path]) -> dict[_Group, Stake]:
    """Of the policies that are valued."""
    stakes = defaultdict[_Group, Stake](Stake)
    for part in parts:
        rows = read_columns(part, lambda name: name in (SEGMENT, "product", "pricing_table", "amount", "premium"))
        if "standing" in (rows := with_counted_standing(rows, part)):
            rows = rows.filter(pl.col("standing") != "not_in_force")
        rows = rows.with_columns(
            segment=SEGMENT if SEGMENT in rows else pl.lit(OTHER, pl.Enum([OTHER])),
            product=term(rows, "product"),
            is_priced=term(rows, "pricing_table").is_not_null(),
            pays=term(rows, "premium") > 0,
        )
        for group, alike in rows.partition_by("segment", "product", "is_priced", "pays", as_dict=True).items():
            stakes[group] += Stake(alike.height, amounts_in(money_of(alike, pl.col("amount"))))
    return stakes


def _is_overruled(own: AccountingSettings, top: AccountingSettings, product: Product) -> bool:
    """The segment's `table` may be meant for that product, which takes an inherited entry of `products` instead."""
    is_inherited = product in top.products and top.products[product] == own.products[product]
    is_other = is_inherited and own.table not in (top.table, top.products[product])
    return is_other and not is_for_the_opposite_risk(own.table, product)


def _place(segment: str | None) -> str:
    return "[accounting]" if segment is None else f"[[segment]] '{segment}', accounting"


def _idle_keys(top: AccountingSettings, own: dict[str, AccountingSettings], book: list[_Group]) -> Iterator[Message]:
    """A segment answers only for the keys in which it differs from the run."""
    for name, keys in [(None, top), *own.items()]:
        if not (groups := [group for group in book if name in (None, group[0])]):
            continue
        inherited, products = AccountingSettings() if name is None else top, {group[1] for group in groups}
        for product, table in keys.products.items():
            if products.isdisjoint(with_like_products({product: table})) and table != inherited.products.get(product):
                yield idle.SETTING(key=f"{_place(name)} products.{product}", because=idle.NO_PRODUCT())
        is_unused = keys.table != inherited.table and products <= with_like_products(keys.products).keys()
        if is_unused and not (name and any(_is_overruled(keys, top, each) for each in products)):
            yield idle.SETTING(key=f"{_place(name)} table", because=said.PRODUCTS_WIN())
        if keys.loadings.premiums not in (0, inherited.loadings.premiums) and not any(group[3] for group in groups):
            yield idle.SETTING(key=f"{_place(name)} loadings.premiums", because=idle.NO_PREMIUMS())
