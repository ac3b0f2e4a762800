"""
In: steps, sets, features and state graphs, as a ``Description``. Out: an ``Automaton``, and exact decisions about it.

There is no algebra here. Read ``automaton`` first, then ``description`` and ``building``. For statistics, read
``measures``.
"""
