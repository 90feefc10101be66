"""vitalicia compare"""

from vitalicia.cli.options import DEFAULT_STORE, FormatOption, StoreOption
from vitalicia.cli.output import show_frame, tell, warn
from vitalicia.cli.progress import shown_progress


def compare(old: str, new: str, /, *, store: StoreOption = DEFAULT_STORE, format: FormatOption = "table") -> None:
    """Say why the value moved between two runs: interest, payments, exits, new policies, mortality, the curve.

    For example:

        vitalicia compare 2025-11-30 2025-12-31
        vitalicia compare 2024-12-31 latest --format csv

    Each step is a revaluation under the base scenario, from the store alone. Those between opening and closing add up
    to the difference.

    Parameters
    ----------
    old
        The opening run: its id, the start of it, or its valuation date.
    new
        The closing run, of the same date or a later one. It may be `latest`.
    """
    from vitalicia.steps.compare import walk
    from vitalicia.storing.run import open_run
    from vitalicia.storing.store import Store

    opened = Store(store)
    opening, closing = open_run(opened, old), open_run(opened, new)
    with shown_progress() as progress:
        found = walk.compare(opening, closing, progress)
    show_frame(found.steps, format, {"amount": "z,.2f"})
    tell(f"From run {opening.id} to run {closing.id}, under the base scenario.")
    actual, expected = found.mortality.select("actual_claims", "expected_claims").row(0)
    if actual is not None and (actual or expected):
        tell(f"Death claims, which are no step, come to {actual:z,.2f} against {expected:,.2f} expected.")
    if opening == closing:
        tell("Note: That is one run. To compare two of one date, give their ids: `vitalicia sql list_runs` has them.")
    for note in found.messages(restated=False):
        tell(f"Note: {note}")
    warn(found.messages(restated=True))
