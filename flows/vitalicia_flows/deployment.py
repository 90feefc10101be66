"""The flow runs of one `serve`, as Prefect's server has them."""

from collections.abc import Mapping
from datetime import date, datetime
from uuid import UUID

from prefect import get_client
from prefect.client.schemas.filters import (
    DeploymentFilter,
    DeploymentFilterId,
    FlowRunFilter,
    FlowRunFilterState,
    FlowRunFilterStateType,
)
from prefect.client.schemas.objects import FlowRun, StateType
from prefect.client.schemas.sorting import FlowRunSort
from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, temporary_settings
from prefect.states import Crashed, Scheduled

from vitalicia.frozen import frozen
from vitalicia.settings.operation import ScheduleSettings

MADE_GOOD = "made-good"  # the tag of a run for a missed date


@frozen
class Deployment:
    id: UUID
    schedule: ScheduleSettings

    def date_of(self, run: FlowRun) -> str:
        due = run.expected_start_time
        return str(run.parameters.get("date") or (self.schedule.valuation_date(due) if due else ""))

    def close_abandoned(self) -> list[str]:
        """After a kill or a power cut, Prefect would show these as running for ever. Returns their dates."""
        abandoned = self._runs(StateType.PENDING, StateType.RUNNING, StateType.CANCELLING)
        with get_client(sync_client=True) as client:
            for run in abandoned:
                client.set_flow_run_state(run.id, Crashed(message="`serve` was cut off during this run."), force=True)
        return sorted(set(map(self.date_of, abandoned)))

    def plan(self, missed: Mapping[date, datetime]) -> None:
        """Each at the time when it was due, so that they go oldest first among those that Prefect still has planned."""
        planned = set(map(self.date_of, self._runs(StateType.SCHEDULED)))
        with get_client(sync_client=True) as client:
            for day, due in missed.items():
                if str(day) not in planned:
                    client.create_flow_run_from_deployment(
                        self.id,
                        parameters={"date": str(day)},
                        state=Scheduled(scheduled_time=due),
                        name=str(day),
                        tags=[MADE_GOOD],
                    )

    def name_planned(self) -> None:
        """Prefect's scheduler gives each a name at random. This raises at once if the server does not answer."""
        with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}), get_client(sync_client=True) as client:
            for run in self._runs(StateType.SCHEDULED):
                if run.name != self.date_of(run):
                    client.update_flow_run(run.id, name=self.date_of(run))

    def _runs(self, *types: StateType) -> list[FlowRun]:
        with get_client(sync_client=True) as client:
            return client.read_flow_runs(
                deployment_filter=DeploymentFilter(id=DeploymentFilterId(any_=[self.id])),
                flow_run_filter=FlowRunFilter(state=FlowRunFilterState(type=FlowRunFilterStateType(any_=list(types)))),
                sort=FlowRunSort.EXPECTED_START_TIME_ASC,
            )
