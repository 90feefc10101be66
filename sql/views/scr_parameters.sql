-- The Solvency II parameters used, each with its article and how well it is sourced.
-- run_id, regime: as in scr
-- parameter [text]: The parameter's name.
-- maturity [years]: The maturity to which it applies, if it varies by maturity. Of a spread factor, the duration at which its band starts.
-- value [the parameter's own]: The value used. Rates and shocks are decimals.
-- article [text]: Where the law sets it.
-- evidence [text]: How well the value is sourced, or run_file if it is yours.
FROM stored('scr_parameters')
