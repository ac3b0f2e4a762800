"""The words and displayed formulas in which a derivation is told."""

from __future__ import annotations

import textwrap
from typing import Any, NamedTuple

from sage_stanley.algebra.radicals import surd_formula
from sage_stanley.derivation.equations import Z
from sage_stanley.kernel.small_factors import small_root_count
from sage_stanley.series import printing
from sage_stanley.series.algebraic_series import AlgebraicSeries
from sage_stanley.support import typeset
from sage_stanley.support.escaping import markdown_text, math_text
from sage_stanley.support.progress import stage
from sage_stanley.support.typeset import Formula
from sage_stanley.support.wording import fresh

_PRINTED_LAYERS = 16  # with more layers or unknowns than this, their formulas are left to the methods
_PRINTED_DEGREE = 12  # the same for the degree of the field
_PRINTED_LENGTH = 1_500  # the same for the characters of one formula


class Passage(NamedTuple):
    """A step of a derivation: a heading, some words without mathematics, and displayed formulas."""

    heading: str
    words: str
    formulas: list[Formula]


def shortened(formula: Formula, instead: str, longest: int = _PRINTED_LENGTH) -> Formula:
    """Return the formula or, if it is too long to read, words that say where to get it."""
    words = f"(too long to print: see {instead})"
    return formula if len(formula.text) <= longest else Formula(words, math_text(words))


def series_formulas(name: Formula, series: AlgebraicSeries) -> list[Formula]:
    """Return a series' closed form or equation, and its first terms."""
    branch = series._branch
    beginning = typeset.equation(name, shortened(printing.beginning(branch), "series()"))
    if branch.is_polynomial() and "..." not in beginning.text:
        return [beginning]
    if branch.degree <= 2:
        return [typeset.equation(name, shortened(surd_formula(branch), "closed_form()")), beginning]
    equation = shortened(printing.equation_formula(branch, name), "minimal_polynomial()")
    return [typeset.equation(equation, typeset.ZERO), beginning]


def _kernel_passages(derivation: Any) -> list[Passage]:
    """Return the steps on the kernel and its small roots."""
    main, minor = derivation._factors
    if not main:
        return [Passage("The kernel", "The height is bounded, so the system is finite and needs no kernel.", [])]
    variables = [Z, derivation._equations.u, *map(typeset.name, derivation._base.marks)]
    words = "Solving for the layers' functions leaves the kernel in the denominator."
    if derivation._solution.automaton.period > 1:
        words += " Its rotated copies, with the argument multiplied by a root of unity, say the same and are left out."
    kernel = typeset.product(typeset.polynomial(factor, variables) for factor in main)
    formulas = [typeset.equation(Formula("kernel", r"\text{kernel}"), shortened(kernel, "kernel()"))]
    if minor:
        words += " The determinant has further factors; all their roots are small, and they cancel."
        others = typeset.product(typeset.polynomial(factor, variables) for factor in minor)
        formulas.append(typeset.equation(Formula("further factors", r"\text{further factors}"), others))
    count = sum(map(small_root_count, main))
    roots = f"A root in {derivation._equations.u.text} is small if it vanishes with z. The layers' functions are "
    roots += "power series in z, so they have no pole there. "
    roots += f"The kernel has {count or 'no'} such {'root' if count == 1 else 'roots'}."
    if derivation._notation.names:
        roots += " Everything else is rational in z and what follows"
        roots += "." if count == 1 else ", from which the factor with the small roots is built."
    generators = derivation.generators().items()
    named = [line for name, series in generators for line in series_formulas(typeset.name(name), series)]
    return [Passage("The kernel", words, formulas), Passage("The small roots", roots, named)]


def _solution_passages(derivation: Any) -> list[Passage]:
    """Return the steps on the unknowns, the closed forms and the levels."""
    equations = derivation._equations
    unknowns = equations.unknowns()
    if len(equations.states) > _PRINTED_LAYERS or derivation._solution.field.degree() > _PRINTED_DEGREE:
        words = "The formulas are too many or too long to print: level_series, solution and level_formula give them."
        return [Passage("The solution", words, [])]
    values = {c: derivation._notation.element(derivation._level(*c)).formula for c in unknowns[:_PRINTED_LAYERS]}
    boundary = [typeset.equation(equations.state(*c), shortened(x, "level_series()")) for c, x in values.items()]
    forms = [
        typeset.equation(
            typeset.applied(equations.function(s), equations.u),
            shortened(derivation._closed_form(s).formula, "solution()"),
        )
        for s in equations.states
    ]
    levels = [derivation.level_formula(layer)._lines() for layer in derivation.layers()]
    levels = [
        lines if len(lines) <= _PRINTED_LAYERS else [*lines[:3], Formula("...", r"\vdots"), lines[-1]]
        for lines in levels
    ]
    words = f"The layers' functions have no pole at {equations.u.text} = 0 or at any small root, "
    words += "which determines the unknowns."
    words += " The first of them follow." * (len(unknowns) > _PRINTED_LAYERS)
    return [Passage("The unknowns at the boundary", words, boundary)] * bool(unknowns) + [
        Passage("The solution", "All factors with small roots cancel, and these closed forms remain.", forms),
        Passage(
            "The levels",
            f"Expanding in {equations.u.text} gives each level.",
            [shortened(x, "level_formula()") for lines in levels for x in lines],
        ),
    ]


def passages(derivation: Any) -> list[Passage]:
    """Return the steps of a derivation."""
    equations = derivation._equations
    total = typeset.name(fresh("y", derivation._base.marks))
    u = equations.u.text
    summed = f"Multiply level i by {u}^i and sum over the levels; a function of {u} names the sum for a layer."
    if u != "u":
        summed += f" The letter {u} stands in for u, which is a mark."
    summed += " A residue class after it picks the levels in that class." * equations.has_sections()
    with stage("writing the derivation"):
        return [
            Passage(
                "The recursions",
                "Each state has the series in z of the prefixes that lead to it; its index is the level. The last "
                "step gives these recursions, where a state that does not exist counts as 0, and a condition in "
                "square brackets as 1 if it holds and else as 0.",
                equations.recursions(),
            ),
            Passage("The functional equations", summed, equations.functional_equations()),
            *_kernel_passages(derivation),
            *_solution_passages(derivation),
            Passage(
                "The total",
                "The states in which the family's paths end add up to its generating function.",
                [
                    typeset.equation(total, shortened(equations.total(), "state_graph()")),
                    *series_formulas(total, derivation._total),
                ],
            ),
        ]


def as_text(title: str, steps: list[Passage]) -> str:
    """Return a derivation as plain text."""
    parts = [f"The kernel method for {title}"]
    for heading, words, formulas in steps:
        lines = "".join(f"\n    {formula.signed().text}" for formula in formulas)
        parts.append(textwrap.fill(f"{heading}. {words}", 100) + ("\n" + lines if lines else ""))
    return "\n\n".join(parts)


def as_latex(title: str, steps: list[Passage]) -> str:
    """Return a derivation as LaTeX for math mode."""
    rows = [math_text(f"The kernel method for {title}")]
    for heading, words, formulas in steps:
        rows.append(rf"\\ \textbf{{{heading}}}")
        rows += [rf"\text{{{line.replace('u^i', '$u^i$')}}}" for line in textwrap.wrap(words.replace("_", " "), 100)]
        rows += [rf"\qquad\displaystyle {formula.signed().latex}" for formula in formulas]
    return "\\begin{array}{l}\n" + " \\\\[0.5ex]\n".join(rows) + "\n\\end{array}"


def as_markdown(title: str, steps: list[Passage]) -> str:
    """Return a derivation as Markdown, for notebooks."""
    parts = [f"#### The kernel method for {markdown_text(title)}"]
    for heading, words, formulas in steps:
        parts.append(f"**{heading}.** {markdown_text(words).replace('u&#94;i', '$u^i$')}")
        parts += [f"$${typeset.stacked(formulas).signed().latex}$$"] * bool(formulas)
    return "\n\n".join(parts)
