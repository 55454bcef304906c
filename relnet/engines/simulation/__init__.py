"""Simulation of whole lives: when a system first fails."""
