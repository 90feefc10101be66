"""What is held, and the cash that it leaves each year."""

import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.reporting.blocks import Block, Chart, Column, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import terms
from vitalicia.reporting.sections.sentences import HALF_A_CENT
from vitalicia.saying.wording import words
from vitalicia.storing.holdings import stored_labels
from vitalicia.storing.run import StoredRun

_KIND, _MARKET_VALUE = words("Kind", "Clase"), words("Market value", "Valor de mercado")


def blocks(run: StoredRun, labels: dict[str, str], lang: Language) -> list[Block]:
    if run.files("cash_balance"):
        return [*_cash_balance(run, labels, lang), *_by_kind(run, lang), _holdings(run, lang)]
    text = lang(
        "Only the assets’ market value and duration were given, so they are taken as one payment at that duration. "
        "Real bonds with the same duration are more convex, and do better under a parallel move in rates.",
        "Del activo solo se conocen el valor de mercado y la duración, así que se trata como un único cobro a ese "
        "plazo. Una cartera real de igual duración es más convexa y resiste mejor un movimiento paralelo de los tipos.",
    )
    return [Text(text)]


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


def _kinds(lang: Language) -> dict[str, str]:
    return {
        "bond": lang("Fixed bonds", "Bonos a tipo fijo"),
        "linker": lang("Index-linked bonds", "Bonos indexados"),
        "floater": lang("Floating-rate bonds", "Bonos a tipo variable"),
        "cash": lang("Cash", "Efectivo"),
        "equity": lang("Listed shares", "Acciones cotizadas"),
        "fund": lang("Funds and others", "Fondos y otros"),
        "property": lang("Property", "Inmuebles"),
    }


def _is_mixed(held: pl.DataFrame) -> bool:
    return bool(set(held["kind"]) - {"bond", "cash", None})


def _by_kind(run: StoredRun, lang: Language) -> list[Table]:
    if not _is_mixed(held := run.table("holdings")):
        return []
    groups = {label: held.filter(kind=kind) for kind, label in _kinds(lang).items() if kind in held["kind"]}
    rows = []
    for label, some in (*groups.items(), (lang("Total", "Total"), held)):
        value, timed = float(some["market_value"].sum()), float((some["market_value"] * some["duration"]).sum())
        rows.append((label, some.height, value, timed / value if abs(value) > HALF_A_CENT else None))
    columns = [
        Column("kind", lang(_KIND)),
        Column("holdings", lang("Holdings", "Posiciones"), "count"),
        Column("market_value", lang(_MARKET_VALUE), "money"),
        *terms.columns(lang, "duration"),
    ]
    frame = pl.DataFrame(rows, [each.key for each in columns], orient="row")
    return [Table(lang("Assets by kind", "Activo por clase"), frame, columns, strong=(-1,))]


def _holdings(run: StoredRun, lang: Language) -> Table:
    held, kept = run.table("holdings"), stored_labels(run)
    if is_mixed := _is_mixed(held):  # what has no coupons has no terms either
        unused = pl.col("maturity_years", "coupon_rate", "nominal", "price", "spread")
        held = held.with_columns(
            pl.when(pl.col("maturity_years") > 0).then(unused), pl.col("kind").replace(_kinds(lang))
        )
    where_given = [
        Column("issuer", lang("Issuer", "Emisor")),
        Column("rating", lang("Rating", "Calificación")),
        Column("segment_name", lang("Segment", "Segmento")),
    ]
    columns = [
        Column("bond_id", lang("Holding", "Activo") if is_mixed else lang("Bond", "Bono")),
        *[Column("kind", lang(_KIND))] * is_mixed,
        *(each for each in where_given if held[each.key].count()),
        *(Column(name, name) for name in kept.columns),
        Column("maturity_years", lang("Years to maturity", "Años al vencimiento"), "number"),
        Column("coupon_rate", lang("Coupon", "Cupón"), "percent", 3),
        Column("nominal", "Nominal", "money"),
        Column("price", lang("Price", "Precio"), "number", 4),
        Column("market_value", lang(_MARKET_VALUE), "money"),
        Column("spread", lang("Spread", "Diferencial"), "percent", 3),
        *terms.columns(lang, "duration"),
    ]
    note = lang(
        "The spread is what the price implies over the curve without volatility adjustment.",
        "El diferencial es el que implica el precio sobre la curva sin ajuste por volatilidad.",
    )
    title = lang("Assets held", "Cartera de activos") if is_mixed else lang("Bonds held", "Cartera de bonos")
    return Table(title, held.with_columns(*kept), columns, note, page_rows=0)
