"""The words and displayed formulas in which a derivation is told. Each symbol is defined where it first appears."""

from __future__ import annotations

from sage_stanley.algebra.branch import Branch
from sage_stanley.algebra.radicals import surd_formula
from sage_stanley.derivation.checking import selected
from sage_stanley.derivation.endings import Meanings
from sage_stanley.derivation.equations import Z
from sage_stanley.derivation.passages import Passage, Words, say, shortened
from sage_stanley.derivation.worked import Worked
from sage_stanley.kernel.small_factors import Factor, Meaning
from sage_stanley.series import printing
from sage_stanley.support import typeset
from sage_stanley.support.progress import stage
from sage_stanley.support.typeset import Formula
from sage_stanley.support.wording import fresh

_PRINTED_LAYERS = 16  # with more layers or unknowns than this, their formulas are left to the methods
_PRINTED_DEGREE = 12  # the same for the degree of the field
_TOLD_LEVELS = 40  # the same for the threshold, and the meanings of the layers


def series_formulas(name: Formula, branch: Branch) -> list[Formula]:
    """Return a series' closed form or equation, and its first terms."""
    beginning = typeset.equation(name, shortened(printing.beginning(branch), "series()"))
    if branch.is_polynomial() and "..." not in beginning.text:
        return [beginning]
    if branch.degree <= 2:
        return [typeset.equation(name, shortened(surd_formula(branch), "closed_form()")), beginning]
    equation = shortened(printing.equation_formula(branch, name), "minimal_polynomial()")
    return [typeset.equation(equation, typeset.ZERO), beginning]


def total_name(worked: Worked) -> Formula:
    """Return the letter of the generating function."""
    return typeset.name(fresh("y", [*worked.base.marks, *worked.layers.names.values()]))


def _layers(worked: Worked) -> list[Passage]:
    equations, automaton = worked.equations, worked.layers.automaton
    if len(equations.layers) <= 1:
        words = [
            f
            for layer in equations.layers
            for f in say("There is one layer, {}.", typeset.name(equations.names[layer]))
        ]
        return [Passage("The layers", [*say("How a prefix can go on depends on its level alone. "), *words], [])]
    words = say("The prefixes fall into layers; those of one layer and level can go on in the same ways.")
    size = max(automaton.threshold, automaton.start[1]) + automaton.period + max(automaton.rise, automaton.fall)
    if len(equations.layers) > _PRINTED_LAYERS or size > _TOLD_LEVELS:
        return [Passage("The layers", [*words, " The recursions say which step leads to which layer."], [])]
    meanings = Meanings(worked.layers)
    for layer in equations.layers:
        words += say(" Layer {} holds {}.", typeset.name(equations.names[layer]), meanings.words(layer))
    return [Passage("The layers", words, [])]


def _equations(worked: Worked) -> list[Passage]:
    equations = worked.equations
    i, u, first = equations.i, equations.u, (equations.layers or [0])[0]
    series = equations.series(first, i)
    recursions = say(
        "Let {} count the prefixes that lead to level {} of layer {}, with {} marking the length, and so for each "
        "layer. The last step gives these recursions, where a state that does not exist counts as 0, and a condition "
        "in square brackets as 1 if it holds and else as 0.",
        series, i, typeset.name(equations.names[first]), Z,
    )  # fmt: skip
    if equations.has_jumps():
        recursions += say(" A jump gives a sum over the levels {} that it comes from.", equations.k)

    def definition(below: int) -> Formula:
        term = typeset.product([equations.series(first, i.negated() if below else i), typeset.power(u, i)])
        function = typeset.applied(equations.function(2 * first + below), u)
        return Formula(
            f"{function.text} = sum({term.text} for {i.text} >= {below})",
            rf"{function.latex} = \sum_{{{i.latex} \ge {below}}} {term.latex}",
        )

    summed = say("Sum over the levels: let {}, and so for each layer.", definition(0))
    if equations.is_signed:
        summed += say(" Below the axis there is a second set of functions, such as {}.", definition(1))
    if u.text != "u":
        summed += say(" The letter {} stands in for {}, which is a mark.", u, typeset.name("u"))
    if equations.period() > 2:
        summed += say(" A residue class after a function picks the terms whose exponents lie in that class.")
    return [
        Passage("The recursions", recursions, equations.recursions()),
        Passage("The functional equations", summed, equations.functional_equations()),
    ]


def _collected(worked: Worked, factor: Factor, variable: Formula) -> Formula:
    """Return a factor by powers of its variable, the highest first."""
    terms = list(enumerate(worked.base.split(factor.polynomial)))[::-1]
    return typeset.total(
        typeset.product([typeset.signed_polynomial(c), typeset.power(variable, n)]) for n, c in terms if c
    )


def _generator_words(worked: Worked, name: Formula, meaning: Meaning, is_kernel: bool) -> Words:
    """Say what a generator of the field is."""
    u = worked.equations.u
    x = typeset.name(fresh("v", [*worked.base.marks, u.text, *worked.layers.names.values()], "xs"))
    x = u if meaning.power == 1 else x
    what = {
        "root": "the small root",
        "product": f"the product of the {meaning.factor.small} small roots",
        "reciprocal": "the reciprocal of the one large root",
    }[meaning.kind]
    if is_kernel:
        return say(" Let {} be {} of the kernel.", name, what)
    polynomial = shortened(_collected(worked, meaning.factor, x), "generators()")
    if meaning.power == 1:
        return say(" Let {} be {} of {}.", name, what, polynomial)
    power = typeset.equation(x, typeset.power(u, meaning.power))
    return say(
        " With {}, let {} be {} of {}, a polynomial in {} that vanishes where the kernel does.",
        power,
        name,
        what,
        polynomial,
        x,
    )


def _kernel(worked: Worked) -> list[Passage]:
    """Return the steps on the kernel and its small roots."""
    (main, minor), u = worked.factors, worked.equations.u
    if not main:
        bounded = "The height is bounded, so the system is finite and needs no kernel."
        return [
            Passage(
                "The kernel",
                [
                    bounded
                    if worked.layers.automaton.is_bounded()
                    else "The system can be solved one layer after the other, and needs no kernel."
                ],
                [],
            )
        ]
    words = say("Solving for the layers' functions leaves the kernel in the denominator.")
    if worked.solution.automaton.period > 1:
        words += say(" Its rotated copies, with {} multiplied by a root of unity, say the same and are left out.", u)
    if worked.equations.is_signed:
        words += say(
            " Its mirror image, with {} for {}, serves below the axis and is left out.",
            typeset.fraction(typeset.ONE, u),
            u,
        )
    kernel = typeset.product(_collected(worked, factor, u) for factor in main)
    formulas = [typeset.equation(Formula("kernel", r"\text{kernel}"), shortened(kernel, "kernel()"))]
    if minor:
        words += say(" The determinant has further factors; all their roots are small, and they cancel.")
        others = typeset.product(_collected(worked, factor, u) for factor in minor)
        formulas.append(typeset.equation(Formula("further factors", r"\text{further factors}"), others))
    count = sum(factor.small for factor in main)
    if any(factor.has_finite_roots() for factor in main):
        rule = (
            "stays finite as {} tends to 0, and else large. Each power of {} has a polynomial in {} as its coefficient"
        )
        roots = say(
            "A root in {} is small if it " + rule + ", so the functions have no pole at a small root.", u, Z, Z, u
        )
    else:
        roots = say(
            "A root in {} is small if it vanishes with {}, and else large. The layers' functions are power series "
            "in {}, so they have no pole at a small root.",
            u,
            Z,
            Z,
        )
    roots += say(" The kernel has {} small {}.", str(count or "no"), "root" if count == 1 else "roots")
    meanings = [split.meaning for split in worked.solution.splits.values() if split.meaning]
    named = []
    for (name, branch), meaning in zip(worked.notation.branches.items(), meanings):
        roots += _generator_words(worked, typeset.name(name), meaning, [meaning.factor] == main and meaning.power == 1)
        named += series_formulas(typeset.name(name), branch)
    if named:
        roots += say(" Everything else is rational in {} and {}.", Z, "this series" if len(meanings) == 1 else "these")
    return [Passage("The kernel", words, formulas), Passage("The small roots", roots, named)]


def _solution(worked: Worked) -> list[Passage]:
    """Return the steps on the unknowns, the closed forms and the levels."""
    equations, u = worked.equations, worked.equations.u
    if len(equations.flows.states) > _PRINTED_LAYERS or worked.field.degree() > _PRINTED_DEGREE:
        words = "The formulas are too many or too long to print: level_series, solution and level_formula give them."
        return [Passage("The solution", [words], [])]
    steps, unknowns, boundary = [], equations.unknowns(), []
    for state, selection in unknowns[:_PRINTED_LAYERS]:
        (value,) = selected(worked.functions, state, selection).numerator or [worked.field.zero]
        written = shortened(worked.notation.element(value).formula, "level_series()")
        boundary.append(typeset.equation(equations.selected(state, selection, u), written))
    if unknowns:
        origin = typeset.equation(u, typeset.ZERO)
        reason = say(
            "The layers' functions have no pole at {} or at any small root, which determines the unknowns.", origin
        )
        if len(unknowns) > _PRINTED_LAYERS:
            reason += say(" The first of them follow.")
        steps.append(Passage("The unknowns at the boundary", reason, boundary))
    forms = [
        typeset.equation(
            typeset.applied(equations.function(state), u), shortened(worked.closed_form(state).formula, "solution()")
        )
        for state in equations.flows.states
    ]
    steps.append(
        Passage("The solution", ["All factors with small roots cancel, and these closed forms remain."], forms)
    )
    levels = []
    for layer in equations.layers:
        lines = worked.level_cases(layer).lines()
        levels += lines if len(lines) <= _PRINTED_LAYERS else [*lines[:3], Formula("...", r"\vdots"), lines[-1]]
    expanding = say("Expanding in {} gives each level {}.", u, typeset.name(worked.j))
    if any(f"[{u.text}^" in line.text for line in levels):
        expanding += say(" A power in square brackets takes the coefficient of that power.")
    return [*steps, Passage("The levels", expanding, [shortened(line, "level_formula()") for line in levels])]


def passages(worked: Worked) -> list[Passage]:
    """Return the steps of a derivation."""
    total = total_name(worked)
    with stage("writing the derivation"):
        summed = typeset.equation(total, shortened(worked.equations.total(), "state_graph()"))
        return [
            *_layers(worked),
            *_equations(worked),
            *_kernel(worked),
            *_solution(worked),
            Passage(
                "The total",
                say("The states in which the family's paths end add up to its generating function {}.", total),
                [summed, *series_formulas(total, worked.total)],
            ),
        ]
