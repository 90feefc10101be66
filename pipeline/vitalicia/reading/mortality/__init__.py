"""Mortality tables: the bundled ones, and users' own.

A user's file becomes a `Series` (workbook.py, xtbml.py), then probabilities that close (holes.py,
probabilities.py) and make sense (plausibility.py), then rates by generation (generations.py). table.py joins the steps,
and basis.py gives each product its table.
"""
