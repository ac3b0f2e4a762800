"""Series that Sage's power series ring expands on its own."""

from sage.all import QQ, SR, PowerSeriesRing, sqrt

from sage_stanley import AlgebraicSeries

z, y = SR.var("z y")
HALF, THIRD = QQ((1, 2)), QQ((1, 3))
CATALAN = AlgebraicSeries((1 - sqrt(1 - 4 * z)) / (2 * z))

#: Each makes a series from the variable and a function that takes roots.
RECIPES = {
    "catalan": lambda x, root: (1 - root(1 - 4 * x, 2)) / (2 * x),
    "false pole": lambda x, root: (root(1 - 4 * x, 2) - 1 + 2 * x) / (x**2 * (2 - x)),
    "cube root": lambda x, root: root(1 - 9 * x, 3),
    "nested": lambda x, root: root((1 + root(1 - 8 * x, 2)) / 2, 2),
    "two circles": lambda x, root: 1 / root(1 - 4 * x**2, 2) + x / (1 - x**2),
    "pole and root": lambda x, root: 1 / (1 + 2 * x) ** 2 + root(1 - 2 * x, 2),
    "period 3": lambda x, root: (1 + x + 5 * x**2) / root(1 - 8 * x**3, 2) + x / (1 - 2 * x),
    "root far behind a pole": lambda x, root: 1 / (1 - 4 * x) + root(1 - 4 * x, 2) ** 11,
    "late start": lambda x, root: root(1 - 4 * x, 2) ** 9 + x**20,
    "rational": lambda x, root: (1 + x**9) / (1 - x - x**2) ** 2,
    "no period": lambda x, root: 1 / root(1 - 2 * x + 5 * x**2, 2),
}


def both(name, size):
    series = AlgebraicSeries(RECIPES[name](z, lambda value, order: value ** QQ((1, order))))
    x = PowerSeriesRing(QQ, "x", default_prec=size + 5).gen()
    expanded = RECIPES[name](x, lambda value, order: value.add_bigoh(size + 5).nth_root(order))
    return series, [expanded[n] for n in range(size)]
