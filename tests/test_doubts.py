"""`strict = true` keeps to the doubts that it was released with, and `strict = "all"` stops at every one."""

import hashlib
from importlib.resources import files

import pytest

from vitalicia.doubts import Doubt, refuse_doubts
from vitalicia.errors import InputError
from vitalicia.messages import catalogue, common, curves
from vitalicia.wording import Wording

RELEASED = Doubt(curves.UNDATED(place="curve.xlsx"))
NEW = Wording("test.new", "something new.", "algo nuevo.")()
CODES = files("vitalicia.messages").joinpath("codes_0.1.0.txt").read_text(encoding="utf-8").split()


@pytest.mark.parametrize("later", [Doubt(NEW), Doubt(common.IN_FILE(place="a.csv", problem=NEW))])
def test_a_later_doubt_stops_only_a_run_that_asks_for_all(later):
    refuse_doubts([later, RELEASED], False)
    refuse_doubts([later], True)
    with pytest.raises(InputError, match="strict = true, the run stops until this doubt is"):
        refuse_doubts([later, RELEASED], True)
    with pytest.raises(InputError, match='strict = "all", the run stops until these 2 doubts are'):
        refuse_doubts([later, RELEASED], "all")


def test_the_released_codes_never_change():
    assert set(CODES) <= set(catalogue())
    assert hashlib.sha256(" ".join(CODES).encode()).hexdigest()[:16] == "981199cfbdf1836f"
