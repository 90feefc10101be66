-- The lapse result at each valuation date, and for its year to date. A positive one is a loss.
SELECT *, sum(result) OVER (PARTITION BY year(valuation_date) ORDER BY valuation_date) AS year_to_date
FROM (
    SELECT valuation_date, sum(COLUMNS(['lapses', 'expected_lapses', 'persistency', 'exits', 'surrenders', 'result']))
    FROM lapse_results SEMI JOIN current_runs USING (run_id)
    GROUP BY valuation_date
)
ORDER BY valuation_date
