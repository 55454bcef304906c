"""Bit-parallel Monte Carlo: one bit is one trial."""
