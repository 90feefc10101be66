"""Databases and object storage. What is read from them becomes a file, which is then read as any other."""
