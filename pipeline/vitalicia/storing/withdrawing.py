"""Takes runs out of the history, puts them back, and approves them."""

from vitalicia.errors import InputError, writing_to
from vitalicia.saying.messages.store import COMPARE_AGAIN, RESTS_ON_FALLEN
from vitalicia.saying.wording import Message, words
from vitalicia.storing.damage import faults, glance
from vitalicia.storing.history import Kind
from vitalicia.storing.run import StoredRun
from vitalicia.storing.scaffolding import refresh_scaffolding
from vitalicia.storing.store import Store

_COMPARED = ("changes", "guards", "accounting_previous")
_UNFIT = {
    "trial": words("a trial", "es una prueba"),
    "superseded": words("superseded", "está sustituida"),
    "withdrawn": words("withdrawn", "está retirada"),
    None: words("damaged", "está dañada"),
}


def make_stand(store: Store, run_id: str) -> bool:
    """For the run that has just been asked for. False if it stands already, or an approved run stands instead."""
    stood = store.current(run_id[:10])
    if not store.is_asked_last(run_id):
        _record(store, run_id, "repeated")
    return stood != run_id == store.current(run_id[:10])


def withdraw(store: Store, reference: str) -> str:
    """Returns the run's id. Withdrawing it twice does no more than once."""
    run_id = store.find(reference)
    state = store.states(run_id[:10]).get(run_id)
    if state == "trial":
        raise InputError(f"Run {run_id} is a trial, so it is not in the history. There is nothing to withdraw.")
    require_unapproved(store, run_id, "withdrawn")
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


def approve(store: Store, reference: str, person: str, note: str | None) -> str:
    """Several people may approve one run. One who does so twice, with no new note, does no more than once."""
    run_id = store.find(reference)
    if (state := store.states(run_id[:10]).get(run_id)) != "stands":
        raise InputError(
            words(
                "Run {run} is {what}, and only the run that stands for its date can be approved. "
                "`vitalicia sql list_runs` shows which that is.",
                "La ejecución {run} {what}, y solo puede aprobarse la vigente en su fecha. "
                "`vitalicia sql list_runs` muestra cuál es.",
            )(run=run_id, what=_UNFIT[state]())
        )
    if faults(store, run_id):
        raise InputError(
            words(
                "Run {run} is damaged, so it cannot be approved. `vitalicia verify` says how to repair it.",
                "La ejecución {run} está dañada, y no puede aprobarse. `vitalicia verify` indica cómo repararla.",
            )(run=run_id)
        )
    if not any(each.person == person and note in (None, each.note) for each in store.approvals().get(run_id, [])):
        _record(store, run_id, "approved", person, note)
    return run_id


def unapprove(store: Store, reference: str, person: str, reason: str) -> str:
    """Undoes all its approvals."""
    if (run_id := store.find(reference)) not in store.approvals():
        raise InputError(
            words(
                "Run {run} is not approved. `vitalicia sql run_events` shows which are.",
                "La ejecución {run} no está aprobada. `vitalicia sql run_events` muestra cuáles lo están.",
            )(run=run_id)
        )
    _record(store, run_id, "unapproved", person, reason)
    return run_id


def require_unapproved(store: Store, run_id: str, fate: str) -> None:
    if run_id in store.approvals():
        raise InputError(
            words(
                "Run {run} is approved, so it cannot be {fate}. First undo that, with "
                "`vitalicia approve {run} --undo --by NAME --note REASON`.",
                "La ejecución {run} está aprobada, así que se conserva como está. Anule antes la aprobación, con "
                "`vitalicia approve {run} --undo --by NOMBRE --note MOTIVO`.",
            )(run=run_id, fate=fate)
        )


def _record(store: Store, run_id: str, kind: Kind, person: str | None = None, note: str | None = None) -> None:
    with writing_to(store.path):
        refresh_scaffolding(store)  # an older `views.sql` knows nothing of events
        store.record(run_id, kind, person, note)


def bases_of(run: StoredRun) -> set[str]:
    """The runs on which its walk, its guards and the change in its provision rested."""
    return {base for table in _COMPARED for base in run.table(table)["previous_run_id"] if base}


def left_resting_on(store: Store, fallen: str) -> list[Message]:
    """A warning, if the next date's run, or the next close, was compared with one that has ceased to stand."""
    if not (later := [StoredRun(each, store.folder(each)) for each in store.history() if each[:10] > fallen[:10]]):
        return []
    close = next((run for run in later if run.path("accounting_previous").exists()), later[0])
    base = store.before(later[0].valuation_date)
    return [
        RESTS_ON_FALLEN(run=run.id, fallen=fallen, remedy=COMPARE_AGAIN(base=base, run=run.id) if base else "")
        for run in {later[0].id: later[0], close.id: close}.values()
        if not glance(store, [run.id], _COMPARED)[run.id].faults and fallen in bases_of(run)
    ]
