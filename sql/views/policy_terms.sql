-- Each policy's terms as they were understood, and where it stands.
-- run_id, policy_id, amount, premium: as in policy_values
-- escalation_step [money a year]: The fixed sum by which the annuity rises each year.
-- birth_date [date]: The holder's date of birth.
-- sex [text]: The holder's sex, M or F.
-- product: as in product_values
-- frequency [count a year]: The number of payments: 1, 2, 4, 12 or 14.
-- timing [text]: arrears or advance.
-- deferral_years [years]: The time from as_of until the contract starts.
-- term_years [years]: How long the contract lasts after the deferral. Empty for life, or where end_date is given.
-- first_payment_date [date]: The day of the first payment, from which the others are counted.
-- start_date [date]: When the contract starts, if it was given as a date.
-- end_date [date]: When the contract ends, if it was given as a date. For renewable term, its next anniversary.
-- escalation [decimal a year]: The annuity's compound increase.
-- guarantee_years [years]: How long the annuity is paid, dead or alive.
-- guarantee_end_date [date]: When the guarantee ends, if it was given as a date.
-- reversion [decimal]: The share of the annuity that continues to the spouse.
-- spouse_birth_date [date]: The spouse's date of birth.
-- spouse_sex [text]: The spouse's sex, M or F.
-- premium_years [years]: How long premiums are still paid.
-- premium_end_date [date]: When the premiums end, if it was given as a date.
-- next_premium_date [date]: The day of the next premium, from which the others are counted.
-- revisable [true or false]: Whether law or health can raise the annuity.
-- death_timing [text]: When a death claim is paid: mid_year or year_end.
-- table [text]: The policy's own mortality table. Empty where the run's is used.
-- mortality_multiplier [factor]: What the holder's q is multiplied by.
-- spouse_mortality_multiplier [factor]: What the spouse's q is multiplied by.
-- death_benefit [money]: What an annuity pays on the death that ends it, or savings on a death within the term.
-- death_benefit_step [money a year]: The yearly change in the sum paid on death.
-- death_benefit_floor [money]: The least that the sum paid on death can be.
-- escalation_month [month, 1 to 12]: The annuity rises on the first of this month. Empty for its anniversary.
-- indexed [true or false]: Whether the escalation is an assumption about inflation.
-- premium_frequency [count a year]: The number of parts in which the premium is paid.
-- state [text]: The policy's place in the census: in_force, guarantee, widow or not_in_force.
-- technical_rate [decimal a year]: The guaranteed rate. This and the next five are empty where the run had no use for them.
-- technical_rate_until [date]: The last day of that rate, where a second one follows.
-- later_technical_rate [decimal a year]: The guaranteed rate after that day.
-- pricing_table [text]: The mortality table of the premium.
-- surrender_value [money]: What a surrender is guaranteed to pay today.
-- entry_date [date]: When the policy began.
-- segment_name: as in segment_values
-- loan_rate [decimal a year]: The rate of the loan whose balance a term policy insures. 0 for level cover.
SELECT
    p.run_id,
    p.policy_id,
    p.amount,
    p.premium,
    c.step_share * p.amount AS escalation_step,
    c.* EXCLUDE (
        run_id, cohort, lives, amount, premium, step_share, death_benefit_share, death_step_share, death_floor_share,
        escalation_month, premium_frequency, indexed, spouse_dead, standing, technical_rate, technical_rate_until,
        later_technical_rate, pricing_table, surrender_value_share, entry_date, segment_name, loan_rate
    ),
    coalesce(c.death_benefit_share, 0) * p.amount AS death_benefit,
    coalesce(c.death_step_share, 0) * p.amount AS death_benefit_step,
    coalesce(c.death_floor_share, 0) * p.amount AS death_benefit_floor,
    c.escalation_month,
    coalesce(c.indexed, false) AS indexed,
    coalesce(c.premium_frequency, 1) AS premium_frequency,
    coalesce(c.standing, 'in_force') AS state,
    c.technical_rate,
    c.technical_rate_until,
    c.later_technical_rate,
    c.pricing_table,
    c.surrender_value_share * p.amount AS surrender_value,
    c.entry_date,
    coalesce(c.segment_name, 'other') AS segment_name,
    coalesce(c.loan_rate, 0) AS loan_rate
FROM stored('policies', by_name := true) AS p
JOIN stored('cohorts') AS c USING (run_id, cohort)
