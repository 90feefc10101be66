-- The loss from longevity at the chosen level, 1 in 200 by default, for each model and horizon, beside Solvency II's 20%.
-- run_id, duration: as in results
-- model [text]: lee_carter or cbd. Read both: the choice of model matters more than anything else.
-- horizon [text]: one_year (one more year is seen, and the trend is estimated again) or run_off (until the last life dies).
-- level [decimal]: The probability that the loss is not passed: 0.995 is 1 in 200.
-- loss [money]: The value on the adverse path, less the base value.
-- loss_ratio [decimal]: loss as a share of the base value.
-- equivalent_fall [decimal]: The fall in every q that costs the same: 0.2 is 20%, and a rise is negative. Null where there is none.
-- standard_loss [money]: What Solvency II's fall of 20% costs the whole book. The SCR counts only the policies that lose.
-- standard_return_period [number]: One in about so many futures loses as much as that, up to a million. Null where it is no loss.
-- scenario [text]: The adverse path, as the other views name it.
-- may_mislead [true or false]: Annuities and death cover nearly cancel, so check the loss with paths under [longevity].
SELECT run_id, model, horizon, level, pv_change AS loss, pv_change_ratio AS loss_ratio, 0 - q_change AS equivalent_fall,
       standard_loss, standard_return_period, duration, scenario, may_mislead
FROM stored('longevity_risk')
JOIN stored('results') USING (run_id, scenario)
JOIN stored('scenarios') USING (run_id, scenario)
LEFT JOIN stored('flat_equivalents') USING (run_id, scenario)
ORDER BY run_id, position
