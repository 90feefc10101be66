"""vitalicia approve, withdraw, verify and prune: looking after a store."""

from datetime import date
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from vitalicia.cli.options import DEFAULT_STORE, FormatOption, LangOption, StoreOption
from vitalicia.cli.output import command_line, show, shown_progress, tell, warn
from vitalicia.cli.speaking import speak_as_store
from vitalicia.errors import InputError
from vitalicia.saying.wording import words
from vitalicia.storing.layout import PUBLISHED

if TYPE_CHECKING:
    from vitalicia.storing.damage import Fault
    from vitalicia.storing.store import Store


def approve(
    run_id: str,
    /,
    *,
    by: str,
    note: Annotated[str | None, Parameter(alias="--reason")] = None,
    store: StoreOption = DEFAULT_STORE,
    undo: bool = False,
    lang: LangOption = None,
) -> None:
    """Record who signed a run off. It is then never superseded, withdrawn or pruned, until that is undone.

    It is a record, not authentication: anyone who can write to the store can give any name.

        vitalicia approve 2025-12-31 --by "Chief actuary" --note "Year end"
        vitalicia approve 2025-12-31 --undo --by "Chief actuary" --note "The extract lacked a branch"

    Parameters
    ----------
    run_id
        A run's id, the start of it, or its valuation date.
    by
        The person's name.
    note
        Any remark. With --undo it is the reason, and is required.
    undo
        Undo the run's approvals. If another run of its date was asked for since, that one then stands.
    """
    from vitalicia.storing import withdrawing
    from vitalicia.storing.entities import entity_of
    from vitalicia.storing.store import Store
    from vitalicia_flows.operating import rewrite_reports

    speak_as_store(lang, opened := Store(store))
    # A byte that is no UTF-8 could be stored, but never shown.
    person, remark = (" ".join(text.encode(errors="replace").decode().split()) for text in (by, note or ""))
    if not person:
        raise InputError(
            words(
                '--by needs a name, such as --by "Chief actuary".',
                '--by necesita un nombre, como --by "Actuario jefe".',
            )()
        )
    if undo and not remark:
        raise InputError(
            words(
                'To undo an approval, give the reason, such as --note "The extract lacked a branch".',
                'Para anular una aprobación, indique el motivo, como --note "Faltaba una sucursal en el fichero".',
            )()
        )
    if undo:
        named = withdrawing.unapprove(opened, run_id, person, remark)
        tell("Run {run} is no longer approved.", "La ejecución {run} ya no está aprobada.", run=named)
        _say_which_stands(opened, named[:10])
        warn([] if opened.current(named[:10]) == named else withdrawing.left_resting_on(opened, named))
    else:
        named = withdrawing.approve(opened, run_id, person, remark or None)
        tell(
            "Run {run} of {whose} is approved by {person}. That is a record, and does not prove who gave the name.",
            "La ejecución {run} de {whose} queda aprobada por {person}. Es un registro, y no acredita quién dio el "
            "nombre.",
            run=named,
            whose=entity_of(opened) or str(store),
            person=person,
        )
        if opened.is_pruned(named):
            tell(
                "It was pruned, and has only its totals. Repeating it from the same inputs restores the rest.",
                "Se eliminó su detalle, y solo conserva los totales. Repetirla con los mismos datos lo recupera.",
            )
    warn(rewrite_reports(opened, named[:10]))
    _say_if_published(opened)


def _say_if_published(store: "Store") -> None:
    if (store.path / PUBLISHED).exists():
        tell(
            "What was published from this store does not show this until it is published again: `vitalicia publish`.",
            "Lo publicado desde este almacén no lo refleja hasta que se publique de nuevo: `vitalicia publish`.",
        )


def _say_which_stands(store: "Store", day: str) -> None:
    if current := store.current(on := date.fromisoformat(day)):
        tell("Run {run} stands for {on}.", "La vigente a {on} es la ejecución {run}.", run=current, on=on)
    else:
        tell("No run stands for {on}.", "No hay ejecución vigente a {on}.", on=on)


def withdraw(
    run_id: str, /, *, store: StoreOption = DEFAULT_STORE, undo: bool = False, lang: LangOption = None
) -> None:
    """Take a run out of the history. The run that it superseded, if any, stands again.

    Nothing is deleted, and the run can still be queried and reported by its id.

        vitalicia withdraw 2025-12-31
        vitalicia withdraw 2025-12-31 --undo

    Parameters
    ----------
    run_id
        A run's id, the start of it, or its valuation date.
    undo
        Put a withdrawn run back, as if it had never been withdrawn.
    """
    from vitalicia.storing import withdrawing
    from vitalicia.storing.store import Store

    speak_as_store(lang, opened := Store(store))
    stood = opened.history()
    named = (withdrawing.reinstate if undo else withdrawing.withdraw)(opened, run_id)
    fate = words("reinstated", "restablecida") if undo else words("withdrawn", "retirada")
    tell("Run {run} is {fate}.", "La ejecución {run} queda {fate}.", run=named, fate=fate())
    _say_which_stands(opened, named[:10])
    for fallen in set(stood) - set(opened.history()):
        warn(withdrawing.left_resting_on(opened, fallen))
    _say_if_published(opened)
    if not undo:
        command = command_line("withdraw", named, "--store", store, "--undo")
        tell("To put it back: {command}", "Para restablecerla: {command}", command=command)


def verify(run_id: str | None = None, /, *, store: StoreOption = DEFAULT_STORE, format: FormatOption = "table") -> int:
    """Check that every stored file is, byte for byte, what its run wrote, and say how to repair any that is not.

    The exit status is 1 if a run is damaged. A lost views.sql or runs/_schema is rebuilt.

    Parameters
    ----------
    run_id
        One run, by its id or date. By default, all of them.
    """
    from vitalicia.storing.damage import faults
    from vitalicia.storing.scaffolding import mend_scaffolding
    from vitalicia.storing.store import Store
    from vitalicia.work.parallel import counted

    opened = Store(store)
    opened.manifests()
    run_ids = [opened.find(run_id)] if run_id else opened.some_run_ids()
    with shown_progress() as progress:
        found = {each: faults(opened, each) for each in counted(run_ids, "Checking runs", progress, len(run_ids))}
    rows = [
        (each, "damaged" if faulty else "pruned" if opened.is_pruned(each) else "intact", "; ".join(map(str, faulty)))
        for each, faulty in found.items()
    ]
    show(["run_id", "status", "faults"], rows, format)
    warn(mend_scaffolding(opened))
    for stray in opened.strays():
        tell(f"Note: {opened.folder(stray)} is not a run, and is ignored.")
    damaged = {each: faulty for each, faulty in found.items() if faulty}
    for each, faulty in damaged.items():
        tell(f"To repair run {each}: {_repair(opened, each, faulty)}")
    tell(f"Runs checked: {len(found):,}. Damaged: {len(damaged):,}.")
    return 1 if damaged else 0


def _repair(store: "Store", run_id: str, found: "list[Fault]") -> str:
    from vitalicia.saying.messages.store import FOREIGN

    folder = store.folder(run_id)
    if all(fault.problem == FOREIGN for fault in found):
        return f"move {', '.join(fault.file for fault in found)} out of {folder}."
    manifest, state = store.manifest_if_sound(run_id), store.states(run_id[:10]).get(run_id)
    inputs = f" ({', '.join(source['path'] for source in manifest.inputs)})" if manifest and manifest.inputs else ""
    flags = f"--date {run_id[:10]}{' --trial' if state == 'trial' else ''}"
    effect = f" It is {state}, and a repeat makes it stand." if state in ("superseded", "withdrawn") else ""
    effect = "" if store.current(run_id[:10]) in store.approvals() else effect
    return (
        f"copy {folder} back from a backup, or repeat it with `vitalicia run {flags}` from the same inputs{inputs}, "
        f"which restores it.{effect} If the inputs or Vitalicia have changed since, that stores a new run instead: "
        "then move this one's folder out of the store."
    )


def prune(
    *,
    store: StoreOption = DEFAULT_STORE,
    before: date | None = None,
    keep: int | None = None,
    dry_run: bool = False,
    format: FormatOption = "table",
) -> None:
    """Delete the policy-level detail of old runs. Their totals, history and reports remain.

    A pruned run cannot be explained, compared, or queried by policy, until it is repeated from the same inputs.
    To prune after each run, give the run file a retention table.

        vitalicia prune --keep 30 --dry-run

    Parameters
    ----------
    before
        Prune the runs valued before this date.
    keep
        Spare this many of the latest valuation dates.
    dry_run
        List what would be pruned, and delete nothing.
    """
    from vitalicia.storing.store import Store
    from vitalicia.storing.upkeep import detail_size, prunable, remove_detail

    if before is None and keep is None:
        raise InputError("Say what to prune: --before DATE, or --keep N to spare the last N valuation dates.")
    if keep is not None and keep < 0:
        raise InputError(f"--keep is a number of valuation dates, so it cannot be {keep}.")
    opened = Store(store)
    sizes = {run_id: detail_size(opened, run_id) for run_id in prunable(opened, before, keep)}
    for run_id in () if dry_run else sizes:
        remove_detail(opened, run_id)
    show(["run_id", "bytes"], sizes.items(), format)
    if approved := opened.approvals():
        tell(f"Approved runs, which are never pruned: {len(approved):,}.")
    tell(f"Runs {'that would be ' if dry_run else ''}pruned: {len(sizes):,} ({sum(sizes.values()) / 1e6:,.1f} MB).")
