-- The views of this store, for any DuckDB client. Start the client in this folder, or first:
--     SET VARIABLE store = 'path/to/this/folder';

-- The path is the user's text, so what would make it a pattern is escaped.
CREATE OR REPLACE TEMP MACRO in_store(pattern) AS
    regexp_replace(coalesce(getvariable('store'), '.'), '[*?[]', '[\0]', 'g') || '/' || pattern;

CREATE OR REPLACE TEMP MACRO store_files(name) AS
    in_store('runs/[0-9_]*/' || if(name IN ['policies', 'cohorts', 'cohort_values', 'members', 'plan_members', 'policy_events', 'change_deaths', 'member_events'], 'detail/', '') || name || '.*parquet');

-- Anything else that lies among the runs, such as a copy of one, is passed over.
CREATE OR REPLACE TEMP MACRO stored(name, by_name := false) AS TABLE
    SELECT * EXCLUDE (_stored_file)
    FROM read_parquet(
        store_files(name), filename = '_stored_file', hive_partitioning = false,
        union_by_name = (by_name OR name IN ['cohorts', 'plan_rules'])
    )
    WHERE regexp_matches(_stored_file, '[/\\][0-9]{4}-[0-9]{2}-[0-9]{2}-[0-9a-f]{12}[/\\](detail[/\\])?\w+(\.\d+)?\.parquet$');

CREATE OR REPLACE TEMP MACRO store_events() AS TABLE
    SELECT * FROM (
        SELECT found.run_id, try_strptime(found.time, '%Y%m%dT%H%M%S.%f') AS happened_at, found.event
        FROM (
            SELECT regexp_extract(file, '[/\\](\d{8}T\d{6}\.\d{6})_([0-9]{4}-[0-9]{2}-[0-9]{2}-[0-9a-f]{12})_(repeated|withdrawn|reinstated|pruned|restored)$', ['time', 'run_id', 'event']) AS found
            FROM glob(in_store('events/*'))
        )
    )
    WHERE happened_at IS NOT NULL;

-- The run that stands for a date is the one asked for last, among those that are neither trials nor withdrawn.
-- A run's row and its manifest both say when it was made, so the loss of one changes nothing.
CREATE OR REPLACE TEMP MACRO store_standings() AS TABLE
    WITH manifests AS (
        SELECT try(decode(content)::JSON) AS manifest
        FROM read_blob(in_store('runs/[0-9]*/manifest.json'))
        WHERE regexp_matches(filename, '[/\\][0-9]{4}-[0-9]{2}-[0-9]{2}-[0-9a-f]{12}[/\\][^/\\]+$')
    ), origins AS (
        SELECT run_id, min(created_at) AS created_at, bool_or(trial = 'true') IS TRUE AS is_trial
        FROM (
            SELECT run_id, created_at, settings ->> 'trial' AS trial FROM stored('runs')
            UNION ALL
            SELECT manifest ->> 'run_id', try_cast(manifest ->> 'created_at' AS TIMESTAMP), manifest ->> '$.settings.trial'
            FROM manifests
        )
        WHERE run_id IS NOT NULL AND created_at IS NOT NULL
        GROUP BY run_id
    ), since AS (
        SELECT
            run_id,
            max(happened_at) FILTER (event = 'repeated') AS repeated_at,
            last(event ORDER BY happened_at, event) = 'withdrawn' AS is_withdrawn
        FROM store_events()
        WHERE event IN ('repeated', 'withdrawn', 'reinstated')
        GROUP BY run_id
    ), known AS (
        SELECT
            run_id,
            greatest(created_at, repeated_at) AS asked_at,
            CASE WHEN is_trial THEN 'trial' WHEN is_withdrawn THEN 'withdrawn' END AS excluded
        FROM origins LEFT JOIN since USING (run_id)
    )
    SELECT run_id, standing, standing = 'stands' AS in_history
    FROM (
        SELECT run_id, coalesce(excluded, if(
            row_number() OVER (PARTITION BY left(run_id, 10), excluded ORDER BY asked_at DESC, run_id DESC) = 1,
            'stands', 'superseded'
        )) AS standing
        FROM known
    );

CREATE OR REPLACE TEMP VIEW birth_year_values AS
FROM stored('birth_year_values');
COMMENT ON VIEW birth_year_values IS 'Lives, amount, value and duration by sex and birth year.';
COMMENT ON COLUMN birth_year_values."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN birth_year_values."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN birth_year_values."pv" IS 'Present value of benefits + expenses − premiums. [money]';
COMMENT ON COLUMN birth_year_values."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN birth_year_values."sex" IS 'M or F. A reversion in payment is listed under the spouse''s. [text]';
COMMENT ON COLUMN birth_year_values."birth_year" IS 'The year of birth. A reversion in payment is listed under the spouse''s. [calendar year]';
COMMENT ON COLUMN birth_year_values."lives" IS 'The policies and plan members valued in the group. [count]';
COMMENT ON COLUMN birth_year_values."amount" IS 'The group''s yearly annuities and sums insured, added up. [money]';

CREATE OR REPLACE TEMP VIEW bond_key_rates AS
FROM stored('bond_key_rates');
COMMENT ON VIEW bond_key_rates IS 'The bonds'' duration and dv01 by key maturity.';
COMMENT ON COLUMN bond_key_rates."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN bond_key_rates."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN bond_key_rates."maturity" IS 'The key maturity whose spot rate moves. [years]';
COMMENT ON COLUMN bond_key_rates."duration" IS 'This maturity''s part of the Macaulay duration. [years]';
COMMENT ON COLUMN bond_key_rates."modified_duration" IS 'This maturity''s part of the modified duration. [years]';
COMMENT ON COLUMN bond_key_rates."dv01" IS 'The rise in value when this key rate falls one basis point. [money]';

CREATE OR REPLACE TEMP VIEW book AS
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
        run_id, cohort, product, coalesce(standing, 'in_force') AS state,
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
        coalesce(e.status, 'in_force') AS "own.status", c.state AS "own.state",
        p.amount * c.base_amount + p.premium * c.base_premium + c.base_lives AS pv,
        (p.amount * c.base_t_amount + p.premium * c.base_t_premium + c.base_t_lives) / nullif(pv, 0) AS duration,
        p.amount * c.longevity_10_amount + p.premium * c.longevity_10_premium + c.longevity_10_lives AS "own.longevity_10",
        p.amount * c.longevity_20_amount + p.premium * c.longevity_20_premium + c.longevity_20_lives AS "own.longevity_20",
        p.amount * c.covid_2020_amount + p.premium * c.covid_2020_premium + c.covid_2020_lives AS "own.covid_2020",
        p.amount * c.covid_2020_one_year_amount + p.premium * c.covid_2020_one_year_premium
            + c.covid_2020_one_year_lives AS "own.covid_2020_one_year",
        false AS is_member,
        p.* EXCLUDE (cohort)
    FROM stored('policies', by_name := true) AS p
    JOIN (FROM cohorts JOIN units USING (run_id, cohort)) AS c USING (run_id, cohort)
    LEFT JOIN stored('policy_events') AS e ON e.run_id = p.run_id AND e.policy_id = p.policy_id
    UNION ALL BY NAME
    SELECT
        m.sex AS "own.sex", m.birth_date AS "own.birth_date",
        date_sub('year', m.birth_date, left(m.run_id, 10)::DATE) AS "own.age",
        'pension_plan' AS "own.product", m.status AS "own.status", 'in_force' AS "own.state",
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
        COLUMNS('^own\.((?:longevity|covid)_.*)$') AS 'pv_\1',
        COLUMNS(lambda name: NOT regexp_full_match(lower(name),
            'own\..*|policy_id|amount|premium|pv|duration|'
            || 'run_id|valuation_date|sex|birth_date|age|product|status|state|pv_longevity_[12]0|pv_covid_2020(_one_year)?'
        )),
        COLUMNS(
            '(?i)^(run_id|valuation_date|sex|birth_date|age|product|status|state|pv_longevity_[12]0|pv_covid_2020(?:_one_year)?)$'
        ) AS 'kept_\1'
    FROM people
);
COMMENT ON VIEW book IS 'One row for each policy and valued plan member: who, what, its base value, the headline stresses and the kept columns.';
COMMENT ON COLUMN book."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN book."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN book."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN book."amount" IS 'The yearly annuity or the sum insured, as the file has it, even if the policy is not in force. [money]';
COMMENT ON COLUMN book."premium" IS 'The premium, as the file has it, even if the policy is not in force. [money a year]';
COMMENT ON COLUMN book."is_member" IS 'True for a member of the pension plan, whose id a policy may share. [true or false]';
COMMENT ON COLUMN book."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN book."sex" IS 'M or F, of the holder, or of the spouse where the holder has died and a reversion goes on. [text]';
COMMENT ON COLUMN book."birth_date" IS 'That person''s date of birth. [date]';
COMMENT ON COLUMN book."age" IS 'That person''s age at the last birthday on the valuation date, whatever the run''s age basis. [years]';
COMMENT ON COLUMN book."product" IS 'The kind of contract, such as annuity or term. A plan member''s is pension_plan. [text]';
COMMENT ON COLUMN book."status" IS 'in_force, suspended, dead or ended. A plan member''s is active, deferred, retired, disabled or survivor. [text]';
COMMENT ON COLUMN book."state" IS 'The place in the census: in_force, guarantee, widow or not_in_force. The last is worth nothing. [text]';
COMMENT ON COLUMN book."pv" IS 'Present value of benefits + expenses − premiums under base; a member''s provision. Zero if not in force. [money]';
COMMENT ON COLUMN book."pv_longevity_10" IS 'pv with mortality 10% lower. Empty if the run has no such scenario. [money]';
COMMENT ON COLUMN book."pv_longevity_20" IS 'pv with mortality 20% lower. Empty if the run has no such scenario. [money]';
COMMENT ON COLUMN book."pv_covid_2020" IS 'pv with Spain''s mortality of 2020 for ever. Empty if the run has no such scenario. [money]';
COMMENT ON COLUMN book."pv_covid_2020_one_year" IS 'pv with that mortality for one year. Empty if the run has no such scenario. [money]';

CREATE OR REPLACE TEMP VIEW break_even AS
SELECT run_id, risk, shock, reason
FROM stored('break_even');
COMMENT ON VIEW break_even IS 'The shock to longevity, and the moves in rates, each of which alone would use up the base scenario''s surplus.';
COMMENT ON COLUMN break_even."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN break_even."risk" IS 'longevity, rate_fall or rate_rise. [text]';
COMMENT ON COLUMN break_even."shock" IS 'The change in every q (-0.2 is a fall of 20%), or in every rate (-0.01 is one point down). Null where there is none. [decimal]';
COMMENT ON COLUMN break_even."reason" IS 'Why there is none. [text]';

CREATE OR REPLACE TEMP VIEW cash_balance AS
FROM stored('cash_balance');
COMMENT ON VIEW cash_balance IS 'Receipts less payments, rolled forward year by year at the reinvestment rates.';
COMMENT ON COLUMN cash_balance."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN cash_balance."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN cash_balance."year" IS 'The year after the valuation date in which the payment falls, from 1. Year 0 is the day itself. [years]';
COMMENT ON COLUMN cash_balance."bond_receipts" IS 'Coupons and redemptions received in the year. [money]';
COMMENT ON COLUMN cash_balance."premiums" IS 'Premiums expected in the year. [money]';
COMMENT ON COLUMN cash_balance."payments" IS 'Benefits and expenses expected in the year. [money]';
COMMENT ON COLUMN cash_balance."reinvestment_rate" IS 'What the account earns in the year, or pays on an overdraft. [decimal a year]';
COMMENT ON COLUMN cash_balance."interest" IS 'The interest earned in the year. It is negative where it is paid. [money]';
COMMENT ON COLUMN cash_balance."balance" IS 'The account at the end of the year. [money]';
COMMENT ON COLUMN cash_balance."lowest_balance" IS 'The least that the account holds during the year. [money]';

CREATE OR REPLACE TEMP VIEW cashflows AS
FROM stored('cashflows');
COMMENT ON VIEW cashflows IS 'Expected payments and survivors by year. Year 0 holds what is due on the valuation date.';
COMMENT ON COLUMN cashflows."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN cashflows."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN cashflows."year" IS 'The year after the valuation date in which the payment falls, from 1. Year 0 is the day itself. [years]';
COMMENT ON COLUMN cashflows."survivors" IS 'The holders expected to be alive at the end of the year. [count]';
COMMENT ON COLUMN cashflows."benefits" IS 'Benefits expected in the year, not discounted. [money]';
COMMENT ON COLUMN cashflows."premiums" IS 'Premiums expected in the year, not discounted. [money]';
COMMENT ON COLUMN cashflows."expenses" IS 'Expenses expected in the year, not discounted. [money]';
COMMENT ON COLUMN cashflows."pv" IS 'Present value of the year''s benefits + expenses − premiums. [money]';

CREATE OR REPLACE TEMP VIEW change_deaths AS
SELECT *, value_after - value_before AS amount FROM stored('change_deaths');
COMMENT ON VIEW change_deaths IS 'The policies behind the step `deaths` of each run''s walk, with their values without the death and with it.';
COMMENT ON COLUMN change_deaths."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN change_deaths."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN change_deaths."death_date" IS 'The day of the death. [date]';
COMMENT ON COLUMN change_deaths."life" IS 'Who died: holder, spouse or both. [text]';
COMMENT ON COLUMN change_deaths."value_before" IS 'The policy''s value without this death. [money]';
COMMENT ON COLUMN change_deaths."value_after" IS 'The policy''s value with it. [money]';
COMMENT ON COLUMN change_deaths."amount" IS 'value_after less value_before. A negative one releases liability. [money]';

CREATE OR REPLACE TEMP VIEW change_notes AS
FROM stored('change_notes');
COMMENT ON VIEW change_notes IS 'What each run''s analysis of change could not split, or must be read with.';
COMMENT ON COLUMN change_notes."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN change_notes."note" IS 'The kind of note. [text]';
COMMENT ON COLUMN change_notes."count" IS 'The rows that it concerns. [count]';
COMMENT ON COLUMN change_notes."message" IS 'The note, in words. [text]';

CREATE OR REPLACE TEMP VIEW changes AS
SELECT *, previous_run_id IN (SELECT run_id FROM store_standings() WHERE standing = 'stands') AS previous_run_stands
FROM stored('changes');
COMMENT ON VIEW changes IS 'Each run''s analysis of change against the run of the previous date, step by step.';
COMMENT ON COLUMN changes."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN changes."previous_run_id" IS 'The run from which the walk starts. [text]';
COMMENT ON COLUMN changes."position" IS 'The step''s place in the walk. [number]';
COMMENT ON COLUMN changes."step" IS 'The cause of the change. opening and closing are the values at the two ends, and no changes. [text]';
COMMENT ON COLUMN changes."amount" IS 'The step''s effect on the base value. A positive one raises the liability. [money]';
COMMENT ON COLUMN changes."previous_run_stands" IS 'Whether the previous run still stands for its date. [true or false]';

CREATE OR REPLACE TEMP VIEW runs AS
SELECT
    r.*,
    standing <> 'stands' AS superseded,
    standing,
    r.policies + r.rejected + coalesce(c.not_in_force, 0) AS rows_read,
    r.policies - coalesce(c.widows + c.guarantees, 0) AS in_force,
    coalesce(c.widows, 0) AS widows,
    coalesce(c.guarantees, 0) AS guarantees,
    coalesce(c.not_in_force, 0) AS not_in_force
FROM stored('runs') AS r
JOIN store_standings() USING (run_id)
LEFT JOIN (
    SELECT run_id, sum(widows)::BIGINT AS widows, sum(guarantees)::BIGINT AS guarantees,
        sum(not_in_force)::BIGINT AS not_in_force
    FROM stored('census') GROUP BY run_id
) AS c USING (run_id);
COMMENT ON VIEW runs IS 'One row for each run, and its standing: stands, superseded, withdrawn or trial. `superseded` is true unless it stands.';
COMMENT ON COLUMN runs."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN runs."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN runs."created_at" IS 'When the run was made. [time, UTC]';
COMMENT ON COLUMN runs."policies" IS 'The policies and plan members that were valued. [count]';
COMMENT ON COLUMN runs."rejected" IS 'The bad rows that were set aside. [count]';
COMMENT ON COLUMN runs."version" IS 'The version of Vitalicia that made the run. [text]';
COMMENT ON COLUMN runs."input_hashes" IS 'The SHA-256 of each input file. [JSON]';
COMMENT ON COLUMN runs."settings" IS 'The run''s settings. [JSON]';
COMMENT ON COLUMN runs."warnings" IS 'What the run warned of. [list of text]';
COMMENT ON COLUMN runs."superseded" IS 'True of every run that does not stand. [true or false]';
COMMENT ON COLUMN runs."standing" IS 'stands, superseded, withdrawn or trial. [text]';
COMMENT ON COLUMN runs."rows_read" IS 'All the rows read: valued, not in force or set aside. [count]';
COMMENT ON COLUMN runs."in_force" IS 'The rows in which the holder is alive and the policy has not ended. [count]';
COMMENT ON COLUMN runs."widows" IS 'The rows in which the holder has died and a spouse is paid, or will be. [count]';
COMMENT ON COLUMN runs."guarantees" IS 'The rows in which the holder has died and guaranteed payments remain. [count]';
COMMENT ON COLUMN runs."not_in_force" IS 'The rows in which the policy has ended, or a death has left nothing to pay. [count]';

CREATE OR REPLACE TEMP VIEW current_runs AS
SELECT * EXCLUDE (standing) FROM runs WHERE run_id IN (SELECT run_id FROM store_standings() WHERE in_history);
COMMENT ON VIEW current_runs IS 'The run that stands for each valuation date.';
COMMENT ON COLUMN current_runs."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN current_runs."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN current_runs."created_at" IS 'When the run was made. [time, UTC]';
COMMENT ON COLUMN current_runs."policies" IS 'The policies and plan members that were valued. [count]';
COMMENT ON COLUMN current_runs."rejected" IS 'The bad rows that were set aside. [count]';
COMMENT ON COLUMN current_runs."version" IS 'The version of Vitalicia that made the run. [text]';
COMMENT ON COLUMN current_runs."input_hashes" IS 'The SHA-256 of each input file. [JSON]';
COMMENT ON COLUMN current_runs."settings" IS 'The run''s settings. [JSON]';
COMMENT ON COLUMN current_runs."warnings" IS 'What the run warned of. [list of text]';
COMMENT ON COLUMN current_runs."superseded" IS 'True of every run that does not stand. [true or false]';
COMMENT ON COLUMN current_runs."rows_read" IS 'All the rows read: valued, not in force or set aside. [count]';
COMMENT ON COLUMN current_runs."in_force" IS 'The rows in which the holder is alive and the policy has not ended. [count]';
COMMENT ON COLUMN current_runs."widows" IS 'The rows in which the holder has died and a spouse is paid, or will be. [count]';
COMMENT ON COLUMN current_runs."guarantees" IS 'The rows in which the holder has died and guaranteed payments remain. [count]';
COMMENT ON COLUMN current_runs."not_in_force" IS 'The rows in which the policy has ended, or a death has left nothing to pay. [count]';

CREATE OR REPLACE TEMP VIEW curves AS
FROM stored('curves');
COMMENT ON VIEW curves IS 'The spot rates of the valuation curve, and of the basic one without volatility adjustment.';
COMMENT ON COLUMN curves."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN curves."curve" IS 'valuation, or basic for the one without volatility adjustment. [text]';
COMMENT ON COLUMN curves."maturity" IS 'The term of the spot rate. [years]';
COMMENT ON COLUMN curves."rate" IS 'The spot rate, compounded yearly, before shift. [decimal a year]';
COMMENT ON COLUMN curves."shift" IS 'What is added to every spot rate of the curve. [decimal a year]';

CREATE OR REPLACE TEMP VIEW deaths AS
SELECT
    e.run_id,
    e.policy_id,
    each.life,
    if(each.life = 'holder', e.death_date, e.spouse_death_date) AS death_date,
    each.life = 'spouse' OR e.death_is_dated AS is_dated,
    if(each.life = 'holder', c.birth_date, c.spouse_birth_date) AS birth_date,
    if(each.life = 'holder', c.sex, c.spouse_sex) AS sex,
    e.entry_date,
    c.product,
    e.standing AS state,
    c.reversion,
    coalesce(c.death_benefit_share, 0) * p.amount AS death_benefit,
    p.* EXCLUDE (run_id, policy_id, cohort)
FROM stored('policy_events') AS e
JOIN stored('policies', by_name := true) AS p USING (run_id, policy_id)
JOIN stored('cohorts') AS c ON c.run_id = p.run_id AND c.cohort = p.cohort
JOIN (VALUES ('holder'), ('spouse')) AS each(life)
    ON if(each.life = 'holder', e.death_date, e.spouse_death_date) IS NOT NULL;
COMMENT ON VIEW deaths IS 'Each holder and spouse who had died by the run''s valuation date, with the policy''s amounts and kept columns.';
COMMENT ON COLUMN deaths."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN deaths."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN deaths."entry_date" IS 'Since when the insurer would have known of a death. [date]';
COMMENT ON COLUMN deaths."product" IS 'The kind of contract, such as annuity or term. [text]';
COMMENT ON COLUMN deaths."state" IS 'The policy''s place in the census: in_force, guarantee, widow or not_in_force. [text]';
COMMENT ON COLUMN deaths."reversion" IS 'The share of the annuity that continues to the spouse. [decimal]';
COMMENT ON COLUMN deaths."death_benefit" IS 'What an annuity pays on the death that ends it. [money]';
COMMENT ON COLUMN deaths."amount" IS 'The yearly annuity or the sum insured, as the file has it, even if the policy is not in force. [money]';
COMMENT ON COLUMN deaths."premium" IS 'The premium, as the file has it, even if the policy is not in force. [money a year]';
COMMENT ON COLUMN deaths."life" IS 'Who died: holder or spouse. [text]';
COMMENT ON COLUMN deaths."death_date" IS 'The day of the death. [date]';
COMMENT ON COLUMN deaths."is_dated" IS 'False where the file gives no day, so that the death is put on as_of. [true or false]';
COMMENT ON COLUMN deaths."birth_date" IS 'The birth date of the person who died. [date]';
COMMENT ON COLUMN deaths."sex" IS 'M or F, of the person who died. [text]';

CREATE OR REPLACE TEMP VIEW due_today AS
FROM stored('due_today');
COMMENT ON VIEW due_today IS 'What falls due on the valuation date itself: counted in the value, or taken as already paid.';
COMMENT ON COLUMN due_today."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN due_today."leg" IS 'benefits, premiums or expenses. [text]';
COMMENT ON COLUMN due_today."counted" IS 'What falls on the valuation date and is part of the value. [money]';
COMMENT ON COLUMN due_today."taken_as_paid" IS 'What falls on the valuation date and is left out of the value. [money]';

CREATE OR REPLACE TEMP VIEW experience AS
FROM stored('experience');
COMMENT ON VIEW experience IS 'The experience study''s sums by sex, age and calendar year. Add them up for any other grouping.';
COMMENT ON COLUMN experience."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN experience."sex" IS 'M or F. [text]';
COMMENT ON COLUMN experience."age" IS 'The age at the last birthday, while exposed. [years]';
COMMENT ON COLUMN experience."year" IS 'The calendar year. [number]';
COMMENT ON COLUMN experience."exposure" IS 'The time for which the lives were observed. [years]';
COMMENT ON COLUMN experience."deaths" IS 'The deaths that were observed. [count]';
COMMENT ON COLUMN experience."expected" IS 'The deaths that the table expects over that exposure, with each policy''s multiplier. [count]';
COMMENT ON COLUMN experience."exposure_amount" IS 'The exposure, with each life weighted by its amount. [money × years]';
COMMENT ON COLUMN experience."deaths_amount" IS 'The amounts of those who died. [money]';
COMMENT ON COLUMN experience."expected_amount" IS 'The expected deaths, with each life weighted by its amount. [money]';
COMMENT ON COLUMN experience."variance_amount" IS 'The expected deaths, with each life weighted by the square of its amount. [money squared]';

CREATE OR REPLACE TEMP VIEW experience_deviations AS
FROM stored('experience_deviations');
COMMENT ON VIEW experience_deviations IS 'Actual against expected deaths for each table, sex and band of age. Thin bands are joined to their neighbours.';
COMMENT ON COLUMN experience_deviations."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN experience_deviations."mortality_table" IS 'The table. Where the run''s lives have several, their names are joined by +. [text]';
COMMENT ON COLUMN experience_deviations."is_own" IS 'Whether it is the table on which the run is valued. [true or false]';
COMMENT ON COLUMN experience_deviations."sex" IS 'M or F. [text]';
COMMENT ON COLUMN experience_deviations."exposure" IS 'The time for which the lives were observed. [years]';
COMMENT ON COLUMN experience_deviations."deaths" IS 'The deaths that were observed. [count]';
COMMENT ON COLUMN experience_deviations."expected" IS 'The deaths that the table expects over that exposure, with each policy''s multiplier. [count]';
COMMENT ON COLUMN experience_deviations."exposure_amount" IS 'The exposure, with each life weighted by its amount. [money × years]';
COMMENT ON COLUMN experience_deviations."deaths_amount" IS 'The amounts of those who died. [money]';
COMMENT ON COLUMN experience_deviations."expected_amount" IS 'The expected deaths, with each life weighted by its amount. [money]';
COMMENT ON COLUMN experience_deviations."variance_amount" IS 'The expected deaths, with each life weighted by the square of its amount. [money squared]';
COMMENT ON COLUMN experience_deviations."ratio" IS 'Deaths over expected deaths. Empty where none were expected. [decimal]';
COMMENT ON COLUMN experience_deviations."low" IS 'The lower end of the ratio''s exact 95% interval. [decimal]';
COMMENT ON COLUMN experience_deviations."high" IS 'The upper end of the ratio''s exact 95% interval. [decimal]';
COMMENT ON COLUMN experience_deviations."credibility" IS 'The weight that the ratio deserves, from 0 to 1. It is full at 1,083 deaths. [decimal]';
COMMENT ON COLUMN experience_deviations."factor" IS '1 + credibility × (ratio − 1): what the experience suggests multiplying the table by. [decimal]';
COMMENT ON COLUMN experience_deviations."ratio_amount" IS 'The ratio, with each life weighted by its amount. [decimal]';
COMMENT ON COLUMN experience_deviations."low_amount" IS 'The lower end of the 95% interval by amount. [decimal]';
COMMENT ON COLUMN experience_deviations."high_amount" IS 'The upper end of the 95% interval by amount. [decimal]';
COMMENT ON COLUMN experience_deviations."credibility_amount" IS 'The weight that the ratio by amount deserves. Unequal amounts lower it. [decimal]';
COMMENT ON COLUMN experience_deviations."factor_amount" IS '1 + credibility_amount × (ratio_amount − 1). [decimal]';
COMMENT ON COLUMN experience_deviations."first_age" IS 'The band''s first age. [years]';
COMMENT ON COLUMN experience_deviations."last_age" IS 'The band''s last age. [years]';
COMMENT ON COLUMN experience_deviations."deviation" IS '(deaths − expected) / √expected. About one band in twenty passes ±2 by chance. [number]';

CREATE OR REPLACE TEMP VIEW experience_fit AS
FROM stored('experience_fit');
COMMENT ON VIEW experience_fit IS 'How well the run''s table, and each that is compared with it, fits the deaths by age: Pearson''s chi-square test.';
COMMENT ON COLUMN experience_fit."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN experience_fit."exposure" IS 'The time for which the lives were observed. [years]';
COMMENT ON COLUMN experience_fit."deaths" IS 'The deaths that were observed. [count]';
COMMENT ON COLUMN experience_fit."expected" IS 'The deaths that the table expects over that exposure, with each policy''s multiplier. [count]';
COMMENT ON COLUMN experience_fit."exposure_amount" IS 'The exposure, with each life weighted by its amount. [money × years]';
COMMENT ON COLUMN experience_fit."deaths_amount" IS 'The amounts of those who died. [money]';
COMMENT ON COLUMN experience_fit."expected_amount" IS 'The expected deaths, with each life weighted by its amount. [money]';
COMMENT ON COLUMN experience_fit."variance_amount" IS 'The expected deaths, with each life weighted by the square of its amount. [money squared]';
COMMENT ON COLUMN experience_fit."ratio" IS 'Deaths over expected deaths. Empty where none were expected. [decimal]';
COMMENT ON COLUMN experience_fit."low" IS 'The lower end of the ratio''s exact 95% interval. [decimal]';
COMMENT ON COLUMN experience_fit."high" IS 'The upper end of the ratio''s exact 95% interval. [decimal]';
COMMENT ON COLUMN experience_fit."credibility" IS 'The weight that the ratio deserves, from 0 to 1. It is full at 1,083 deaths. [decimal]';
COMMENT ON COLUMN experience_fit."factor" IS '1 + credibility × (ratio − 1): what the experience suggests multiplying the table by. [decimal]';
COMMENT ON COLUMN experience_fit."ratio_amount" IS 'The ratio, with each life weighted by its amount. [decimal]';
COMMENT ON COLUMN experience_fit."low_amount" IS 'The lower end of the 95% interval by amount. [decimal]';
COMMENT ON COLUMN experience_fit."high_amount" IS 'The upper end of the 95% interval by amount. [decimal]';
COMMENT ON COLUMN experience_fit."credibility_amount" IS 'The weight that the ratio by amount deserves. Unequal amounts lower it. [decimal]';
COMMENT ON COLUMN experience_fit."factor_amount" IS '1 + credibility_amount × (ratio_amount − 1). [decimal]';
COMMENT ON COLUMN experience_fit."mortality_table" IS 'The table. Where the run''s lives have several, their names are joined by +. [text]';
COMMENT ON COLUMN experience_fit."is_own" IS 'Whether it is the table on which the run is valued. [true or false]';
COMMENT ON COLUMN experience_fit."sex" IS 'M, F or all. [text]';
COMMENT ON COLUMN experience_fit."bands" IS 'The bands of age that were tested, which are the test''s degrees of freedom. [count]';
COMMENT ON COLUMN experience_fit."chi_square" IS 'The sum of the bands'' squared deviations. Empty where fewer than 5 deaths were expected. [number]';
COMMENT ON COLUMN experience_fit."p_value" IS 'The chance of so poor a fit if the table were right. Below 0.05, it is rejected. [decimal]';
COMMENT ON COLUMN experience_fit."shape_chi_square" IS 'The same sum, once each sex''s rates are scaled to its own deaths. [number]';
COMMENT ON COLUMN experience_fit."shape_p_value" IS 'The chance of so poor a fit if the table were right but for its level. [decimal]';
COMMENT ON COLUMN experience_fit."rank" IS '1 for the least chi_square of that sex. Empty for a table that lacks some of the lives'' ages. [number]';

CREATE OR REPLACE TEMP VIEW experience_rejects AS
FROM stored('experience_rejects');
COMMENT ON VIEW experience_rejects IS 'The rows of the experience study''s history file that were set aside, and why.';
COMMENT ON COLUMN experience_rejects."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN experience_rejects."file" IS 'The file that has the bad row. [text]';
COMMENT ON COLUMN experience_rejects."line" IS 'The row''s line in that file. [number]';
COMMENT ON COLUMN experience_rejects."column" IS 'The column that is at fault. [text]';
COMMENT ON COLUMN experience_rejects."value" IS 'The cell, as it was written. [text]';
COMMENT ON COLUMN experience_rejects."reason" IS 'What is wrong with it. [text]';
COMMENT ON COLUMN experience_rejects."id" IS 'The id of the policy or member. Empty if that cell is. [text]';

CREATE OR REPLACE TEMP VIEW experience_study AS
FROM stored('experience_study');
COMMENT ON VIEW experience_study IS 'What each run''s experience study covered, and the factors of its scenario.';
COMMENT ON COLUMN experience_study."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN experience_study."start_date" IS 'The study begins after this day. [date]';
COMMENT ON COLUMN experience_study."end_date" IS 'Its last day. [date]';
COMMENT ON COLUMN experience_study."mortality_table" IS 'The table of the lives that were observed. Several are joined by +. [text]';
COMMENT ON COLUMN experience_study."lives" IS 'The lives that were observed. A person with a person_id counts once. [count]';
COMMENT ON COLUMN experience_study."is_conclusive" IS 'False with fewer than 20 deaths, which show nothing. [true or false]';
COMMENT ON COLUMN experience_study."factor_male" IS 'What the scenario `experience` multiplies men''s mortality by. [decimal]';
COMMENT ON COLUMN experience_study."factor_female" IS 'What the scenario `experience` multiplies women''s mortality by. [decimal]';
COMMENT ON COLUMN experience_study."exposure_left_out" IS 'The time observed at ages where the table''s rate is 1, or where it has none. [years]';
COMMENT ON COLUMN experience_study."deaths_left_out" IS 'The deaths at those ages. [count]';
COMMENT ON COLUMN experience_study."sources" IS 'The files that were studied: history, portfolio, plan. [text]';
COMMENT ON COLUMN experience_study."doubts" IS 'The study''s doubts that are not settled. [count]';

CREATE OR REPLACE TEMP VIEW experience_summary AS
FROM stored('experience_summary');
COMMENT ON VIEW experience_summary IS 'Actual against expected deaths, with intervals and credibility: in all, and by each dimension.';
COMMENT ON COLUMN experience_summary."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN experience_summary."exposure" IS 'The time for which the lives were observed. [years]';
COMMENT ON COLUMN experience_summary."deaths" IS 'The deaths that were observed. [count]';
COMMENT ON COLUMN experience_summary."expected" IS 'The deaths that the table expects over that exposure, with each policy''s multiplier. [count]';
COMMENT ON COLUMN experience_summary."exposure_amount" IS 'The exposure, with each life weighted by its amount. [money × years]';
COMMENT ON COLUMN experience_summary."deaths_amount" IS 'The amounts of those who died. [money]';
COMMENT ON COLUMN experience_summary."expected_amount" IS 'The expected deaths, with each life weighted by its amount. [money]';
COMMENT ON COLUMN experience_summary."variance_amount" IS 'The expected deaths, with each life weighted by the square of its amount. [money squared]';
COMMENT ON COLUMN experience_summary."dimension" IS 'all, sex, year, age, amount, product, life (holder, spouse or member), or a kept column. [text]';
COMMENT ON COLUMN experience_summary."value" IS 'The group, such as all, F, 2020 or 65-69. A band of amounts includes its lower end only. [text]';
COMMENT ON COLUMN experience_summary."ratio" IS 'Deaths over expected deaths. Empty where none were expected. [decimal]';
COMMENT ON COLUMN experience_summary."low" IS 'The lower end of the ratio''s exact 95% interval. [decimal]';
COMMENT ON COLUMN experience_summary."high" IS 'The upper end of the ratio''s exact 95% interval. [decimal]';
COMMENT ON COLUMN experience_summary."credibility" IS 'The weight that the ratio deserves, from 0 to 1. It is full at 1,083 deaths. [decimal]';
COMMENT ON COLUMN experience_summary."factor" IS '1 + credibility × (ratio − 1): what the experience suggests multiplying the table by. [decimal]';
COMMENT ON COLUMN experience_summary."ratio_amount" IS 'The ratio, with each life weighted by its amount. [decimal]';
COMMENT ON COLUMN experience_summary."low_amount" IS 'The lower end of the 95% interval by amount. [decimal]';
COMMENT ON COLUMN experience_summary."high_amount" IS 'The upper end of the 95% interval by amount. [decimal]';
COMMENT ON COLUMN experience_summary."credibility_amount" IS 'The weight that the ratio by amount deserves. Unequal amounts lower it. [decimal]';
COMMENT ON COLUMN experience_summary."factor_amount" IS '1 + credibility_amount × (ratio_amount − 1). [decimal]';
COMMENT ON COLUMN experience_summary."position" IS 'The row''s place in the natural order of the groups, from 0. [number]';

CREATE OR REPLACE TEMP VIEW flat_equivalents AS
SELECT run_id, scenario, pv_change, pv_change_ratio, q_change, reason
FROM stored('flat_equivalents') JOIN stored('results') USING (run_id, scenario);
COMMENT ON VIEW flat_equivalents IS 'For each scenario that shocks mortality, the flat change in q, at every age and for ever, that would cost the same.';
COMMENT ON COLUMN flat_equivalents."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN flat_equivalents."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN flat_equivalents."pv_change" IS 'pv less that of the base scenario. [money]';
COMMENT ON COLUMN flat_equivalents."pv_change_ratio" IS 'pv_change as a share of the base value: 0.05 is 5%. [decimal]';
COMMENT ON COLUMN flat_equivalents."q_change" IS 'The change in every q: -0.2 is a fall of 20%. Null where there is none. [decimal]';
COMMENT ON COLUMN flat_equivalents."reason" IS 'Why there is none. [text]';

CREATE OR REPLACE TEMP VIEW flows AS
FROM stored('flows');
COMMENT ON VIEW flows IS 'Each leg''s expected payments, at most two a month, timed so that value and duration are the true ones.';
COMMENT ON COLUMN flows."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN flows."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN flows."leg" IS 'benefits, premiums or expenses. [text]';
COMMENT ON COLUMN flows."time" IS 'When the payment falls, from the valuation date. [years]';
COMMENT ON COLUMN flows."amount" IS 'The expected payment, not discounted. Premiums are positive too. [money]';

CREATE OR REPLACE TEMP VIEW guards AS
SELECT *, previous_run_id IN (SELECT run_id FROM store_standings() WHERE standing = 'stands') AS previous_run_stands
FROM stored('guards');
COMMENT ON VIEW guards IS 'Each guard that a run was checked against, what was observed, and whether it tripped.';
COMMENT ON COLUMN guards."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN guards."previous_run_stands" IS 'Whether the previous run still stands for its date. [true or false]';
COMMENT ON COLUMN guards."guard" IS 'The key of [guards] that was checked. [text]';
COMMENT ON COLUMN guards."allowed" IS 'The limit: a relative change, or days for the curve''s age. [decimal, or days]';
COMMENT ON COLUMN guards."observed" IS 'What was found, in the limit''s unit. [decimal, or days]';
COMMENT ON COLUMN guards."tripped" IS 'Whether the limit was passed. [true or false]';
COMMENT ON COLUMN guards."message" IS 'What was found, in words. [text]';
COMMENT ON COLUMN guards."previous_run_id" IS 'The run with which this one was compared. [text]';

CREATE OR REPLACE TEMP VIEW results AS
FROM stored('results');
COMMENT ON VIEW results IS 'Value, duration and convexity under each scenario, and their change against base.';
COMMENT ON COLUMN results."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN results."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN results."pv" IS 'Present value of benefits + expenses − premiums. [money]';
COMMENT ON COLUMN results."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN results."convexity" IS 'The mean of t(t + 1), weighted by present value. [years²]';
COMMENT ON COLUMN results."modified_duration" IS 'The relative fall in value for a unit rise in every spot rate. [years]';
COMMENT ON COLUMN results."modified_convexity" IS 'The second derivative of value in a parallel move of rates, over value. [years²]';
COMMENT ON COLUMN results."dv01" IS 'The rise in value when rates fall one basis point. [money]';
COMMENT ON COLUMN results."pv_change" IS 'pv less that of the base scenario. [money]';
COMMENT ON COLUMN results."pv_change_ratio" IS 'pv_change as a share of the base value: 0.05 is 5%. [decimal]';
COMMENT ON COLUMN results."duration_change" IS 'duration less that of the base scenario. [years]';

CREATE OR REPLACE TEMP VIEW history AS
SELECT valuation_date, policies, rejected, results.*
FROM results JOIN current_runs USING (run_id);
COMMENT ON VIEW history IS 'The results by valuation date, of the runs that stand.';
COMMENT ON COLUMN history."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN history."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN history."policies" IS 'The policies and plan members that were valued. [count]';
COMMENT ON COLUMN history."rejected" IS 'The bad rows that were set aside. [count]';
COMMENT ON COLUMN history."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN history."pv" IS 'Present value of benefits + expenses − premiums. [money]';
COMMENT ON COLUMN history."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN history."convexity" IS 'The mean of t(t + 1), weighted by present value. [years²]';
COMMENT ON COLUMN history."modified_duration" IS 'The relative fall in value for a unit rise in every spot rate. [years]';
COMMENT ON COLUMN history."modified_convexity" IS 'The second derivative of value in a parallel move of rates, over value. [years²]';
COMMENT ON COLUMN history."dv01" IS 'The rise in value when rates fall one basis point. [money]';
COMMENT ON COLUMN history."pv_change" IS 'pv less that of the base scenario. [money]';
COMMENT ON COLUMN history."pv_change_ratio" IS 'pv_change as a share of the base value: 0.05 is 5%. [decimal]';
COMMENT ON COLUMN history."duration_change" IS 'duration less that of the base scenario. [years]';

CREATE OR REPLACE TEMP VIEW holdings AS
FROM stored('holdings');
COMMENT ON VIEW holdings IS 'The bonds held, with the market value, spread and duration of each.';
COMMENT ON COLUMN holdings."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN holdings."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN holdings."bond_id" IS 'The bond''s id in the file of holdings. [text]';
COMMENT ON COLUMN holdings."maturity_years" IS 'The time from the valuation date to redemption. [years]';
COMMENT ON COLUMN holdings."coupon_rate" IS 'The coupon, as a share of the nominal. [decimal a year]';
COMMENT ON COLUMN holdings."frequency" IS 'The number of coupons. [count a year]';
COMMENT ON COLUMN holdings."redemption" IS 'What is repaid at maturity. [money for 100 of nominal]';
COMMENT ON COLUMN holdings."nominal" IS 'The nominal held. [money]';
COMMENT ON COLUMN holdings."price" IS 'The price on the valuation date, accrued interest included. [money for 100 of nominal]';
COMMENT ON COLUMN holdings."market_value" IS 'What the holding is worth at that price. [money]';
COMMENT ON COLUMN holdings."spread" IS 'What must be added to the basic spot rates to give the price. [decimal a year]';

CREATE OR REPLACE TEMP VIEW joint_stress AS
FROM stored('joint_stress');
COMMENT ON VIEW joint_stress IS 'The surplus for each mortality shock and rate shift, with the cross term that adding the two misses.';
COMMENT ON COLUMN joint_stress."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN joint_stress."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN joint_stress."assets" IS 'The value of the bonds and of future premiums. [money]';
COMMENT ON COLUMN joint_stress."liabilities" IS 'Present value of benefits + expenses. [money]';
COMMENT ON COLUMN joint_stress."surplus" IS 'Assets less liabilities. [money]';
COMMENT ON COLUMN joint_stress."rate_shift" IS 'What is added to every spot rate. [decimal a year]';
COMMENT ON COLUMN joint_stress."surplus_change" IS 'The surplus less that of the base scenario with no shift. [money]';
COMMENT ON COLUMN joint_stress."mortality_effect" IS 'The change in surplus from the scenario alone. [money]';
COMMENT ON COLUMN joint_stress."rate_effect" IS 'The change in surplus from the shift alone. [money]';
COMMENT ON COLUMN joint_stress."cross_term" IS 'What adding the two effects misses. [money]';

CREATE OR REPLACE TEMP VIEW kept_values AS
FROM stored('kept_values');
COMMENT ON VIEW kept_values IS 'Lives, amount, value and duration by each value of each kept column.';
COMMENT ON COLUMN kept_values."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN kept_values."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN kept_values."lives" IS 'The policies and plan members valued in the group. [count]';
COMMENT ON COLUMN kept_values."amount" IS 'The group''s yearly annuities and sums insured, added up. [money]';
COMMENT ON COLUMN kept_values."pv" IS 'Present value of benefits + expenses − premiums. [money]';
COMMENT ON COLUMN kept_values."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN kept_values."kept_column" IS 'The name of a kept column. Choose one: each covers the whole book. [text]';
COMMENT ON COLUMN kept_values."value" IS 'A value of that column. [text]';

CREATE OR REPLACE TEMP VIEW key_rates AS
FROM stored('key_rates');
COMMENT ON VIEW key_rates IS 'The liabilities'' duration and dv01 by key maturity. They add up to the figures in results.';
COMMENT ON COLUMN key_rates."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN key_rates."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN key_rates."maturity" IS 'The key maturity whose spot rate moves. [years]';
COMMENT ON COLUMN key_rates."duration" IS 'This maturity''s part of the Macaulay duration. [years]';
COMMENT ON COLUMN key_rates."modified_duration" IS 'This maturity''s part of the modified duration. [years]';
COMMENT ON COLUMN key_rates."dv01" IS 'The rise in value when this key rate falls one basis point. [money]';

CREATE OR REPLACE TEMP VIEW latest_run AS
SELECT * EXCLUDE (standing) FROM runs WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest_run IS 'The run that stands for the latest valuation date.';
COMMENT ON COLUMN latest_run."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest_run."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN latest_run."created_at" IS 'When the run was made. [time, UTC]';
COMMENT ON COLUMN latest_run."policies" IS 'The policies and plan members that were valued. [count]';
COMMENT ON COLUMN latest_run."rejected" IS 'The bad rows that were set aside. [count]';
COMMENT ON COLUMN latest_run."version" IS 'The version of Vitalicia that made the run. [text]';
COMMENT ON COLUMN latest_run."input_hashes" IS 'The SHA-256 of each input file. [JSON]';
COMMENT ON COLUMN latest_run."settings" IS 'The run''s settings. [JSON]';
COMMENT ON COLUMN latest_run."warnings" IS 'What the run warned of. [list of text]';
COMMENT ON COLUMN latest_run."superseded" IS 'True of every run that does not stand. [true or false]';
COMMENT ON COLUMN latest_run."rows_read" IS 'All the rows read: valued, not in force or set aside. [count]';
COMMENT ON COLUMN latest_run."in_force" IS 'The rows in which the holder is alive and the policy has not ended. [count]';
COMMENT ON COLUMN latest_run."widows" IS 'The rows in which the holder has died and a spouse is paid, or will be. [count]';
COMMENT ON COLUMN latest_run."guarantees" IS 'The rows in which the holder has died and guaranteed payments remain. [count]';
COMMENT ON COLUMN latest_run."not_in_force" IS 'The rows in which the policy has ended, or a death has left nothing to pay. [count]';

CREATE OR REPLACE TEMP VIEW legs AS
FROM stored('legs');
COMMENT ON VIEW legs IS 'The measures of benefits, premiums and expenses; of liabilities (benefits + expenses); of the financial assets that these need.';
COMMENT ON COLUMN legs."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN legs."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN legs."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN legs."convexity" IS 'The mean of t(t + 1), weighted by present value. [years²]';
COMMENT ON COLUMN legs."modified_duration" IS 'The relative fall in value for a unit rise in every spot rate. [years]';
COMMENT ON COLUMN legs."modified_convexity" IS 'The second derivative of value in a parallel move of rates, over value. [years²]';
COMMENT ON COLUMN legs."dv01" IS 'The rise in value when rates fall one basis point. [money]';
COMMENT ON COLUMN legs."leg" IS 'benefits, premiums, expenses, liabilities or financial_assets. The last two are made of the others. [text]';
COMMENT ON COLUMN legs."pv" IS 'Present value of the leg''s payments. [money]';

CREATE OR REPLACE TEMP VIEW life_expectancy AS
SELECT run_id, scenario, sex, age, years,
       12 * (years - max(years) FILTER (scenario = 'base') OVER (PARTITION BY run_id, sex, age)) AS months_change
FROM stored('life_expectancy');
COMMENT ON VIEW life_expectancy IS 'The complete expectation of life at each whole age, for that age''s generation, on the run''s annuity table.';
COMMENT ON COLUMN life_expectancy."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN life_expectancy."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN life_expectancy."sex" IS 'The life''s sex. [M or F]';
COMMENT ON COLUMN life_expectancy."age" IS 'The whole age on the valuation date. The life was born in the valuation year less that age. [years]';
COMMENT ON COLUMN life_expectancy."years" IS 'The years still to live. [years]';
COMMENT ON COLUMN life_expectancy."months_change" IS 'The scenario''s expectation less the base''s. [months]';

CREATE OR REPLACE TEMP VIEW longevity_expectancy AS
FROM stored('longevity_expectancy');
COMMENT ON VIEW longevity_expectancy IS 'The population''s life expectancy on each calendar year''s rates: its past, and thirty years under each model. It is not the book''s.';
COMMENT ON COLUMN longevity_expectancy."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN longevity_expectancy."model" IS 'lee_carter or cbd. Read both: the choice of model matters more than anything else. [text]';
COMMENT ON COLUMN longevity_expectancy."sex" IS 'The population''s sex. [M or F]';
COMMENT ON COLUMN longevity_expectancy."age" IS '65, or the nearest age fitted. [years]';
COMMENT ON COLUMN longevity_expectancy."year" IS 'The calendar year. [year]';
COMMENT ON COLUMN longevity_expectancy."observed" IS 'From the population''s own rates, where it has them. [years]';
COMMENT ON COLUMN longevity_expectancy."central" IS 'From the model''s fitted rates, and then its central projection. [years]';
COMMENT ON COLUMN longevity_expectancy."low" IS 'The projection''s lower limit at the run''s level. [years]';
COMMENT ON COLUMN longevity_expectancy."high" IS 'Its upper limit. [years]';

CREATE OR REPLACE TEMP VIEW longevity_models AS
FROM stored('longevity_models');
COMMENT ON VIEW longevity_models IS 'The fits behind longevity_risk: a row for each index of each model and sex.';
COMMENT ON COLUMN longevity_models."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN longevity_models."model" IS 'lee_carter or cbd. Read both: the choice of model matters more than anything else. [text]';
COMMENT ON COLUMN longevity_models."sex" IS 'Each is fitted by itself. [M or F]';
COMMENT ON COLUMN longevity_models."index" IS 'k for Lee-Carter; k1 (level) and k2 (slope in age) for CBD. [text]';
COMMENT ON COLUMN longevity_models."drift" IS 'The index''s mean yearly step. [number]';
COMMENT ON COLUMN longevity_models."sigma" IS 'The standard deviation of that step. [number]';
COMMENT ON COLUMN longevity_models."deviance" IS 'The Poisson deviance of that model and sex. It repeats on each of their indices. [number]';
COMMENT ON COLUMN longevity_models."log_likelihood" IS 'Their log-likelihood, which repeats too. [number]';
COMMENT ON COLUMN longevity_models."population" IS 'The source of the deaths and exposures. [text]';
COMMENT ON COLUMN longevity_models."first_age" IS 'The youngest age fitted. [years]';
COMMENT ON COLUMN longevity_models."last_age" IS 'The oldest. [years]';
COMMENT ON COLUMN longevity_models."first_year" IS 'The first calendar year fitted. [year]';
COMMENT ON COLUMN longevity_models."last_year" IS 'The last. [year]';
COMMENT ON COLUMN longevity_models."omitted" IS 'The years between those that were left out. [text]';

CREATE OR REPLACE TEMP VIEW longevity_paths AS
FROM stored('longevity_paths');
COMMENT ON VIEW longevity_paths IS 'The book''s value and duration on each simulated future. It needs paths under [longevity].';
COMMENT ON COLUMN longevity_paths."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN longevity_paths."model" IS 'lee_carter or cbd. Read both: the choice of model matters more than anything else. [text]';
COMMENT ON COLUMN longevity_paths."horizon" IS 'one_year (one more year is seen, and the trend is estimated again) or run_off (until the last life dies). [text]';
COMMENT ON COLUMN longevity_paths."path" IS 'From 1. [number]';
COMMENT ON COLUMN longevity_paths."pv" IS 'The present value on that path. [money]';
COMMENT ON COLUMN longevity_paths."duration" IS 'Its Macaulay duration. Null where the value can change sign. [years]';

CREATE OR REPLACE TEMP VIEW longevity_return_periods AS
SELECT run_id, scenario, model, horizon, pv_change, return_period
FROM stored('longevity_return_periods') JOIN stored('results') USING (run_id, scenario)
ORDER BY run_id, scenario, model DESC, horizon;
COMMENT ON VIEW longevity_return_periods IS 'How rare the loss of each rung of the longevity ladder is, under each model and horizon.';
COMMENT ON COLUMN longevity_return_periods."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN longevity_return_periods."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN longevity_return_periods."pv_change" IS 'pv less that of the base scenario. [money]';
COMMENT ON COLUMN longevity_return_periods."model" IS 'lee_carter or cbd. Read both: the choice of model matters more than anything else. [text]';
COMMENT ON COLUMN longevity_return_periods."horizon" IS 'one_year (one more year is seen, and the trend is estimated again) or run_off (until the last life dies). [text]';
COMMENT ON COLUMN longevity_return_periods."return_period" IS 'One in about so many years, or run-offs, loses as much, up to a million. Null where the rung is no loss. [number]';

CREATE OR REPLACE TEMP VIEW longevity_risk AS
SELECT run_id, model, horizon, level, pv_change AS loss, pv_change_ratio AS loss_ratio, 0 - q_change AS equivalent_fall,
       standard_loss, standard_return_period, duration, scenario, may_mislead
FROM stored('longevity_risk')
JOIN stored('results') USING (run_id, scenario)
JOIN stored('scenarios') USING (run_id, scenario)
LEFT JOIN stored('flat_equivalents') USING (run_id, scenario)
ORDER BY run_id, position;
COMMENT ON VIEW longevity_risk IS 'The loss from longevity at the chosen level, 1 in 200 by default, for each model and horizon, beside Solvency II''s 20%.';
COMMENT ON COLUMN longevity_risk."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN longevity_risk."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN longevity_risk."model" IS 'lee_carter or cbd. Read both: the choice of model matters more than anything else. [text]';
COMMENT ON COLUMN longevity_risk."horizon" IS 'one_year (one more year is seen, and the trend is estimated again) or run_off (until the last life dies). [text]';
COMMENT ON COLUMN longevity_risk."level" IS 'The probability that the loss is not passed: 0.995 is 1 in 200. [decimal]';
COMMENT ON COLUMN longevity_risk."loss" IS 'The value on the adverse path, less the base value. [money]';
COMMENT ON COLUMN longevity_risk."loss_ratio" IS 'loss as a share of the base value. [decimal]';
COMMENT ON COLUMN longevity_risk."equivalent_fall" IS 'The fall in every q that costs the same: 0.2 is 20%, and a rise is negative. Null where there is none. [decimal]';
COMMENT ON COLUMN longevity_risk."standard_loss" IS 'What Solvency II''s fall of 20% costs the whole book. The SCR counts only the policies that lose. [money]';
COMMENT ON COLUMN longevity_risk."standard_return_period" IS 'One in about so many futures loses as much as that, up to a million. Null where it is no loss. [number]';
COMMENT ON COLUMN longevity_risk."scenario" IS 'The adverse path, as the other views name it. [text]';
COMMENT ON COLUMN longevity_risk."may_mislead" IS 'Annuities and death cover nearly cancel, so check the loss with paths under [longevity]. [true or false]';

CREATE OR REPLACE TEMP VIEW longevity_simulation AS
SELECT simulated.*, pv_change AS path_loss
FROM stored('longevity_simulation') AS simulated
JOIN stored('longevity_risk') USING (run_id, model, horizon)
JOIN stored('results') USING (run_id, scenario)
ORDER BY run_id, model DESC, horizon;
COMMENT ON VIEW longevity_simulation IS 'The simulated loss from longevity, with its sampling error, beside the single adverse path''s. It needs paths under [longevity].';
COMMENT ON COLUMN longevity_simulation."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN longevity_simulation."model" IS 'lee_carter or cbd. Read both: the choice of model matters more than anything else. [text]';
COMMENT ON COLUMN longevity_simulation."horizon" IS 'one_year (one more year is seen, and the trend is estimated again) or run_off (until the last life dies). [text]';
COMMENT ON COLUMN longevity_simulation."paths" IS 'The futures simulated. [count]';
COMMENT ON COLUMN longevity_simulation."seed" IS 'The same seed gives the same paths. [number]';
COMMENT ON COLUMN longevity_simulation."loss" IS 'The simulated value at the level, less the base value. [money]';
COMMENT ON COLUMN longevity_simulation."loss_low" IS 'The lower end of that figure''s 95% interval. [money]';
COMMENT ON COLUMN longevity_simulation."loss_high" IS 'Its upper end. Null where the paths are too few to give one. [money]';
COMMENT ON COLUMN longevity_simulation."standard_error" IS 'The sampling error of loss, from that interval. [money]';
COMMENT ON COLUMN longevity_simulation."path_loss" IS 'The loss in longevity_risk, for comparison. [money]';
COMMENT ON COLUMN longevity_simulation."mean_pv" IS 'The mean of the simulated values. [money]';
COMMENT ON COLUMN longevity_simulation."sd_pv" IS 'Their standard deviation. [money]';
COMMENT ON COLUMN longevity_simulation."mean_duration" IS 'The mean of the simulated durations. Null where the value can change sign. [years]';
COMMENT ON COLUMN longevity_simulation."sd_duration" IS 'Their standard deviation. [years]';
COMMENT ON COLUMN longevity_simulation."duration_low" IS 'The duration at one less the level: 0.5% by default. [years]';
COMMENT ON COLUMN longevity_simulation."duration_high" IS 'The duration at the level: 99.5% by default. [years]';

CREATE OR REPLACE TEMP VIEW mortality_results AS
WITH causes AS (SELECT run_id, bool_or(gives_deaths) AS are_given FROM stored('census') GROUP BY run_id)
SELECT
    run_id,
    left(run_id, 10)::DATE AS valuation_date,
    coalesce(sum(amount) FILTER (step = 'survivorship'), 0) AS survivorship,
    coalesce(sum(amount) FILTER (step = 'deaths'), 0) AS deaths,
    coalesce(sum(amount) FILTER (step IN ('exits', 'staying_in_service') AND are_given IS NOT true), 0) AS exits,
    survivorship + deaths + exits AS result
FROM stored('changes') LEFT JOIN causes USING (run_id)
GROUP BY run_id;
COMMENT ON VIEW mortality_results IS 'The mortality result of each run''s walk. A positive one raises the liability. Exits count where no causes are given.';
COMMENT ON COLUMN mortality_results."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN mortality_results."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN mortality_results."survivorship" IS 'The cost of taking everyone in the previous run as still alive. [money]';
COMMENT ON COLUMN mortality_results."deaths" IS 'The effect of the deaths recorded since the previous run. [money]';
COMMENT ON COLUMN mortality_results."exits" IS 'The effect of the policies that left, where the file gives no causes. For a plan it is net of staying_in_service, as it holds the leavers too. [money]';
COMMENT ON COLUMN mortality_results."result" IS 'The three added up. A positive one raises the liability. [money]';

CREATE OR REPLACE TEMP VIEW plan_cashflows AS
FROM stored('plan_cashflows');
COMMENT ON VIEW plan_cashflows IS 'The plan''s expected pensions by year and cause, in total and accrued, and the entry-age contributions.';
COMMENT ON COLUMN plan_cashflows."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN plan_cashflows."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN plan_cashflows."year" IS 'The year after the valuation date in which the payment falls, from 1. Year 0 is the day itself. [years]';
COMMENT ON COLUMN plan_cashflows."retirement" IS 'Retirement pensions expected in the year, not discounted. [money]';
COMMENT ON COLUMN plan_cashflows."disability" IS 'Disability pensions expected in the year, not discounted. [money]';
COMMENT ON COLUMN plan_cashflows."death" IS 'Survivors'' pensions expected in the year, not discounted. [money]';
COMMENT ON COLUMN plan_cashflows."turnover" IS 'Leavers'' pensions expected in the year, not discounted. [money]';
COMMENT ON COLUMN plan_cashflows."accrued_retirement" IS 'The part of retirement that has accrued. [money]';
COMMENT ON COLUMN plan_cashflows."accrued_disability" IS 'The part of disability that has accrued. [money]';
COMMENT ON COLUMN plan_cashflows."accrued_death" IS 'The part of death that has accrued. [money]';
COMMENT ON COLUMN plan_cashflows."accrued_turnover" IS 'The part of turnover that has accrued. [money]';
COMMENT ON COLUMN plan_cashflows."contributions" IS 'Entry-age contributions expected in the year, not discounted. [money]';

CREATE OR REPLACE TEMP VIEW plan_census AS
FROM stored('plan_census');
COMMENT ON VIEW plan_census IS 'The plan''s members by status: their number, mean age and service, and total salaries and pensions.';
COMMENT ON COLUMN plan_census."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN plan_census."status" IS 'active, deferred, retired, disabled or survivor. [text]';
COMMENT ON COLUMN plan_census."members" IS 'The members with that status. [count]';
COMMENT ON COLUMN plan_census."men" IS 'The men among them. [count]';
COMMENT ON COLUMN plan_census."women" IS 'The women among them. [count]';
COMMENT ON COLUMN plan_census."mean_age" IS 'Their mean age on the valuation date. [years]';
COMMENT ON COLUMN plan_census."mean_service" IS 'Their mean service so far. [years]';
COMMENT ON COLUMN plan_census."salary" IS 'Their salaries, added up. [money a year]';
COMMENT ON COLUMN plan_census."pension" IS 'Their pensions, added up. [money a year]';

CREATE OR REPLACE TEMP VIEW plan_exits AS
FROM stored('plan_exits');
COMMENT ON VIEW plan_exits IS 'Of the members now active, how many leave in each year by each cause, and how many are in service at its end.';
COMMENT ON COLUMN plan_exits."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN plan_exits."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN plan_exits."year" IS 'The year after the valuation date in which the payment falls, from 1. Year 0 is the day itself. [years]';
COMMENT ON COLUMN plan_exits."retirement" IS 'Active members expected to retire in the year. [count]';
COMMENT ON COLUMN plan_exits."disability" IS 'Those expected to become disabled in the year. [count]';
COMMENT ON COLUMN plan_exits."death" IS 'Those expected to die in service in the year. [count]';
COMMENT ON COLUMN plan_exits."turnover" IS 'Those expected to leave in the year for any other cause. [count]';
COMMENT ON COLUMN plan_exits."in_service" IS 'Those expected to be in service at the end of the year. [count]';

CREATE OR REPLACE TEMP VIEW plan_funding AS
SELECT * EXCLUDE (fund_cover) FROM stored('plan_funding');
COMMENT ON VIEW plan_funding IS 'The plan''s supplementary provision, what remains to fund, and the level contribution that pays it off.';
COMMENT ON COLUMN plan_funding."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN plan_funding."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN plan_funding."retrospective_provision" IS 'The provision on base mortality at the technical rate. [money]';
COMMENT ON COLUMN plan_funding."prospective_provision" IS 'The provision under the scenario, on its curve. [money]';
COMMENT ON COLUMN plan_funding."supplementary_provision" IS 'The prospective provision less the retrospective one. [money]';
COMMENT ON COLUMN plan_funding."fund_change" IS 'The fund''s value under the scenario, less its value at the technical rate. [money]';
COMMENT ON COLUMN plan_funding."to_fund" IS 'The supplementary provision less the change in the fund. [money]';
COMMENT ON COLUMN plan_funding."due_now" IS 'The part of to_fund that belongs to members with no service left. [money]';
COMMENT ON COLUMN plan_funding."level_contribution" IS 'What pays off the active members'' part, yearly in advance while in service. [money a year]';

CREATE OR REPLACE TEMP VIEW plan_member_events AS
FROM stored('member_events', by_name := true);
COMMENT ON VIEW plan_member_events IS 'Each member with a death, an exit or a predecessor, as the file gave the row, and what became of it.';
COMMENT ON COLUMN plan_member_events."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN plan_member_events."member_id" IS 'The member''s id in the member file. [text]';
COMMENT ON COLUMN plan_member_events."sex" IS 'M or F. [text]';
COMMENT ON COLUMN plan_member_events."birth_date" IS 'The member''s date of birth. [date]';
COMMENT ON COLUMN plan_member_events."entry_date" IS 'When service began. [date]';
COMMENT ON COLUMN plan_member_events."salary" IS 'An active member''s salary for the coming year. [money a year]';
COMMENT ON COLUMN plan_member_events."pension" IS 'The pension as it stands on the valuation date, of a member who is not active. [money a year]';
COMMENT ON COLUMN plan_member_events."status" IS 'The member''s status, as the file has it. [text]';
COMMENT ON COLUMN plan_member_events."death_date" IS 'The day of the death, as the file has it, even if that is after the valuation date. [date]';
COMMENT ON COLUMN plan_member_events."exit_date" IS 'The day of the exit, as the file has it, even if that is after the valuation date. [date]';
COMMENT ON COLUMN plan_member_events."previous_id" IS 'In a survivor''s row, the id of the member who died. [text]';
COMMENT ON COLUMN plan_member_events."outcome" IS 'What became of the row in this valuation. [text]';
COMMENT ON COLUMN plan_member_events."is_valued" IS 'Whether anything is still owed on the row. [true or false]';
COMMENT ON COLUMN plan_member_events."died_on" IS 'When the member died, if that was by the valuation date. [date]';
COMMENT ON COLUMN plan_member_events."left_on" IS 'When the member left service, if that was by the valuation date. [date]';
COMMENT ON COLUMN plan_member_events."ended_on" IS 'When the member''s rights ended, if that was by the valuation date. [date]';
COMMENT ON COLUMN plan_member_events."earned" IS 'The pension that the member had earned. [money a year]';
COMMENT ON COLUMN plan_member_events."spouse_pension" IS 'The pension of the spouse that the plan assumes. [money a year]';

CREATE OR REPLACE TEMP VIEW plan_member_funding AS
SELECT
    run_id,
    member_id,
    scenario,
    retrospective_provision,
    provision AS prospective_provision,
    provision - retrospective_provision AS supplementary_provision,
    fund_cover * abs(supplementary_provision) AS fund_change,
    supplementary_provision - coalesce(fund_change, 0) AS to_fund,
    to_fund / nullif(service_annuity, 0) AS level_contribution
FROM stored('plan_members')
JOIN (SELECT run_id, member_id, retrospective_provision FROM stored('members')) USING (run_id, member_id)
JOIN (SELECT run_id, scenario, fund_cover FROM stored('plan_funding')) USING (run_id, scenario);
COMMENT ON VIEW plan_member_funding IS 'Each member''s part of plan_funding. The level contribution is empty for those who have no service left.';
COMMENT ON COLUMN plan_member_funding."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN plan_member_funding."member_id" IS 'The member''s id in the member file. [text]';
COMMENT ON COLUMN plan_member_funding."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN plan_member_funding."retrospective_provision" IS 'The provision on base mortality at the technical rate. [money]';
COMMENT ON COLUMN plan_member_funding."prospective_provision" IS 'The provision under the scenario, on its curve. [money]';
COMMENT ON COLUMN plan_member_funding."supplementary_provision" IS 'The prospective provision less the retrospective one. [money]';
COMMENT ON COLUMN plan_member_funding."fund_change" IS 'The fund''s value under the scenario, less its value at the technical rate. [money]';
COMMENT ON COLUMN plan_member_funding."to_fund" IS 'The supplementary provision less the change in the fund. [money]';
COMMENT ON COLUMN plan_member_funding."level_contribution" IS 'What pays off the active members'' part, yearly in advance while in service. [money a year]';

CREATE OR REPLACE TEMP VIEW plan_member_terms AS
FROM stored('members', by_name := true);
COMMENT ON VIEW plan_member_terms IS 'Each member''s data as it was understood, and the base values under each cost method.';
COMMENT ON COLUMN plan_member_terms."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN plan_member_terms."retrospective_provision" IS 'The provision on base mortality at the technical rate. [money]';
COMMENT ON COLUMN plan_member_terms."member_id" IS 'The member''s id in the member file. [text]';
COMMENT ON COLUMN plan_member_terms."status" IS 'active, deferred, retired, disabled or survivor. [text]';
COMMENT ON COLUMN plan_member_terms."sex" IS 'M or F. [text]';
COMMENT ON COLUMN plan_member_terms."birth_date" IS 'The member''s date of birth. [date]';
COMMENT ON COLUMN plan_member_terms."entry_date" IS 'When service began. [date]';
COMMENT ON COLUMN plan_member_terms."salary" IS 'An active member''s salary for the coming year. [money a year]';
COMMENT ON COLUMN plan_member_terms."pension" IS 'The pension as it stands on the valuation date, of a member who is not active. [money a year]';
COMMENT ON COLUMN plan_member_terms."contribution_rate" IS 'The entry-age contribution, as a share of salary. [decimal]';
COMMENT ON COLUMN plan_member_terms."projected_unit_credit_provision" IS 'The base provision by the projected unit credit method. [money]';
COMMENT ON COLUMN plan_member_terms."unit_credit_provision" IS 'The base provision by the unit credit method. [money]';
COMMENT ON COLUMN plan_member_terms."entry_age_provision" IS 'The base provision by the entry-age method. [money]';
COMMENT ON COLUMN plan_member_terms."projected_unit_credit_normal_cost" IS 'The coming year''s cost by the projected unit credit method. [money]';
COMMENT ON COLUMN plan_member_terms."unit_credit_normal_cost" IS 'The coming year''s cost by the unit credit method. [money]';
COMMENT ON COLUMN plan_member_terms."entry_age_normal_cost" IS 'The coming year''s cost by the entry-age method. [money]';

CREATE OR REPLACE TEMP VIEW plan_members AS
SELECT
    v.* EXCLUDE (service_annuity),
    m.* EXCLUDE (
        run_id, member_id, contribution_rate, retrospective_provision,
        projected_unit_credit_provision, unit_credit_provision, entry_age_provision,
        projected_unit_credit_normal_cost, unit_credit_normal_cost, entry_age_normal_cost
    )
FROM stored('plan_members') AS v
JOIN stored('members', by_name := true) AS m USING (run_id, member_id);
COMMENT ON VIEW plan_members IS 'Each member''s benefits, provision and normal cost under each scenario, with the kept columns.';
COMMENT ON COLUMN plan_members."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN plan_members."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN plan_members."member_id" IS 'The member''s id in the member file. [text]';
COMMENT ON COLUMN plan_members."status" IS 'active, deferred, retired, disabled or survivor. [text]';
COMMENT ON COLUMN plan_members."sex" IS 'M or F. [text]';
COMMENT ON COLUMN plan_members."birth_date" IS 'The member''s date of birth. [date]';
COMMENT ON COLUMN plan_members."entry_date" IS 'When service began. [date]';
COMMENT ON COLUMN plan_members."salary" IS 'An active member''s salary for the coming year. [money a year]';
COMMENT ON COLUMN plan_members."pension" IS 'The pension as it stands on the valuation date, of a member who is not active. [money a year]';
COMMENT ON COLUMN plan_members."pv_benefits" IS 'Present value of all benefits, for past and future service. [money]';
COMMENT ON COLUMN plan_members."provision" IS 'The provision by the plan''s cost method. [money]';
COMMENT ON COLUMN plan_members."normal_cost" IS 'The coming year''s cost by the plan''s cost method. [money]';
COMMENT ON COLUMN plan_members."duration" IS 'Macaulay duration of the provision. [years]';

CREATE OR REPLACE TEMP VIEW plan_methods AS
FROM stored('plan_methods');
COMMENT ON VIEW plan_methods IS 'The plan''s provision and normal cost under each cost method.';
COMMENT ON COLUMN plan_methods."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN plan_methods."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN plan_methods."cost_method" IS 'projected_unit_credit, unit_credit or entry_age. [text]';
COMMENT ON COLUMN plan_methods."provision" IS 'The plan''s provision by that method. [money]';
COMMENT ON COLUMN plan_methods."normal_cost" IS 'The coming year''s cost by that method. [money]';

CREATE OR REPLACE TEMP VIEW plan_not_in_force AS
SELECT * EXCLUDE (is_valued) FROM plan_member_events WHERE NOT is_valued;
COMMENT ON VIEW plan_not_in_force IS 'The members who are not valued, with their dates and amounts.';
COMMENT ON COLUMN plan_not_in_force."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN plan_not_in_force."member_id" IS 'The member''s id in the member file. [text]';
COMMENT ON COLUMN plan_not_in_force."status" IS 'The member''s status, as the file has it. [text]';
COMMENT ON COLUMN plan_not_in_force."sex" IS 'M or F. [text]';
COMMENT ON COLUMN plan_not_in_force."birth_date" IS 'The member''s date of birth. [date]';
COMMENT ON COLUMN plan_not_in_force."entry_date" IS 'When service began. [date]';
COMMENT ON COLUMN plan_not_in_force."salary" IS 'An active member''s salary for the coming year. [money a year]';
COMMENT ON COLUMN plan_not_in_force."pension" IS 'The pension as it stands on the valuation date, of a member who is not active. [money a year]';
COMMENT ON COLUMN plan_not_in_force."death_date" IS 'The day of the death, as the file has it, even if that is after the valuation date. [date]';
COMMENT ON COLUMN plan_not_in_force."exit_date" IS 'The day of the exit, as the file has it, even if that is after the valuation date. [date]';
COMMENT ON COLUMN plan_not_in_force."previous_id" IS 'In a survivor''s row, the id of the member who died. [text]';
COMMENT ON COLUMN plan_not_in_force."outcome" IS 'What became of the row in this valuation. [text]';
COMMENT ON COLUMN plan_not_in_force."died_on" IS 'When the member died, if that was by the valuation date. [date]';
COMMENT ON COLUMN plan_not_in_force."left_on" IS 'When the member left service, if that was by the valuation date. [date]';
COMMENT ON COLUMN plan_not_in_force."ended_on" IS 'When the member''s rights ended, if that was by the valuation date. [date]';
COMMENT ON COLUMN plan_not_in_force."earned" IS 'The pension that the member had earned. [money a year]';
COMMENT ON COLUMN plan_not_in_force."spouse_pension" IS 'The pension of the spouse that the plan assumes. [money a year]';

CREATE OR REPLACE TEMP VIEW plan_rules AS
FROM stored('plan_rules');
COMMENT ON VIEW plan_rules IS 'The pension plan''s main rules, and all of them as JSON.';
COMMENT ON COLUMN plan_rules."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN plan_rules."as_of" IS 'When the member file''s amounts were true. Empty for the valuation date. [date]';
COMMENT ON COLUMN plan_rules."cost_method" IS 'projected_unit_credit, unit_credit or entry_age. [text]';
COMMENT ON COLUMN plan_rules."retirement_age" IS 'The age at which members retire. [years]';
COMMENT ON COLUMN plan_rules."accrual_rate" IS 'The share of salary that each year of service adds to the pension. [decimal]';
COMMENT ON COLUMN plan_rules."salary_growth" IS 'The rise in salaries. [decimal a year]';
COMMENT ON COLUMN plan_rules."technical_rate" IS 'The rate at which contributions were set. [decimal a year]';
COMMENT ON COLUMN plan_rules."rules" IS 'All the plan''s rules, with its decrement rates. [JSON]';

CREATE OR REPLACE TEMP VIEW plan_values AS
FROM stored('plan_values');
COMMENT ON VIEW plan_values IS 'The plan''s benefits, provision, normal cost, duration and convexity, by status and for ''all''.';
COMMENT ON COLUMN plan_values."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN plan_values."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN plan_values."pv_benefits" IS 'Present value of all benefits, for past and future service. [money]';
COMMENT ON COLUMN plan_values."provision" IS 'The provision by the plan''s cost method. [money]';
COMMENT ON COLUMN plan_values."normal_cost" IS 'The coming year''s cost by the plan''s cost method. [money]';
COMMENT ON COLUMN plan_values."duration" IS 'Macaulay duration of the provision. [years]';
COMMENT ON COLUMN plan_values."convexity" IS 'The mean of t(t + 1), weighted by present value. [years²]';
COMMENT ON COLUMN plan_values."modified_duration" IS 'The relative fall in value for a unit rise in every spot rate. [years]';
COMMENT ON COLUMN plan_values."modified_convexity" IS 'The second derivative of value in a parallel move of rates, over value. [years²]';
COMMENT ON COLUMN plan_values."dv01" IS 'The rise in value when rates fall one basis point. [money]';
COMMENT ON COLUMN plan_values."status" IS 'The members'' status, or all for the whole plan. Leave all out of a sum. [text]';
COMMENT ON COLUMN plan_values."benefits_duration" IS 'Macaulay duration of all benefits, for past and future service. [years]';
COMMENT ON COLUMN plan_values."benefits_convexity" IS 'Convexity of all benefits, for past and future service. [years²]';

CREATE OR REPLACE TEMP VIEW policy_events AS
SELECT * RENAME (standing AS state) FROM stored('policy_events');
COMMENT ON VIEW policy_events IS 'The policies that are not simply in force, or that have a previous_id, with the dates of what has happened to them.';
COMMENT ON COLUMN policy_events."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN policy_events."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN policy_events."state" IS 'The policy''s place in the census: in_force, guarantee, widow or not_in_force. [text]';
COMMENT ON COLUMN policy_events."status" IS 'in_force, suspended, dead or ended, on the valuation date. [text]';
COMMENT ON COLUMN policy_events."death_date" IS 'When the holder died, if that was by the valuation date. [date]';
COMMENT ON COLUMN policy_events."spouse_death_date" IS 'When the spouse died, if that was by the valuation date. [date]';
COMMENT ON COLUMN policy_events."exit_date" IS 'When the contract ended for another cause, if that was by the valuation date. [date]';
COMMENT ON COLUMN policy_events."entry_date" IS 'Since when the insurer would have known of a death. [date]';
COMMENT ON COLUMN policy_events."death_is_dated" IS 'False where the file gives no day for the holder''s death. [true or false]';
COMMENT ON COLUMN policy_events."previous_id" IS 'The id that the policy had before it passed to a spouse. [text]';

CREATE OR REPLACE TEMP VIEW policy_terms AS
SELECT
    p.run_id,
    p.policy_id,
    p.amount,
    p.premium,
    c.step_share * p.amount AS escalation_step,
    c.* EXCLUDE (
        run_id, cohort, lives, amount, premium, step_share, death_benefit_share, death_step_share, death_floor_share,
        escalation_month, premium_frequency, indexed, spouse_dead, standing
    ),
    coalesce(c.death_benefit_share, 0) * p.amount AS death_benefit,
    coalesce(c.death_step_share, 0) * p.amount AS death_benefit_step,
    coalesce(c.death_floor_share, 0) * p.amount AS death_benefit_floor,
    c.escalation_month,
    coalesce(c.indexed, false) AS indexed,
    coalesce(c.premium_frequency, 1) AS premium_frequency,
    coalesce(c.standing, 'in_force') AS state
FROM stored('policies', by_name := true) AS p
JOIN stored('cohorts') AS c USING (run_id, cohort);
COMMENT ON VIEW policy_terms IS 'Each policy''s terms as they were understood, and where it stands.';
COMMENT ON COLUMN policy_terms."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN policy_terms."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN policy_terms."amount" IS 'The yearly annuity or the sum insured, as the file has it, even if the policy is not in force. [money]';
COMMENT ON COLUMN policy_terms."premium" IS 'The premium, as the file has it, even if the policy is not in force. [money a year]';
COMMENT ON COLUMN policy_terms."product" IS 'The kind of contract, such as annuity or term. [text]';
COMMENT ON COLUMN policy_terms."escalation_step" IS 'The fixed sum by which the annuity rises each year. [money a year]';
COMMENT ON COLUMN policy_terms."birth_date" IS 'The holder''s date of birth. [date]';
COMMENT ON COLUMN policy_terms."sex" IS 'The holder''s sex, M or F. [text]';
COMMENT ON COLUMN policy_terms."frequency" IS 'The number of payments: 1, 2, 4, 12 or 14. [count a year]';
COMMENT ON COLUMN policy_terms."timing" IS 'arrears or advance. [text]';
COMMENT ON COLUMN policy_terms."deferral_years" IS 'The time from as_of until the contract starts. [years]';
COMMENT ON COLUMN policy_terms."term_years" IS 'How long the contract lasts after the deferral. Empty for life, or where end_date is given. [years]';
COMMENT ON COLUMN policy_terms."first_payment_date" IS 'The day of the first payment, from which the others are counted. [date]';
COMMENT ON COLUMN policy_terms."start_date" IS 'When the contract starts, if it was given as a date. [date]';
COMMENT ON COLUMN policy_terms."end_date" IS 'When the contract ends, if it was given as a date. [date]';
COMMENT ON COLUMN policy_terms."escalation" IS 'The annuity''s compound increase. [decimal a year]';
COMMENT ON COLUMN policy_terms."guarantee_years" IS 'How long the annuity is paid, dead or alive. [years]';
COMMENT ON COLUMN policy_terms."guarantee_end_date" IS 'When the guarantee ends, if it was given as a date. [date]';
COMMENT ON COLUMN policy_terms."reversion" IS 'The share of the annuity that continues to the spouse. [decimal]';
COMMENT ON COLUMN policy_terms."spouse_birth_date" IS 'The spouse''s date of birth. [date]';
COMMENT ON COLUMN policy_terms."spouse_sex" IS 'The spouse''s sex, M or F. [text]';
COMMENT ON COLUMN policy_terms."premium_years" IS 'How long premiums are still paid. [years]';
COMMENT ON COLUMN policy_terms."premium_end_date" IS 'When the premiums end, if it was given as a date. [date]';
COMMENT ON COLUMN policy_terms."next_premium_date" IS 'The day of the next premium, from which the others are counted. [date]';
COMMENT ON COLUMN policy_terms."revisable" IS 'Whether law or health can raise the annuity. [true or false]';
COMMENT ON COLUMN policy_terms."death_timing" IS 'When a death claim is paid: mid_year or year_end. [text]';
COMMENT ON COLUMN policy_terms."table" IS 'The policy''s own mortality table. Empty where the run''s is used. [text]';
COMMENT ON COLUMN policy_terms."mortality_multiplier" IS 'What the holder''s q is multiplied by. [factor]';
COMMENT ON COLUMN policy_terms."spouse_mortality_multiplier" IS 'What the spouse''s q is multiplied by. [factor]';
COMMENT ON COLUMN policy_terms."death_benefit" IS 'What an annuity pays on the death that ends it. [money]';
COMMENT ON COLUMN policy_terms."death_benefit_step" IS 'The yearly change in the sum paid on death. [money a year]';
COMMENT ON COLUMN policy_terms."death_benefit_floor" IS 'The least that the sum paid on death can be. [money]';
COMMENT ON COLUMN policy_terms."escalation_month" IS 'The annuity rises on the first of this month. Empty for its anniversary. [month, 1 to 12]';
COMMENT ON COLUMN policy_terms."indexed" IS 'Whether the escalation is an assumption about inflation. [true or false]';
COMMENT ON COLUMN policy_terms."premium_frequency" IS 'The number of parts in which the premium is paid. [count a year]';
COMMENT ON COLUMN policy_terms."state" IS 'The policy''s place in the census: in_force, guarantee, widow or not_in_force. [text]';

CREATE OR REPLACE TEMP VIEW policy_values AS
SELECT
    p.run_id,
    p.policy_id,
    v.scenario,
    p.amount * coalesce(v.pv_amount, 0) + p.premium * coalesce(v.pv_premium, 0) + coalesce(v.pv_lives, 0) AS pv,
    (p.amount * coalesce(v.tpv_amount, 0) + p.premium * coalesce(v.tpv_premium, 0) + coalesce(v.tpv_lives, 0))
        / nullif(pv, 0) AS duration,
    false AS is_member,
    p.* EXCLUDE (run_id, policy_id, cohort)
FROM stored('policies', by_name := true) AS p
JOIN stored('cohort_values') AS v USING (run_id, cohort)
UNION ALL BY NAME
SELECT
    member_id AS policy_id,
    provision AS pv,
    pension AS amount,
    true AS is_member,
    * EXCLUDE (member_id, provision, pension, pv_benefits, normal_cost, status, sex, birth_date, entry_date, salary)
FROM plan_members;
COMMENT ON VIEW policy_values IS 'Each policy''s value and duration under each scenario, with the kept columns. A plan member''s pv is the provision.';
COMMENT ON COLUMN policy_values."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN policy_values."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN policy_values."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN policy_values."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN policy_values."pv" IS 'Present value of benefits + expenses − premiums; a member''s provision. Zero if not in force. [money]';
COMMENT ON COLUMN policy_values."is_member" IS 'True for a member of the pension plan, whose id a policy may share. [true or false]';
COMMENT ON COLUMN policy_values."amount" IS 'The yearly annuity or the sum insured, as the file has it, even if the policy is not in force. [money]';
COMMENT ON COLUMN policy_values."premium" IS 'The premium, as the file has it, even if the policy is not in force. [money a year]';

CREATE OR REPLACE TEMP VIEW product_values AS
FROM stored('product_values');
COMMENT ON VIEW product_values IS 'Lives, amount, value and duration by product.';
COMMENT ON COLUMN product_values."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN product_values."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN product_values."lives" IS 'The policies and plan members valued in the group. [count]';
COMMENT ON COLUMN product_values."amount" IS 'The group''s yearly annuities and sums insured, added up. [money]';
COMMENT ON COLUMN product_values."pv" IS 'Present value of benefits + expenses − premiums. [money]';
COMMENT ON COLUMN product_values."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN product_values."product" IS 'The kind of contract, such as annuity or term. [text]';

CREATE OR REPLACE TEMP VIEW rate_sensitivity AS
FROM stored('rate_sensitivity');
COMMENT ON VIEW rate_sensitivity IS 'The exact value after a parallel move in rates, beside the estimates from duration and convexity.';
COMMENT ON COLUMN rate_sensitivity."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN rate_sensitivity."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN rate_sensitivity."basis_points" IS 'The move in every spot rate. [basis points]';
COMMENT ON COLUMN rate_sensitivity."pv" IS 'The exact value after the move. [money]';
COMMENT ON COLUMN rate_sensitivity."duration_estimate" IS 'The value as estimated from duration alone. [money]';
COMMENT ON COLUMN rate_sensitivity."duration_error" IS 'That estimate less the exact value. [money]';
COMMENT ON COLUMN rate_sensitivity."convexity_estimate" IS 'The value as estimated from duration and convexity. [money]';
COMMENT ON COLUMN rate_sensitivity."convexity_error" IS 'That estimate less the exact value. [money]';

CREATE OR REPLACE TEMP VIEW rejects AS
FROM stored('rejects');
COMMENT ON VIEW rejects IS 'The rows that were set aside, and why.';
COMMENT ON COLUMN rejects."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN rejects."file" IS 'The file that has the bad row. [text]';
COMMENT ON COLUMN rejects."line" IS 'The row''s line in that file. [number]';
COMMENT ON COLUMN rejects."column" IS 'The column that is at fault. [text]';
COMMENT ON COLUMN rejects."value" IS 'The cell, as it was written. [text]';
COMMENT ON COLUMN rejects."reason" IS 'What is wrong with it. [text]';
COMMENT ON COLUMN rejects."id" IS 'The id of the policy or member. Empty if that cell is. [text]';

CREATE OR REPLACE TEMP VIEW run_events AS
SELECT run_id, valuation_date, created_at AS happened_at, if(standing = 'trial', 'trial', 'stored') AS event
FROM runs
UNION ALL
SELECT run_id, valuation_date, happened_at, event
FROM store_events() JOIN runs USING (run_id)
ORDER BY happened_at, run_id;
COMMENT ON VIEW run_events IS 'When each run was stored or made as a trial, and when it was repeated, withdrawn, reinstated, pruned or restored.';
COMMENT ON COLUMN run_events."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN run_events."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN run_events."happened_at" IS 'When it happened. [time, UTC]';
COMMENT ON COLUMN run_events."event" IS 'stored, trial, repeated, withdrawn, reinstated, pruned or restored. [text]';

CREATE OR REPLACE TEMP VIEW scenario_factors AS
FROM stored('scenario_factors');
COMMENT ON VIEW scenario_factors IS 'The factors on q of each scenario that was given as a grid. Its first and last ages and its last year continue.';
COMMENT ON COLUMN scenario_factors."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN scenario_factors."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN scenario_factors."sex" IS 'M or F; null where the factors serve both. [text]';
COMMENT ON COLUMN scenario_factors."age" IS 'The attained age. [years]';
COMMENT ON COLUMN scenario_factors."year" IS 'The projection year, from 1. [number]';
COMMENT ON COLUMN scenario_factors."factor" IS 'What multiplies q. [factor]';

CREATE OR REPLACE TEMP VIEW scenarios AS
FROM stored('scenarios');
COMMENT ON VIEW scenarios IS 'Each scenario''s definition, as JSON, and its position in the run.';
COMMENT ON COLUMN scenarios."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN scenarios."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN scenarios."position" IS 'The scenario''s place in the run, from 0. [number]';
COMMENT ON COLUMN scenarios."definition" IS 'What the scenario changes. [JSON]';

CREATE OR REPLACE TEMP VIEW scr AS
FROM stored('scr');
COMMENT ON VIEW scr IS 'Solvency II charges and risk margin by regime. Only life, interest and operational risk: not a company''s whole SCR.';
COMMENT ON COLUMN scr."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN scr."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN scr."module" IS 'The charge. life, interest and basic are made of others, so modules do not add up. [text]';
COMMENT ON COLUMN scr."amount" IS 'The capital, or the risk margin. Empty means not computed, never zero. [money]';
COMMENT ON COLUMN scr."scenario" IS 'The scenario that holds the module''s shock, if it has one. [text]';
COMMENT ON COLUMN scr."note" IS 'What the figure must be read with. [text]';

CREATE OR REPLACE TEMP VIEW scr_birth_years AS
FROM stored('scr_birth_years');
COMMENT ON VIEW scr_birth_years IS 'The portfolio''s mortality, longevity and catastrophe charges by sex and birth year.';
COMMENT ON COLUMN scr_birth_years."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN scr_birth_years."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN scr_birth_years."sex" IS 'M or F. A reversion in payment is listed under the spouse''s. [text]';
COMMENT ON COLUMN scr_birth_years."birth_year" IS 'The year of birth. A reversion in payment is listed under the spouse''s. [calendar year]';
COMMENT ON COLUMN scr_birth_years."mortality" IS 'The charge for a lasting rise in mortality. [money]';
COMMENT ON COLUMN scr_birth_years."longevity" IS 'The charge for a lasting fall in mortality. [money]';
COMMENT ON COLUMN scr_birth_years."catastrophe" IS 'The charge for a rise in mortality over twelve months. [money]';

CREATE OR REPLACE TEMP VIEW scr_curves AS
FROM stored('scr_curves');
COMMENT ON VIEW scr_curves IS 'Each Solvency II regime''s spot rates before and after the interest shocks, without and with volatility adjustment.';
COMMENT ON COLUMN scr_curves."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN scr_curves."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN scr_curves."maturity" IS 'The term of the spot rate. [years]';
COMMENT ON COLUMN scr_curves."base" IS 'The spot rate without volatility adjustment. [decimal a year]';
COMMENT ON COLUMN scr_curves."up" IS 'That rate after the upward shock. [decimal a year]';
COMMENT ON COLUMN scr_curves."down" IS 'That rate after the downward shock. [decimal a year]';
COMMENT ON COLUMN scr_curves."base_with_va" IS 'The spot rate with volatility adjustment. [decimal a year]';
COMMENT ON COLUMN scr_curves."up_with_va" IS 'That rate after the upward shock. [decimal a year]';
COMMENT ON COLUMN scr_curves."down_with_va" IS 'That rate after the downward shock. [decimal a year]';

CREATE OR REPLACE TEMP VIEW scr_parameters AS
FROM stored('scr_parameters');
COMMENT ON VIEW scr_parameters IS 'The Solvency II parameters used, each with its article and how well it is sourced.';
COMMENT ON COLUMN scr_parameters."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN scr_parameters."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN scr_parameters."parameter" IS 'The parameter''s name. [text]';
COMMENT ON COLUMN scr_parameters."maturity" IS 'The maturity to which it applies, if it varies by maturity. [years]';
COMMENT ON COLUMN scr_parameters."value" IS 'The value used. Rates and shocks are decimals. [the parameter''s own]';
COMMENT ON COLUMN scr_parameters."article" IS 'Where the law sets it. [text]';
COMMENT ON COLUMN scr_parameters."evidence" IS 'How well the value is sourced, or run_file if it is yours. [text]';

CREATE OR REPLACE TEMP VIEW technical_provisions AS
FROM stored('technical_provisions');
COMMENT ON VIEW technical_provisions IS 'Best estimate + risk margin, by Solvency II regime.';
COMMENT ON COLUMN technical_provisions."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN technical_provisions."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN technical_provisions."best_estimate" IS 'The value of the liabilities, on the regime''s curve. [money]';
COMMENT ON COLUMN technical_provisions."risk_margin" IS 'The cost of holding capital until the book has run off. [money]';
COMMENT ON COLUMN technical_provisions."technical_provisions" IS 'Best estimate + risk margin. [money]';
COMMENT ON COLUMN technical_provisions."risk_margin_method" IS 'projected or proportional. [text]';
COMMENT ON COLUMN technical_provisions."scenario" IS 'The scenario whose value is the best estimate. [text]';

CREATE OR REPLACE TEMP VIEW scr_policies AS
SELECT
    shocked.run_id,
    scr.regime,
    scr.module,
    shocked.policy_id,
    greatest(shocked.pv - unshocked.pv, 0) AS charge,
    unshocked.* EXCLUDE (run_id, policy_id, scenario, duration)
FROM scr
JOIN technical_provisions AS base USING (run_id, regime)
JOIN policy_values AS shocked ON shocked.run_id = scr.run_id AND shocked.scenario = scr.scenario
JOIN policy_values AS unshocked
    ON unshocked.run_id = scr.run_id AND unshocked.scenario = base.scenario AND unshocked.policy_id = shocked.policy_id
    AND unshocked.is_member = shocked.is_member
WHERE scr.module IN ('mortality', 'longevity', 'catastrophe');
COMMENT ON VIEW scr_policies IS 'Each policy''s share of the mortality, longevity and catastrophe charges: the rise in its provision, or zero.';
COMMENT ON COLUMN scr_policies."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN scr_policies."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN scr_policies."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN scr_policies."is_member" IS 'True for a member of the pension plan, whose id a policy may share. [true or false]';
COMMENT ON COLUMN scr_policies."amount" IS 'The yearly annuity or the sum insured, as the file has it, even if the policy is not in force. [money]';
COMMENT ON COLUMN scr_policies."premium" IS 'The premium, as the file has it, even if the policy is not in force. [money a year]';
COMMENT ON COLUMN scr_policies."module" IS 'mortality, longevity or catastrophe. [text]';
COMMENT ON COLUMN scr_policies."charge" IS 'The rise in the policy''s provision under the module''s shock, or zero. [money]';
COMMENT ON COLUMN scr_policies."pv" IS 'The policy''s value before the shock. [money]';

CREATE OR REPLACE TEMP VIEW scr_run_off AS
FROM stored('scr_run_off');
COMMENT ON VIEW scr_run_off IS 'The capital of each future year, on the curve without volatility adjustment. Its costs add up to the risk margin.';
COMMENT ON COLUMN scr_run_off."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN scr_run_off."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN scr_run_off."mortality" IS 'The charge for a lasting rise in mortality. [money]';
COMMENT ON COLUMN scr_run_off."longevity" IS 'The charge for a lasting fall in mortality. [money]';
COMMENT ON COLUMN scr_run_off."catastrophe" IS 'The charge for a rise in mortality over twelve months. [money]';
COMMENT ON COLUMN scr_run_off."year" IS 'The time from the valuation date at which the capital is held. [years]';
COMMENT ON COLUMN scr_run_off."best_estimate" IS 'The provision at that time, on the curve without volatility adjustment. [money]';
COMMENT ON COLUMN scr_run_off."expense" IS 'The charge for higher expenses. [money]';
COMMENT ON COLUMN scr_run_off."revision" IS 'The charge for a rise in revisable annuities. [money]';
COMMENT ON COLUMN scr_run_off."life" IS 'The five life charges, combined by their correlations. [money]';
COMMENT ON COLUMN scr_run_off."operational" IS 'The charge for operational risk. [money]';
COMMENT ON COLUMN scr_run_off."scr" IS 'life + operational. [money]';
COMMENT ON COLUMN scr_run_off."taper" IS 'What the year''s capital is multiplied by under the rules of 2027. [factor]';
COMMENT ON COLUMN scr_run_off."discount" IS 'The discount factor to the end of that year. [factor]';
COMMENT ON COLUMN scr_run_off."cost" IS 'Present value of the cost of holding the year''s capital. [money]';

CREATE OR REPLACE TEMP VIEW small_numbers AS
SELECT run_id, standard_deviation, standard_deviation / nullif(abs(pv), 0) AS ratio, largest_share, is_sampled
FROM stored('small_numbers') JOIN stored('results') USING (run_id)
WHERE scenario = 'base';
COMMENT ON VIEW small_numbers IS 'The risk that comes from the book being small: how its value varies with who dies, were the table exactly right.';
COMMENT ON COLUMN small_numbers."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN small_numbers."standard_deviation" IS 'Of the book''s present value, over the whole run-off. [money]';
COMMENT ON COLUMN small_numbers."ratio" IS 'That as a share of the base value. [decimal]';
COMMENT ON COLUMN small_numbers."largest_share" IS 'The share of the variance that comes from the ten lives that add most to it. [decimal]';
COMMENT ON COLUMN small_numbers."is_sampled" IS 'The book has over 10,000 lives, so all but the largest were sampled. [true or false]';

CREATE OR REPLACE TEMP VIEW surplus AS
FROM stored('surplus');
COMMENT ON VIEW surplus IS 'Assets against liabilities under each scenario: the surplus, the gaps and Redington''s three conditions.';
COMMENT ON COLUMN surplus."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN surplus."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN surplus."bonds" IS 'The value of the bonds held. [money]';
COMMENT ON COLUMN surplus."premiums" IS 'Present value of future premiums, which count as an asset. [money]';
COMMENT ON COLUMN surplus."assets" IS 'The value of the bonds and of future premiums. [money]';
COMMENT ON COLUMN surplus."liabilities" IS 'Present value of benefits + expenses. [money]';
COMMENT ON COLUMN surplus."surplus" IS 'Assets less liabilities. [money]';
COMMENT ON COLUMN surplus."surplus_dv01" IS 'The rise in surplus when rates fall one basis point. [money]';
COMMENT ON COLUMN surplus."asset_duration" IS 'Macaulay duration of the assets. [years]';
COMMENT ON COLUMN surplus."liability_duration" IS 'Macaulay duration of the liabilities. [years]';
COMMENT ON COLUMN surplus."duration_gap" IS 'The assets'' duration less the liabilities''. [years]';
COMMENT ON COLUMN surplus."asset_convexity" IS 'Convexity of the assets. [years²]';
COMMENT ON COLUMN surplus."liability_convexity" IS 'Convexity of the liabilities. [years²]';
COMMENT ON COLUMN surplus."convexity_gap" IS 'The assets'' convexity less the liabilities''. [years²]';
COMMENT ON COLUMN surplus."bond_duration" IS 'Macaulay duration of the bonds alone. [years]';
COMMENT ON COLUMN surplus."required_duration" IS 'The duration at which bonds worth liabilities less premiums would match. [years]';
COMMENT ON COLUMN surplus."value_covered" IS 'Whether the assets are at least the liabilities, less 0.01% for rounding. [true or false]';
COMMENT ON COLUMN surplus."duration_matched" IS 'Whether the duration gap is within the tolerance. [true or false]';
COMMENT ON COLUMN surplus."convexity_covered" IS 'Whether the assets'' convexity is at least the liabilities'', less 0.01%. [true or false]';
COMMENT ON COLUMN surplus."immunised" IS 'Whether all three of Redington''s conditions hold. [true or false]';

CREATE OR REPLACE TEMP VIEW warnings AS
FROM stored('warnings')
UNION ALL BY NAME
SELECT run_id, (generate_subscripts(warnings, 1) - 1)::INTEGER AS position, unnest(warnings) AS text
FROM stored('runs')
WHERE run_id NOT IN (SELECT run_id FROM stored('warnings'));
COMMENT ON VIEW warnings IS 'What each run warned of: a row for each warning, the gravest first.';
COMMENT ON COLUMN warnings."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN warnings."position" IS 'The warning''s place in the run''s list, from 0. [number]';
COMMENT ON COLUMN warnings."code" IS 'The kind of warning. It stays the same when the words change. Empty in a run of release 0.1.0, as are all the columns after text. [text]';
COMMENT ON COLUMN warnings."text" IS 'The warning in English, as the run printed it. [text]';
COMMENT ON COLUMN warnings."values" IS 'The names, figures and dates that the text quotes. [JSON]';
COMMENT ON COLUMN warnings."choices" IS 'The settings that the text offers as remedies. [JSON]';
COMMENT ON COLUMN warnings."at_stake" IS 'The amounts of the rows in doubt, as their file gives them. Zero if none is known to be at stake. Empty if the warning is no doubt, or is about the whole valuation. [money]';
COMMENT ON COLUMN warnings."is_doubt" IS 'Whether it asks you to settle how an input is read, so that strict = true would stop the run. [true or false]';
COMMENT ON COLUMN warnings."could_change_decision" IS 'False for a mere note on the data. [true or false]';

-- Each view again, for the latest run alone.
-- A schema cannot be temporary, and would be written into the client's own database, which may be read-only.
-- A database in memory gives the same names.
ATTACH IF NOT EXISTS ':memory:' AS latest (READ_WRITE);

CREATE OR REPLACE VIEW latest.birth_year_values AS FROM temp.main.birth_year_values WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.birth_year_values IS 'Lives, amount, value and duration by sex and birth year.';
COMMENT ON COLUMN latest.birth_year_values."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.birth_year_values."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.birth_year_values."pv" IS 'Present value of benefits + expenses − premiums. [money]';
COMMENT ON COLUMN latest.birth_year_values."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN latest.birth_year_values."sex" IS 'M or F. A reversion in payment is listed under the spouse''s. [text]';
COMMENT ON COLUMN latest.birth_year_values."birth_year" IS 'The year of birth. A reversion in payment is listed under the spouse''s. [calendar year]';
COMMENT ON COLUMN latest.birth_year_values."lives" IS 'The policies and plan members valued in the group. [count]';
COMMENT ON COLUMN latest.birth_year_values."amount" IS 'The group''s yearly annuities and sums insured, added up. [money]';

CREATE OR REPLACE VIEW latest.bond_key_rates AS FROM temp.main.bond_key_rates WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.bond_key_rates IS 'The bonds'' duration and dv01 by key maturity.';
COMMENT ON COLUMN latest.bond_key_rates."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.bond_key_rates."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.bond_key_rates."maturity" IS 'The key maturity whose spot rate moves. [years]';
COMMENT ON COLUMN latest.bond_key_rates."duration" IS 'This maturity''s part of the Macaulay duration. [years]';
COMMENT ON COLUMN latest.bond_key_rates."modified_duration" IS 'This maturity''s part of the modified duration. [years]';
COMMENT ON COLUMN latest.bond_key_rates."dv01" IS 'The rise in value when this key rate falls one basis point. [money]';

CREATE OR REPLACE VIEW latest.book AS FROM temp.main.book WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.book IS 'One row for each policy and valued plan member: who, what, its base value, the headline stresses and the kept columns.';
COMMENT ON COLUMN latest.book."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.book."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN latest.book."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN latest.book."amount" IS 'The yearly annuity or the sum insured, as the file has it, even if the policy is not in force. [money]';
COMMENT ON COLUMN latest.book."premium" IS 'The premium, as the file has it, even if the policy is not in force. [money a year]';
COMMENT ON COLUMN latest.book."is_member" IS 'True for a member of the pension plan, whose id a policy may share. [true or false]';
COMMENT ON COLUMN latest.book."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN latest.book."sex" IS 'M or F, of the holder, or of the spouse where the holder has died and a reversion goes on. [text]';
COMMENT ON COLUMN latest.book."birth_date" IS 'That person''s date of birth. [date]';
COMMENT ON COLUMN latest.book."age" IS 'That person''s age at the last birthday on the valuation date, whatever the run''s age basis. [years]';
COMMENT ON COLUMN latest.book."product" IS 'The kind of contract, such as annuity or term. A plan member''s is pension_plan. [text]';
COMMENT ON COLUMN latest.book."status" IS 'in_force, suspended, dead or ended. A plan member''s is active, deferred, retired, disabled or survivor. [text]';
COMMENT ON COLUMN latest.book."state" IS 'The place in the census: in_force, guarantee, widow or not_in_force. The last is worth nothing. [text]';
COMMENT ON COLUMN latest.book."pv" IS 'Present value of benefits + expenses − premiums under base; a member''s provision. Zero if not in force. [money]';
COMMENT ON COLUMN latest.book."pv_longevity_10" IS 'pv with mortality 10% lower. Empty if the run has no such scenario. [money]';
COMMENT ON COLUMN latest.book."pv_longevity_20" IS 'pv with mortality 20% lower. Empty if the run has no such scenario. [money]';
COMMENT ON COLUMN latest.book."pv_covid_2020" IS 'pv with Spain''s mortality of 2020 for ever. Empty if the run has no such scenario. [money]';
COMMENT ON COLUMN latest.book."pv_covid_2020_one_year" IS 'pv with that mortality for one year. Empty if the run has no such scenario. [money]';

CREATE OR REPLACE VIEW latest.break_even AS FROM temp.main.break_even WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.break_even IS 'The shock to longevity, and the moves in rates, each of which alone would use up the base scenario''s surplus.';
COMMENT ON COLUMN latest.break_even."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.break_even."risk" IS 'longevity, rate_fall or rate_rise. [text]';
COMMENT ON COLUMN latest.break_even."shock" IS 'The change in every q (-0.2 is a fall of 20%), or in every rate (-0.01 is one point down). Null where there is none. [decimal]';
COMMENT ON COLUMN latest.break_even."reason" IS 'Why there is none. [text]';

CREATE OR REPLACE VIEW latest.cash_balance AS FROM temp.main.cash_balance WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.cash_balance IS 'Receipts less payments, rolled forward year by year at the reinvestment rates.';
COMMENT ON COLUMN latest.cash_balance."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.cash_balance."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.cash_balance."year" IS 'The year after the valuation date in which the payment falls, from 1. Year 0 is the day itself. [years]';
COMMENT ON COLUMN latest.cash_balance."bond_receipts" IS 'Coupons and redemptions received in the year. [money]';
COMMENT ON COLUMN latest.cash_balance."premiums" IS 'Premiums expected in the year. [money]';
COMMENT ON COLUMN latest.cash_balance."payments" IS 'Benefits and expenses expected in the year. [money]';
COMMENT ON COLUMN latest.cash_balance."reinvestment_rate" IS 'What the account earns in the year, or pays on an overdraft. [decimal a year]';
COMMENT ON COLUMN latest.cash_balance."interest" IS 'The interest earned in the year. It is negative where it is paid. [money]';
COMMENT ON COLUMN latest.cash_balance."balance" IS 'The account at the end of the year. [money]';
COMMENT ON COLUMN latest.cash_balance."lowest_balance" IS 'The least that the account holds during the year. [money]';

CREATE OR REPLACE VIEW latest.cashflows AS FROM temp.main.cashflows WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.cashflows IS 'Expected payments and survivors by year. Year 0 holds what is due on the valuation date.';
COMMENT ON COLUMN latest.cashflows."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.cashflows."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.cashflows."year" IS 'The year after the valuation date in which the payment falls, from 1. Year 0 is the day itself. [years]';
COMMENT ON COLUMN latest.cashflows."survivors" IS 'The holders expected to be alive at the end of the year. [count]';
COMMENT ON COLUMN latest.cashflows."benefits" IS 'Benefits expected in the year, not discounted. [money]';
COMMENT ON COLUMN latest.cashflows."premiums" IS 'Premiums expected in the year, not discounted. [money]';
COMMENT ON COLUMN latest.cashflows."expenses" IS 'Expenses expected in the year, not discounted. [money]';
COMMENT ON COLUMN latest.cashflows."pv" IS 'Present value of the year''s benefits + expenses − premiums. [money]';

CREATE OR REPLACE VIEW latest.change_deaths AS FROM temp.main.change_deaths WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.change_deaths IS 'The policies behind the step `deaths` of each run''s walk, with their values without the death and with it.';
COMMENT ON COLUMN latest.change_deaths."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.change_deaths."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN latest.change_deaths."death_date" IS 'The day of the death. [date]';
COMMENT ON COLUMN latest.change_deaths."life" IS 'Who died: holder, spouse or both. [text]';
COMMENT ON COLUMN latest.change_deaths."value_before" IS 'The policy''s value without this death. [money]';
COMMENT ON COLUMN latest.change_deaths."value_after" IS 'The policy''s value with it. [money]';
COMMENT ON COLUMN latest.change_deaths."amount" IS 'value_after less value_before. A negative one releases liability. [money]';

CREATE OR REPLACE VIEW latest.change_notes AS FROM temp.main.change_notes WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.change_notes IS 'What each run''s analysis of change could not split, or must be read with.';
COMMENT ON COLUMN latest.change_notes."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.change_notes."note" IS 'The kind of note. [text]';
COMMENT ON COLUMN latest.change_notes."count" IS 'The rows that it concerns. [count]';
COMMENT ON COLUMN latest.change_notes."message" IS 'The note, in words. [text]';

CREATE OR REPLACE VIEW latest.changes AS FROM temp.main.changes WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.changes IS 'Each run''s analysis of change against the run of the previous date, step by step.';
COMMENT ON COLUMN latest.changes."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.changes."previous_run_id" IS 'The run from which the walk starts. [text]';
COMMENT ON COLUMN latest.changes."position" IS 'The step''s place in the walk. [number]';
COMMENT ON COLUMN latest.changes."step" IS 'The cause of the change. opening and closing are the values at the two ends, and no changes. [text]';
COMMENT ON COLUMN latest.changes."amount" IS 'The step''s effect on the base value. A positive one raises the liability. [money]';
COMMENT ON COLUMN latest.changes."previous_run_stands" IS 'Whether the previous run still stands for its date. [true or false]';

CREATE OR REPLACE VIEW latest.runs AS FROM temp.main.runs WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.runs IS 'One row for each run, and its standing: stands, superseded, withdrawn or trial. `superseded` is true unless it stands.';
COMMENT ON COLUMN latest.runs."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.runs."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN latest.runs."created_at" IS 'When the run was made. [time, UTC]';
COMMENT ON COLUMN latest.runs."policies" IS 'The policies and plan members that were valued. [count]';
COMMENT ON COLUMN latest.runs."rejected" IS 'The bad rows that were set aside. [count]';
COMMENT ON COLUMN latest.runs."version" IS 'The version of Vitalicia that made the run. [text]';
COMMENT ON COLUMN latest.runs."input_hashes" IS 'The SHA-256 of each input file. [JSON]';
COMMENT ON COLUMN latest.runs."settings" IS 'The run''s settings. [JSON]';
COMMENT ON COLUMN latest.runs."warnings" IS 'What the run warned of. [list of text]';
COMMENT ON COLUMN latest.runs."superseded" IS 'True of every run that does not stand. [true or false]';
COMMENT ON COLUMN latest.runs."standing" IS 'stands, superseded, withdrawn or trial. [text]';
COMMENT ON COLUMN latest.runs."rows_read" IS 'All the rows read: valued, not in force or set aside. [count]';
COMMENT ON COLUMN latest.runs."in_force" IS 'The rows in which the holder is alive and the policy has not ended. [count]';
COMMENT ON COLUMN latest.runs."widows" IS 'The rows in which the holder has died and a spouse is paid, or will be. [count]';
COMMENT ON COLUMN latest.runs."guarantees" IS 'The rows in which the holder has died and guaranteed payments remain. [count]';
COMMENT ON COLUMN latest.runs."not_in_force" IS 'The rows in which the policy has ended, or a death has left nothing to pay. [count]';

CREATE OR REPLACE VIEW latest.current_runs AS FROM temp.main.current_runs WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.current_runs IS 'The run that stands for each valuation date.';
COMMENT ON COLUMN latest.current_runs."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.current_runs."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN latest.current_runs."created_at" IS 'When the run was made. [time, UTC]';
COMMENT ON COLUMN latest.current_runs."policies" IS 'The policies and plan members that were valued. [count]';
COMMENT ON COLUMN latest.current_runs."rejected" IS 'The bad rows that were set aside. [count]';
COMMENT ON COLUMN latest.current_runs."version" IS 'The version of Vitalicia that made the run. [text]';
COMMENT ON COLUMN latest.current_runs."input_hashes" IS 'The SHA-256 of each input file. [JSON]';
COMMENT ON COLUMN latest.current_runs."settings" IS 'The run''s settings. [JSON]';
COMMENT ON COLUMN latest.current_runs."warnings" IS 'What the run warned of. [list of text]';
COMMENT ON COLUMN latest.current_runs."superseded" IS 'True of every run that does not stand. [true or false]';
COMMENT ON COLUMN latest.current_runs."rows_read" IS 'All the rows read: valued, not in force or set aside. [count]';
COMMENT ON COLUMN latest.current_runs."in_force" IS 'The rows in which the holder is alive and the policy has not ended. [count]';
COMMENT ON COLUMN latest.current_runs."widows" IS 'The rows in which the holder has died and a spouse is paid, or will be. [count]';
COMMENT ON COLUMN latest.current_runs."guarantees" IS 'The rows in which the holder has died and guaranteed payments remain. [count]';
COMMENT ON COLUMN latest.current_runs."not_in_force" IS 'The rows in which the policy has ended, or a death has left nothing to pay. [count]';

CREATE OR REPLACE VIEW latest.curves AS FROM temp.main.curves WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.curves IS 'The spot rates of the valuation curve, and of the basic one without volatility adjustment.';
COMMENT ON COLUMN latest.curves."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.curves."curve" IS 'valuation, or basic for the one without volatility adjustment. [text]';
COMMENT ON COLUMN latest.curves."maturity" IS 'The term of the spot rate. [years]';
COMMENT ON COLUMN latest.curves."rate" IS 'The spot rate, compounded yearly, before shift. [decimal a year]';
COMMENT ON COLUMN latest.curves."shift" IS 'What is added to every spot rate of the curve. [decimal a year]';

CREATE OR REPLACE VIEW latest.deaths AS FROM temp.main.deaths WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.deaths IS 'Each holder and spouse who had died by the run''s valuation date, with the policy''s amounts and kept columns.';
COMMENT ON COLUMN latest.deaths."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.deaths."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN latest.deaths."entry_date" IS 'Since when the insurer would have known of a death. [date]';
COMMENT ON COLUMN latest.deaths."product" IS 'The kind of contract, such as annuity or term. [text]';
COMMENT ON COLUMN latest.deaths."state" IS 'The policy''s place in the census: in_force, guarantee, widow or not_in_force. [text]';
COMMENT ON COLUMN latest.deaths."reversion" IS 'The share of the annuity that continues to the spouse. [decimal]';
COMMENT ON COLUMN latest.deaths."death_benefit" IS 'What an annuity pays on the death that ends it. [money]';
COMMENT ON COLUMN latest.deaths."amount" IS 'The yearly annuity or the sum insured, as the file has it, even if the policy is not in force. [money]';
COMMENT ON COLUMN latest.deaths."premium" IS 'The premium, as the file has it, even if the policy is not in force. [money a year]';
COMMENT ON COLUMN latest.deaths."life" IS 'Who died: holder or spouse. [text]';
COMMENT ON COLUMN latest.deaths."death_date" IS 'The day of the death. [date]';
COMMENT ON COLUMN latest.deaths."is_dated" IS 'False where the file gives no day, so that the death is put on as_of. [true or false]';
COMMENT ON COLUMN latest.deaths."birth_date" IS 'The birth date of the person who died. [date]';
COMMENT ON COLUMN latest.deaths."sex" IS 'M or F, of the person who died. [text]';

CREATE OR REPLACE VIEW latest.due_today AS FROM temp.main.due_today WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.due_today IS 'What falls due on the valuation date itself: counted in the value, or taken as already paid.';
COMMENT ON COLUMN latest.due_today."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.due_today."leg" IS 'benefits, premiums or expenses. [text]';
COMMENT ON COLUMN latest.due_today."counted" IS 'What falls on the valuation date and is part of the value. [money]';
COMMENT ON COLUMN latest.due_today."taken_as_paid" IS 'What falls on the valuation date and is left out of the value. [money]';

CREATE OR REPLACE VIEW latest.experience AS FROM temp.main.experience WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.experience IS 'The experience study''s sums by sex, age and calendar year. Add them up for any other grouping.';
COMMENT ON COLUMN latest.experience."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.experience."sex" IS 'M or F. [text]';
COMMENT ON COLUMN latest.experience."age" IS 'The age at the last birthday, while exposed. [years]';
COMMENT ON COLUMN latest.experience."year" IS 'The calendar year. [number]';
COMMENT ON COLUMN latest.experience."exposure" IS 'The time for which the lives were observed. [years]';
COMMENT ON COLUMN latest.experience."deaths" IS 'The deaths that were observed. [count]';
COMMENT ON COLUMN latest.experience."expected" IS 'The deaths that the table expects over that exposure, with each policy''s multiplier. [count]';
COMMENT ON COLUMN latest.experience."exposure_amount" IS 'The exposure, with each life weighted by its amount. [money × years]';
COMMENT ON COLUMN latest.experience."deaths_amount" IS 'The amounts of those who died. [money]';
COMMENT ON COLUMN latest.experience."expected_amount" IS 'The expected deaths, with each life weighted by its amount. [money]';
COMMENT ON COLUMN latest.experience."variance_amount" IS 'The expected deaths, with each life weighted by the square of its amount. [money squared]';

CREATE OR REPLACE VIEW latest.experience_deviations AS FROM temp.main.experience_deviations WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.experience_deviations IS 'Actual against expected deaths for each table, sex and band of age. Thin bands are joined to their neighbours.';
COMMENT ON COLUMN latest.experience_deviations."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.experience_deviations."mortality_table" IS 'The table. Where the run''s lives have several, their names are joined by +. [text]';
COMMENT ON COLUMN latest.experience_deviations."is_own" IS 'Whether it is the table on which the run is valued. [true or false]';
COMMENT ON COLUMN latest.experience_deviations."sex" IS 'M or F. [text]';
COMMENT ON COLUMN latest.experience_deviations."exposure" IS 'The time for which the lives were observed. [years]';
COMMENT ON COLUMN latest.experience_deviations."deaths" IS 'The deaths that were observed. [count]';
COMMENT ON COLUMN latest.experience_deviations."expected" IS 'The deaths that the table expects over that exposure, with each policy''s multiplier. [count]';
COMMENT ON COLUMN latest.experience_deviations."exposure_amount" IS 'The exposure, with each life weighted by its amount. [money × years]';
COMMENT ON COLUMN latest.experience_deviations."deaths_amount" IS 'The amounts of those who died. [money]';
COMMENT ON COLUMN latest.experience_deviations."expected_amount" IS 'The expected deaths, with each life weighted by its amount. [money]';
COMMENT ON COLUMN latest.experience_deviations."variance_amount" IS 'The expected deaths, with each life weighted by the square of its amount. [money squared]';
COMMENT ON COLUMN latest.experience_deviations."ratio" IS 'Deaths over expected deaths. Empty where none were expected. [decimal]';
COMMENT ON COLUMN latest.experience_deviations."low" IS 'The lower end of the ratio''s exact 95% interval. [decimal]';
COMMENT ON COLUMN latest.experience_deviations."high" IS 'The upper end of the ratio''s exact 95% interval. [decimal]';
COMMENT ON COLUMN latest.experience_deviations."credibility" IS 'The weight that the ratio deserves, from 0 to 1. It is full at 1,083 deaths. [decimal]';
COMMENT ON COLUMN latest.experience_deviations."factor" IS '1 + credibility × (ratio − 1): what the experience suggests multiplying the table by. [decimal]';
COMMENT ON COLUMN latest.experience_deviations."ratio_amount" IS 'The ratio, with each life weighted by its amount. [decimal]';
COMMENT ON COLUMN latest.experience_deviations."low_amount" IS 'The lower end of the 95% interval by amount. [decimal]';
COMMENT ON COLUMN latest.experience_deviations."high_amount" IS 'The upper end of the 95% interval by amount. [decimal]';
COMMENT ON COLUMN latest.experience_deviations."credibility_amount" IS 'The weight that the ratio by amount deserves. Unequal amounts lower it. [decimal]';
COMMENT ON COLUMN latest.experience_deviations."factor_amount" IS '1 + credibility_amount × (ratio_amount − 1). [decimal]';
COMMENT ON COLUMN latest.experience_deviations."first_age" IS 'The band''s first age. [years]';
COMMENT ON COLUMN latest.experience_deviations."last_age" IS 'The band''s last age. [years]';
COMMENT ON COLUMN latest.experience_deviations."deviation" IS '(deaths − expected) / √expected. About one band in twenty passes ±2 by chance. [number]';

CREATE OR REPLACE VIEW latest.experience_fit AS FROM temp.main.experience_fit WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.experience_fit IS 'How well the run''s table, and each that is compared with it, fits the deaths by age: Pearson''s chi-square test.';
COMMENT ON COLUMN latest.experience_fit."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.experience_fit."exposure" IS 'The time for which the lives were observed. [years]';
COMMENT ON COLUMN latest.experience_fit."deaths" IS 'The deaths that were observed. [count]';
COMMENT ON COLUMN latest.experience_fit."expected" IS 'The deaths that the table expects over that exposure, with each policy''s multiplier. [count]';
COMMENT ON COLUMN latest.experience_fit."exposure_amount" IS 'The exposure, with each life weighted by its amount. [money × years]';
COMMENT ON COLUMN latest.experience_fit."deaths_amount" IS 'The amounts of those who died. [money]';
COMMENT ON COLUMN latest.experience_fit."expected_amount" IS 'The expected deaths, with each life weighted by its amount. [money]';
COMMENT ON COLUMN latest.experience_fit."variance_amount" IS 'The expected deaths, with each life weighted by the square of its amount. [money squared]';
COMMENT ON COLUMN latest.experience_fit."ratio" IS 'Deaths over expected deaths. Empty where none were expected. [decimal]';
COMMENT ON COLUMN latest.experience_fit."low" IS 'The lower end of the ratio''s exact 95% interval. [decimal]';
COMMENT ON COLUMN latest.experience_fit."high" IS 'The upper end of the ratio''s exact 95% interval. [decimal]';
COMMENT ON COLUMN latest.experience_fit."credibility" IS 'The weight that the ratio deserves, from 0 to 1. It is full at 1,083 deaths. [decimal]';
COMMENT ON COLUMN latest.experience_fit."factor" IS '1 + credibility × (ratio − 1): what the experience suggests multiplying the table by. [decimal]';
COMMENT ON COLUMN latest.experience_fit."ratio_amount" IS 'The ratio, with each life weighted by its amount. [decimal]';
COMMENT ON COLUMN latest.experience_fit."low_amount" IS 'The lower end of the 95% interval by amount. [decimal]';
COMMENT ON COLUMN latest.experience_fit."high_amount" IS 'The upper end of the 95% interval by amount. [decimal]';
COMMENT ON COLUMN latest.experience_fit."credibility_amount" IS 'The weight that the ratio by amount deserves. Unequal amounts lower it. [decimal]';
COMMENT ON COLUMN latest.experience_fit."factor_amount" IS '1 + credibility_amount × (ratio_amount − 1). [decimal]';
COMMENT ON COLUMN latest.experience_fit."mortality_table" IS 'The table. Where the run''s lives have several, their names are joined by +. [text]';
COMMENT ON COLUMN latest.experience_fit."is_own" IS 'Whether it is the table on which the run is valued. [true or false]';
COMMENT ON COLUMN latest.experience_fit."sex" IS 'M, F or all. [text]';
COMMENT ON COLUMN latest.experience_fit."bands" IS 'The bands of age that were tested, which are the test''s degrees of freedom. [count]';
COMMENT ON COLUMN latest.experience_fit."chi_square" IS 'The sum of the bands'' squared deviations. Empty where fewer than 5 deaths were expected. [number]';
COMMENT ON COLUMN latest.experience_fit."p_value" IS 'The chance of so poor a fit if the table were right. Below 0.05, it is rejected. [decimal]';
COMMENT ON COLUMN latest.experience_fit."shape_chi_square" IS 'The same sum, once each sex''s rates are scaled to its own deaths. [number]';
COMMENT ON COLUMN latest.experience_fit."shape_p_value" IS 'The chance of so poor a fit if the table were right but for its level. [decimal]';
COMMENT ON COLUMN latest.experience_fit."rank" IS '1 for the least chi_square of that sex. Empty for a table that lacks some of the lives'' ages. [number]';

CREATE OR REPLACE VIEW latest.experience_rejects AS FROM temp.main.experience_rejects WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.experience_rejects IS 'The rows of the experience study''s history file that were set aside, and why.';
COMMENT ON COLUMN latest.experience_rejects."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.experience_rejects."file" IS 'The file that has the bad row. [text]';
COMMENT ON COLUMN latest.experience_rejects."line" IS 'The row''s line in that file. [number]';
COMMENT ON COLUMN latest.experience_rejects."column" IS 'The column that is at fault. [text]';
COMMENT ON COLUMN latest.experience_rejects."value" IS 'The cell, as it was written. [text]';
COMMENT ON COLUMN latest.experience_rejects."reason" IS 'What is wrong with it. [text]';
COMMENT ON COLUMN latest.experience_rejects."id" IS 'The id of the policy or member. Empty if that cell is. [text]';

CREATE OR REPLACE VIEW latest.experience_study AS FROM temp.main.experience_study WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.experience_study IS 'What each run''s experience study covered, and the factors of its scenario.';
COMMENT ON COLUMN latest.experience_study."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.experience_study."start_date" IS 'The study begins after this day. [date]';
COMMENT ON COLUMN latest.experience_study."end_date" IS 'Its last day. [date]';
COMMENT ON COLUMN latest.experience_study."mortality_table" IS 'The table of the lives that were observed. Several are joined by +. [text]';
COMMENT ON COLUMN latest.experience_study."lives" IS 'The lives that were observed. A person with a person_id counts once. [count]';
COMMENT ON COLUMN latest.experience_study."is_conclusive" IS 'False with fewer than 20 deaths, which show nothing. [true or false]';
COMMENT ON COLUMN latest.experience_study."factor_male" IS 'What the scenario `experience` multiplies men''s mortality by. [decimal]';
COMMENT ON COLUMN latest.experience_study."factor_female" IS 'What the scenario `experience` multiplies women''s mortality by. [decimal]';
COMMENT ON COLUMN latest.experience_study."exposure_left_out" IS 'The time observed at ages where the table''s rate is 1, or where it has none. [years]';
COMMENT ON COLUMN latest.experience_study."deaths_left_out" IS 'The deaths at those ages. [count]';
COMMENT ON COLUMN latest.experience_study."sources" IS 'The files that were studied: history, portfolio, plan. [text]';
COMMENT ON COLUMN latest.experience_study."doubts" IS 'The study''s doubts that are not settled. [count]';

CREATE OR REPLACE VIEW latest.experience_summary AS FROM temp.main.experience_summary WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.experience_summary IS 'Actual against expected deaths, with intervals and credibility: in all, and by each dimension.';
COMMENT ON COLUMN latest.experience_summary."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.experience_summary."exposure" IS 'The time for which the lives were observed. [years]';
COMMENT ON COLUMN latest.experience_summary."deaths" IS 'The deaths that were observed. [count]';
COMMENT ON COLUMN latest.experience_summary."expected" IS 'The deaths that the table expects over that exposure, with each policy''s multiplier. [count]';
COMMENT ON COLUMN latest.experience_summary."exposure_amount" IS 'The exposure, with each life weighted by its amount. [money × years]';
COMMENT ON COLUMN latest.experience_summary."deaths_amount" IS 'The amounts of those who died. [money]';
COMMENT ON COLUMN latest.experience_summary."expected_amount" IS 'The expected deaths, with each life weighted by its amount. [money]';
COMMENT ON COLUMN latest.experience_summary."variance_amount" IS 'The expected deaths, with each life weighted by the square of its amount. [money squared]';
COMMENT ON COLUMN latest.experience_summary."dimension" IS 'all, sex, year, age, amount, product, life (holder, spouse or member), or a kept column. [text]';
COMMENT ON COLUMN latest.experience_summary."value" IS 'The group, such as all, F, 2020 or 65-69. A band of amounts includes its lower end only. [text]';
COMMENT ON COLUMN latest.experience_summary."ratio" IS 'Deaths over expected deaths. Empty where none were expected. [decimal]';
COMMENT ON COLUMN latest.experience_summary."low" IS 'The lower end of the ratio''s exact 95% interval. [decimal]';
COMMENT ON COLUMN latest.experience_summary."high" IS 'The upper end of the ratio''s exact 95% interval. [decimal]';
COMMENT ON COLUMN latest.experience_summary."credibility" IS 'The weight that the ratio deserves, from 0 to 1. It is full at 1,083 deaths. [decimal]';
COMMENT ON COLUMN latest.experience_summary."factor" IS '1 + credibility × (ratio − 1): what the experience suggests multiplying the table by. [decimal]';
COMMENT ON COLUMN latest.experience_summary."ratio_amount" IS 'The ratio, with each life weighted by its amount. [decimal]';
COMMENT ON COLUMN latest.experience_summary."low_amount" IS 'The lower end of the 95% interval by amount. [decimal]';
COMMENT ON COLUMN latest.experience_summary."high_amount" IS 'The upper end of the 95% interval by amount. [decimal]';
COMMENT ON COLUMN latest.experience_summary."credibility_amount" IS 'The weight that the ratio by amount deserves. Unequal amounts lower it. [decimal]';
COMMENT ON COLUMN latest.experience_summary."factor_amount" IS '1 + credibility_amount × (ratio_amount − 1). [decimal]';
COMMENT ON COLUMN latest.experience_summary."position" IS 'The row''s place in the natural order of the groups, from 0. [number]';

CREATE OR REPLACE VIEW latest.flat_equivalents AS FROM temp.main.flat_equivalents WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.flat_equivalents IS 'For each scenario that shocks mortality, the flat change in q, at every age and for ever, that would cost the same.';
COMMENT ON COLUMN latest.flat_equivalents."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.flat_equivalents."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.flat_equivalents."pv_change" IS 'pv less that of the base scenario. [money]';
COMMENT ON COLUMN latest.flat_equivalents."pv_change_ratio" IS 'pv_change as a share of the base value: 0.05 is 5%. [decimal]';
COMMENT ON COLUMN latest.flat_equivalents."q_change" IS 'The change in every q: -0.2 is a fall of 20%. Null where there is none. [decimal]';
COMMENT ON COLUMN latest.flat_equivalents."reason" IS 'Why there is none. [text]';

CREATE OR REPLACE VIEW latest.flows AS FROM temp.main.flows WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.flows IS 'Each leg''s expected payments, at most two a month, timed so that value and duration are the true ones.';
COMMENT ON COLUMN latest.flows."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.flows."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.flows."leg" IS 'benefits, premiums or expenses. [text]';
COMMENT ON COLUMN latest.flows."time" IS 'When the payment falls, from the valuation date. [years]';
COMMENT ON COLUMN latest.flows."amount" IS 'The expected payment, not discounted. Premiums are positive too. [money]';

CREATE OR REPLACE VIEW latest.guards AS FROM temp.main.guards WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.guards IS 'Each guard that a run was checked against, what was observed, and whether it tripped.';
COMMENT ON COLUMN latest.guards."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.guards."previous_run_stands" IS 'Whether the previous run still stands for its date. [true or false]';
COMMENT ON COLUMN latest.guards."guard" IS 'The key of [guards] that was checked. [text]';
COMMENT ON COLUMN latest.guards."allowed" IS 'The limit: a relative change, or days for the curve''s age. [decimal, or days]';
COMMENT ON COLUMN latest.guards."observed" IS 'What was found, in the limit''s unit. [decimal, or days]';
COMMENT ON COLUMN latest.guards."tripped" IS 'Whether the limit was passed. [true or false]';
COMMENT ON COLUMN latest.guards."message" IS 'What was found, in words. [text]';
COMMENT ON COLUMN latest.guards."previous_run_id" IS 'The run with which this one was compared. [text]';

CREATE OR REPLACE VIEW latest.results AS FROM temp.main.results WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.results IS 'Value, duration and convexity under each scenario, and their change against base.';
COMMENT ON COLUMN latest.results."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.results."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.results."pv" IS 'Present value of benefits + expenses − premiums. [money]';
COMMENT ON COLUMN latest.results."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN latest.results."convexity" IS 'The mean of t(t + 1), weighted by present value. [years²]';
COMMENT ON COLUMN latest.results."modified_duration" IS 'The relative fall in value for a unit rise in every spot rate. [years]';
COMMENT ON COLUMN latest.results."modified_convexity" IS 'The second derivative of value in a parallel move of rates, over value. [years²]';
COMMENT ON COLUMN latest.results."dv01" IS 'The rise in value when rates fall one basis point. [money]';
COMMENT ON COLUMN latest.results."pv_change" IS 'pv less that of the base scenario. [money]';
COMMENT ON COLUMN latest.results."pv_change_ratio" IS 'pv_change as a share of the base value: 0.05 is 5%. [decimal]';
COMMENT ON COLUMN latest.results."duration_change" IS 'duration less that of the base scenario. [years]';

CREATE OR REPLACE VIEW latest.history AS FROM temp.main.history WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.history IS 'The results by valuation date, of the runs that stand.';
COMMENT ON COLUMN latest.history."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.history."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN latest.history."policies" IS 'The policies and plan members that were valued. [count]';
COMMENT ON COLUMN latest.history."rejected" IS 'The bad rows that were set aside. [count]';
COMMENT ON COLUMN latest.history."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.history."pv" IS 'Present value of benefits + expenses − premiums. [money]';
COMMENT ON COLUMN latest.history."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN latest.history."convexity" IS 'The mean of t(t + 1), weighted by present value. [years²]';
COMMENT ON COLUMN latest.history."modified_duration" IS 'The relative fall in value for a unit rise in every spot rate. [years]';
COMMENT ON COLUMN latest.history."modified_convexity" IS 'The second derivative of value in a parallel move of rates, over value. [years²]';
COMMENT ON COLUMN latest.history."dv01" IS 'The rise in value when rates fall one basis point. [money]';
COMMENT ON COLUMN latest.history."pv_change" IS 'pv less that of the base scenario. [money]';
COMMENT ON COLUMN latest.history."pv_change_ratio" IS 'pv_change as a share of the base value: 0.05 is 5%. [decimal]';
COMMENT ON COLUMN latest.history."duration_change" IS 'duration less that of the base scenario. [years]';

CREATE OR REPLACE VIEW latest.holdings AS FROM temp.main.holdings WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.holdings IS 'The bonds held, with the market value, spread and duration of each.';
COMMENT ON COLUMN latest.holdings."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.holdings."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN latest.holdings."bond_id" IS 'The bond''s id in the file of holdings. [text]';
COMMENT ON COLUMN latest.holdings."maturity_years" IS 'The time from the valuation date to redemption. [years]';
COMMENT ON COLUMN latest.holdings."coupon_rate" IS 'The coupon, as a share of the nominal. [decimal a year]';
COMMENT ON COLUMN latest.holdings."frequency" IS 'The number of coupons. [count a year]';
COMMENT ON COLUMN latest.holdings."redemption" IS 'What is repaid at maturity. [money for 100 of nominal]';
COMMENT ON COLUMN latest.holdings."nominal" IS 'The nominal held. [money]';
COMMENT ON COLUMN latest.holdings."price" IS 'The price on the valuation date, accrued interest included. [money for 100 of nominal]';
COMMENT ON COLUMN latest.holdings."market_value" IS 'What the holding is worth at that price. [money]';
COMMENT ON COLUMN latest.holdings."spread" IS 'What must be added to the basic spot rates to give the price. [decimal a year]';

CREATE OR REPLACE VIEW latest.joint_stress AS FROM temp.main.joint_stress WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.joint_stress IS 'The surplus for each mortality shock and rate shift, with the cross term that adding the two misses.';
COMMENT ON COLUMN latest.joint_stress."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.joint_stress."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.joint_stress."assets" IS 'The value of the bonds and of future premiums. [money]';
COMMENT ON COLUMN latest.joint_stress."liabilities" IS 'Present value of benefits + expenses. [money]';
COMMENT ON COLUMN latest.joint_stress."surplus" IS 'Assets less liabilities. [money]';
COMMENT ON COLUMN latest.joint_stress."rate_shift" IS 'What is added to every spot rate. [decimal a year]';
COMMENT ON COLUMN latest.joint_stress."surplus_change" IS 'The surplus less that of the base scenario with no shift. [money]';
COMMENT ON COLUMN latest.joint_stress."mortality_effect" IS 'The change in surplus from the scenario alone. [money]';
COMMENT ON COLUMN latest.joint_stress."rate_effect" IS 'The change in surplus from the shift alone. [money]';
COMMENT ON COLUMN latest.joint_stress."cross_term" IS 'What adding the two effects misses. [money]';

CREATE OR REPLACE VIEW latest.kept_values AS FROM temp.main.kept_values WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.kept_values IS 'Lives, amount, value and duration by each value of each kept column.';
COMMENT ON COLUMN latest.kept_values."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.kept_values."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.kept_values."lives" IS 'The policies and plan members valued in the group. [count]';
COMMENT ON COLUMN latest.kept_values."amount" IS 'The group''s yearly annuities and sums insured, added up. [money]';
COMMENT ON COLUMN latest.kept_values."pv" IS 'Present value of benefits + expenses − premiums. [money]';
COMMENT ON COLUMN latest.kept_values."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN latest.kept_values."kept_column" IS 'The name of a kept column. Choose one: each covers the whole book. [text]';
COMMENT ON COLUMN latest.kept_values."value" IS 'A value of that column. [text]';

CREATE OR REPLACE VIEW latest.key_rates AS FROM temp.main.key_rates WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.key_rates IS 'The liabilities'' duration and dv01 by key maturity. They add up to the figures in results.';
COMMENT ON COLUMN latest.key_rates."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.key_rates."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.key_rates."maturity" IS 'The key maturity whose spot rate moves. [years]';
COMMENT ON COLUMN latest.key_rates."duration" IS 'This maturity''s part of the Macaulay duration. [years]';
COMMENT ON COLUMN latest.key_rates."modified_duration" IS 'This maturity''s part of the modified duration. [years]';
COMMENT ON COLUMN latest.key_rates."dv01" IS 'The rise in value when this key rate falls one basis point. [money]';

CREATE OR REPLACE VIEW latest.latest_run AS FROM temp.main.latest_run WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.latest_run IS 'The run that stands for the latest valuation date.';
COMMENT ON COLUMN latest.latest_run."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.latest_run."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN latest.latest_run."created_at" IS 'When the run was made. [time, UTC]';
COMMENT ON COLUMN latest.latest_run."policies" IS 'The policies and plan members that were valued. [count]';
COMMENT ON COLUMN latest.latest_run."rejected" IS 'The bad rows that were set aside. [count]';
COMMENT ON COLUMN latest.latest_run."version" IS 'The version of Vitalicia that made the run. [text]';
COMMENT ON COLUMN latest.latest_run."input_hashes" IS 'The SHA-256 of each input file. [JSON]';
COMMENT ON COLUMN latest.latest_run."settings" IS 'The run''s settings. [JSON]';
COMMENT ON COLUMN latest.latest_run."warnings" IS 'What the run warned of. [list of text]';
COMMENT ON COLUMN latest.latest_run."superseded" IS 'True of every run that does not stand. [true or false]';
COMMENT ON COLUMN latest.latest_run."rows_read" IS 'All the rows read: valued, not in force or set aside. [count]';
COMMENT ON COLUMN latest.latest_run."in_force" IS 'The rows in which the holder is alive and the policy has not ended. [count]';
COMMENT ON COLUMN latest.latest_run."widows" IS 'The rows in which the holder has died and a spouse is paid, or will be. [count]';
COMMENT ON COLUMN latest.latest_run."guarantees" IS 'The rows in which the holder has died and guaranteed payments remain. [count]';
COMMENT ON COLUMN latest.latest_run."not_in_force" IS 'The rows in which the policy has ended, or a death has left nothing to pay. [count]';

CREATE OR REPLACE VIEW latest.legs AS FROM temp.main.legs WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.legs IS 'The measures of benefits, premiums and expenses; of liabilities (benefits + expenses); of the financial assets that these need.';
COMMENT ON COLUMN latest.legs."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.legs."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.legs."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN latest.legs."convexity" IS 'The mean of t(t + 1), weighted by present value. [years²]';
COMMENT ON COLUMN latest.legs."modified_duration" IS 'The relative fall in value for a unit rise in every spot rate. [years]';
COMMENT ON COLUMN latest.legs."modified_convexity" IS 'The second derivative of value in a parallel move of rates, over value. [years²]';
COMMENT ON COLUMN latest.legs."dv01" IS 'The rise in value when rates fall one basis point. [money]';
COMMENT ON COLUMN latest.legs."leg" IS 'benefits, premiums, expenses, liabilities or financial_assets. The last two are made of the others. [text]';
COMMENT ON COLUMN latest.legs."pv" IS 'Present value of the leg''s payments. [money]';

CREATE OR REPLACE VIEW latest.life_expectancy AS FROM temp.main.life_expectancy WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.life_expectancy IS 'The complete expectation of life at each whole age, for that age''s generation, on the run''s annuity table.';
COMMENT ON COLUMN latest.life_expectancy."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.life_expectancy."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.life_expectancy."sex" IS 'The life''s sex. [M or F]';
COMMENT ON COLUMN latest.life_expectancy."age" IS 'The whole age on the valuation date. The life was born in the valuation year less that age. [years]';
COMMENT ON COLUMN latest.life_expectancy."years" IS 'The years still to live. [years]';
COMMENT ON COLUMN latest.life_expectancy."months_change" IS 'The scenario''s expectation less the base''s. [months]';

CREATE OR REPLACE VIEW latest.longevity_expectancy AS FROM temp.main.longevity_expectancy WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.longevity_expectancy IS 'The population''s life expectancy on each calendar year''s rates: its past, and thirty years under each model. It is not the book''s.';
COMMENT ON COLUMN latest.longevity_expectancy."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.longevity_expectancy."model" IS 'lee_carter or cbd. Read both: the choice of model matters more than anything else. [text]';
COMMENT ON COLUMN latest.longevity_expectancy."sex" IS 'The population''s sex. [M or F]';
COMMENT ON COLUMN latest.longevity_expectancy."age" IS '65, or the nearest age fitted. [years]';
COMMENT ON COLUMN latest.longevity_expectancy."year" IS 'The calendar year. [year]';
COMMENT ON COLUMN latest.longevity_expectancy."observed" IS 'From the population''s own rates, where it has them. [years]';
COMMENT ON COLUMN latest.longevity_expectancy."central" IS 'From the model''s fitted rates, and then its central projection. [years]';
COMMENT ON COLUMN latest.longevity_expectancy."low" IS 'The projection''s lower limit at the run''s level. [years]';
COMMENT ON COLUMN latest.longevity_expectancy."high" IS 'Its upper limit. [years]';

CREATE OR REPLACE VIEW latest.longevity_models AS FROM temp.main.longevity_models WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.longevity_models IS 'The fits behind longevity_risk: a row for each index of each model and sex.';
COMMENT ON COLUMN latest.longevity_models."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.longevity_models."model" IS 'lee_carter or cbd. Read both: the choice of model matters more than anything else. [text]';
COMMENT ON COLUMN latest.longevity_models."sex" IS 'Each is fitted by itself. [M or F]';
COMMENT ON COLUMN latest.longevity_models."index" IS 'k for Lee-Carter; k1 (level) and k2 (slope in age) for CBD. [text]';
COMMENT ON COLUMN latest.longevity_models."drift" IS 'The index''s mean yearly step. [number]';
COMMENT ON COLUMN latest.longevity_models."sigma" IS 'The standard deviation of that step. [number]';
COMMENT ON COLUMN latest.longevity_models."deviance" IS 'The Poisson deviance of that model and sex. It repeats on each of their indices. [number]';
COMMENT ON COLUMN latest.longevity_models."log_likelihood" IS 'Their log-likelihood, which repeats too. [number]';
COMMENT ON COLUMN latest.longevity_models."population" IS 'The source of the deaths and exposures. [text]';
COMMENT ON COLUMN latest.longevity_models."first_age" IS 'The youngest age fitted. [years]';
COMMENT ON COLUMN latest.longevity_models."last_age" IS 'The oldest. [years]';
COMMENT ON COLUMN latest.longevity_models."first_year" IS 'The first calendar year fitted. [year]';
COMMENT ON COLUMN latest.longevity_models."last_year" IS 'The last. [year]';
COMMENT ON COLUMN latest.longevity_models."omitted" IS 'The years between those that were left out. [text]';

CREATE OR REPLACE VIEW latest.longevity_paths AS FROM temp.main.longevity_paths WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.longevity_paths IS 'The book''s value and duration on each simulated future. It needs paths under [longevity].';
COMMENT ON COLUMN latest.longevity_paths."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.longevity_paths."model" IS 'lee_carter or cbd. Read both: the choice of model matters more than anything else. [text]';
COMMENT ON COLUMN latest.longevity_paths."horizon" IS 'one_year (one more year is seen, and the trend is estimated again) or run_off (until the last life dies). [text]';
COMMENT ON COLUMN latest.longevity_paths."path" IS 'From 1. [number]';
COMMENT ON COLUMN latest.longevity_paths."pv" IS 'The present value on that path. [money]';
COMMENT ON COLUMN latest.longevity_paths."duration" IS 'Its Macaulay duration. Null where the value can change sign. [years]';

CREATE OR REPLACE VIEW latest.longevity_return_periods AS FROM temp.main.longevity_return_periods WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.longevity_return_periods IS 'How rare the loss of each rung of the longevity ladder is, under each model and horizon.';
COMMENT ON COLUMN latest.longevity_return_periods."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.longevity_return_periods."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.longevity_return_periods."pv_change" IS 'pv less that of the base scenario. [money]';
COMMENT ON COLUMN latest.longevity_return_periods."model" IS 'lee_carter or cbd. Read both: the choice of model matters more than anything else. [text]';
COMMENT ON COLUMN latest.longevity_return_periods."horizon" IS 'one_year (one more year is seen, and the trend is estimated again) or run_off (until the last life dies). [text]';
COMMENT ON COLUMN latest.longevity_return_periods."return_period" IS 'One in about so many years, or run-offs, loses as much, up to a million. Null where the rung is no loss. [number]';

CREATE OR REPLACE VIEW latest.longevity_risk AS FROM temp.main.longevity_risk WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.longevity_risk IS 'The loss from longevity at the chosen level, 1 in 200 by default, for each model and horizon, beside Solvency II''s 20%.';
COMMENT ON COLUMN latest.longevity_risk."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.longevity_risk."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN latest.longevity_risk."model" IS 'lee_carter or cbd. Read both: the choice of model matters more than anything else. [text]';
COMMENT ON COLUMN latest.longevity_risk."horizon" IS 'one_year (one more year is seen, and the trend is estimated again) or run_off (until the last life dies). [text]';
COMMENT ON COLUMN latest.longevity_risk."level" IS 'The probability that the loss is not passed: 0.995 is 1 in 200. [decimal]';
COMMENT ON COLUMN latest.longevity_risk."loss" IS 'The value on the adverse path, less the base value. [money]';
COMMENT ON COLUMN latest.longevity_risk."loss_ratio" IS 'loss as a share of the base value. [decimal]';
COMMENT ON COLUMN latest.longevity_risk."equivalent_fall" IS 'The fall in every q that costs the same: 0.2 is 20%, and a rise is negative. Null where there is none. [decimal]';
COMMENT ON COLUMN latest.longevity_risk."standard_loss" IS 'What Solvency II''s fall of 20% costs the whole book. The SCR counts only the policies that lose. [money]';
COMMENT ON COLUMN latest.longevity_risk."standard_return_period" IS 'One in about so many futures loses as much as that, up to a million. Null where it is no loss. [number]';
COMMENT ON COLUMN latest.longevity_risk."scenario" IS 'The adverse path, as the other views name it. [text]';
COMMENT ON COLUMN latest.longevity_risk."may_mislead" IS 'Annuities and death cover nearly cancel, so check the loss with paths under [longevity]. [true or false]';

CREATE OR REPLACE VIEW latest.longevity_simulation AS FROM temp.main.longevity_simulation WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.longevity_simulation IS 'The simulated loss from longevity, with its sampling error, beside the single adverse path''s. It needs paths under [longevity].';
COMMENT ON COLUMN latest.longevity_simulation."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.longevity_simulation."model" IS 'lee_carter or cbd. Read both: the choice of model matters more than anything else. [text]';
COMMENT ON COLUMN latest.longevity_simulation."horizon" IS 'one_year (one more year is seen, and the trend is estimated again) or run_off (until the last life dies). [text]';
COMMENT ON COLUMN latest.longevity_simulation."paths" IS 'The futures simulated. [count]';
COMMENT ON COLUMN latest.longevity_simulation."seed" IS 'The same seed gives the same paths. [number]';
COMMENT ON COLUMN latest.longevity_simulation."loss" IS 'The simulated value at the level, less the base value. [money]';
COMMENT ON COLUMN latest.longevity_simulation."loss_low" IS 'The lower end of that figure''s 95% interval. [money]';
COMMENT ON COLUMN latest.longevity_simulation."loss_high" IS 'Its upper end. Null where the paths are too few to give one. [money]';
COMMENT ON COLUMN latest.longevity_simulation."standard_error" IS 'The sampling error of loss, from that interval. [money]';
COMMENT ON COLUMN latest.longevity_simulation."path_loss" IS 'The loss in longevity_risk, for comparison. [money]';
COMMENT ON COLUMN latest.longevity_simulation."mean_pv" IS 'The mean of the simulated values. [money]';
COMMENT ON COLUMN latest.longevity_simulation."sd_pv" IS 'Their standard deviation. [money]';
COMMENT ON COLUMN latest.longevity_simulation."mean_duration" IS 'The mean of the simulated durations. Null where the value can change sign. [years]';
COMMENT ON COLUMN latest.longevity_simulation."sd_duration" IS 'Their standard deviation. [years]';
COMMENT ON COLUMN latest.longevity_simulation."duration_low" IS 'The duration at one less the level: 0.5% by default. [years]';
COMMENT ON COLUMN latest.longevity_simulation."duration_high" IS 'The duration at the level: 99.5% by default. [years]';

CREATE OR REPLACE VIEW latest.mortality_results AS FROM temp.main.mortality_results WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.mortality_results IS 'The mortality result of each run''s walk. A positive one raises the liability. Exits count where no causes are given.';
COMMENT ON COLUMN latest.mortality_results."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.mortality_results."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN latest.mortality_results."survivorship" IS 'The cost of taking everyone in the previous run as still alive. [money]';
COMMENT ON COLUMN latest.mortality_results."deaths" IS 'The effect of the deaths recorded since the previous run. [money]';
COMMENT ON COLUMN latest.mortality_results."exits" IS 'The effect of the policies that left, where the file gives no causes. For a plan it is net of staying_in_service, as it holds the leavers too. [money]';
COMMENT ON COLUMN latest.mortality_results."result" IS 'The three added up. A positive one raises the liability. [money]';

CREATE OR REPLACE VIEW latest.plan_cashflows AS FROM temp.main.plan_cashflows WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.plan_cashflows IS 'The plan''s expected pensions by year and cause, in total and accrued, and the entry-age contributions.';
COMMENT ON COLUMN latest.plan_cashflows."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.plan_cashflows."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.plan_cashflows."year" IS 'The year after the valuation date in which the payment falls, from 1. Year 0 is the day itself. [years]';
COMMENT ON COLUMN latest.plan_cashflows."retirement" IS 'Retirement pensions expected in the year, not discounted. [money]';
COMMENT ON COLUMN latest.plan_cashflows."disability" IS 'Disability pensions expected in the year, not discounted. [money]';
COMMENT ON COLUMN latest.plan_cashflows."death" IS 'Survivors'' pensions expected in the year, not discounted. [money]';
COMMENT ON COLUMN latest.plan_cashflows."turnover" IS 'Leavers'' pensions expected in the year, not discounted. [money]';
COMMENT ON COLUMN latest.plan_cashflows."accrued_retirement" IS 'The part of retirement that has accrued. [money]';
COMMENT ON COLUMN latest.plan_cashflows."accrued_disability" IS 'The part of disability that has accrued. [money]';
COMMENT ON COLUMN latest.plan_cashflows."accrued_death" IS 'The part of death that has accrued. [money]';
COMMENT ON COLUMN latest.plan_cashflows."accrued_turnover" IS 'The part of turnover that has accrued. [money]';
COMMENT ON COLUMN latest.plan_cashflows."contributions" IS 'Entry-age contributions expected in the year, not discounted. [money]';

CREATE OR REPLACE VIEW latest.plan_census AS FROM temp.main.plan_census WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.plan_census IS 'The plan''s members by status: their number, mean age and service, and total salaries and pensions.';
COMMENT ON COLUMN latest.plan_census."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.plan_census."status" IS 'active, deferred, retired, disabled or survivor. [text]';
COMMENT ON COLUMN latest.plan_census."members" IS 'The members with that status. [count]';
COMMENT ON COLUMN latest.plan_census."men" IS 'The men among them. [count]';
COMMENT ON COLUMN latest.plan_census."women" IS 'The women among them. [count]';
COMMENT ON COLUMN latest.plan_census."mean_age" IS 'Their mean age on the valuation date. [years]';
COMMENT ON COLUMN latest.plan_census."mean_service" IS 'Their mean service so far. [years]';
COMMENT ON COLUMN latest.plan_census."salary" IS 'Their salaries, added up. [money a year]';
COMMENT ON COLUMN latest.plan_census."pension" IS 'Their pensions, added up. [money a year]';

CREATE OR REPLACE VIEW latest.plan_exits AS FROM temp.main.plan_exits WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.plan_exits IS 'Of the members now active, how many leave in each year by each cause, and how many are in service at its end.';
COMMENT ON COLUMN latest.plan_exits."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.plan_exits."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.plan_exits."year" IS 'The year after the valuation date in which the payment falls, from 1. Year 0 is the day itself. [years]';
COMMENT ON COLUMN latest.plan_exits."retirement" IS 'Active members expected to retire in the year. [count]';
COMMENT ON COLUMN latest.plan_exits."disability" IS 'Those expected to become disabled in the year. [count]';
COMMENT ON COLUMN latest.plan_exits."death" IS 'Those expected to die in service in the year. [count]';
COMMENT ON COLUMN latest.plan_exits."turnover" IS 'Those expected to leave in the year for any other cause. [count]';
COMMENT ON COLUMN latest.plan_exits."in_service" IS 'Those expected to be in service at the end of the year. [count]';

CREATE OR REPLACE VIEW latest.plan_funding AS FROM temp.main.plan_funding WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.plan_funding IS 'The plan''s supplementary provision, what remains to fund, and the level contribution that pays it off.';
COMMENT ON COLUMN latest.plan_funding."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.plan_funding."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.plan_funding."retrospective_provision" IS 'The provision on base mortality at the technical rate. [money]';
COMMENT ON COLUMN latest.plan_funding."prospective_provision" IS 'The provision under the scenario, on its curve. [money]';
COMMENT ON COLUMN latest.plan_funding."supplementary_provision" IS 'The prospective provision less the retrospective one. [money]';
COMMENT ON COLUMN latest.plan_funding."fund_change" IS 'The fund''s value under the scenario, less its value at the technical rate. [money]';
COMMENT ON COLUMN latest.plan_funding."to_fund" IS 'The supplementary provision less the change in the fund. [money]';
COMMENT ON COLUMN latest.plan_funding."due_now" IS 'The part of to_fund that belongs to members with no service left. [money]';
COMMENT ON COLUMN latest.plan_funding."level_contribution" IS 'What pays off the active members'' part, yearly in advance while in service. [money a year]';

CREATE OR REPLACE VIEW latest.plan_member_events AS FROM temp.main.plan_member_events WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.plan_member_events IS 'Each member with a death, an exit or a predecessor, as the file gave the row, and what became of it.';
COMMENT ON COLUMN latest.plan_member_events."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.plan_member_events."member_id" IS 'The member''s id in the member file. [text]';
COMMENT ON COLUMN latest.plan_member_events."sex" IS 'M or F. [text]';
COMMENT ON COLUMN latest.plan_member_events."birth_date" IS 'The member''s date of birth. [date]';
COMMENT ON COLUMN latest.plan_member_events."entry_date" IS 'When service began. [date]';
COMMENT ON COLUMN latest.plan_member_events."salary" IS 'An active member''s salary for the coming year. [money a year]';
COMMENT ON COLUMN latest.plan_member_events."pension" IS 'The pension as it stands on the valuation date, of a member who is not active. [money a year]';
COMMENT ON COLUMN latest.plan_member_events."status" IS 'The member''s status, as the file has it. [text]';
COMMENT ON COLUMN latest.plan_member_events."death_date" IS 'The day of the death, as the file has it, even if that is after the valuation date. [date]';
COMMENT ON COLUMN latest.plan_member_events."exit_date" IS 'The day of the exit, as the file has it, even if that is after the valuation date. [date]';
COMMENT ON COLUMN latest.plan_member_events."previous_id" IS 'In a survivor''s row, the id of the member who died. [text]';
COMMENT ON COLUMN latest.plan_member_events."outcome" IS 'What became of the row in this valuation. [text]';
COMMENT ON COLUMN latest.plan_member_events."is_valued" IS 'Whether anything is still owed on the row. [true or false]';
COMMENT ON COLUMN latest.plan_member_events."died_on" IS 'When the member died, if that was by the valuation date. [date]';
COMMENT ON COLUMN latest.plan_member_events."left_on" IS 'When the member left service, if that was by the valuation date. [date]';
COMMENT ON COLUMN latest.plan_member_events."ended_on" IS 'When the member''s rights ended, if that was by the valuation date. [date]';
COMMENT ON COLUMN latest.plan_member_events."earned" IS 'The pension that the member had earned. [money a year]';
COMMENT ON COLUMN latest.plan_member_events."spouse_pension" IS 'The pension of the spouse that the plan assumes. [money a year]';

CREATE OR REPLACE VIEW latest.plan_member_funding AS FROM temp.main.plan_member_funding WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.plan_member_funding IS 'Each member''s part of plan_funding. The level contribution is empty for those who have no service left.';
COMMENT ON COLUMN latest.plan_member_funding."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.plan_member_funding."member_id" IS 'The member''s id in the member file. [text]';
COMMENT ON COLUMN latest.plan_member_funding."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.plan_member_funding."retrospective_provision" IS 'The provision on base mortality at the technical rate. [money]';
COMMENT ON COLUMN latest.plan_member_funding."prospective_provision" IS 'The provision under the scenario, on its curve. [money]';
COMMENT ON COLUMN latest.plan_member_funding."supplementary_provision" IS 'The prospective provision less the retrospective one. [money]';
COMMENT ON COLUMN latest.plan_member_funding."fund_change" IS 'The fund''s value under the scenario, less its value at the technical rate. [money]';
COMMENT ON COLUMN latest.plan_member_funding."to_fund" IS 'The supplementary provision less the change in the fund. [money]';
COMMENT ON COLUMN latest.plan_member_funding."level_contribution" IS 'What pays off the active members'' part, yearly in advance while in service. [money a year]';

CREATE OR REPLACE VIEW latest.plan_member_terms AS FROM temp.main.plan_member_terms WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.plan_member_terms IS 'Each member''s data as it was understood, and the base values under each cost method.';
COMMENT ON COLUMN latest.plan_member_terms."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.plan_member_terms."retrospective_provision" IS 'The provision on base mortality at the technical rate. [money]';
COMMENT ON COLUMN latest.plan_member_terms."member_id" IS 'The member''s id in the member file. [text]';
COMMENT ON COLUMN latest.plan_member_terms."status" IS 'active, deferred, retired, disabled or survivor. [text]';
COMMENT ON COLUMN latest.plan_member_terms."sex" IS 'M or F. [text]';
COMMENT ON COLUMN latest.plan_member_terms."birth_date" IS 'The member''s date of birth. [date]';
COMMENT ON COLUMN latest.plan_member_terms."entry_date" IS 'When service began. [date]';
COMMENT ON COLUMN latest.plan_member_terms."salary" IS 'An active member''s salary for the coming year. [money a year]';
COMMENT ON COLUMN latest.plan_member_terms."pension" IS 'The pension as it stands on the valuation date, of a member who is not active. [money a year]';
COMMENT ON COLUMN latest.plan_member_terms."contribution_rate" IS 'The entry-age contribution, as a share of salary. [decimal]';
COMMENT ON COLUMN latest.plan_member_terms."projected_unit_credit_provision" IS 'The base provision by the projected unit credit method. [money]';
COMMENT ON COLUMN latest.plan_member_terms."unit_credit_provision" IS 'The base provision by the unit credit method. [money]';
COMMENT ON COLUMN latest.plan_member_terms."entry_age_provision" IS 'The base provision by the entry-age method. [money]';
COMMENT ON COLUMN latest.plan_member_terms."projected_unit_credit_normal_cost" IS 'The coming year''s cost by the projected unit credit method. [money]';
COMMENT ON COLUMN latest.plan_member_terms."unit_credit_normal_cost" IS 'The coming year''s cost by the unit credit method. [money]';
COMMENT ON COLUMN latest.plan_member_terms."entry_age_normal_cost" IS 'The coming year''s cost by the entry-age method. [money]';

CREATE OR REPLACE VIEW latest.plan_members AS FROM temp.main.plan_members WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.plan_members IS 'Each member''s benefits, provision and normal cost under each scenario, with the kept columns.';
COMMENT ON COLUMN latest.plan_members."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.plan_members."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.plan_members."member_id" IS 'The member''s id in the member file. [text]';
COMMENT ON COLUMN latest.plan_members."status" IS 'active, deferred, retired, disabled or survivor. [text]';
COMMENT ON COLUMN latest.plan_members."sex" IS 'M or F. [text]';
COMMENT ON COLUMN latest.plan_members."birth_date" IS 'The member''s date of birth. [date]';
COMMENT ON COLUMN latest.plan_members."entry_date" IS 'When service began. [date]';
COMMENT ON COLUMN latest.plan_members."salary" IS 'An active member''s salary for the coming year. [money a year]';
COMMENT ON COLUMN latest.plan_members."pension" IS 'The pension as it stands on the valuation date, of a member who is not active. [money a year]';
COMMENT ON COLUMN latest.plan_members."pv_benefits" IS 'Present value of all benefits, for past and future service. [money]';
COMMENT ON COLUMN latest.plan_members."provision" IS 'The provision by the plan''s cost method. [money]';
COMMENT ON COLUMN latest.plan_members."normal_cost" IS 'The coming year''s cost by the plan''s cost method. [money]';
COMMENT ON COLUMN latest.plan_members."duration" IS 'Macaulay duration of the provision. [years]';

CREATE OR REPLACE VIEW latest.plan_methods AS FROM temp.main.plan_methods WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.plan_methods IS 'The plan''s provision and normal cost under each cost method.';
COMMENT ON COLUMN latest.plan_methods."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.plan_methods."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.plan_methods."cost_method" IS 'projected_unit_credit, unit_credit or entry_age. [text]';
COMMENT ON COLUMN latest.plan_methods."provision" IS 'The plan''s provision by that method. [money]';
COMMENT ON COLUMN latest.plan_methods."normal_cost" IS 'The coming year''s cost by that method. [money]';

CREATE OR REPLACE VIEW latest.plan_not_in_force AS FROM temp.main.plan_not_in_force WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.plan_not_in_force IS 'The members who are not valued, with their dates and amounts.';
COMMENT ON COLUMN latest.plan_not_in_force."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.plan_not_in_force."member_id" IS 'The member''s id in the member file. [text]';
COMMENT ON COLUMN latest.plan_not_in_force."status" IS 'The member''s status, as the file has it. [text]';
COMMENT ON COLUMN latest.plan_not_in_force."sex" IS 'M or F. [text]';
COMMENT ON COLUMN latest.plan_not_in_force."birth_date" IS 'The member''s date of birth. [date]';
COMMENT ON COLUMN latest.plan_not_in_force."entry_date" IS 'When service began. [date]';
COMMENT ON COLUMN latest.plan_not_in_force."salary" IS 'An active member''s salary for the coming year. [money a year]';
COMMENT ON COLUMN latest.plan_not_in_force."pension" IS 'The pension as it stands on the valuation date, of a member who is not active. [money a year]';
COMMENT ON COLUMN latest.plan_not_in_force."death_date" IS 'The day of the death, as the file has it, even if that is after the valuation date. [date]';
COMMENT ON COLUMN latest.plan_not_in_force."exit_date" IS 'The day of the exit, as the file has it, even if that is after the valuation date. [date]';
COMMENT ON COLUMN latest.plan_not_in_force."previous_id" IS 'In a survivor''s row, the id of the member who died. [text]';
COMMENT ON COLUMN latest.plan_not_in_force."outcome" IS 'What became of the row in this valuation. [text]';
COMMENT ON COLUMN latest.plan_not_in_force."died_on" IS 'When the member died, if that was by the valuation date. [date]';
COMMENT ON COLUMN latest.plan_not_in_force."left_on" IS 'When the member left service, if that was by the valuation date. [date]';
COMMENT ON COLUMN latest.plan_not_in_force."ended_on" IS 'When the member''s rights ended, if that was by the valuation date. [date]';
COMMENT ON COLUMN latest.plan_not_in_force."earned" IS 'The pension that the member had earned. [money a year]';
COMMENT ON COLUMN latest.plan_not_in_force."spouse_pension" IS 'The pension of the spouse that the plan assumes. [money a year]';

CREATE OR REPLACE VIEW latest.plan_rules AS FROM temp.main.plan_rules WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.plan_rules IS 'The pension plan''s main rules, and all of them as JSON.';
COMMENT ON COLUMN latest.plan_rules."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.plan_rules."as_of" IS 'When the member file''s amounts were true. Empty for the valuation date. [date]';
COMMENT ON COLUMN latest.plan_rules."cost_method" IS 'projected_unit_credit, unit_credit or entry_age. [text]';
COMMENT ON COLUMN latest.plan_rules."retirement_age" IS 'The age at which members retire. [years]';
COMMENT ON COLUMN latest.plan_rules."accrual_rate" IS 'The share of salary that each year of service adds to the pension. [decimal]';
COMMENT ON COLUMN latest.plan_rules."salary_growth" IS 'The rise in salaries. [decimal a year]';
COMMENT ON COLUMN latest.plan_rules."technical_rate" IS 'The rate at which contributions were set. [decimal a year]';
COMMENT ON COLUMN latest.plan_rules."rules" IS 'All the plan''s rules, with its decrement rates. [JSON]';

CREATE OR REPLACE VIEW latest.plan_values AS FROM temp.main.plan_values WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.plan_values IS 'The plan''s benefits, provision, normal cost, duration and convexity, by status and for ''all''.';
COMMENT ON COLUMN latest.plan_values."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.plan_values."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.plan_values."pv_benefits" IS 'Present value of all benefits, for past and future service. [money]';
COMMENT ON COLUMN latest.plan_values."provision" IS 'The provision by the plan''s cost method. [money]';
COMMENT ON COLUMN latest.plan_values."normal_cost" IS 'The coming year''s cost by the plan''s cost method. [money]';
COMMENT ON COLUMN latest.plan_values."duration" IS 'Macaulay duration of the provision. [years]';
COMMENT ON COLUMN latest.plan_values."convexity" IS 'The mean of t(t + 1), weighted by present value. [years²]';
COMMENT ON COLUMN latest.plan_values."modified_duration" IS 'The relative fall in value for a unit rise in every spot rate. [years]';
COMMENT ON COLUMN latest.plan_values."modified_convexity" IS 'The second derivative of value in a parallel move of rates, over value. [years²]';
COMMENT ON COLUMN latest.plan_values."dv01" IS 'The rise in value when rates fall one basis point. [money]';
COMMENT ON COLUMN latest.plan_values."status" IS 'The members'' status, or all for the whole plan. Leave all out of a sum. [text]';
COMMENT ON COLUMN latest.plan_values."benefits_duration" IS 'Macaulay duration of all benefits, for past and future service. [years]';
COMMENT ON COLUMN latest.plan_values."benefits_convexity" IS 'Convexity of all benefits, for past and future service. [years²]';

CREATE OR REPLACE VIEW latest.policy_events AS FROM temp.main.policy_events WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.policy_events IS 'The policies that are not simply in force, or that have a previous_id, with the dates of what has happened to them.';
COMMENT ON COLUMN latest.policy_events."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.policy_events."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN latest.policy_events."state" IS 'The policy''s place in the census: in_force, guarantee, widow or not_in_force. [text]';
COMMENT ON COLUMN latest.policy_events."status" IS 'in_force, suspended, dead or ended, on the valuation date. [text]';
COMMENT ON COLUMN latest.policy_events."death_date" IS 'When the holder died, if that was by the valuation date. [date]';
COMMENT ON COLUMN latest.policy_events."spouse_death_date" IS 'When the spouse died, if that was by the valuation date. [date]';
COMMENT ON COLUMN latest.policy_events."exit_date" IS 'When the contract ended for another cause, if that was by the valuation date. [date]';
COMMENT ON COLUMN latest.policy_events."entry_date" IS 'Since when the insurer would have known of a death. [date]';
COMMENT ON COLUMN latest.policy_events."death_is_dated" IS 'False where the file gives no day for the holder''s death. [true or false]';
COMMENT ON COLUMN latest.policy_events."previous_id" IS 'The id that the policy had before it passed to a spouse. [text]';

CREATE OR REPLACE VIEW latest.policy_terms AS FROM temp.main.policy_terms WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.policy_terms IS 'Each policy''s terms as they were understood, and where it stands.';
COMMENT ON COLUMN latest.policy_terms."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.policy_terms."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN latest.policy_terms."amount" IS 'The yearly annuity or the sum insured, as the file has it, even if the policy is not in force. [money]';
COMMENT ON COLUMN latest.policy_terms."premium" IS 'The premium, as the file has it, even if the policy is not in force. [money a year]';
COMMENT ON COLUMN latest.policy_terms."product" IS 'The kind of contract, such as annuity or term. [text]';
COMMENT ON COLUMN latest.policy_terms."escalation_step" IS 'The fixed sum by which the annuity rises each year. [money a year]';
COMMENT ON COLUMN latest.policy_terms."birth_date" IS 'The holder''s date of birth. [date]';
COMMENT ON COLUMN latest.policy_terms."sex" IS 'The holder''s sex, M or F. [text]';
COMMENT ON COLUMN latest.policy_terms."frequency" IS 'The number of payments: 1, 2, 4, 12 or 14. [count a year]';
COMMENT ON COLUMN latest.policy_terms."timing" IS 'arrears or advance. [text]';
COMMENT ON COLUMN latest.policy_terms."deferral_years" IS 'The time from as_of until the contract starts. [years]';
COMMENT ON COLUMN latest.policy_terms."term_years" IS 'How long the contract lasts after the deferral. Empty for life, or where end_date is given. [years]';
COMMENT ON COLUMN latest.policy_terms."first_payment_date" IS 'The day of the first payment, from which the others are counted. [date]';
COMMENT ON COLUMN latest.policy_terms."start_date" IS 'When the contract starts, if it was given as a date. [date]';
COMMENT ON COLUMN latest.policy_terms."end_date" IS 'When the contract ends, if it was given as a date. [date]';
COMMENT ON COLUMN latest.policy_terms."escalation" IS 'The annuity''s compound increase. [decimal a year]';
COMMENT ON COLUMN latest.policy_terms."guarantee_years" IS 'How long the annuity is paid, dead or alive. [years]';
COMMENT ON COLUMN latest.policy_terms."guarantee_end_date" IS 'When the guarantee ends, if it was given as a date. [date]';
COMMENT ON COLUMN latest.policy_terms."reversion" IS 'The share of the annuity that continues to the spouse. [decimal]';
COMMENT ON COLUMN latest.policy_terms."spouse_birth_date" IS 'The spouse''s date of birth. [date]';
COMMENT ON COLUMN latest.policy_terms."spouse_sex" IS 'The spouse''s sex, M or F. [text]';
COMMENT ON COLUMN latest.policy_terms."premium_years" IS 'How long premiums are still paid. [years]';
COMMENT ON COLUMN latest.policy_terms."premium_end_date" IS 'When the premiums end, if it was given as a date. [date]';
COMMENT ON COLUMN latest.policy_terms."next_premium_date" IS 'The day of the next premium, from which the others are counted. [date]';
COMMENT ON COLUMN latest.policy_terms."revisable" IS 'Whether law or health can raise the annuity. [true or false]';
COMMENT ON COLUMN latest.policy_terms."death_timing" IS 'When a death claim is paid: mid_year or year_end. [text]';
COMMENT ON COLUMN latest.policy_terms."table" IS 'The policy''s own mortality table. Empty where the run''s is used. [text]';
COMMENT ON COLUMN latest.policy_terms."mortality_multiplier" IS 'What the holder''s q is multiplied by. [factor]';
COMMENT ON COLUMN latest.policy_terms."spouse_mortality_multiplier" IS 'What the spouse''s q is multiplied by. [factor]';
COMMENT ON COLUMN latest.policy_terms."death_benefit" IS 'What an annuity pays on the death that ends it. [money]';
COMMENT ON COLUMN latest.policy_terms."death_benefit_step" IS 'The yearly change in the sum paid on death. [money a year]';
COMMENT ON COLUMN latest.policy_terms."death_benefit_floor" IS 'The least that the sum paid on death can be. [money]';
COMMENT ON COLUMN latest.policy_terms."escalation_month" IS 'The annuity rises on the first of this month. Empty for its anniversary. [month, 1 to 12]';
COMMENT ON COLUMN latest.policy_terms."indexed" IS 'Whether the escalation is an assumption about inflation. [true or false]';
COMMENT ON COLUMN latest.policy_terms."premium_frequency" IS 'The number of parts in which the premium is paid. [count a year]';
COMMENT ON COLUMN latest.policy_terms."state" IS 'The policy''s place in the census: in_force, guarantee, widow or not_in_force. [text]';

CREATE OR REPLACE VIEW latest.policy_values AS FROM temp.main.policy_values WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.policy_values IS 'Each policy''s value and duration under each scenario, with the kept columns. A plan member''s pv is the provision.';
COMMENT ON COLUMN latest.policy_values."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.policy_values."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.policy_values."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN latest.policy_values."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN latest.policy_values."pv" IS 'Present value of benefits + expenses − premiums; a member''s provision. Zero if not in force. [money]';
COMMENT ON COLUMN latest.policy_values."is_member" IS 'True for a member of the pension plan, whose id a policy may share. [true or false]';
COMMENT ON COLUMN latest.policy_values."amount" IS 'The yearly annuity or the sum insured, as the file has it, even if the policy is not in force. [money]';
COMMENT ON COLUMN latest.policy_values."premium" IS 'The premium, as the file has it, even if the policy is not in force. [money a year]';

CREATE OR REPLACE VIEW latest.product_values AS FROM temp.main.product_values WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.product_values IS 'Lives, amount, value and duration by product.';
COMMENT ON COLUMN latest.product_values."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.product_values."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.product_values."lives" IS 'The policies and plan members valued in the group. [count]';
COMMENT ON COLUMN latest.product_values."amount" IS 'The group''s yearly annuities and sums insured, added up. [money]';
COMMENT ON COLUMN latest.product_values."pv" IS 'Present value of benefits + expenses − premiums. [money]';
COMMENT ON COLUMN latest.product_values."duration" IS 'Macaulay duration: the mean time of the payments, weighted by present value. [years]';
COMMENT ON COLUMN latest.product_values."product" IS 'The kind of contract, such as annuity or term. [text]';

CREATE OR REPLACE VIEW latest.rate_sensitivity AS FROM temp.main.rate_sensitivity WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.rate_sensitivity IS 'The exact value after a parallel move in rates, beside the estimates from duration and convexity.';
COMMENT ON COLUMN latest.rate_sensitivity."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.rate_sensitivity."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.rate_sensitivity."basis_points" IS 'The move in every spot rate. [basis points]';
COMMENT ON COLUMN latest.rate_sensitivity."pv" IS 'The exact value after the move. [money]';
COMMENT ON COLUMN latest.rate_sensitivity."duration_estimate" IS 'The value as estimated from duration alone. [money]';
COMMENT ON COLUMN latest.rate_sensitivity."duration_error" IS 'That estimate less the exact value. [money]';
COMMENT ON COLUMN latest.rate_sensitivity."convexity_estimate" IS 'The value as estimated from duration and convexity. [money]';
COMMENT ON COLUMN latest.rate_sensitivity."convexity_error" IS 'That estimate less the exact value. [money]';

CREATE OR REPLACE VIEW latest.rejects AS FROM temp.main.rejects WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.rejects IS 'The rows that were set aside, and why.';
COMMENT ON COLUMN latest.rejects."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.rejects."file" IS 'The file that has the bad row. [text]';
COMMENT ON COLUMN latest.rejects."line" IS 'The row''s line in that file. [number]';
COMMENT ON COLUMN latest.rejects."column" IS 'The column that is at fault. [text]';
COMMENT ON COLUMN latest.rejects."value" IS 'The cell, as it was written. [text]';
COMMENT ON COLUMN latest.rejects."reason" IS 'What is wrong with it. [text]';
COMMENT ON COLUMN latest.rejects."id" IS 'The id of the policy or member. Empty if that cell is. [text]';

CREATE OR REPLACE VIEW latest.run_events AS FROM temp.main.run_events WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.run_events IS 'When each run was stored or made as a trial, and when it was repeated, withdrawn, reinstated, pruned or restored.';
COMMENT ON COLUMN latest.run_events."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.run_events."valuation_date" IS 'The day on which the book was valued. [date]';
COMMENT ON COLUMN latest.run_events."happened_at" IS 'When it happened. [time, UTC]';
COMMENT ON COLUMN latest.run_events."event" IS 'stored, trial, repeated, withdrawn, reinstated, pruned or restored. [text]';

CREATE OR REPLACE VIEW latest.scenario_factors AS FROM temp.main.scenario_factors WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.scenario_factors IS 'The factors on q of each scenario that was given as a grid. Its first and last ages and its last year continue.';
COMMENT ON COLUMN latest.scenario_factors."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.scenario_factors."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.scenario_factors."sex" IS 'M or F; null where the factors serve both. [text]';
COMMENT ON COLUMN latest.scenario_factors."age" IS 'The attained age. [years]';
COMMENT ON COLUMN latest.scenario_factors."year" IS 'The projection year, from 1. [number]';
COMMENT ON COLUMN latest.scenario_factors."factor" IS 'What multiplies q. [factor]';

CREATE OR REPLACE VIEW latest.scenarios AS FROM temp.main.scenarios WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.scenarios IS 'Each scenario''s definition, as JSON, and its position in the run.';
COMMENT ON COLUMN latest.scenarios."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.scenarios."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.scenarios."position" IS 'The scenario''s place in the run, from 0. [number]';
COMMENT ON COLUMN latest.scenarios."definition" IS 'What the scenario changes. [JSON]';

CREATE OR REPLACE VIEW latest.scr AS FROM temp.main.scr WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.scr IS 'Solvency II charges and risk margin by regime. Only life, interest and operational risk: not a company''s whole SCR.';
COMMENT ON COLUMN latest.scr."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.scr."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN latest.scr."module" IS 'The charge. life, interest and basic are made of others, so modules do not add up. [text]';
COMMENT ON COLUMN latest.scr."amount" IS 'The capital, or the risk margin. Empty means not computed, never zero. [money]';
COMMENT ON COLUMN latest.scr."scenario" IS 'The scenario that holds the module''s shock, if it has one. [text]';
COMMENT ON COLUMN latest.scr."note" IS 'What the figure must be read with. [text]';

CREATE OR REPLACE VIEW latest.scr_birth_years AS FROM temp.main.scr_birth_years WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.scr_birth_years IS 'The portfolio''s mortality, longevity and catastrophe charges by sex and birth year.';
COMMENT ON COLUMN latest.scr_birth_years."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.scr_birth_years."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN latest.scr_birth_years."sex" IS 'M or F. A reversion in payment is listed under the spouse''s. [text]';
COMMENT ON COLUMN latest.scr_birth_years."birth_year" IS 'The year of birth. A reversion in payment is listed under the spouse''s. [calendar year]';
COMMENT ON COLUMN latest.scr_birth_years."mortality" IS 'The charge for a lasting rise in mortality. [money]';
COMMENT ON COLUMN latest.scr_birth_years."longevity" IS 'The charge for a lasting fall in mortality. [money]';
COMMENT ON COLUMN latest.scr_birth_years."catastrophe" IS 'The charge for a rise in mortality over twelve months. [money]';

CREATE OR REPLACE VIEW latest.scr_curves AS FROM temp.main.scr_curves WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.scr_curves IS 'Each Solvency II regime''s spot rates before and after the interest shocks, without and with volatility adjustment.';
COMMENT ON COLUMN latest.scr_curves."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.scr_curves."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN latest.scr_curves."maturity" IS 'The term of the spot rate. [years]';
COMMENT ON COLUMN latest.scr_curves."base" IS 'The spot rate without volatility adjustment. [decimal a year]';
COMMENT ON COLUMN latest.scr_curves."up" IS 'That rate after the upward shock. [decimal a year]';
COMMENT ON COLUMN latest.scr_curves."down" IS 'That rate after the downward shock. [decimal a year]';
COMMENT ON COLUMN latest.scr_curves."base_with_va" IS 'The spot rate with volatility adjustment. [decimal a year]';
COMMENT ON COLUMN latest.scr_curves."up_with_va" IS 'That rate after the upward shock. [decimal a year]';
COMMENT ON COLUMN latest.scr_curves."down_with_va" IS 'That rate after the downward shock. [decimal a year]';

CREATE OR REPLACE VIEW latest.scr_parameters AS FROM temp.main.scr_parameters WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.scr_parameters IS 'The Solvency II parameters used, each with its article and how well it is sourced.';
COMMENT ON COLUMN latest.scr_parameters."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.scr_parameters."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN latest.scr_parameters."parameter" IS 'The parameter''s name. [text]';
COMMENT ON COLUMN latest.scr_parameters."maturity" IS 'The maturity to which it applies, if it varies by maturity. [years]';
COMMENT ON COLUMN latest.scr_parameters."value" IS 'The value used. Rates and shocks are decimals. [the parameter''s own]';
COMMENT ON COLUMN latest.scr_parameters."article" IS 'Where the law sets it. [text]';
COMMENT ON COLUMN latest.scr_parameters."evidence" IS 'How well the value is sourced, or run_file if it is yours. [text]';

CREATE OR REPLACE VIEW latest.technical_provisions AS FROM temp.main.technical_provisions WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.technical_provisions IS 'Best estimate + risk margin, by Solvency II regime.';
COMMENT ON COLUMN latest.technical_provisions."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.technical_provisions."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN latest.technical_provisions."best_estimate" IS 'The value of the liabilities, on the regime''s curve. [money]';
COMMENT ON COLUMN latest.technical_provisions."risk_margin" IS 'The cost of holding capital until the book has run off. [money]';
COMMENT ON COLUMN latest.technical_provisions."technical_provisions" IS 'Best estimate + risk margin. [money]';
COMMENT ON COLUMN latest.technical_provisions."risk_margin_method" IS 'projected or proportional. [text]';
COMMENT ON COLUMN latest.technical_provisions."scenario" IS 'The scenario whose value is the best estimate. [text]';

CREATE OR REPLACE VIEW latest.scr_policies AS FROM temp.main.scr_policies WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.scr_policies IS 'Each policy''s share of the mortality, longevity and catastrophe charges: the rise in its provision, or zero.';
COMMENT ON COLUMN latest.scr_policies."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.scr_policies."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN latest.scr_policies."policy_id" IS 'The policy''s id in the policy file, or a plan member''s. [text]';
COMMENT ON COLUMN latest.scr_policies."is_member" IS 'True for a member of the pension plan, whose id a policy may share. [true or false]';
COMMENT ON COLUMN latest.scr_policies."amount" IS 'The yearly annuity or the sum insured, as the file has it, even if the policy is not in force. [money]';
COMMENT ON COLUMN latest.scr_policies."premium" IS 'The premium, as the file has it, even if the policy is not in force. [money a year]';
COMMENT ON COLUMN latest.scr_policies."module" IS 'mortality, longevity or catastrophe. [text]';
COMMENT ON COLUMN latest.scr_policies."charge" IS 'The rise in the policy''s provision under the module''s shock, or zero. [money]';
COMMENT ON COLUMN latest.scr_policies."pv" IS 'The policy''s value before the shock. [money]';

CREATE OR REPLACE VIEW latest.scr_run_off AS FROM temp.main.scr_run_off WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.scr_run_off IS 'The capital of each future year, on the curve without volatility adjustment. Its costs add up to the risk margin.';
COMMENT ON COLUMN latest.scr_run_off."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.scr_run_off."regime" IS 'The Solvency II rules: 2016 or 2027. [text]';
COMMENT ON COLUMN latest.scr_run_off."mortality" IS 'The charge for a lasting rise in mortality. [money]';
COMMENT ON COLUMN latest.scr_run_off."longevity" IS 'The charge for a lasting fall in mortality. [money]';
COMMENT ON COLUMN latest.scr_run_off."catastrophe" IS 'The charge for a rise in mortality over twelve months. [money]';
COMMENT ON COLUMN latest.scr_run_off."year" IS 'The time from the valuation date at which the capital is held. [years]';
COMMENT ON COLUMN latest.scr_run_off."best_estimate" IS 'The provision at that time, on the curve without volatility adjustment. [money]';
COMMENT ON COLUMN latest.scr_run_off."expense" IS 'The charge for higher expenses. [money]';
COMMENT ON COLUMN latest.scr_run_off."revision" IS 'The charge for a rise in revisable annuities. [money]';
COMMENT ON COLUMN latest.scr_run_off."life" IS 'The five life charges, combined by their correlations. [money]';
COMMENT ON COLUMN latest.scr_run_off."operational" IS 'The charge for operational risk. [money]';
COMMENT ON COLUMN latest.scr_run_off."scr" IS 'life + operational. [money]';
COMMENT ON COLUMN latest.scr_run_off."taper" IS 'What the year''s capital is multiplied by under the rules of 2027. [factor]';
COMMENT ON COLUMN latest.scr_run_off."discount" IS 'The discount factor to the end of that year. [factor]';
COMMENT ON COLUMN latest.scr_run_off."cost" IS 'Present value of the cost of holding the year''s capital. [money]';

CREATE OR REPLACE VIEW latest.small_numbers AS FROM temp.main.small_numbers WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.small_numbers IS 'The risk that comes from the book being small: how its value varies with who dies, were the table exactly right.';
COMMENT ON COLUMN latest.small_numbers."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.small_numbers."standard_deviation" IS 'Of the book''s present value, over the whole run-off. [money]';
COMMENT ON COLUMN latest.small_numbers."ratio" IS 'That as a share of the base value. [decimal]';
COMMENT ON COLUMN latest.small_numbers."largest_share" IS 'The share of the variance that comes from the ten lives that add most to it. [decimal]';
COMMENT ON COLUMN latest.small_numbers."is_sampled" IS 'The book has over 10,000 lives, so all but the largest were sampled. [true or false]';

CREATE OR REPLACE VIEW latest.surplus AS FROM temp.main.surplus WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.surplus IS 'Assets against liabilities under each scenario: the surplus, the gaps and Redington''s three conditions.';
COMMENT ON COLUMN latest.surplus."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.surplus."scenario" IS 'base, or the name of a stress. Choose one: they are alternatives, and do not add up. [text]';
COMMENT ON COLUMN latest.surplus."bonds" IS 'The value of the bonds held. [money]';
COMMENT ON COLUMN latest.surplus."premiums" IS 'Present value of future premiums, which count as an asset. [money]';
COMMENT ON COLUMN latest.surplus."assets" IS 'The value of the bonds and of future premiums. [money]';
COMMENT ON COLUMN latest.surplus."liabilities" IS 'Present value of benefits + expenses. [money]';
COMMENT ON COLUMN latest.surplus."surplus" IS 'Assets less liabilities. [money]';
COMMENT ON COLUMN latest.surplus."surplus_dv01" IS 'The rise in surplus when rates fall one basis point. [money]';
COMMENT ON COLUMN latest.surplus."asset_duration" IS 'Macaulay duration of the assets. [years]';
COMMENT ON COLUMN latest.surplus."liability_duration" IS 'Macaulay duration of the liabilities. [years]';
COMMENT ON COLUMN latest.surplus."duration_gap" IS 'The assets'' duration less the liabilities''. [years]';
COMMENT ON COLUMN latest.surplus."asset_convexity" IS 'Convexity of the assets. [years²]';
COMMENT ON COLUMN latest.surplus."liability_convexity" IS 'Convexity of the liabilities. [years²]';
COMMENT ON COLUMN latest.surplus."convexity_gap" IS 'The assets'' convexity less the liabilities''. [years²]';
COMMENT ON COLUMN latest.surplus."bond_duration" IS 'Macaulay duration of the bonds alone. [years]';
COMMENT ON COLUMN latest.surplus."required_duration" IS 'The duration at which bonds worth liabilities less premiums would match. [years]';
COMMENT ON COLUMN latest.surplus."value_covered" IS 'Whether the assets are at least the liabilities, less 0.01% for rounding. [true or false]';
COMMENT ON COLUMN latest.surplus."duration_matched" IS 'Whether the duration gap is within the tolerance. [true or false]';
COMMENT ON COLUMN latest.surplus."convexity_covered" IS 'Whether the assets'' convexity is at least the liabilities'', less 0.01%. [true or false]';
COMMENT ON COLUMN latest.surplus."immunised" IS 'Whether all three of Redington''s conditions hold. [true or false]';

CREATE OR REPLACE VIEW latest.warnings AS FROM temp.main.warnings WHERE run_id = (SELECT max(run_id) FROM store_standings() WHERE in_history);
COMMENT ON VIEW latest.warnings IS 'What each run warned of: a row for each warning, the gravest first.';
COMMENT ON COLUMN latest.warnings."run_id" IS 'The run: its valuation date, and a hash of its inputs, settings and engine. [text]';
COMMENT ON COLUMN latest.warnings."position" IS 'The warning''s place in the run''s list, from 0. [number]';
COMMENT ON COLUMN latest.warnings."code" IS 'The kind of warning. It stays the same when the words change. Empty in a run of release 0.1.0, as are all the columns after text. [text]';
COMMENT ON COLUMN latest.warnings."text" IS 'The warning in English, as the run printed it. [text]';
COMMENT ON COLUMN latest.warnings."values" IS 'The names, figures and dates that the text quotes. [JSON]';
COMMENT ON COLUMN latest.warnings."choices" IS 'The settings that the text offers as remedies. [JSON]';
COMMENT ON COLUMN latest.warnings."at_stake" IS 'The amounts of the rows in doubt, as their file gives them. Zero if none is known to be at stake. Empty if the warning is no doubt, or is about the whole valuation. [money]';
COMMENT ON COLUMN latest.warnings."is_doubt" IS 'Whether it asks you to settle how an input is read, so that strict = true would stop the run. [true or false]';
COMMENT ON COLUMN latest.warnings."could_change_decision" IS 'False for a mere note on the data. [true or false]';
