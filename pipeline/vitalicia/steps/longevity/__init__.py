"""Longevity risk with a probability, as steps of a run."""
