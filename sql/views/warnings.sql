-- What each run warned of: a row for each warning, the gravest first.
-- run_id: as in runs
-- position [number]: The warning's place in the run's list, from 0.
-- code [text]: The kind of warning. It stays the same when the words change. Empty in a run of release 0.1.0, as are all the columns after text.
-- text [text]: The warning in English, as the run printed it.
-- values [JSON]: The names, figures and dates that the text quotes.
-- choices [JSON]: The settings that the text offers as remedies.
-- at_stake [money]: The amounts of the rows in doubt, as their file gives them: the larger of yearly_at_stake and insured_at_stake, where it has both. Zero if none is known to be at stake. Empty if the warning is no doubt, or is about the whole valuation.
-- is_doubt [true or false]: Whether it asks you to settle how an input is read, so that strict = true would stop the run.
-- could_change_decision [true or false]: False for a mere note on the data.
-- yearly_at_stake [money]: Where the rows in doubt have both kinds of amount, their yearly ones. Otherwise empty.
-- insured_at_stake [money]: Where they have both kinds, their sums insured. Otherwise empty.
FROM stored('warnings')
UNION ALL BY NAME
SELECT run_id, (generate_subscripts(warnings, 1) - 1)::INTEGER AS position, unnest(warnings) AS text
FROM stored('runs')
WHERE run_id NOT IN (SELECT run_id FROM stored('warnings'))
