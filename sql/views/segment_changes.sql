-- Each run's analysis of change by segment. Each step adds up over the segments to that of changes.
-- segment_name: as in segment_values
-- run_id, position, step, amount: as in changes
FROM stored('segment_changes')
UNION ALL BY NAME
SELECT run_id, segment_name, position, step, amount
FROM stored('changes') JOIN segments USING (run_id) ANTI JOIN stored('segment_changes') USING (run_id)
WHERE is_whole
