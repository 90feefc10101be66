-- Each condition of the duration matching test, in the base scenario.
-- run_id, segment_name: as in matching_tests
-- measure [text]: value, modified_duration, or point.
-- point [years]: The maturity whose spot rate rises by 100 basis points.
-- receipts [money, years or decimal]: The receipts' value or modified duration, or at a point the relative change in their value.
-- payments [money, years or decimal]: The same for the payments.
-- ratio [decimal]: The receipts' figure over the payments'.
-- passed [true or false]: Whether the condition holds, or its difference is within the tolerance.
FROM stored('matching_durations')
