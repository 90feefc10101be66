"""vitalicia backfill"""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from vitalicia.cli.options import FormatOption, RunFile, RunFlags
from vitalicia.cli.output import show, shown_progress, tell, warn
from vitalicia.cli.run import DaskOption, DirectOption, PrefectOption
from vitalicia.errors import InputError
from vitalicia.saying.wording import as_message

if TYPE_CHECKING:
    from vitalicia.settings.loading import Request
    from vitalicia_flows.operating import Outcome
    from vitalicia_flows.summary import Tally

Every = Literal["day", "weekday", "month", "quarter", "year"]
_MONTHS = {"month": 1, "quarter": 3, "year": 12}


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
) -> None:
    """Value a range of dates, oldest first, and skip those already in the store.

    For example, each month's end in 2025:

        vitalicia backfill run.toml --from 2025-01-01 --to 2025-12-31 --every month

    A date with bad or missing input does not stop the others, and makes the exit status 2. The webhook gets one
    summary.
    """
    from vitalicia.settings.loading import load_settings
    from vitalicia.storing.store import Store
    from vitalicia_flows.choosing import valuer
    from vitalicia_flows.notifying import Notifier
    from vitalicia_flows.operating import Manner
    from vitalicia_flows.summary import Tally

    request = RunFlags(store=store).request(run_file)
    requests = {on: replace(request, valuation_date=on) for on in _dates(first, last, every)}
    settings = {on: load_settings(each) for on, each in requests.items()}
    books = [each.portfolio for each in settings.values()]
    if len(books) > 1 and books[0] and books[0] == books[-1] and not (books[0].as_of or books[0].asks_by_date):
        what, remedy = ("query", ":date in it") if books[0].query else ("policy file", "{date} in its path")
        warn([as_message(f"one {what} is taken as true on every date. Put {remedy}, or give its as_of.")])

    tally, manner = Tally(list(requests)), Manner(alerts=False, by_hand=False)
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
    finally:  # a full disk or Ctrl-C ends it early
        if alert := tally.alert():
            Notifier(request, tell).send(alert)
    show(("valuation_date", "outcome", "run_id"), tally.rows, format)
    if failed := sum(outcome == "failed" for _, outcome, _ in tally.rows):
        raise InputError(f"{failed:,} of {len(requests):,} dates failed. Correct their inputs, and repeat the command.")


def _value(value: "Callable[[Request], Outcome]", on: date, request: "Request", tally: "Tally") -> None:
    from vitalicia_flows.alerts import FAILURES

    try:
        outcome = value(request)
    except FAILURES as error:
        tally.failed(on, error)
        if not isinstance(error, InputError):
            raise
        tell(f"Error at {on}: {error}")
        return
    if (word := tally.valued(on, outcome)) != "unchanged":
        warn(outcome.warnings)
        tell(f"Run {outcome.valuation.run.id}: {word}.")


def _dates(first: date, last: date, every: Every) -> list[date]:
    if last < first:
        raise InputError(f"--to ({last}) is before --from ({first}).")
    if first.year < 1900 or last.year >= 2200:
        raise InputError("The dates must lie between the years 1900 and 2199.")
    days = [first + timedelta(offset) for offset in range((last - first).days + 1)]
    if every == "weekday":
        days = [day for day in days if day.weekday() < 5]
    elif every != "day":
        days = [day for day in days if (day + timedelta(1)).day == 1 and day.month % _MONTHS[every] == 0]
    if not days:
        raise InputError(f"No {every} ends between {first} and {last}. Widen the range, or change --every.")
    return days
