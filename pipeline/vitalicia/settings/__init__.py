"""The run file, with a module for each subject."""
