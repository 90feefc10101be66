"""Where on the curve the risk lies. It closes the section on interest rates."""

import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.reporting.blocks import Block, Chart, Column, Table
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import terms
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    rows, bonds = (run.table(name).filter(scenario=BASE) for name in ("key_rates", "bond_key_rates"))
    years = [lang.counted(maturity, ("year", "years"), ("año", "años")) for maturity in rows["maturity"]]
    rows = rows.with_columns(maturity=pl.Series(years, dtype=pl.String))
    columns = [
        Column("maturity", lang("Maturity", "Plazo")),
        *terms.columns(lang, "duration", "modified_duration"),
        Column("dv01", lang("DV01, liabilities", "DV01, pasivo"), "money"),
    ]
    series = ["dv01"]
    if not bonds.is_empty():
        rows = rows.with_columns(bond_dv01=bonds["dv01"], gap=bonds["dv01"] - rows["dv01"])
        columns.append(Column("bond_dv01", lang("DV01, bonds", "DV01, bonos"), "money"))
        columns.append(Column("gap", lang("DV01, surplus", "DV01, excedente"), "money", signed=True))
        series.append("bond_dv01")
    figures = pl.col(pl.Float64)
    total = rows.select(pl.lit("Total").alias("maturity"), pl.when(figures.count() > 0).then(figures.sum()))
    title = lang("Key-rate durations", "Duraciones parciales")
    note = lang(
        "The effect of moving the spot rate at one maturity, by a move that fades to nothing at the maturities beside "
        "it. Base scenario, with liabilities net of premiums.",
        "Efecto de mover el tipo al contado de un plazo, con un movimiento que se anula en los plazos contiguos. "
        "Escenario base, con el pasivo neto de primas.",
    )
    drawn = Table(
        lang("DV01 by maturity", "DV01 por plazo"), rows, [c for c in columns if c.key in ("maturity", *series)]
    )
    return [
        Chart("bar", drawn.title, drawn, "maturity", series),
        Table(title, pl.concat([rows, total], how="diagonal"), columns, note, strong=(-1,), page_rows=0),
    ]
