"""Random paths and bijections."""

from collections import Counter

import descriptions as d
import listing
import pytest
from sage.all import DyckWords, set_random_seed
from sage.combinat.combinatorial_map import combinatorial_maps_in_class

import sage_stanley as s
from sage_stanley.enumeration.sampling import Sampler
from sage_stanley.families.bijections import random_stanley_word


class RoughSampler(Sampler):
    """Its bounds are far too large, so most attempts start afresh."""

    _slack = 1.15


def table_sampler(name, length, kind=Sampler):
    return kind(d.NAMED[name]()._description.automaton, length).draw


@pytest.mark.parametrize(
    ("name", "length", "make"),
    [
        ("skew Stanley", 10, lambda: lambda: s.SkewStanleyPaths(10).random_element().word()),
        ("skew Stanley", 10, lambda: table_sampler("skew Stanley", 10)),
        ("skew Stanley", 8, lambda: table_sampler("skew Stanley", 8, RoughSampler)),
        ("Stanley", 12, lambda: lambda: random_stanley_word(12)),
    ],
    ids=["exact table", "rounded table", "rough table", "cycle lemma"],
)
def test_frequencies(name, length, make):
    steps, conditions = listing.PAPER[name]
    words, draw = listing.paths(steps, length, conditions), make()
    set_random_seed(2402)
    seen = Counter(draw() for _ in range(60 * len(words)))
    assert set(seen) == set(words)
    freedom = len(words) - 1
    assert sum((count - 60) ** 2 / 60 for count in seen.values()) < freedom + 4 * (2 * freedom) ** 0.5


@pytest.mark.parametrize(
    "paths",
    [s.StanleyPaths(10), s.StanleyPaths(10**5), s.SkewStanleyPaths().prefixes().subset(1201), s.SchroederPaths(900)],
    ids=str,
)
def test_the_seed_decides(paths):
    found = []
    for seed in (1, 2, 1):
        set_random_seed(seed)
        found.append([paths.random_element() for _ in range(3)])
    assert found[0] == found[2] != found[1]
    assert all(path in paths for path in found[0])


def test_long_paths_have_the_exact_mean():
    family = s.SchroederPaths().avoiding("HH").prefixes()
    marked, paths = family.marking("H"), family.subset(600)
    set_random_seed(1)
    mean = sum(paths.random_element().count("H") for _ in range(60)) / 60
    assert (mean - marked.mean(600)) ** 2 < 16 * marked.variance(600) / 60


@pytest.mark.parametrize("n", range(8))
def test_bijections(n):
    for source, target, forth, back in (
        (s.StanleyPaths(2 * n + 2), s.DyckPaths(2 * n), "stanley_to_dyck", "dyck_to_stanley"),
        (s.SkewDyckPaths(2 * n + 2), s.ThreeColouredMotzkinPaths(n), "skew_to_motzkin", "motzkin_to_skew"),
    ):
        images = [getattr(path, forth)() for path in source]
        assert sorted(d.words(images)) == sorted(d.words(target))
        assert [getattr(image, back)() for image in images] == list(source)
    words = [path.to_dyck_word() for path in s.DyckPaths(2 * n)]
    assert sorted(words) == sorted(DyckWords(n))
    assert list(map(s.DyckPaths(), words)) == list(s.DyckPaths(2 * n))


def test_the_maps_are_registered_and_check_their_input():
    assert len(combinatorial_maps_in_class(s.LatticePath)) == 5
    with pytest.raises(ValueError, match="not a Stanley path"):
        s.DyckPaths()("UUDD").stanley_to_dyck()
    with pytest.raises(ValueError, match="not empty"):
        s.DyckPaths()("").skew_to_motzkin()
    with pytest.raises(ValueError, match="no Dyck word"):
        s.SkewDyckPaths()("UUDL").to_dyck_word()
