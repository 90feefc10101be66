"""The company, currency, title and commentary that one report is given."""

from collections.abc import Mapping
from pathlib import Path

from pydantic import ValidationError

from vitalicia.errors import InputError
from vitalicia.settings.one_table import load_table
from vitalicia.settings.problems import explain
from vitalicia.settings.report import ReportSettings
from vitalicia.storing.covers import cover_of
from vitalicia.storing.store import Store


def chosen_cover(
    store: Store, run_id: str, run_file: Path | None, given: Mapping[str, str | None]
) -> tuple[ReportSettings, list[str]]:
    """What is `given` comes first, then the `run_file`'s [report], or else the run's own. With any warnings."""
    cover, warnings = (load_table(run_file, "report") or ReportSettings(), []) if run_file else cover_of(store, run_id)
    keys = dict(cover) | {key: text for key, text in given.items() if text is not None}
    try:
        return ReportSettings.model_validate(keys), warnings
    except ValidationError as error:
        raise InputError(explain(error, None, "", keys, {})) from None
