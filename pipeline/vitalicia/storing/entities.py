"""Whose store it is. The first run that names an entity says so, for all the others."""

from contextlib import suppress

from vitalicia.errors import InputError, writing_to
from vitalicia.storing.layout import ENTITY, flush
from vitalicia.storing.store import Store

_RECENT_RUNS = 20  # every run in a store with no name would otherwise read all its manifests once more


def entity_of(store: Store) -> str | None:
    """From its file, or if that is lost, from the last of its recent runs that named one."""
    with suppress(FileNotFoundError, NotADirectoryError):
        if name := (store.path / ENTITY).read_text(encoding="utf-8-sig", errors="replace").strip():
            return name
    recent = filter(None, map(store.manifest_if_sound, store.run_ids()[-_RECENT_RUNS:]))
    named = [each for each in recent if each.settings.get("entity") and not each.settings.get("trial")]
    return str(max(named, key=lambda manifest: manifest.created_at).settings["entity"]) if named else None


def require_own(store: Store, entity: str | None, is_trial: bool) -> None:
    """A run with no name may be anyone's, so it is let in only as a trial, which stays out of the history."""
    if (owner := entity_of(store)) in (None, entity) or (entity is None and is_trial):
        return
    whose, remedy = f"is of {entity}", f"If {owner} has been renamed, write the new name in {store.path / ENTITY}."
    if entity is None:
        whose, remedy = "names no entity", f'If it is of {owner}, write entity = "{owner}" at the top of the run file.'
    raise InputError(
        f"The store {store.path} belongs to the entity {owner}, and this run {whose}. "
        f"Give it a store of its own, with `store` in the run file or --store. {remedy}"
    )


def claim(store: Store, entity: str | None, is_trial: bool) -> None:
    """Just before a run is stored. Of two first runs at once, only one can create the file."""
    require_own(store, entity, is_trial)
    if entity and not is_trial:
        with writing_to(store.path), suppress(FileExistsError):
            with (store.path / ENTITY).open("x", encoding="utf-8") as file:
                file.write(f"{entity}\n")
            flush(store.path / ENTITY)
        require_own(store, entity, is_trial)
