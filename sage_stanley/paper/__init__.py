"""
The paper that the package starts from, checked.

H. Prodinger, *Prefixes of Stanley's Catalan paths with odd returns to the x-axis: standard version and skew
Catalan-Stanley paths*, arXiv:2402.01429.
"""

from sage_stanley.paper.checking import Claim, claims

__all__ = ["Claim", "claims"]
