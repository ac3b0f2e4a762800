"""
In: a ``Branch``. Out: its ``Asymptotics`` and, with a mark, its ``LimitLaw``.

Read ``singularities`` first. ``transfer`` turns what that finds into terms, and ``expansions`` holds those for users.
For laws, read ``limit_law``, then ``motion`` and ``scaling``.
"""
