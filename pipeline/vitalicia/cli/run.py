"""vitalicia run"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from vitalicia.cli.options import FormatOption, RunFile, RunFlags
from vitalicia.cli.output import command_line, show_frame, shown_progress, tell, warn

if TYPE_CHECKING:
    from vitalicia.cli.options import Format
    from vitalicia_flows.operating import Outcome
    from vitalicia_flows.outcome import Record

PrefectOption = Annotated[bool, Parameter(help="Run as a Prefect flow, on an embedded server if none is set.")]
DirectOption = Annotated[bool, Parameter(help="Run in this process, even if a Prefect server or Dask is set.")]
DaskOption = Annotated[str | None, Parameter(help="Value on the workers of this Dask scheduler: tcp://host:8786.")]

_HEADLINE = ("scenario", "pv", "pv_change_ratio", "duration", "duration_change", "convexity", "dv01")


def run(
    run_file: RunFile = None,
    /,
    *,
    flags: RunFlags = RunFlags(),  # noqa: B008
    prefect: PrefectOption = False,
    direct: DirectOption = False,
    dask: DaskOption = None,
    wait: Annotated[bool, Parameter(help="Wait for files that are late or still being written.")] = False,
    trial: Annotated[bool, Parameter(help="Store a what-if, which stays out of the history.")] = False,
    outcome: Annotated[Path | None, Parameter(help="Write what happened to this JSON file, even on failure.")] = None,
    fail_on: Annotated[
        Literal["guard", "warning"] | None, Parameter(help="Exit with 3 if the stored run has one of these.")
    ] = None,
    format: FormatOption = "table",
) -> int:
    """Value a portfolio under every scenario, and store the results.

    Flags override the run file, and suffice without one:

        vitalicia run run.toml --date 2025-12-31
        vitalicia run --policies book.csv --date 2025-12-31 --rate 0.03

    The run asked for last stands for its date, unless another is approved. Repeating one stores nothing new, unless it
    was pruned or damaged: that restores it. Where a Prefect server is configured, the run is a tracked flow run.
    """
    made, record = make_run(run_file, flags, prefect, direct, dask, wait, trial, outcome, fail_on)
    _show(made, format)
    if record["error"]:
        tell(f"Error: {record['error']}")
    return int(record["exit_status"])


def make_run(
    run_file: Path | None,
    flags: RunFlags,
    prefect: bool,
    direct: bool,
    dask: str | None,
    wait: bool,
    trial: bool,
    outcome: Path | None,
    fail_on: Literal["guard", "warning"] | None,
) -> "tuple[Outcome, Record]":
    from vitalicia_flows.choosing import valuer
    from vitalicia_flows.operating import Manner
    from vitalicia_flows.outcome import asked_for, record_of, recording

    with (
        recording(outcome) as record,
        shown_progress() as progress,
        valuer(
            prefect=prefect, direct=direct, dask=dask, manner=Manner(wait=wait), progress=progress, tell=tell
        ) as value,
    ):
        request = replace(flags.request(run_file), keys={"trial": True} if trial else {})
        record |= asked_for(request) if outcome else {}
        made = value(request)
        record |= record_of(made, fail_on)
    return made, record


def _show(outcome: "Outcome", form: "Format") -> None:
    from vitalicia.cli.run_figures import main_figures

    valuation = outcome.valuation
    stored, manifest = valuation.run, valuation.run.manifest
    results, store = stored.table("results"), stored.folder.parents[1]
    show_frame(results.select(_HEADLINE) if form == "table" else results, form, {"dv01": ",.2f", "convexity": ".2f"})
    for line in main_figures(stored):
        tell(line)
    warn(outcome.warnings)
    rows = "row" if manifest.rejected == 1 else "rows"
    set_aside = f", with {manifest.rejected:,} {rows} set aside" if manifest.rejected else ""
    nouns = ("policy", "member") if manifest.policies == 1 else ("policies", "members")
    people = " and ".join(
        noun for key, noun in zip(("portfolio", "plan"), nouns, strict=True) if manifest.settings.get(key)
    )
    verb = "Stored" if valuation.is_new else "Nothing has changed, so the store already had"
    verb = "Restored" if valuation.restored else verb
    tell(f"{verb} run {stored.id} in {store}: {manifest.policies:,} {people} at {stored.valuation_date}{set_aside}.")
    if manifest.settings.get("trial"):
        tell("It is a trial, so it is not in the history. Name it by its id.")
    if valuation.repeated:
        tell(f"It stands again for {stored.valuation_date}.")
    if valuation.displaced:
        tell(f"It supersedes run {valuation.displaced}.")
    if valuation.pruned:
        tell(f"Runs pruned by [retention]: {len(valuation.pruned):,}, up to {valuation.pruned[-1]}.")
    if outcome.published and (
        changed := [row for row in outcome.published.rows if row[2] not in ("unchanged", "failed")]
    ):
        tell(f"Dates that [publish] brought up to date: {len(changed):,}.")
    if outcome.report:
        tell(f"The report is {outcome.report}")
    else:
        tell(f"For the report: {command_line('report', stored.id, '--store', store, '--out', 'report.html')}")
