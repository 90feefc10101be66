"""Bonds that match some payments: the cheapest, the fewest trades towards them, and Spain's tests of a match."""
