-- The account of the cash-flow matching test, by month of the calendar, in the base scenario.
-- run_id, segment_name: as in matching_tests
-- month [date]: The month's last day.
-- receipts [money]: The coupons, redemptions and given flows that count. Cash opens the account, and is not among them.
-- payments [money]: The expected benefits, with their loadings or expenses.
-- balance [money]: What is left at the month's end, with interest.
-- lowest_allowed [money]: The month fails if the balance is below this.
FROM stored('matching_balance')
