"""Curves, and the measures of cash flows on them."""
