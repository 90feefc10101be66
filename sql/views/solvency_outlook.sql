-- The solvency position at the end of each coming year, by regime, if the best estimate comes true. Year 0 is today's.
-- run_id, regime: as in scr
-- year: as in outlook
-- is_main, assets, best_estimate, risk_margin, own_funds, scr, ratio: as in solvency_position
-- life [money]: The life charge.
-- market [money]: The market charge, on the holdings that are left and with cash free of it.
-- basic [money]: Market, life and counterparty, combined by their correlations.
-- operational: as in scr_run_off
-- tax [money]: What deferred tax absorbs. It is negative.
FROM stored('solvency_outlook')
