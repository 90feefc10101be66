-- How well each table fits the deaths by age, for each kind of business.
-- run_id: as in runs
-- business: as in experience_by_business
-- mortality_table, is_own, sex, exposure, deaths, expected, exposure_amount: as in experience_fit
-- deaths_amount, expected_amount, variance_amount, ratio, low, high, credibility: as in experience_fit
-- factor, ratio_amount, low_amount, high_amount, credibility_amount, factor_amount: as in experience_fit
-- bands, chi_square, p_value, shape_chi_square, shape_p_value, rank: as in experience_fit
FROM stored('experience_fit_by_business')
