-- When each run was stored or made as a trial, and all that has happened to it since.
-- run_id, valuation_date: as in runs
-- happened_at [time, UTC]: When it happened.
-- event [text]: stored, trial, repeated, withdrawn, reinstated, pruned, restored, approved or unapproved.
-- person [text]: Who approved the run, or undid that. It is the name that was given, and is not authenticated.
-- note [text]: The remark on an approval, or the reason for undoing it.
SELECT
    run_id, valuation_date, created_at AS happened_at, if(standing = 'trial', 'trial', 'stored') AS event,
    NULL::VARCHAR AS person, NULL::VARCHAR AS note
FROM runs
UNION ALL
SELECT run_id, valuation_date, happened_at, event, person, note
FROM store_events() JOIN runs USING (run_id)
ORDER BY happened_at, run_id
