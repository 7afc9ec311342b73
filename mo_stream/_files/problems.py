"""From what a file holds to the problem of a kind."""

from collections.abc import Mapping, Set
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve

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
from .._model.boxes import Mask
from .._model.errors import InvalidInput
from .._model.messages import listing, quote
from .contents import Items, Network, Pairs
from .nodes import node_finder
from .text import log
from .values import exact


class Kind(NamedTuple):
    problem: Any
    options: tuple[str, ...] = ()  # beside maximize and offsets
    directed: bool | None = None  # None where either will do


KINDS = {
    "flows": Kind(Flows, ("surplus", "source", "target"), directed=True),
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
        items = problem(list(map(exact, contents.scenarios.values())), **options)
        return items._with(_labels=evolve(items._labels, names=contents.labels or range(items._labels.keys.count)))
    if isinstance(contents, Pairs):
        costs = list(map(exact, contents.scenarios.values()))
        return problem(LabelledCosts(contents.rows, contents.columns, *contents.positions, costs), **options)
    options = _with_nodes(kind, contents, options)
    columns = dict(contents.scenarios)
    if not columns and "weight" not in options and (kind == "cuts" or contents.spare):
        # The problem's own default will not do: no edge could be cut, or a spare column might be taken.
        columns["capacity" if kind == "cuts" else "weight"] = [int(kind != "flows")] * len(contents.tail)
    if columns:
        options.setdefault("weight", list(columns))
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
    zones = [index for index, node in enumerate(nodes) if node in contents.zones] if contents.zones else ()
    return problem(evolve(graph, zones=zones, barred=_barred_arcs(kind, contents, options)), **options)


def _with_nodes(kind: str, network: Network, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with the source, target and root as the graph spells them."""
    resolved = {**network.terminals, **options}
    if kind in ("paths", "cuts") and not resolved.keys() >= {"source", "target"}:
        raise InvalidInput(f"{kind} need the options 'source' and 'target'")
    roles = [role for role in ("source", "target", "root") if role in resolved]
    find = node_finder(network.nodes if roles else ())

    def node_of(name: Any, role: str) -> Any:
        if (node := find(name)) is None:
            raise InvalidInput(f"the {role} {quote(name)} is none of the nodes {listing(network.nodes)}")
        return node

    for role in roles:
        given = resolved[role]
        if kind == "paths" and isinstance(given, str) and find(given) is None:
            # A command line has only text, in which commas part several ends unless they belong to a name.
            parts = given.split(",")
            given = given if any(find(part) is None for part in parts) else parts
        if kind == "paths" and (isinstance(given, list | Set | range) or getattr(given, "ndim", 0) == 1):
            resolved[role] = [node_of(name, role) for name in given]
        else:
            resolved[role] = node_of(given, role)
    return resolved


def _barred_arcs(kind: str, network: Network, options: Mapping[str, Any]) -> Mask | None:
    """Those that leave a zone where nothing starts, or enter one where nothing ends. Paths mind zones themselves."""
    if kind == "paths" or not network.zones:
        return None
    if kind == "flows":
        starts, ends = ({node for node, demand in network.demands.items() if sign * demand > 0} for sign in (-1, 1))
        source, target = {options.get("source")}, {options.get("target")}
        starts, ends = (starts - target) | source, (ends - source) | target
    elif "root" in options:
        starts, ends = {options["root"]}, set(network.zones)
    else:
        log.warning(f"FIRST THRU NODE is not applied to these {kind}, so zones count as ordinary nodes")
        return None
    no_exit, no_entry = (
        np.array([node in network.zones and node not in spared for node in network.nodes]) for spared in (starts, ends)
    )
    return np.asarray(no_exit[network.tail] | no_entry[network.head])
