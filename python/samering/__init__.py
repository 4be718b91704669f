"""Consistent hashing that matches the library you had.

>>> import samering
>>> ring = samering.Ring({"10.0.1.1:11211": 600, "10.0.1.2:11211": 300}, scheme="ketama")
>>> ring.get("user:42") in ring
True
"""

from samering import _native
from samering._native import Balancer, Indices, Ring, from_servers, load, loads, schemes, watch
from samering._support import Diff, Error, RingWarning

__all__ = [
    "Balancer",
    "Diff",
    "Error",
    "Indices",
    "Ring",
    "RingWarning",
    "from_servers",
    "load",
    "loads",
    "schemes",
    "watch",
]
__version__ = _native.VERSION
