"""A table that was chosen for the run, and that no policy is valued on."""

from collections.abc import Sequence
from pathlib import Path

from vitalicia.core.basis.assumptions import MortalityBasis
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import policies as said
from vitalicia.saying.wording import Description, Message
from vitalicia.settings.run import RunSettings
from vitalicia.work.scratch import read_columns


def about_idle_table(
    settings: RunSettings, basis: MortalityBasis, parts: Sequence[Path], understood: Description
) -> list[Message]:
    serves_a_plan = settings.plan is not None and settings.plan.mortality_table is None
    if not (settings.mortality.products or (settings.mortality.table and not serves_a_plan)):
        return []
    match understood:
        case {"portfolio": {"files": [{"file": str(name), "columns": {"table": str(header)}}, *_]}}:
            named = (read_columns(part, lambda column: column == "table").to_series() for part in parts)
            if any(each.has_nulls() or each.is_in(list(basis.by_product.values())).any() for each in named):
                return []
            problem = said.IDLE_TABLE(place=name, header=header)
            return [Doubt(problem, None, [Choice(said.TO_USE_THE_TABLE(), {"ignore": [header]})])]
    return []
