"""The bonds held against the liabilities, and how a mortality shock undoes the match."""

from dataclasses import replace

import polars as pl

from vitalicia.core.assets.surplus import ROUNDING_ALLOWANCE
from vitalicia.core.basis.scenarios import BASE
from vitalicia.reporting.blocks import Block, Chart, Column, Figure, Figures, Heading, HeatMap, Notice, Table, Text
from vitalicia.reporting.language import Language, money_decimals
from vitalicia.reporting.sections import terms
from vitalicia.reporting.sections.sentences import HALF_A_CENT
from vitalicia.saying.wording import words
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_LADDER = ("longevity_15", "longevity_10", "longevity_05")  # enough of the twenty to show the slope
_ASSETS, _LIABILITIES = words("Assets", "Activo"), words("Liabilities", "Pasivo")
_GAP = words("Duration gap", "Desfase de duración")
_CONDITIONS = {"value_covered": terms.VALUE, "duration_matched": terms.DURATION, "convexity_covered": terms.CONVEXITY}
_TOO_LITTLE_CONVEXITY = words("the assets have too little convexity", "el activo no tiene convexidad suficiente")


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    if (surplus := run.table("surplus")).is_empty():
        return []
    positions = terms.surplus_of(run)
    base, stresses = positions[BASE], terms.main_stresses(run, lang)
    labels = terms.main_scenarios(run, lang)
    figures = [
        Figure(lang(_ASSETS), base["assets"]),
        Figure(lang(_LIABILITIES), base["liabilities"]),
        Figure(lang(terms.SURPLUS), base["surplus"], signed=True),
        Figure(lang(_GAP), base["duration_gap"], "number", lang(terms.YEARS).lower(), 2, True),
    ]
    shown, income = _labelled(surplus, labels), terms.income(run, lang)
    likely = [row for row, name in enumerate(labels) if not terms.is_far_fetched(run, name)]
    return [
        Heading(lang("Immunisation", "Inmunización")),
        *map(Notice, terms.fund_left_out(run, lang)),
        Figures(figures),
        Text(_verdict(base, run.manifest.settings["assets"]["duration_tolerance"], lang)),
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
        fall = lang.words(
            "a lasting fall of {q:share} in mortality", "una caída permanente del {q:share} en la mortalidad"
        )
        causes.append(fall(q=-shocks.pop("longevity")))
    for shift in shocks.values():
        cause = lang.words("{move} of {points:,.0f}\u00a0bp in rates", "{move} de tipos de {points:,.0f}\u00a0pb")
        move = lang("a fall", "una bajada") if shift < 0 else lang("a rise", "una subida")
        causes.append(cause(move=move, points=abs(shift) * 10_000))
    used_up = lang.words(
        "The surplus would be used up by {each:, or by }.", "El excedente se agotaría con {each:, o con }."
    )
    return [used_up(each=causes)] if causes else []


def _labelled(rows: pl.DataFrame, labels: dict[str, str]) -> pl.DataFrame:
    """Those scenarios' rows, in that order."""
    return pl.concat(rows.filter(scenario=name).with_columns(scenario=pl.lit(text)) for name, text in labels.items())


def _surplus(title: str, rows: pl.DataFrame, income: str, lang: Language, page_rows: int) -> Table:
    answers = pl.when(pl.col(*_CONDITIONS)).then(pl.lit(lang("yes", "sí"))).otherwise(pl.lit("no")).name.keep()
    columns = [
        *terms.columns(lang, "scenario"),
        Column("assets", lang(_ASSETS), "money"),
        Column("liabilities", lang(_LIABILITIES), "money"),
        Column("surplus", lang(terms.SURPLUS), "money", signed=True),
        Column("duration_gap", lang(_GAP), "number", 2, signed=True),
        Column("convexity_gap", lang("Convexity gap", "Desfase de convexidad"), "number", 1, signed=True),
        *(Column(key, lang(label)) for key, label in _CONDITIONS.items()),
    ]
    note = lang.words(
        "Assets are the bonds and cash, at market prices in the base scenario, and future {income}. A gap is the "
        "assets’ figure less the liabilities’. The last three columns are Redington’s conditions; value and convexity "
        "may fall short by {allowance:percent}, for rounding.",
        "El activo son los bonos y el efectivo, a precios de mercado en el escenario base, y las {income} futuras. El "
        "desfase es la cifra del activo menos la del pasivo. Las tres últimas columnas son las condiciones de "
        "Redington; en valor y convexidad se admite un {allowance:percent} de redondeo.",
    )(income=income, allowance=ROUNDING_ALLOWANCE)
    return Table(title, rows.with_columns(answers), columns, note, page_rows=page_rows)


def _joint_stress(run: StoredRun, labels: dict[str, str], lang: Language) -> list[Block]:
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
    payments = Column("payments", lang(terms.PAYMENTS), "money")
    base = Table(
        lang("Cash by year, base scenario", "Tesorería anual, escenario base"),
        balances.filter(scenario=BASE),
        [
            *year,
            receipts,
            premiums,
            payments,
            Column("reinvestment_rate", lang("Reinvestment rate", "Tipo de reinversión"), "percent", 3),
            Column("interest", lang(terms.INTEREST), "money"),
            Column("balance", lang("Balance", "Saldo"), "money"),
            Column("lowest_balance", lang("Lowest in the year", "Mínimo del año"), "money"),
        ],
    )
    drawn = [receipts.key, payments.key, *[premiums.key] * bool(base.rows["premiums"].sum())]
    drawn_balances = [f"balance {name}" for name in labels if not terms.is_far_fetched(run, name)]
    rates = lang("each scenario’s forward rates", "los tipos a plazo de cada escenario")
    if run.manifest.settings["assets"]["reinvestment_rate"]:
        rates = lang("the reinvestment rates given", "los tipos de reinversión indicados")
    method = lang.words(
        "Receipts less payments, rolled forward at {rates}, with no bond sold. An overdraft pays the same rates.",
        "Cobros menos pagos, capitalizados a {rates}, sin vender ningún bono. El descubierto paga los mismos tipos.",
    )(rates=rates)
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


def _verdict(base: terms.SurplusRow, tolerance: float, lang: Language) -> str:
    if base["immunised"]:
        return lang.words(
            "In the base scenario the book is immunised, by Redington’s three conditions: the assets cover the "
            "liabilities, their durations agree within {within:years}, and the assets have no less convexity.",
            "En el escenario base la cartera está inmunizada según las tres condiciones de Redington: el activo cubre "
            "el pasivo, sus duraciones coinciden con un margen de {within:years} y el activo no tiene menos "
            "convexidad.",
        )(within=tolerance)
    failures = {
        "value_covered": lang("the assets do not cover the liabilities", "el activo no cubre el pasivo"),
        "duration_matched": lang.words(
            "the durations do not agree within {within:years}",
            "las duraciones no coinciden con un margen de {within:years}",
        )(within=tolerance),
        "convexity_covered": lang(_TOO_LITTLE_CONVEXITY),
    }
    opening = lang.words(
        "In the base scenario the book is not immunised: {reasons:and}.",
        "En el escenario base la cartera no está inmunizada: {reasons:and}.",
    )(reasons=[reason for condition, reason in failures.items() if not base.get(condition)])
    return " ".join(filter(None, [opening, _exposure(base, False, lang), _remedy(base, lang)]))


def under_stress(label: str, stressed: terms.SurplusRow, base: terms.SurplusRow, lang: Language) -> str:
    surplus, gap = stressed["surplus"], stressed["duration_gap"]
    opening = f"{label}: " + lang.words("the surplus is {sum:+money}", "el excedente es de {sum:+money}")(sum=surplus)
    if stressed["immunised"]:
        return opening + lang(", and the book is immunised.", " y la cartera está inmunizada.")
    if gap is not None and not stressed["duration_matched"]:
        side = lang("longer", "mayor") if gap < 0 else lang("shorter", "menor")
        opening += lang.words(
            ", and the liabilities’ duration is {size:years} {side} than the assets’",
            " y la duración del pasivo es {size:years} {side} que la del activo",
        )(size=abs(gap), side=side)
    if not stressed["convexity_covered"]:
        opening += "; " + lang(_TOO_LITTLE_CONVEXITY)
    exposure = _exposure(stressed, base["immunised"], lang)
    return " ".join(filter(None, [f"{opening}.", exposure, _remedy(stressed, lang)]))


def _exposure(position: terms.SurplusRow, is_new: bool, lang: Language) -> str:
    if abs(dv01 := position["surplus_dv01"]) < HALF_A_CENT:
        return ""
    verb = lang("becomes", "queda") if is_new else lang("is", "está")
    way = lang("falling", "bajada") if dv01 < 0 else lang("rising", "subida")
    return lang.words(
        "The book {verb} exposed to {way} rates, and loses {loss:money} for each basis point.",
        "La cartera {verb} expuesta a una {way} de tipos y pierde {loss:money} por cada punto básico.",
    )(verb=verb, way=way, loss=abs(dv01))


def _remedy(position: terms.SurplusRow, lang: Language) -> str:
    if (required := position["required_duration"]) is None:
        return lang(
            "Future premiums are worth no less than the payments, so there is no provision for bonds to match.",
            "Las primas futuras valen al menos lo que los pagos, así que no hay provisión que casar con bonos.",
        )
    against = lang(", as now", ", como la actual")
    if round(change := required - position["bond_duration"], 2):
        moved = lang.words(", {size:years} {side} than those held", ", {size:years} {side} que la de los actuales")
        against = moved(size=abs(change), side=lang("longer", "más") if change > 0 else lang("shorter", "menos"))
    return lang.words(
        "To match value and duration takes bonds worth {worth:money} with a duration of {duration:years}{against}.",
        "Para casar valor y duración hacen falta bonos por {worth:money} con una duración de "
        "{duration:years}{against}.",
    )(worth=position["liabilities"] - position["premiums"], duration=required, against=against)
