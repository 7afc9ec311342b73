"""From what a file holds to the problem of a kind."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._families.arborescences.problem import Arborescences
from .._families.assignments.problem import Assignments
from .._families.cuts.problem import Cuts
from .._families.flows.problem import Flows
from .._families.matchings.problem import Matchings
from .._families.paths.problem import Paths
from .._families.subsets.problem import Subsets
from .._families.trees.problem import Trees
from .._inputs.tables import LabelledCosts
from .._model.errors import InvalidInput
from .._model.messages import listing, quote
from .contents import Items, Network, Pairs
from .nodes import node_finder
from .text import log


class Kind(NamedTuple):
    problem: Any
    options: tuple[str, ...] = ()  # beside maximize and offsets
    directed: bool | None = None  # None where either will do


KINDS = {
    "flows": Kind(Flows, directed=True),
    "assignments": Kind(Assignments, ("unmatched",)),
    "trees": Kind(Trees, directed=False),
    "paths": Kind(Paths, ("source", "target")),
    "arborescences": Kind(Arborescences, ("root",), directed=True),
    "matchings": Kind(Matchings, ("perfect",), directed=False),
    "cuts": Kind(Cuts, ("source", "target")),
    "subsets": Kind(Subsets, ("size",)),
}


def build(kind: str, contents: Network | Pairs | Items, options: Mapping[str, Any]) -> Any:
    problem = KINDS[kind].problem
    if isinstance(contents, Items):
        return problem(list(contents.scenarios.values()), **options)
    if isinstance(contents, Pairs):
        return problem(_labelled_costs(contents), **options)
    options = _with_nodes(kind, contents, options)
    attributes: dict[str, Sequence[Any]] = dict(contents.scenarios)
    if not attributes and kind == "cuts":
        attributes["capacity"] = [1] * len(contents.edges)  # by default no edge could be cut at all
    if attributes:
        options["weight"] = list(attributes)
    for role, values in zip(("lower", "capacity"), zip(*contents.bounds, strict=True), strict=False):
        # The scenarios keep the file's names, and the caller may have made one of a column called "capacity".
        options[role] = f" {role}" if role in attributes else role
        attributes[options[role]] = values
    return problem(_graph(contents, attributes), **options)


def _labelled_costs(contents: Pairs) -> Any:
    if contents.pairs is None:
        rows, columns = np.indices((len(contents.rows), len(contents.columns))).reshape(2, -1)
    else:
        rows, columns = np.array(contents.pairs, dtype=np.int64).reshape(-1, 2).T
    return LabelledCosts(contents.rows, contents.columns, rows, columns, list(contents.scenarios.values()))


def _with_nodes(kind: str, network: Network, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with the source, target and root as the graph spells them."""
    resolved = {**network.terminals, **options}
    for role in ("source", "target", "root"):
        if role in resolved:
            node = node_finder(network.nodes)(resolved[role])
            if node is None:
                raise InvalidInput(f"the {role} {quote(resolved[role])} is none of the nodes {listing(network.nodes)}")
            resolved[role] = node
        elif role in KINDS[kind].options and role != "root":
            raise InvalidInput(f"{kind} need the options 'source' and 'target'")
    return resolved


def _graph(network: Network, attributes: Mapping[str, Sequence[Any]]) -> Any:
    import networkx as nx

    ends = [edge[:2] for edge in network.edges]
    distinct = len(set(ends if network.directed else map(frozenset, ends)))
    if not network.directed and distinct < len(set(ends)):
        log.warning("some edges are listed in both directions; each counts as an edge of its own")
    simple, multi = (nx.DiGraph, nx.MultiDiGraph) if network.directed else (nx.Graph, nx.MultiGraph)
    graph = simple() if distinct == len(ends) else multi()
    graph.add_nodes_from(network.nodes)
    nx.set_node_attributes(graph, dict(network.demands), "demand")
    # Keys of the file's own are only unique within a direction.
    keyed = graph.is_multigraph() and (network.directed or distinct == len(set(ends)))
    graph.add_edges_from(
        (*edge, dict(zip(attributes, values, strict=True)))
        for edge, *values in zip(network.edges if keyed else ends, *attributes.values(), strict=True)
    )
    return graph
