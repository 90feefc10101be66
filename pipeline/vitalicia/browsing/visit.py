"""One request: what it asks for, and the links, forms and notices that every page is made with."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import cache, cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import polars as pl
from jinja2 import Environment, StrictUndefined

from vitalicia import __version__
from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reporting.blocks import Block, Control, Document, Notice
from vitalicia.reporting.language import Language
from vitalicia.saying.wording import Message, words
from vitalicia.storing.damage import Inspection, glance
from vitalicia.storing.history import RunState
from vitalicia.storing.layout import MANIFEST, table_files
from vitalicia.storing.querying import query_to_arrow
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store
from vitalicia.storing.tables import TABLES

PAGE_ROWS, DOWNLOAD_ROWS = 100, 100_000
RUN, POLICY, SHOW = words("Run", "Ejecución"), words("Policy", "Póliza"), words("Show", "Mostrar")
STANDINGS = {
    "stands": words("current", "vigente"),
    "superseded": words("superseded", "sustituida"),
    "withdrawn": words("withdrawn", "retirada"),
    "trial": words("trial", "de prueba"),
}
_TOO_MANY = words(
    "A download has at most {most:,} rows. Narrow the table, or give its SQL to vitalicia sql --out.",
    "Una descarga admite hasta {most:,} filas. Acote la tabla, o pase su SQL a vitalicia sql --out.",
)
_inspected: dict[Path, tuple[object, Inspection]] = {}  # by run, with the sizes and times that its files then had


class Unanswerable(Exception):
    """The page can only say why."""

    def __init__(self, why: Message) -> None:
        self.why = why


@frozen
class Field:
    name: str
    label: str
    value: str
    options: Mapping[str, str] | None = None  # labels by value. None is for typed text
    lines: int = 1


@frozen
class Visit:
    store: Store
    lang: Language
    page: str
    asked: Mapping[str, str]  # the address's parameters that are not empty

    @property
    def is_download(self) -> bool:
        return "download" in self.asked

    @cached_property
    def states(self) -> dict[str, RunState]:
        return self.store.states()

    @cached_property
    def history(self) -> list[str]:
        return [run_id for run_id, said in self.states.items() if said == "stands"]

    def link(self, page: str, /, **given: object) -> str:
        """Relative, so that it keeps the key and works behind a proxy."""
        given = {name: value for name, value in {"lang": self.asked.get("lang"), **given}.items() if value}
        return f"./{page}?{urlencode(given)}".removesuffix("?")

    def again(self, /, **changes: object) -> str:
        return self.link(self.page, **{**self.asked, "download": None, **changes})

    def stored(self, run_id: str) -> StoredRun:
        return StoredRun(run_id, self.store.folder(run_id))

    def run(self, name: str = "run") -> StoredRun:
        """By its id or its date. By default, the latest."""
        run_ids = self.store.run_ids()
        wanted = self.asked.get(name) or (self.history or run_ids)[-1]
        for run_id in (*self.history, *reversed(run_ids)):
            if wanted in (run_id, run_id[:10]):
                return self.stored(run_id)
        raise Unanswerable(
            words("The store has no run “{run}”.", "El almacén no tiene la ejecución «{run}».")(run=wanted)
        )

    def day(self, run_id: str) -> str:
        return self.lang.cell(date.fromisoformat(run_id[:10]), "date")

    def run_field(self, name: str, label: str, value: str, blank: str = "") -> Field:
        options = {"": blank} if blank else {}
        for run_id, said in reversed(self.states.items()):
            which = f" ({self.lang(STANDINGS[said])}, {run_id[11:17]})"
            options[run_id] = self.day(run_id) + which * (said != "stands")
        return Field(name, label, value, options)

    def one_of(self, name: str, options: Iterable[str], usual: str) -> str:
        """Never another in its place: the figures would pass for those that were asked for."""
        if (given := self.asked.get(name, usual)) != usual and given not in options:
            raise Unanswerable(words("This run has no “{name}”.", "Esta ejecución no tiene «{name}».")(name=given))
        return given

    def damage(self, run_ids: Sequence[str]) -> dict[str, Inspection]:
        """A run is inspected again only when its files have changed."""
        folders = {run_id: self.store.folder(run_id) for run_id in run_ids}
        marks = {run_id: _mark(folder) for run_id, folder in folders.items()}
        stale = [
            each for each in run_ids if folders[each] not in _inspected or _inspected[folders[each]][0] != marks[each]
        ]
        for run_id, found in glance(self.store, stale, TABLES).items():
            _inspected[folders[run_id]] = marks[run_id], found
        return {run_id: _inspected[folder][1] for run_id, folder in folders.items()}

    def flaws(self, *runs: StoredRun) -> list[Block]:
        """A notice for each run whose policies cannot be read."""
        lang, notices = self.lang, list[Block]()
        for run_id, found in self.damage([run.id for run in runs]).items():
            if found.faults:
                title = lang.words(
                    "Run {run} is damaged in these files. vitalicia verify says how to repair it.",
                    "La ejecución {run} tiene dañados estos ficheros. vitalicia verify indica cómo repararla.",
                )(run=run_id)
                notices.append(Notice(title, [fault.file for fault in found.faults]))
            elif self.store.is_pruned(run_id):
                title = lang.words(
                    "Run {run} was pruned: it keeps its totals, but not its single policies.",
                    "Se eliminó el detalle de la ejecución {run}: conserva los totales, pero no cada póliza.",
                )(run=run_id)
                notices.append(Notice(title))
        return notices

    def query(self, sql: str, *runs: StoredRun) -> pl.DataFrame:
        """For our own SQL. The user's goes to `confined`."""
        return pl.DataFrame(query_to_arrow(self.store, sql, list(dict.fromkeys(run.id for run in runs))))

    def pages(self, rows: int, size: int = PAGE_ROWS) -> tuple[int, int, list[Block]]:
        """The first row to show, how many, and the links to the others. A download has them all."""
        if self.is_download:
            if rows > DOWNLOAD_ROWS:
                raise Unanswerable(_TOO_MANY(most=DOWNLOAD_ROWS))
            return 0, rows, []
        lang, last, page = self.lang, max(1, -(-rows // size)), 1
        with suppress(ValueError):
            page = min(max(int(self.asked.get("page", 1)), 1), last)
        moves = {
            lang("First", "Primera"): 1,
            lang("Previous", "Anterior"): page - 1,
            lang("Next", "Siguiente"): page + 1,
            lang("Last", "Última"): last,
        }
        links = {text: self.again(page=to) for text, to in moves.items() if to != page and 1 <= to <= last}
        where = lang.words("Rows {first:,} to {end:,} of {rows:,}", "Filas {first:,} a {end:,} de {rows:,}")(
            first=(page - 1) * size + 1, end=min(page * size, rows), rows=rows
        )
        return (page - 1) * size, size, [self.control("links", links, where)] if links else []

    def control(self, macro: str, *arguments: object) -> Control:
        return Control(getattr(_macros(), macro)(self, *arguments))

    def form(self, fields: Sequence[Field], folded: Sequence[Field] = (), button: str = "", **kept: str) -> Control:
        kept = {name: value for name, value in {"lang": self.asked.get("lang", ""), **kept}.items() if value}
        return self.control("form", fields, folded, kept, button or self.lang(SHOW))

    def document(self, title: str, subtitle: str, blocks: Sequence[Block]) -> Document:
        return Document(title, subtitle, f"Vitalicia {__version__}", blocks)

    def about(self, run: StoredRun) -> str:
        said = self.states.get(run.id, "stands")
        which = f" ({self.lang(STANDINGS[said])})" * (said != "stands")
        return f"{self.lang.date(run.valuation_date)}. {self.lang(RUN)} {run.id}{which}."

    def said(self, message: Message) -> str:
        """Without the marks that set off a command in a terminal."""
        return self.lang(message).replace("`", "")

    def trouble(self, error: InputError | Unanswerable) -> Notice:
        if isinstance(error, Unanswerable):
            return Notice(self.lang(error.why))
        return Notice(self.lang("This cannot be shown", "Esto no puede mostrarse"), [self.said(error.message)])


def _mark(folder: Path) -> object:
    with suppress(OSError):
        found = {file: os.lstat(f"{folder}/{file}") for file in (MANIFEST, *table_files(folder))}
        return [(file, each.st_size, each.st_mtime_ns) for file, each in found.items()]
    return object()  # equal to no other


@cache
def _macros() -> Any:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(files(__package__).joinpath("controls.html").read_text("utf-8")).module
