import networkx as nx
from hypothesis import strategies as st

import mo_stream as mo

from . import Case, multigraph_edges, paths


def case(draw, setting):
    """Any costs on a graph without cycles, or else cycles that do not gain."""
    if draw(st.booleans()):
        return paths.case(draw, setting)
    last = draw(st.sampled_from([4, 3, 5, 2]))
    graph = nx.MultiDiGraph()
    for ends in [*((node, node + 1) for node in range(last)), *multigraph_edges(draw, last + 1, 10, 3)]:
        if ends[0] != ends[1]:
            graph.add_edge(*sorted(ends), weight=setting.cost(draw))
    return Case(mo.Paths(graph, 0, last, **setting.options), paths.all_paths(graph, 0, last))
