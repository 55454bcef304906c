"""Questions asked of a network."""
