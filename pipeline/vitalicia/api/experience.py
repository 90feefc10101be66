"""An experience study of a frame or a file of lives, with no store."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from vitalicia.api.arguments import section_of, warn
from vitalicia.api.frames import Frame, PathLike, frame_of
from vitalicia.core.basis.assumptions import MortalityBasis
from vitalicia.core.basis.mortality import MortalityTable
from vitalicia.core.contracts.products import PRODUCTS
from vitalicia.core.experience.tables import Tables
from vitalicia.reading.mortality.basis import read_basis
from vitalicia.reading.policies.kind import HistoryRecords, about_history, policy_files
from vitalicia.reading.records.read import read_records
from vitalicia.settings.mortality import DEFAULT_TABLE, MortalitySettings
from vitalicia.settings.portfolio import StudySettings
from vitalicia.steps.experience.books import book_of, with_heirs
from vitalicia.steps.experience.study import Brief, brief_of, study
from vitalicia.steps.workspace import Host

_FAR_AHEAD = date(2200, 1, 1)


@dataclass(frozen=True, eq=False)
class Study(Tables):
    """The frames that a run would store as views, the `factors` by sex, and the warnings.

    `by_business` has the same frames and factors for "survival" and for "death_cover", where each is observed. If both
    are, only those go by amount and have factors.

    >>> import vitalicia as vt
    >>> lives = {"birth_date": ["1940-12-31"], "sex": ["F"], "amount": [9_000], "death_date": ["2022-12-31"]}
    >>> study = vt.study_experience(lives, start="2019-12-31", end="2024-12-31", table="GR95")
    >>> study.experience.select("age", "year", "exposure", "deaths").rows()
    [(79, 2020, 1.0, 0), (80, 2021, 1.0, 0), (81, 2022, 1.0, 1)]
    """

    warnings: list[str]

    def __repr__(self) -> str:
        total = self.experience_summary.row(0, named=True)
        return f"Study({total['deaths']:,} dead, {total['expected']:,.1f} expected)"


def study_experience(
    lives: PathLike | Frame,
    /,
    *,
    start: date | str,
    end: date | str,
    table: MortalityTable | str = DEFAULT_TABLE,
    compare: Sequence[MortalityTable | str] = (),
    settings: Mapping[str, object] | None = None,
) -> Study:
    """Actual against expected deaths after `start` and up to `end`. `settings` takes the other keys of [experience].

    >>> import vitalicia as vt
    >>> lives = {
    ...     "birth_date": ["1935-03-02", "1940-07-15"],
    ...     "sex": ["M", "F"],
    ...     "amount": [9_000, 12_000],
    ...     "entry_date": ["2001-01-01", "2005-06-30"],
    ...     "death_date": ["2022-11-05", None],
    ... }
    >>> vt.study_experience(lives, start="2019-12-31", end="2024-12-31", table="GR95")
    Study(1 dead, 0.3 expected)
    """
    compared = [compare] if isinstance(compare, str | MortalityTable) else list(compare)
    mortality = _basis(table, compared)
    is_file = isinstance(lives, str | os.PathLike)
    names = [each.name if isinstance(each, MortalityTable) else each for each in compared]
    keys = {**(settings or {}), "start": start, "end": end, "compare": names, "path": lives if is_file else None}
    asked = section_of(StudySettings, keys)
    assert asked.end is not None
    # Without `as_of` nothing says when the lives were extracted, so every date in them has happened.
    brief = Brief(asked, brief_of(asked, mortality, asked.end).design, asked.as_of or _FAR_AHEAD, bool(asked.as_of))
    frame: pl.DataFrame | None = None if isinstance(lives, str | os.PathLike) else frame_of(lives, "lives")
    with TemporaryDirectory(prefix="vitalicia-", ignore_cleanup_errors=True) as folder:
        scratch, host, extracted = Path(folder), Host(), asked.as_of or asked.end
        kind = HistoryRecords.of(asked, extracted, mortality)
        reading = read_records(policy_files(asked) if frame is None else frame, kind, asked, scratch)
        book = book_of("history", reading.parts, extracted, reading.has_ids, reading.description["files"])
        tables, found = study(with_heirs([book], scratch), brief, scratch, host, about_history(reading))
    warn(found)
    return Study(**vars(tables), warnings=list(map(str, found)))


def _basis(table: MortalityTable | str, compared: Sequence[MortalityTable | str]) -> MortalityBasis:
    named = None if isinstance(table, MortalityTable) else table
    basis = read_basis(section_of(MortalitySettings, {"table": named})).basis
    own = {each.name: each for each in (*compared, table) if isinstance(each, MortalityTable)}
    by_product = dict.fromkeys(PRODUCTS, table.name) if isinstance(table, MortalityTable) else basis.by_product
    return MortalityBasis({**basis.tables, **own}, by_product)
