"""Counting, listing, ranking and sampling, straight from an automaton. No algebra."""
