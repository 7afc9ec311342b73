"""Seeded instances, as a user would hold them: networkx graphs and numpy arrays.

An edge's "weight" is an int with one scenario and a tuple of ints with several. An array has a leading axis of
scenarios only when there are several.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from math import isqrt
from typing import Any

import attrs
import networkx as nx
import numpy as np

import mo_stream as mo

TOP_COST = 1000
TOP_FLOW_COST = 100


def costs(rng: np.random.Generator, count: int, scenarios: int, style: str, top: int = TOP_COST) -> np.ndarray:
    """Integer costs of shape (scenarios, count) in the style "uniform", "opposed" or "alike"."""
    shape = (scenarios, count)
    if style == "uniform":
        return rng.integers(1, top, shape, endpoint=True)
    if style == "opposed":
        cuts = np.sort(rng.integers(0, top, (scenarios - 1, count), endpoint=True), axis=0)
        return np.diff(cuts, axis=0, prepend=0, append=top) + rng.integers(1, top // 5, shape, endpoint=True)
    if style == "alike":
        return rng.integers(1, top, count, endpoint=True) + rng.integers(0, top // 4, shape, endpoint=True)
    raise ValueError(f"style must be 'uniform', 'opposed' or 'alike', not {style!r}")


def _weighted(net: nx.Graph, rng: np.random.Generator, scenarios: int, style: str, top: int = TOP_COST) -> nx.Graph:
    columns = costs(rng, net.number_of_edges(), scenarios, style, top).T.tolist()
    for (_, _, data), column in zip(net.edges(data=True), columns, strict=True):
        data["weight"] = column[0] if scenarios == 1 else tuple(column)
    return net


def _connected(rng: np.random.Generator, nodes: int, edges: int) -> nx.Graph:
    net = nx.gnm_random_graph(nodes, edges, seed=int(rng.integers(2**32)))
    nx.add_path(net, rng.permutation(nodes).tolist())
    return net


def assignment(size: int, *, seed: int, scenarios: int = 1, style: str = "uniform") -> np.ndarray:
    """A dense square matrix for each scenario."""
    cost = costs(np.random.default_rng(seed), size * size, scenarios, style).reshape(scenarios, size, size)
    return cost[0] if scenarios == 1 else cost


def float_assignment(size: int, *, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).random((size, size))


def frame(targets: int, *, seed: int) -> np.ndarray:
    """Targets by measurements: most targets are seen, some points are false, and far pairs are forbidden."""
    rng, side = np.random.default_rng(seed), 2 * targets**0.5
    places = rng.uniform(0, side, (targets, 2))
    points = np.vstack([places[rng.random(targets) < 0.9], rng.uniform(0, side, (targets // 5, 2))])
    points += rng.normal(0, 0.7, points.shape)
    distance = ((places[:, np.newaxis] - points) ** 2).sum(axis=2) / 0.98
    return np.where(distance < 12, distance - 6, np.inf)


def graph(
    nodes: int, edges: int, *, seed: int, scenarios: int = 1, style: str = "uniform", both_ways: bool = False
) -> nx.Graph:
    """G(nodes, edges) plus a random Hamiltonian path; `both_ways` makes each edge two arcs with their own costs."""
    rng = np.random.default_rng(seed)
    net = _connected(rng, nodes, edges)
    return _weighted(net.to_directed() if both_ways else net, rng, scenarios, style)


def grid(side: int, *, seed: int, scenarios: int = 1, style: str = "uniform") -> nx.DiGraph:
    """A square grid with arcs both ways, its nodes numbered row by row."""
    net = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side), ordering="sorted")
    return _weighted(net.to_directed(), np.random.default_rng(seed), scenarios, style)


def flow(nodes: int, arcs: int, capacity: int, *, seed: int, scenarios: int = 1, style: str = "uniform") -> nx.DiGraph:
    """Directed G(nodes, arcs) with √nodes sources and sinks, and a Hamiltonian cycle that can carry all the supply."""
    rng = np.random.default_rng(seed)
    net = nx.gnm_random_graph(nodes, arcs, seed=int(rng.integers(2**32)), directed=True)
    limits = rng.integers(1, capacity, arcs, endpoint=True).tolist()
    nx.set_edge_attributes(net, dict(zip(net.edges, limits, strict=True)), "capacity")
    terminals = isqrt(nodes)
    tour = rng.permutation(nodes).tolist()
    net.add_edges_from(pairwise([*tour, tour[0]]), capacity=capacity * terminals)
    for place, node in enumerate(rng.choice(nodes, 2 * terminals, replace=False).tolist()):
        net.nodes[node]["demand"] = -capacity if place < terminals else capacity
    return _weighted(net, rng, scenarios, style, TOP_FLOW_COST)


def selection(items: int, *, seed: int, scenarios: int) -> np.ndarray:
    """The cost of each item in each scenario; half of the items are to be chosen."""
    return costs(np.random.default_rng(seed), items, scenarios, "uniform")


def machines(jobs: int, count: int, *, seed: int) -> np.ndarray:
    """Unrelated machines: element `job * count + machine` loads only that machine's scenario, so g is the makespan."""
    times = costs(np.random.default_rng(seed), jobs, count, "uniform")
    return (times[:, :, None] * np.eye(count, dtype=int)[:, None, :]).reshape(count, jobs * count)


def in_one_scenario(shape: tuple[int, ...], least: int, most: int, *, seed: int, scenarios: int) -> np.ndarray:
    """Each element costs between `least` and `most` in one scenario, and nothing in the others."""
    rng = np.random.default_rng(seed)
    own = rng.integers(scenarios, size=shape) == np.arange(scenarios).reshape(-1, *[1] * len(shape))
    return own * rng.integers(least, most, shape, endpoint=True)


def penalised_flow(nodes: int, arcs: int, capacity: int, *, seed: int, scenarios: int) -> nx.DiGraph:
    """A `flow` with a million added to three costs in ten."""
    net, rng = flow(nodes, arcs, capacity, seed=seed, scenarios=scenarios), np.random.default_rng([seed, 1])
    for *_, data in net.edges(data=True):
        data["weight"] = tuple((data["weight"] + 10**6 * (rng.random(scenarios) < 0.3)).tolist())
    return net


def chosen_count(family: str, items: int) -> int:
    """How many items the family "selection" or "selection of 25" takes."""
    return items // 2 if family == "selection" else int(family.split()[-1])


def ends(net: nx.Graph) -> tuple[int, int]:
    """The source and target of a path or a cut: the first and last node, which are opposite corners in a grid."""
    return 0, len(net) - 1


def jobs_of(cost: np.ndarray) -> list[int]:
    """The job of each element of a `machines` instance."""
    count, elements = cost.shape
    return [element // count for element in range(elements)]


# From the user's object to the library's problem.
PROBLEMS: dict[str, Callable[[Any], Any]] = {
    "assignments": lambda cost: mo.Assignments(cost),
    "flows": lambda net: mo.Flows(net),
    "trees": lambda net: mo.Trees(net),
    "paths": lambda net: mo.Paths(net, *ends(net)),
    "arborescences": lambda net: mo.Arborescences(net),
    "matchings": lambda net: mo.Matchings(net),
    "cuts": lambda net: mo.Cuts(net, *ends(net), weight="weight"),
    "selection": lambda cost: mo.Subsets(cost, size=cost.shape[-1] // 2),
    "selection of 20": lambda cost: mo.Subsets(cost, size=20),
    "selection of 25": lambda cost: mo.Subsets(cost, size=25),
    "machines": lambda cost: mo.Bases(cost, mo.partition_matroid(jobs_of(cost))),
}


@attrs.frozen
class InstanceClass:
    """A kind of instance: `make(seed)` gives the user's object, and `problem(made)` the library's problem."""

    name: str
    family: str
    scenarios: int
    generator: Callable[..., Any] = attrs.field(repr=False)

    def make(self, seed: int) -> Any:
        return self.generator(seed=seed)

    def problem(self, made: Any) -> Any:
        return PROBLEMS[self.family](made)


def instance_class(family: str, generator: Callable[..., Any], *sizes: int, **options: Any) -> InstanceClass:
    """Name a class after its generator, as in "trees, graph 50, 500, Q=3"."""
    shape = f"{generator.__name__} {', '.join(map(str, sizes))}"
    scenarios = options.get("scenarios", 1)
    parts = (
        shape if family.startswith(generator.__name__) else f"{family}, {shape}",
        options.get("style"),
        options.get("both_ways") and "both ways",
        scenarios > 1 and f"Q={scenarios}",
    )
    return InstanceClass(", ".join(filter(None, parts)), family, scenarios, partial(generator, *sizes, **options))


MINMAX_CLASSES = (
    instance_class("assignments", assignment, 100, scenarios=2),
    instance_class("assignments", assignment, 100, scenarios=3),
    instance_class("assignments", assignment, 50, scenarios=5),
    instance_class("assignments", assignment, 15, scenarios=10),
    instance_class("assignments", assignment, 50, scenarios=2, style="opposed"),
    instance_class("assignments", assignment, 30, scenarios=20, style="alike"),
    instance_class("flows", flow, 256, 2048, 5, scenarios=2),
    instance_class("flows", flow, 256, 2048, 1000, scenarios=2),
    instance_class("flows", flow, 1024, 8192, 50, scenarios=3),
    instance_class("flows", flow, 64, 512, 1000, scenarios=5),
    instance_class("flows", flow, 256, 2048, 50, scenarios=2, style="opposed"),
    instance_class("trees", graph, 100, 1000, scenarios=2),
    instance_class("trees", graph, 50, 500, scenarios=3),
    instance_class("trees", graph, 30, 200, scenarios=5),
    instance_class("paths", grid, 60, scenarios=2),
    instance_class("paths", grid, 30, scenarios=5),
    instance_class("paths", grid, 15, scenarios=10),
    instance_class("selection", selection, 100, scenarios=2),
    instance_class("selection", selection, 100, scenarios=5),
    InstanceClass("machines 40, 4, Q=4", "machines", 4, partial(machines, 40, 4)),
)


LUMPY_CLASSES = (
    InstanceClass(
        "25 of 70 items near 5,000, Q=2", "selection of 25", 2, partial(in_one_scenario, (70,), 4700, 5300, scenarios=2)
    ),
    InstanceClass(
        "20 of 60 items near 5,000, Q=3", "selection of 20", 3, partial(in_one_scenario, (60,), 4700, 5300, scenarios=3)
    ),
    InstanceClass(
        "assignment 17 near 1,000, Q=2", "assignments", 2, partial(in_one_scenario, (17, 17), 950, 1050, scenarios=2)
    ),
    InstanceClass("flow 30 with penalties, Q=3", "flows", 3, partial(penalised_flow, 30, 150, 1000, scenarios=3)),
)
