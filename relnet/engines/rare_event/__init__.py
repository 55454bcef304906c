"""Estimates a very small chance of failing (or of working) without bias.

`event` reduces the system and makes it monotone. `splitting` drives a population of states into
the rare event. `cuts` samples the minimal cuts that a pilot run met, and `estimator` adds to
their probability what splitting finds outside them.
"""
