"""Longevity risk with a probability: a model of a population's history supplies the uncertainty around the table."""
