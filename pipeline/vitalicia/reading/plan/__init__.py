"""A pension plan's files: its members, and its tables of turnover and disability."""
