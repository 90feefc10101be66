-- Expected payments and survivors by year. Year 0 holds what is due on the valuation date.
-- run_id, scenario: as in results
-- year [years]: The year after the valuation date in which the payment falls, from 1. Year 0 is the day itself.
-- survivors [count]: The holders expected to be alive at the end of the year.
-- benefits [money]: Benefits expected in the year, not discounted.
-- premiums [money]: Premiums expected in the year, not discounted.
-- expenses [money]: Expenses expected in the year, not discounted.
-- pv [money]: Present value of the year's benefits + expenses − premiums.
-- surrenders [money]: The part of the year's benefits that is paid on lapses. Do not add the two.
SELECT * REPLACE (coalesce(surrenders, 0) AS surrenders) FROM stored('cashflows')
