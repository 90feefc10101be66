"""The tables that ship with the product, and where their figures come from."""

from functools import cache
from pathlib import Path

import numpy as np
import polars as pl

from vitalicia.core.basis.mortality import MortalityTable, Rates
from vitalicia.core.contracts.policies import SEXES
from vitalicia.errors import InputError, suggestion
from vitalicia.frozen import frozen
from vitalicia.saying.messages import tables as said
from vitalicia.saying.wording import Message

_FOLDER = Path(__file__).parents[1] / "bundled"


@frozen
class Provenance:
    use: Message
    order: str | None  # first: with safety loadings; second: best estimate
    publisher: Message
    checked: Message


_DGSFP_2020 = said.DGSFP_2020()
_SWISS = said.SWISS()
_TWO_COPIES = said.TWO_COPIES()
_LOADED = said.LOADED()
_ONE_COPY = said.ONE_COPY()

BUNDLED: dict[str, Provenance] = {
    "PER2020_IND_2": Provenance(said.INDIVIDUAL_ANNUITIES(), "second", _DGSFP_2020, said.AS_THE_THESIS()),
    "PER2020_IND_1": Provenance(
        said.INDIVIDUAL_ANNUITIES(), "first", _DGSFP_2020, said.PARTLY_ONE_SOURCE(checked=_TWO_COPIES)
    ),
    "PER2020_COL_2": Provenance(said.GROUP_ANNUITIES(), "second", _DGSFP_2020, _TWO_COPIES),
    "PER2020_COL_1": Provenance(said.GROUP_ANNUITIES(), "first", _DGSFP_2020, _TWO_COPIES),
    "PASEM2020_GENERAL_2": Provenance(said.DEATH_COVER(), "second", _DGSFP_2020, _LOADED),
    "PASEM2020_REL_1": Provenance(said.RELATED(), "first", _DGSFP_2020, _LOADED),
    "PASEM2020_NOREL_1": Provenance(said.UNRELATED(), "first", _DGSFP_2020, _LOADED),
    "PASEM2020_DECESOS_2": Provenance(said.FUNERAL(), "second", _DGSFP_2020, _LOADED),
    "PASEM2020_DECESOS_1": Provenance(said.FUNERAL(), "first", _DGSFP_2020, _LOADED),
    "PASEM2010": Provenance(said.DEATH_COVER(), None, said.DGSFP(), _ONE_COPY),
    "PER2000_P": Provenance(
        said.NEW_IN_2000(), None, said.DGSFP_2000(), said.MEN_ONE_COPY(checked=said.RELATED_COPIES())
    ),
    "PER2000_C": Provenance(said.IN_FORCE_IN_2000(), None, said.DGSFP_2000(), said.RELATED_COPIES()),
    "GR95": Provenance(said.ANNUITIES(), None, _SWISS, said.AS_DE_LA_PENA()),
    "GR80": Provenance(said.ANNUITIES(), None, _SWISS, said.COPIES_DISAGREE()),
    "GK95": Provenance(said.DEATH_COVER(), None, _SWISS, said.UNCHECKED()),
    "GK80": Provenance(said.DEATH_COVER(), None, _SWISS, said.UNCHECKED()),
}

# A run file that was written before these were bundled may have a table of its own under the same name.
BUNDLED_LATER = ("PER2000_P", "PER2000_C")


def bundled_table(name: str) -> MortalityTable:
    """A bundled table, by its name in any case.

    >>> bundled_table("gr95").q(65, "M", birth_year=1955)
    0.0136967
    """
    known = name.strip().upper()
    if known not in BUNDLED:
        hint = suggestion(name, BUNDLED) or " `vitalicia tables` lists them."
        raise InputError(f"No bundled mortality table is called '{name}'.{hint}")
    return _load(known)


@cache
def _load(name: str) -> MortalityTable:
    # These files are our own and of one form, so they skip the reader of users' files, which would slow every start.
    lines = (_FOLDER / f"{name}.csv").read_text(encoding="ascii").splitlines()
    rates = {}
    for sex in SEXES:
        marker = f",{sex},"
        ages, q, *projection = np.loadtxt([x.replace(marker, ",") for x in lines if marker in x], delimiter=",").T
        improvement, base_year = (projection[0], int(projection[1][0])) if projection else (0.0, 0)
        rates[sex] = Rates.from_base(int(ages[0]), q, improvement, base_year)
        # Every caller shares the cached arrays.
        rates[sex].q.flags.writeable = rates[sex].improvement.flags.writeable = False
    return MortalityTable(name, rates, str(BUNDLED[name].publisher))


def catalogue() -> pl.DataFrame:
    """One row for each bundled table."""
    rows = []
    for name, provenance in BUNDLED.items():
        sexes = bundled_table(name).rates.values()
        closing_age = max(rates.ages[int(np.argmax(rates.q[0] == 1))] for rates in sexes)
        rows.append(
            {
                "name": name,
                "use": str(provenance.use),
                "order": provenance.order,
                "ages": f"{min(rates.first_age for rates in sexes)}-{closing_age}",
                "generational": any(rates.improvement.any() for rates in sexes),
                "publisher": str(provenance.publisher),
                "checked": str(provenance.checked),
            }
        )
    return pl.DataFrame(rows)
