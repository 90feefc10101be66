"""What was assumed."""

from collections.abc import Iterator

from vitalicia.core.basis.assumptions import Basis, Expenses
from vitalicia.reporting.blocks import Block, Facts, Heading
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import terms
from vitalicia.storing.assumptions import stored_basis, stored_curve, stored_scenarios
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_AGES = {
    "exact": ("Exact age", "Edad exacta"),
    "nearest": ("Age at the nearest birthday", "Edad actuarial (cumpleaños más próximo)"),
    "last": ("Age at the last birthday", "Edad cumplida"),
    "year": ("Valuation year less year of birth", "Año de valoración menos año de nacimiento"),
}
_CONVENTIONS = (
    (
        ("Survival", "Deaths are uniform between whole ages, and two lives are independent."),
        (
            "Supervivencia",
            "Fallecimientos uniformes entre edades enteras; dos cabezas son independientes.",
        ),
    ),
    (
        ("Stress", "q′ = min(1, q × factor + addition), on both lives. A table’s closing age stays closed."),
        ("Estrés", "q′ = mín(1, q × factor + adición), en ambas cabezas. La edad de cierre de la tabla no varía."),
    ),
    (
        (
            "Discounting",
            "v(t) = (1 + s)^−t at the spot rate s. ln v is linear between maturities, "
            "and the last forward rate continues.",
        ),
        (
            "Descuento",
            "v(t) = (1 + s)^−t al tipo al contado s. ln v es lineal entre plazos y se prolonga el último tipo a plazo.",
        ),
    ),
    (
        (
            "Measures",
            "With PV(t) the discounted net flow: duration is Σ t · PV(t) / Σ PV(t), "
            "and convexity Σ t (t + 1) · PV(t) / Σ PV(t). A relative change is divided by the size of the base value.",
        ),
        (
            "Medidas",
            "Con VA(t) el flujo neto descontado: la duración es Σ t · VA(t) / Σ VA(t) y la convexidad, "
            "Σ t (t + 1) · VA(t) / Σ VA(t). Las variaciones relativas se dividen por el valor base sin signo.",
        ),
    ),
)


def blocks(store: Store, run: StoredRun, lang: Language) -> list[Block]:
    return [
        Heading(lang("Appendix: Basis", "Anexo: Bases técnicas")),
        Facts([*_assumptions(run, stored_basis(run), lang), *(lang(*pair) for pair in _CONVENTIONS)]),
    ]


def in_brief(run: StoredRun, lang: Language) -> Iterator[tuple[str, str]]:
    """What was valued, at what date, and on which table and curve."""
    basis, products = stored_basis(run), run.table("product_values")["product"].unique(maintain_order=True)
    kinds = lang.listed([terms.product_name(each, lang).lower() for each in products])
    valued = terms.people(run, lang) + (f" ({kinds})" if kinds else "") + lang(", at ", ", a ")
    valued += lang.date(basis.valuation_date)
    if basis.as_of != basis.valuation_date:
        valued += lang(", on data of ", ", con datos del ") + lang.date(basis.as_of)
    if rejected := run.manifest.rejected:
        valued += ". " + lang("Rows set aside", "Filas rechazadas") + f": {lang.number(rejected, 0)}"
    yield lang("Valued", "Valorado"), valued
    yield lang("Mortality table", "Tabla de mortalidad"), lang.listed(_tables_in_use(run, basis, lang))
    yield lang("Curve", "Curva de tipos"), _curve(run, basis, lang, with_basic=False)


def _tables_in_use(run: StoredRun, basis: Basis, lang: Language) -> list[str]:
    """The run also stores the tables that only a scenario, or an absent product, stands on."""
    mortality, present = basis.mortality, set(run.table("product_values")["product"])
    plan = run.manifest.understood.get("plan", {})
    used = {name for product, name in mortality.by_product.items() if product in present}
    used |= {plan.get(key) for key in ("mortality_table", "disabled_mortality_table")}
    idle = {*mortality.by_product.values(), *(table.name for each in stored_scenarios(run) for _, table in each.tables)}
    names = [
        lang.said(run.message(name, is_name=True)) for name in mortality.tables if name in used or name not in idle
    ]
    return names or [lang.said(run.message(mortality.by_product["annuity"], is_name=True))]


def _assumptions(run: StoredRun, basis: Basis, lang: Language) -> Iterator[tuple[str, str]]:
    manifest = run.manifest
    yield lang("Valuation date", "Fecha de valoración"), lang.date(basis.valuation_date)
    if basis.as_of != basis.valuation_date:
        yield lang("Date of the data", "Fecha de los datos"), lang.date(basis.as_of)
    if defaults := (manifest.settings["portfolio"] or {}).get("defaults"):
        terms_given = ", ".join(f"{name} = {value}" for name, value in defaults.items())
        yield lang("Where the file is silent", "Si el fichero no lo indica"), terms_given
    present = set(run.table("product_values")["product"])
    for name, table in basis.mortality.tables.items():
        products = [each for each, used in basis.mortality.by_product.items() if used == name]
        names = [terms.product_name(each, lang).lower() for each in products if each in present]
        use = lang(" Default for: ", " Por defecto para: ") + lang.listed(names) + "." if names else ""
        source = (
            lang(" Source: ", " Fuente: ") + f"{lang.said(run.message(table.source, is_name=True))}."
            if table.source
            else ""
        )
        yield (
            lang("Mortality table", "Tabla de mortalidad"),
            f"{lang.said(run.message(name, is_name=True))}.{use}{source}",
        )
    yield lang("Age", "Edad"), lang(*_AGES[basis.mortality.age_basis])
    yield lang("Curve", "Curva de tipos"), _curve(run, basis, lang)
    yield lang("Expenses", "Gastos"), "; ".join(_expenses(basis.expenses, lang)) or lang("None", "Sin gastos")


def _curve(run: StoredRun, basis: Basis, lang: Language, with_basic: bool = True) -> str:
    if len(set(basis.curve.rates)) == 1:
        rate = lang.percent(float(basis.curve.spot(1)), None)
        return lang(f"A flat rate of {rate}", f"Tipo constante del {rate}")
    understood = run.manifest.understood["curve"]
    named = (
        lang.said(run.message(understood["summary"], is_name=True))
        if "summary" in understood
        else lang("Given from Python", "Facilitada desde Python")
    )
    if not with_basic:
        rate = lang.percent(float(basis.curve.spot(10)), 2)
        if basis.curve != stored_curve(run, "basic") and "volatility" not in understood.get("summary", ""):
            named += lang(", with volatility adjustment", ", con ajuste por volatilidad")
        return named + lang(f"; {rate} at ten years", f"; {rate} a diez años")
    if "basic" not in understood:
        return named
    basic = lang("without volatility adjustment", "sin ajuste por volatilidad")
    return f"{named} ({basic}: {lang.said(run.message(understood['basic']['summary'], is_name=True))})"


def _expenses(expenses: Expenses, lang: Language) -> Iterator[str]:
    if expenses.per_policy:
        cost, growth = lang.money(expenses.per_policy), lang.percent(expenses.inflation, None)
        yield lang(
            f"{cost} a policy a year, with inflation of {growth}",
            f"{cost} por póliza y año, con una inflación del {growth}",
        )
    if expenses.frequency > 1:
        yield lang(f"paid in {expenses.frequency} parts a year", f"pagados en {expenses.frequency} plazos al año")
    if expenses.share_of_benefits:
        yield lang.percent(expenses.share_of_benefits, None) + lang(" of benefits", " de las prestaciones")
    if expenses.share_of_premiums:
        yield lang.percent(expenses.share_of_premiums, None) + lang(" of premiums", " de las primas")
