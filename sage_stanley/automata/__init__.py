"""Descriptions of families, and the finite automata beside a level counter that they compile to. No algebra."""
