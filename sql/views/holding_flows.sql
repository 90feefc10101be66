-- The payments to come of each holding that has a schedule of its own.
-- run_id, position, bond_id: as in holdings
-- date [date]: The day of the payment.
-- amount [money]: What the holding receives, negative where it pays. For a linker, before indexation.
SELECT run_id, position, bond_id, date, share * nominal AS amount
FROM stored('holding_flows')
JOIN stored('holdings') USING (run_id, position)
