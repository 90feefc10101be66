"""The run's discount curve, and those that scenarios put in its place."""

from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from vitalicia.core.interest.curve import Curve
from vitalicia.errors import InputError, InputNotReady
from vitalicia.frozen import frozen
from vitalicia.reading.curves.conversion import FoundCurve
from vitalicia.reading.curves.dating import of_one_date
from vitalicia.reading.curves.eiopa import EiopaWorkbook
from vitalicia.reading.curves.finding import only_table
from vitalicia.reading.curves.folder import latest_file
from vitalicia.reading.curves.table import read_curve_table
from vitalicia.reading.values.title_dates import far_from
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import curves as said
from vitalicia.saying.messages import market
from vitalicia.saying.wording import Description, Message
from vitalicia.settings.basis import EIOPA_KEYS, TABLE_KEYS, CurveSettings
from vitalicia.settings.fields import refuse_idle


@frozen
class CurveReading:
    curve: Curve
    basic: Curve  # without the volatility adjustment
    curve_date: date | None
    files: list[Path]
    description: Description  # `summary` says it in a line
    warnings: list[Message]


def read_curve(settings: CurveSettings, valuation_date: date | None) -> CurveReading:
    """Without a valuation date, a folder gives its latest curve."""
    on = settings.date or valuation_date
    files = {
        key: latest_file(path, on or date.max, partial(_date_of_table, settings, on)) if path.is_dir() else path
        for key, path in (("path", settings.path), ("basic_path", settings.basic_path))
        if path
    }
    workbooks = {key: EiopaWorkbook.open(path) for key, path in files.items()}
    _refuse_idle_keys(settings, files, workbooks)
    found = {
        key: workbook.curve(settings.country, settings.volatility_adjustment)
        if (workbook := workbooks[key])
        else read_curve_table(path, settings, valuation_date)
        for key, path in files.items()
    }
    warnings: list[Message] = []
    for key, each in found.items():
        was_chosen = getattr(settings, key).is_dir()
        if settings.date is None:
            warnings += _as_required(settings, getattr(settings, key), each.dated, valuation_date)
            warnings += _about_the_date(files[key], each.dated, valuation_date, was_chosen) + each.date_doubts
        elif key == next(iter(files)):
            found[key] = _of_stated_date(files[key], each, settings.date, was_chosen)
        warnings += each.warnings

    rate = settings.flat_rate
    main = (
        found["path"]
        if rate is None
        else FoundCurve(Curve.flat(rate), None, {"summary": said.FLAT(percent=rate * 100)})
    )
    description = main.description | ({"date": main.dated.isoformat()} if main.dated else {})
    if basic := found.get("basic_path"):
        description["basic"] = basic.description
        if main.dated and basic.dated and main.dated != basic.dated:
            warnings.append(Doubt(said.TWO_DATES(dated=main.dated, basic=basic.dated)))
    without_va = basic.curve if basic else main.basic or main.curve
    return CurveReading(main.curve, without_va, main.dated, list(dict.fromkeys(files.values())), description, warnings)


def read_other_curve(scenario: str, settings: CurveSettings, own: CurveSettings | None) -> CurveReading:
    """It may be of any date. From EIOPA's workbook it takes the same sheet as the run's `own` does."""
    if own and settings.path and settings.path.is_file() and EiopaWorkbook.open(settings.path):
        unsaid = {key: getattr(own, key) for key in EIOPA_KEYS if key not in settings.model_fields_set}
        settings = settings.model_copy(update=unsaid)
    reading = read_curve(settings, None)
    warnings = [_in_scenario(scenario, each) for each in reading.warnings]
    if own and (own.volatility_adjustment or own.basic_path) and reading.curve == reading.basic:
        warnings.append(market.WITHOUT_ADJUSTMENT(scenario=scenario))
    return replace(reading, warnings=warnings)


def _in_scenario(scenario: str, warning: Message) -> Message:
    if not isinstance(warning, Doubt):
        return market.OF_ITS_CURVE(scenario=scenario, problem=warning)
    choices = [replace(each, keys={"curve": each.keys}) for each in warning.choices]
    return Doubt(market.OF_ITS_CURVE(scenario=scenario, problem=warning.problem), 0.0, choices)


def _refuse_idle_keys(
    settings: CurveSettings, files: dict[str, Path], workbooks: dict[str, EiopaWorkbook | None]
) -> None:
    name = next(iter(files.values())).name if files else ""
    if workbooks.get("path"):
        refuse_idle(settings, "basic_path", because=f"{name} has the curve without volatility adjustment too")
    else:
        refuse_idle(
            settings,
            "volatility_adjustment",
            because="it picks a sheet of EIOPA's workbook, and any other curve is used as it stands",
        )
    if not any(workbooks.values()):
        refuse_idle(settings, *EIOPA_KEYS, because=f"{name} is not EIOPA's workbook")
    elif all(workbooks.values()):
        refuse_idle(settings, *TABLE_KEYS, because=f"{name} is EIOPA's workbook")


def _date_of_table(settings: CurveSettings, on: date | None, file: Path) -> date | None:
    """None for a file that holds no curve, or none up to that date."""
    try:
        return of_one_date(only_table(file, settings), file.name, settings, on)[1].day
    except InputError:
        return None


def _of_stated_date(file: Path, found: FoundCurve, stated: date, was_chosen: bool) -> FoundCurve:
    if found.dated not in (None, stated) and (found.date_is_firm or was_chosen):
        raise InputNotReady(
            f"[curve] asks for the curve of {stated}, and {file.name} gives that of {found.dated}. Use another file, "
            f"or write date = {found.dated}."
        )
    return replace(found, dated=stated)


def _as_required(settings: CurveSettings, path: Path, dated: date | None, on: date | None) -> list[Message]:
    """A month's curve is published days after its end, and until then a folder offers the month before's."""
    if on is None:
        return []
    is_month_end = (on + timedelta(1)).day == 1
    if dated is None and settings.require in ("month_end", "date"):
        raise InputError(
            f"curve.require cannot be checked, because the curve in {path} has no date. "
            "Put the date in the file's name, as curve_2025-12-31.csv."
        )
    if dated is None or dated == on:
        return []
    if settings.require == "date" or (settings.require == "month_end" and is_month_end):
        raise InputNotReady(f"The curve of {on} has not arrived in {path}, which offers that of {dated}.")
    if settings.require is None and is_month_end and path.is_dir():
        choices = [Choice(said.TO_WAIT(), {"require": "month_end"}), Choice(said.IF_LATEST(), {"require": "latest"})]
        problem = said.EARLIER_MONTH(on=on, dated=dated)
        return [Doubt(problem, None, choices)]
    return []


def _about_the_date(file: Path, dated: date | None, on: date | None, was_chosen: bool) -> list[Message]:
    if dated is None or on is None or not (distance := far_from(dated, on)):
        return []
    if dated > on and was_chosen:
        raise InputError(f"{file} holds the curve of {dated}, in spite of its name. Rename it, or take it out.")
    problem = said.FAR_DATE(file=file.name, dated=dated, distance=distance)
    return [Doubt(problem, None, [Choice(said.IF_THAT_ONE(), {"date": dated})])]
