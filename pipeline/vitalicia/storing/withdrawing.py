"""Takes runs out of the history, and puts them back."""

from vitalicia.errors import InputError, writing_to
from vitalicia.saying.wording import Message, as_message
from vitalicia.storing.damage import glance
from vitalicia.storing.history import Kind
from vitalicia.storing.run import StoredRun
from vitalicia.storing.scaffolding import refresh_scaffolding
from vitalicia.storing.store import Store


def make_stand(store: Store, run_id: str) -> bool:
    """For the run that has just been asked for. False if it stands already."""
    if store.current(run_id[:10]) == run_id:
        return False
    _record(store, run_id, "repeated")
    return True


def withdraw(store: Store, reference: str) -> str:
    """Returns the run's id. Withdrawing it twice does no more than once."""
    run_id = store.find(reference)
    state = store.states(run_id[:10]).get(run_id)
    if state == "trial":
        raise InputError(f"Run {run_id} is a trial, so it is not in the history. There is nothing to withdraw.")
    if state != "withdrawn":
        _record(store, run_id, "withdrawn")
    return run_id


def reinstate(store: Store, reference: str) -> str:
    """As if it had never been withdrawn. A date names the last run of that date that was."""
    states = store.states()
    withdrawn = [
        event.run_id
        for event in store.events()
        if event.kind == "withdrawn" and states.get(event.run_id) == "withdrawn"
    ]
    named = [run_id for run_id in withdrawn if reference in (run_id[:10], "latest")]
    run_id = named[-1] if named else store.find(reference)
    if run_id not in withdrawn:
        raise InputError(f"Run {run_id} is not withdrawn. `vitalicia sql list_runs` shows which are.")
    _record(store, run_id, "reinstated")
    return run_id


def _record(store: Store, run_id: str, kind: Kind) -> None:
    with writing_to(store.path):
        refresh_scaffolding(store)  # an older `views.sql` knows nothing of events
        store.record(run_id, kind)


def bases_of(run: StoredRun) -> set[str]:
    """The runs on which its walk and its guards rested."""
    return {base for table in ("changes", "guards") for base in run.table(table)["previous_run_id"] if base}


def left_resting_on(store: Store, fallen: str) -> list[Message]:
    """A warning, if the next date's run was compared with one that has ceased to stand."""
    later = [run_id for run_id in store.history() if run_id[:10] > fallen[:10]][:1]
    if not later or glance(store, later, ("changes", "guards"))[later[0]].faults:
        return []
    run = StoredRun(later[0], store.folder(later[0]))
    if fallen not in bases_of(run):
        return []
    base = store.before(run.valuation_date)
    remedy = f" `vitalicia compare {base} {run.id}` gives the walk from the one that does." if base else ""
    return [as_message(f"run {run.id} was compared with run {fallen}, which no longer stands.{remedy}")]
