"""The words and columns that several sections use, so that the report calls each thing by one name."""

import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.core.contracts.products import KINDS
from vitalicia.reporting.blocks import Column, Kind
from vitalicia.reporting.language import Language
from vitalicia.storing.run import StoredRun

LONGEVITY, COVID, COVID_ONE_YEAR = "longevity_20", "covid_2020", "covid_2020_one_year"

_COLUMNS: dict[str, tuple[str, str, Kind, int | None]] = {
    "scenario": ("Scenario", "Escenario", "text", None),
    "valuation_date": ("Valuation date", "Fecha de valoración", "date", None),
    "year": ("Year", "Año", "integer", None),
    "lives": ("Lives", "Cabezas", "count", None),
    "amount": ("Amount", "Importe", "money", None),
    "yearly_amount": ("Yearly amount", "Importe anual", "money", None),
    "sum_insured": ("Sum insured", "Capital asegurado", "money", None),
    "survivors": ("Survivors", "Supervivientes", "number", 1),
    "benefits": ("Benefits", "Prestaciones", "money", None),
    "premiums": ("Premiums", "Primas", "money", None),
    "expenses": ("Expenses", "Gastos", "money", None),
    "pv": ("Present value", "Valor actual", "money", None),
    "pv_change": ("Change in value", "Variación del valor", "money", None),
    "pv_change_ratio": ("Relative change", "Variación relativa", "percent", None),
    "duration": ("Duration", "Duración", "number", 4),
    "duration_change": ("Change in duration", "Variación de la duración", "number", 4),
    "convexity": ("Convexity", "Convexidad", "number", None),
    "modified_duration": ("Modified duration", "Duración modificada", "number", 4),
    "modified_convexity": ("Modified convexity", "Convexidad modificada", "number", None),
    "dv01": ("DV01", "DV01", "money", None),
}
_PRODUCTS: dict[str, tuple[str, str]] = {
    **{name: kind.titles for name, kind in KINDS.items()},
    "pension_plan": ("Pension plan", "Plan de pensiones"),
}


def columns(lang: Language, *keys: str) -> list[Column]:
    """The usual label and format of each of the store's columns."""
    return [Column(key, lang(*_COLUMNS[key][:2]), *_COLUMNS[key][2:], signed="change" in key) for key in keys]


def scenario_name(name: str, lang: Language) -> str:
    """A user's own scenario keeps its name."""
    names = {
        BASE: lang("Base", "Base"),
        LONGEVITY: lang("Mortality −20%", "Mortalidad −20\u00a0%"),
        COVID: lang("COVID, permanent", "COVID permanente"),
        COVID_ONE_YEAR: lang("COVID, one year", "COVID de un año"),
    }
    return names.get(name, name)


def product_name(name: str, lang: Language) -> str:
    return lang(*_PRODUCTS[name]) if name in _PRODUCTS else name


def people(run: StoredRun, lang: Language) -> str:
    """How many were valued, and what they are."""
    settings = run.manifest.settings
    nouns = ("policy", "policies"), ("póliza", "pólizas")
    if settings.get("plan") and settings.get("portfolio"):
        nouns = ("policy or plan member", "policies and plan members"), ("póliza o partícipe", "pólizas y partícipes")
    elif settings.get("plan"):
        nouns = ("plan member", "plan members"), ("miembro del plan", "miembros del plan")
    return lang.counted(run.manifest.policies, *nouns)


def income(run: StoredRun, lang: Language) -> str:
    """What the leg of premiums is called in this run."""
    settings = run.manifest.settings
    if not settings.get("plan") or settings["plan"]["cost_method"] != "entry_age":
        return lang("premiums", "primas")
    if settings["portfolio"]:
        return lang("premiums and contributions", "primas y aportaciones")
    return lang("contributions", "aportaciones")


def has_standard_scenarios(run: StoredRun) -> bool:
    """Where they are switched off, a user's own scenario may bear one of their names."""
    return bool(run.manifest.settings["standard_scenarios"])


def own_scenarios(run: StoredRun) -> list[str]:
    return [scenario["name"] for scenario in run.manifest.settings["scenario"]]


def own_labels(run: StoredRun, lang: Language) -> dict[str, str]:
    """A preset that the user did not name has a name in each language."""
    covid = lang("COVID as in 2020–2022", "COVID como en 2020–2022")
    scenarios = run.manifest.settings["scenario"]
    return {each["name"]: covid if each.get("preset") == each["name"] else each["name"] for each in scenarios}


def main_stresses(run: StoredRun, lang: Language, most: int = 3) -> dict[str, str]:
    """The labels of the few scenarios that are shown beside base: standard ones, or else the user's first."""
    if has_standard_scenarios(run):
        return {name: scenario_name(name, lang) for name in (LONGEVITY, COVID, COVID_ONE_YEAR)[:most]}
    return dict(list(own_labels(run, lang).items())[:most])


def is_far_fetched(run: StoredRun, scenario: str) -> bool:
    """A pandemic that never ends. The workbook keeps it everywhere, and the page only among the stresses."""
    return scenario == COVID and has_standard_scenarios(run)


def main_scenarios(run: StoredRun, lang: Language) -> dict[str, str]:
    """The labels of base, the main stresses and all of the user's own scenarios."""
    return {BASE: scenario_name(BASE, lang), **main_stresses(run, lang), **own_labels(run, lang)}


def fund_left_out(run: StoredRun, lang: Language) -> list[str]:
    """Beside the bonds, a reader would take a plan's own fund for one of the assets."""
    if not (run.manifest.settings.get("plan") or {}).get("fund"):
        return []
    return [
        lang(
            "The plan’s liabilities are counted here, but the fund given under [plan] is not among the assets.",
            "Aquí se cuentan las obligaciones del plan, pero el fondo indicado en [plan] no forma parte del activo.",
        )
    ]


def summed(rows: pl.DataFrame, by: list[str], *keys: str) -> pl.DataFrame:
    """Sums by group, added in the order of the rows, so that the last digits never vary."""
    return rows.group_by(by, maintain_order=True).agg(*keys).with_columns(pl.col(keys).list.sum())
