"""Mortality tables and curves, by name or from a file."""

import os
from datetime import date

from pydantic import TypeAdapter

from vitalicia.api.arguments import warn
from vitalicia.core.basis.mortality import MortalityTable
from vitalicia.core.interest.curve import Curve
from vitalicia.errors import InputError
from vitalicia.reading.curves import read as curves
from vitalicia.reading.mortality.bundled import bundled_table
from vitalicia.settings.basis import CurveSettings
from vitalicia.settings.fields import Day, refuse_idle
from vitalicia.settings.mortality import MortalitySettings, TableSettings
from vitalicia.settings.problems import explained


def table(source: str | os.PathLike[str] | None = None, /, **options: object) -> MortalityTable:
    """A bundled table by its name, or one from a file. The options are those of a table in the run file.

    >>> import vitalicia as vt
    >>> table = vt.table("GR95")
    >>> round(table.q(65, "M", birth_year=1960), 7)
    0.0136967
    """
    given = options if source is None else {"path": source, **options}
    with explained(given):
        named = MortalitySettings.model_validate({"table": source}).table if isinstance(source, str) else None
        if isinstance(named, str):
            if options:
                raise InputError(
                    f"{', '.join(options)} would have no effect: options are for a file, not for '{named}'."
                )
            return bundled_table(named)
        settings = TableSettings.model_validate(given)

    from vitalicia.reading.mortality.table import read_own_table

    reading = read_own_table(settings)
    warn(reading.warnings)
    return reading.table


def read_curve(path: str | os.PathLike[str], /, *, on: date | str | None = None, **options: object) -> Curve:
    """Reads a curve from EIOPA's workbook or zip, a table of maturities and rates, or a folder of either.

    A folder gives its latest curve that is not after `on`. The options are those of [curve] in the run file.

    >>> import vitalicia as vt
    >>> curve = vt.read_curve("euro_2020-12-31.csv")  # in the sample that `vitalicia init` writes
    >>> round(float(curve.spot(1)), 5)
    -0.00623
    """
    given = {"path": path, **options}
    with explained(given):
        settings, day = CurveSettings.model_validate(given), TypeAdapter(Day | None).validate_python(on)
    refuse_idle(settings, "basic_path", because="only one curve is returned")
    reading = curves.read_curve(settings, day)
    warn(reading.warnings)
    return reading.curve
