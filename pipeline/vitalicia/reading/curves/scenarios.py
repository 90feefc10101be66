"""The curves that scenarios put in place of the run's."""

from dataclasses import replace

from vitalicia.reading.curves.eiopa import EiopaWorkbook
from vitalicia.reading.curves.read import CurveReading, read_curve
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import market as said
from vitalicia.saying.wording import Message
from vitalicia.settings.basis import EIOPA_KEYS, CurveSettings


def read_other_curve(scenario: str, settings: CurveSettings, own: CurveSettings | None) -> CurveReading:
    """It may be of any date. From EIOPA's workbook it takes the same sheet as the run's `own` does."""
    if own and settings.path and settings.path.is_file() and EiopaWorkbook.open(settings.path):
        unsaid = {key: getattr(own, key) for key in EIOPA_KEYS if key not in settings.model_fields_set}
        settings = settings.model_copy(update=unsaid)
    reading = read_curve(settings, None)
    warnings = [_in_scenario(scenario, each) for each in reading.warnings]
    if own and (own.volatility_adjustment or own.basic_path) and reading.curve == reading.basic:
        warnings.append(said.WITHOUT_ADJUSTMENT(scenario=scenario))
    return replace(reading, warnings=warnings)


def _in_scenario(scenario: str, warning: Message) -> Message:
    if not isinstance(warning, Doubt):
        return said.OF_ITS_CURVE(scenario=scenario, problem=warning)
    choices = [replace(each, keys={"curve": each.keys}) for each in warning.choices]
    return Doubt(said.OF_ITS_CURVE(scenario=scenario, problem=warning.problem), 0.0, choices)
