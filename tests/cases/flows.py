from itertools import product

import networkx as nx
from hypothesis import strategies as st

import mo_stream as mo

from . import Case, Expected, multigraph_edges


def network(draw, setting, sizes=(3, 4, 2, 5, 1)):
    node_count = draw(st.sampled_from(sizes))
    net = nx.MultiDiGraph()
    net.add_nodes_from(range(node_count), demand=0)
    for tail, head in multigraph_edges(draw, node_count, 7, 1):
        lower = draw(st.sampled_from([0, 0, 0, 0, 1, -1]))
        capacity = lower + draw(st.sampled_from([2, 1, 3, 0, 1]))
        net.add_edge(tail, head, weight=setting.cost(draw), lower=lower, capacity=capacity)
        amount = draw(st.integers(lower, capacity + (draw(st.integers(0, 19)) == 7)))
        net.nodes[tail]["demand"] -= amount
        net.nodes[head]["demand"] += amount
    return net


def all_amounts(net):
    """Every choice of amounts within the bounds, with what it leaves of each node's demand."""
    arcs = list(net.edges(keys=True))
    for amounts in product(*(range(net.edges[arc]["lower"], net.edges[arc]["capacity"] + 1) for arc in arcs)):
        left = [net.nodes[node]["demand"] for node in net]
        for (tail, head, _), amount in zip(arcs, amounts, strict=True):
            left[tail] += amount
            left[head] -= amount
        yield {arc: amount for arc, amount in zip(arcs, amounts, strict=True) if amount}, left


def expected(net, x):
    return Expected(x, [(net.edges[arc]["weight"], amount) for arc, amount in x.items()])


def case(draw, setting):
    net = network(draw, setting)
    return Case(mo.Flows(net, **setting.options), [expected(net, x) for x, left in all_amounts(net) if not any(left)])
