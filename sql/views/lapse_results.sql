-- The lapse result of each run's walk, for each segment that has lapses. A positive one is a loss.
-- run_id, valuation_date: as in runs
-- segment_name: as in segment_values
-- persistency [money]: The cost of taking it that nobody has lapsed.
-- exits [money]: The value that lapses released. Null, as are the actual figures, where the policies could not be matched.
-- surrenders [money]: actual_surrenders less expected_surrenders.
-- result [money]: persistency, exits and surrenders added up.
-- actual_surrenders [money]: What the lapses pay on the opening basis, at the end of the period.
-- expected_surrenders [money]: The same, for the lapses that the previous run expected.
-- lapses [count]: The policies that left before their end, with no known death.
-- expected_lapses [count]: As many as the previous run's rates expected.
SELECT
    run_id, left(run_id, 10)::DATE AS valuation_date, segment_name, persistency, exits,
    actual_surrenders - expected_surrenders AS surrenders,
    persistency + exits + surrenders AS result,
    actual_surrenders, expected_surrenders, lapses, expected_lapses
FROM stored('change_lapses')
