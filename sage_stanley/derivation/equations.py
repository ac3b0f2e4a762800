"""The recursions of an automaton's layers and their sums over all levels: as formulas, and checked by substitution."""

from __future__ import annotations

import re
from collections import defaultdict
from functools import reduce
from operator import or_
from typing import NamedTuple

from sage_stanley.algebra import dense
from sage_stanley.algebra.tower import Element
from sage_stanley.automata.automaton import START, Automaton, Marks
from sage_stanley.automata.layered_graph import level_set, occupied, simplest, transitions
from sage_stanley.automata.sets import ALL, EVEN, NONE, ODD, IntegerSet
from sage_stanley.kernel.layer_functions import Fraction, LayerFunctions
from sage_stanley.support import typeset
from sage_stanley.support.typeset import Formula
from sage_stanley.support.wording import fresh

Z = typeset.name("z")


class Flow(NamedTuple):
    """The paths in ``source`` at some levels, taken one step further; an ending is a step of no size."""

    source: int
    levels: IntegerSet
    width: int
    rise: int
    marks: Marks
    colours: int = 1


def condition(levels: IntegerSet, variable: Formula) -> Formula:
    """Return words such as ``i odd`` or ``i >= 2`` for a set."""
    text, latex = variable.text, variable.latex
    if levels in (ODD, EVEN):
        word = "odd" if levels == ODD else "even"
        return Formula(f"{text} {word}", rf"{latex} \text{{ {word}}}")
    isolated, starts = levels.parts()
    if levels.period == 1 and starts and not isolated:
        return Formula(f"{text} >= {starts[0]}", rf"{latex} \ge {starts[0]}")
    if not starts and len(isolated) > 3 and isolated[-1] - isolated[0] == len(isolated) - 1:
        return Formula(f"{isolated[0]} <= {text} <= {isolated[-1]}", rf"{isolated[0]} \le {latex} \le {isolated[-1]}")
    if len(starts) == 1 and not isolated and levels.period == 2:
        parity = condition(levels.periodic_part(), variable)
        return Formula(f"{parity.text}, {text} >= {starts[0]}", rf"{parity.latex},\ {latex} \ge {starts[0]}")
    groups = [", ".join(map(str, isolated))] * bool(isolated) + [f"{n}, {n + levels.period}, ..." for n in starts]
    listed = "; ".join(groups)
    return Formula(f"{text} = {listed}", f"{latex} = " + listed.replace("...", r"\dots").replace(";", r";\ "))


class Equations:
    """The equations of an automaton whose states have names."""

    def __init__(self, automaton: Automaton, names: dict[int, str]) -> None:
        self.automaton, self.names = automaton, names
        #: The variable that marks the level.
        self.u = typeset.name(fresh("u", automaton.variables, "vsx"))
        self.states = sorted(automaton.states(), key=names.__getitem__)
        self._occupied = occupied(automaton)
        merged: dict[tuple[int, Flow], int] = defaultdict(int)
        for (source, step, target, marks), levels in transitions(automaton).items():
            merged[target, Flow(source, levels, step.width, step.rise, marks)] += 1
        self.inflows: dict[int, list[Flow]] = {state: [] for state in self.states}
        for (target, flow), colours in sorted(
            merged.items(), key=lambda item: (names[item[0][1].source], -item[0][1].rise)
        ):
            self.inflows[target].append(flow._replace(colours=colours))
        size = len(automaton.rows)
        ends: dict[tuple[int, Marks], list[int]] = defaultdict(list)
        for level in range(size):
            for state in sorted(automaton.finals[level], key=names.__getitem__):
                ends[state, automaton.finals[level][state]].append(level)
        self.endings = [
            Flow(state, level_set(automaton, levels, size), 0, 0, marks) for (state, marks), levels in ends.items()
        ]
        self.endings.sort(key=lambda flow: names[flow.source])
        #: The levels of each layer that some step leads to.
        self._entered = {
            state: reduce(or_, (flow.levels.shifted(flow.rise) for flow in flows), NONE)
            for state, flows in self.inflows.items()
        }

    def state(self, state: int, index: Formula | int) -> Formula:
        """Return the name of the series of one level, such as ``f_1``."""
        return typeset.name(self.names[state], index if isinstance(index, Formula) else typeset.number(index))

    def function(self, state: int) -> Formula:
        """Return the name of a layer's function: the capital letter, where that is free."""
        capital = self.names[state].upper()
        is_letter = re.fullmatch(r"[A-Z][0-9]*", capital) is not None
        is_free = is_letter and [name.upper() for name in self.names.values()].count(capital) == 1
        return typeset.name(capital if is_free else self.names[state])

    def _weight(self, flow: Flow) -> list[Formula]:
        marks = map(typeset.power, map(typeset.name, self.automaton.variables), flow.marks)
        return [typeset.number(flow.colours), typeset.power(Z, flow.width), *marks]

    def _known(self, state: int, level: int) -> Formula:
        """Return a level's series by name or, where no step leads to it, as the number that it is."""
        if level in self._entered[state]:
            return self.state(state, level)
        return typeset.number(int((state, level) == START))

    def recursions(self) -> list[Formula]:
        """Return each layer's recursion, and that of the start."""
        i = typeset.name(fresh("i", self.automaton.variables))
        lines = []
        for state in self.states:
            flows = self.inflows[state]
            entered = self._entered[state] & ~IntegerSet([state == 0, False], 1)
            if state == 0:
                arriving = [flow for flow in flows if -flow.rise in flow.levels]
                terms = [typeset.product([*self._weight(f), self.state(f.source, -f.rise)]) for f in arriving]
                lines.append(typeset.equation(self.state(0, 0), typeset.total([typeset.ONE, *terms])))
            if not entered:
                continue
            domain = ALL.shifted(entered.first())
            domain &= ~ALL.shifted(entered.threshold) if entered.is_finite() else ALL
            terms = []
            for flow in flows:
                # The series of a negative level, and of one that its layer lacks, is 0.
                levels = simplest(
                    flow.levels.shifted(flow.rise), domain & self._occupied[flow.source].shifted(flow.rise)
                )
                test = condition(levels, i)
                bracket = [Formula(f"[{test.text}]", f"[{test.latex}]")] * (levels != ALL)
                index = typeset.total([i, typeset.number(-flow.rise)])
                if levels & domain:
                    terms.append(typeset.product([*bracket, *self._weight(flow), self.state(flow.source, index)]))
            lines.append(
                typeset.qualified(typeset.equation(self.state(state, i), typeset.total(terms)), condition(domain, i))
            )
        return lines

    def _selection(self, flow: Flow) -> tuple[IntegerSet, dict[int, int]]:
        """Write a flow's levels as residue classes, with single levels added (+1) and taken away (-1)."""
        present = self._occupied[flow.source]
        classes = flow.levels.periodic_part()
        if classes and classes == present.periodic_part():
            classes = ALL
        low = range(max(flow.levels.threshold, present.threshold))
        changes = {n: (n in flow.levels) - (n in classes) for n in low if n in present}
        return classes, {n: change for n, change in changes.items() if change}

    def _sum(self, flow: Flow, point: Formula) -> Formula:
        """Return the sum of the source's series times powers of ``point``, over the flow's levels."""
        classes, changes = self._selection(flow)
        function = self.function(flow.source)
        whole, mirrored = typeset.applied(function, point), typeset.applied(function, point.negated())
        if classes in (ODD, EVEN):
            both = typeset.total([whole, mirrored if classes == EVEN else mirrored.negated()])
            terms = [typeset.fraction(both, typeset.number(2))]
        elif classes in (ALL, NONE):
            terms = [whole] * (classes == ALL)
        else:
            terms = []
            for residue in classes.below(classes.period):
                text, latex = f"[{residue} mod {classes.period}]", rf"_{{{residue} \bmod {classes.period}}}"
                terms.append(typeset.applied(Formula(function.text + text, f"{{{function.latex}}}{latex}"), point))
        for n, change in changes.items():
            terms.append(
                typeset.product([typeset.number(change), typeset.power(point, n), self._known(flow.source, n)])
            )
        return typeset.total(terms)

    def functional_equations(self) -> list[Formula]:
        """Return the recursions summed over all levels."""
        lines = []
        for state in self.states:
            terms = [typeset.ONE] * (state == 0)
            for flow in self.inflows[state]:
                weight = typeset.product([*self._weight(flow), typeset.power(self.u, max(flow.rise, 0))])
                factor = typeset.fraction(weight, typeset.power(self.u, max(-flow.rise, 0)))
                terms.append(typeset.product([factor, self._sum(flow, self.u)]))
            lines.append(typeset.equation(typeset.applied(self.function(state), self.u), typeset.total(terms)))
        return lines

    def has_sections(self) -> bool:
        """Say whether the equations pick residue classes modulo more than 2."""
        flows = [flow for flows in (*self.inflows.values(), self.endings) for flow in flows]
        return any(self._selection(flow)[0].period > 2 for flow in flows)

    def unknowns(self) -> list[tuple[int, int]]:
        """Return the configurations whose series stand in the functional equations."""
        found = {
            (flow.source, n) for flows in self.inflows.values() for flow in flows for n in self._selection(flow)[1]
        }
        return sorted((c for c in found if c[1] in self._entered[c[0]]), key=lambda c: (self.names[c[0]], c[1]))

    def total(self) -> Formula:
        """Return the family's generating function in terms of the layers."""
        names = map(typeset.name, self.automaton.variables)
        point = typeset.product(map(typeset.power, names, self.automaton.level_marks))
        return typeset.total(typeset.product([*self._weight(flow), self._sum(flow, point)]) for flow in self.endings)

    def _substituted(
        self, flows: list[Flow], functions: LayerFunctions, margin: int
    ) -> list[tuple[list[Element], Fraction]]:
        """Return the terms of the sum of some flows, times ``u^margin``, with the closed forms put in."""
        field, terms = functions.field, []
        for flow in flows:
            classes, changes = self._selection(flow)
            whole = functions.of_state(flow.source)
            weight = field(field.base.monomial(flow.width, flow.marks) * flow.colours)
            # The denominator is a polynomial in u^period, so residue classes can be picked from the numerator.
            picked = dense.trimmed([c if n in classes else field.zero for n, c in enumerate(whole.numerator)])
            low = functions.levels(whole, max(changes, default=-1) + 1)
            singles = dense.trimmed([value * changes.get(n, 0) for n, value in enumerate(low)])
            factor = functions.monomial(weight, margin + flow.rise)
            terms += [
                (factor, Fraction(picked, whole.poles)),
                (dense.multiply(factor, singles), functions.constant(field.one)),
            ]
        return terms

    def check(self, functions: LayerFunctions, total: Element) -> None:
        """Substitute the closed forms into the functional equations and the total; raise if one fails."""
        field = functions.field
        margin = max([0] + [-step.rise for step in self.automaton.steps])
        for state in self.states:
            own = functions.of_state(state)
            terms = self._substituted(self.inflows[state], functions, margin)
            terms.append((functions.monomial(-field.one, margin), own))
            terms.append((functions.monomial(field(int(state == 0)), margin), functions.constant(field.one)))
            if functions.combination(terms).numerator:
                raise ArithmeticError(f"the solution fails the functional equation of layer {self.names[state]!r}")
            # With such denominators the closed forms are series in z with polynomials in u as coefficients, and the
            # equations have just one solution of that kind.
            if any(c and c.valuation() < 1 for split in own.poles for c in functions.large(split)[1:]):
                raise ArithmeticError(f"the solution of layer {self.names[state]!r} has a pole at a small root")
        summed = functions.combination(self._substituted(self.endings, functions, 0))
        point = field(field.base.monomial(0, self.automaton.level_marks))
        if dense.evaluate(summed.numerator, point) != total * dense.evaluate(
            functions.denominator(summed.poles), point
        ):
            raise ArithmeticError("the layers do not add up to the generating function")
