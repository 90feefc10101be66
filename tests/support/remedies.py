"""Applies what a message proposes, as it is printed."""

import re
import tomllib

from vitalicia.saying.choices import as_toml, merged

_TEXT = r'"(?:[^"\\]|\\.)*"'
_VALUE = rf"(?:{_TEXT}|\{{(?:{_TEXT}|[^{{}}]|\{{[^{{}}]*\}})*\}}|\[(?:{_TEXT}|[^\]])*\]|[0-9][-0-9]*(?:\.[0-9]+)?)"
_ASSIGNMENT = rf"[a-z_]+ = {_VALUE}"


def proposals(message):
    """The keys of each sentence that says what to write, in order."""
    return [
        tomllib.loads("\n".join(re.findall(_ASSIGNMENT, found)))
        for found in re.findall(rf"write ({_ASSIGNMENT}(?: and {_ASSIGNMENT})*)\.", str(message))
    ]


def with_keys(run_file, keys, table="portfolio"):
    """A run file beside that one, with those keys too."""
    settings = tomllib.loads(run_file.read_text(encoding="utf-8"))
    settings[table] = merged(settings[table], keys)
    changed = run_file.with_name(f"{run_file.stem}+.toml")
    changed.write_text("".join(f"{key} = {as_toml(value)}\n" for key, value in settings.items()), encoding="utf-8")
    return changed
