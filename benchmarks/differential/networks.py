"""Random cases of the families that live on a graph."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise, product
from math import inf, isinf, prod
from typing import Any

import attrs
import networkx as nx

import mo_stream as mo

from ..models import counting_region, flow_region, tree_region
from .case import Amounts, Case, Costs, chosen, distinct, is_forest, read_amounts, require, subsets, used
from .draw import Draw
from .regions import arborescence_region, cut_region, route_region

Edge = tuple[int, int]
LABELLINGS: tuple[Callable[[int], Hashable], ...] = (int, "n{}".format, lambda n: -n, lambda n: (n, 0) if n % 2 else n)
MOST_SMALL_FLOWS = 1000


@attrs.frozen
class Network:
    """The user's graph, and the way back from its labels and keys to node and edge numbers."""

    graph: nx.Graph
    weight: str | list[str]
    labels: list[Hashable]
    keys: list[tuple]
    index: dict[tuple, int]

    def read(self, solution: Any, most: float = 1) -> Amounts:
        return read_amounts(self.index, len(self.keys), solution, most=most)


def _random_edges(draw: Draw, nodes: int, extra: int, backbone: Iterable[Edge], directed: bool) -> list[Edge]:
    """Random edges, loops included, usually beside a backbone that makes the case feasible."""
    edges = [*(backbone if draw.chance(0.9) else ())]
    edges += [(draw.rng.randrange(nodes), draw.rng.randrange(nodes)) for _ in range(extra)]
    draw.rng.shuffle(edges)
    return edges if draw.chance(0.4) else list({edge if directed else frozenset(edge): edge for edge in edges}.values())


def _network(draw: Draw, nodes: int, edges: Sequence[Edge], costs: Costs, directed: bool) -> Network:
    multi = not distinct([edge if directed else frozenset(edge) for edge in edges])
    graph = ((nx.Graph, nx.MultiGraph), (nx.DiGraph, nx.MultiDiGraph))[directed][multi]()
    labels = list(map(draw.rng.choice(LABELLINGS), range(nodes)))
    graph.add_nodes_from(draw.rng.sample(labels, nodes))
    # Without an edge, only a list of names can say how many scenarios there are.
    names = [f"cost{scenario}" for scenario in range(draw.scenarios)] if draw.chance(0.3) or not edges else None
    keys = []
    for (tail, head), cost in zip(edges, costs, strict=True):
        data = dict(zip(names, cost, strict=True)) if names else {"cost": cost if len(cost) > 1 else cost[0]}
        key = graph.add_edge(labels[tail], labels[head], **data)
        keys.append((labels[tail], labels[head], key)[: 2 + multi])
    index = {key: edge for edge, key in enumerate(keys)}
    if not directed:
        index |= {(key[1], key[0], *key[2:]): edge for key, edge in index.items()}
    return Network(graph, names or "cost", labels, keys, index)


def _lightest(kind: type[nx.Graph], nodes: int, edges: Sequence[Edge], weights: list[int]) -> nx.Graph:
    """A peer's simple graph: of parallel edges the lightest, with its number, and no loops."""
    graph = nx.empty_graph(nodes, kind)
    for number in sorted(range(len(edges)), key=weights.__getitem__, reverse=True):
        if distinct(edges[number]):
            graph.add_edge(*edges[number], weight=weights[number], number=number)
    return graph


def _amounts_on(graph: nx.Graph, count: int, pairs: Iterable[Edge]) -> Amounts:
    return chosen(count, (graph.edges[pair]["number"] for pair in pairs))


def _net_inflow(nodes: int, arcs: Sequence[Edge], amounts: Iterable[int]) -> list[int]:
    inflow = [0] * nodes
    for (tail, head), amount in zip(arcs, amounts, strict=True):
        inflow[tail] -= amount
        inflow[head] += amount
    return inflow


def _flow_bounds(draw: Draw, count: int) -> list[tuple[int, float]]:
    if draw.small:
        spans = [draw.rng.randint(0, 3) for _ in range(count)]
        while prod(span + 1 for span in spans) > MOST_SMALL_FLOWS:
            spans[spans.index(max(spans))] -= 1
    else:
        widest = draw.rng.choice((1, 3, 20, 1000, 10**9))
        spans = [inf if draw.chance(draw.unlimited) else draw.rng.randint(0, widest) for _ in range(count)]
    lowers = [draw.rng.randint(1, 2) if draw.chance(0.15) else 0 for _ in spans]
    return [(lower, lower + span) for lower, span in zip(lowers, spans, strict=True)]


def _simplex_flow(arcs: list[Edge], bounds: list, demand: list[int], weights: list[int]) -> Amounts | None:
    lowers = [lower for lower, _ in bounds]
    forced = _net_inflow(len(demand), arcs, lowers)
    plenty = sum(map(abs, demand)) + sum(lower if isinf(upper) else upper for lower, upper in bounds)
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((node, {"demand": demand[node] - forced[node]}) for node in range(len(demand)))
    for number, (arc, (lower, upper)) in enumerate(zip(arcs, bounds, strict=True)):
        graph.add_edge(*arc, number, weight=weights[number], capacity=min(upper, plenty) - lower)
    try:
        _, flow = nx.network_simplex(graph)
    except nx.NetworkXUnfeasible:
        return None
    return tuple(lowers[number] + flow[tail][head][number] for number, (tail, head) in enumerate(arcs))


def flows(draw: Draw) -> Case:
    nodes = draw.main_size((1, 5), (6, 14))
    arcs = _random_edges(draw, nodes, draw.size((2, 9), (2 * nodes, 4 * nodes)), (), directed=True)
    bounds = _flow_bounds(draw, len(arcs))
    lowers, uppers = zip(*bounds, strict=True)
    # An unlimited arc never pays in any scenario, which keeps the case bounded.
    costs = [
        tuple(-abs(c) if draw.maximize else abs(c) for c in cost) if isinf(upper) else cost
        for cost, upper in zip(draw.costs(len(arcs)), uppers, strict=True)
    ]
    demand = _net_inflow(nodes, arcs, [draw.rng.randint(low, low + 5 if isinf(up) else up) for low, up in bounds])
    if draw.chance(0.1):
        draw.rng.shuffle(demand)
    net = _network(draw, nodes, arcs, costs, directed=True)
    nx.set_node_attributes(net.graph, dict(zip(net.labels, demand, strict=True)), "demand")
    for key, (lower, upper) in zip(net.keys, bounds, strict=True):
        net.graph.edges[key].update({"lower": lower} if isinf(upper) else {"lower": lower, "capacity": upper})

    def feasible(amounts: Amounts) -> bool:
        balanced = _net_inflow(nodes, arcs, amounts) == demand
        return balanced and all(low <= amount <= up for amount, (low, up) in zip(amounts, bounds, strict=True))

    return Case(
        build=partial(mo.Flows, net.graph, net.weight),
        costs=costs,
        read=partial(net.read, most=inf),
        keys=net.keys,
        feasible=feasible,
        candidates=lambda: product(*(range(lower, upper + 1) for lower, upper in bounds)),
        cheapest=partial(_simplex_flow, arcs, bounds, demand),
        region=partial(flow_region, arcs, demand, lowers, uppers),
    )


def trees(draw: Draw) -> Case:
    nodes = draw.main_size((1, 5), (6, 14))
    extra = draw.size((1, 7), (nodes, 2 * nodes))
    edges = _random_edges(draw, nodes, extra, pairwise(range(nodes)), directed=False)
    costs = draw.costs(len(edges))
    net = _network(draw, nodes, edges, costs, directed=False)

    def kruskal(weights: list[int]) -> Amounts:
        graph = _lightest(nx.Graph, nodes, edges, weights)
        return _amounts_on(graph, len(edges), nx.minimum_spanning_edges(graph, data=False))

    return Case(
        build=partial(mo.Trees, net.graph, net.weight),
        costs=costs,
        read=net.read,
        keys=net.keys,
        feasible=lambda amounts: sum(amounts) == nodes - 1 and is_forest(used(edges, amounts)),
        candidates=partial(subsets, len(edges), [nodes - 1]),
        cheapest=kruskal,
        region=partial(tree_region, nodes, edges),
    )


def arborescences(draw: Draw) -> Case:
    nodes = draw.main_size((1, 5), (6, 10))
    arcs = _random_edges(draw, nodes, draw.size((2, 11), (2 * nodes, 3 * nodes)), pairwise(range(nodes)), directed=True)
    costs = draw.costs(len(arcs))
    net = _network(draw, nodes, arcs, costs, directed=True)
    root = draw.rng.choice((None, None, 0, 0, nodes - 1))

    def feasible(amounts: Amounts) -> bool:
        heads = [head for _, head in used(arcs, amounts)]
        return len(heads) == nodes - 1 and distinct([*heads, root]) and is_forest(used(arcs, amounts))

    def edmonds(weights: list[int]) -> Amounts:
        # Each arc earns more than any choice among arcs can save, so the best branching spans if one does.
        reward = 1 + 2 * sum(map(abs, weights))
        graph = _lightest(nx.DiGraph, nodes, arcs, weights)
        gains = nx.DiGraph((*arc, {"weight": reward - w}) for *arc, w in graph.edges(data="weight") if arc[1] != root)
        return _amounts_on(graph, len(arcs), nx.maximum_branching(gains).edges if gains else ())

    return Case(
        build=partial(mo.Arborescences, net.graph, net.weight, root=None if root is None else net.labels[root]),
        costs=costs,
        read=net.read,
        keys=net.keys,
        feasible=feasible,
        candidates=partial(subsets, len(arcs), [nodes - 1]),
        cheapest=edmonds,
        region=partial(arborescence_region, nodes, arcs, root),
    )


def matchings(draw: Draw) -> Case:
    nodes = 2 * draw.main_size((1, 3), (4, 7)) - draw.chance(0.1)
    pairs = [(node, node + 1) for node in range(0, nodes - 1, 2)]
    edges = _random_edges(draw, nodes, draw.size((2, 12), (nodes, 3 * nodes)), pairs, directed=False)
    costs = draw.costs(len(edges))
    net = _network(draw, nodes, edges, costs, directed=False)
    perfect = draw.chance(0.6)

    def feasible(amounts: Amounts) -> bool:
        covered = [node for edge in used(edges, amounts) for node in edge]
        return distinct(covered) and (len(covered) == nodes or not perfect)

    def blossom(weights: list[int]) -> Amounts:
        graph = _lightest(nx.Graph, nodes, edges, weights)
        gains = nx.Graph((*edge, {"weight": -weight}) for *edge, weight in graph.edges(data="weight"))
        return _amounts_on(graph, len(edges), nx.max_weight_matching(gains, maxcardinality=perfect))

    return Case(
        build=partial(mo.Matchings, net.graph, net.weight, perfect=perfect),
        costs=costs,
        read=net.read,
        keys=net.keys,
        feasible=feasible,
        candidates=partial(subsets, len(edges), range(nodes // 2 + 1)),
        cheapest=blossom,
        region=partial(counting_region, edges, [int(perfect)] * nodes, [1] * nodes),
    )


def _simple_paths(
    steps: Sequence[tuple[int, int, int]], visited: list[int], target: int
) -> Iterator[tuple[list[int], list[int]]]:
    """The nodes and edge numbers of each way to continue `visited` along (tail, head, number) steps."""
    if visited[-1] == target:
        yield visited, []
        return
    for tail, head, number in steps:
        if tail == visited[-1] and head not in visited:
            yield from ((nodes, [number, *rest]) for nodes, rest in _simple_paths(steps, [*visited, head], target))


def paths(draw: Draw) -> Case:
    nodes = draw.main_size((2, 7), (8, 25))
    acyclic = draw.signed  # the one sure way to have negative costs and no negative cycle
    directed = acyclic or draw.chance(0.5)
    edges = _random_edges(draw, nodes, draw.size((2, 16), (nodes, 3 * nodes)), pairwise(range(nodes)), directed)
    if acyclic:
        edges = [(min(edge), max(edge)) for edge in edges if distinct(edge)]
    costs = draw.costs(len(edges))
    net = _network(draw, nodes, edges, costs, directed)
    source, target = 0, nodes - 1 if draw.chance(0.9) else draw.rng.randrange(nodes)
    steps = [(*way, number) for number, edge in enumerate(edges) for way in {edge, edge if directed else edge[::-1]}]

    def follow(amounts: Amounts) -> tuple[list[int], list[int]] | None:
        if max(Counter(node for edge in used(edges, amounts) for node in edge).values(), default=0) > 2:
            return None  # a peer's path with free cycles, through which there can be millions of ways
        ways = _simple_paths([step for step in steps if amounts[step[2]]], [source], target)
        return next((way for way in ways if len(way[1]) == sum(amounts)), None)

    def read(solution: Any) -> Amounts:
        amounts = net.read(solution)
        if way := follow(amounts):
            require(list(solution.nodes) == [net.labels[node] for node in way[0]], "nodes is the path", solution.nodes)
            require([net.index[key] for key in solution.x] == way[1], "x is in path order", list(solution.x))
        return amounts

    def bellman_ford(weights: list[int]) -> Amounts | None:
        graph = _lightest(nx.DiGraph if directed else nx.Graph, nodes, edges, weights)
        if not nx.has_path(graph, source, target):
            return None
        return _amounts_on(graph, len(edges), pairwise(nx.bellman_ford_path(graph, source, target)))

    return Case(
        build=partial(mo.Paths, net.graph, net.labels[source], net.labels[target], net.weight),
        costs=costs,
        read=read,
        keys=net.keys,
        feasible=lambda amounts: follow(amounts) is not None,
        candidates=lambda: (chosen(len(edges), numbers) for _, numbers in _simple_paths(steps, [source], target)),
        cheapest=bellman_ford,
        region=partial(route_region, nodes, edges, directed, source, target, cycles_may_pay=draw.constrained),
    )


def cuts(draw: Draw) -> Case:
    """The elements are the edges and then, at no cost, the nodes of the source side: a cut is a node partition."""
    nodes = draw.main_size((2, 7), (8, 14))
    directed = draw.chance(0.5)
    edges = _random_edges(draw, nodes, draw.size((1, 10), (nodes, 3 * nodes)), pairwise(range(nodes)), directed)
    costs = draw.costs(len(edges), signed=False)
    net = _network(draw, nodes, edges, costs, directed)
    source, target = 0, nodes - 1

    def cut_of(side: Sequence[int]) -> Amounts:
        crossing = (side[tail] > side[head] if directed else side[tail] != side[head] for tail, head in edges)
        return tuple(map(int, (*crossing, *side)))

    def feasible(amounts: Amounts) -> bool:
        side = amounts[len(edges) :]
        return side[source] > side[target] and amounts == cut_of(side)

    def max_flow(weights: list[int]) -> Amounts:
        graph = nx.empty_graph(nodes, nx.DiGraph if directed else nx.Graph)
        for edge, weight in zip(edges, weights, strict=False):
            graph.add_edge(*edge, capacity=weight + graph.get_edge_data(*edge, {"capacity": 0})["capacity"])
        _, (side, _) = nx.minimum_cut(graph, source, target)
        return cut_of([node in side for node in range(nodes)])

    return Case(
        build=partial(mo.Cuts, net.graph, net.labels[source], net.labels[target], net.weight),
        costs=costs + [(0,) * draw.scenarios] * nodes,
        read=lambda solution: (*net.read(solution), *(int(label in solution.nodes) for label in net.labels)),
        keys=net.keys,
        feasible=feasible,
        candidates=lambda: (cut_of((1, *inner, 0)) for inner in product((0, 1), repeat=nodes - 2)),
        cheapest=max_flow,
        region=partial(cut_region, nodes, edges, directed, source, target),
    )
