"""From what a file holds to the problem of a kind."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._families.arborescences.problem import Arborescences
from .._families.assignments.problem import Assignments
from .._families.cuts.problem import Cuts
from .._families.flows.problem import Flows
from .._families.matchings.problem import Matchings
from .._families.paths.problem import Paths
from .._families.schedules.problem import Schedules
from .._families.subsets.problem import Subsets
from .._families.trees.problem import Trees
from .._inputs.graphs import Graph
from .._inputs.tables import LabelledCosts
from .._model.errors import InvalidInput
from .._model.messages import listing, quote
from .columns import Scenarios
from .contents import Items, Network, Pairs
from .nodes import node_finder
from .text import log
from .values import as_list, exact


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
    "schedules": Kind(Schedules),
}


def build(kind: str, contents: Network | Pairs | Items, options: Mapping[str, Any]) -> Any:
    problem = KINDS[kind].problem
    if isinstance(contents, Items):
        return problem(list(map(exact, contents.scenarios.values())), **options)
    if isinstance(contents, Pairs):
        costs = list(map(exact, contents.scenarios.values()))
        return problem(LabelledCosts(contents.rows, contents.columns, *contents.positions, costs), **options)
    options = _with_nodes(kind, contents, options)
    columns = dict(contents.scenarios)
    if not columns and (kind == "cuts" or contents.zones or contents.spare):
        # The problem's own default will not do: no edge could be cut or barred, or a spare column might be taken.
        columns["capacity" if kind == "cuts" else "weight"] = [int(kind != "flows")] * len(contents.tail)
    if contents.zones:
        columns = _barring_zones(kind, contents, columns, options)
    if columns:
        options["weight"] = list(columns)
    columns |= {name: values for name, values in contents.spare.items() if name not in columns}
    for role in ("lower", "capacity") if kind == "flows" else ():
        # The columns keep the file's names, and one called "capacity" need not be the capacity.
        if role in contents.bounds:
            options[role] = f" {role}" if role in columns else role
            columns[options[role]] = contents.bounds[role]
        elif role in contents.spare:
            options[role] = None
    nodes, demands = list(contents.nodes), contents.demands
    graph = Graph.of_columns(
        nodes,
        contents.tail,
        contents.head,
        directed=contents.directed,
        keys=contents.keys,
        edge_columns={name: exact(values) for name, values in columns.items()},
        node_columns={"demand": [demands.get(node, 0) for node in nodes]} if demands else {},
    )
    return problem(graph, **options)


def _with_nodes(kind: str, network: Network, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with the source, target and root as the graph spells them."""
    resolved = {**network.terminals, **options}
    find = node_finder(network.nodes if resolved.keys() & {"source", "target", "root"} else ())
    for role in ("source", "target", "root"):
        if role in resolved:
            node = find(resolved[role])
            if node is None:
                raise InvalidInput(f"the {role} {quote(resolved[role])} is none of the nodes {listing(network.nodes)}")
            resolved[role] = node
        elif role in KINDS[kind].options and role != "root":
            raise InvalidInput(f"{kind} need the options 'source' and 'target'")
    return resolved


def _barring_zones(kind: str, network: Network, costs: Scenarios, options: Mapping[str, Any]) -> Scenarios:
    """The costs, with those arcs forbidden that leave a zone where nothing starts or enter one where nothing ends."""
    if kind == "paths":
        starts, ends = {options["source"]}, {options["target"]}
        if not network.directed:
            starts = ends = starts | ends
    elif kind == "flows":
        starts, ends = ({node for node, demand in network.demands.items() if sign * demand > 0} for sign in (-1, 1))
    elif "root" in options:
        starts, ends = {options["root"]}, set(network.zones)
    else:
        log.warning(f"FIRST THRU NODE is not applied to these {kind}, so zones count as ordinary nodes")
        return costs
    no_exit, no_entry = (
        np.array([node in network.zones and node not in spared for node in network.nodes]) for spared in (starts, ends)
    )
    barred = (no_exit[network.tail] | no_entry[network.head]).tolist()
    never = -math.inf if options.get("maximize") else math.inf
    return {
        name: [never if is_barred else cost for is_barred, cost in zip(barred, as_list(values), strict=True)]
        for name, values in costs.items()
    }
