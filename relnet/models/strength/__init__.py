"""Capacity against demand, fatigue and fracture."""
