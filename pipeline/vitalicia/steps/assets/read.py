"""Reads the bonds held, and finds the spread that each one's price implies."""

from collections.abc import Callable, Iterator
from dataclasses import field, replace
from datetime import date

import numpy as np
import polars as pl

from vitalicia.core.assets.bonds import KINDS, REAL_ASSETS, Schedule, duration_of, one_payment_like
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.interest.curve import Curve
from vitalicia.core.solvency.regimes import pricing_curve
from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reading.assets.bonds import BondFile, read_bonds
from vitalicia.reading.assets.fields import FIELDS
from vitalicia.reading.records.notices import unsettled
from vitalicia.reading.records.survey import Survey
from vitalicia.saying.choices import as_toml, confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import assets as said
from vitalicia.saying.messages import holdings, idle, market
from vitalicia.saying.wording import Description, Message, Words
from vitalicia.settings.assets import NOTHING_HELD, AssetSettings
from vitalicia.steps.assets.segments import labels_tested, segments_of
from vitalicia.steps.identity import hash_of_frame
from vitalicia.steps.inputs import Assumptions, Findings, Inputs
from vitalicia.storing.tables import TABLES

_WIDE_SPREAD = 0.1
_ROLE = "assets.path"
_STORED_TERMS = TABLES["holdings"].keys() & {each.name for each in FIELDS} - {"duration", "modified_duration"}


@frozen
class HeldAssets:
    bonds: Assets
    settings: AssetSettings
    findings: Findings
    kept: pl.DataFrame = field(default_factory=pl.DataFrame)  # the user's columns, with a row for each holding
    _priced: dict[Curve, Assets] = field(default_factory=dict)

    def priced_on(self, curve: Curve) -> Assets:
        """At the same prices, with the spreads over another curve."""
        if curve != self.bonds.curve and curve not in self._priced:
            self._priced[curve] = Assets.priced_on(self.bonds.schedule, curve)
        return self._priced.get(curve, self.bonds)

    def under(self, scenario: Scenario, assumed: Assumptions) -> tuple[Assets, Curve]:
        """The holdings in that scenario, and the curve to value them on. Most scenarios give the very same ones."""
        today = pricing_curve(scenario, assumed.scenarios, assumed.basic_curve)
        return self.priced_on(today).under(scenario), scenario.asset_curve(assumed.basic_curve)


def read_assets(settings: AssetSettings, inputs: Inputs, surveyor: Callable[[Survey], None] | None) -> HeldAssets:
    on, basic_curve = inputs.settings.valuation_date, inputs.basic_curve
    if not settings.lists_holdings:
        if inputs.objects.assets is not None:
            raise InputError("[assets] market_value would have no effect beside a frame of holdings. Remove it.")
        return _from_totals(settings, on, basic_curve, list(_about_prices(inputs, "")))
    tests = {each.name: each.assets for each in inputs.settings.segment if each.assets}
    file = _read(settings, inputs, labels_tested(tests), surveyor)
    if not any(bond.nominal for bond in file.bonds):
        raise InputError(f"{file.name}: every nominal is 0. Give what is held, or leave out [assets].")
    schedule, names = file.schedule, segments_of(file.bonds, file.kept, tests)
    if tests:
        bonds = [
            replace(bond, segment_name=name) if name else bond for bond, name in zip(file.bonds, names, strict=True)
        ]
        schedule = replace(schedule, bonds=bonds)
    try:
        assets = Assets.priced_on(schedule, basic_curve)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None

    by_kind = {
        str(kind): float(assets.market_values[assets.kinds == kind].sum()) for kind in KINDS if kind in assets.kinds
    }
    understood: Description = {
        **file.description,
        "nominal": sum(bond.nominal for bond in file.bonds if bond.kind not in REAL_ASSETS),
        "market_value": sum(bond.cost for bond in file.bonds),
        **({"market_value_by_kind": by_kind} if by_kind.keys() - {"bond", "cash"} else {}),
    }
    warnings = [*file.raised, *_about_spreads(assets, file.name, on), *_about_idle_shifts(assets, inputs.scenarios)]
    warnings += _about_prices(inputs, file.name if by_kind.keys() - {"cash"} else "")
    warnings += [Doubt(holdings.EMPTY_SEGMENT(segment=name, place=file.name)) for name in tests if name not in names]
    return HeldAssets(assets, settings, Findings({"assets": understood}, unsettled(warnings, settings)), file.kept)


def _read(
    settings: AssetSettings, inputs: Inputs, tested: list[str], surveyor: Callable[[Survey], None] | None
) -> BondFile:
    """The columns that segments test are kept too. A term of a holding is stored in any case."""
    if (source := settings.path if inputs.objects.assets is None else inputs.objects.assets) is None:
        raise InputError(f"assets: {NOTHING_HELD}")
    names = (*tested, *(name for name in settings.keep if name.casefold() not in _STORED_TERMS))
    keep = {name.casefold(): name for name in names}
    options = settings.model_copy(update={"keep": tuple(keep.values())})
    for name in (name for key, name in keep.items() if not key.strip() or key in (*TABLES["holdings"], "run_id")):
        raise InputError(f"[assets] cannot keep or test '{name}', a name that the view holdings uses. Rename yours.")
    try:
        return read_bonds(source, inputs.settings.valuation_date, options, held=True, surveyor=surveyor)
    except InputError as error:
        if any(f"`keep` names '{name}'" in str(error) for name in tested if name not in settings.keep):
            raise InputError(str(error).replace("`keep`", "a segment's `assets`")) from None
        raise


def _about_spreads(assets: Assets, place: Words, on: date) -> Iterator[Message]:
    if (wide := np.abs(assets.spreads) > _WIDE_SPREAD).any():
        widest = int(np.abs(assets.spreads).argmax())
        bond, spread = str(assets.ids[widest]), assets.spreads[widest]
        yield said.WIDE_SPREADS(place=place, count=int(wide.sum()), wide=_WIDE_SPREAD, bond=bond, spread=spread, on=on)


def _about_idle_shifts(assets: Assets, scenarios: list[Scenario]) -> Iterator[Doubt]:
    for scenario in (each for each in scenarios if each.moves_prices):
        acts = {
            "spread_shift": assets.spread_shifts(scenario).any(),
            "equity_shift": np.isin(assets.kinds, ("equity", "fund")).any(),
            "property_shift": "property" in assets.kinds,
        }
        for key in (key for key in acts if getattr(scenario, key) and not acts[key]):
            yield Doubt(idle.IN_SCENARIO(scenario=scenario.name, key=key, because=market.NONE_HELD()), 0.0)


def _about_prices(inputs: Inputs, place: Words) -> Iterator[Message]:
    """That they may not be of this curve, or of this day. `place` is empty where no file gives any."""
    if (curve := inputs.settings.curve_given_apart) is not None:
        own = inputs.basis.curve
        flat = own.rates[0] + own.shift if len(set(own.rates)) == 1 else "FILE.csv"
        yield market.PRICES_UNMOVED(curve=as_toml(curve or flat))
    frame, on = inputs.objects.assets, inputs.settings.valuation_date
    digests = [file.sha256 for file in inputs.files if file.role == _ROLE] if frame is None else [hash_of_frame(frame)]
    for run_id in inputs.store.history(on) if place and inputs.settings.store.is_dir() else ():
        manifest = inputs.store.manifest_if_sound(run_id)
        if manifest and any(each["role"] == _ROLE and each["sha256"] in digests for each in manifest.inputs):
            problem = market.SAME_PRICES(place=place, earlier=manifest.valuation_date, on=on)
            yield Doubt(problem, 0.0, [confirming("same_prices")])
            return


def _from_totals(settings: AssetSettings, on: date, basic_curve: Curve, warnings: list[Message]) -> HeldAssets:
    duration = settings.duration or duration_of(settings.modified_duration or 0.0, basic_curve)
    bond = one_payment_like(settings.market_value or 0.0, duration, basic_curve)
    understood = {"market_value": settings.market_value, "duration": duration, "taken_as": "one zero-coupon bond"}
    return HeldAssets(
        Assets.priced_on(Schedule.of([bond], on), basic_curve), settings, Findings({"assets": understood}, warnings)
    )
