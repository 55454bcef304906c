"""Networks and blocks, their checks, and flattening for the engines."""
