"""The bonds held against the liabilities, and how a mortality shock undoes the match."""

from dataclasses import replace

import polars as pl

from vitalicia.core.assets.surplus import ROUNDING_ALLOWANCE
from vitalicia.core.basis.scenarios import BASE
from vitalicia.reporting.blocks import Block, Chart, Column, Figure, Figures, Heading, HeatMap, Notice, Table, Text
from vitalicia.reporting.language import Language, decimals_to_show, money_decimals
from vitalicia.reporting.sections import terms
from vitalicia.reporting.sections.exposure import under_stress, verdict
from vitalicia.reporting.sections.rows import positions_of
from vitalicia.reporting.sections.sentences import HALF_A_CENT
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_LADDER = ("longevity_15", "longevity_10", "longevity_05")  # enough of the twenty to show the slope
_CONDITIONS = {
    "value_covered": ("Value", "Valor"),
    "duration_matched": ("Duration", "Duración"),
    "convexity_covered": ("Convexity", "Convexidad"),
}


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    if (surplus := run.table("surplus")).is_empty():
        return []
    positions = positions_of(run)
    base, stresses = positions[BASE], terms.main_stresses(run, lang)
    labels = terms.main_scenarios(run, lang)
    figures = [
        Figure(lang("Assets", "Activo"), base["assets"]),
        Figure(lang("Liabilities", "Pasivo"), base["liabilities"]),
        Figure(lang("Surplus", "Excedente"), base["surplus"], signed=True),
        Figure(
            lang("Duration gap", "Desfase de duración"), base["duration_gap"], "number", lang("years", "años"), 2, True
        ),
    ]
    shown, income = _labelled(surplus, labels), terms.income(run, lang)
    likely = [row for row, name in enumerate(labels) if not terms.is_far_fetched(run, name)]
    return [
        Heading(lang("Immunisation", "Inmunización")),
        *map(Notice, terms.fund_left_out(run, lang)),
        Figures(figures),
        Text(verdict(base, run.manifest.settings["assets"]["duration_tolerance"], lang)),
        *map(Text, break_even(run, lang)),
        *(Text(under_stress(label, positions[name], base, lang)) for name, label in list(stresses.items())[:1]),
        replace(_surplus(lang("Assets and liabilities", "Activo y pasivo"), shown, income, lang, 40), shown=likely),
        _surplus(lang("Surplus in every scenario", "Excedente por escenario"), surplus, income, lang, page_rows=0),
        *_joint_stress(run, labels, lang),
        *_what_is_held(run, {BASE: labels[BASE], **dict(list(stresses.items())[:2])}, lang),
    ]


def _what_is_held(run: StoredRun, labels: dict[str, str], lang: Language) -> list[Block]:
    if run.manifest.settings["assets"]["path"]:
        return [*_cash_balance(run, labels, lang), _holdings(run, lang)]
    text = lang(
        "Only the assets’ market value and duration were given, so they are taken as one payment at that duration. "
        "Real bonds with the same duration are more convex, and do better under a parallel move in rates.",
        "Del activo solo se conocen el valor de mercado y la duración, así que se trata como un único cobro a ese "
        "plazo. Una cartera real de igual duración es más convexa y resiste mejor un movimiento paralelo de los tipos.",
    )
    return [Text(text)]


def break_even(run: StoredRun, lang: Language) -> list[str]:
    shocks = dict(run.table("break_even").drop_nulls("shock").select("risk", "shock").iter_rows())
    causes = []
    if "longevity" in shocks:
        fall = lang.percent(-(shock := shocks.pop("longevity")), decimals_to_show(100 * shock, 1))
        causes.append(
            lang(f"a lasting fall of {fall} in mortality", f"una caída permanente del {fall} en la mortalidad")
        )
    for shift in shocks.values():
        move = lang("a fall", "una bajada") if shift < 0 else lang("a rise", "una subida")
        points = lang.number(abs(shift) * 10_000, 0)
        causes.append(lang(f"{move} of {points}\u00a0bp in rates", f"{move} de tipos de {points}\u00a0pb"))
    opening = lang("The surplus would be used up by ", "El excedente se agotaría con ")
    return [f"{opening}{lang(', or by ', ', o con ').join(causes)}."] if causes else []


def _labelled(rows: pl.DataFrame, labels: dict[str, str]) -> pl.DataFrame:
    """Those scenarios' rows, in that order."""
    return pl.concat(rows.filter(scenario=name).with_columns(scenario=pl.lit(text)) for name, text in labels.items())


def _surplus(title: str, rows: pl.DataFrame, income: str, lang: Language, page_rows: int) -> Table:
    words = pl.when(pl.col(*_CONDITIONS)).then(pl.lit(lang("yes", "sí"))).otherwise(pl.lit("no")).name.keep()
    columns = [
        *terms.columns(lang, "scenario"),
        Column("assets", lang("Assets", "Activo"), "money"),
        Column("liabilities", lang("Liabilities", "Pasivo"), "money"),
        Column("surplus", lang("Surplus", "Excedente"), "money", signed=True),
        Column("duration_gap", lang("Duration gap", "Desfase de duración"), "number", 2, signed=True),
        Column("convexity_gap", lang("Convexity gap", "Desfase de convexidad"), "number", 1, signed=True),
        *(Column(key, lang(*label)) for key, label in _CONDITIONS.items()),
    ]
    allowance = lang.percent(ROUNDING_ALLOWANCE, None)
    note = lang(
        f"Assets are the bonds and cash, at market prices in the base scenario, and future {income}. A gap is the "
        "assets’ figure less the liabilities’. The last three columns are Redington’s conditions; value and "
        f"convexity may fall short by {allowance}, for rounding.",
        f"El activo son los bonos y el efectivo, a precios de mercado en el escenario base, y las {income} futuras. El "
        "desfase es la cifra del activo menos la del pasivo. Las tres últimas columnas son las condiciones de "
        f"Redington; en valor y convexidad se admite un {allowance} de redondeo.",
    )
    return Table(title, rows.with_columns(words), columns, note, page_rows=page_rows)


def _joint_stress(run: StoredRun, labels: dict[str, str], lang: Language) -> list[Block]:
    cells = run.table("joint_stress")
    if terms.has_standard_scenarios(run):
        ladder = {name: lang("Mortality ", "Mortalidad ") + lang.percent(-int(name[-2:]) / 100, 0) for name in _LADDER}
        order = (terms.LONGEVITY, *ladder, BASE, terms.COVID_ONE_YEAR, terms.COVID, *labels)
        labels = {name: (labels | ladder)[name] for name in order}
    labels = {name: label for name, label in labels.items() if name in cells["scenario"]}
    shifts = cells["rate_shift"].unique().sort().to_list()

    def points(shift: float) -> str:
        return lang.number(shift * 10_000, None, signed=True) + lang("\u00a0bp", "\u00a0pb")

    def heat_map(title: str, key: str, note: str) -> HeatMap:
        rows = [(label, *cells.filter(scenario=name)[key]) for name, label in labels.items()]
        columns = [Column("scenario", lang("Mortality", "Mortalidad"))]
        columns += [Column(str(shift), points(shift), "money", money_decimals(cells[key]), True) for shift in shifts]
        frame = pl.DataFrame(rows, [column.key for column in columns], orient="row")
        likely = [row for row, name in enumerate(labels) if name in on_page]
        table = Table(title, frame, columns, note, page_rows=40 if key == "surplus" else 0, shown=likely)
        return HeatMap(table, lang("Shift in rates", "Desplazamiento de los tipos"))

    on_page = [name for name in labels if not terms.is_far_fetched(run, name)]
    worst = cells.filter(pl.col("scenario").is_in(on_page)).sort("surplus", maintain_order=True).row(0, named=True)
    place = f"{labels[worst['scenario']]}, {points(worst['rate_shift'])}"
    lowest, change = (lang.money(worst[key], signed=True) for key in ("surplus", "surplus_change"))
    text = lang(f"The lowest surplus is {lowest} ({place}).", f"El menor excedente es de {lowest} ({place}).")
    if abs(worst["cross_term"]) >= HALF_A_CENT:
        added = lang.money(worst["mortality_effect"] + worst["rate_effect"], signed=True)
        cross = lang.money(worst["cross_term"], signed=True)
        text += lang(
            f" The two shocks together change it by {change}. Taken one at a time they add up to {added}, which misses "
            f"a cross term of {cross}.",
            f" Los dos choques juntos lo hacen variar en {change}. Por separado suman {added}, lo que omite un término "
            f"cruzado de {cross}.",
        )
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


def _cash_balance(run: StoredRun, labels: dict[str, str], lang: Language) -> list[Block]:
    balances, year = run.table("cash_balance"), terms.columns(lang, "year")
    rows = balances.select("year").unique().sort("year")
    series = [Column(f"balance {name}", label, "money") for name, label in labels.items()]
    for name, column in zip(labels, series, strict=True):
        one = balances.filter(scenario=name).select("year", pl.col("balance").alias(column.key))
        rows = rows.join(one, "year", "left", maintain_order="left")
    compared = Table(lang("Cash balance", "Saldo de tesorería"), rows, [*year, *series])
    receipts = Column("bond_receipts", lang("Bonds and cash", "Bonos y efectivo"), "money")
    premiums = Column("premiums", terms.income(run, lang).capitalize(), "money")
    payments = Column("payments", lang("Payments", "Pagos"), "money")
    base = Table(
        lang("Cash by year, base scenario", "Tesorería anual, escenario base"),
        balances.filter(scenario=BASE),
        [
            *year,
            receipts,
            premiums,
            payments,
            Column("reinvestment_rate", lang("Reinvestment rate", "Tipo de reinversión"), "percent", 3),
            Column("interest", lang("Interest", "Intereses"), "money"),
            Column("balance", lang("Balance", "Saldo"), "money"),
            Column("lowest_balance", lang("Lowest in the year", "Mínimo del año"), "money"),
        ],
    )
    drawn = [receipts.key, payments.key, *[premiums.key] * bool(base.rows["premiums"].sum())]
    drawn_balances = [f"balance {name}" for name in labels if not terms.is_far_fetched(run, name)]
    rates = lang("each scenario’s forward rates", "los tipos a plazo de cada escenario")
    if run.manifest.settings["assets"]["reinvestment_rate"]:
        rates = lang("the reinvestment rates given", "los tipos de reinversión indicados")
    method = lang(
        f"Receipts less payments, rolled forward at {rates}, with no bond sold. An overdraft pays the same rates.",
        f"Cobros menos pagos, capitalizados a {rates}, sin vender ningún bono. El descubierto paga los mismos tipos.",
    )
    return [
        Chart("line", base.title, base, "year", drawn, from_zero=True),
        Chart("line", compared.title, compared, "year", drawn_balances, from_zero=True),
        Text(method, small=True),
    ]


def _holdings(run: StoredRun, lang: Language) -> Table:
    columns = [
        Column("bond_id", lang("Bond", "Bono")),
        Column("maturity_years", lang("Years to maturity", "Años al vencimiento"), "number"),
        Column("coupon_rate", lang("Coupon", "Cupón"), "percent", 3),
        Column("nominal", "Nominal", "money"),
        Column("price", lang("Price", "Precio"), "number", 4),
        Column("market_value", lang("Market value", "Valor de mercado"), "money"),
        Column("spread", lang("Spread", "Diferencial"), "percent", 3),
        *terms.columns(lang, "duration"),
    ]
    note = lang(
        "The spread is what the price implies over the curve without volatility adjustment.",
        "El diferencial es el que implica el precio sobre la curva sin ajuste por volatilidad.",
    )
    return Table(lang("Bonds held", "Cartera de bonos"), run.table("holdings"), columns, note, page_rows=0)
