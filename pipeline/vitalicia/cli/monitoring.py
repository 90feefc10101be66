"""vitalicia status and notify: seeing that unattended runs go well."""

from dataclasses import astuple, fields
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from vitalicia.cli.options import DEFAULT_RUN_FILE, DEFAULT_STORE, FormatOption, run_file_at
from vitalicia.cli.output import show, tell
from vitalicia.errors import InputError


def status(
    run_file: Annotated[Path | None, Parameter(help="A run file, for its store and its schedule.")] = None,
    /,
    *,
    store: Annotated[Path | None, Parameter(help="The folder of stored runs. By default, results.")] = None,
    since: date | None = None,
    max_age: int | None = None,
    format: FormatOption = "table",
) -> int:
    """Show a store's last good date, its gaps, tripped guards, damage and disk use.

    The exit status is 0 if all is well, 1 if something needs a look, and 2 if there is no such store.

        vitalicia status --store results
        vitalicia status run.toml --format json

    Parameters
    ----------
    since
        Look for gaps and tripped guards from this date. By default, in the last 31 dates.
    max_age
        Fail if the last good date is more than this many days ago.
    """
    from vitalicia.settings.loading import Request, load_settings
    from vitalicia.storing.store import Store
    from vitalicia_flows.due import Served, read_served
    from vitalicia_flows.health import Check, health

    now, schedule = datetime.now(UTC), None
    if run_file is not None:
        settings = load_settings(Request(run_file_at(run_file), valuation_date=now.date(), store=store))
        store, schedule = settings.store, settings.schedule
    opened = Store(store or DEFAULT_STORE)
    served = read_served(opened)
    if schedule and opened.path.exists():
        served = Served(schedule, served.since if served else now)
    checks = health(opened, served, now, since, max_age)
    show([column.name for column in fields(Check)], map(astuple, checks), format)
    failed = [each.check for each in checks if not each.ok]
    tell(f"Needs a look: {', '.join(failed)}." if failed else "All is well.")
    return 1 if failed else 0


def notify(
    run_file: Annotated[Path | None, Parameter(help="The run file. By default run.toml, if there is one here.")] = None,
    /,
    *,
    heartbeat: Annotated[
        bool, Parameter(help="Call the heartbeat instead. Your monitor will count a good night.")
    ] = False,
) -> int:
    """Send a test message to the webhook, to see that alerts arrive.

    The exit status is 1 if it was not accepted.

        vitalicia notify run.toml
    """
    from vitalicia.settings.loading import Request, load_table
    from vitalicia.settings.operation import HEARTBEAT_VARIABLE, WEBHOOK_VARIABLE
    from vitalicia_flows.alerts import Alert
    from vitalicia_flows.notifying import Notifier, addresses

    run_file = run_file_at(run_file) if run_file else DEFAULT_RUN_FILE if DEFAULT_RUN_FILE.exists() else None
    to, notifier = addresses(load_table(run_file, "notify")), Notifier(Request(run_file), tell)
    if not (to.heartbeat if heartbeat else to.webhook):
        key, variable = ("heartbeat", HEARTBEAT_VARIABLE) if heartbeat else ("webhook", WEBHOOK_VARIABLE)
        raise InputError(f"There is no {key}. Give {key} under [notify] in the run file, or set {variable}.")
    if heartbeat:
        arrived = notifier.beat()
        tell("The heartbeat was called." if arrived else "Check its address.")
    elif arrived := notifier.send(Alert("test", "this is a test.", ["Alerts will arrive here. Nothing is wrong."])):
        tell(f"The webhook accepted a test message in the format {to.format}. See that it shows in the channel.")
    else:
        tell(f"Check the address, and that {to.format} is the right format for it: [notify] format sets another.")
    return 0 if arrived else 1
