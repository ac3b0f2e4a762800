"""
Let Ctrl-C and ``alarm`` wait for the library call that is running.

Sage stops such a call by jumping out of it. FLINT and LinBox are not written for that, and their memory can be left
corrupt. Python's own handling of a signal waits until the call returns, which is safe, and soon where calls are short.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from cysignals.pysignals import changesignal, getossignal, setsignal
from cysignals.signals import AlarmInterrupt, python_check_interrupt

_RAISED = {signal.SIGINT: KeyboardInterrupt, signal.SIGALRM: AlarmInterrupt}

#: Sage's own handlers, in Python and in the system, for the signals that are waiting now.
_replaced: dict[int, tuple[Any, Any]] = {}


def _raise(number: Any, frame: Any) -> None:
    python_check_interrupt(number, frame)  # Sage passes on an alarm that came just before the change as SIGINT
    raise _RAISED[number]


@contextmanager
def between_calls() -> Iterator[None]:
    """Take interrupts only between library calls. Handlers that users have set stay as they are."""
    with ExitStack() as stack:
        for number in _RAISED if threading.current_thread() is threading.main_thread() else ():
            handler = signal.getsignal(number)
            if handler is python_check_interrupt or (number == signal.SIGALRM and handler == signal.SIG_DFL):
                _replaced[number] = handler, getossignal(number)
                stack.enter_context(changesignal(number, _raise))
        yield


@contextmanager
def at_once() -> Iterator[None]:
    """Go back to Sage's interrupts, for single calls that can take minutes."""
    is_main = threading.current_thread() is threading.main_thread()
    waiting = [number for number in _replaced if is_main and signal.getsignal(number) is _raise]
    try:
        for number in waiting:
            setsignal(number, *_replaced[number])
        yield
    finally:
        for number in waiting:
            signal.signal(number, _raise)
