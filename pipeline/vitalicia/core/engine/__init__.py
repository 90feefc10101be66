"""Projects streams on a basis: the chance of each payment, and its value."""
