"""The shocks that would use up the surplus, each on its own."""

import numpy as np
import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.core.longevity.flat_shocks import FlatShocks
from vitalicia.core.numerics.roots import first_root
from vitalicia.saying.messages import assets as said
from vitalicia.steps.assets.read import HeldAssets
from vitalicia.steps.inputs import Assumptions
from vitalicia.steps.projected import Measured
from vitalicia.storing.run import StoredRun

_WIDEST_SHIFT = 0.1
_NO_SURPLUS = said.NO_SURPLUS()
_OUTLASTS = {
    "longevity": said.OUTLASTS_LONGEVITY(),
    "rate_fall": said.OUTLASTS_FALL(points=100 * _WIDEST_SHIFT),
    "rate_rise": said.OUTLASTS_RISE(points=100 * _WIDEST_SHIFT),
}


def measure_break_even(
    held: HeldAssets, measured: Measured, flat_shocks: FlatShocks, assumed: Assumptions, run: StoredRun
) -> None:
    owed, curve, basic_curve = measured.legs[BASE].net, assumed.curves[BASE], assumed.basic_curve

    def surplus(shift: float) -> float:
        return held.bonds.value(basic_curve.shifted(shift)) - owed.pv(curve.shifted(shift))

    shocks: dict[str, float | None] = dict.fromkeys(_OUTLASTS)
    if is_solvent := surplus(0.0) > 0:
        shocks["longevity"] = flat_shocks.equivalents([held.bonds.value(basic_curve)], falls_only=True)[0].q_change
        shocks["rate_fall"] = first_root(np.vectorize(surplus), 0.0, -_WIDEST_SHIFT)
        shocks["rate_rise"] = first_root(np.vectorize(surplus), 0.0, _WIDEST_SHIFT)
    rows = [
        (risk, shock, None if shock is not None else run.english(_OUTLASTS[risk] if is_solvent else _NO_SURPLUS))
        for risk, shock in shocks.items()
    ]
    run.write("break_even", pl.DataFrame(rows, {"risk": str, "shock": float, "reason": str}, orient="row"))
