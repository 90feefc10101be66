"""Who is in the book, by age and sex."""

from dataclasses import replace

import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.core.contracts.policies import SEXES
from vitalicia.reporting.blocks import Block, Chart, Column, Heading, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import terms
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_BY_SEX = [f"{measure}_{sex}" for measure in ("lives", "pv") for sex in SEXES]


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    rows = run.table("birth_year_values").filter(scenario=BASE)
    if rows.is_empty():  # nobody is in force
        return []
    rows = rows.with_columns(
        (run.valuation_date.year - pl.col("birth_year")).alias("age"),
        *((pl.col(key) * (pl.col("sex") == sex)).alias(f"{key}_{sex}") for key in ("lives", "pv") for sex in SEXES),
    ).sort("age", "sex")
    ages = terms.summed(rows, ["age"], *_BY_SEX, "lives", "pv")
    first = pl.col("age") // 10 * 10
    bands = pl.concat(
        [ages.with_columns(age=pl.format("{}–{}", first, first + 9)), ages.with_columns(age=pl.lit("Total"))]
    )

    def table(title: str, rows: pl.DataFrame, age: Column) -> Table:
        columns = [
            age,
            Column("lives_M", lang(terms.MEN), "count"),
            Column("lives_F", lang(terms.WOMEN), "count"),
            *terms.columns(lang, "lives"),
            Column("pv_M", lang("Value, men", "Valor, hombres"), "money"),
            Column("pv_F", lang("Value, women", "Valor, mujeres"), "money"),
            *terms.columns(lang, "pv"),
        ]
        note = lang(
            "Age here is the valuation year less the year of birth.",
            "La edad es aquí el año de valoración menos el de nacimiento.",
        )
        return Table(title, rows, columns, note, strong=(-1,) if age.kind == "text" else ())

    repeats = lang(" Each policy counts as one life.", " Cada póliza cuenta como una cabeza.")
    age = lang(terms.AGE)
    by_age = table(lang("By age and sex", "Por edad y sexo"), ages, Column("age", age, "integer"))
    bands = terms.summed(bands, ["age"], *_BY_SEX, "lives", "pv")
    return [
        Heading(lang("The book", "El colectivo")),
        Text(_description(ages, lang) + (repeats if run.manifest.settings["portfolio"] else "")),
        Chart("stacked", lang("Lives by age", "Cabezas por edad"), by_age, "age", ["lives_M", "lives_F"]),
        Chart("stacked", lang("Present value by age", "Valor actual por edad"), by_age, "age", ["pv_M", "pv_F"]),
        replace(table(lang("By age band and sex", "Por tramo de edad y sexo"), bands, Column("age", age)), page_rows=0),
    ]


def _description(ages: pl.DataFrame, lang: Language) -> str:
    youngest, oldest = ages["age"][0], ages["age"][-1]
    spread = lang.words(
        "from {youngest} to {oldest}, with a mean age of {mean:number.1}",
        "de {youngest} a {oldest} años, con una edad media de {mean:number.1}",
    )(youngest=youngest, oldest=oldest, mean=float((ages["age"] * ages["lives"]).sum()) / float(ages["lives"].sum()))
    if youngest == oldest:
        spread = lang.words("{age}", "de {age} años")(age=oldest)
    return lang.words(
        "The book has {men:,} {men:man|men} and {women:,} {women:woman|women}, aged {spread}.",
        "El colectivo tiene {men:,} {men:hombre|hombres} y {women:,} {women:mujer|mujeres}, {spread}.",
    )(men=int(ages["lives_M"].sum()), women=int(ages["lives_F"].sum()), spread=spread)
