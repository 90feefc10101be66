-- Spain's two matching tests for each segment that asks for them, in the base scenario.
-- run_id: as in results
-- segment_name [text]: The segment.
-- test [text]: cashflow or duration.
-- passed [true or false]: Whether the segment's assets pass that test.
-- first_failure [date]: The end of the first month that fails the cash-flow test. Null in the duration test.
-- max_rate [decimal a year]: The highest rate that the test allows for the provision, if it is passed. Null where the reason says why.
-- reason [text]: The result, in words.
-- reserved_rate [decimal a year]: The segment's mean rate in the accounting provision. Null without one, or on the curve.
FROM stored('matching_tests')
