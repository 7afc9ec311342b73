import networkx as nx
from hypothesis import strategies as st

import mo_stream as mo

from . import Case, Expected, multigraph_edges

CAN_MAXIMIZE = False


def roads(draw, setting, sizes=(5, 4, 6, 3, 2, 1)):
    """A graph in which no cycle gains."""
    node_count, directed = draw(st.sampled_from(sizes)), draw(st.booleans())
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from(range(node_count))
    # Differences of heights make costs negative, and leave the cost of every cycle as it was.
    level = st.integers(0, 3 if directed and draw(st.booleans()) else 0)
    heights = [[draw(level) for _ in range(setting.scenarios)] for _ in graph]
    backbone = [(node - 1, node) for node in range(1, node_count)]
    unit = -setting.unit if setting.maximize else setting.unit
    for tail, head in backbone + multigraph_edges(draw, node_count, 12 if directed else 7, 3):
        levels = setting._replace(unit=1, maximize=False).cost(draw, negative=False)
        climbs = zip(levels, heights[tail], heights[head], strict=True)
        graph.add_edge(tail, head, weight=tuple((base + end - start) * unit for base, start, end in climbs))
    return graph


def all_paths(graph, source, target):
    without_loops = nx.restricted_view(graph, [], nx.selfloop_edges(graph, keys=True))  # networkx 3.2 would use them
    paths = [[]] if source == target else nx.all_simple_edge_paths(without_loops, source, target)
    return [
        Expected(
            dict.fromkeys(edges, 1),
            [(graph.edges[edge]["weight"], 1) for edge in edges],
            (source, *(head for _, head, _ in edges)),
        )
        for edges in paths
    ]


def case(draw, setting):
    graph = roads(draw, setting)
    source, target = 0, len(graph) - 1
    if draw(st.integers(0, 4)) == 3:
        source, target = draw(st.integers(0, target)), draw(st.integers(0, target))
    return Case(mo.Paths(graph, source, target, **setting.options), all_paths(graph, source, target))
