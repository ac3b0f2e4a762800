"""Checks of the numbers that users pass."""

from __future__ import annotations

import operator
from typing import Any

from sage.all import QQ, SR, Rational


def quoted(value: Any) -> str:
    """Return ``repr(value)``, shortened to fit an error message."""
    if isinstance(value, int) and value.bit_length() > 200:
        return f"an integer of {value.bit_length()} bits"
    text = repr(value)
    return text if len(text) <= 70 else f"{text[:45]}...{text[-20:]}"


def integer(value: Any, what: str) -> int:
    """Return ``value`` as a Python integer; ``what`` names it in the error."""
    if not isinstance(value, bool):
        try:
            return operator.index(value)
        except (TypeError, ValueError):
            pass
    raise TypeError(f"{what} must be an integer, not {quoted(value)}")


def natural(value: Any, what: str, least: int = 0) -> int:
    """Return ``value`` as a Python integer that is at least ``least``."""
    number = integer(value, what)
    if number < least:
        bound = f"be at least {least}" if least else "not be negative"
        raise ValueError(f"{what} must {bound}, but it is {quoted(number)}")
    return number


def rational(value: Any, what: str) -> Rational:
    """Return ``value`` as a rational number. Floating-point numbers and strings are refused."""
    parent = getattr(value, "parent", None)
    if isinstance(value, (str, bytes, float, bool, list, tuple)) or value is None:
        raise TypeError(f"{what} must be an exact rational number, not {quoted(value)}")
    if parent is not None and parent() is SR and value.is_numeric():
        return rational(value.pyobject(), what)
    try:
        if parent is None or parent().is_exact():
            return QQ(value)
    except (TypeError, ValueError, AttributeError):
        pass
    raise TypeError(f"{what} must be an exact rational number, not {quoted(value)}")
