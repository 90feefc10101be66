-- Each holding's spread, equity or property charge, before diversification. Concentration is in scr_issuers.
-- run_id, regime: as in scr
-- position, bond_id, kind, credit_step, market_value: as in holdings
-- issuer [text]: The issuer, or the holding's id if the file names none.
-- issuer_kind [text]: corporate, covered, government or other_government, as it was charged.
-- duration [years]: The modified duration at the holding's own spread. The charge takes it as at least 1.
-- module [text]: spread, equity_type_1, equity_type_2 or property. Empty for cash.
-- factor [decimal]: The share of its value that the holding loses.
-- charge [money]: That loss. A short position's is negative.
FROM stored('scr_holdings')
