-- Each policy's share of the mortality, longevity, catastrophe and lapse charges: the rise in its provision, or zero.
-- run_id, regime: as in scr
-- module [text]: mortality, longevity or catastrophe; with lapses, also lapse_up, lapse_down or lapse_mass.
-- policy_id, is_member, amount, premium: as in policy_values
-- charge [money]: The rise in the policy's provision under the module's shock, or zero.
-- pv [money]: The policy's value before the shock.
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
WHERE scr.module IN ('mortality', 'longevity', 'catastrophe', 'lapse_up', 'lapse_down')
UNION ALL
SELECT
    unshocked.run_id,
    scr.regime,
    scr.module,
    unshocked.policy_id,
    coalesce(owed.mass * greatest(unshocked.amount * owed.value - unshocked.pv, 0), 0),
    unshocked.* EXCLUDE (run_id, policy_id, scenario, duration)
FROM scr
JOIN technical_provisions AS base USING (run_id, regime)
JOIN policy_values AS unshocked ON unshocked.run_id = scr.run_id AND unshocked.scenario = base.scenario
LEFT JOIN (
    SELECT run_id, policy_id, false AS is_member, owed.value, owed.mass
    FROM stored('surrender_values') AS owed JOIN stored('policies', by_name := true) USING (run_id, cohort)
) AS owed ON owed.run_id = scr.run_id AND owed.policy_id = unshocked.policy_id AND owed.is_member = unshocked.is_member
WHERE scr.module = 'lapse_mass'
