"""Scenarios and their effects, in words."""

from collections.abc import Iterator

from vitalicia.core.basis.scenarios import Band, Scenario
from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.core.contracts.products import PRODUCTS, with_like_products
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections.terms import SO_MANY_YEARS, Result, sexes

HALF_A_CENT = 0.005
_NO_TIME = 5e-7  # years


def effect_on_value(change: float, share: float | None, lang: Language) -> str:
    """A predicate: "raises the value by 1.20 million (3.4%)"."""
    if abs(change) < HALF_A_CENT:
        return lang("leaves the value unchanged", "no altera el valor")
    size = lang.money(abs(change))
    if share is not None:
        size += f" ({lang.share(abs(share))})"
    if change > 0:
        return lang.words("raises the value by {size}", "aumenta el valor en {size}")(size=size)
    return lang.words("lowers the value by {size}", "reduce el valor en {size}")(size=size)


def effect(result: Result, lang: Language) -> str:
    """A predicate for a row of `results`: what the scenario does to value and to duration."""
    on_value, change = effect_on_value(result["pv_change"], result["pv_change_ratio"], lang), result["duration_change"]
    if change is None or result["duration"] is None:
        return on_value
    if abs(change) < _NO_TIME:
        return on_value + lang(" and does not move the duration", " y no mueve la duración")
    verb = lang("lengthens", "alarga") if change > 0 else lang("shortens", "acorta")
    on_duration = lang.words(" and {verb} the duration by {size:years}", " y {verb} la duración en {size:years}")
    text = on_value + on_duration(verb=verb, size=abs(change))
    if abs(change) < 0.01:  # rounding could make the new duration seem to have moved by more than it has
        return text
    return text + lang.words(", to {years:number.2}", ", hasta {years:number.2}")(years=result["duration"])


def definition(scenario: Scenario, lang: Language) -> str:
    confined = lang.words("; only in {names:and}", "; solo en {names:and}")(names=scenario.segments) * bool(
        scenario.segments
    )
    return ("; ".join(_departures(scenario, lang)) or lang("No stress", "Sin estrés")) + confined


def _departures(scenario: Scenario, lang: Language) -> Iterator[str]:
    shocks = [*_shock("×", scenario.mortality_factor, 1, lang), *_shock("+", scenario.mortality_add, 0, lang)]
    if shocks and scenario.years is None and scenario.last_year:
        yield ", ".join(shocks)
    elif shocks and scenario.years is None:
        yield ", ".join(shocks) + lang(", for ever", ", para siempre")
    elif shocks:
        yield ", ".join(shocks) + lang(", for ", ", durante ") + lang(SO_MANY_YEARS(years=scenario.years or 0))
    if scenario.death_cover_factor:
        own = ", ".join(_shock("×", scenario.death_cover_factor, 1, lang)) or lang("no stress", "sin estrés")
        yield lang("for death cover, ", "en los seguros de fallecimiento, ") + own
    if scenario.preset:
        yield lang(
            "q as in Spain from 2020 to 2022, by age and sex", "q como en España de 2020 a 2022, por edad y sexo"
        )
    if scenario.fade is not None:
        yield lang.words(
            "the factor then fades by {share:percent} a year", "después el factor se atenúa un {share:percent} al año"
        )(share=scenario.fade)
    if trend := scenario.mortality_trend:
        yield lang.words("yearly improvement {trend:+percent}", "mejora anual {trend:+percent}")(trend=trend)
    if names := dict.fromkeys(table.name for _, table in scenario.tables):
        named = with_like_products(dict(scenario.tables))  # an older run names fewer products
        whose = "" if len(named) == len(PRODUCTS) else lang(", for some products", ", en algunos productos")
        yield lang("table ", "tabla ") + " / ".join(names) + whose
    if scenario.mortality_path:
        yield lang("q × a factor for each sex, age and year", "q × un factor para cada sexo, edad y año")
    if scenario.curve is not None:
        yield lang("a curve of its own", "curva propia")
    if points := scenario.rate_shift * 10_000:
        yield lang.words("rates {points:+number}\u00a0bp", "tipos {points:+number}\u00a0pb")(points=points)
    yield from _market_moves(scenario, lang)
    if (factor := scenario.expense_factor) != 1:
        yield lang.words("expenses × {factor:number}", "gastos × {factor:number}")(factor=factor)
    if added := scenario.expense_inflation_add:
        yield lang.words("expense inflation {by:+percent}", "inflación de gastos {by:+percent}")(by=added)
    if added := scenario.inflation_add:
        yield lang.words(
            "inflation of indexed annuities {by:+percent}", "inflación de las rentas indexadas {by:+percent}"
        )(by=added)
    if (factor := scenario.lapse_factor) != 1:
        yield lang.words("lapse rates × {factor:number}", "tasas de caída × {factor:number}")(factor=factor)
    if (limit := scenario.lapse_fall_limit) < 1:
        yield lang.words("lower by at most {by:number} points", "con un descenso máximo de {by:number} puntos")(
            by=100 * limit
        )
    if added := scenario.salary_growth_add:
        yield lang.words("salary growth {by:+percent}", "crecimiento salarial {by:+percent}")(by=added)
    if (factor := scenario.revision_factor) != 1:
        yield lang.words("revisable annuities × {factor:number}", "rentas revisables × {factor:number}")(factor=factor)


def _market_moves(scenario: Scenario, lang: Language) -> Iterator[str]:
    moved = lang.words("{points:+number}\u00a0bp", "{points:+number}\u00a0pb")
    if scenario.twist:
        at = lang(" at ", " a ")
        shifts = (
            moved(points=shift * 10_000) + at + lang(SO_MANY_YEARS(years=years)) for years, shift in scenario.twist
        )
        yield lang("rates ", "tipos ") + ", ".join(shifts)
    if given := scenario.spread_shift:
        names = {
            "corporate": lang("corporate", "empresas"),
            "covered": lang("covered", "garantizados"),
            "government": lang("government", "deuda pública"),
            "other_government": lang("other governments", "otros Estados"),
            "unrated": lang("unrated", "sin calificación"),
        }
        pairs = given if isinstance(given, tuple) else ((lang("not governments", "salvo deuda pública"), given),)
        shifts = (f"{moved(points=shift * 10_000)} ({names.get(name, name)})" for name, shift in pairs)
        yield lang("spreads ", "diferenciales ") + ", ".join(shifts)
    if by := scenario.equity_shift:
        yield lang.words("shares and funds {by:+percent}", "acciones y fondos {by:+percent}")(by=by)
    if by := scenario.property_shift:
        yield lang.words("property {by:+percent}", "inmuebles {by:+percent}")(by=by)


def _shock(sign: str, shock: float | tuple[Band, ...], neutral: float, lang: Language) -> Iterator[str]:
    for band in shock if isinstance(shock, tuple) else (Band(shock),):
        if band.value != neutral:
            ages = "" if band.ages == (0, OLDEST_AGE) else lang("ages ", "edades ") + "{}–{}".format(*band.ages)
            sex, years = band.sex and sexes(lang)[band.sex], band.years and _years(*band.years, lang)
            whom = ", ".join(filter(None, (sex, ages, years)))
            size = f"{'−' if band.value < 0 else sign}\u00a0{lang.number(abs(band.value), None)}"
            yield f"q\u00a0{size}" + (f" ({whom})" if whom else "")


def _years(first: int, last: int, lang: Language) -> str:
    return lang("year ", "año ") + str(first) if first == last else lang("years ", "años ") + f"{first}–{last}"
