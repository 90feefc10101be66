"""Picks the curve of a date from a folder."""

from collections.abc import Callable
from datetime import date
from pathlib import Path

from vitalicia.errors import InputError, InputNotReady
from vitalicia.reading.curves.eiopa import EiopaWorkbook, is_eiopas_name
from vitalicia.reading.values.title_dates import date_in

_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls")
_SUFFIXES = (*_WORKBOOKS, ".zip", ".csv", ".tsv", ".txt", ".gz", ".parquet")


def latest_file(folder: Path, on: date, date_of_table: Callable[[Path], date | None]) -> Path:
    """The latest that is not after that date. Where there are files of EIOPA's, the others are passed over.

    Tables are opened for their dates only if no file is named by one.
    """
    # Unpacking EIOPA's zip makes a folder for each month.
    files = [*_files(folder), *filter(is_eiopas_name, (file for inner in folder.glob("*/") for file in _files(inner)))]
    dates = {file: date_in(file.name) for file in files}
    eiopas = set(filter(is_eiopas_name, files))
    for file in files:
        if dates[file] is None and (inside := _date_inside(file)):
            dates[file] = inside
            eiopas.add(file)
    dated = {file: day for file, day in dates.items() if day and (file in eiopas or not eiopas)}
    dated = dated or {file: day for file in files if (day := date_of_table(file))}
    if not (earlier := [day for day in dated.values() if day <= on]):
        held = (
            f"Its earliest is of {min(dated.values())}."
            if dated
            else "Name a table by its date, as euro_2025-12-31.csv."
        )
        raise InputNotReady(f"The folder {folder} has no curve dated {on} or earlier. {held}")
    latest = [file for file, day in dated.items() if day == max(earlier)]
    # A workbook beside its own zip is one curve.
    latest = [file for file in latest if file in eiopas and file.suffix.lower() in _WORKBOOKS] or latest
    if len(latest) > 1:
        names = ", ".join(str(file.relative_to(folder)) for file in latest)
        raise InputError(
            f"The folder {folder} has several curves of {max(earlier)}: {names}. Keep one, or name it in path."
        )
    return latest[0]


def _files(folder: Path) -> list[Path]:
    return [
        file
        for file in sorted(folder.glob("*"))
        if file.suffix.lower() in _SUFFIXES and not file.name.startswith((".", "~$")) and file.is_file()
    ]


def _date_inside(file: Path) -> date | None:
    """Some of EIOPA's zips are named by their month alone."""
    if file.suffix.lower() not in (*_WORKBOOKS, ".zip"):
        return None
    try:
        workbook = EiopaWorkbook.open(file)
    except InputNotReady:
        raise  # it may be the month that is wanted
    except InputError:
        return None
    return workbook.dated() if workbook else None
