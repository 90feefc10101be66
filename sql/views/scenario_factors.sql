-- The factors on q of each scenario that was given as a grid. Its first and last ages and its last year continue.
-- run_id, scenario: as in results
-- sex [text]: M or F; null where the factors serve both.
-- age [years]: The attained age.
-- year [number]: The projection year, from 1.
-- factor [factor]: What multiplies q.
FROM stored('scenario_factors')
