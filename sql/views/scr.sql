-- Solvency II charges and risk margin by regime. Without [solvency.company], only life, interest and operational risk.
-- run_id: as in runs
-- regime [text]: The Solvency II rules: 2016 or 2027.
-- module [text]: The charge. lapse, life, interest, equity, market, basic and scr are made of others, so modules do not add up.
-- amount [money]: The capital, or the risk margin. Empty means not computed, never zero.
-- scenario [text]: The scenario that holds the module's shock, if it has one.
-- note [text]: What the figure must be read with.
FROM stored('scr')
