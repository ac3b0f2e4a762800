"""Benchmarks. Run them with ``make benchmark``; the manual has the figures and the method."""
