"""`strict = true` keeps to the doubts that it was released with, and `strict = "all"` stops at every one."""

import pytest

from vitalicia.errors import InputError, refuse_doubts
from vitalicia.saying.doubts import Doubt, stopping
from vitalicia.saying.messages import common, curves, policies, records
from vitalicia.saying.wording import Wording

RELEASED = Doubt(curves.UNDATED(place="curve.xlsx"))
NEW = Wording("test.new", "something new.", "algo nuevo.")()


@pytest.mark.parametrize("later", [Doubt(NEW), Doubt(common.IN_FILE(place="a.csv", problem=NEW))])
def test_a_later_doubt_stops_only_a_run_that_asks_for_all(later):
    refuse_doubts([later, RELEASED], False)
    refuse_doubts([later], True)
    with pytest.raises(InputError, match="strict = true, the run stops until this doubt is"):
        refuse_doubts([later, RELEASED], True)
    with pytest.raises(InputError, match='strict = "all", the run stops until these 2 doubts are'):
        refuse_doubts([later, RELEASED], "all")


def test_old_doubts_stop_no_run_whose_deaths_come_from_a_column_that_is_newly_read():
    of_deaths = Doubt(policies.PAID_TWICE(count=1))
    reason_read = Doubt(records.REASON_READ(place="a.csv", header="Motivo"))
    assert stopping([of_deaths, RELEASED], True) == [of_deaths, RELEASED]
    assert stopping([of_deaths, RELEASED, reason_read], True) == [RELEASED]


def test_an_old_doubt_still_stops_where_its_stake_is_of_both_kinds():
    stake = records.AT_STAKE_APART(rows=2, yearly=1.0, insured=2.0)
    doubt = Doubt(records.WITH_STAKE(problem=RELEASED.problem, stake=stake))
    assert stopping([doubt], True) == [doubt]
