-- The simulated loss from longevity, with its sampling error, beside the single adverse path's. It needs paths under [longevity].
-- run_id: as in runs
-- model, horizon: as in longevity_risk
-- paths [count]: The futures simulated.
-- seed [number]: The same seed gives the same paths.
-- loss [money]: The simulated value at the level, less the base value.
-- loss_low [money]: The lower end of that figure's 95% interval.
-- loss_high [money]: Its upper end. Null where the paths are too few to give one.
-- standard_error [money]: The sampling error of loss, from that interval.
-- path_loss [money]: The loss in longevity_risk, for comparison.
-- mean_pv [money]: The mean of the simulated values.
-- sd_pv [money]: Their standard deviation.
-- mean_duration [years]: The mean of the simulated durations. Null where the value can change sign.
-- sd_duration [years]: Their standard deviation.
-- duration_low [years]: The duration at one less the level: 0.5% by default.
-- duration_high [years]: The duration at the level: 99.5% by default.
SELECT simulated.*, pv_change AS path_loss
FROM stored('longevity_simulation') AS simulated
JOIN stored('longevity_risk') USING (run_id, model, horizon)
JOIN stored('results') USING (run_id, scenario)
ORDER BY run_id, model DESC, horizon
