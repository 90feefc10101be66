"""Curves from files."""

import os
import warnings
from datetime import date

from pydantic import TypeAdapter, ValidationError

from vitalicia.core.interest.curve import Curve
from vitalicia.errors import InputError
from vitalicia.reading import curves
from vitalicia.settings.curve import CurveSettings
from vitalicia.settings.effects import refuse_idle
from vitalicia.settings.fields import Day
from vitalicia.settings.problems import explain


def read_curve(path: str | os.PathLike[str], /, *, on: date | str | None = None, **options: object) -> Curve:
    """Reads a curve from EIOPA's workbook or zip, a table of maturities and rates, or a folder of either.

    A folder gives its latest curve that is not after `on`. The options are those of [curve] in the run file.

    >>> import vitalicia as vt
    >>> curve = vt.read_curve("euro_2020-12-31.csv")  # in the sample that `vitalicia init` writes
    >>> round(float(curve.spot(1)), 5)
    -0.00623
    """
    given = {"path": path, **options}
    try:
        settings, day = CurveSettings.model_validate(given), TypeAdapter(Day | None).validate_python(on)
    except ValidationError as error:
        raise InputError(explain(error, None, "", given, {})) from None
    refuse_idle(settings, "basic_path", because="only one curve is returned")
    reading = curves.read_curve(settings, day)
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=2)
    return reading.curve
