"""Derive both cases of Prodinger's paper from the definitions, print the results, and check the paper's formulas."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import sage_stanley as stanley
from sage_stanley import paper
from sage_stanley import weighted_trinomial as trinomial

_TERMS = 60


def _heading(words: str) -> None:
    print(f"\n{'=' * len(words)}\n{words}\n{'=' * len(words)}\n")


def _show(words: str, result: Any) -> None:
    print(f"{words}:\n    " + str(result).replace("\n", "\n    "))


def _case(family: Any) -> Iterator[tuple[str, bool]]:
    """Print one case, and yield its checks."""
    prefixes = family.prefixes()
    derivation = prefixes.kernel_method()
    _heading(str(family))
    _show("Paths, by length", family.counts(17))
    _show("Prefixes", prefixes.counts(16))
    _show("Prefixes that can be completed", family.prefixes(completable=True).counts(16))
    print(f"\n{derivation}\n")
    try:
        yield f"{family}: the solution satisfies the equations", derivation.verify()
    except ArithmeticError as error:
        yield f"{family}: {error}", False
    yield (
        f"{family}: the layers add up to the series",
        derivation.generating_function() == prefixes.generating_function(),
    )
    for words, part in (("the paths", family), ("the prefixes", prefixes)):
        series = part.generating_function()
        _show(f"Generating function of {words}", series.closed_form())
        _show(f"Recurrence for {words}", series.recurrence())
        _show(f"Asymptotics of {words}", series.asymptotics())
        yield f"{part}: guessing finds the same equation", stanley.guess_algebraic(part.counts(_TERMS)) == series


def _a002212() -> Iterator[tuple[str, bool]]:
    """Print the formulas for A002212, and yield their checks."""
    _heading("The skew root and A002212")
    series = stanley.SkewDyckPaths().generating_function().section(2)
    print("With Z = z^2 = v/(1 + 3*v + v^2), the small root is r2/z = 2 + v. Let T(n, k) = [t^k] (1 + 3*t + t^2)^n.\n")
    _show("Powers of the root", "[Z^n] (r2/z)^l = sum over k of binomial(l, k)*2^(l - k)*(T(n-1, n-k) - T(n-1, n-k-2))")
    differences = [trinomial(n - 1, n - 1) - trinomial(n - 1, n - 3) for n in range(1, _TERMS)]
    _show("A002212(n) = T(n-1, n-1) - T(n-1, n-3), from n = 1 on", differences[:11])
    _show("Recurrence", series.recurrence())
    _show("Asymptotics", series.asymptotics(3))
    yield "the formula for A002212 counts skew Dyck paths", series[1:_TERMS] == differences


def _claims(show_all: bool) -> Iterator[tuple[str, bool]]:
    """Print which of the paper's formulas hold, and yield the checks of the corrections."""
    _heading("The paper's formulas")
    claims = paper.claims()
    wrong = [claim for claim in claims if not claim.holds]
    print(f"{len(claims) - len(wrong)} of {len(claims)} claims hold as printed; --all-claims lists each. These fail:\n")
    for claim in wrong:
        corrected = claim.correction.statement if claim.correction else "(none)"
        _show(claim.label, f"printed:   {claim.statement}\ncorrected: {corrected}")
    yield (
        f"the corrections of the {len(wrong)} failing claims hold",
        all(c.correction and c.correction.holds for c in wrong),
    )
    if show_all:
        print("", *claims, sep="\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the job; return 1 if a derivation or a correction fails its check."""
    parser = argparse.ArgumentParser(prog="python -m sage_stanley", description=__doc__)
    parser.add_argument("--all-claims", action="store_true", help="list the formulas that hold, too")
    parser.add_argument("--version", action="version", version=stanley.__version__)
    options = parser.parse_args(arguments)
    checks = [
        *_case(stanley.StanleyPaths()),
        *_case(stanley.SkewStanleyPaths()),
        *_a002212(),
        *_claims(options.all_claims),
    ]
    _heading("Checks")
    for words, passed in checks:
        print(f"{'ok    ' if passed else 'FAILED'} {words}")
    return 0 if all(passed for _, passed in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
