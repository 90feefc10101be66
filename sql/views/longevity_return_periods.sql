-- How rare the loss of each rung of the longevity ladder is, under each model and horizon.
-- run_id, scenario, pv_change: as in results
-- model, horizon: as in longevity_risk
-- return_period [number]: One in about so many years, or run-offs, loses as much, up to a million. Null where the rung is no loss.
SELECT run_id, scenario, model, horizon, pv_change, return_period
FROM stored('longevity_return_periods') JOIN stored('results') USING (run_id, scenario)
ORDER BY run_id, scenario, model DESC, horizon
