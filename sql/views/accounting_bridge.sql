-- From each segment's accounting provision to its best estimate. Each step is a revaluation.
-- run_id, segment_name: as in accounting_provisions
-- step [text]: provision, floors, top_ups, curve, mortality, expenses, lapses and best_estimate, in that order.
-- amount [money]: The first and the last are values. The steps between them add up to the difference.
-- position [count]: The row's place in the run's bridge.
SELECT run_id, segment_name, step, amount, position FROM stored('accounting_bridge') ORDER BY run_id, position
