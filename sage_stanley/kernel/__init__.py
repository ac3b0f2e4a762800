"""
In: an ``Automaton``. Out: its solved system, its counts, series and moments, its estimates and laws. Nothing prints.

Read ``solver`` first, then ``system`` for its equations, and ``counter`` for who asks. The solver's rings are in
``small_factors``, ``equation``, ``terms`` and ``local``. For estimates, read ``meetings`` and then ``dominant``.
"""
