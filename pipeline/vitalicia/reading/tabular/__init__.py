"""Rows and columns under a header, from a file of any format.

`grid.read_grids` gives raw cells, for small files whose shape must be found: curves and mortality tables.
`table.read_table` gives declared fields, for small files with a header: bonds and decrements.
A new file format is a function in layout.py. A new spelling of a number or a date goes in ../values/.
"""
