"""From beliefs about parameters to the distribution of a system's reliability."""
