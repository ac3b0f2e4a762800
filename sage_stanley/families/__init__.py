"""
In: users' calls. Out: the parents and elements that they hold: families, paths, state graphs and statistics.

Read ``lattice_paths`` first; its methods call the folders above it.
"""
