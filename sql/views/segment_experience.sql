-- Actual against expected deaths by segment, each on its own basis, in runs that name segments.
-- segment_name: as in segment_values
-- run_id, exposure, deaths, expected, exposure_amount, deaths_amount, expected_amount, variance_amount: as in experience_summary
-- ratio, low, high, credibility, factor: as in experience_summary
-- ratio_amount, low_amount, high_amount, credibility_amount, factor_amount: as in experience_summary
SELECT run_id, value AS segment_name, * EXCLUDE (run_id, dimension, value, position)
FROM stored('experience_summary') SEMI JOIN stored('segments') USING (run_id)
WHERE dimension = 'segment_name'
