"""Seals the run with its manifest, and publishes it."""

import json
from dataclasses import asdict, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import polars as pl

import vitalicia
from vitalicia.errors import InputNotReady
from vitalicia.reading.mortality.bundled import BUNDLED
from vitalicia.reading.policies.kind import policy_files
from vitalicia.saying.messages import common, longevity
from vitalicia.steps.identity import hash_of_frame, require_unchanged, stored_settings
from vitalicia.steps.inputs import Findings, InputFile, Inputs, Source
from vitalicia.storing.layout import FORMAT
from vitalicia.storing.manifest import Manifest, StoredInput, to_json
from vitalicia.storing.restoring import as_first_made, restore
from vitalicia.storing.run import StoredRun
from vitalicia.storing.staging import Digests, publish
from vitalicia.storing.warnings import write_warnings

_SOURCES = {each.publisher for each in BUNDLED.values()} | {longevity.INE()}


def commit(inputs: Inputs, findings: Findings, run: StoredRun, digests: Digests, restoring: bool) -> bool:
    """False if another process stored the same run first."""
    require_unchanged(inputs.files)
    _require_no_new_files(inputs)
    sources = [_stored(file, inputs.sources.get(file.path)) for file in inputs.files]
    for role, frame in (("portfolio", inputs.objects.policies), ("assets.path", inputs.objects.assets)):
        if frame is not None:
            sources.append({"role": role, "path": run.english(common.A_FRAME()), "sha256": hash_of_frame(frame)})
    understood = json.loads(json.dumps(findings.understood, default=run.english))
    # A table's name and source are plain text by now.
    run.note([*_SOURCES, *([common.GIVEN(table=table.name)] if (table := inputs.objects.table) else [])])
    run.write_messages()
    for draft in run.folder.rglob(".*"):  # left by a worker that was killed
        draft.unlink(missing_ok=True)

    manifest = Manifest(
        format=FORMAT,
        run_id=run.id,
        valuation_date=run.valuation_date,
        created_at=datetime.now(UTC).replace(tzinfo=None),
        version=vitalicia.__version__,
        policies=findings.valued,
        rejected=findings.rejected,
        settings=_as_asked(stored_settings(inputs.settings), inputs.sources),
        inputs=sources,
        understood=understood,
        warnings=list(map(str, findings.warnings)),
        files={},
    )
    write_warnings(run, findings.warnings)
    store = inputs.store
    if not restoring:
        _seal(run, digests, manifest)
        return publish(store, run.folder, run.id)
    _seal(run, digests, as_first_made(store, run, manifest))
    restore(store, run)
    return True


def _stored(file: InputFile, source: Source | None) -> StoredInput:
    stored = StoredInput(role=file.role, path=source.address if source else str(file.path), sha256=file.sha256)
    if source and source.query:
        stored["query"] = source.query
    return stored


def _as_asked(setting: Any, sources: dict[Path, Source]) -> Any:
    """Without the files that stood in for queries and objects."""
    if isinstance(setting, Path) and setting in sources:
        return None if sources[setting].query else sources[setting].address
    if isinstance(setting, dict):
        return {key: _as_asked(each, sources) for key, each in setting.items()}
    return tuple(_as_asked(each, sources) for each in setting) if isinstance(setting, tuple) else setting


def _require_no_new_files(inputs: Inputs) -> None:
    """A file that came to match a pattern after the others were hashed may have been valued with them."""
    hashed = {file.path for file in inputs.files}
    for people in (inputs.settings.portfolio, inputs.settings.experience):
        if people and people.path and (late := set(policy_files(people)) - hashed):
            raise InputNotReady(f"{min(late)} arrived during the run. Run again once all the files are there.")


def _seal(run: StoredRun, digests: Digests, manifest: Manifest) -> None:
    row = asdict(manifest) | {"input_hashes": to_json(manifest.inputs), "settings": to_json(manifest.settings)}
    run.write("runs", pl.DataFrame([{key: value for key, value in row.items() if not isinstance(value, dict)}]))
    replace(manifest, files=digests.of(run.folder)).write(run.folder)
