-- Actual against expected lapses by segment, over all policy years.
-- run_id, segment_name, exposure, lapses, expected, ratio, low, high, rate, assumed_rate: as in lapse_experience
FROM stored('lapse_experience_summary')
