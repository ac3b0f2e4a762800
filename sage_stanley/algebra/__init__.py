"""Exact arithmetic in algebraic extensions of the rational functions in ``z`` and the marks. No paths."""
