-- The holdings that are assigned to a segment, but do not count in its matching tests.
-- run_id, segment_name: as in matching_tests
-- bond_id, market_value: as in holdings
-- reason [text]: Why it does not count.
FROM stored('matching_left_out')
