"""Where the value lies: by birth cohort, by product, and by each kept column."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.core.contracts.products import is_sum_insured
from vitalicia.reporting.blocks import Block, Chart, Column, Heading, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import terms
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_MOST_KEPT_ON_PAGE = 8
_MOST_VALUES_ON_PAGE = 20


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    stresses = terms.main_stresses(run, lang, 3 if terms.has_standard_scenarios(run) else 2)
    shown = pl.col("scenario").is_in([BASE, *stresses])
    births, products, kept = (
        run.scan(name).filter(shown).collect() for name in ("birth_year_values", "product_values", "kept_values")
    )
    if births.is_empty():  # nobody is in force
        return []
    sex = pl.col("sex").replace(terms.sexes(lang))
    births, decade = births.sort("birth_year", "sex", maintain_order=True), pl.col("birth_year") // 10 * 10
    born, product = lang("Born", "Generación"), lang(terms.PRODUCT)
    amounts = _amounts(products)

    def split(title: str, label: str, rows: pl.DataFrame, group: pl.Expr, by_size: bool = False) -> Table:
        return _split(run, title, label, rows.with_columns(group=group), amounts, stresses, lang, by_size)

    cohorts = split(lang("By birth cohort", "Por generación"), born, births, pl.format("{}–{}", decade, decade + 9))
    yearly = lang("By birth year and sex", "Por año de nacimiento y sexo")
    names = {name: terms.product_name(name, lang) for name in products["product"]}
    by_kept = [
        replace(
            split(lang.words("By {name}", "Por {name}")(name=name), name, rows, pl.col("value"), by_size=True),
            note=_left_out(run, name, lang),
        )
        for (name,), rows in kept.partition_by("kept_column", as_dict=True).items()
    ]
    tables = [
        cohorts,
        replace(split(yearly, born, births, pl.format("{}, {}", "birth_year", sex)), page_rows=0),
        split(lang("By product", "Por producto"), product, products, pl.col("product").replace(names), by_size=True),
        *(
            replace(table, page_rows=min(table.page_rows, _MOST_VALUES_ON_PAGE) if number < _MOST_KEPT_ON_PAGE else 0)
            for number, table in enumerate(by_kept)
        ),
    ]
    notes = list(_notes(run, set(kept["kept_column"]), bool(stresses), lang))
    return [
        Heading(lang("Where the value lies", "Desglose del valor")),
        *_charts(cohorts, stresses, lang),
        *tables,
        *(Text(text, small=True) for text in (notes if any(table.page_rows for table in tables) else notes[1:])),
    ]


def _amounts(products: pl.DataFrame) -> list[str]:
    """The columns that can be totalled. A mixed book that an earlier version stored has none."""
    if products.select(is_sum_insured().n_unique()).item() == 1:
        return ["amount"]
    return [name for name in ("yearly_amount", "sum_insured") if products[name].count()]


def _split(
    run: StoredRun,
    title: str,
    label: str,
    rows: pl.DataFrame,
    amounts: list[str],
    stresses: dict[str, str],
    lang: Language,
    by_size: bool,
) -> Table:
    # The total is marked apart, since a user's own value may be "Total".
    rows = pl.concat([rows.with_columns(total=False), rows.with_columns(total=True, group=pl.lit("Total"))])
    rows = rows.with_columns(tpv=pl.col("pv") * pl.col("duration").fill_null(0.0))
    sums = terms.summed(rows, ["scenario", "total", "group"], "lives", *amounts, "pv", "tpv")
    base, pv = sums.filter(scenario=BASE), pl.col("pv")
    base = base.with_columns(
        duration=pl.when(pv != 0).then(pl.col("tpv") / pv),
        # Shares of a whole mean nothing where some of the parts are negative.
        share=pl.when((pv.min() >= 0) & (pv.last() > 0)).then(pv / pv.last()),
    )
    columns = [Column("group", label), *terms.columns(lang, "lives", *amounts, "pv")]
    columns += [Column("share", lang("Share", "Peso"), "percent", 1)] if base["share"].count() else []
    columns += terms.columns(lang, "duration")
    in_money = []
    for number, (name, stress) in enumerate(stresses.items()):
        key, cost, is_shown = f"stress_{number}", f"cost_{number}", not terms.is_far_fetched(run, name)
        stressed = sums.filter(scenario=name).select("total", "group", pv.alias(cost))
        base = base.join(stressed, ["total", "group"], nulls_equal=True, maintain_order="left")
        base = base.with_columns(pl.col(cost) - pv).with_columns(
            pl.when(pv != 0).then(pl.col(cost) / pv.abs()).alias(key)
        )
        columns.append(Column(key, stress, "percent", signed=True, on_page=is_shown))
        named = stress + lang(", in money", ", en importe")
        in_money.append(Column(cost, named, "money", signed=True, on_page=is_shown))
    if by_size:
        base = base.sort("total", -pv.abs(), maintain_order=True)
    base = base.with_columns(pl.col("group").fill_null(lang("(blank)", "(en blanco)")))
    return Table(title, base, columns + in_money, strong=(-1,), page_rows=40 if base.height > 2 else 0)  # one group


def _left_out(run: StoredRun, column: str, lang: Language) -> str:
    """Where only one of two files keeps a column, its total is not the run's."""
    members, policies = lang("the plan’s members", "a los miembros del plan"), lang("the policies", "las pólizas")
    for key, whom in (("plan", members), ("portfolio", policies)):
        if (settings := run.manifest.settings.get(key)) and column not in settings.get("keep", ()):
            return lang.words(
                "The table and its total leave out {whom}, whose file does not keep this column.",
                "La tabla y su total no incluyen {whom}, cuyo fichero no conserva esta columna.",
            )(whom=whom)
    return ""


def _charts(cohorts: Table, stresses: dict[str, str], lang: Language) -> list[Chart]:
    if cohorts.rows.height < 3:  # one cohort, and the total
        return []
    value = lang("Present value by birth cohort", "Valor actual por generación")
    charts = [Chart("bar", value, cohorts, "group", ["pv"], without_total=True, on_page=not stresses)]
    if stresses:
        by_cohort = next(iter(stresses.values())) + lang(", by birth cohort, ", ", por generación, ")
        units = {"cost_0": lang("in money", "en importe"), "stress_0": lang("in per cent", "en porcentaje")}
        for key, unit in units.items():
            charts.append(Chart("bar", by_cohort + unit, cohorts, "group", [key], without_total=True, first_colour=1))
    return charts


def _notes(run: StoredRun, summarised: set[str], stressed: bool, lang: Language) -> Iterator[str]:
    yield lang(
        "Annuities and pensions count by their yearly amount, and the other products by their sum insured.",
        "Las rentas y pensiones figuran por su importe anual, y los demás productos por su capital asegurado.",
    ) + stressed * lang(
        " A column named after a scenario gives its change in value.",
        " Las columnas con nombre de escenario dan su variación del valor.",
    )
    if (more := len(summarised) - _MOST_KEPT_ON_PAGE) > 0:
        yield lang.words(
            "Kept columns whose split is only in the Excel report: {more}.",
            "Columnas conservadas cuyo desglose solo figura en el informe en Excel: {more}.",
        )(more=more)
    files = [run.manifest.settings.get(key) or {} for key in ("portfolio", "plan")]
    asked = dict.fromkeys(name for settings in files for name in settings.get("keep", ()))
    if omitted := [name for name in asked if name not in summarised]:
        yield lang.words(
            "Not split, for having over 1,000 different values: {omitted}. Query them with SQL.",
            "Sin desglose, por tener más de 1.000 valores distintos: {omitted}. Pueden consultarse con SQL.",
        )(omitted=omitted)
