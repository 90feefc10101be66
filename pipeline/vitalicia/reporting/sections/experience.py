"""Actual against expected deaths."""

import polars as pl

from vitalicia.reporting.blocks import Block, Chart, Column, Heading, Table
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import terms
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
    summary = run.table("experience_summary")
    labels = [_label(dimension, value, lang) for dimension, value in summary.select("dimension", "value").iter_rows()]
    names = [lang(*_DIMENSIONS.get(each, (each, each))) for each in summary["dimension"]]
    summary = summary.with_columns(value=pl.Series(labels), named=pl.Series(names))
    method = lang(
        "The ratio is actual over expected deaths, and its interval is the exact 95% one. By amount, each life weighs "
        "as much as its yearly amount. The scenario multiplies each sex’s mortality by its factor, which moves from 1 "
        "towards the ratio by amount as far as the credibility allows.",
        "El cociente es el de fallecimientos reales entre esperados, con su intervalo exacto al 95\u00a0%. Por "
        "importe, cada cabeza pesa lo que su importe anual. El escenario multiplica la mortalidad de cada sexo por su "
        "factor, que se aparta de 1 hacia el cociente por importe tanto como permite la credibilidad.",
    )
    by_sex = summary.filter(pl.col("dimension").is_in(["all", "sex"]))
    group = Column("value", lang("Group", "Grupo"))
    every = [Column("named", lang("By", "Por")), group, *_columns(lang), *_columns_by_amount(lang)]
    return [
        Heading(lang("Actual against expected deaths", "Mortalidad real frente a la esperada")),
        Table(
            lang("Deaths by sex", "Fallecimientos por sexo"),
            by_sex,
            [group, *_columns(lang)[1:4], *_columns_by_amount(lang)],
            method,
            strong=(0,),
        ),
        *(chart for dimension in ("age", "year", "amount") for chart in _chart(summary, dimension, lang)),
        *_fit(run, lang),
        Table(lang("Experience, all groups", "Experiencia, todos los grupos"), summary, every, page_rows=0),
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


def _chart(summary: pl.DataFrame, dimension: str, lang: Language) -> list[Chart]:
    rows = summary.filter(pl.col("expected") >= _LEAST_DRAWN, dimension=dimension)
    name = lang(*_DIMENSIONS[dimension])
    title = lang(f"Ratio by {name.lower()}", f"Cociente por {name.lower()}")
    table = Table(title, rows, [Column("value", name), *_columns(lang)])
    return [Chart("interval", title, table, "value", ["ratio", "low", "high"])] if rows.height > 1 else []


def _fit(run: StoredRun, lang: Language) -> list[Table]:
    rows = run.table("experience_fit").filter(sex="all").drop_nulls("chi_square").sort("chi_square")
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
    own = rows["is_own"].arg_true().to_list()
    return [Table(lang("How the tables fit", "Ajuste de las tablas"), rows, columns, note, strong=own)] * bool(
        rows.height
    )
