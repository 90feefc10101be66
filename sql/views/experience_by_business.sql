-- The experience study's sums by sex, age and calendar year, for each kind of business.
-- run_id: as in runs
-- business [text]: survival (annuities, pure endowments and plans) or death_cover (the other products).
-- sex, age, year, exposure, deaths, expected, exposure_amount, deaths_amount: as in experience
-- expected_amount, variance_amount: as in experience
FROM stored('experience_by_business')
