"""What users are told: names, errors and repair issues."""
