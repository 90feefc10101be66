-- Each run's segments. A run that names none has other, plan or both.
-- run_id: as in runs
-- segment_name: as in segment_values
-- definition [JSON]: Where its basis departs from the run's. Empty for other and plan.
-- is_whole [true or false]: True where the run names no segment, and this one is all that it values.
WITH valued AS (SELECT DISTINCT run_id, segment_name FROM stored('segment_values'))
SELECT run_id, segment_name, definition, false AS is_whole
FROM stored('segments') FULL JOIN valued USING (run_id, segment_name)
UNION ALL
SELECT run_id, if(bool_or(product = 'pension_plan'), 'plan', 'other'), NULL, true
FROM stored('basis') LEFT JOIN stored('product_values') USING (run_id) ANTI JOIN valued USING (run_id)
GROUP BY run_id
HAVING count(DISTINCT product = 'pension_plan') < 2
