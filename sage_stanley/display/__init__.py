"""
In: words, state graphs, numbers and passages. Out: pictures as Sage graphics or TikZ, text art and LaTeX articles.

Read ``drawing`` first: every picture is a ``Drawing``.
"""
