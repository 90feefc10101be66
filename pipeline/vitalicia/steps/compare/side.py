"""What a comparison must know of each run, whether it is stored or still being made."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, Self

from vitalicia.frozen import frozen
from vitalicia.steps.identity import engine_hash, hash_of_frame, stored_settings
from vitalicia.steps.inputs import Findings, Inputs
from vitalicia.storing.damage import is_sound
from vitalicia.storing.manifest import to_json
from vitalicia.storing.run import StoredRun
from vitalicia.work.parallel import map_on_threads

_TABLES_READ = (
    *("results", "legs", "basis", "curves", "mortality_rates", "engine", "rejects", "segments"),
    *("policies", "cohorts", "cohort_values", "policy_events", "plan_rules", "members", "member_events"),
)


@frozen
class Side:
    run: StoredRun
    understood: dict[str, Any]
    rejected: int
    extract: str  # equal for runs that read the same policies in the same way
    by_this_engine: bool  # so its stored values are those that a revaluation would give
    on_opening_curve: Path | None = None  # the folder in which its valuation may have left unit values

    @classmethod
    def stored(cls, run: StoredRun) -> Self:
        run.require_detail()
        _require_intact(run)
        manifest = run.manifest
        hashes = [each["sha256"] for each in manifest.inputs if each["role"] == "portfolio"]
        by_this_engine = engine_hash() in run.table("engine")["sha256"]
        return cls(run, manifest.understood, manifest.rejected, _extract(hashes, manifest.settings), by_this_engine)

    @classmethod
    def being_made(cls, run: StoredRun, inputs: Inputs, findings: Findings, on_opening_curve: Path) -> Self:
        hashes = [file.sha256 for file in inputs.files if file.role == "portfolio"]
        if (frame := inputs.objects.policies) is not None:
            hashes.append(hash_of_frame(frame))
        extract = _extract(hashes, stored_settings(inputs.settings))
        return cls(run, findings.understood, findings.rejected, extract, True, on_opening_curve)

    def rejects(self, of: Literal["portfolio", "plan"]) -> Path | None:
        return self.run.path("rejects", part=int(of == "plan")) if self.rejected and of in self.understood else None

    def gives_causes(self, of: Literal["portfolio", "plan"]) -> bool:
        """Whether that file tells a death from other exits."""
        return self.run.table("census").filter(book=of)["gives_deaths"].any()

    @property
    def has_policy_ids(self) -> bool:
        """A run without policies has none that lack an id."""
        return "portfolio" not in self.understood or self.understood["portfolio"]["has_ids"]

    @property
    def has_member_ids(self) -> bool:
        return "plan" not in self.understood or self.understood["plan"]["members"]["has_ids"]


def _extract(hashes: Sequence[str], settings: dict[str, Any]) -> str:
    reading = json.loads(to_json(settings["portfolio"] or {})) | {"path": None, "as_of": None}
    return json.dumps([hashes, reading], sort_keys=True)


def _require_intact(run: StoredRun) -> None:
    """A changed part of a table would otherwise pass for policies that have changed."""
    files = [path for name in _TABLES_READ for path in run.files(name)]
    names = [path.relative_to(run.folder).as_posix() for path in files]
    sound = map_on_threads(lambda name: is_sound(run.folder / name, run.manifest.files[name]), names)
    for name, is_intact in zip(names, sound, strict=True):
        if not is_intact:
            run.require_detail()
            raise run.damaged(name)
