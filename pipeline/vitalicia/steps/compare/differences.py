"""What two runs were given that differs: the engine, the settings, the tables and the files."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from pathlib import PureWindowsPath

import polars as pl

from vitalicia.storing.run import StoredRun

_Facts = dict[str, str]


def differences(old: StoredRun, new: StoredRun) -> pl.DataFrame:
    """Rows of `kind`, `name`, `old` and `new`. A side is null where that run has no such thing."""
    kinds: dict[str, Callable[[StoredRun], _Facts]] = {
        "engine": _engine,
        "setting": lambda run: dict(_settings(run.manifest.settings)),
        "table": _tables,
        "file": _files,
    }
    rows = []
    for kind, facts in kinds.items():
        before, after = facts(old), facts(new)
        rows += [(kind, name, before.get(name), after.get(name)) for name in before | after]
    changed = [row for row in rows if row[2] != row[3]]
    return pl.DataFrame(changed, dict.fromkeys(("kind", "name", "old", "new"), pl.String), orient="row")


def _engine(run: StoredRun) -> _Facts:
    return {"version": run.manifest.version, "code": "".join(run.table("engine")["sha256"])[:12]}


def _settings(setting: object, key: str = "") -> Iterator[tuple[str, str]]:
    """By their dotted keys. Scenarios and the like go by name, so that adding one does not seem to change the rest."""
    if isinstance(setting, list) and all(isinstance(each, Mapping) and each.get("name") for each in setting):
        setting = {each["name"]: each for each in setting}
    if isinstance(setting, Mapping):
        for name, each in setting.items():
            yield from _settings(each, f"{key}.{name}" if key else name)
    elif setting is not None:
        yield key, setting if isinstance(setting, str) else json.dumps(setting, ensure_ascii=False)


def _tables(run: StoredRun) -> _Facts:
    """The rates as they were read, which may change under one name."""
    rates = run.table("mortality_rates").partition_by("table", as_dict=True, include_key=False)
    curves = run.table("curves").partition_by("curve", as_dict=True, include_key=False)
    return {
        f"{subject} {name}": f"rates {hashlib.sha256(rows.write_csv().encode()).hexdigest()[:12]}"
        for subject, frames in (("mortality", rates), ("curve", curves))
        for (name,), rows in frames.items()
    }


def _files(run: StoredRun) -> _Facts:
    by_role = defaultdict(list)
    for file in run.manifest.inputs:
        name = "query of " * ("query" in file) + PureWindowsPath(file["path"]).name
        by_role[file["role"]].append(f"{name} (SHA-256 {file['sha256'][:12]})")
    return {role: ", ".join(files) for role, files in by_role.items()}
