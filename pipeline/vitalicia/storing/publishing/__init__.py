"""Flat tables of the runs that stand, in a database, a folder or object storage, for tools that know no store."""
