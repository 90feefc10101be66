"""What the experience study found and what it costs, in one sentence."""

from vitalicia.core.experience.design import SCENARIO
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections.rows import results_of
from vitalicia.reporting.sections.sentences import effect_on_value
from vitalicia.storing.run import StoredRun


def verdict(run: StoredRun, lang: Language) -> str:
    study, total = run.table("experience_study").row(0, named=True), run.table("experience_summary").row(0, named=True)
    deaths = lang.counted(total["deaths"], ("death", "deaths"), ("fallecimiento", "fallecimientos"))
    expected, result = lang.number(total["expected"], 1), results_of(run)[SCENARIO]
    start, end = lang.date(study["start_date"]), lang.date(study["end_date"])
    moved = effect_on_value(result["pv_change"], result["pv_change_ratio"], lang)
    found = lang(
        f"From {start} to {end} the book had {deaths} against {expected} expected",
        f"Del {start} al {end} hubo {deaths} frente a {expected} esperados",
    )
    if not study["is_conclusive"]:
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
    judged += doubted if study["doubts"] and not low <= 1 <= high else ""
    return found + lang(
        f", a ratio of {ratios}, so {judged}; valuing on this experience, as far as it is credible, {moved}.",
        f", un cociente del {ratios}, de modo que {judged}; valorar con esta experiencia, en la medida en que es "
        f"creíble, {moved}.",
    )


def _ratio(ratio: float, low: float, high: float, lang: Language) -> str:
    ratio_text, low_text, high_text = (lang.percent(each, 0) for each in (ratio, low, high))
    return lang(f"{ratio_text} ({low_text} to {high_text})", f"{ratio_text} (del {low_text} al {high_text})")
