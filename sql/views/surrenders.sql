-- The surrenders of each segment that has lapse rates. They are part of the benefits, so do not add the two.
-- run_id, scenario: as in results
-- segment_name: as in segment_values
-- pv [money]: Present value of what is paid on lapses.
-- duration: as in results
FROM stored('surrenders')
