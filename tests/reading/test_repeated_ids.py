"""Repeated ids are found wherever the parts are cut, also in a file that is sorted."""

from collections import Counter
from itertools import pairwise

import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st

from vitalicia.reading.records.repeated_ids import find_repeated
from vitalicia.scratch import write_whole


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.lists(st.text("aBñ", min_size=1, max_size=3), max_size=8), st.booleans(), st.lists(st.integers(0, 8), max_size=3)
)
def test_they_are_those_that_counting_finds(tmp_path_factory, ids, is_sorted, cuts):
    ids, folder = sorted(ids) if is_sorted else ids, tmp_path_factory.mktemp("ids")
    parts = {folder / str(n): ids[start:stop] for n, (start, stop) in enumerate(pairwise([0, *sorted(cuts), 8]))}
    for path, some in parts.items():
        write_whole(pl.DataFrame({"id": some}, schema={"id": pl.String}), path)
    expected = {each for each, count in Counter(ids).items() if count > 1}
    repeated, holders = find_repeated(list(parts), "id", len(ids))
    assert set(repeated) == expected
    assert holders == {path for path, some in parts.items() if expected & set(some)}
