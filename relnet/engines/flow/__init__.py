"""The distribution of the maximum flow."""
