-- Each guard that a run was checked against, what was observed, and whether it tripped.
-- run_id: as in runs
-- guard [text]: The key of [guards] that was checked.
-- allowed [decimal, or days]: The limit: a relative change, the least solvency ratio, the segments that may fail a matching test, or days for the curve's age.
-- observed [decimal, or days]: What was found, in the limit's unit.
-- tripped [true or false]: Whether the limit was passed.
-- message [text]: What was found, in words.
-- previous_run_id [text]: The run with which this one was compared.
-- previous_run_stands: as in changes
SELECT *, previous_run_id IN (SELECT run_id FROM store_standings() WHERE standing = 'stands') AS previous_run_stands
FROM stored('guards')
