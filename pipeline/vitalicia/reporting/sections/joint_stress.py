"""The surplus when mortality and rates move together."""

import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.reporting.blocks import Block, Column, Heading, HeatMap, Table, Text
from vitalicia.reporting.language import Language, money_decimals
from vitalicia.reporting.sections import terms
from vitalicia.reporting.sections.sentences import HALF_A_CENT
from vitalicia.storing.run import StoredRun

_LADDER = ("longevity_15", "longevity_10", "longevity_05")  # enough of the twenty to show the slope


def blocks(run: StoredRun, labels: dict[str, str], lang: Language) -> list[Block]:
    cells = run.table("joint_stress")
    if terms.has_standard_scenarios(run):
        rung = lang.words("Mortality {change:percent.0}", "Mortalidad {change:percent.0}")
        ladder = {name: rung(change=-int(name[-2:]) / 100) for name in _LADDER}
        order = (terms.LONGEVITY, *ladder, BASE, terms.COVID_ONE_YEAR, terms.COVID, *labels)
        labels = {name: (labels | ladder)[name] for name in order}
    labels = {name: label for name, label in labels.items() if name in cells["scenario"]}
    shifts = cells["rate_shift"].unique().sort().to_list()

    def points(shift: float) -> str:
        return lang.words("{points:+number}\u00a0bp", "{points:+number}\u00a0pb")(points=shift * 10_000)

    def heat_map(title: str, key: str, note: str) -> HeatMap:
        rows = [(label, *cells.filter(scenario=name)[key]) for name, label in labels.items()]
        columns = [Column("scenario", lang(terms.MORTALITY))]
        columns += [Column(str(shift), points(shift), "money", money_decimals(cells[key]), True) for shift in shifts]
        frame = pl.DataFrame(rows, [column.key for column in columns], orient="row")
        likely = [row for row, name in enumerate(labels) if name in on_page]
        table = Table(title, frame, columns, note, page_rows=40 if key == "surplus" else 0, shown=likely)
        return HeatMap(table, lang("Shift in rates", "Desplazamiento de los tipos"))

    on_page = [name for name in labels if not terms.is_far_fetched(run, name)]
    worst = cells.filter(pl.col("scenario").is_in(on_page)).sort("surplus", maintain_order=True).row(0, named=True)
    place = f"{labels[worst['scenario']]}, {points(worst['rate_shift'])}"
    text = lang.words(
        "The lowest surplus is {lowest:+money} ({place}).", "El menor excedente es de {lowest:+money} ({place})."
    )(lowest=worst["surplus"], place=place)
    if abs(worst["cross_term"]) >= HALF_A_CENT:
        added = worst["mortality_effect"] + worst["rate_effect"]
        text += lang.words(
            " The two shocks together change it by {change:+money}. Taken one at a time they add up to {added:+money}, "
            "which misses a cross term of {cross:+money}.",
            " Los dos choques juntos lo hacen variar en {change:+money}. Por separado suman {added:+money}, lo que "
            "omite un término cruzado de {cross:+money}.",
        )(change=worst["surplus_change"], added=added, cross=worst["cross_term"])
    note = lang(
        "Each row keeps its scenario’s payments. Every spot rate moves by the column’s shift and no other, and each "
        "bond keeps its spread.",
        "Cada fila mantiene los pagos de su escenario. Los tipos al contado se desplazan solo lo que indica la columna "
        "y cada bono conserva su diferencial.",
    )
    cross_note = lang(
        "The change in surplus from both shocks, less the change from each alone.",
        "Variación del excedente con ambos choques, menos la de cada uno por separado.",
    )
    heading = Heading(lang("Mortality and rates together", "Mortalidad y tipos a la vez"), 2)
    shown: list[Block] = [
        heading,
        Text(text),
        heat_map(lang("Surplus under both shocks", "Excedente con ambos choques"), "surplus", note),
    ]
    if len(labels) > 1:
        return [*shown, heat_map(lang("Cross term", "Término cruzado"), "cross_term", cross_note)]
    alone = lang(
        "No scenario of this run shocks mortality, so only rates move here.",
        "Ningún escenario de esta ejecución altera la mortalidad, así que aquí solo se mueven los tipos.",
    )
    return [*shown, Text(alone, small=True)]
