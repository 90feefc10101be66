"""What distinguishes the products. Everything else asks this table, and never tests a product's name."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY
from functools import reduce
from operator import or_
from typing import Literal, TypeVar

import polars as pl

from vitalicia.frozen import frozen

Product = Literal["annuity", "pure_endowment", "whole_life", "term", "endowment", "renewable_term"]
Business = Literal["survival", "death_cover"]  # their lives die at different rates. A plan is survival business
BUSINESSES: tuple[Business, ...] = ("survival", "death_cover")

TERM_COLUMNS = ("term_years", "end_date")
# Extracts fill these in on every row, so a product without instalments ignores them. It refuses the ANNUITY_ONLY ones.
SCHEDULE_COLUMNS = ("frequency", "timing", "escalation_month", "indexed")
ANNUITY_ONLY = (
    "first_payment_date",
    "escalation",
    "escalation_step",
    "guarantee_years",
    "guarantee_end_date",
    "reversion",
    "revisable",
)
DEATH_BENEFIT_COLUMNS = ("death_benefit", "death_benefit_step", "death_benefit_floor")


@frozen
class ProductKind:
    _: KW_ONLY
    titles: tuple[str, str]  # in English and Spanish, for reports
    term: Literal["needed", "optional", "forbidden"]
    pays_instalments: bool = False  # `amount` a year, while a life survives
    pays_at_maturity: bool = False  # `amount`, to one who survives the term
    pays_on_death: bool = False  # `amount`, on a death within the term
    may_follow_a_loan: bool = False
    renews: bool = False  # each year, so that it ends on the next anniversary of its entry
    like: Product | None = None  # what a run file gives that product serves this one, unless it has its own
    spellings: str = ""  # what files call it, besides its name; separated by commas

    @property
    def has_default_table(self) -> bool:
        """The default table is one of survival, which would understate the cost of death cover."""
        return not self.pays_on_death

    def takes(self, column: str) -> bool:
        """Whether a policy of this product may fill that column, or take a run's default for it."""
        if column in TERM_COLUMNS:
            return self.term != "forbidden"
        if column == "loan_rate":
            return self.may_follow_a_loan
        if column == "death_benefit":  # extracts repeat the sum insured of death cover there
            return self.pays_instalments or self.pays_at_maturity
        if column in DEATH_BENEFIT_COLUMNS[1:]:  # a sum that is also paid at maturity does not vary
            return not self.pays_at_maturity
        return self.pays_instalments or column not in (*ANNUITY_ONLY, *SCHEDULE_COLUMNS)


KINDS: dict[Product, ProductKind] = {
    "annuity": ProductKind(
        titles=("Annuity", "Renta"),
        term="optional",
        pays_instalments=True,
        spellings="life annuity,immediate annuity,deferred annuity,pension,renta,rentas,renta inmediata,renta diferida,"
        "renta vitalicia inmediata,renta vitalicia diferida,renta vitalicia,rentas vitalicias,"
        "renta vitalicia con reversión",
    ),
    "pure_endowment": ProductKind(
        titles=("Pure endowment", "Capital diferido"),
        term="needed",
        pays_at_maturity=True,
        spellings="capital diferido,dotal puro",
    ),
    "whole_life": ProductKind(
        titles=("Whole life", "Vida entera"),
        term="forbidden",
        pays_on_death=True,
        spellings="whole of life,vida entera",
    ),
    "term": ProductKind(
        titles=("Term insurance", "Temporal"),
        term="needed",
        pays_on_death=True,
        may_follow_a_loan=True,
        spellings="term life,term insurance,term assurance,temporal,seguro temporal",
    ),
    "endowment": ProductKind(
        titles=("Endowment", "Mixto"),
        term="needed",
        pays_at_maturity=True,
        pays_on_death=True,
        spellings="mixto,seguro mixto,dotal mixto",
    ),
    "renewable_term": ProductKind(
        titles=("Renewable term", "Temporal anual renovable"),
        term="optional",
        pays_on_death=True,
        renews=True,
        like="term",
        spellings="yearly renewable term,annual renewable term,yrt,temporal anual renovable,temporal renovable,tar",
    ),
}
PRODUCTS: tuple[Product, ...] = tuple(KINDS)
DEFAULT_PRODUCT: Product = "annuity"
_PRODUCT = pl.col("product")
_Value = TypeVar("_Value")


def with_like_products(by_product: Mapping[Product, _Value]) -> dict[Product, _Value]:
    borrowed = {name: by_product[kind.like] for name, kind in KINDS.items() if kind.like and kind.like in by_product}
    return {**by_product, **{name: value for name, value in borrowed.items() if name not in by_product}}


def is_kind(test: Callable[[ProductKind], bool], product: pl.Expr = _PRODUCT) -> pl.Expr:
    """Whether each row's product passes the test."""
    matches = [product == name for name, kind in KINDS.items() if test(kind)]
    return reduce(or_, matches) if matches else pl.lit(False)


def pays_instalments(product: pl.Expr = _PRODUCT) -> pl.Expr:
    return is_kind(lambda kind: kind.pays_instalments, product)


def pays_at_maturity(product: pl.Expr = _PRODUCT) -> pl.Expr:
    return is_kind(lambda kind: kind.pays_at_maturity, product)


def pays_on_death(product: pl.Expr = _PRODUCT) -> pl.Expr:
    return is_kind(lambda kind: kind.pays_on_death, product)


def is_renewable(product: pl.Expr = _PRODUCT) -> pl.Expr:
    return is_kind(lambda kind: kind.renews, product)


def business_of(product: pl.Expr = _PRODUCT) -> pl.Expr:
    names = pl.Enum(BUSINESSES)
    return pl.when(pays_on_death(product)).then(pl.lit("death_cover", names)).otherwise(pl.lit("survival", names))


def is_sum_insured(product: pl.Expr = _PRODUCT) -> pl.Expr:
    """Whether `amount` is paid once. If not it is a yearly one, and no total adds the two."""
    return is_kind(lambda kind: not kind.pays_instalments, product)


def takes(column: str, product: pl.Expr = _PRODUCT) -> pl.Expr:
    if all(kind.takes(column) for kind in KINDS.values()):
        return pl.lit(True)
    return is_kind(lambda kind: kind.takes(column), product)
