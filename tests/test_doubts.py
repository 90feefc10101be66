"""`strict = true` keeps to the doubts that it was released with, and `strict = "all"` stops at every one."""

import pytest

from vitalicia.errors import InputError, refuse_doubts
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common, curves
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
