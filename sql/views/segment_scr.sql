-- Each segment's part in the life charges. Each module adds up over the segments to that of scr.
-- segment_name: as in segment_values
-- run_id, regime: as in scr
-- module [text]: A life charge, or life for all of them after the whole book's diversification.
-- amount [money]: The segment's part. That in life is by Euler's rule, and is not what it would need alone.
FROM stored('segment_scr')
