-- Each segment's expected payments by leg, at most two a month, timed so that value and duration are the true ones.
-- segment_name: as in segment_values
-- run_id, scenario, leg, time, amount: as in flows
FROM stored('segment_flows')
UNION ALL BY NAME
SELECT whole.*, segment_name FROM stored('flows') AS whole JOIN segments USING (run_id) WHERE is_whole
