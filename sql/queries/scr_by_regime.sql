-- The latest run's Solvency II figures under the rules of 2016 and of 2027, side by side.
WITH figures AS (
    SELECT run_id, regime, module, amount FROM scr
    UNION ALL SELECT run_id, regime, 'best_estimate', best_estimate FROM technical_provisions
    UNION ALL SELECT run_id, regime, 'technical_provisions', technical_provisions FROM technical_provisions
)
SELECT
    module,
    max(amount) FILTER (regime = '2016') AS amount_2016,
    max(amount) FILTER (regime = '2027') AS amount_2027,
    amount_2027 - amount_2016 AS amount_change
FROM figures SEMI JOIN latest_run USING (run_id)
GROUP BY module
ORDER BY list_position([
    'mortality', 'longevity', 'catastrophe', 'expense', 'revision', 'lapse_up', 'lapse_down', 'lapse_mass', 'lapse',
    'life', 'interest_up', 'interest_down', 'interest',
    'equity_type_1', 'equity_type_2', 'equity', 'property', 'spread', 'concentration', 'currency', 'market',
    'counterparty', 'basic', 'operational', 'tax', 'scr', 'mcr', 'best_estimate', 'risk_margin', 'technical_provisions'
], module)
