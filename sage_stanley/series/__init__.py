"""Algebraic power series: arithmetic, closed forms, recurrences, coefficients, asymptotics, guessing. No paths."""
