"""Minimal cut and path sets (prime implicants), read off a circuit."""
