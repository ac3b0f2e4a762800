"""What only a new process shows: importing, progress reports, and a Python without Sage."""

import subprocess
import sys
from pathlib import Path

import pytest

SLOW_STAGE = """
import sys, time
from sage_stanley import *
from sage_stanley.support import progress
progress.PATIENCE = 0.01
{}
with progress.stage('working'):
    time.sleep(0.5)
print(StanleyPaths(8).cardinality() * (1 / DyckPaths().generating_function())[0])
"""


def python(code):
    return subprocess.run(
        [sys.executable, "-c", code], cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False
    )


@pytest.mark.parametrize(("prompt", "reports"), [("", False), ("sys.ps1 = '>>> '", True)])
def test_plain_python_and_progress(prompt, reports):
    run = python(SLOW_STAGE.format(prompt))
    assert run.stdout == "5\n"
    assert ("sage_stanley: working ..." in run.stderr) == reports


def test_without_sage():
    run = python("import sys; sys.modules['sage'] = None; import sage_stanley")
    assert "sage -pip install ." in run.stderr
    assert "passagemath" in run.stderr


INTERRUPTED = """
import random
from sage_stanley import *
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
random.seed(1)
f = MotzkinPaths().avoiding(Valley(at=[1, 2]), 'DDHU').generating_function()
expected, interrupts = f[11000], 0
for _ in range(60):
    vars(f).pop('_coefficients', None)
    try:
        alarm(random.uniform(0.003, 0.06))
        f[11000]
        cancel_alarm()
    except AlarmInterrupt:
        interrupts += 1
print(interrupts > 0, f[11000] == expected)
"""


def test_interrupts_leave_the_memory_whole():
    assert python(INTERRUPTED).stdout == "True True\n"


ALARM_WHILE_HANDLERS_CHANGE = """
import os, signal, time
from sage_stanley.support import interrupts
signal.signal(signal.SIGINT, interrupts._raise)
try:
    os.kill(os.getpid(), signal.SIGALRM)
    time.sleep(5)
except KeyboardInterrupt as error:
    print(type(error).__name__)
"""


def test_an_alarm_that_sage_has_taken_stays_an_alarm():
    assert python(ALARM_WHILE_HANDLERS_CHANGE).stdout == "AlarmInterrupt\n"
