"""Says what is wrong with a run file, and on which line."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from vitalicia.errors import InputError

Key = tuple[str | int, ...]

_REMEDIES = {
    "float_type": "write a number with no quotes, such as 0.035",
    "int_type": "write a whole number with no quotes",
    "bool_type": "write true or false with no quotes",
    "tuple_type": 'write a list, such as ["a", "b"]; a list of tables has double brackets, as [[scenario]]',
    "model_type": "this is a table: write its name in [brackets], and its keys on the lines below",
    "path_type": "write a path in quotes",
}


@contextmanager
def explained(given: Mapping[str, object]) -> Iterator[None]:
    """For keys that are given as arguments, and so are on no line."""
    try:
        yield
    except ValidationError as error:
        raise InputError(explain(error, None, "", given, {})) from None


def explain(
    error: ValidationError,
    run_file: Path | None,
    text: str,
    given: Mapping[str, object],
    flags: Mapping[tuple[str, ...], tuple[str, object]],
) -> str:
    """One line for each key at fault."""
    problems: dict[tuple[Key, str], str] = {}
    for problem in error.errors():
        key, cause = _key_of(problem, given), _cause(problem)
        name = ".".join(str(part + 1) if isinstance(part, int) else part for part in key)
        unknown = re.match(r"unknown key '([^']*)'", cause)
        line = line_of((*key, unknown[1]) if unknown else key, text)
        if flag := flags.get(tuple(map(str, key))):
            place = [flag[0]]
        else:
            place = [f"{run_file}, line {line}" if line else str(run_file or ""), name]
        # A value that may take several forms fails each of them: the first says enough.
        problems.setdefault((key, name or cause), ": ".join(filter(None, [*place, cause])))
    return "\n".join(problems.values())


def _key_of(problem: ErrorDetails, given: object) -> Key:
    """pydantic's location, less the names of the types that it tried."""
    key = []
    for part in problem["loc"]:
        if (isinstance(given, Mapping) and part in given) or (isinstance(given, list) and isinstance(part, int)):
            key.append(part)
            given = given[part]  # type: ignore[index]
    return (*key, problem["loc"][-1]) if problem["type"] == "missing" else tuple(key)


def _cause(problem: ErrorDetails) -> str:
    kind = problem["type"]
    if kind == "missing":
        how = "valuation_date = 2020-12-31, or --date" if problem["loc"] == ("valuation_date",) else "it a value"
        return f"missing. Give {how}."
    if kind == "value_error":
        return problem["msg"].removeprefix("Value error, ")
    if kind.startswith("date_"):
        return f"{problem['input']} is not a date. Write year-month-day, such as 2020-12-31."
    remedy = _REMEDIES.get(kind) or problem["msg"].replace("Input should", "it should")
    if re.search(r"(?i)://|password|pwd", given := repr(problem["input"])):  # an address may hold a secret
        return f"{remedy}."
    return f"cannot be {given}: {remedy}."


def line_of(key: Key, text: str) -> int | None:
    """The line that sets the key or, failing that, opens its table."""
    table: Key = ()
    repeats: dict[Key, int] = {}
    best, best_length = None, 0
    for number, line in enumerate(text.splitlines(), start=1):
        if header := re.match(r"\s*(\[\[?)\s*([\w.]+)\s*\]", line):
            table = tuple(header[2].split("."))
            if header[1] == "[[":
                repeats[table] = repeats.get(table, -1) + 1
                table = (*table, repeats[table])
            here = table
        elif assignment := re.match(r"\s*([\w.-]+)\s*=", line):
            here = (*table, *assignment[1].split("."))
        else:
            continue
        if here == key[: len(here)] and len(here) > best_length:
            best, best_length = number, len(here)
    return best
