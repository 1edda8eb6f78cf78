"""meritbook."""
