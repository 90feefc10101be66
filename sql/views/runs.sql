-- One row for each run, and its standing: stands, superseded, withdrawn or trial. `superseded` is true unless it stands.
-- run_id [text]: The run: its valuation date, and a hash of its inputs, settings and engine.
-- valuation_date [date]: The day on which the book was valued.
-- created_at [time, UTC]: When the run was made.
-- policies [count]: The policies and plan members that were valued.
-- rejected [count]: The bad rows that were set aside.
-- version [text]: The version of Vitalicia that made the run.
-- input_hashes [JSON]: The SHA-256 of each input file.
-- settings [JSON]: The run's settings.
-- warnings [list of text]: What the run warned of.
-- superseded [true or false]: True of every run that does not stand.
-- standing [text]: stands, superseded, withdrawn or trial.
-- rows_read [count]: All the rows read: valued, not in force or set aside.
-- in_force [count]: The rows in which the holder is alive and the policy has not ended.
-- widows [count]: The rows in which the holder has died and a spouse is paid, or will be.
-- guarantees [count]: The rows in which the holder has died and guaranteed payments remain.
-- not_in_force [count]: The rows in which the policy has ended, or a death has left nothing to pay.
-- engine [text]: A hash of the code and bundled tables that made the run, as `vitalicia --version` shows it.
SELECT
    r.*,
    standing <> 'stands' AS superseded,
    standing,
    r.policies + r.rejected + coalesce(c.not_in_force, 0) AS rows_read,
    r.policies - coalesce(c.widows + c.guarantees, 0) AS in_force,
    coalesce(c.widows, 0) AS widows,
    coalesce(c.guarantees, 0) AS guarantees,
    coalesce(c.not_in_force, 0) AS not_in_force,
    left(e.sha256, 12) AS engine
FROM stored('runs') AS r
JOIN store_standings() USING (run_id)
LEFT JOIN stored('engine') AS e USING (run_id)
LEFT JOIN (
    SELECT run_id, sum(widows)::BIGINT AS widows, sum(guarantees)::BIGINT AS guarantees,
        sum(not_in_force)::BIGINT AS not_in_force
    FROM stored('census') GROUP BY run_id
) AS c USING (run_id)
