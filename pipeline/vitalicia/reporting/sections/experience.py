"""Actual against expected deaths."""

from collections.abc import Sequence

import polars as pl

from vitalicia.core.contracts.products import is_sum_insured
from vitalicia.reporting.blocks import Block, Chart, Column, Heading, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import terms
from vitalicia.storing.results import studied_apart
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_LEAST_DRAWN = 5.0  # expected deaths. A smaller group's interval would flatten all the others
_DIMENSIONS = {
    "all": ("All", "Total"),
    "sex": ("Sex", "Sexo"),
    "year": ("Year", "Año"),
    "age": ("Age", "Edad"),
    "amount": ("Yearly amount", "Importe anual"),
    "product": ("Product", "Producto"),
    "life": ("Life", "Cabeza"),
}
_BUSINESSES = {"survival": ("Survival: ", "Supervivencia: "), "death_cover": ("Death cover: ", "Fallecimiento: ")}
_VALUES = {
    "all": ("All", "Total"),
    "M": ("Men", "Hombres"),
    "F": ("Women", "Mujeres"),
    "holder": ("Policyholders", "Asegurados"),
    "spouse": ("Widowed spouses", "Cónyuges viudos"),
    "member": ("Plan members", "Miembros del plan"),
}


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    if not run.files("experience_summary"):
        return []
    compared, fits = run.manifest.settings["experience"].get("compare", ()), studied_apart(run, "experience_fit")
    found: list[Block] = [Heading(lang("Actual against expected deaths", "Mortalidad real frente a la esperada"))]
    for business, summary in studied_apart(run, "experience_summary").items():
        of = lang(*_BUSINESSES[business]) if business else ""
        found += _study(summary, of, _fit(fits[business], compared, of, lang), lang)
    return found


def _study(summary: pl.DataFrame, of: str, fit: list[Block], lang: Language) -> list[Block]:
    """`of` opens each title."""
    dimensions = dict(_DIMENSIONS)
    if (are_sums := summary.filter(dimension="product").select(is_sum_insured(pl.col("value"))).to_series()).any():
        dimensions["amount"] = ("Sum insured", "Capital asegurado") if are_sums.all() else ("Amount", "Importe")
    labels = [_label(dimension, value, lang) for dimension, value in summary.select("dimension", "value").iter_rows()]
    names = [lang(*dimensions.get(each, (each, each))) for each in summary["dimension"]]
    summary = summary.with_columns(value=pl.Series(labels), named=pl.Series(names))
    method = lang(
        "The ratio is actual over expected deaths, and its interval is the exact 95% one. By amount, each life weighs "
        "as much as its own amount. The scenario multiplies each sex’s mortality by its factor, which moves from 1 "
        "towards the ratio by amount as far as the credibility allows.",
        "El cociente es el de fallecimientos reales entre esperados, con su intervalo exacto al 95\u00a0%. Por "
        "importe, cada cabeza pesa lo que su propio importe. El escenario multiplica la mortalidad de cada sexo por su "
        "factor, que se aparta de 1 hacia el cociente por importe tanto como permite la credibilidad.",
    )
    by_sex = summary.filter(pl.col("dimension").is_in(["all", "sex"]))
    group = Column("value", lang("Group", "Grupo"))
    every = [Column("named", lang("By", "Por")), group, *_columns(lang), *_columns_by_amount(lang)]
    return [
        Table(
            of + lang("Deaths by sex", "Fallecimientos por sexo"),
            by_sex,
            [group, *_columns(lang)[1:4], *_columns_by_amount(lang)],
            method,
            strong=(0,),
        ),
        *(chart for dimension in ("age", "year", "amount") for chart in _chart(summary, dimension, of, lang)),
        *fit,
        Table(of + lang("Experience, all groups", "Experiencia, todos los grupos"), summary, every, page_rows=0),
    ]


def _label(dimension: str, value: str | None, lang: Language) -> str:
    if value is None:
        return lang("(empty)", "(vacío)")
    if dimension == "amount":
        edges = [lang.number(float(edge), None) for edge in value.rstrip("+").split("-")]
        return "–".join(edges) + "+" * value.endswith("+")
    if dimension == "product":
        return terms.product_name(value, lang)
    return lang(*_VALUES[value]) if dimension in ("all", "sex", "life") else value


def _columns(lang: Language) -> list[Column]:
    return [
        Column("exposure", lang("Years exposed", "Años de exposición"), "number", 0),
        Column("deaths", lang("Deaths", "Fallecimientos"), "count"),
        Column("expected", lang("Expected", "Esperados"), "number", 1),
        Column("ratio", lang("Ratio", "Cociente"), "percent", 1),
        Column("low", lang("From", "Desde"), "percent", 1),
        Column("high", lang("To", "Hasta"), "percent", 1),
    ]


def _columns_by_amount(lang: Language) -> list[Column]:
    return [
        Column("ratio_amount", lang("Ratio by amount", "Cociente por importe"), "percent", 1),
        Column("low_amount", lang("By amount, from", "Por importe, desde"), "percent", 1),
        Column("high_amount", lang("By amount, to", "Por importe, hasta"), "percent", 1),
        Column("credibility_amount", lang("Credibility", "Credibilidad"), "percent", 0),
        Column("factor_amount", "Factor", "number", 3),
    ]


def _chart(summary: pl.DataFrame, dimension: str, of: str, lang: Language) -> list[Chart]:
    rows = summary.filter(pl.col("expected") >= _LEAST_DRAWN, dimension=dimension)
    if rows.height < 2:
        return []
    name = rows["named"][0]
    title = of + lang(f"Ratio by {name.lower()}", f"Cociente por {name.lower()}")
    table = Table(title, rows, [Column("value", name), *_columns(lang)])
    return [Chart("interval", title, table, "value", ["ratio", "low", "high"])]


def _fit(fit: pl.DataFrame, compared: Sequence[str], of: str, lang: Language) -> list[Block]:
    rows = fit.filter(sex="all").drop_nulls("chi_square").sort("rank", "chi_square", nulls_last=True)
    columns = [
        Column("mortality_table", lang("Table", "Tabla")),
        *_columns(lang)[2:],
        Column("chi_square", "χ²", "number", 1),
        Column("p_value", lang("p, as it is", "p, tal cual"), "number", 3),
        Column("shape_p_value", lang("p, shape alone", "p, solo la forma"), "number", 3),
    ]
    note = lang(
        "Pearson’s test by sex and age band, best fit first. The run’s own table is in bold. A p below 0.05 rejects "
        "the table. The test of shape first scales each sex’s rates to its own deaths.",
        "Contraste de Pearson por sexo y tramo de edad, de mejor a peor ajuste. La tabla de la valoración va en "
        "negrita. Un p inferior a 0,05 rechaza la tabla. El contraste de forma ajusta antes el nivel de cada sexo.",
    )
    if partial := ", ".join(rows.filter(pl.col("rank").is_null())["mortality_table"]):
        note += lang(
            f" Last, and not comparable, for lack of a sex or of some ages: {partial}.",
            f" Al final, y sin ser comparables, por faltarles un sexo o algunas edades: {partial}.",
        )
    title, own = of + lang("How the tables fit", "Ajuste de las tablas"), rows["is_own"].arg_true().to_list()
    found: list[Block] = [Table(title, rows, columns, note, strong=own)] if rows.height else []
    tested = {name.casefold() for name in rows["mortality_table"]}
    if untested := ", ".join(name for name in compared if name.strip().casefold() not in tested):
        text = lang(
            f"Not tested, for expecting fewer than 5 deaths or having no rates for these lives: {untested}.",
            f"Sin contrastar, por esperar menos de 5 fallecimientos o no tener tantos para estas cabezas: {untested}.",
        )
        found.append(Text(of + text, small=True))
    return found
