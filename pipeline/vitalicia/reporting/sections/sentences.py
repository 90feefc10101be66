"""Scenarios and their effects, in words."""

from collections.abc import Iterator

from vitalicia.core.basis.scenarios import Band, Scenario
from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.core.contracts.products import PRODUCTS
from vitalicia.reporting.language import Language, decimals_to_show
from vitalicia.reporting.sections.rows import Result

HALF_A_CENT = 0.005
_NO_TIME = 5e-7  # years


def effect_on_value(change: float, share: float | None, lang: Language) -> str:
    """A predicate: "raises the value by 1.20 million (3.4%)"."""
    if abs(change) < HALF_A_CENT:
        return lang("leaves the value unchanged", "no altera el valor")
    size = lang.money(abs(change))
    if share is not None:
        size += f" ({lang.percent(abs(share), decimals_to_show(100 * share, 1))})"
    if change > 0:
        return lang(f"raises the value by {size}", f"aumenta el valor en {size}")
    return lang(f"lowers the value by {size}", f"reduce el valor en {size}")


def effect(result: Result, lang: Language) -> str:
    """A predicate for a row of `results`: what the scenario does to value and to duration."""
    on_value, change = effect_on_value(result["pv_change"], result["pv_change_ratio"], lang), result["duration_change"]
    if change is None or result["duration"] is None:
        return on_value
    if abs(change) < _NO_TIME:
        return on_value + lang(" and does not move the duration", " y no mueve la duración")
    verb = lang("lengthens", "alarga") if change > 0 else lang("shortens", "acorta")
    size, reached = lang.years(abs(change)), lang.number(result["duration"])
    on_duration = lang(f" and {verb} the duration by {size}", f" y {verb} la duración en {size}")
    # Rounding could make the new duration seem to have moved by more than it has.
    return on_value + on_duration + (lang(f", to {reached}", f", hasta {reached}") if abs(change) >= 0.01 else "")


def definition(scenario: Scenario, lang: Language) -> str:
    return "; ".join(_departures(scenario, lang)) or lang("No stress", "Sin estrés")


def _departures(scenario: Scenario, lang: Language) -> Iterator[str]:
    shocks = [*_shock("×", scenario.mortality_factor, 1, lang), *_shock("+", scenario.mortality_add, 0, lang)]
    if shocks and scenario.years is None and scenario.last_year:
        yield ", ".join(shocks)
    elif shocks and scenario.years is None:
        yield ", ".join(shocks) + lang(", for ever", ", para siempre")
    elif shocks:
        years = lang.counted(scenario.years or 0, ("year", "years"), ("año", "años"))
        yield ", ".join(shocks) + lang(f", for {years}", f", durante {years}")
    if scenario.death_cover_factor:
        own = ", ".join(_shock("×", scenario.death_cover_factor, 1, lang)) or lang("no stress", "sin estrés")
        yield lang("for death cover, ", "en los seguros de fallecimiento, ") + own
    if scenario.preset:
        yield lang(
            "q as in Spain from 2020 to 2022, by age and sex", "q como en España de 2020 a 2022, por edad y sexo"
        )
    if scenario.fade is not None:
        share = lang.percent(scenario.fade, None)
        yield lang(f"the factor then fades by {share} a year", f"después el factor se atenúa un {share} al año")
    if scenario.mortality_trend:
        trend = lang.percent(scenario.mortality_trend, None, signed=True)
        yield lang(f"yearly improvement {trend}", f"mejora anual {trend}")
    if names := dict.fromkeys(table.name for _, table in scenario.tables):
        whose = "" if len(scenario.tables) == len(PRODUCTS) else lang(", for some products", ", en algunos productos")
        yield lang("table ", "tabla ") + " / ".join(names) + whose
    if scenario.mortality_path:
        yield lang("q × a factor for each sex, age and year", "q × un factor para cada sexo, edad y año")
    if scenario.curve is not None:
        yield lang("a curve of its own", "curva propia")
    if scenario.rate_shift:
        points = lang.number(scenario.rate_shift * 10_000, None, signed=True)
        yield lang(f"rates {points}\u00a0bp", f"tipos {points}\u00a0pb")
    if scenario.expense_factor != 1:
        yield lang("expenses × ", "gastos × ") + lang.number(scenario.expense_factor, None)
    if scenario.expense_inflation_add:
        added = lang.percent(scenario.expense_inflation_add, None, signed=True)
        yield lang("expense inflation ", "inflación de gastos ") + added
    if scenario.inflation_add:
        added = lang.percent(scenario.inflation_add, None, signed=True)
        yield lang("inflation of indexed annuities ", "inflación de las rentas indexadas ") + added
    if scenario.salary_growth_add:
        added = lang.percent(scenario.salary_growth_add, None, signed=True)
        yield lang("salary growth ", "crecimiento salarial ") + added
    if scenario.revision_factor != 1:
        yield lang("revisable annuities × ", "rentas revisables × ") + lang.number(scenario.revision_factor, None)


def _shock(sign: str, shock: float | tuple[Band, ...], neutral: float, lang: Language) -> Iterator[str]:
    sexes = {"M": lang("men", "hombres"), "F": lang("women", "mujeres"), None: ""}
    for band in shock if isinstance(shock, tuple) else (Band(shock),):
        if band.value != neutral:
            ages = "" if band.ages == (0, OLDEST_AGE) else lang("ages ", "edades ") + "{}–{}".format(*band.ages)
            whom = ", ".join(filter(None, (sexes[band.sex], ages, band.years and _years(*band.years, lang))))
            size = f"{'−' if band.value < 0 else sign}\u00a0{lang.number(abs(band.value), None)}"
            yield f"q\u00a0{size}" + (f" ({whom})" if whom else "")


def _years(first: int, last: int, lang: Language) -> str:
    return lang("year ", "año ") + str(first) if first == last else lang("years ", "años ") + f"{first}–{last}"
