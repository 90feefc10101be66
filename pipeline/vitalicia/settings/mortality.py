"""The [mortality] table."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, ValidationInfo, field_validator, model_validator

from vitalicia.core.contracts.policies import OLDEST_AGE, Sex
from vitalicia.core.contracts.products import Product
from vitalicia.core.numerics.dates import AgeBasis
from vitalicia.settings.fields import RunPath, Section, changed, refuse_idle, resolve_path
from vitalicia.settings.files import FileOptions

DEFAULT_TABLE = "PER2020_IND_2"

Unit = Literal["per_unit", "percent", "per_mille"]
DeathRates = Literal["probability", "central", "force"]
YearKind = Literal["calendar", "birth"]
Compounding = Literal["exponential", "yearly"]
SelectAges = Literal["attained", "entry"]


class TableFile(FileOptions):
    """One file of rates by age."""

    path: RunPath | None = None
    unit: Unit | None = None
    rates: DeathRates | None = None  # what they are, where the titles and headers do not say
    years: YearKind | None = None  # what the years of a grid are
    part: Annotated[int, Field(strict=True, ge=1)] | None = None  # which of an XTbML file's tables
    select: StrictBool = False  # its rates of the first years after entry are used
    select_ages: SelectAges | None = None  # what the ages beside those rates are

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, given: object) -> object:
        return {"path": given} if isinstance(given, str | Path) else given

    @model_validator(mode="after")
    def _has_no_dates(self) -> Self:
        refuse_idle(self, "date_order", "century", because="a mortality table has no dates")
        return self


class TableFiles(TableFile):
    """One file, or one for each sex. What `male` and `female` leave unsaid is taken from the keys beside them."""

    male: TableFile | None = None
    female: TableFile | None = None

    @model_validator(mode="after")
    def _names_its_files(self) -> Self:
        if any(file.path is None for file in self.files().values()):
            raise ValueError("give path, or a file for each of male and female.")
        if all(file and file.path for file in (self.male, self.female)):
            refuse_idle(self, "path", because="male and female name their own files")
        elif self.path and bool(self.male) != bool(self.female):
            raise ValueError("give path, or both male and female.")
        return self

    def files(self) -> dict[Sex | None, TableFile]:
        shared = TableFile().model_copy(update={key: getattr(self, key) for key in TableFile.model_fields})
        by_sex: dict[Sex | None, TableFile | None] = {"M": self.male, "F": self.female}
        own = {
            sex: shared.model_copy(update=changed(file) | {"where": self.where | file.where})
            for sex, file in by_sex.items()
            if file
        }
        return own or {None: shared}


class TableSettings(TableFiles):
    """A user's table."""

    sex: Literal["male", "female", "unisex"] | None = None  # whom a file with one set of rates is for
    improvement: TableFiles | None = None
    base_year: Annotated[int, Field(strict=True, ge=1800, le=2200)] | None = None
    compounding: Compounding | None = None  # exp(−factor·t), or (1 − factor)^t
    close: Literal["next_age", "extrapolate"] | None = None
    holes: Literal["refuse", "interpolate", "abridged"] = "refuse"
    confirmed: tuple[Literal["life_expectancy", "single_ages"], ...] = ()  # the doubts that were looked into

    @model_validator(mode="after")
    def _says_sex_once(self) -> Self:
        if self.male or self.female:
            refuse_idle(self, "sex", because="male and female already say it")
        return self


def _is_path(text: str) -> bool:
    return any(mark in text for mark in "./\\")


def _table_source(given: object, info: ValidationInfo) -> object:
    if isinstance(given, Path) or (isinstance(given, str) and _is_path(given)):
        return resolve_path(Path(given), info)
    if isinstance(given, dict):
        return TableSettings.model_validate(given, context=info.context)
    if not isinstance(given, str | TableSettings):
        raise ValueError("give a table's name, a file, or { path = ... } with its options.")
    return given


TableSource = Annotated[str | Path | TableSettings, BeforeValidator(_table_source)]


class MortalitySettings(Section):
    table: TableSource | None = None  # None: DEFAULT_TABLE, except for death cover, which must name one
    age_basis: AgeBasis = "exact"
    alive_at_age: Annotated[int, Field(strict=True, ge=1, le=OLDEST_AGE)] | None = None  # on tables that start after 0
    products: dict[Product, TableSource] = {}
    tables: dict[str, TableSource] = {}  # names for `table`, `products` and the policies' table column

    @field_validator("tables")
    @classmethod
    def _names_are_not_paths(cls, tables: dict[str, TableSource]) -> dict[str, TableSource]:
        for name in filter(_is_path, tables):
            raise ValueError(f"'{name}' would be taken for a file. Choose a name without dots or slashes.")
        return tables
