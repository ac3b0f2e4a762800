"""The parents and elements that users hold: families, paths, state graphs, statistics, bijections."""
