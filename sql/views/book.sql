-- One row for each policy and valued plan member: who, what, its base value, the headline stresses and the kept columns.
-- run_id, valuation_date: as in runs
-- policy_id, amount, premium, is_member: as in policy_values
-- sex [text]: M or F, of the holder, or of the spouse where the holder has died and a reversion goes on.
-- birth_date [date]: That person's date of birth.
-- age [years]: That person's age at the last birthday on the valuation date, whatever the run's age basis.
-- product [text]: The kind of contract, such as annuity or term. A plan member's is pension_plan.
-- status [text]: in_force, suspended, dead or ended. A plan member's is active, deferred, retired, disabled or survivor.
-- state [text]: The place in the census: in_force, guarantee, widow or not_in_force. The last is worth nothing.
-- segment_name: as in segment_values
-- pv [money]: Present value of benefits + expenses − premiums under base; a member's provision. Zero if not in force.
-- duration: as in results
-- accounting_provision [money]: The provision of accounting_provisions. Empty without [accounting], and for a member.
-- pv_longevity_10 [money]: pv with mortality 10% lower. Empty if the run has no such scenario.
-- pv_longevity_20 [money]: pv with mortality 20% lower. Empty if the run has no such scenario.
-- pv_covid_2020 [money]: pv with Spain's mortality of 2020 for ever. Empty if the run has no such scenario.
-- pv_covid_2020_one_year [money]: pv with that mortality for one year. Empty if the run has no such scenario.
WITH units AS (
    -- Side by side for each cohort, so that the policies are read once. `max` picks a scenario's only row.
    PIVOT (
        SELECT run_id, cohort, scenario, coalesce(COLUMNS('^t?pv_'), 0) FROM stored('cohort_values')
        WHERE scenario IN ('base', 'longevity_10', 'longevity_20', 'covid_2020', 'covid_2020_one_year')
    )
    ON scenario IN ('base', 'longevity_10', 'longevity_20', 'covid_2020', 'covid_2020_one_year')
    USING max(pv_amount) AS amount, max(pv_premium) AS premium, max(pv_lives) AS lives,
        max(tpv_amount) AS t_amount, max(tpv_premium) AS t_premium, max(tpv_lives) AS t_lives
    GROUP BY run_id, cohort
), cohorts AS (
    SELECT
        run_id, cohort, product, coalesce(standing, 'in_force') AS state, coalesce(segment_name, 'other') AS segment,
        state IN ('widow', 'guarantee') AND reversion > 0 AND spouse_dead IS NOT true AS is_widowed,
        if(is_widowed, spouse_sex, sex) AS sex_listed,
        if(is_widowed, spouse_birth_date, birth_date) AS born,
        date_sub('year', born, left(run_id, 10)::DATE) AS age
    FROM stored('cohorts')
), provisions AS (
    PIVOT stored('plan_members')
    ON scenario IN ('base', 'longevity_10', 'longevity_20', 'covid_2020', 'covid_2020_one_year')
    USING max(provision) AS pv, max(duration) AS duration
    GROUP BY run_id, member_id
), people AS (
    -- "own." keeps a column apart from a kept one of the same name.
    SELECT
        c.sex_listed AS "own.sex", c.born AS "own.birth_date", c.age AS "own.age", c.product AS "own.product",
        coalesce(e.status, 'in_force') AS "own.status", c.state AS "own.state", c.segment AS "own.segment",
        p.amount * c.base_amount + p.premium * c.base_premium + c.base_lives AS pv,
        (p.amount * c.base_t_amount + p.premium * c.base_t_premium + c.base_t_lives) / nullif(pv, 0) AS duration,
        p.amount * c.longevity_10_amount + p.premium * c.longevity_10_premium + c.longevity_10_lives AS "own.longevity_10",
        p.amount * c.longevity_20_amount + p.premium * c.longevity_20_premium + c.longevity_20_lives AS "own.longevity_20",
        p.amount * c.covid_2020_amount + p.premium * c.covid_2020_premium + c.covid_2020_lives AS "own.covid_2020",
        p.amount * c.covid_2020_one_year_amount + p.premium * c.covid_2020_one_year_premium
            + c.covid_2020_one_year_lives AS "own.covid_2020_one_year",
        false AS is_member, a.provision AS "own.provision",
        p.* EXCLUDE (cohort)
    FROM stored('policies', by_name := true) AS p
    JOIN (FROM cohorts JOIN units USING (run_id, cohort)) AS c USING (run_id, cohort)
    LEFT JOIN stored('policy_events') AS e ON e.run_id = p.run_id AND e.policy_id = p.policy_id
    LEFT JOIN stored('accounting_provisions') AS a ON a.run_id = p.run_id AND a.policy_id = p.policy_id
    UNION ALL BY NAME
    SELECT
        m.sex AS "own.sex", m.birth_date AS "own.birth_date",
        date_sub('year', m.birth_date, left(m.run_id, 10)::DATE) AS "own.age",
        'pension_plan' AS "own.product", m.status AS "own.status", 'in_force' AS "own.state", 'plan' AS "own.segment",
        v.base_pv AS pv, v.base_duration AS duration,
        v.longevity_10_pv AS "own.longevity_10", v.longevity_20_pv AS "own.longevity_20",
        v.covid_2020_pv AS "own.covid_2020", v.covid_2020_one_year_pv AS "own.covid_2020_one_year",
        true AS is_member, m.member_id AS policy_id, m.pension AS amount,
        m.* EXCLUDE (
            member_id, status, sex, birth_date, entry_date, salary, pension, contribution_rate, retrospective_provision,
            projected_unit_credit_provision, unit_credit_provision, entry_age_provision,
            projected_unit_credit_normal_cost, unit_credit_normal_cost, entry_age_normal_cost
        )
    FROM stored('members', by_name := true) AS m
    JOIN provisions AS v USING (run_id, member_id)
)
-- A kept column that has one of this view's names is shown as kept_NAME. COLUMNS must match something: hence run_id.
SELECT * EXCLUDE (kept_run_id) FROM (
    SELECT
        run_id, left(run_id, 10)::DATE AS valuation_date, policy_id,
        "own.sex" AS sex, "own.birth_date" AS birth_date, "own.age" AS age,
        "own.product" AS product, "own.status" AS status, "own.state" AS state,
        amount, premium, pv, duration,
        COLUMNS('^own\.((?:longevity|covid)_.*)$') AS 'pv_\1', "own.segment" AS segment_name,
        "own.provision" AS accounting_provision,
        COLUMNS(lambda name: NOT regexp_full_match(lower(name),
            'own\..*|policy_id|amount|premium|pv|duration|accounting_provision|'
            || 'run_id|valuation_date|sex|birth_date|age|product|status|state|segment_name|pv_longevity_[12]0|pv_covid_2020(_one_year)?'
        )),
        COLUMNS(
            '(?i)^(accounting_provision|'
            || 'run_id|valuation_date|sex|birth_date|age|product|status|state|segment_name|pv_longevity_[12]0|pv_covid_2020(?:_one_year)?)$'
        ) AS 'kept_\1'
    FROM people
)
