"""A circuit replayed in exact algebra. These modules load SymPy."""
