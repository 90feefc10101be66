-- What the experience study covered, and the factors of its scenario, for each kind of business.
-- run_id: as in runs
-- business: as in experience_by_business
-- start_date, end_date, mortality_table, lives, is_conclusive, factor_male: as in experience_study
-- factor_female, exposure_left_out, deaths_left_out, sources, doubts: as in experience_study
FROM stored('experience_study_by_business')
