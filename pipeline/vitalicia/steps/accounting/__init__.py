"""The accounting provision of a run, and its bridge to the best estimate."""
