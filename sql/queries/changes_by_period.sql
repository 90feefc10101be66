-- The nightly walks added up by step, for each month and each year. What no stored walk covers is `not_walked`.
WITH nights AS (
    SELECT run_id, valuation_date, pv, lag(pv) OVER (ORDER BY valuation_date) AS pv_before
    FROM history
    WHERE scenario = 'base'
), dated AS (
    SELECT strftime(valuation_date, '%Y') AS period, * FROM nights WHERE pv_before IS NOT NULL
    UNION ALL
    SELECT strftime(valuation_date, '%Y-%m') AS period, * FROM nights WHERE pv_before IS NOT NULL
), ends AS (
    SELECT period, arg_min(pv_before, valuation_date) AS opening, arg_max(pv, valuation_date) AS closing
    FROM dated
    GROUP BY period
), steps AS (
    SELECT period, step, sum(amount ORDER BY valuation_date) AS amount
    FROM dated JOIN changes USING (run_id)
    WHERE step NOT IN ('opening', 'closing')
    GROUP BY period, step
), gaps AS (
    SELECT period, closing - opening - coalesce(sum(amount ORDER BY step), 0) AS amount, abs(opening) + abs(closing) AS size
    FROM ends LEFT JOIN steps USING (period)
    GROUP BY period, opening, closing
)
FROM (
    SELECT period, 'opening' AS step, opening AS amount FROM ends
    UNION ALL FROM steps
    UNION ALL SELECT period, 'not_walked', amount FROM gaps WHERE abs(amount) > 1e-8 * size
    UNION ALL SELECT period, 'closing', closing FROM ends
)
ORDER BY period, list_position(
    [
        'opening', 'restated_opening', 'service', 'unwind', 'payments', 'survivorship', 'persistency', 'staying_in_service',
        'age_rounding', 'roll_down', 'plan_roll_forward', 'set_aside', 'deaths', 'exits', 'new', 'transfers',
        'amendments', 'unsplit', 'as_of', 'plan_rules', 'mortality', 'lapse_rates', 'expenses', 'curve',
        'restated_closing', 'not_walked', 'closing'
    ],
    step
)
