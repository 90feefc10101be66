"""The analysis of change, from Python."""

import warnings
from datetime import date

import polars as pl

from vitalicia.api.frames import PathLike
from vitalicia.api.valuation import Run
from vitalicia.errors import local_path
from vitalicia.steps.compare import walk
from vitalicia.storing.run import StoredRun, open_run
from vitalicia.storing.store import Store


def compare(old: Run | str | date, new: Run | str | date, /, *, store: PathLike = "results") -> pl.DataFrame:
    """Why the base value moved between two runs: rows of `step` and `amount`, from `opening` to `closing`.

    Each is a run, or the id or valuation date of one in `store`. What could not be split comes as a warning.

    >>> import vitalicia as vt
    >>> policies = {"policy_id": ["A1"], "birth_date": ["1955-03-02"], "sex": ["F"], "amount": [12_000]}
    >>> old, new = (vt.value(policies, valuation_date="2025-12-31", rate=rate, table="GR95") for rate in (0.03, 0.02))
    >>> {step: round(amount) for step, amount in vt.compare(old, new).iter_rows() if round(amount)}
    {'opening': 180189, 'curve': 21939, 'closing': 202127}
    """

    def stored(run: Run | str | date) -> StoredRun:
        if isinstance(run, Run):
            return open_run(Store(run.store), run.id)
        return open_run(Store(local_path(store).absolute()), str(run))

    found = walk.compare(stored(old), stored(new))
    for message in found.notes["message"]:
        warnings.warn(message, stacklevel=2)
    return found.steps
