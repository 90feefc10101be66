"""Mortality tables, bundled or a user's own, and the deaths of a population.

A user's file becomes a `Series` (sheet.py, xtbml.py), then probabilities that close and make sense (holes.py,
probabilities.py), then rates by generation (generations.py). table.py joins the steps, and basis.py gives each product
its table.
"""
