"""The accounting provision: its parts and rates by segment, and the bridge to the best estimate."""

from collections.abc import Iterator
from datetime import date

import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.core.contracts.segments import OTHER, SEGMENT
from vitalicia.reporting.blocks import Block, Chart, Column, Figure, Heading, Table, Text, paragraph
from vitalicia.reporting.language import Language
from vitalicia.reporting.look import LONGEST_NAME, fitted
from vitalicia.reporting.sections import terms
from vitalicia.reporting.sections.segments import SEGMENT_WORD, labelled, segment_label
from vitalicia.reporting.sections.sentences import HALF_A_CENT
from vitalicia.saying.wording import words
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

PROVISION = words("Accounting provision", "Provisión matemática")
_PARTS = {
    "pricing": words("On the pricing basis", "Con las bases técnicas"),
    "rate_top_up": words("Top-up for the rate", "Complemento por tipo"),
    "table_top_up": words("Top-up for the table", "Complemento por tablas"),
    "floor": words("Floors", "Mínimos"),
    "unearned_premium": words("Unearned premium", "Prima no consumida"),
    "provision": words("Provision", "Provisión"),
}
_STEPS = {
    "provision": PROVISION,
    "floors": words("Floors and unearned premiums", "Mínimos y primas no consumidas"),
    "top_ups": words("Top-ups", "Complementos"),
    "curve": words("Curve", "Curva"),
    "mortality": terms.MORTALITY,
    "expenses": terms.EXPENSES,
    "lapses": words("Lapses", "Caídas"),
    "best_estimate": words("Best estimate", "Mejor estimación"),
}


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    if (summary := by_segment(store, run)).is_empty():
        return []
    bridge, flows = run.table("accounting_bridge"), run.table("accounting_cashflows")
    other = segment_label(OTHER, lang) if summary.height > 1 else lang("All policies", "Todas las pólizas")
    summary, bridge, flows = (
        each.with_columns(pl.col(SEGMENT).replace(OTHER, other)) for each in (summary, bridge, flows)
    )
    whole = _bridge(bridge, lang)
    return [
        Heading(lang(PROVISION)),
        _parts(summary, lang),
        _rates(summary, lang),
        Chart("waterfall", whole.title, whole, "step", ["amount"]),
        whole,
        *([_bridges(bridge, lang)] if bridge[SEGMENT].n_unique() > 1 else []),
        _payments(flows, lang),
        *paragraph(_method(run, lang), small=True),
    ]


def by_segment(store: Store, run: StoredRun) -> pl.DataFrame:
    """A segment that only the earlier run had is there too, with its change. It is empty with no provision."""
    return terms.queried(store, "accounting_summary", [run.id]) if run.files("accounting_summary") else pl.DataFrame()


def figure(run: StoredRun, lang: Language) -> list[Figure]:
    if not run.files("accounting_summary"):
        return []
    provision = float(run.table("accounting_summary")["provision"].sum())
    note = lang("for the balance sheet", "para el balance")
    if run.files("plan_rules"):  # which is in the best estimate beside it
        note = lang("of the policies, without the plan", "de las pólizas, sin el plan")
    return [Figure(lang(PROVISION), provision, note=note)]


def in_brief(run: StoredRun, booked: pl.DataFrame, most: int, lang: Language) -> list[Block]:
    """The provision beside the best estimate, or else the value alone, for the largest segments."""
    said = [Text(verdict(run, lang))] if booked.height else []
    heading = Heading(lang("Provisions", "Provisiones") if said else lang("Value by segment", "Valor por segmento"), 2)
    if (rows := run.table("segment_values").filter(scenario=BASE).select(SEGMENT, "pv", "duration")).height < 2:
        return [heading, *said] if said else []
    walk, change = run.table("segment_changes"), lang("Change", "Variación")
    bases = [
        each[:10] for name in ("changes", "accounting_previous") for each in run.table(name)["previous_run_id"][:1]
    ]
    columns = [Column("pv", lang(_STEPS["best_estimate"] if said else terms.PRESENT_VALUE), "money")]
    if walk.height:
        opening = walk.filter(step="opening").select(SEGMENT, opening="amount")
        rows = rows.join(opening, SEGMENT, "full", coalesce=True, maintain_order="left_right")
        rows = rows.with_columns(pv_change=pl.col("pv").fill_null(0.0) - pl.col("opening").fill_null(0.0))
        columns.append(Column("pv_change", change, "money", signed=True))
    if said:
        booked = booked.select(SEGMENT, "provision", "change")
        rows = rows.join(booked, SEGMENT, "full", coalesce=True, maintain_order="left_right")
        rows = rows.with_columns(margin=pl.col("provision") - pl.col("pv"))
        moved = [Column("change", change, "money", signed=True)] if rows["change"].count() else []
        margin = Column("margin", lang("Difference", "Diferencia"), "money")
        columns = [Column("provision", lang(PROVISION), "money"), *moved, *columns, margin]

    def added(some: pl.DataFrame, name: str) -> pl.DataFrame:
        sums, pv = pl.col(column.key for column in columns), pl.col("pv")
        duration = pl.when(pv.sum() != 0).then((pv * pl.col("duration")).sum() / pv.sum())
        return some.select(pl.lit(name).alias(SEGMENT), pl.when(sums.count() > 0).then(sums.sum()), duration=duration)

    shown, note = labelled(rows, lang), ""
    if rows.height > most:
        is_large = pl.col("pv").abs().fill_null(0.0).rank("ordinal", descending=True) < most
        others = lang.words("{n:,} smaller segments", "{n:,} segmentos menores")(n=rows.height - most + 1)
        shown = pl.concat([shown.filter(is_large), added(rows.filter(~is_large), others)], how="diagonal")
        note = lang("The section on segments has each of them.", "La sección de segmentos tiene cada uno de ellos.")
    if len(set(bases)) > 1:
        note += lang.words(
            " The provision’s change is since {closed:date}, and the best estimate’s since {valued:date}.",
            " La variación de la provisión es desde el {closed:date}, y la de la mejor estimación, desde el "
            "{valued:date}.",
        )(valued=date.fromisoformat(bases[0]), closed=date.fromisoformat(bases[1]))
    if said and run.files("plan_rules"):
        note += lang(" The difference leaves out the plan.", " La diferencia no incluye el plan.")
    shown = pl.concat([shown, added(rows, "Total")], how="diagonal")
    shown = shown.with_columns(pl.Series(SEGMENT, [fitted(name, LONGEST_NAME) for name in shown[SEGMENT]]))
    columns = [Column(SEGMENT, lang(SEGMENT_WORD)), *columns, Column("duration", lang(terms.DURATION), "number")]
    return [heading, *said, Table("", shown, columns, note.strip(), strong=(-1,))]


def verdict(run: StoredRun, lang: Language) -> str:
    summary, previous = run.table("accounting_summary"), run.table("accounting_previous")
    provision, added = summary["provision"].sum(), summary.select("rate_top_up", "table_top_up", "floor").sum().row(0)
    said = [
        lang.words(
            "The accounting provision is {provision:money}, against a best estimate of {best:money} for the same "
            "policies.",
            "La provisión matemática es de {provision:money}, frente a una mejor estimación de {best:money} para las "
            "mismas pólizas.",
        )(provision=provision, best=run.table("accounting_bridge").filter(step="best_estimate")["amount"].sum())
    ]
    for_rate, for_table, for_floors = added
    causes = (
        words("{amount:money} for the maximum rate", "{amount:money} por el tipo máximo")(amount=for_rate),
        words("{amount:money} for the required table", "{amount:money} por las tablas exigidas")(amount=for_table),
        words("{amount:money} for the floors", "{amount:money} por los mínimos")(amount=for_floors),
    )
    if included := [cause for cause, amount in zip(causes, added, strict=True) if amount >= HALF_A_CENT]:
        said.append(lang.words("It includes {parts:and}.", "Incluye {parts:and}.")(parts=included))
    if previous.height:
        moved = lang.words(
            "It has moved by {change:+money} since {day:date}.", "Ha variado en {change:+money} desde el {day:date}."
        )
        day = date.fromisoformat(previous["previous_run_id"][0][:10])
        said.append(moved(change=float(provision) - float(previous["provision"].sum()), day=day))
    return " ".join(said)


def _parts(summary: pl.DataFrame, lang: Language) -> Table:
    columns = [
        Column(key, lang(name), "money")
        for key, name in _PARTS.items()
        if key != "unearned_premium" or summary[key].sum()
    ]
    if summary["change"].count():
        columns.append(Column("change", lang("Change", "Variación"), "money", signed=True))
    rows = summary.select(SEGMENT, *(column.key for column in columns))
    if is_split := rows.height > 1:
        rows = pl.concat([rows, rows.select(pl.lit("Total").alias(SEGMENT), pl.exclude(SEGMENT).sum())])
    title = lang("The provision and its parts", "La provisión y sus partes")
    return Table(title, rows, [Column(SEGMENT, lang(SEGMENT_WORD)), *columns], strong=(-1,) * is_split)


def _rates(summary: pl.DataFrame, lang: Language) -> Table:
    rates = {
        "mean_technical_rate": lang("Mean technical rate", "Tipo técnico medio"),
        "max_rate": lang("Maximum rate", "Tipo máximo"),
        "mean_rate": lang("Mean rate, capped", "Tipo medio, con el máximo"),
        "earned_yield": lang("Earned yield", "Rendimiento real"),
    }
    columns = [Column(key, name, "percent") for key, name in rates.items() if summary[key].count()]
    note = lang(
        "Means are of today’s rates, weighted by each policy’s value on the pricing basis, where that is positive.",
        "Las medias son de los tipos vigentes hoy, ponderados por el valor de cada póliza con sus bases técnicas, si "
        "es positivo.",
    )
    if summary["earned_yield"].count():
        columns.append(Column("earned_yield_cost", lang("Cost of the shortfall", "Coste de la insuficiencia"), "money"))
        note += lang(
            " An earned yield below the capped mean takes the place of the maximum rate.",
            " Un rendimiento real inferior al tipo medio sustituye al tipo máximo.",
        )
    if on_curve := summary.filter("on_curve")[SEGMENT].to_list():
        note += lang.words(
            " The run’s curve stands in for a maximum rate in: {names:and}.",
            " La curva de la ejecución hace de tipo máximo en: {names:and}.",
        )(names=on_curve)
    rows = summary.filter(pl.col("on_curve").is_not_null())  # the others are only in the earlier run
    return Table(
        lang("Rates of the provision", "Tipos de la provisión"),
        rows,
        [Column(SEGMENT, lang(SEGMENT_WORD)), *columns],
        note,
    )


def _bridge(bridge: pl.DataFrame, lang: Language) -> Table:
    amounts = {lang(name): float(bridge.filter(step=step)["amount"].sum()) for step, name in _STEPS.items()}
    return Table(
        lang("From the provision to the best estimate", "De la provisión a la mejor estimación"),
        pl.DataFrame({"step": list(amounts), "amount": list(amounts.values())}),
        [Column("step", lang("Step", "Paso")), Column("amount", lang("Amount", "Importe"), "money")],
        lang(
            "Each step is a revaluation. The curve replaces the technical rates, the best estimate’s mortality "
            "replaces the pricing table, and the expenses replace the loadings. Renewable term’s claims come in with "
            "mortality.",
            "Cada paso es una nueva valoración. La curva sustituye a los tipos técnicos; la mortalidad de la mejor "
            "estimación, a la tabla de la tarifa; y los gastos, a los recargos. Los siniestros del temporal anual "
            "renovable entran con la mortalidad.",
        ),
        sheet=lang("Provision to best estimate", "De provisión a mejor estimación"),
        strong=(0, -1),
        page_rows=0,  # its chart has the figures
    )


def _bridges(bridge: pl.DataFrame, lang: Language) -> Table:
    columns = [
        Column(SEGMENT, lang(SEGMENT_WORD)),
        *(Column(step, lang(name), "money") for step, name in _STEPS.items()),
    ]
    rows = bridge.pivot("step", index=SEGMENT, values="amount")
    return Table(lang("The bridge by segment", "La conciliación por segmento"), rows, columns)


def _payments(flows: pl.DataFrame, lang: Language) -> Table:
    columns = [
        Column(SEGMENT, lang(SEGMENT_WORD)),
        Column("year", lang("Year", "Año"), "integer"),
        Column("benefits", lang("Benefits", "Prestaciones"), "money"),
        Column("loadings", lang("Loadings", "Recargos"), "money"),
        Column("premiums", lang("Premiums, less their loading", "Primas, menos su recargo"), "money"),
    ]
    return Table(lang("Payments, accounting basis", "Pagos con la base contable"), flows, columns, page_rows=0)


def _method(run: StoredRun, lang: Language) -> Iterator[str]:
    yield lang(
        "Each policy is valued on its own technical rates and pricing table, with no lapses, and again at the maximum "
        "rate and on the required table, where there are any. The largest value counts, and never less than the "
        "surrender value or zero (Real Decreto 2486/1998, arts. 32 to 36; Real Decreto 1060/2015, additional "
        "provision 5).",
        "Cada póliza se valora con sus tipos técnicos y su tabla de tarifa, sin caídas, y de nuevo con el tipo máximo "
        "y la tabla exigida, si los hay. Se toma el mayor valor, que nunca es inferior al de rescate ni a cero (Real "
        "Decreto 2486/1998, arts. 32 a 36; Real Decreto 1060/2015, disposición adicional quinta).",
    )
    if run.manifest.settings.get("plan"):
        yield lang("The plan’s members are not included.", "No se incluye a los miembros del plan.")
