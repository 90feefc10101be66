"""One table of a run file, read before the valuation date is known, or although another table is wrong."""

from datetime import date
from pathlib import Path
from typing import Literal, overload

from vitalicia.settings.loading import Request, load_settings
from vitalicia.settings.operation import DaskSettings, NotifySettings, ScheduleSettings
from vitalicia.settings.report import ReportSettings
from vitalicia.settings.run import RunSettings


@overload
def load_table(run_file: Path | None, name: Literal["schedule"]) -> ScheduleSettings | None: ...
@overload
def load_table(run_file: Path | None, name: Literal["notify"]) -> NotifySettings | None: ...
@overload
def load_table(run_file: Path | None, name: Literal["dask"]) -> DaskSettings | None: ...
@overload
def load_table(run_file: Path | None, name: Literal["report"]) -> ReportSettings | None: ...
def load_table(run_file: Path | None, name: str) -> object:
    """None if the file has no such table."""
    if run_file is None:
        return None
    others = {key: None for key in RunSettings.model_fields if key != name}
    # The policies and the date only make the settings complete. Nothing reads them.
    return getattr(load_settings(Request(run_file, policies=run_file, valuation_date=date.today(), keys=others)), name)
