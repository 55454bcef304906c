"""The time to a system's first failure."""
