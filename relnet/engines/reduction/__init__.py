"""Series-parallel reduction."""
