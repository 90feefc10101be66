"""Survivors and payments over time."""

from collections.abc import Iterator

import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.core.interest.cashflows import LEGS
from vitalicia.reporting.blocks import Block, Chart, Column, Heading, Kind, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import terms
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_TOO_SMALL_TO_SEE = 0.002  # of the highest point
_PERIODS = ((0, 0), (1, 1), (2, 5), (6, 10), (11, 20), (21, 30), (31, 50))


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    flows = run.table("cashflows").with_columns(net=pl.col("benefits") + pl.col("expenses") - pl.col("premiums"))
    base = flows.filter(scenario=BASE)
    legs = [leg for leg in LEGS if leg == "benefits" or base[leg].abs().sum()]
    payments = lang("Expected payments a year", "Pagos probables anuales")
    if "premiums" in legs:
        payments = lang("Expected net payments a year", "Pagos probables netos anuales")
    income = Column("premiums", terms.income(run, lang).capitalize(), "money")
    columns = [income if column.key == "premiums" else column for column in terms.columns(lang, *legs)]
    every = terms.columns(lang, "scenario", "year", "survivors", *LEGS, "pv")
    return [
        Heading(lang("Payments over time", "Flujos probables")),
        Text(" ".join(_description(base, lang))),
        _against_base(run, lang(terms.SURVIVORS), flows, "survivors", "number", lang),
        # Year 0 is one day, and would look like a dip.
        _against_base(run, payments, flows.filter(pl.col("year") > 0), "net", "money", lang),
        _by_period(base, columns, lang),
        *([_by_leg(run, columns, lang)] if len(legs) > 1 else []),
        Table(
            lang("Cash flows, all scenarios", "Flujos de todos los escenarios"),
            flows,
            every,
            page_rows=0,
            to_look_up=True,
        ),
    ]


def _description(base: pl.DataFrame, lang: Language) -> Iterator[str]:
    yield lang.words(
        "Before discounting, expected benefits come to {total:money} in the base scenario.",
        "Sin descontar, las prestaciones probables suman {total:money} en el escenario base.",
    )(total=float(base["benefits"].sum()))
    paid = base.filter(pl.col("benefits").cum_sum() >= pl.col("benefits").sum() / 2, pl.col("benefits").sum() > 0)
    if paid.height and (year := paid["year"][0]):
        yield lang.words(
            "The half-way point is reached in year {year}.", "La mitad de esa suma se alcanza en el año {year}."
        )(year=year)


def _against_base(run: StoredRun, title: str, flows: pl.DataFrame, key: str, kind: Kind, lang: Language) -> Chart:
    labels = {BASE: terms.scenario_name(BASE, lang), **terms.main_stresses(run, lang, 2)}
    rows = flows.filter(scenario=BASE).select("year")
    columns = [Column("year", lang("Years from the valuation date", "Años desde la valoración"), "integer")]
    for number, (name, label) in enumerate(labels.items()):
        series = flows.filter(scenario=name).select("year", pl.col(key).alias(f"series_{number}"))
        rows = rows.join(series, "year", how="left", maintain_order="left")
        columns.append(Column(f"series_{number}", label, kind, on_page=not terms.is_far_fetched(run, name)))
    keys = [column.key for column in columns[1:]]
    size = pl.max_horizontal(pl.col(keys).abs())
    last_seen = pl.col("year").filter(size >= _TOO_SMALL_TO_SEE * size.max()).max()
    note = lang(
        "Up to where the lines can no longer be told from zero. The sheet of all scenarios has every year.",
        "Hasta donde las líneas ya no se distinguen de cero. La hoja de todos los escenarios tiene todos los años.",
    )
    table = Table(title, rows.filter(pl.col("year") <= last_seen + 1), columns, note)
    return Chart("line", title, table, "year", [column.key for column in columns[1:] if column.on_page], from_zero=True)


def _by_period(base: pl.DataFrame, columns: list[Column], lang: Language) -> Table:
    legs = [column.key for column in columns]
    period = pl.lit(lang("51 and later", "51 y siguientes"))
    for first, last in reversed(_PERIODS):
        name = f"{first}–{last}" if first < last else str(last) if last else lang(terms.VALUATION_DATE)
        period = pl.when(pl.col("year") <= last).then(pl.lit(name)).otherwise(period)
    paying = base.filter(pl.any_horizontal(pl.col(legs) != 0))
    rows = pl.concat([paying.with_columns(period=period), base.with_columns(period=pl.lit("Total"))])
    return Table(
        lang("Base cash flows by period", "Flujos base por periodo"),
        terms.summed(rows, ["period"], *legs, "pv"),
        [Column("period", lang(terms.YEARS)), *columns, *terms.columns(lang, "pv")],
        lang(
            "Each payment is discounted from its own date. Survivors are the holders alive at each year’s end.",
            "Cada pago se descuenta desde su propia fecha. "
            "Los supervivientes son los titulares vivos al final del año.",
        ),
        strong=(-1,),
    )


def _by_leg(run: StoredRun, columns: list[Column], lang: Language) -> Table:
    names = {column.key: column.label for column in columns}
    names["financial_assets"] = lang("Net", "Neto")
    rows = run.table("legs").filter(pl.col("leg").is_in(list(names)), scenario=BASE)
    return Table(
        lang("Value by leg", "Valor por componente"),
        rows.with_columns(pl.col("leg").replace(names)),
        [Column("leg", lang("Leg", "Componente")), *terms.columns(lang, "pv", "duration", "convexity", "dv01")],
        lang("Net is what is paid out less what comes in.", "El neto son los pagos menos los cobros."),
        strong=(-1,),
        page_rows=40 if "premiums" in names else 0,
    )
