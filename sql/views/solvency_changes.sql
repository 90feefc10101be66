-- Why each run's solvency ratio moved since the run of the previous date: own funds by cause, and the SCR by module.
-- run_id, previous_run_id, position, previous_run_stands: as in changes
-- regime: as in scr
-- figure [text]: own_funds or scr. Each is a walk from opening to closing.
-- part [text]: The group of the step, such as liabilities, assets, market or life. Empty at the two ends.
-- step [text]: The cause of the change in own funds, or the module whose charge changed.
-- amount [money]: The step's effect on the figure, or the figure itself at an end.
-- ratio [decimal]: The step's effect on the ratio. The first row has the opening ratio, and the last the closing one.
SELECT *, previous_run_id IN (SELECT run_id FROM store_standings() WHERE standing = 'stands') AS previous_run_stands
FROM stored('solvency_changes')
