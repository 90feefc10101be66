"""`vitalicia browse`. Each page is a function from a `Visit` to a document of the report's blocks."""
