"""Reliability networks: define a system, draw it, and find the more reliable design."""

from relnet.errors import ModelError, RelnetError, RelnetWarning, TooLargeError
from relnet.models.fixed import Fixed
from relnet.network.blocks import k_of_n, parallel, series
from relnet.network.elements import ALL_NODES, failed
from relnet.network.network import Network

__version__ = "0.1.0"

__all__ = [
    "ALL_NODES",
    "Fixed",
    "ModelError",
    "Network",
    "RelnetError",
    "RelnetWarning",
    "TooLargeError",
    "failed",
    "k_of_n",
    "parallel",
    "series",
]
