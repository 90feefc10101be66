"""The two pages that stand alone. Each part is bounded, so that any run's summary fits them."""

import re
import textwrap
from collections.abc import Iterator

from vitalicia.core.basis.scenarios import BASE
from vitalicia.reporting.blocks import Block, Commentary, Facts, Figure, Figures, Heading, Notice, Text, paragraph
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import accounting, basis, experience, movement, position, risks, solvency, terms
from vitalicia.reporting.sections.immunisation import part_of_the_book
from vitalicia.reporting.sections.sentences import HALF_A_CENT
from vitalicia.reporting.sections.solvency_tables import label, rules_of
from vitalicia.reporting.warnings import RunWarning, warnings_of
from vitalicia.storing.results import stored_census
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store
from vitalicia.storing.withdrawing import bases_of

_MOST_WARNINGS = 4
_LONGEST_WARNING = 260
_COMMENTARY_LINES, _LINE = 8, 110  # letters


def blocks(store: Store, run: StoredRun, lang: Language, commentary: str = "") -> list[Block]:
    opening, in_full = _commentary(commentary, lang)
    return [
        Heading(lang("Summary", "Resumen")),
        *map(Notice, _place_in_history(store, run, lang)),
        Facts([*basis.in_brief(run, lang), *_signed(store, run, lang)]),
        Figures(list(_figures(run, lang))),
        *position.in_brief(run, lang),
        *paragraph(_caveats(run, lang), small=True),
        *opening,
        *paragraph([accounting.verdict(run, lang)] if run.files("accounting_summary") else []),
        *movement.blocks(store, run, lang),
        *risks.blocks(run, lang),
        *_experience(run, lang),
        *_warnings(run, lang),
        *in_full,
    ]


def _figures(run: StoredRun, lang: Language) -> Iterator[Figure]:
    base = terms.results_of(run)[BASE]
    yield Figure(lang(terms.PRESENT_VALUE), base["pv"], note=_what_is_valued(run, lang))
    yield Figure(lang(terms.DURATION), base["duration"], "number", lang("years (Macaulay)", "años (Macaulay)"))
    if by_regime := solvency.amounts_by_regime(run):
        amounts, rules = by_regime[regime := solvency.main_regime(run, by_regime)], rules_of(regime, lang)
        yield Figure(label("risk_margin", lang), amounts["risk_margin"], note=rules)
        if "total" in amounts:  # a company's whole SCR has a row of its own
            capital = "life" if amounts["total"] is None else "total"
            yield Figure(label(capital, lang), amounts[capital], note=rules)
    if row := terms.surplus_of(run).get(BASE):
        held = lang.money(row["assets"] - row["premiums"], brief=True)
        note = lang.words("on assets of {held}", "con un activo de {held}")(held=held)
        yield Figure(lang(terms.SURPLUS), row["surplus"], note=note, signed=True)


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
    base, income, has_income = terms.results_of(run)[BASE], terms.income(run, lang), _legs(run)["premiums"]
    if base["pv"] <= -HALF_A_CENT and has_income:
        yield lang.words(
            "The value is negative because future {income} are worth more than all that is to be paid.",
            "El valor es negativo porque las {income} futuras valen más que todo lo que se ha de pagar.",
        )(income=income)
    if base["duration"] is None:
        yield lang("A value of zero has no duration.", "Con un valor nulo, la duración no está definida.")
    elif has_income:
        yield lang.words(
            "With {income} netted off, the duration measures sensitivity to rates and is not a mean time to payment.",
            "Al restarse las {income}, la duración mide la sensibilidad a los tipos y no es un plazo medio de pago.",
        )(income=income)
    if (plan := run.manifest.settings.get("plan")) and plan["cost_method"] != "entry_age":
        yield lang("The plan’s benefits are those accrued so far.", "Las prestaciones del plan son las ya devengadas.")
    has_capital, has_assets = bool(run.files("scr")), bool(run.files("surplus"))
    if run.files("solvency_position"):
        yield position.scope(run, lang)
    elif has_capital:
        yield lang(
            "The SCR covers life, interest-rate and operational risk only.",
            "El SCR solo recoge los riesgos de vida, de tipo de interés y operacional.",
        )
    if has_capital and has_assets:
        yield lang("The surplus is before the risk margin.", "El excedente es antes del margen de riesgo.")
    yield from part_of_the_book(run, lang) if has_assets else ()
    if has_assets and terms.fund_left_out(run, lang):
        yield lang("The assets leave out the plan’s own fund.", "El activo no incluye el fondo propio del plan.")


def _commentary(text: str, lang: Language) -> tuple[list[Block], list[Block]]:
    """As much as the summary has room for and, if that is not all, a section with the whole."""
    title = lang("The actuary’s commentary", "Comentario del actuario")
    if not (paragraphs := [each.strip() for each in re.split(r"\n\s*\n", text) if each.strip()]):
        return [], []
    shown, room = [], _COMMENTARY_LINES
    for each in paragraphs:
        lines = [line for typed in each.splitlines() for line in textwrap.wrap(typed, _LINE)]
        if len(lines) > room:
            shown += [" ".join(lines[:room]) + " …"] * (room > 0)
            more = lang("It is given in full after the summary.", "Figura completo tras el resumen.")
            return [Commentary(f"{title}. {more}", shown)], [Heading(title), Commentary("", paragraphs)]
        shown, room = [*shown, each], room - len(lines) - 1
    return [Commentary(title, shown)], []


def _experience(run: StoredRun, lang: Language) -> list[Block]:
    if not run.files("experience_summary"):
        return []
    return [Heading(lang(terms.EXPERIENCE), 2), Text(experience.verdict(run, lang))]


def _warnings(run: StoredRun, lang: Language) -> list[Notice]:
    grave = [each for each in warnings_of(run, lang) if each.could_change_decision and not each.is_of_bad_rows]
    items = [*_rows_set_aside(run, lang), *(_briefly(each, lang) for each in grave)]
    if (left := len(items) - _MOST_WARNINGS) > 0:
        more = lang.words("And {left} more, in the appendix.", "Y {left} más, en el anexo.")
        items[_MOST_WARNINGS:] = [more(left=left)]
    title = lang("Warnings that could change a decision", "Avisos que pueden cambiar una decisión")
    return [Notice(title, items)] if items else []


def _briefly(warning: RunWarning, lang: Language) -> str:
    return f"{textwrap.shorten(warning.sentence, _LONGEST_WARNING, placeholder=' …')} {warning.stake(lang)}".rstrip()


def _rows_set_aside(run: StoredRun, lang: Language) -> Iterator[str]:
    if not (rejected := run.manifest.rejected):
        return
    valued = run.manifest.policies
    read = stored_census(run).rows_read if run.files("census") else rejected + valued
    text = lang.words(
        "Rows set aside: {rejected:,} of {read:,}. No figure here includes them.",
        "Filas rechazadas: {rejected:,} de {read:,}. Ninguna cifra las incluye.",
    )(rejected=rejected, read=read)
    if valued:
        text += lang.words(
            " At stake, if they are of average value: {stake:money}.",
            " En juego, si su valor es el medio: {stake:money}.",
        )(stake=abs(run.base_value()) * rejected / valued)
    yield text


def _signed(store: Store, run: StoredRun, lang: Language) -> Iterator[tuple[str, str]]:
    if entity := run.manifest.settings.get("entity"):
        yield lang("Entity", "Entidad"), entity
    for each in store.approvals().get(run.id, []):
        text = lang.words(
            "{person}, on {day:date}, {time} UTC (a record, not an authenticated signature).",
            "{person}, el {day:date}, {time} UTC (es una anotación, no una firma autenticada).",
        )(person=each.person or "?", day=each.at, time=f"{each.at:%H:%M}")
        yield lang("Approved by", "Aprobada por"), f"{text} {each.note or ''}".strip()


def _place_in_history(store: Store, run: StoredRun, lang: Language) -> Iterator[str]:
    states = store.states()
    match states.get(run.id):
        case "trial":
            yield lang(
                "This run is a trial. It is not part of the history.",
                "Esta ejecución es una prueba. No forma parte del histórico.",
            )
        case "withdrawn":
            yield lang(
                "This run has been withdrawn from the history.", "Esta ejecución ha sido retirada del histórico."
            )
        case "superseded" if (current := store.current(run.valuation_date)) in store.approvals():
            yield lang.words(
                "This run does not stand, because run {current} of the same date is approved.",
                "Esta ejecución no es la vigente, porque la {current}, de la misma fecha, está aprobada.",
            )(current=str(current))
        case "superseded":
            yield lang.words(
                "This run has been superseded by {current}, asked for later for the same date.",
                "Esta ejecución ha sido sustituida por {current}, solicitada después para la misma fecha.",
            )(current=str(store.current(run.valuation_date)))
    for base in sorted(base for base in bases_of(run) if states.get(base) != "stands"):
        yield lang.words(
            "This run was compared with run {base}, which no longer stands. Its own value is unaffected.",
            "Esta ejecución se comparó con la {base}, que ya no está vigente. Su propio valor no se ve afectado.",
        )(base=base)
