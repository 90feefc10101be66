"""Valuing a whole portfolio from Python, and reading and comparing stored runs."""

import os
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import polars as pl

from vitalicia.api.arguments import warn
from vitalicia.api.frames import Frame, PathLike, frame_of
from vitalicia.core.basis.mortality import MortalityTable
from vitalicia.core.basis.scenarios import BASE
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import Curve
from vitalicia.errors import InputError, input_path, local_path, object_address
from vitalicia.saying.messages import store as said
from vitalicia.saying.wording import Message
from vitalicia.settings.loading import Request, load_settings
from vitalicia.steps import valuation
from vitalicia.steps.compare import walk
from vitalicia.steps.inputs import Objects
from vitalicia.storing import run as stored
from vitalicia.storing.assumptions import stored_curve, stored_scenario
from vitalicia.storing.covers import note_cover
from vitalicia.storing.results import stored_flows
from vitalicia.storing.store import Store
from vitalicia.storing.views import scripts

if TYPE_CHECKING:
    from vitalicia.steps.explain.explanation import BasisName, Explanation

_NO_SOURCE = dict.fromkeys(("path", "database", "query"))


class Run:
    """A stored valuation, as `value` and `open_run` return it.

    Each view is an attribute that gives this run's rows as a polars frame: `run.results`, `run.cashflows`,
    `run.policy_values`, `run.rejects`, and so on.

    >>> import vitalicia as vt
    >>> policies = {"policy_id": ["A1"], "birth_date": ["1955-03-02"], "sex": ["F"], "amount": [12_000]}
    >>> run = vt.value(policies, valuation_date="2025-12-31", rate=0.03, table="GR95")
    >>> run.results["scenario"].head(3).to_list()
    ['base', 'longevity_01', 'longevity_02']
    >>> round(run.explain("A1").pv, 2)
    180188.62
    """

    def __init__(self, run: stored.StoredRun, temporary: TemporaryDirectory[str] | None = None) -> None:
        self.id, self.valuation_date, self.store = run.id, run.valuation_date, run.folder.parents[1]
        self.warnings = run.manifest.warnings
        self._run, self._temporary = run, temporary  # the folder lasts as long as this object

    def __repr__(self) -> str:
        return f"Run({self.id!r}, {self._run.manifest.policies:,} policies)"

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *scripts("views")]

    def __getattr__(self, view: str) -> pl.DataFrame:
        if view not in scripts("views"):
            raise AttributeError(f"A run has no view '{view}'. The views are: {', '.join(scripts('views'))}.")
        return self.sql(view).drop("run_id", strict=False)

    def sql(self, query: str) -> pl.DataFrame:
        """SQL or a saved query, over this run alone."""
        from vitalicia.storing.querying import query_to_arrow

        doubts: list[Message] = []
        rows = query_to_arrow(Store(self.store), query, [self.id], doubts.append)
        warn(doubts)
        return pl.DataFrame(rows)

    def net_flows(self, scenario: str = BASE) -> CashFlows:
        """Benefits + expenses − premiums, to measure on any curve."""
        return stored_flows(self._run, stored_scenario(self._run, scenario).name).net

    def curve(self, scenario: str = BASE) -> Curve:
        return stored_scenario(self._run, scenario).discount_curve(stored_curve(self._run))

    def report(
        self,
        out: PathLike,
        lang: str = "en",
        *,
        company: str | None = None,
        currency: str | None = None,
        title: str | None = None,
        commentary: str | None = None,
    ) -> None:
        """Writes the report as a page (.html) or a workbook (.xlsx), in English ("en") or Spanish ("es").

        The other arguments take the place of those keys of [report].
        """
        from vitalicia.reporting.report import write_report
        from vitalicia.storing.covers import chosen_cover

        store, given = Store(self.store), {"company": company, "currency": currency, "title": title}
        cover, doubts = chosen_cover(store, self.id, None, given | {"commentary": commentary})
        warn(doubts + write_report(store, self._run, local_path(out), lang, cover))

    def explain(
        self,
        policy_id: str,
        scenario: str = BASE,
        *,
        member: bool = False,
        holding: bool = False,
        basis: "BasisName" = "best_estimate",
    ) -> "Explanation":
        """A policy's, member's or holding's `terms`, and the `payments` whose present values add up to its `pv`.

        With `basis="accounting"`, that is a policy's accounting provision.
        """
        from vitalicia.steps.explain.finding import explain

        return explain(self._run, str(policy_id), scenario, member=member, holding=holding, basis=basis)


def value(
    source: PathLike | Frame | None = None,
    /,
    *,
    policies: PathLike | Frame | None = None,
    valuation_date: date | str | None = None,
    curve: Curve | PathLike | None = None,
    rate: float | None = None,
    table: MortalityTable | PathLike | None = None,
    store: PathLike | None = None,
    settings: Mapping[str, Any] | None = None,
    trial: bool = False,
    assets: PathLike | Frame | None = None,
) -> Run:
    """Values a run file, a policy file, or a polars, pandas or Arrow table of policies.

    `assets` is a file or a table of holdings.

    The other arguments override the run file. `settings` takes any of its keys, nested as they are there. With neither
    a run file nor a store, the results are kept only as long as the returned run. A `trial` is stored, but stays out
    of the history. It sends no alert, writes no report and publishes nothing: `run` does.

    >>> import vitalicia as vt
    >>> policies = {"policy_id": ["A1"], "birth_date": ["1955-03-02"], "sex": ["F"], "amount": [12_000]}
    >>> run = vt.value(policies, valuation_date="2025-12-31", rate=0.03, table="GR95")
    >>> round(run.results.filter(scenario="base")["pv"].item(), 2)
    180188.62
    """
    run_file = None
    if (path := _path(source)) and path.suffix.lower() == ".toml":
        run_file = path
    elif source is not None:
        if policies is not None:
            raise InputError("Give the policies once: first, or as policies= beside a run file.")
        policies = source
    if curve is not None and rate is not None:
        raise InputError("Give a curve or a rate, not both.")
    keys = dict(settings or {})
    if trial:
        keys["trial"] = True
    objects = Objects(
        assets=None if assets is None or isinstance(assets, str | os.PathLike) else frame_of(assets, "holdings"),
        policies=None
        if policies is None or isinstance(policies, str | os.PathLike)
        else frame_of(policies, "policies"),
        curve=curve if isinstance(curve, Curve) else None,
        table=table if isinstance(table, MortalityTable) else None,
    )
    # What an object replaces must not be read, nor stored as if it had been used.
    if objects.policies is not None:
        keys["portfolio"] = {**keys.get("portfolio", {}), **_NO_SOURCE}
    if assets is not None:
        held = _path(assets)
        keys["assets"] = {
            **(keys.get("assets") or {}),
            **_NO_SOURCE,
            "path": held if not held or object_address(held) else held.absolute(),
        }
    if objects.curve is not None:
        keys["curve"] = None
    if objects.table is not None:
        keys["mortality"] = {**keys.get("mortality", {}), "table": None}
    temporary = None
    if store is None and run_file is None and "store" not in keys:
        temporary = TemporaryDirectory(prefix="vitalicia-", ignore_cleanup_errors=True)
        store = temporary.name

    table_name = None if table is None or isinstance(table, MortalityTable) else os.fspath(table)
    request = Request(run_file, _path(policies), valuation_date, _path(curve), rate, table_name, _path(store), keys)
    made = valuation.value(loaded := load_settings(request), objects)
    note_cover(Store(loaded.store), made.run.id, loaded.report, None if "report" in keys else run_file)
    run = Run(made.run, temporary)
    superseded = [said.SUPERSEDES(run=run.id, other=made.displaced)] if made.displaced else []
    pruned = [said.PRUNED(count=len(made.pruned), last=made.pruned[-1])] if made.pruned else []
    warn((*run.warnings, *made.warnings, *superseded, *pruned))
    return run


def open_run(store: PathLike = "results", run: str | date | None = None) -> Run:
    """A stored run, by its id or its valuation date. By default, the latest.

    >>> import vitalicia as vt
    >>> policies = {"policy_id": ["A1"], "birth_date": ["1955-03-02"], "sex": ["F"], "amount": [12_000]}
    >>> stored = vt.value(policies, valuation_date="2025-12-31", rate=0.03, store="results")
    >>> vt.open_run("results", "2025-12-31").id == stored.id
    True
    """
    return Run(stored.open_run(Store(local_path(store).absolute()), None if run is None else str(run)))


def _path(given: object) -> Path | None:
    return input_path(given) if isinstance(given, str | os.PathLike) else None


def compare(
    old: Run | str | date,
    new: Run | str | date,
    /,
    *,
    store: PathLike = "results",
    solvency: bool = False,
    by_segment: bool = False,
) -> pl.DataFrame:
    """Why the base value moved between two runs: rows of `step` and `amount`, from `opening` to `closing`.

    Each is a run, or the id or valuation date of one in `store`. What could not be split comes as a warning. With
    `solvency`, the rows say instead why the solvency ratio moved, as those of the view `solvency_changes` do. With
    `by_segment`, each `segment_name` has its own steps.

    >>> import vitalicia as vt
    >>> policies = {"policy_id": ["A1"], "birth_date": ["1955-03-02"], "sex": ["F"], "amount": [12_000]}
    >>> old, new = (vt.value(policies, valuation_date="2025-12-31", rate=rate, table="GR95") for rate in (0.03, 0.02))
    >>> {step: round(amount) for step, amount in vt.compare(old, new).iter_rows() if round(amount)}
    {'opening': 180189, 'curve': 21939, 'closing': 202127}
    """

    def opened(run: Run | str | date) -> stored.StoredRun:
        if isinstance(run, Run):
            return stored.open_run(Store(run.store), run.id)
        return stored.open_run(Store(local_path(store).absolute()), str(run))

    if solvency:
        from vitalicia.steps.solvency.change import compare_ratios

        if by_segment:
            raise InputError("The solvency ratio is the whole company's. Give solvency or by_segment, not both.")
        return compare_ratios(opened(old), opened(new))
    found = walk.compare(opened(old), opened(new))
    warn(found.notes["message"])
    return found.by_segment if by_segment else found.steps
