"""The accounting provision: each policy on the terms on which it was sold, with its top-ups and floors."""
