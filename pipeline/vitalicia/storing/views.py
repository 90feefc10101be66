"""The views and saved queries in sql/. A view's file is one SELECT, and reads a table as `stored('name')`.

It may also read `store_standings()` and `store_events()`, which cover the whole store even where a query is confined to
some runs. `defining` defines these three macros for the command, and sql/standalone.sql for other clients.

The file opens with one line for the view, and then its columns, in any order:

-- Expected payments by year.
-- run_id, scenario: as in results
-- benefits [money]: Benefits expected in the year, not discounted.
"""

import re
from functools import cache, cached_property
from typing import Literal

from vitalicia.frozen import frozen
from vitalicia.storing.layout import shipped
from vitalicia.storing.tables import LATER_COLUMNS

LATEST = "latest"

# Files are joined by name, which is slower, only where their columns may differ: in kept columns, or in later ones.
_STORED_MACRO = """CREATE OR REPLACE TEMP MACRO stored(name, by_name := false) AS TABLE
    FROM read_parquet(store_files(name), hive_partitioning = false, union_by_name = (by_name OR name IN {grown}));"""
_DESCRIBED = re.compile(r"^-- (\w+) \[([^]]+)\]: (\S.*)$", re.MULTILINE)
_BORROWED = re.compile(r"^-- (\w+(?:, \w+)*): as in (\w+)$", re.MULTILINE)


@cache
def scripts(kind: Literal["views", "queries"]) -> dict[str, str]:
    return {path.stem: path.read_text(encoding="utf-8") for path in sorted((shipped("sql") / kind).glob("*.sql"))}


def summary_of(script: str) -> str:
    """The comment on its first line."""
    return script.partition("\n")[0].removeprefix("-- ")


def views_behind(query: str) -> list[str]:
    """The views that a query names, each after those that it stands on."""
    views, ordered = scripts("views"), dict[str, None]()

    def visit(text: str, path: tuple[str, ...]) -> None:
        for name in sorted(views.keys() & re.findall(r"\w+", text.lower())):
            if name not in path and name not in ordered:
                sources = re.findall(r"(?:FROM|JOIN)\s+(\w+)", _select(name))
                visit(" ".join(sources), (*path, name))
                ordered[name] = None

    visit(query, ())
    return list(ordered)


def tables_behind(query: str) -> set[str]:
    """The stored tables that a query reads, itself or through views."""
    return set(re.findall(r"stored\('(\w+)'", " ".join([query, *map(_select, views_behind(query))])))


def definition(view: str) -> str:
    return f"CREATE OR REPLACE TEMP VIEW {view} AS\n{_select(view)};"


def latest_definition(view: str, run_id: str) -> str:
    """The view's twin in `latest`. `run_id` is an expression in SQL."""
    return f"CREATE OR REPLACE VIEW {LATEST}.{view} AS FROM temp.main.{view} WHERE run_id = {run_id};"


@cache
def _select(view: str) -> str:
    """Without the descriptions above it."""
    return re.sub(r"\A(--.*\n)+", "", scripts("views")[view]).strip()


def quoted(text: str) -> str:
    return "'{}'".format(text.replace("'", "''"))


def stored_macro() -> str:
    return _STORED_MACRO.format(grown=list(LATER_COLUMNS))


@frozen
class Description:
    meaning: str
    unit: str

    def __str__(self) -> str:
        return f"{self.meaning} [{self.unit}]"

    @cached_property
    def in_sql(self) -> str:
        return quoted(str(self))


@cache
def columns_of(view: str) -> dict[str, Description]:
    """All but the user's kept columns."""
    own, borrowed = _header(view)
    return {column: found for column in (*borrowed, *own) if (found := _description(view, column))}


def _description(view: str, column: str) -> Description | None:
    """Column by column, since two views may borrow from each other."""
    described, lenders = _header(view)
    return _description(lenders[column], column) if column in lenders else described.get(column)


@cache
def _header(view: str) -> tuple[dict[str, Description], dict[str, str]]:
    script = scripts("views").get(view, "")
    return (
        {column: Description(meaning, unit) for column, unit, meaning in _DESCRIBED.findall(script)},
        {column: lender for names, lender in _BORROWED.findall(script) for column in names.split(", ")},
    )


def described_by(query: str) -> dict[str, Description] | None:
    """The columns of the view, if the query is no more than DESCRIBE and a view's name."""
    found = re.fullmatch(r'(?i)\s*desc(?:ribe)?\s+(?:latest\.)?"?(\w+)"?[\s;]*', query)
    return columns_of(found[1].lower()) if found and found[1].lower() in scripts("views") else None


def comments(view: str, schema: str = "") -> str:
    """The statements that store the descriptions in DuckDB's catalogue."""
    name = f"{schema}.{view}" if schema else view
    lines = [f"COMMENT ON VIEW {name} IS {quoted(summary_of(scripts('views')[view]))};"]
    lines += [f'COMMENT ON COLUMN {name}."{each}" IS {said.in_sql};' for each, said in columns_of(view).items()]
    return "\n".join(lines)
