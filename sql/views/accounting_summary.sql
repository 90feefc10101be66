-- The accounting provision by segment, with its mean rate, the test of earned yield and its change.
-- run_id, segment_name, pricing, rate_top_up, table_top_up, floor, unearned_premium, provision: as in accounting_provisions
-- mean_technical_rate [decimal a year]: The mean of today's technical rates, weighted by max(0, pricing).
-- mean_rate [decimal a year]: The same, with each rate at most max_rate. Empty on the curve, or if nothing has weight.
-- reserved_rate [decimal a year]: The same again, after the test of earned yield.
-- max_rate [decimal a year]: The run file's maximum rate. Empty if it gives none, or "curve".
-- on_curve [true or false]: Whether the run's curve takes the place of a maximum rate.
-- earned_yield [decimal a year]: What the assets earned, as the run file gives it.
-- at_earned_yield [true or false]: Whether that is below mean_rate, and so took the place of max_rate.
-- earned_yield_cost [money]: What that added to the provision. It is included in the top-ups and the floor.
-- previous_run_id [text]: The run that stood for the last earlier date with an accounting provision, when this was made.
-- previous_provision [money]: The segment's provision in that run. A segment that only one of the two has is 0 in the other.
-- change [money]: provision − previous_provision.
SELECT
    run_id, segment_name,
    coalesce(COLUMNS('^(pricing|rate_top_up|table_top_up|floor|unearned_premium|provision)$'), 0),
    mean_technical_rate, mean_rate, reserved_rate, max_rate, on_curve, earned_yield, at_earned_yield, earned_yield_cost,
    max(earlier_run) OVER (PARTITION BY run_id) AS previous_run_id,
    if(previous_run_id IS NULL, NULL, coalesce(earlier, 0)) AS previous_provision,
    coalesce(provision, 0) - previous_provision AS change
FROM stored('accounting_summary')
FULL JOIN (
    SELECT run_id, segment_name, previous_run_id AS earlier_run, provision AS earlier FROM stored('accounting_previous')
) USING (run_id, segment_name)
ORDER BY run_id, position, segment_name
