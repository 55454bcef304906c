"""Formulas, and proofs that one design is better. Only `dominance` and `order` load quickly."""
