"""vitalicia publish"""

from datetime import date
from pathlib import Path

from vitalicia.cli.options import DEFAULT_RUN_FILE, DEFAULT_STORE, FormatOption, run_file_at
from vitalicia.cli.output import show, shown_progress, tell, warn
from vitalicia.errors import InputError


def publish(
    run_file: Path | None = None,
    /,
    *,
    to: str | None = None,
    store: Path | None = None,
    tables: list[str] | None = None,
    database_schema: str | None = None,
    again: bool = False,
    format: FormatOption = "table",
) -> None:
    """Write the runs that stand, as flat tables, to a database, a folder or object storage.

    It writes only what has changed. If it is killed, each table still holds each date once:

        vitalicia publish --to warehouse
        vitalicia publish --to postgresql://ana@dwh/actuarial --store results-es
        vitalicia publish run.toml

    Parameters
    ----------
    run_file
        For its store and its publish table. Without --to, it is run.toml by default.
    to
        A folder, s3://BUCKET/FOLDER, or a database's address as SQLAlchemy writes it.
    store
        The folder of stored runs. By default, the run file's, or results.
    tables
        A view to publish, in place of the usual ones. Give it once for each.
    database_schema
        The database's schema for the tables. It must exist.
    again
        Write every date afresh, as after someone has changed or dropped a published table, or from a new store.
    """
    from vitalicia.settings.loading import Request, load_settings
    from vitalicia.settings.operation import PublishSettings
    from vitalicia.settings.problems import explained
    from vitalicia.storing.publishing import publish as publishing
    from vitalicia.storing.store import Store

    flags = {"to": to, "tables": tables, "database_schema": database_schema}
    given, settings = {key: flag for key, flag in flags.items() if flag is not None}, None
    if run_file is None and to is None and DEFAULT_RUN_FILE.exists():
        run_file = DEFAULT_RUN_FILE
    if run_file is not None:
        loaded = load_settings(Request(run_file_at(run_file), valuation_date=date.today(), store=store))
        store, settings = loaded.store, loaded.publish
    if to is None and settings is None:
        raise InputError('Say where to publish: --to ADDRESS, or to = "ADDRESS" under [publish] in the run file.')
    with explained(given):
        checked = PublishSettings.model_validate({"to": "."} | given)
    settings = settings.model_copy(update={key: getattr(checked, key) for key in given}) if settings else checked

    with shown_progress() as progress:
        done = publishing.publish(Store(store := store or DEFAULT_STORE), settings, again, progress)
    show(["valuation_date", "run_id", "outcome"], done.rows, format)
    warn(done.warnings)
    if done.failures:
        heading = "Some dates were not published. Publish again once this is put right:"
        raise InputError("\n".join([heading, *map(str, done.failures)]))
    changed = sum(outcome != "unchanged" for *_, outcome in done.rows)
    tell(f"{settings.to} is up to date with {store} ({done.entity}). Dates changed: {changed:,} of {len(done.rows):,}.")
