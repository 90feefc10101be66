"""Where money hangs on how a death or an exit in the member file was taken."""

from collections.abc import Iterator

import polars as pl

from vitalicia.core.plan.events import GONE
from vitalicia.core.plan.rules import Plan
from vitalicia.saying.choices import Choice, confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import plan as said
from vitalicia.saying.wording import Wording

_STATUS, _OUTCOME = pl.col("status"), pl.col("outcome")
_PENSIONER = (_OUTCOME == "in_force") & (pl.col("held") != "active")


def event_doubts(rows: pl.DataFrame, plan: Plan) -> Iterator[Doubt]:
    """About the frame of `with_outcomes`."""

    def doubt(applies: pl.Expr, wording: Wording, *choices: Choice, money: str = "earned") -> Iterator[Doubt]:
        if (some := rows.filter(applies)).height:
            yearly = float(some[money].fill_null(0.0).to_numpy().sum())
            yield Doubt(wording(count=some.height, yearly=yearly), yearly, choices)

    def unless_confirmed(name: str, applies: pl.Expr, wording: Wording) -> Iterator[Doubt]:
        return doubt(applies, wording, confirming(name))

    is_survivor, extract = _STATUS == "survivor", plan.extract
    has_no_successor = ~pl.col("member_id").is_in(rows.filter(is_survivor)["previous_id"].drop_nulls().implode())
    if extract.survivors is None:
        choices = (
            Choice(said.IF_SURVIVORS_LISTED(), {"survivors": "listed"}),
            Choice(said.IF_SURVIVORS_ASSUMED(), {"survivors": "assumed"}),
        )
        yield from doubt(_OUTCOME == "spouse_assumed", said.SPOUSE_ASSUMED, *reversed(choices), money="spouse_pension")
        unvalued = (_OUTCOME == "dead") & (pl.col("spouse_pension") > 0) & has_no_successor
        yield from doubt(unvalued, said.SPOUSE_NOT_LISTED, *choices, money="spouse_pension")
    if extract.exit_date_means is None:
        yield from doubt(
            _PENSIONER & ~_STATUS.is_in(GONE) & pl.col("exit_date").is_not_null(),
            said.PENSIONERS_WITH_EXIT,
            Choice(said.IF_LEFT_SERVICE(), {"exit_date_means": "left_service"}),
            Choice(said.IF_LEFT_PLAN(), {"exit_date_means": "left_plan"}),
        )
    yield from unless_confirmed(
        "survivors_of_later_deaths",
        is_survivor & _PENSIONER & pl.col("previous_id").is_null() & (pl.col("dies_later") & has_no_successor).any(),
        said.SURVIVORS_OF_LATER_DEATHS,
    )
    yield from unless_confirmed(
        "dead_survivors",
        is_survivor & (_OUTCOME == "dead"),
        said.DEAD_SURVIVORS,
    )
    yield from unless_confirmed(
        "unvested_leavers",
        (_OUTCOME == "left") & (pl.col("earned") > 0) & (plan.vesting_years is None),
        said.UNVESTED_LEAVERS,
    )
    leaves_a_spouse = has_no_successor & (plan.survivor_pension is not None and extract.survivors != "listed")
    yield from unless_confirmed(
        "gone_without_amounts",
        pl.col("earned").is_null() & ((_OUTCOME == "left") | ((_OUTCOME == "dead") & leaves_a_spouse)),
        said.GONE_WITHOUT_AMOUNTS,
    )
    yield from unless_confirmed(
        "kind_of_pension",
        _PENSIONER & _STATUS.is_in(GONE),
        said.KIND_OF_PENSION,
    )
