"""vitalicia backfill"""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from vitalicia.cli.options import FormatOption, LangOption, RunFile, RunFlags
from vitalicia.cli.output import show, shown_progress, tell, warn
from vitalicia.cli.run import DaskOption, DirectOption, PrefectOption
from vitalicia.cli.speaking import printed, say, speak_as_run_file
from vitalicia.errors import InputError
from vitalicia.saying.wording import words

if TYPE_CHECKING:
    from vitalicia.settings.loading import Request
    from vitalicia.settings.run import RunSettings
    from vitalicia.work.parallel import Progress
    from vitalicia_flows.operating import Outcome
    from vitalicia_flows.summary import Tally

Every = Literal["day", "weekday", "month", "quarter", "year"]
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_ONE_QUERY = words(
    "one query is taken as true on every date. Put :date in it, or give its as_of.",
    "una misma consulta se da por válida en todas las fechas. Ponga :date en ella, o indique su as_of.",
)
_ONE_FILE = words(
    "one policy file is taken as true on every date. Put {{date}} in its path, or give its as_of.",
    "un mismo fichero de pólizas se da por válido en todas las fechas. Ponga {{date}} en su ruta, o indique su as_of.",
)


def backfill(
    run_file: RunFile = None,
    /,
    *,
    first: Annotated[date, Parameter(name="--from", help="The first date, as 2025-01-31.")],
    last: Annotated[date, Parameter(name="--to", help="The last date, which is included.")],
    every: Annotated[Every, Parameter(help="month, quarter and year mean their last days.")] = "day",
    redo: Annotated[bool, Parameter(help="Also value the dates that are stored, if their inputs changed.")] = False,
    store: Annotated[Path | None, Parameter(help="Where runs are stored. By default, as the run file says.")] = None,
    prefect: PrefectOption = False,
    direct: DirectOption = False,
    dask: DaskOption = None,
    format: FormatOption = "table",
    lang: LangOption = None,
) -> None:
    """Value a range of dates, oldest first, and skip those already in the store.

    For example, each month's end in 2025:

        vitalicia backfill run.toml --from 2025-01-01 --to 2025-12-31 --every month

    A date with bad or missing input does not stop the others, and makes the exit status 2. The webhook gets one
    summary.
    """
    from vitalicia.settings.loading import load_settings
    from vitalicia.storing.store import Store
    from vitalicia_flows.alerts import redacted
    from vitalicia_flows.choosing import valuer
    from vitalicia_flows.notifying import Notifier
    from vitalicia_flows.operating import Manner
    from vitalicia_flows.summary import Tally

    speak_as_run_file(lang, RunFlags().run_file(run_file))
    request = RunFlags(store=store).request(run_file)
    requests = {on: replace(request, valuation_date=on) for on in _dates(first, last, every)}
    try:
        settings = {on: load_settings(each) for on, each in requests.items()}
    except InputError as error:
        Notifier(request, tell).failed(redacted(error))
        raise
    books = [each.portfolio for each in settings.values()]
    if len(books) > 1 and books[0] and books[0] == books[-1] and not (books[0].as_of or books[0].asks_by_date):
        warn([(_ONE_QUERY if books[0].query else _ONE_FILE)()])

    tally, manner = Tally(list(requests)), Manner(alerts=False, by_hand=False, shows_log=say.tongue == "en")
    try:
        with (
            shown_progress() as progress,
            valuer(prefect=prefect, direct=direct, dask=dask, manner=manner, progress=progress, tell=tell) as value,
        ):
            for on, each in requests.items():
                if stored := None if redo else Store(settings[on].store).current(on):
                    tally.rows.append((on, "skipped", stored))
                else:
                    _value(value, on, each, tally)
            if (own := settings[on]).publish and not own.trial and all(row[1] == "skipped" for row in tally.rows):
                _publish(own, progress)
    finally:  # a full disk or Ctrl-C ends it early
        if alert := tally.alert():
            Notifier(request, tell).send(alert)
    worded = [(on, printed.name(outcome, "values"), run_id) for on, outcome, run_id in tally.rows]
    show(("valuation_date", "outcome", "run_id"), worded if format == "table" else tally.rows, format)
    if failed := sum(outcome == "failed" for _, outcome, _ in tally.rows):
        raise InputError(
            words(
                "{failed:,} of {dates:,} dates failed. Correct their inputs, and repeat the command.",
                "{failed:Falló|Fallaron} {failed:,} de {dates:,} fechas. Corrija sus datos, y repita la orden.",
            )(failed=failed, dates=len(requests))
        )


def _value(value: "Callable[[Request], Outcome]", on: date, request: "Request", tally: "Tally") -> None:
    from vitalicia_flows.alerts import FAILURES

    try:
        outcome = value(request)
    except FAILURES as error:
        tally.failed(on, error)
        if not isinstance(error, InputError):
            raise
        tell("Error at {on}: {error}", "Error a {on}: {error}", on=on, error=error.message)
        return
    if (word := tally.valued(on, outcome)) != "unchanged":
        warn(outcome.warnings)
        tell(
            "Run {run}: {word}.",
            "Ejecución {run}: {word}.",
            run=outcome.valuation.run.id,
            word=say.name(word, "values"),
        )


def _publish(settings: "RunSettings", progress: "Progress") -> None:
    """A run publishes by itself. With none, an earlier failure to publish would not be made good."""
    from vitalicia.saying.messages.store import NOT_PUBLISHED
    from vitalicia.steps.workspace import Host
    from vitalicia.storing.store import Store
    from vitalicia_flows.operating import try_to_publish

    done, failure = try_to_publish(Store(settings.store), settings.publish, Host(progress=progress))
    warn([*(done.warnings if done else []), *([NOT_PUBLISHED(cause=failure)] if failure else [])])


def _dates(first: date, last: date, every: Every) -> list[date]:
    if last < first:
        raise InputError(
            words("--to ({b}) is before --from ({a}).", "--to ({b}) es anterior a --from ({a}).")(a=first, b=last)
        )
    if first.year < 1900 or last.year >= 2200:
        raise InputError(
            words("The dates must lie between the years 1900 and 2199.", "Las fechas deben estar entre 1900 y 2199.")()
        )
    days = [first + timedelta(offset) for offset in range((last - first).days + 1)]
    if every == "weekday":
        days = [day for day in days if day.weekday() < 5]
    elif every != "day":
        days = [day for day in days if (day + timedelta(1)).day == 1 and day.month % _MONTHS[every] == 0]
    if not days:
        raise InputError(
            words(
                "No {every} ends between {first} and {last}. Widen the range, or change --every.",
                "--every {every} no da ninguna fecha entre el {first} y el {last}. Amplíe el intervalo, o cámbielo.",
            )(every=every, first=first, last=last)
        )
    return days
