"""What a valuation assumes: mortality, discounting and expenses, and the scenarios that stress them."""
