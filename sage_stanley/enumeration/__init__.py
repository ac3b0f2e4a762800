"""
In: an ``Automaton``. Out: counts, ranks and random words, from tables and with no algebra.

Read ``counting`` first.
"""
