"""Bonds, and how they stand against the liabilities."""
