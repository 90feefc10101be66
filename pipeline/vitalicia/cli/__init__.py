"""The `vitalicia` command, with a module for each subject. A module loads what it needs only when it runs."""
