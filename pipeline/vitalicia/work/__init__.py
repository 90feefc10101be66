"""Pieces of work: how they are run, and the files that they leave for each other."""
