"""Words for descriptions. A description is named after the richest named family that it refines."""

from __future__ import annotations

from dataclasses import replace

from sage_stanley.automata.description import Accepted, Among, Completable, Count, Description, Rule
from sage_stanley.automata.features import Feature
from sage_stanley.automata.sets import ALL, POSITIVE, ZERO
from sage_stanley.support.wording import listing

_named: dict[str, tuple[Description, tuple[Feature, ...]]] = {}


def register(noun: str, description: Description, highlights: tuple[Feature, ...] = ()) -> None:
    """Give the paths of a description a name such as ``Dyck``, and features to highlight in their pictures."""
    _named[noun] = replace(description), highlights


def named(noun: str) -> Description:
    """Return the description with a name."""
    return replace(_named[noun][0])


def _root(description: Description) -> str | None:
    fitting = [
        (len(known.rules), noun)
        for noun, (known, _) in _named.items()
        if known.steps == description.steps and known.rules <= description.rules
    ]
    return max(fitting)[1] if fitting else None


def highlights(description: Description) -> tuple[Feature, ...]:
    """Return the features that pictures highlight by default."""
    if completed := [rule.whole for rule in description.ordered_rules if isinstance(rule, Completable)]:
        return highlights(completed[0])
    noun = _root(description)
    return _named[noun][1] if noun else ()


def _clauses(rules: list[Rule]) -> list[str]:
    avoided = [rule.feature._title() for rule in rules if isinstance(rule, Count) and rule.times == ZERO]
    clauses = [f"avoiding {listing(avoided, 'and')}"] * bool(avoided)
    for rule in rules:
        if isinstance(rule, Count) and rule.times != ZERO:
            how_often = "" if rule.times == POSITIVE else f" ({rule.times.describe('count')})"
            clauses.append(f"containing {rule.feature._title()}{how_often}")
        elif isinstance(rule, Accepted):
            clauses.append(f"accepted by a state graph with layers {', '.join(rule.graph.layers)}")
        elif isinstance(rule, Completable):
            clauses.append(f"that begin ({title(rule.whole)})")
        elif isinstance(rule, Among):
            parts = [f"({title(part)})" for part in rule.ordered()]
            clauses.append(f"{'not among' if rule.negated else 'among'} {listing(parts)}")
    return clauses


def title(description: Description) -> str:
    """Return words such as ``prefixes of Motzkin paths avoiding UHD``."""
    rules, noun = description.ordered_rules, _root(description)
    completed = [rule for rule in rules if isinstance(rule, Completable)]
    is_prefix = description.end != ZERO
    if completed:
        words, is_prefix = f"completable prefixes of {title(completed[0].whole)}", False
        rules = [rule for rule in rules if rule is not completed[0]]
        words += "," * bool(rules)
    elif noun is not None:
        words, rules = f"{noun} paths", [rule for rule in rules if rule not in _named[noun][0].rules]
    else:
        steps = ", ".join(f"{letter} = ({width}, {rise})" for letter, width, rise in description.steps)
        words = f"lattice paths with steps {steps}" if steps else "lattice paths with no steps"
    words = "prefixes of " * is_prefix + " ".join([words, ", ".join(_clauses(rules))]).strip()
    if description.end != ALL and (is_prefix or completed):
        words += f"{',' * bool(rules)} ending at {description.end.describe('level')}"
    return words


def member(description: Description) -> str:
    """Return words for one path, such as ``a Stanley path``."""
    noun = _root(description)
    if noun is not None and description == _named[noun][0]:
        return f"a {noun} path"
    return f"among the {title(description)}"
