-- Expected payments and survivors by segment and year. They add up to those of cashflows.
-- segment_name: as in segment_values
-- run_id, scenario, year, survivors, benefits, premiums, expenses, pv, surrenders: as in cashflows
FROM stored('segment_cashflows')
UNION ALL BY NAME
SELECT whole.*, segment_name FROM cashflows AS whole JOIN segments USING (run_id) WHERE is_whole
