"""Mortality tables by name or from a file."""

import os
import warnings

from pydantic import ValidationError

from vitalicia.core.basis.mortality import MortalityTable
from vitalicia.errors import InputError
from vitalicia.reading.mortality.bundled import bundled_table
from vitalicia.settings.mortality import MortalitySettings, TableSettings
from vitalicia.settings.problems import explain


def table(source: str | os.PathLike[str] | None = None, /, **options: object) -> MortalityTable:
    """A bundled table by its name, or one from a file. The options are those of a table in the run file.

    >>> import vitalicia as vt
    >>> table = vt.table("GR95")
    >>> round(table.q(65, "M", birth_year=1960), 7)
    0.0136967
    """
    given = options if source is None else {"path": source, **options}
    try:
        named = MortalitySettings.model_validate({"table": source}).table if isinstance(source, str) else None
        if isinstance(named, str):
            if options:
                raise InputError(
                    f"{', '.join(options)} would have no effect: options are for a file, not for '{named}'."
                )
            return bundled_table(named)
        settings = TableSettings.model_validate(given)
    except ValidationError as error:
        raise InputError(explain(error, None, "", given, {})) from None

    from vitalicia.reading.mortality.table import read_own_table

    reading = read_own_table(settings)
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=2)
    return reading.table
