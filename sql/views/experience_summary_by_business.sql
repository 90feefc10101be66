-- Actual against expected deaths, in all and by each dimension, for each kind of business.
-- run_id: as in runs
-- business: as in experience_by_business
-- dimension, value, exposure, deaths, expected, exposure_amount, deaths_amount: as in experience_summary
-- expected_amount, variance_amount, ratio, low, high, credibility, factor: as in experience_summary
-- ratio_amount, low_amount, high_amount, credibility_amount, factor_amount, position: as in experience_summary
FROM stored('experience_summary_by_business')
