"""What a policy promises, as streams of payments. A contract knows no basis."""
