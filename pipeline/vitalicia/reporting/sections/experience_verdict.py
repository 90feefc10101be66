"""What the experience study found and what it costs, in a sentence for each business."""

from typing import Any

import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.core.contracts.products import Business, business_of
from vitalicia.core.experience.design import SCENARIO
from vitalicia.core.experience.ratios import is_conclusive
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections.rows import results_of
from vitalicia.reporting.sections.sentences import effect_on_value
from vitalicia.saying.messages.experience import BUSINESS
from vitalicia.storing.results import studied_apart
from vitalicia.storing.run import StoredRun


def verdict(run: StoredRun, lang: Language) -> str:
    study, result = run.table("experience_study").row(0, named=True), results_of(run)[SCENARIO]
    start, end = lang.date(study["start_date"]), lang.date(study["end_date"])
    period = lang(f"From {start} to {end}", f"Del {start} al {end}")
    moved = effect_on_value(result["pv_change"], result["pv_change_ratio"], lang)
    sentences = []
    for business, summary in studied_apart(run, "experience_summary").items():
        total, is_doubted = summary.row(0, named=True), bool(study["doubts"])
        if business is None:
            return f"{period} {lang('the book had', 'hubo')} {_finding(total, moved, is_doubted, lang)}"
        name, own = lang.said(BUSINESS[business]()), effect_on_value(_change(run, business), None, lang)
        sentences.append(lang(f"In {name} the book had ", f"En {name} hubo ") + _finding(total, own, is_doubted, lang))
    opening = lang("the two kinds of business are studied apart", "se estudian por separado los dos tipos de seguro")
    return " ".join([f"{period}, {opening}.", *sentences, lang(f"In all, it {moved}.", f"En conjunto, {moved}.")])


def _change(run: StoredRun, business: Business) -> float:
    rows = run.table("product_values").filter(business_of() == business)
    stressed, base = (float(rows.filter(pl.col("scenario") == name)["pv"].sum()) for name in (SCENARIO, BASE))
    return stressed - base


def _finding(total: dict[str, Any], moved: str, is_doubted: bool, lang: Language) -> str:
    deaths = lang.counted(total["deaths"], ("death", "deaths"), ("fallecimiento", "fallecimientos"))
    expected = lang.number(total["expected"], 1)
    found = lang(f"{deaths} against {expected} expected", f"{deaths} frente a {expected} esperados")
    if not is_conclusive(total):
        return found + lang(
            f": too few to show anything about the table, and valuing on this experience {moved}.",
            f": muy pocos para concluir nada sobre la tabla, y valorar con esta experiencia {moved}.",
        )
    ratios = _ratio(total["ratio"], total["low"], total["high"], lang) + lang(" by lives", " por cabezas")
    if total["ratio_amount"] is not None:
        by_amount = _ratio(total["ratio_amount"], total["low_amount"], total["high_amount"], lang)
        ratios += lang(f" and {by_amount} by amount", f" y del {by_amount} por importe")
    low, high = (total[f"{end}_amount"] or total[end] for end in ("low", "high"))
    judged = lang("chance can explain the gap from the table", "el azar puede explicar la diferencia con la tabla")
    if high < 1:
        judged = lang("people live longer than the table says", "se vive más de lo que indica la tabla")
    elif low > 1:
        judged = lang("people die sooner than the table says", "se fallece antes de lo que indica la tabla")
    doubted = lang(", unless the study’s warnings explain it", ", salvo que lo expliquen los avisos del estudio")
    judged += doubted if is_doubted and not low <= 1 <= high else ""
    return found + lang(
        f", a ratio of {ratios}, so {judged}; valuing on this experience, as far as it is credible, {moved}.",
        f", un cociente del {ratios}, de modo que {judged}; valorar con esta experiencia, en la medida en que es "
        f"creíble, {moved}.",
    )


def _ratio(ratio: float, low: float, high: float, lang: Language) -> str:
    ratio_text, low_text, high_text = (lang.percent(each, 0) for each in (ratio, low, high))
    return lang(f"{ratio_text} ({low_text} to {high_text})", f"{ratio_text} (del {low_text} al {high_text})")
