"""Diagrams: a layout turns a network into plain geometry, and Matplotlib renders that."""
