"""Building curves from market quotes."""
