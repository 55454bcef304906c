"""Plots of results, one module a topic. `dispatch.py` lists them."""
