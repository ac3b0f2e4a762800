"""
In: a branch. Out: a finite sum for its coefficients, by Lagrange inversion.

Read ``weighted`` first.
"""
