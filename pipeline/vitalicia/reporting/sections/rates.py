"""The curve, and what a move in it does."""

import numpy as np
import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.reporting.blocks import Block, Chart, Column, Heading, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import terms
from vitalicia.reporting.sections.rows import results_of
from vitalicia.storing.assumptions import stored_curve
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_LEAST_YEARS = 30


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    base, curve = results_of(run)[BASE], stored_curve(run)
    short, medium, long = (lang.percent(rate, 3) for rate in curve.spot([1, 10, 30]))
    rates = lang(
        f"The spot rate is {short} at one year, {medium} at ten and {long} at thirty.",
        f"El tipo al contado es del {short} a un año, del {medium} a diez y del {long} a treinta.",
    )
    if len(set(curve.rates)) == 1:
        rates = lang(f"The rate is {short} at every maturity.", f"El tipo es del {short} a todos los plazos.")
    dv01 = lang.money(base["dv01"], signed=True)
    rates += lang(
        f" DV01, the first-order change in value when rates fall by a basis point, is {dv01}.",
        f" El DV01, la variación de primer orden del valor si los tipos bajan un punto básico, es de {dv01}.",
    )
    sensitivity = _sensitivity(run, base["pv"], lang)
    moved = lang("Change in value when rates move", "Variación del valor al moverse los tipos")
    return [
        Heading(lang("Interest rates", "Tipos de interés")),
        Text(rates),
        Chart("line", moved, sensitivity, "basis_points", ["pv_change", "by_duration"], from_zero=True, on_page=False),
        sensitivity,
        _curve(run, lang),
    ]


def _curve(run: StoredRun, lang: Language) -> Chart:
    curve, basic = stored_curve(run), stored_curve(run, "basic")
    last_year = run.scan("cashflows").select(pl.max("year")).collect().item()
    years = np.arange(1, max(last_year, _LEAST_YEARS) + 1)
    rows = {"maturity": years, "spot": curve.spot(years), "basic": basic.spot(years)}
    spots = [Column("spot", lang("Valuation curve", "Curva de valoración"), "percent", 3)]
    if basic != curve:
        spots.append(Column("basic", lang("Without volatility adjustment", "Sin ajuste por volatilidad"), "percent", 3))
    table = Table(
        lang("Spot rates", "Tipos al contado"),
        pl.DataFrame(rows | {"discount": curve.discount(years)}),
        [
            Column("maturity", lang("Maturity, in years", "Plazo, en años"), "integer"),
            *spots,
            Column("discount", lang("Discount factor", "Factor de descuento"), "number", 8),
        ],
    )
    return Chart("line", table.title, table, "maturity", [column.key for column in spots], from_zero=True)


def _sensitivity(run: StoredRun, pv: float, lang: Language) -> Table:
    rows = run.table("rate_sensitivity").filter(scenario=BASE)
    rows = rows.with_columns(
        pv_change=pl.col("pv") - pv,
        by_duration=pl.col("duration_estimate") - pv,
        by_convexity=pl.col("convexity_estimate") - pv,
    )
    return Table(
        lang("Sensitivity to rates", "Sensibilidad a los tipos"),
        rows,
        [
            Column(
                "basis_points",
                lang("Shift, in basis points", "Desplazamiento, en puntos básicos"),
                "integer",
                signed=True,
            ),
            *terms.columns(lang, "pv"),
            Column("pv_change", lang("Exact change", "Variación exacta"), "money", signed=True),
            Column("by_duration", lang("Estimate from duration", "Estimación por duración"), "money", signed=True),
            Column("by_convexity", lang("With convexity too", "Con duración y convexidad"), "money", signed=True),
        ],
        lang(
            "Every spot rate moves by the same amount, in the base scenario.",
            "Todos los tipos al contado se desplazan en paralelo, en el escenario base.",
        ),
    )
