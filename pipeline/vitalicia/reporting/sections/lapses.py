"""Lapses: what is assumed, and what the surrenders come to."""

import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.basis.scenarios import BASE
from vitalicia.core.contracts.segments import OTHER
from vitalicia.reporting.blocks import Block, Chart, Column, Figure, Figures, Heading, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import terms
from vitalicia.saying.wording import words
from vitalicia.storing.assumptions import stored_basis
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_TOO_SMALL_TO_SEE = 0.002  # of the highest bar
_SEGMENT = words("Segment", "Segmento")
_VALUE_OF_SURRENDERS = words("Present value of surrenders", "Valor actual de los rescates")
_SURRENDERS = words("Surrenders", "Rescates")
_SHARE_OF_BENEFITS = words("Share of the benefits’ value", "Parte del valor de las prestaciones")


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    if not run.files("surrenders"):
        return []
    basis, rows = stored_basis(run), run.table("surrenders").filter(scenario=BASE)
    lapses = {name: basis.of_segment(name).lapse for name in rows["segment_name"]}
    found: list[Block] = [Heading(lang("Lapses and surrenders", "Caídas y rescates"))]
    if value := float(rows["pv"].sum()):
        benefits = run.table("legs").filter(scenario=BASE, leg="benefits")["pv"].item()
        share = Figure(lang(_SHARE_OF_BENEFITS), value / benefits, "percent")
        found += [Figures([Figure(lang(_VALUE_OF_SURRENDERS), value), share]), _by_year(run, lang)]
    method = lang(
        "A lapse ends the whole contract, and is independent of the lives and of interest rates. Surrenders are paid "
        "in the middle of the policy year, and count among the benefits everywhere in this report.",
        "La caída extingue todo el contrato, y es independiente de las cabezas y de los tipos de interés. Los rescates "
        "se pagan a mitad de la anualidad, y cuentan como prestaciones en todo este informe.",
    )
    return [*found, _paid(rows, lapses, basis, lang), _rates(lapses, basis, lang), Text(method, small=True)]


def _name(segment: str, basis: Basis, lang: Language) -> str:
    if not basis.segments:
        return lang("The whole book", "Toda la cartera")
    return lang("Other policies", "Otras pólizas") if segment == OTHER else segment


def _by_year(run: StoredRun, lang: Language) -> Chart:
    year, paid = pl.col("year"), pl.col("surrenders")
    last_seen = year.filter(paid >= _TOO_SMALL_TO_SEE * paid.max()).max()
    table = Table(
        lang("Expected surrenders a year", "Rescates probables anuales"),
        run.table("cashflows").filter(scenario=BASE).filter(year.is_between(1, last_seen)),
        [*terms.columns(lang, "year"), Column("surrenders", lang(_SURRENDERS), "money")],
        sheet=lang("Surrenders by year", "Rescates por año"),
    )
    return Chart("bar", table.title, table, "year", ["surrenders"])


def _paid(rows: pl.DataFrame, lapses: dict[str, Lapse], basis: Basis, lang: Language) -> Table:
    return Table(
        lang("What a lapse pays", "Lo que se paga en la caída"),
        rows.with_columns(
            name=pl.Series([_name(segment, basis, lang) for segment in lapses]),
            pays=pl.Series([_in_words(lapse, lang) for lapse in lapses.values()]),
        ),
        [
            Column("name", lang(_SEGMENT)),
            Column("pays", lang("Surrender value", "Valor de rescate")),
            Column("pv", lang(_VALUE_OF_SURRENDERS), "money"),
            *terms.columns(lang, "duration"),
        ],
        sheet=lang(_SURRENDERS),
    )


def _in_words(lapse: Lapse, lang: Language) -> str:
    if lapse.surrender_growth is not None:
        return lang.words(
            "The file’s, growing by {growth:percent} a year",
            "El del fichero, con un crecimiento anual del {growth:percent}",
        )(growth=lapse.surrender_growth)
    if lapse.pays:
        return lang("A share of the pricing provision", "Una parte de la provisión con bases de tarifa")
    return lang("Nothing", "Ninguno")


def _rates(lapses: dict[str, Lapse], basis: Basis, lang: Language) -> Table:
    rows = []
    for segment, lapse in lapses.items():
        last = max(len(lapse.rates), len(lapse.surrender_share))
        for year in range(1, last + 1):
            rate, share = (each[:year][-1] if each else None for each in (lapse.rates, lapse.surrender_share))
            later = lang(" and later", " y siguientes") if year == last else ""
            rows.append((_name(segment, basis, lang), f"{year}{later}", rate, share))
    columns = [
        Column("name", lang(_SEGMENT)),
        Column("year", lang("Policy year", "Anualidad")),
        Column("rate", lang("Lapse rate", "Tasa de caída"), "percent"),
        Column("share", lang("Share of the provision", "Parte de la provisión"), "percent"),
    ]
    schema = {"name": pl.String, "year": pl.String, "rate": pl.Float64, "share": pl.Float64}
    return Table(
        lang("Lapse rates", "Tasas de caída"),
        pl.DataFrame(rows, schema, orient="row"),
        columns if any(lapse.surrender_share for lapse in lapses.values()) else columns[:-1],
        lang("Annuities lapse only where their segment has rates.", "Las rentas solo caen si su segmento tiene tasas."),
    )
