"""Repeated ids are found wherever the parts are cut, also in a file that is sorted."""

from collections import Counter
from itertools import pairwise

import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st

from vitalicia.reading.compiled.short_cells import surely_ascend
from vitalicia.reading.records.ids import all_ascend, ends_if_ascending, find_repeated
from vitalicia.work.scratch import write_whole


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
    ends = [ends_if_ascending(pl.Series([None, *some], dtype=pl.String)) for some in parts.values()]
    assert all_ascend(ends) == (ids == sorted(set(ids)))


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.text("ab", max_size=9), st.lists(st.text("aBñ", min_size=1, max_size=3), min_size=1, max_size=4), st.booleans()
)
def test_short_ids_are_seen_to_ascend_whichever_byte_decides(start, endings, is_sorted):
    ids = [start + ending for ending in (sorted(endings) if is_sorted else endings)]
    are_short = max(len(each.encode()) for each in ids) <= 12
    assert surely_ascend(pl.Series(ids)) == (are_short and ids == sorted(set(ids)))
