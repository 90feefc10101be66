"""A valuation and what surrounds it, in a direct run as in a flow run: waiting, the report, publishing and alerts."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from vitalicia.errors import InputError, writing_to
from vitalicia.frozen import frozen
from vitalicia.saying.messages import store as said
from vitalicia.saying.wording import Message, Words, words
from vitalicia.settings.loading import Request, load_settings, load_table
from vitalicia.settings.operation import DASK_VARIABLE, PublishSettings, ReportSettings, checked_scheduler
from vitalicia.steps.guards import tripped_guards
from vitalicia.steps.valuation import Valuation, value
from vitalicia.steps.workspace import Host
from vitalicia.storing.covers import cover_of, note_cover
from vitalicia.storing.layout import REPORTS
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store
from vitalicia.storing.warnings import read_warnings
from vitalicia_flows.alerts import FAILURES, Alert, cause_of
from vitalicia_flows.notifying import Notifier, addresses
from vitalicia_flows.waiting import when_ready

if TYPE_CHECKING:
    from vitalicia.storing.publishing.publish import Publication


@frozen
class Manner:
    """How a run is made. None of it changes a figure."""

    wait: bool = False  # for files that are late
    minutes_waited: float = 0  # which count against `wait_minutes`
    alerts: bool = True  # false where the caller sends one summary
    by_hand: bool = True  # only a person's asking brings back a withdrawn run
    warnings: tuple[Message, ...] = ()  # to store with the run
    shows_log: bool = True  # Prefect's, which is in English


@frozen
class Outcome:
    valuation: Valuation
    tripped: list[str]  # guards
    report: Path | None = None
    report_failure: Message | None = None  # redacted
    published: "Publication | None" = None
    publish_failure: Message | None = None  # redacted

    @property
    def warnings(self) -> list[Message]:
        return [each.message for each in read_warnings(self.valuation.run)] + self.later_warnings

    @property
    def later_warnings(self) -> list[Message]:
        """Those that are not stored with the run."""
        failures = [said.NO_REPORT(cause=self.report_failure)] if self.report_failure else []
        failures += [said.NOT_PUBLISHED(cause=self.publish_failure)] if self.publish_failure else []
        return self.valuation.warnings + failures + (self.published.warnings if self.published else [])


def operate(
    request: Request, host: Host, note: Callable[[Words], None], manner: Manner, *, always_report: bool = False
) -> Outcome:
    """`note` is given nothing personal."""
    settings = load_settings(request)
    addresses(settings.notify)  # a wrong one is refused now, and not on the night when it is needed
    attempt = partial(value, settings, host=host, by_hand=manner.by_hand, warnings=manner.warnings)
    valuation = when_ready(settings, attempt, note, manner.minutes_waited) if manner.wait else attempt()
    run, tripped = valuation.run, tripped_guards(valuation.run)
    notifier = Notifier(request, note) if manner.alerts and not (settings.trial or valuation.withdrawn) else None
    about = str(run.valuation_date), run.id
    if notifier and tripped and (valuation.is_new or valuation.repeated):
        notifier.send(Alert("guard_tripped", f"run {run.id} was stored, but needs a look.", tripped, *about))

    report = failure = None
    store, cover = Store(settings.store), settings.report or ReportSettings()
    is_changed = note_cover(store, run.id, settings.report, request.run_file)
    if always_report or settings.report:
        try:
            report = host.runner("report", partial(_write_report, store, run, cover, is_changed))
        except FAILURES as error:
            failure = said.TRY_AGAIN(causes=[cause_of(error)], command=f"report {run.id}")
    if notifier and failure:
        notifier.send(Alert("report_failed", f"run {run.id} was stored, but has no report.", [str(failure)], *about))
    published, unpublished = try_to_publish(store, settings.publish, host) if not settings.trial else (None, None)
    if notifier and unpublished:
        notifier.send(
            Alert("publish_failed", f"run {run.id} was stored, but publishing failed.", [str(unpublished)], *about)
        )
    if notifier and not (tripped or failure or unpublished):
        notifier.beat()
    return Outcome(valuation, tripped, report, failure, published, unpublished)


def try_to_publish(
    store: Store, settings: PublishSettings | None, host: Host
) -> "tuple[Publication | None, Message | None]":
    """What was done, and what went wrong. The run is stored, and must not fail here."""
    if settings is None:
        return None, None
    done = None
    try:
        from vitalicia.storing.publishing.publish import publish

        done = host.step(publish, store, settings, progress=host.progress)
        problems = list(map(cause_of, done.failures))
    except FAILURES as error:
        problems = [cause_of(error)]
    return done, said.TRY_AGAIN(causes=problems[:3], command="publish") if problems else None


def _write_report(store: Store, run: StoredRun, cover: ReportSettings, is_changed: bool) -> Path:
    from vitalicia.reporting.report import write_report

    language = cover.language
    target = store.path / REPORTS / (f"{run.id}.html" if language == "en" else f"{run.id}.{language}.html")
    if is_changed:
        with writing_to(store.path):
            target.unlink(missing_ok=True)
    if not target.exists():
        write_report(store, run, target, language, cover)
    return target


def rewrite_reports(store: Store, day: str) -> list[Message]:
    """Those in the store, which say who approved their run and whether it stands. Returns warnings."""
    warnings = []
    for page in sorted((store.path / REPORTS).glob(f"{day}-*.html")):
        run_id, _, language = page.stem.partition(".")
        if run_id in store.run_ids() and language in ("", "es"):
            from vitalicia.reporting.report import write_report

            try:
                run = StoredRun(run_id, store.folder(run_id))
                write_report(store, run, page, language or "en", cover_of(store, run_id)[0])
            except FAILURES as error:
                stale = words(
                    "{page} could not be brought up to date: {cause!w}", "{page} no pudo actualizarse: {cause!w}"
                )
                warnings.append(stale(page=str(page), cause=cause_of(error)))
    return warnings


def scheduler_address(run_file: Path | None, flag: str | None) -> str | None:
    """The Dask scheduler that a run is to use, if any."""
    for source, address in (("--dask", flag), (DASK_VARIABLE, os.environ.get(DASK_VARIABLE))):
        if address:
            try:
                return checked_scheduler(address)
            except ValueError as error:
                raise InputError(f"{source}: {error}") from None
    table = load_table(run_file, "dask")
    return table.scheduler if table else None
