-- Whether each segment's match survives each mortality shock, with the same assets. The base scenario comes first.
-- run_id, scenario: as in results
-- segment_name, test, passed, first_failure, max_rate, reason: as in matching_tests
FROM stored('matching_scenarios')
