-- The run that stands for each valuation date.
-- run_id, valuation_date, created_at, policies, rejected, version, input_hashes, settings, warnings: as in runs
-- superseded, rows_read, in_force, widows, guarantees, not_in_force, engine: as in runs
SELECT * EXCLUDE (standing) FROM runs WHERE run_id IN (SELECT run_id FROM store_standings() WHERE in_history)
