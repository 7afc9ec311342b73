"""GraphML, parsed by networkx; its attributes then follow the rules of a table's columns."""

import re
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from .._model.messages import quote
from .contents import Network, Request
from .demands import node_demands
from .edges import edge_values
from .table import Row, Table
from .text import Text


def is_graphml(text: Text) -> bool:
    return text.suffix == ".graphml" or bool(re.match(r"\s*+<(\?xml|graphml|!--|!DOCTYPE)", text.content))


def read_graphml(text: Text, request: Request) -> Network:
    graph = _parse(text)
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    described = ((f"edge {quote(tuple(ends))}", data) for *ends, data in edges)
    scenarios, bounds = edge_values(_table(text, described, graph.graph.get("edge_default", {})), request)
    demands = {}
    if request.kind == "flows" and request.demands is None:
        # The identifier goes under "node", the name that is looked for first, whatever attributes there are.
        described = ((f"node {quote(node)}", {**data, "node": node}) for node, data in graph.nodes(data=True))
        demands = node_demands(_table(text, described, graph.graph.get("node_default", {})), request.demand, graph)
    return Network(
        nodes=list(graph),
        edges=[tuple(ends) for *ends, _ in edges],
        scenarios=scenarios,
        directed=graph.is_directed(),
        bounds=bounds,
        demands=demands,
    )


def _parse(text: Text) -> Any:
    import networkx as nx

    if entity := re.search("<!ENTITY", text.content):
        raise text.error(text.line_at(entity.start()), "XML entities are not supported")
    # networkx would return the first graph and pass over the rest.
    if second := list(re.finditer(r"<graph[\s>]", text.content))[1:]:
        raise text.error(text.line_at(second[0].start()), "a second or nested graph; expected one")
    try:
        with warnings.catch_warnings(action="ignore"):  # of ports and untyped keys, neither of which matters here
            graph = nx.parse_graphml(text.content.lstrip(" \t"))
    except Exception as error:  # networkx lets through whatever a malformed element causes
        raise text.error(None, f"not valid GraphML ({' '.join(str(error).split())[:200]})") from None
    if not graph:
        raise text.error(None, "the graph has no nodes")
    # networkx merges parallel edges that share an identifier.
    listed = len(re.findall(r"<edge\s", _without_comments(text.content)))
    if listed > graph.number_of_edges():
        raise text.error(None, f"of {listed} edges only {graph.number_of_edges()} are distinct; give each its own id")
    return graph


def _without_comments(content: str) -> str:
    head, *parts = content.split("<!--")
    return head + "".join(part.partition("-->")[2] for part in parts)


def _table(text: Text, elements: Iterable[tuple[str, Mapping[str, Any]]], defaults: Mapping[str, Any]) -> Table:
    complete = [(place, {**defaults, **data}) for place, data in elements]
    names = list(dict.fromkeys(name for _, data in complete for name in data))
    rows = [Row(place, [str(data.get(name, "")).strip() for name in names]) for place, data in complete]
    return Table(text, rows, names=list(map(str, names)))
