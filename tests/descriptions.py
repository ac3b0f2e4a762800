"""Random descriptions in the notation of the plain listing, and the package's objects for them."""

import listing
from hypothesis import strategies as st

import sage_stanley as stanley

NAMED = {
    "Dyck": stanley.DyckPaths,
    "skew Dyck": stanley.SkewDyckPaths,
    "Stanley": stanley.StanleyPaths,
    "skew Stanley": stanley.SkewStanleyPaths,
}

numbers = st.tuples(
    st.lists(st.integers(0, 4), max_size=2).map(tuple),
    st.lists(st.tuples(st.integers(0, 3), st.integers(1, 3)), max_size=1).map(tuple),
)
sets = st.one_of(st.none(), numbers)
moves = st.tuples(st.sampled_from([1, 1, 1, 2]), st.integers(-2, 2))
step_sets = st.one_of(
    st.sampled_from([listing.DYCK, listing.MOTZKIN, listing.SKEW, listing.SCHROEDER]),
    st.lists(moves, min_size=1, max_size=3).map(lambda found: dict(zip("ABC", found))),
)


def features(steps):
    letter = st.sampled_from(list(steps))
    shapes = ["{0}", "{0}{1}", "{0}{1}{2}", "{0}{1}*{2}", "^{0}+{1}", "{0}{1}$", "{0}.{1}", "[{0}{1}]{{2}}{2}?"]
    shapes += ["({0}{1})+|{2}$", "{0}{{2,3}}", "(^|{0}){1}({2}|$)", "[^{0}]{1}"]
    pattern = st.builds(str.format, st.sampled_from(shapes), letter, letter, letter)
    return st.one_of(
        st.tuples(st.just("factor"), pattern, sets),
        st.tuples(st.just("run"), st.lists(letter, min_size=1, max_size=2).map("".join), sets, sets),
        st.tuples(st.sampled_from(["peak", "valley"]), sets),
        st.just(("return",)),
    )


def conditions(steps, most=2):
    times = st.sampled_from([listing.ZERO] * 5 + [((1,), ()), ((), ((1, 1),)), listing.ODD, ((0, 2), ())])
    return st.lists(st.tuples(features(steps), times), max_size=most)


ends = st.one_of(st.just(listing.ZERO), st.none(), numbers)


def descriptions(most=2):
    return step_sets.flatmap(lambda steps: st.tuples(st.just(steps), conditions(steps, most), ends))


def set_of(numbers):
    if numbers is None:
        return None
    result = list(numbers[0])
    for start, step in numbers[1]:
        result = result | stanley.progression(start, step)
    return result


def feature_of(feature):
    kind, *arguments = feature
    if kind in ("factor", "run"):
        return {"factor": stanley.Factor, "run": stanley.Run}[kind](arguments[0], *map(set_of, arguments[1:]))
    classes = {"peak": stanley.Peak, "valley": stanley.Valley, "return": stanley.Return, "level": stanley.FinalLevel}
    return classes[kind](*map(set_of, arguments))


def family_of(steps, conditions, end):
    family = stanley.LatticePaths(steps)
    for feature, times in conditions:
        family = family.containing(feature_of(feature), set_of(times))
    return family.prefixes(set_of(end))


def words(paths):
    return [path.word() for path in paths]
