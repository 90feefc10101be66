"""What is held, and the cash that it leaves each year."""

import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.reporting.blocks import Block, Chart, Column, Table, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import terms
from vitalicia.storing.run import StoredRun


def blocks(run: StoredRun, labels: dict[str, str], lang: Language) -> list[Block]:
    if run.files("cash_balance"):
        return [*_cash_balance(run, labels, lang), _holdings(run, lang)]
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
