-- Actual against expected deaths by table, sex and band of age, for each kind of business.
-- run_id: as in runs
-- business: as in experience_by_business
-- mortality_table, is_own, sex, first_age, last_age, exposure, deaths, expected: as in experience_deviations
-- exposure_amount, deaths_amount, expected_amount, variance_amount, ratio, low, high: as in experience_deviations
-- credibility, factor, ratio_amount, low_amount, high_amount, credibility_amount: as in experience_deviations
-- factor_amount, deviation: as in experience_deviations
FROM stored('experience_deviations_by_business')
