"""The [[scenario]] tables."""

from collections.abc import Callable
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, StringConstraints, ValidationInfo, model_validator

from vitalicia.core.basis.mortality import MortalityTable
from vitalicia.core.basis.presets import PRESETS, PresetName
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.checks.scenarios import contradiction
from vitalicia.core.contracts.products import PRODUCTS, Product, with_like_products
from vitalicia.settings.fields import NonNegative, Number, Rate, Section, or_one
from vitalicia.settings.market import OtherCurve, RateShift, RelativeShift, SpreadShift
from vitalicia.settings.mortality import TableSource
from vitalicia.settings.shocks import ADDITION, FACTOR, Shock, ShockForm

TableOf = Callable[[TableSource], MortalityTable]
Fade = Annotated[Number, Field(ge=0, le=1)]
Trend = Annotated[Number, Field(ge=-0.1, le=0.1)]
_MARKET = ("rate_shift", "curve", "spread_shift", "equity_shift", "property_shift")


def _in_form(form: ShockForm) -> BeforeValidator:
    def read(given: object, info: ValidationInfo) -> Shock:
        try:
            return form.read(given)
        except ValueError as error:
            name = info.data.get("name")
            raise ValueError(f"in scenario '{name}', {error}" if name else str(error)) from None

    return BeforeValidator(read)


class ScenarioSettings(Section):
    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100)]
    mortality_factor: Annotated[Shock, _in_form(FACTOR)] = 1.0
    mortality_add: Annotated[Shock, _in_form(ADDITION)] = 0.0
    years: Annotated[Number, Field(gt=0)] | None = None
    rate_shift: RateShift = 0.0
    curve: OtherCurve | None = None
    spread_shift: SpreadShift = 0.0
    equity_shift: RelativeShift = 0.0
    property_shift: RelativeShift = 0.0
    expense_factor: NonNegative = 1.0
    expense_inflation_add: Rate = 0.0
    inflation_add: Rate = 0.0
    salary_growth_add: Rate = 0.0
    lapse_factor: NonNegative = 1.0
    preset: PresetName | None = None
    fade: Fade | None = None
    mortality_trend: Trend = 0.0
    table: TableSource | None = None
    products: dict[Product, TableSource] = {}  # as in [mortality]; may also be written as `table`
    segments: Annotated[tuple[str, ...], or_one(str)] = ()

    @model_validator(mode="before")
    @classmethod
    def _spell_out(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        given = dict(given)
        if isinstance(given.get("preset"), str):
            given.setdefault("name", given["preset"])
        if isinstance(table := given.get("table"), dict) and table.keys() & set(PRODUCTS) and "products" not in given:
            given["products"] = given.pop("table")
        return given

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if fault := contradiction(self._shocks(), has_table=bool(self.table or self.products)):
            raise ValueError(f"in scenario '{self.name}', {fault}")
        for key in (key for key in _MARKET if self.segments and getattr(self, key)):
            raise ValueError(
                f"in scenario '{self.name}', {key} cannot be confined to segments, as the book has one curve. "
                "Remove segments: the view segment_values gives the effect on each."
            )
        return self

    @property
    def moves_prices(self) -> bool:
        return self._shocks().moves_prices

    def scenario(self, table_of: TableOf | None = None) -> Scenario:
        """`table_of` finds the tables that it names, if it names any. Its `curve` is left for the caller to read."""
        named = with_like_products(self.products)
        sources = {product: source for product in PRODUCTS if (source := named.get(product, self.table))}
        if not sources:
            return self._shocks()
        if table_of is None:
            raise ValueError(f"Scenario '{self.name}' names a table, and was given no way to read one.")
        return self._shocks(tuple((product, table_of(source)) for product, source in sources.items()))

    def _shocks(self, tables: tuple[tuple[Product, MortalityTable], ...] = ()) -> Scenario:
        plain = {key: value for key, value in self if key not in ("preset", "table", "products", "curve")}
        if isinstance(self.rate_shift, tuple):
            plain |= {"rate_shift": 0.0, "twist": self.rate_shift}
        return Scenario(**plain, preset=PRESETS[self.preset] if self.preset else None, tables=tables)
