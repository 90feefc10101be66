"""The run file as a whole."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, PrivateAttr, StrictBool, field_validator, model_validator

from vitalicia.core.basis.scenarios import STANDARD_SCENARIOS, Scenario
from vitalicia.core.contracts.policies import ON_REQUEST, PRICING, Wanted
from vitalicia.core.contracts.segments import OTHER, PLAN
from vitalicia.core.experience.design import SCENARIO
from vitalicia.core.longevity.design import scenario_names
from vitalicia.errors import suggestion
from vitalicia.settings.accounting import AccountingSettings
from vitalicia.settings.assets import AssetSettings
from vitalicia.settings.basis import CurveSettings, ExpenseSettings
from vitalicia.settings.fields import Day, Given, LocalPath, Section
from vitalicia.settings.files import is_absent
from vitalicia.settings.lapse import LapseSettings, Place
from vitalicia.settings.longevity import LongevitySettings
from vitalicia.settings.mortality import MortalitySettings
from vitalicia.settings.operation import (
    DaskSettings,
    Entity,
    GuardSettings,
    NotifySettings,
    PublishSettings,
    ReportSettings,
    RetentionSettings,
    ScheduleSettings,
)
from vitalicia.settings.plan import PlanSettings
from vitalicia.settings.portfolio import ExperienceSettings, PortfolioSettings
from vitalicia.settings.scenarios import ScenarioSettings
from vitalicia.settings.segments import SegmentSettings, with_inherited
from vitalicia.settings.solvency import SolvencySettings

# Keys that change no figure. They are neither stored with a run nor part of its identity.
OPERATIONAL = {"store", "compare", "schedule", "notify", "report", "dask", "retention", "publish"}


class RunSettings(Section):
    valuation_date: Day
    store: LocalPath = Field(Path("results"), validate_default=True)
    entity: Entity | None = Field(None, exclude_if=is_absent)  # whose store it is
    standard_scenarios: StrictBool = True  # false leaves `base` and the file's own
    strict: StrictBool | Literal["all"] = False  # see `refuse_doubts`
    compare: StrictBool = True  # false stores no analysis of change against the previous date's run
    trial: StrictBool = False  # a what-if: stored, but never part of the history
    portfolio: Given[PortfolioSettings] | None = None
    plan: Given[PlanSettings] | None = None
    mortality: Given[MortalitySettings] = Field(default_factory=MortalitySettings)
    curve: Given[CurveSettings] | None = None  # None when the curve comes as an object
    expenses: Given[ExpenseSettings] = Field(default_factory=ExpenseSettings)
    lapse: Given[LapseSettings] | None = None
    accounting: Given[AccountingSettings] | None = Field(None, exclude_if=is_absent)
    assets: Given[AssetSettings] | None = None
    segment: tuple[Given[SegmentSettings], ...] = ()
    scenario: tuple[Given[ScenarioSettings], ...] = ()
    experience: Given[ExperienceSettings] | None = None
    longevity: Given[LongevitySettings] | None = None
    solvency: Given[SolvencySettings] | None = None
    guards: Given[GuardSettings] | None = None
    schedule: Given[ScheduleSettings] | None = None
    notify: Given[NotifySettings] | None = None
    report: Given[ReportSettings] | None = None
    retention: Given[RetentionSettings] | None = None
    publish: Given[PublishSettings] | None = None
    dask: Given[DaskSettings] | None = None
    _share_places: dict[str, Place] = PrivateAttr(default_factory=dict)
    _curve_given_apart: str | None = PrivateAttr(None)

    @model_validator(mode="before")
    @classmethod
    def _segments_inherit(cls, given: object) -> object:
        if not isinstance(given, dict) or not isinstance(segments := given.get("segment"), list | tuple):
            return given
        if "accounting" not in given and any(isinstance(each, dict) and "accounting" in each for each in segments):
            given = given | {"accounting": {}}
        return given | {"segment": [with_inherited(each, given) for each in segments]}

    @field_validator("strict", mode="before")
    @classmethod
    def _is_a_level(cls, given: object) -> object:
        if not isinstance(given, bool) and given != "all":
            raise ValueError(f'cannot be {given!r}: write "all" in quotes, or true or false with none.')
        return given

    @model_validator(mode="after")
    def _needs_something_to_value(self) -> Self:
        if self.portfolio is None and self.plan is None:
            raise ValueError("there is nothing to value. Give [portfolio] path, or --policies, or a [plan].")
        if self.accounting and self.portfolio is None:
            raise ValueError(
                "[accounting] is for policies, and there are none. A plan's provision is set by cost_method."
            )
        return self

    @model_validator(mode="after")
    def _scenario_names_differ(self) -> Self:
        names = [name.casefold() for name in self.scenario_names]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two scenarios, standard ones included, are called '{repeated[0]}'. Rename yours.")
        if self.experience and SCENARIO in names:
            raise ValueError(f"[experience] adds a scenario called '{SCENARIO}'. Rename yours.")
        added = scenario_names(self.longevity.models) if self.longevity else []
        if taken := [name for name in names if name in added]:
            raise ValueError(f"[longevity] adds a scenario called '{taken[0]}'. Rename yours.")
        return self

    @model_validator(mode="after")
    def _suits_the_segments(self) -> Self:
        names = [each.name for each in self.segment]
        if names and self.portfolio is None:
            raise ValueError(f"[[segment]] divides the policies, and there are none. A plan is the segment '{PLAN}'.")
        for name in (name for name in names if sum(name.casefold() == each.casefold() for each in names) > 1):
            raise ValueError(f"two segments are called '{name}'. Rename one.")
        names += [OTHER] * bool(self.portfolio) + [PLAN] * bool(self.plan)
        for scenario in self.scenario:
            for name in (name for name in scenario.segments if name not in names):
                hint = suggestion(name, names) or f" The run has {', '.join(names)}."
                raise ValueError(f"scenario '{scenario.name}' is confined to '{name}', which is no segment.{hint}")
        return self

    @model_validator(mode="after")
    def _has_something_to_guard(self) -> Self:
        if self.guards and self.guards.experience and not self.experience:
            raise ValueError("guards.experience would have no effect without a study. Add [experience], or remove it.")
        if self.guards and self.guards.matching and not any(each.matching for each in self.segment):
            raise ValueError("guards.matching has no test to guard. Give a [[segment]] `matching`, or remove it.")
        if self.guards and self.guards.min_solvency_ratio is not None and not (self.solvency and self.solvency.company):
            raise ValueError("guards.min_solvency_ratio has no ratio to guard. Add [solvency.company], or remove it.")
        return self

    @property
    def wanted_columns(self) -> Wanted:
        """The policy columns that are read only for the features that use them."""
        wanted = Wanted()
        if self.accounting:
            wanted = wanted.also(*ON_REQUEST, needed=("technical_rate",))
        for lapse in filter(None, (self.lapse, *(each.lapse or None for each in self.segment))):
            wanted = wanted.also("entry_date", "surrender_value", *(PRICING if any(lapse.surrender_share) else ()))
        return wanted

    @property
    def curve_given_apart(self) -> str | None:
        """Where it replaced the curve of a run file that also prices assets: its file, or "" if it has none."""
        return self._curve_given_apart

    def note_replaced(self, curve: CurveSettings) -> None:
        if curve != self.curve:
            self._curve_given_apart = self.curve.path.name if self.curve and self.curve.path else ""

    @property
    def share_places(self) -> dict[str, Place]:
        """By segment: where the run file gives its surrender_share, which only the policies can show to be at fault."""
        return self._share_places

    @property
    def scenario_names(self) -> list[str]:
        return [each.name for each in self._standard] + [each.name for each in self.scenario]

    def scenarios(self, own: Sequence[Scenario] | None = None) -> list[Scenario]:
        """`base` comes first. `own` are the file's, with their tables read; they are needed only if any names one."""
        return [*self._standard, *([each.scenario() for each in self.scenario] if own is None else own)]

    @property
    def _standard(self) -> tuple[Scenario, ...]:
        return STANDARD_SCENARIOS if self.standard_scenarios else STANDARD_SCENARIOS[:1]
