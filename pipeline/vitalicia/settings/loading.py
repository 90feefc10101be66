"""From a run file and the flags that override it, to checked settings."""

import codecs
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import field
from datetime import date
from pathlib import Path
from typing import Any, Literal, overload

from pydantic import TypeAdapter, ValidationError

from vitalicia.core.contracts.segments import OTHER
from vitalicia.errors import InputError, input_path, local_path, object_address
from vitalicia.frozen import frozen
from vitalicia.settings.addresses import around_date
from vitalicia.settings.basis import CurveSettings
from vitalicia.settings.fields import Day, Origin
from vitalicia.settings.lapse import Place
from vitalicia.settings.operation import DaskSettings, NotifySettings, ReportSettings, ScheduleSettings
from vitalicia.settings.problems import Key, explain, line_of
from vitalicia.settings.run import RunSettings

_LARGEST_RUN_FILE = 10_000_000
_DEEPEST = 20  # levels of tables and lists; no key needs half as many
_PLAIN_TEXT = (".csv", ".tsv", ".txt")
# In TOML "data\new.csv" holds a line break, which no path does.
_BACKSLASH_HINT = "In a Windows path, write / for each \\, or put the path in 'single quotes'."
_TOO_DEEP = f"{{}} nests lists or tables more than {_DEEPEST} deep. Remove the extra brackets or dots."


@frozen
class Request:
    """What to value. Each part overrides the run file, and paths here are relative to the working folder."""

    run_file: Path | None = None
    policies: Path | None = None
    valuation_date: date | str | None = None
    curve: Path | None = None
    rate: float | None = None
    table: str | None = None
    store: Path | None = None
    keys: Mapping[str, object] = field(default_factory=dict)  # any others, nested as in the run file; None removes one
    assets: Path | None = None

    def __post_init__(self) -> None:
        for path in (self.run_file, self.store):
            local_path(path or "")
        for source in (self.policies, self.curve, self.table, self.assets):
            input_path(source or "")
        _refuse_depth(self.keys, "settings")


def load_settings(request: Request) -> RunSettings:
    text = "" if request.run_file is None else _text_of(request.run_file)
    written = _parsed(text, request.run_file)
    given = _overridden(_merged(written, request.keys), request)
    on = None
    with suppress(ValidationError):  # reported below, with the other problems
        on = TypeAdapter(Day).validate_python(given.get("valuation_date"))
    folder = Path.cwd() if request.run_file is None else request.run_file.absolute().parent
    try:
        settings = RunSettings.model_validate(given, context=Origin(folder, on))
    except ValidationError as error:
        raise InputError(explain(error, request.run_file, text, given, _flags(request))) from None
    if request.run_file and "surrender_share" in text:
        _note_share_places(settings, given, text, request.run_file)
    if settings.assets and given.get("curve") != written.get("curve") and _has_same_prices(given, written):
        with suppress(ValidationError):  # the run file had no curve of its own
            settings.note_replaced(CurveSettings.model_validate(written.get("curve"), context=Origin(folder, on)))
    return settings


def as_written(run_file: Path) -> dict[str, object]:
    """Its keys, unchecked."""
    return _parsed(_text_of(run_file), run_file)


def _has_same_prices(given: Mapping[str, Any], written: Mapping[str, Any]) -> bool:
    """As the run file has for its own date."""
    then, now = (each.get("assets") or {} for each in (written, given))
    if any(now.get(key) != then.get(key) for key in ("path", "query", "market_value")):
        return False
    is_dated = "{date" in str(now.get("path")) or len(around_date(now.get("query") or "")) > 1
    return not is_dated or str(given["valuation_date"]) == str(written.get("valuation_date"))


def _note_share_places(settings: RunSettings, given: Mapping[str, Any], text: str, run_file: Path) -> None:
    for at, name in enumerate([*(each.name for each in settings.segment), OTHER]):
        is_own = name != OTHER and "surrender_share" in (given["segment"][at].get("lapse") or ())
        key: Key = ("segment", at, "lapse") if is_own else ("lapse",)
        if line := line_of((*key, "surrender_share"), text):
            table = f"segment.{at + 1}.lapse" if is_own else "lapse"
            settings.share_places[name] = Place(f"{table}.surrender_share", run_file.name, line)


def _text_of(run_file: Path) -> str:
    if run_file.suffix.lower() in (*_PLAIN_TEXT, ".xlsx", ".xls", ".parquet", ".gz", ".zip"):
        raise InputError(f"{run_file} is not a run file. To value a policy file, pass it as --policies.")
    try:
        with run_file.open("rb") as file:
            content = file.read(_LARGEST_RUN_FILE + 1)
    except OSError as error:
        raise InputError(
            f"Cannot read the run file {run_file}: {error.strerror}. `vitalicia init DIR` writes one to start from."
        ) from None
    if len(content) > _LARGEST_RUN_FILE:
        raise InputError(f"{run_file} is too large to be a run file. To value a policy file, pass it as --policies.")
    # Notepad saves in any of these.
    try:
        return content.decode("utf-16" if content[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("windows-1252", errors="replace")


def _parsed(text: str, run_file: Path | None) -> dict[str, object]:
    try:
        parsed = tomllib.loads(re.sub(r"\r\n?", "\n", text))
    except RecursionError:
        raise InputError(_TOO_DEEP.format(run_file)) from None
    except ValueError as error:  # or a number of thousands of digits
        if "\0" in text:
            raise InputError(
                f"{run_file} is partly in UTF-16, which is what >> adds in Windows PowerShell. "
                "Open it in an editor, and type its last lines again."
            ) from None
        found = re.search(r"line (\d+)", str(error))
        line = text.splitlines()[int(found[1]) - 1] if found else ""
        hint = _BACKSLASH_HINT if "\\" in line else 'Write text in "quotes", dates as 2020-12-31, decimals as 0.035.'
        raise InputError(f"{run_file} is not valid TOML: {error}. {hint}") from None
    _refuse_depth(parsed, run_file)
    return parsed


def _refuse_depth(given: object, source: object, depth: int = 0) -> None:
    if depth > _DEEPEST:
        raise InputError(_TOO_DEEP.format(source))
    for each in given.values() if isinstance(given, Mapping) else given if isinstance(given, list | tuple) else ():
        _refuse_depth(each, source, depth + 1)


def _merged(under: Mapping[str, object], over: Mapping[str, object]) -> dict[str, object]:
    merged = dict(under)
    for key, value in over.items():
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, Mapping):
            merged[key] = _merged(table if isinstance(table := merged.get(key), Mapping) else {}, value)
        else:
            merged[key] = value
    return merged


def _absolute(path: Path) -> Path:
    return path if object_address(path) else path.absolute()


def _flags(request: Request) -> dict[tuple[str, ...], tuple[str, object]]:
    """The flag and its value, for each key that one overrides."""
    table = _absolute(Path(request.table)) if request.table and Path(request.table).suffix else request.table
    flags = {
        ("valuation_date",): ("--date", request.valuation_date),
        ("store",): ("--store", request.store and request.store.absolute()),
        ("portfolio", "path"): ("--policies", request.policies and _absolute(request.policies)),
        ("assets", "path"): ("--assets", request.assets and _absolute(request.assets)),
        ("mortality", "table"): ("--table", table),
        ("curve", "path"): ("--curve", request.curve and _absolute(request.curve)),
        ("curve", "flat_rate"): ("--rate", request.rate),
    }
    return {key: flag for key, flag in flags.items() if flag[1] is not None}


def _overridden(given: dict[str, object], request: Request) -> dict[str, object]:
    if request.curve is not None and request.rate is not None:
        raise InputError("Give a curve or a rate, not both.")
    # What described the file's curve does not describe the one that replaces it, but for a choice of EIOPA's sheets.
    if request.rate is not None or (request.curve and request.curve.suffix.lower() in _PLAIN_TEXT):
        given = _merged(given, {"curve": None})
    elif request.curve is not None:
        given = _merged(given, {"curve": {"flat_rate": None, "basic_path": None}})
    for table, file in (("portfolio", request.policies), ("assets", request.assets)):
        if file is not None:
            given = _merged(given, {table: {"database": None, "query": None}})
    for key, (_, value) in _flags(request).items():
        given = _merged(given, {key[0]: value if len(key) == 1 else {key[1]: value}})
    return given


@overload
def load_table(run_file: Path | None, name: Literal["schedule"]) -> ScheduleSettings | None: ...
@overload
def load_table(run_file: Path | None, name: Literal["notify"]) -> NotifySettings | None: ...
@overload
def load_table(run_file: Path | None, name: Literal["dask"]) -> DaskSettings | None: ...
@overload
def load_table(run_file: Path | None, name: Literal["report"]) -> ReportSettings | None: ...
def load_table(run_file: Path | None, name: str) -> object:
    """One table, before the valuation date is known or although another is wrong. None if the file lacks it."""
    if run_file is None:
        return None
    others = {key: None for key in RunSettings.model_fields if key != name}
    # The policies and the date only make the settings complete. Nothing reads them.
    return getattr(load_settings(Request(run_file, policies=run_file, valuation_date=date.today(), keys=others)), name)
