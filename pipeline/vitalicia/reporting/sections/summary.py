"""The two pages that stand alone. Each part is bounded, so that any run's summary fits them."""

import re
import textwrap
from collections.abc import Iterator

from vitalicia.core.basis.scenarios import BASE
from vitalicia.reporting.blocks import Block, Commentary, Facts, Figure, Figures, Heading, Notice, Text
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import basis, experience_verdict, movement, risks, solvency, terms
from vitalicia.reporting.sections.rows import positions_of, results_of
from vitalicia.reporting.sections.sentences import HALF_A_CENT
from vitalicia.reporting.sections.solvency_tables import label, rules_of
from vitalicia.reporting.sections.standing import standing_notices
from vitalicia.reporting.warnings import RunWarning, warnings_of
from vitalicia.storing.results import stored_census
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store

_MOST_WARNINGS = 4
_LONGEST_WARNING = 260
_COMMENTARY_LINES, _LINE = 8, 110  # letters


def blocks(store: Store, run: StoredRun, lang: Language, commentary: str = "") -> list[Block]:
    opening, in_full = _commentary(commentary, lang)
    return [
        Heading(lang("Summary", "Resumen")),
        *standing_notices(store, run, lang),
        Facts(list(basis.in_brief(run, lang))),
        Figures(list(_figures(run, lang))),
        *(Text(text, small=True) for text in filter(None, [" ".join(_caveats(run, lang))])),
        *opening,
        *movement.blocks(store, run, lang),
        *risks.blocks(run, lang),
        *_experience(run, lang),
        *_warnings(run, lang),
        *in_full,
    ]


def _figures(run: StoredRun, lang: Language) -> Iterator[Figure]:
    base = results_of(run)[BASE]
    yield Figure(lang("Present value", "Valor actual"), base["pv"], note=_what_is_valued(run, lang))
    yield Figure(lang("Duration", "Duración"), base["duration"], "number", lang("years (Macaulay)", "años (Macaulay)"))
    if by_regime := solvency.amounts_by_regime(run):
        amounts, rules = by_regime[regime := solvency.main_regime(run, by_regime)], rules_of(regime, lang)
        yield Figure(label("risk_margin", lang), amounts["risk_margin"], note=rules)
        capital = "life" if amounts["total"] is None else "total"
        yield Figure(label(capital, lang), amounts[capital], note=rules)
    if position := positions_of(run).get(BASE):
        held = lang.money(position["assets"] - position["premiums"], brief=True)
        note = lang(f"on assets of {held}", f"con un activo de {held}")
        yield Figure(lang("Surplus", "Excedente"), position["surplus"], note=note, signed=True)


def _what_is_valued(run: StoredRun, lang: Language) -> str:
    legs = _legs(run)
    what = (
        lang("benefits and expenses", "prestaciones y gastos") if legs["expenses"] else lang("benefits", "prestaciones")
    )
    return what + (lang(", less ", ", menos ") + terms.income(run, lang) if legs["premiums"] else "")


def _legs(run: StoredRun) -> dict[str, float]:
    return dict(run.table("legs").filter(scenario=BASE).select("leg", "pv").iter_rows())


def _caveats(run: StoredRun, lang: Language) -> Iterator[str]:
    """What the figures would otherwise be misread for."""
    base, income, has_income = results_of(run)[BASE], terms.income(run, lang), _legs(run)["premiums"]
    if base["pv"] <= -HALF_A_CENT and has_income:
        yield lang(
            f"The value is negative because future {income} are worth more than all that is to be paid.",
            f"El valor es negativo porque las {income} futuras valen más que todo lo que se ha de pagar.",
        )
    if base["duration"] is None:
        yield lang("A value of zero has no duration.", "Con un valor nulo, la duración no está definida.")
    elif has_income:
        yield lang(
            f"With {income} netted off, the duration measures sensitivity to rates and is not a mean time to payment.",
            f"Al restarse las {income}, la duración mide la sensibilidad a los tipos y no es un plazo medio de pago.",
        )
    if (plan := run.manifest.settings.get("plan")) and plan["cost_method"] != "entry_age":
        yield lang("The plan’s benefits are those accrued so far.", "Las prestaciones del plan son las ya devengadas.")
    has_capital, has_assets = bool(run.files("scr")), bool(run.files("surplus"))
    if has_capital:
        yield lang(
            "The SCR covers life, interest-rate and operational risk only.",
            "El SCR solo recoge los riesgos de vida, de tipo de interés y operacional.",
        )
    if has_capital and has_assets:
        yield lang("The surplus is before the risk margin.", "El excedente es antes del margen de riesgo.")
    if has_assets and terms.fund_left_out(run, lang):
        yield lang("The assets leave out the plan’s own fund.", "El activo no incluye el fondo propio del plan.")


def _commentary(text: str, lang: Language) -> tuple[list[Block], list[Block]]:
    """As much as the summary has room for and, if that is not all, a section with the whole."""
    title = lang("The actuary’s commentary", "Comentario del actuario")
    if not (paragraphs := [each.strip() for each in re.split(r"\n\s*\n", text) if each.strip()]):
        return [], []
    shown, room = [], _COMMENTARY_LINES
    for paragraph in paragraphs:
        lines = [line for typed in paragraph.splitlines() for line in textwrap.wrap(typed, _LINE)]
        if len(lines) > room:
            shown += [" ".join(lines[:room]) + " …"] * (room > 0)
            more = lang("It is given in full after the summary.", "Figura completo tras el resumen.")
            return [Commentary(f"{title}. {more}", shown)], [Heading(title), Commentary("", paragraphs)]
        shown, room = [*shown, paragraph], room - len(lines) - 1
    return [Commentary(title, shown)], []


def _experience(run: StoredRun, lang: Language) -> list[Block]:
    if not run.files("experience_summary"):
        return []
    title = lang("Actual against expected deaths", "Mortalidad real frente a la esperada")
    return [Heading(title, 2), Text(experience_verdict.verdict(run, lang))]


def _warnings(run: StoredRun, lang: Language) -> list[Notice]:
    grave = [each for each in warnings_of(run, lang) if each.could_change_decision and not each.is_of_bad_rows]
    items = [*_rows_set_aside(run, lang), *(_briefly(each, lang) for each in grave)]
    if (left := len(items) - _MOST_WARNINGS) > 0:
        items[_MOST_WARNINGS:] = [lang(f"And {left} more, in the appendix.", f"Y {left} más, en el anexo.")]
    return [
        Notice(lang("Warnings that could change a decision", "Avisos que pueden cambiar una decisión"), items)
    ] * bool(items)


def _briefly(warning: RunWarning, lang: Language) -> str:
    return f"{textwrap.shorten(warning.sentence, _LONGEST_WARNING, placeholder=' …')} {warning.stake(lang)}".rstrip()


def _rows_set_aside(run: StoredRun, lang: Language) -> Iterator[str]:
    if not (rejected := run.manifest.rejected):
        return
    valued = run.manifest.policies
    bad, read = lang.number(rejected, 0), lang.number(rejected + valued, 0)
    if run.files("census"):
        read = lang.number(stored_census(run).rows_read, 0)
    text = lang(
        f"Rows set aside: {bad} of {read}. No figure here includes them.",
        f"Filas rechazadas: {bad} de {read}. Ninguna cifra las incluye.",
    )
    if valued:
        stake = lang.money(abs(run.base_value()) * rejected / valued)
        text += lang(
            f" At stake, if they are of average value: {stake}.", f" En juego, si su valor es el medio: {stake}."
        )
    yield text
