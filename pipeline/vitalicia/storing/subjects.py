"""The views and saved queries, by subject."""

import re

from vitalicia.saying.wording import Wording, words
from vitalicia.storing.views import scripts, summary_of

# A name goes to the first subject whose pattern it starts with.
_SUBJECTS = {
    words("Policies", "Pólizas"): "book|policy_|deaths|largest_|birth_year|product_|kept_",
    words("Segments", "Segmentos"): "segment",
    words("Analysis of change", "Análisis de la variación"): "change|analysis_|mortality_result|lapse_result",
    words("Accounting provision", "Provisión matemática"): "accounting_",
    words("Assets and matching", "Activos y casamiento"): (
        "holding|bond_|surplus|cash_balance|joint_|break_even|immunis|key_rate_gaps|matching_|outlook"
    ),
    words("Solvency II", "Solvencia II"): "scr|solvency_|technical_|s13",
    words("Experience", "Experiencia"): "experience|lapse_experience",
    words("Longevity risk", "Riesgo de longevidad"): "longevity_(?!ladder)|small_numbers",
    words("Pension plan", "Plan de pensiones"): "plan_",
    words("Runs and their data", "Ejecuciones y sus datos"): (
        "runs|run_events|list_runs|current_runs|latest_run|guards|warnings|rejects"
    ),
}
_THE_REST = words("Values, cash flows and stresses", "Valores, flujos y escenarios")


def by_subject() -> dict[Wording, list[tuple[str, str, str]]]:
    """The name of each, its kind and what it gives."""
    found: dict[Wording, list[tuple[str, str, str]]] = {subject: [] for subject in (_THE_REST, *_SUBJECTS)}
    for kind, each in {"saved query": scripts("queries"), "view": scripts("views")}.items():
        for name, text in each.items():
            subject = next((subject for subject, start in _SUBJECTS.items() if re.match(start, name)), _THE_REST)
            found[subject].append((name, kind, summary_of(text)))
    return found
