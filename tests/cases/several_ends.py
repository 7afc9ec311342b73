from hypothesis import strategies as st

import mo_stream as mo

from . import Case
from .paths import all_paths, roads


def case(draw, setting):
    graph = roads(draw, setting, sizes=(4, 5, 3, 2))
    ends = st.lists(st.integers(0, len(graph) - 1), min_size=1, max_size=3)
    sources, targets = draw(ends), set(draw(ends))
    if draw(st.booleans()):
        problem = mo.Paths(graph, sources, targets, **setting.options)
    else:
        problem = mo.Paths(graph, draw(ends), draw(ends), **setting.options).between(sources, targets)
    return Case(problem, [path for one in set(sources) for other in targets for path in all_paths(graph, one, other)])
