"""The [accounting] table, and a segment's `accounting`."""

from collections.abc import Callable
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from vitalicia.core.basis.accounting import CURVE, Accounting, Loadings
from vitalicia.core.contracts.products import PRODUCTS, Product, with_like_products
from vitalicia.core.interest.curve import LARGEST_CONTRACT_RATE, checked_rate
from vitalicia.settings.fields import ContractRate, Rate, Section
from vitalicia.settings.mortality import TableSource

Loading = Annotated[Rate, Field(ge=0)]


class LoadingSettings(Section):
    benefits: Loading = 0.0
    amount: Loading = 0.0
    premiums: Loading = 0.0


class AccountingSettings(Section):
    table: TableSource | None = None  # that the supervisor requires
    products: dict[Product, TableSource] = {}
    max_rate: ContractRate | Literal["curve"] | None = None
    loadings: LoadingSettings = Field(default_factory=LoadingSettings)
    earned_yield: ContractRate | None = None

    @field_validator("max_rate", mode="before")
    @classmethod
    def _is_a_rate_or_the_curve(cls, given: object) -> object:
        if isinstance(given, int | float) and not isinstance(given, bool):
            return checked_rate(given, LARGEST_CONTRACT_RATE)
        if given not in (None, CURVE):
            raise ValueError(f'cannot be {given!r}: write a decimal such as 0.025 with no quotes, or "{CURVE}".')
        return given

    @model_validator(mode="before")
    @classmethod
    def _without_what_is_false(cls, given: object) -> object:
        """TOML has no null, and a segment may do without a rate that it inherits."""
        if not isinstance(given, dict):
            return given
        return given | {key: None for key in ("max_rate", "earned_yield") if given.get(key) is False}

    @model_validator(mode="after")
    def _has_a_rate_to_test(self) -> Self:
        if self.max_rate == CURVE and self.earned_yield is not None:
            raise ValueError(
                f'earned_yield is tested against rates, and max_rate = "{CURVE}" leaves none. Give one, or write '
                "earned_yield = false."
            )
        return self

    @classmethod
    def over(cls, top: dict[str, object], own: dict[str, object]) -> dict[str, object]:
        inner = {
            key: above | below
            for key in ("products", "loadings")
            if isinstance(above := top.get(key), dict) and isinstance(below := own.get(key), dict)
        }
        return top | own | inner

    def accounting(self, name_of: Callable[[TableSource], str]) -> Accounting:
        sources = dict.fromkeys(PRODUCTS, self.table) | with_like_products(self.products)
        return Accounting(
            {product: name_of(source) for product, source in sources.items() if source is not None},
            self.max_rate,
            Loadings(**dict(self.loadings)),
            self.earned_yield,
        )
