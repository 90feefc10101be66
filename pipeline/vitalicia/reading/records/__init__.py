"""Files of people, of any size: policies and members, with ids, defaults, totals and rejects.

A `RecordKind` says what such a file holds. `read_records` reads it until no question is open, `read_files` reads it
once, `read_batch` one batch of its rows, `read_rows` their cells, and `parse_column` one column of those.
"""
