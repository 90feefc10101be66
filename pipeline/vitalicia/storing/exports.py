"""Lets SQL write anywhere but over the store's own files. It guards against slips, and is no sandbox."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

import duckdb

from vitalicia.errors import InputError
from vitalicia.storing.layout import COVERS, ENTITY, EVENTS, REPORTS, RUNS, SCHEDULE, STAGING, VIEWS
from vitalicia.storing.mentions import Token, tokens_of
from vitalicia.storing.store import Store

_OWN = (RUNS, EVENTS, STAGING, REPORTS, COVERS, SCHEDULE, VIEWS, ENTITY)
# These write to a path that they are given as plain text: a database, a profile, a log.
_OTHER_WRITERS = re.compile(r"export|attach|\w*profil\w*_output|log_query_path|temp_directory|enable_(logg|profil)ing")
_MAY_WRITE = re.compile(rf"\b(copy|{_OTHER_WRITERS.pattern})\b", re.IGNORECASE)


def statements_of(sql: str) -> list[str]:
    """One by one if any may write, since where it writes may depend on those before it."""
    if not _MAY_WRITE.search(sql):
        return [sql]
    statements = [""]
    for token in tokens_of(sql):
        if token.word == ";":
            statements.append("")
        else:
            statements[-1] += token.source
    return [statement for statement in statements if statement] or [sql]


def spare_store(connection: duckdb.DuckDBPyConnection, statement: str, store: Store) -> None:
    if not _MAY_WRITE.search(statement):
        return
    connection.extract_statements(statement)  # a mistake of syntax is best told in DuckDB's words
    tokens = tokens_of(statement)
    # These let a target that is a folder reach what lies under it.
    reaches_inside = any(token.word in ("overwrite", "filename_pattern") for token in tokens)
    for target in _targets(tokens):
        text = _evaluated(connection, target)
        path = Path(os.path.realpath(Path(re.sub(r"^file:(//(localhost)?)?(?=/)", "", text)).expanduser()))
        if is_own(path, store) or (reaches_inside and any(_same(path, each) for each in _around(store))):
            raise InputError(
                f"Writing to {text} could overwrite the files of the store {store.path}. Export to another folder."
            )


def _targets(tokens: list[Token]) -> Iterator[str]:
    """Each as an expression in SQL."""
    for position, token in enumerate(tokens):
        rest = tokens[position + 1 :]
        if token.word == "copy" and not (rest and rest[0].word == "from"):
            for number, each in enumerate(rest):
                if each.depth < token.depth or (each.depth == token.depth and each.word == "from"):
                    break
                if each.depth == token.depth and each.word == "to" and rest[number + 1 :]:
                    yield _first_expression(rest[number + 1 :])
                    break
        elif position <= 2 and _OTHER_WRITERS.fullmatch(token.word) and tokens[0].word != "copy":
            yield from (each.source for each in rest if not each.word)


def _first_expression(tokens: list[Token]) -> str:
    """A string, a formula in brackets, or a bare name such as out.csv."""
    first = tokens[0]
    if first.word == "(":
        end = next(number for number, token in enumerate(tokens) if number and token.depth == first.depth)
        return "".join(token.source for token in tokens[: end + 1])
    if not first.word or first.word in ("?", "$"):
        end = next((number for number, token in enumerate(tokens) if number and token.word), len(tokens))
        return "".join(token.source for token in tokens[:end])
    name = re.findall(r'(?:"(?:[^"]|"")*"|[\w.])*', "".join(token.source for token in tokens))[0]
    return "'{}'".format(name.replace('"', "").replace("'", "''"))


def _evaluated(connection: duckdb.DuckDBPyConnection, target: str) -> str:
    try:
        return str(connection.execute(f"SELECT {target}").fetchall()[0][0])
    except duckdb.Error:
        raise InputError(f"Cannot tell where {target.strip()} would write. Give the path as 'plain text'.") from None


def is_own(path: Path, store: Store) -> bool:
    """By the file system's word, since one folder may have several names."""
    for each in (path, *path.parents):
        if each.name.lower() in _OWN and _same(each.parent, store.path):
            return True
        if any(_same(each, store.path / name) for name in _OWN):
            return True
    return False


def _around(store: Store) -> list[Path]:
    folder = store.path.resolve()
    return [folder, *folder.parents]


def _same(one: Path, another: Path) -> bool:
    try:
        return one.samefile(another)
    except OSError:
        return False
