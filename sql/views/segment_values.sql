-- Value, duration and convexity by segment and scenario. pv and dv01 add up to those of results.
-- segment_name [text]: The segment's name in the run file; other for the policies that fit none; plan for the members.
-- run_id, scenario, pv, duration, convexity, modified_duration, modified_convexity, dv01: as in results
-- pv_change, pv_change_ratio, duration_change: as in results
FROM stored('segment_values')
UNION ALL BY NAME
SELECT whole.*, segment_name FROM stored('results') AS whole JOIN segments USING (run_id) WHERE is_whole
