"""Node-link JSON, as networkx and D3 write it; networkx builds the graph."""

import json
import math
import re
from typing import Any

from ..._model.messages import quote
from ..contents import Network, Request
from ..graphs import read_graph, require_all_edges
from ..text import Text


def is_json(text: Text) -> bool:
    return bool(re.match(r'\s*+(\{\s*+["}]|\[\s*+[\[{])', text.content)) or text.suffix == ".json"


def read_node_link(text: Text, request: Request) -> Network:
    import networkx as nx

    with text.parsing("JSON"):
        data = json.loads(text.content, parse_float=_float, object_pairs_hook=_without_repeats)
    lists = [name for name in ("edges", "links") if name in data] if isinstance(data, dict) else []
    if len(lists) != 1 or not isinstance(data.get("nodes"), list) or not isinstance(data[lists[0]], list):
        raise text.error(
            None, "this JSON is not in the node-link form, with a list 'nodes' and a list 'edges' or 'links'"
        )
    edges = data[lists[0]]
    # Both names, since the one that networkx looks for depends on its version.
    whole = {"nodes": data["nodes"], "edges": edges, "links": edges, "directed": _is_directed(text, data, request)}
    with text.parsing("node-link JSON"):
        declared = nx.node_link_graph(whole | {"edges": [], "links": []})
        graph = nx.node_link_graph(whole | {"multigraph": True})
    if len(declared) < len(data["nodes"]):
        raise text.error(None, f"of {len(data['nodes'])} nodes only {len(declared)} are distinct; give each its own id")
    if strangers := [node for node in graph if node not in declared]:
        raise text.error(None, f"an edge has the end {quote(strangers[0])}, which is the id of no node")
    require_all_edges(text, graph, len(edges))
    return read_graph(text, graph, request)


def _float(word: str) -> float | str:
    """An overflow stays a word, since it must not pass for "forbidden"."""
    return float(word) if math.isfinite(float(word)) else word


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError(f"a name is repeated in {quote(pairs)}")
    return found


def _is_directed(text: Text, data: dict[str, Any], request: Request) -> bool:
    if "directed" in data:
        if data["directed"] not in (True, False):
            raise text.error(None, f"'directed' is {quote(data['directed'])}, not true or false")
        return bool(data["directed"])
    if request.directed is None and request.kind in ("paths", "cuts"):
        text.warn(None, "the file does not say whether it is directed, so its edges go both ways")
    return bool(request.directed) or request.kind in ("flows", "arborescences")
