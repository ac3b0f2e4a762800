"""
A plain listing of lattice paths, straight from the definitions. It shares no code with the package.

A set is ``None`` or a pair of listed numbers and of progressions. A feature is a tuple that starts with its kind.
"""

import re
from itertools import groupby

DYCK = {"U": (1, 1), "D": (1, -1)}
SKEW = {"U": (1, 1), "D": (1, -1), "L": (1, -1)}
MOTZKIN = {"U": (1, 1), "H": (1, 0), "D": (1, -1)}
SCHROEDER = {"U": (1, 1), "H": (2, 0), "D": (1, -1)}
EVEN, ODD, ZERO = ((), ((0, 2),)), ((), ((1, 2),)), ((0,), ())


def member(n, numbers):
    return numbers is None or n in numbers[0] or any((n - a) * d >= 0 and (n - a) % d == 0 for a, d in numbers[1])


def levels(word, steps):
    found = [0]
    for letter in word:
        found.append(found[-1] + steps[letter][1])
    return found


def words(steps, length, level=0):
    """All words of a length that stay at or above level 0, in lexicographic order."""
    if length == 0:
        return [""]
    return [
        letter + rest
        for letter, (width, rise) in steps.items()
        if width <= length and level + rise >= 0
        for rest in words(steps, length - width, level + rise)
    ]


def occurrences(feature, word, steps):
    kind, *arguments = feature
    at = levels(word, steps)
    rises = [steps[letter][1] for letter in word]
    if kind == "factor":
        pattern, starts = arguments
        count = 0
        for end in range(1, len(word) + 1):
            compiled = re.compile(pattern if end == len(word) else pattern.replace("$", "(?!)"))
            count += any(member(at[begin], starts) and compiled.fullmatch(word, begin, end) for begin in range(end))
        return count
    if kind == "run":
        letters, lengths, ends = arguments
        count = position = 0
        for inside, group in groupby(word, lambda letter: letter in letters):
            size = len(list(group))
            position += size
            count += inside and member(size, lengths) and member(at[position], ends)
        return count
    if kind in ("peak", "valley"):
        sign = 1 if kind == "peak" else -1
        return sum(sign * rises[i - 1] > 0 > sign * rises[i] and member(at[i], *arguments) for i in range(1, len(word)))
    if kind == "return":
        return sum(rise < 0 and level == 0 for rise, level in zip(rises, at[1:]))
    assert kind == "level"
    return at[-1]


def paths(steps, length, conditions=(), end=ZERO):
    """The words that end in a set of levels, and have each feature a number of times that lies in its set."""
    return [
        word
        for word in words(steps, length)
        if member(levels(word, steps)[-1], end)
        and all(member(occurrences(feature, word, steps), times) for feature, times in conditions)
    ]


NO_OVERLAP = [(("factor", "UL", None), ZERO), (("factor", "LU", None), ZERO)]
PAPER = {
    "Dyck": (DYCK, []),
    "skew Dyck": (SKEW, NO_OVERLAP),
    "Stanley": (DYCK, [(("run", "D", EVEN, ZERO), ZERO)]),
    "skew Stanley": (SKEW, [*NO_OVERLAP, (("run", "DL", EVEN, ZERO), ZERO)]),
}


def paper_layer(word, name):
    """The layer of the paper's figures in which a prefix ends."""
    if name == "Dyck":
        return "f"
    if name == "skew Dyck":
        return {"U": "f", "D": "g", "L": "h"}[word[-1:] or "U"]
    if word[-1:] in ("", "U"):
        return "g"
    top = levels(word.rstrip("DL"), SKEW)[-1]
    return {"D": "fh", "L": "ek"}[word[-1]][top % 2]
