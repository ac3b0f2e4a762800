"""
What a family is: steps, rules, and the levels at which a path may end.

A description is a value in normal form. It makes families unique, it is what gets stored, and it can say why it
rejects a word. Each rule gives a machine; the family's automaton is their product.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Union

from sage_stanley.automata.automaton import START, Automaton
from sage_stanley.automata.building import Machine, Statistics, minimised, product
from sage_stanley.automata.decisions import Completion, longest_length
from sage_stanley.automata.features import Feature
from sage_stanley.automata.layered_graph import LayeredGraph, layer_names
from sage_stanley.automata.sets import ALL, NONE, ZERO, IntegerSet
from sage_stanley.automata.steps import Step, Steps, as_dictionary, heights, read_steps
from sage_stanley.support.progress import stage


class _Counter:
    """The machine that counts a feature, as far as the set ``times`` tells counts apart."""

    def __init__(self, feature: Feature, times: IntegerSet, steps: Steps) -> None:
        self._feature, self._times = feature, times
        self.start = feature._start, 0
        self.sights = feature._level_sets(steps)

    def read(self, state: Any, step: Step, level: int) -> Hashable:
        if not state:  # every count from here on is allowed
            return state
        inner, found = self._feature._read(state[0], step, level)
        times = self._times
        count = times.fold(state[1] + found)
        if count == times.threshold and times.period == 1:
            return () if count in times else None
        return inner, count

    def accepts(self, state: Any, level: int) -> bool:
        return not state or state[1] + self._feature._finish(state[0], level) in self._times


class _Ending:
    """The machine that accepts at a set of levels."""

    start = 0

    def __init__(self, levels: IntegerSet) -> None:
        self.sights = [levels]

    def read(self, state: Any, step: Step, level: int) -> Hashable:
        return 0

    def accepts(self, state: Any, level: int) -> bool:
        return level in self.sights[0]


class _AnyOf:
    """The machine that accepts what some automaton of several does or, if ``negated``, what none does."""

    def __init__(self, automata: list[Automaton], negated: bool) -> None:
        self.sights = automata
        self._negated = negated
        self._indices = [{step.letter: i for i, step in enumerate(automaton.steps)} for automaton in automata]
        self.start = (0,) * len(automata)

    def read(self, state: Any, step: Step, level: int) -> Hashable:
        after = []
        for automaton, index, part in zip(self.sights, self._indices, state):
            edges = automaton.rows[automaton.row_of(level)].get(part)
            edge = edges and edges[index[step.letter]]
            after.append(edge[0] if edge else -1)
        return tuple(after)

    def accepts(self, state: Any, level: int) -> bool:
        return self._negated != any(automaton.accepts(part, level) for automaton, part in zip(self.sights, state))


@dataclass(frozen=True)
class Count:
    """The number of occurrences of a feature lies in a set."""

    feature: Feature
    times: IntegerSet

    def machine(self, steps: Steps) -> Machine:
        return _Counter(self.feature, self.times, steps)

    def data(self) -> tuple[Any, ...]:
        return "count", self.feature, self.times

    def objection(self, word: str, steps: Steps) -> str | None:
        if self.times == ZERO:
            for begin, end in self.feature._spans(word, steps):
                where = f"step {end} is" if end == begin + 1 else f"steps {begin + 1} to {end} are"
                return f"{where} {self.feature._words()}"
            return None
        count = sum(1 for _ in self.feature._ends(word, steps))
        if count in self.times:
            return None
        return f"its count of {self.feature._title()} is {count}, but it needs {self.times.describe('count')}"


@dataclass(frozen=True)
class Accepted:
    """A state graph accepts the path."""

    graph: LayeredGraph

    def machine(self, steps: Steps) -> Machine:
        return self.graph

    def data(self) -> tuple[Any, ...]:
        return "graph", *self.graph.data()

    def objection(self, word: str, steps: Steps) -> str | None:
        by_letter = {step.letter: step for step in steps}
        layer: Hashable = self.graph.start
        levels = heights(word, steps)
        for index, (letter, level) in enumerate(zip(word, levels)):
            after = self.graph.read(layer, by_letter[letter], level)
            if after is None:
                return f"at step {index + 1} the state graph has no edge {letter} from layer {layer} at level {level}"
            layer = after
        if self.graph.accepts(layer, levels[-1]):
            return None
        return f"it ends in layer {layer} at level {levels[-1]}, which is not final in the state graph"


@dataclass(frozen=True)
class Completable:
    """The path is the beginning of a path of another family."""

    whole: Description

    @cached_property
    def _completion(self) -> Completion:
        return Completion(self.whole.automaton)

    def machine(self, steps: Steps) -> Machine:
        return self._completion

    def data(self) -> tuple[Any, ...]:
        return "completable", self.whole.data()

    def objection(self, word: str, steps: Steps) -> str | None:
        by_letter = {step.letter: step for step in steps}
        state: Hashable = 0
        for index, level in enumerate(heights(word, steps)):
            if not self._completion.accepts(state, level):
                return f"after step {index} it can no longer be completed"
            if index < len(word):
                state = self._completion.read(state, by_letter[word[index]], level)
        return None


@dataclass(frozen=True)
class Among:
    """The path belongs to one of some families or, if ``negated``, to none of them."""

    parts: frozenset[Description]
    negated: bool

    def ordered(self) -> list[Description]:
        return sorted(self.parts, key=lambda part: repr(part.data()))

    def machine(self, steps: Steps) -> Machine:
        return _AnyOf([part.automaton for part in self.ordered()], self.negated)

    def data(self) -> tuple[Any, ...]:
        return "among", tuple(part.data() for part in self.ordered()), self.negated

    def objection(self, word: str, steps: Steps) -> str | None:
        reasons = [part.objection(word) for part in self.ordered()]
        if self.negated:
            return "it belongs to the family that was taken away" if None in reasons else None
        return None if None in reasons else f"it is in no part of the union ({'; '.join(map(str, reasons))})"


Rule = Union[Count, Accepted, Completable, Among]


@dataclass(frozen=True)
class Description:
    """The paths with these steps that obey all rules and end at a level in ``end``."""

    steps: Steps
    rules: frozenset[Rule] = frozenset()
    end: IntegerSet = ZERO

    def restricted(self, *rules: Rule) -> Description:
        """Add rules. Conditions on the count of one feature merge into one."""
        counts: dict[Feature, IntegerSet] = {}
        others: set[Rule] = set()
        for rule in (*self.rules, *rules):
            if isinstance(rule, Count):
                known = counts.get(rule.feature)
                counts[rule.feature] = rule.times if known is None else known & rule.times
            else:
                others.add(rule)
        others.update(Count(feature, times) for feature, times in counts.items() if times != ALL)
        return replace(self, rules=frozenset(others))

    def prefixes(self, end: IntegerSet) -> Description:
        """Keep the rules and let the paths end at other levels, in the parts of a union too."""
        rules = frozenset(
            Among(frozenset(part.prefixes(ALL) for part in rule.parts), False)
            if isinstance(rule, Among) and not rule.negated
            else rule
            for rule in self.rules
        )
        return Description(self.steps, rules, end)

    def intersection(self, other: Description) -> Description:
        return replace(self.restricted(*other.rules), end=self.end & other.end)

    def union(self, other: Description) -> Description:
        if self == other:
            return self
        parts = [replace(part, end=ALL) if self.end == other.end else part for part in (self, other)]
        return Description(self.steps, frozenset([Among(frozenset(parts), False)]), self.end | other.end)

    def difference(self, other: Description) -> Description:
        removed = replace(other, end=ALL) if self.end == other.end else other
        return self.restricted(Among(frozenset([removed]), True))

    @cached_property
    def ordered_rules(self) -> list[Rule]:
        """The rules in an order that is the same in every process; conditions on features come first."""
        return sorted(self.rules, key=lambda rule: (not isinstance(rule, Count), repr(rule.data())))

    def compile(self, statistics: Statistics = ()) -> Automaton:
        """Return the minimised automaton, with the marks of these statistics."""
        with stage("building the automaton"):
            machines = [rule.machine(self.steps) for rule in self.ordered_rules]
            return minimised(product(self.steps, [*machines, _Ending(self.end)], statistics)[0])

    @cached_property
    def automaton(self) -> Automaton:
        return self.compile()

    @cached_property
    def longest(self) -> int | None:
        """The greatest length of a path: -1 for an empty family, ``None`` for an infinite one."""
        with stage("deciding whether the family is finite"):
            return longest_length(self.automaton)

    @cached_property
    def drawn_graph(self) -> LayeredGraph | None:
        """A state graph among the rules that implies all the others, if there is one."""
        for rule in self.ordered_rules:
            if isinstance(rule, Accepted):
                alone = Description(self.steps, frozenset([rule]), ALL)
                if len(self.rules) == 1 or alone.difference(replace(self, end=ALL)).longest == -1:
                    return rule.graph
        return None

    def layered(self, statistics: Statistics = ()) -> tuple[Automaton, dict[int, str]]:
        """Return an automaton that keeps the prefixes at all levels, and a name for each of its states."""
        if (graph := self.drawn_graph) is not None:
            automaton, labels = product(self.steps, [graph], statistics)
            names = {state: labels[state][0] for state in automaton.states()}
            if len(set(names.values())) == len(names):
                return automaton, names
        automaton = replace(self, end=ALL).compile(statistics)
        return automaton, layer_names(automaton)

    def accepts(self, word: str) -> bool:
        """Say whether a word in the family's letters is one of its paths."""
        automaton = self.automaton
        index = {step.letter: (i, step.rise) for i, step in enumerate(self.steps)}
        state, level = START
        for letter in word:
            edges = automaton.rows[automaton.row_of(level)].get(state)
            position, rise = index[letter]
            edge = edges and edges[position]
            level += rise
            if not edge or level < 0:
                return False
            state = edge[0]
        return automaton.accepts(state, level)

    def objection(self, word: str) -> str | None:
        """Say where a word breaks which rule, or return ``None`` for a path of the family."""
        levels = heights(word, self.steps)
        for index, level in enumerate(levels):
            if level < 0:
                return f"step {index} goes below level 0"
        if levels[-1] not in self.end:
            wanted = "anywhere allowed" if self.end == NONE else f"at {self.end.describe('level')}"
            return f"it ends at level {levels[-1]}, not {wanted}"
        return next(filter(None, (rule.objection(word, self.steps) for rule in self.ordered_rules)), None)

    def data(self) -> tuple[Any, ...]:
        """Return the stored form."""
        return tuple(as_dictionary(self.steps).items()), tuple(rule.data() for rule in self.ordered_rules), self.end


def description_from(data: tuple[Any, ...]) -> Description:
    """Rebuild a description from its stored form."""
    steps, rules, end = data
    return Description(read_steps(dict(steps)), frozenset(_rule_from(*rule) for rule in rules), end)


def _rule_from(kind: str, *data: Any) -> Rule:
    """Rebuild a rule from its stored form."""
    if kind == "count":
        return Count(*data)
    if kind == "graph":
        return Accepted(LayeredGraph(*data))
    if kind == "completable":
        return Completable(description_from(data[0]))
    return Among(frozenset(map(description_from, data[0])), data[1])
