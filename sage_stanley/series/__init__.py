"""
In: branches and recurrences. Out: the ``AlgebraicSeries`` and ``Recurrence`` that users hold, and guesses.

Read ``algebraic_series`` first; its methods call the folders above it.
"""
