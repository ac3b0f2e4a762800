"""
In: branches and recurrences. Out: the ``AlgebraicSeries`` and ``Recurrence`` that users hold, and guesses.

Read ``algebraic_series`` first; its arithmetic is in ``ring``, and its methods call the folders above it.
"""
