"""What a user's query names, and what is said if it adds up several runs or names something unknown."""

import json
import re
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from functools import lru_cache
from itertools import pairwise

import duckdb

from vitalicia.frozen import frozen
from vitalicia.saying.wording import Message, words
from vitalicia.storing.views import LATEST, columns_of, scripts

_IN_LATEST = re.compile(rf'\b{LATEST}"?\s*\.\s*"?(\w+)', re.IGNORECASE)
_ADDS_UP = re.compile(r"f?sum|\w*kahan\w*|count\w*|\w*avg|mean|median|quantile\w*|stddev\w*|var(iance|_\w+)")
_CHOOSES_RUNS = {"run_id", "valuation_date", "created_at", "latest_run"}
_LISTS_RUNS = {"runs", "current_runs", "latest_run", "run_events"}  # to count these is to count runs


@frozen
class Token:
    source: str  # with the space and comments that follow it
    word: str  # in lower case; empty for a string
    depth: int  # of brackets, its own not counted


@frozen
class ViewsRead:
    latest: frozenset[str]  # through the schema `latest`
    every_run: frozenset[str]


def tokens_of(sql: str) -> list[Token]:
    content = sql.encode(errors="replace")  # DuckDB counts bytes
    found = [(start, kind.name) for start, kind in duckdb.tokenize(sql) if kind.name != "comment"]
    tokens, depth = [], 0
    for (start, kind), (end, _) in pairwise([*found, (len(content), "")]):
        source = content[start:end].decode(errors="replace")
        word = "" if kind == "string_const" else re.findall(r'"(?:[^"]|"")*"|\w+|\S|$', source)[0].lower()
        depth -= word == ")"
        tokens.append(Token(source, word, depth))
        depth += word == "("
    return tokens


@lru_cache(maxsize=1)
def _parser() -> duckdb.DuckDBPyConnection:
    """Opening a database takes longer than most queries."""
    return duckdb.connect()


@lru_cache(maxsize=8)
def views_read(sql: str) -> ViewsRead:
    """DuckDB's parser tells a view from a column of its name. Where it cannot be asked, every such word counts."""
    views = frozenset(scripts("views"))
    with _parser().cursor() as connection:
        tree = json.loads(connection.execute("SELECT json_serialize_sql(?)", [sql]).fetchall()[0][0])
    sources = list(_sources(tree, frozenset()))
    if tree["error"] or None in sources:
        words = re.findall(r"\w+", _IN_LATEST.sub(" ", sql).lower())
        return ViewsRead(views.intersection(_IN_LATEST.findall(sql.lower())), views.intersection(words))
    latest, others = ({each[1] for each in sources if each and each[0] == wanted} for wanted in (True, False))
    return ViewsRead(views & latest, views & others)


def _sources(node: object, own_names: frozenset[str]) -> Iterator[tuple[bool, str] | None]:
    """Whether each table is in `latest`, and its name. None for a function, which may read any."""
    if isinstance(node, list):
        for each in node:
            yield from _sources(each, own_names)
    elif isinstance(node, dict):
        for named in node.get("cte_map", {}).get("map", []):
            yield from _sources(named["value"], own_names)
            own_names |= {named["key"].lower()}
        if node.get("type") == "BASE_TABLE":
            schema, name = node["schema_name"].lower(), node["table_name"].lower()
            if schema or name not in own_names:
                yield schema == LATEST, name
        elif node.get("type") in ("TABLE_FUNCTION", "SHOW_REF"):
            yield None
        yield from _sources([part for key, part in node.items() if key != "cte_map"], own_names)


def mixed_runs(sql: str, runs_in: Callable[[str], int]) -> list[Message]:
    """`runs_in` counts the runs that have rows in a view."""
    said = [token.word.strip('"') for token in tokens_of(sql)]
    adds_up = "summarize" in said or any(after == "(" and _ADDS_UP.fullmatch(word) for word, after in pairwise(said))
    if not adds_up or _CHOOSES_RUNS.intersection(said):
        return []
    for view in sorted(views_read(sql).every_run - _LISTS_RUNS):
        if (count := runs_in(view)) > 1:
            warning = words(
                "this query adds up {count:,} runs, since {view} holds every run in the store. For the latest run, "
                "write latest.{view}. For another, add --run with its date. To see each apart, group by run_id.",
                "esta consulta suma {count:,} ejecuciones, pues {view} contiene todas las del almacén. Para la última, "
                "escriba latest.{view}. Para otra, elija su fecha. Para verlas por separado, agrupe por run_id.",
            )(count=count, view=view)
            return [warning]
    return []


def with_nearest_names(message: str) -> str:
    """DuckDB's error. It knows only the views that the query names, so it cannot suggest the others."""
    views = scripts("views")
    if found := re.search(r'Table with name "?(?:\w+\.)?(.+?)"? does not exist', message):
        nearest = get_close_matches(found[1].lower(), views, n=3, cutoff=0.5)
        hint = f"Did you mean {' or '.join(nearest)}?" if nearest else f"The views are: {', '.join(views)}."
        place = message.partition("\nLINE")
        return f"There is no view called {found[1]}. {hint} `vitalicia sql` describes them all.{''.join(place[1:])}"
    if found := re.search(r'(?:Referenced column|column named) "(\w+)"', message):
        holders = [view for view in views if found[1].lower() in columns_of(view)]
        where = f"{found[1]} is a column of {', '.join(holders[:8])}. " if holders else ""
        return f'{message}\n{where}`vitalicia sql "DESCRIBE VIEW"` says what each column of a view holds.'
    return message
