"""
In: an ``Automaton``. Out: its solved system, and its generating function. Nothing here prints.

Read ``solver`` first, then ``system`` for its equations and ``small_factors`` for its roots.
"""
