from datetime import date

import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st

from vitalicia.core.numerics.distinct import distinct_rows

# Five columns of dates this far apart do not fit in one number, so the key is renumbered on the way.
DAYS = st.sampled_from([None, date(1, 1, 1), date(1950, 1, 1), date(1950, 1, 2), date(9999, 12, 31)])
COLUMNS = {
    **{f"day_{n}": (pl.Date, DAYS) for n in range(5)},
    "sex": (pl.Enum(["F", "M"]), st.sampled_from([None, "F", "M"])),
    "flag": (pl.Boolean, st.sampled_from([None, False, True])),
    "years": (pl.Float64, st.sampled_from([None, -1.0, 0.0, 0.1, 0.1 + 2e-17])),
    "text": (pl.String, st.sampled_from([None, "", "a", "A"])),
}


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.tuples(*(values for _, values in COLUMNS.values())), max_size=12), st.data())
def test_rows_are_of_one_kind_exactly_when_they_are_equal(rows, data):
    whole = pl.DataFrame(rows * 2, {name: dtype for name, (dtype, _) in COLUMNS.items()}, orient="row")
    for frame in (whole, whole.select(data.draw(st.permutations(whole.columns))[:2])):
        examples, kinds = distinct_rows(frame)
        assert frame[examples].rows() == frame.unique().sort(frame.columns).rows()
        assert frame[examples[kinds]].rows() == frame.rows()
