"""The cheapest bonds that match some payments: a linear programme with no short positions."""
