"""Whether a scenario's keys say one thing."""

from dataclasses import replace

from vitalicia.core.basis.scenarios import YEARS, Scenario


def contradiction(scenario: Scenario, has_table: bool = False) -> str | None:
    """The cause and the remedy, if they do not."""
    years, named = scenario.years, replace(scenario, years=None).last_year
    if years is not None and years < named:
        return f"years = {years:g} ends the shock before year {named}, which has a factor. Remove one of the two."
    if scenario.fade is not None:
        if years is not None and years % 1:
            return f"a fade starts after a whole year, and years is {years:g}. Round it."
        last = min(scenario.last_year, YEARS)
        if not last:
            return "there is nothing to fade. Give mortality_factor with years, or with a year in its bands."
        if (replace(scenario, mortality_trend=0.0).path()[..., last - 1] == 1).all():
            return f"there is nothing to fade: the factor of year {last}, the last named, is 1. Give it another."
    elif years is not None and (has_table or scenario.mortality_trend) and has_nothing_to_end(scenario):
        return "years ends only mortality_factor and mortality_add. A trend or a table holds for ever: remove it."
    return None


def has_nothing_to_end(scenario: Scenario) -> bool:
    return bool((scenario.factors() == 1).all() and not scenario.additions().any())
