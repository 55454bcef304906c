"""Reliability networks: define a system, draw it, and find the more reliable design."""

import lazy_loader

__version__ = "0.1.0"

# The public names are in __init__.pyi. Each is imported at first use, to keep start-up short.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
