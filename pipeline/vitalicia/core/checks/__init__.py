"""What makes a policy or a scenario impossible to value."""
