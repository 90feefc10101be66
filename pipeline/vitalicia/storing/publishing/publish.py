"""Brings a destination into line with the store, date by date."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock

from vitalicia.errors import InputError, InputUnavailable, local_path, object_address, suggestion
from vitalicia.saying.messages import store as said
from vitalicia.saying.wording import Message, words
from vitalicia.settings.operation import PublishSettings
from vitalicia.storing.entities import entity_of
from vitalicia.storing.exports import is_own
from vitalicia.storing.layout import PUBLISHED, PUBLISHING
from vitalicia.storing.publishing.destination import Destination, Published
from vitalicia.storing.querying import query
from vitalicia.storing.store import Store
from vitalicia.storing.tables import DETAIL
from vitalicia.storing.views import columns_of, quoted, scripts, tables_behind
from vitalicia.work.parallel import Progress, counted

UNNAMED = "unnamed"
USUAL_TABLES = (
    *("results", "book", "cashflows", "segment_values", "changes"),
    *("accounting_provisions", "accounting_summary", "accounting_bridge", "technical_provisions"),
    *("scr", "solvency_position"),
)
_OF_DATE = words("{day}: {why}", "{day}: {why}")
_OF_ANOTHER_STORE = words(
    "{entity} was published with run {run}, which this store does not have. If two stores have that name, give each "
    "its own `entity`. If this one takes the other's place, use `vitalicia publish --again`.",
    "{entity} se publicó con la ejecución {run}, que no está en este almacén. Si dos almacenes tienen ese nombre, dé a "
    "cada uno su `entity`. Si este sustituye al otro, use `vitalicia publish --again`.",
)
_FILES = (".db", ".sqlite", ".sqlite3", ".duckdb", ".xlsx", ".csv")
_CHANGEABLE = ("previous_run_stands", "standing", "superseded")  # they could go out of date under the same run


@dataclass
class Publication:
    entity: str
    rows: list[tuple[date, str, str]] = field(default_factory=list)  # with the run, and what became of it
    warnings: list[Message] = field(default_factory=list)
    failures: list[InputError] = field(default_factory=list)  # of single dates, which hold up no other


def publish(
    store: Store, settings: PublishSettings, again: bool = False, progress: Progress = lambda *_: None
) -> Publication:
    """The latest date first. With `again`, also those that the destination is said to hold, whoever published them."""
    store.some_run_ids()
    entity = entity_of(store) or UNNAMED
    tables, done = _checked(settings.tables), Publication(entity)
    with ExitStack() as stack:
        with suppress(OSError):  # a store that we may only read
            stack.enter_context(FileLock(store.path / PUBLISHING))  # or an earlier publisher could undo our work
        known = set(store.run_ids())
        destination = stack.enter_context(_opened(store, settings, entity, known, progress))
        names = {each.settings.get("entity") or UNNAMED for each in store.manifests()}
        found = destination.published({entity, UNNAMED, *names, *destination.holding(known)})
        held = {each.valuation_date: each for each in found if each.entity == entity}
        if entity == UNNAMED and held and not any(each.run_id in known for each in held.values()):
            raise InputError(
                f"{settings.to} holds the runs of another store that names no entity, and they would be replaced. "
                'Name this one at the top of its run file, as in entity = "ES", and run it.'
            )
        # A date from before the store had this name is replaced as any other, unless it is there under both.
        for old in found:
            if old.run_id in known and held.setdefault(old.valuation_date, old) != old:
                destination.remove(old)
        for former in sorted({each.entity for each in found if each.run_id in known} - {entity, UNNAMED}):
            done.warnings.append(said.PUBLISHED_AS_ANOTHER(former=former, entity=entity))
        standing = {date.fromisoformat(run_id[:10]): run_id for run_id in store.history()}
        approvals, dropped = store.approvals(), set[str]()
        # A date of which the store knows nothing was published from an earlier one, and stays.
        for day in sorted({*standing, *(day for day in held if held[day].run_id in known)}, reverse=True):
            signed = approvals.get(run_id := standing.get(day) or held[day].run_id, [])
            people = ", ".join(dict.fromkeys(each.person or "?" for each in signed)) or None
            new = Published(entity, day, run_id, " ".join(tables), people, signed[-1].at if signed else None)
            try:
                if day in held and held[day].run_id not in known and not again:
                    raise InputError(_OF_ANOTHER_STORE(run=held[day].run_id, entity=entity))
                if day in standing:
                    outcome = _bring_into_line(store, destination, held.get(day), new, again, done.warnings, progress)
                else:
                    destination.remove(held[day])
                    outcome = "removed"
            except InputUnavailable:
                raise
            except InputError as error:
                outcome = "failed"
                done.failures.append(
                    InputError(*(_OF_DATE(day=day, why=each) for each in (error.message, error.redacted_message)))
                )
            else:
                with suppress(OSError):
                    (store.path / PUBLISHED).touch()
            done.rows.append((day, run_id, outcome))
            if outcome in ("replaced", "published") and day in held:
                dropped |= set(held[day].tables.split()) - set(tables)
    if dropped:
        done.warnings.append(said.NO_LONGER_PUBLISHED(entity=entity, tables=sorted(dropped)))
    return done


def _bring_into_line(
    store: Store,
    destination: Destination,
    old: Published | None,
    new: Published,
    again: bool,
    warnings: list[Message],
    progress: Progress,
) -> str:
    tables, is_pruned = new.tables.split(), store.is_pruned(new.run_id)
    is_same = old is not None and (old.entity, old.run_id) == (new.entity, new.run_id)
    # What was published before a run was pruned is worth more than all that is left of it.
    if old and is_same and not again and (is_pruned or old.tables == new.tables):
        if (new := replace(new, tables=old.tables)) == old:
            return "unchanged"
        destination.amend(new)
        return "approved" if new.approved_by else "unapproved"
    if lost := [name for name in tables if is_pruned and tables_behind(name).intersection(DETAIL)]:
        warnings.append(said.PUBLISHED_WITHOUT(run=new.run_id, tables=lost))
        new = replace(new, tables=" ".join(name for name in tables if name not in lost))
    with TemporaryDirectory(prefix="vitalicia-", ignore_cleanup_errors=True) as folder:
        destination.replace(old, new, _exported(store, new, Path(folder), progress))
    return "replaced" if old and old.entity == new.entity else "published"


def _exported(store: Store, run: Published, folder: Path, progress: Progress) -> dict[str, Path]:
    files = {name: folder / f"{name}.parquet" for name in run.tables.split()}
    with query(store, f"SELECT {quoted(run.tables)}", [run.run_id]) as connection:  # which defines the views named
        for name, path in counted(files.items(), "Exporting tables", progress, len(files)):
            view, described = connection.view(name), columns_of(name)
            cells = [f"{quoted(run.entity)} AS entity", f"DATE '{run.valuation_date}' AS valuation_date"]
            for column, kind in zip(view.columns, view.types, strict=True):
                is_ours = column.lower() in ("entity", "valuation_date")
                if column in described and (is_ours or column in _CHANGEABLE):
                    continue
                source, target = (
                    '"{}"'.format(each.replace('"', '""')) for each in (column, "kept_" * is_ours + column)
                )
                cast = {"list": "::VARCHAR", "decimal": "::DOUBLE"}.get(kind.id, "")
                cells.append(f"{source}{cast} AS {target}")
            connection.execute(f"COPY (SELECT {', '.join(cells)} FROM {name}) TO {quoted(str(path))} (FORMAT parquet)")
    return files


def _checked(tables: Sequence[str] | None) -> list[str]:
    views = scripts("views")
    for name in tables or ():
        if name not in views:
            raise InputError(
                f"There is no view '{name}' to publish.{suggestion(name, views)} `vitalicia sql` lists them."
            )
    return sorted(set(tables or USUAL_TABLES) & views.keys())


@contextmanager
def _opened(
    store: Store, settings: PublishSettings, entity: str, known: set[str], progress: Progress
) -> Iterator[Destination]:
    from vitalicia.storing.publishing.files import Files
    from vitalicia.storing.publishing.media import bucket_at, folder_at

    address = settings.to.expanded()
    in_bucket = object_address(address.text)
    if address.is_url and not in_bucket:
        from vitalicia.storing.publishing.databases import database_at

        with database_at(address, settings.database_schema, progress) as database:
            yield database
        return
    if settings.database_schema:
        raise InputError(f"database_schema would have no effect, because {address} is no database. Remove it.")
    if in_bucket:
        yield Files(partial(bucket_at, in_bucket), entity, known)
        return
    folder = (address.folder / local_path(address.text).expanduser()).resolve()
    if variable := re.fullmatch(r"\$(?:env:)?(\w+)|%(\w+)%", address.text):
        raise InputError(f"{address} would be a folder. For a variable, write ${{{variable[1] or variable[2]}}}.")
    if folder.is_file() or (folder.suffix.lower() in _FILES and not folder.is_dir()):
        raise InputError(f"{folder} is no folder. Give a folder, or for an SQLite database sqlite:///FILE.")
    if folder == store.path.resolve() or is_own(folder, store):
        raise InputError(f"{folder} is the store's own. Publish to another folder.")
    yield Files(partial(folder_at, folder, entity), entity, known)
