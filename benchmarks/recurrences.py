"""Time ``recurrence()`` for two large series, and over a catalogue beside the first release."""

from __future__ import annotations

import inspect
import json
import os
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.timing import shown, timed, unit
from sage_stanley import LatticePaths, MotzkinPaths

_RELEASE = "9411f7a"
_ROOT = Path(__file__).parents[1]
_LARGE = {
    "steps +3/-4": lambda: LatticePaths({"U": 3, "D": -4}),
    "A325921": lambda: MotzkinPaths().containing("UH*D", times="even").containing("UD", times="even").prefixes(),
}


def _print_seconds(catalogue: str) -> None:
    """Time each entry in a fork, which ends after 5 s. This also runs in the other checkout, so it stands alone."""
    import json
    import multiprocessing
    import time

    from sage_stanley import MotzkinPaths
    from tools.catalogue import family_of, read_catalogue

    def timed(entry: dict) -> None:
        try:
            series, start = family_of(entry).generating_function(), time.process_time()
            series.recurrence()
        except ValueError:
            return
        print(json.dumps([entry["id"], time.process_time() - start]), flush=True)

    MotzkinPaths().avoiding("UHHD").generating_function().recurrence()
    for entry in (entry for entry in read_catalogue(catalogue) if "terms" in entry and "mark" not in entry):
        process = multiprocessing.get_context("fork").Process(target=timed, args=(entry,))
        process.start()
        process.join(5)
        process.kill()
        process.join()


def _seconds_in(checkout: Path, catalogue: str) -> dict[str, float]:
    code = f"import sys\n{inspect.getsource(_print_seconds)}\n_print_seconds(sys.argv[1])"
    command, environment = [sys.executable, "-c", code, catalogue], {**os.environ, "PYTHONPATH": str(checkout)}
    return dict(map(json.loads, subprocess.check_output(command, cwd=checkout, env=environment).splitlines()))


def _beside_release(catalogue: str, baseline: str | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        if baseline is None:
            archive = subprocess.run(["git", "archive", _RELEASE], cwd=_ROOT, capture_output=True)
            if archive.returncode:
                print(f"git does not have commit {_RELEASE}, so the catalogue is left out; pass --baseline CHECKOUT")
                return
            subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        old, new = (
            _seconds_in(root, os.path.abspath(catalogue)) for root in (Path(baseline or folder).resolve(), _ROOT)
        )
    before, after = (statistics.median(times.get(name, 5) for name in old) for times in (old, new))
    print(
        f"{len(old)} recurrences, at the median: {shown(after)} beside {shown(before)} at commit {_RELEASE}, "
        f"ratio {before / after:.3g}, target 3 {'met' if before >= 3 * after else 'MISSED'}"
    )


def _derived(family: Any) -> Any:
    return family().generating_function().recurrence()


def recurrences(catalogue: str | None = None, baseline: str | None = None) -> None:
    """Print the times for two large recurrences in units, and the median over a catalogue beside the release."""
    for words, family in _LARGE.items():
        units = timed(partial(_derived, family)).seconds / unit()
        print(f"recurrence for {words}: {units:.2f} units, target 10 {'met' if units <= 10 else 'MISSED'}", flush=True)
    if catalogue:
        _beside_release(catalogue, baseline)
