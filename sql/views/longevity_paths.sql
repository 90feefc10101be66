-- The book's value and duration on each simulated future. It needs paths under [longevity].
-- run_id: as in runs
-- model, horizon: as in longevity_risk
-- path [number]: From 1.
-- pv [money]: The present value on that path.
-- duration [years]: Its Macaulay duration. Null where the value can change sign.
FROM stored('longevity_paths')
