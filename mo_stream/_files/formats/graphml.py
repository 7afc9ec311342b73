"""GraphML. It is read from the XML tree, since networkx drops or refuses some of what the schema allows."""

import re
from typing import Any, NamedTuple

from ..._model.messages import listing, quote
from ..contents import Network, Request
from ..graphs import Edge, assemble, read_graph
from ..numbers import is_number
from ..text import Text

_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_OTHER_ROOTS = {"gexf": "GEXF", "osm": "OpenStreetMap XML", "html": "HTML", "Workbook": "an XML spreadsheet"}


class Key(NamedTuple):
    name: str
    type: str
    scope: str
    default: str | None


def is_graphml(text: Text) -> bool:
    return text.suffix == ".graphml" or bool(
        re.match(r"\s*+<(\?xml|(\w+:)?graphml|gexf|html|!--|!DOCTYPE)", text.content)
    )


def read_graphml(text: Text, request: Request) -> Network:
    root, graph = _parse(text)
    keys = {element.get("id"): _key(element) for element in root.findall("{*}key")}
    directed = graph.get("edgedefault", "undirected").strip() == "directed"
    if graph.get("edgedefault", "").strip() not in ("directed", "undirected") and request.kind in ("paths", "cuts"):
        text.warn(None, "the graph has no 'edgedefault' of directed or undirected, so its edges go both ways")
    elements = {scope: graph.findall("{*}" + scope) for scope in ("node", "edge")}
    node_data, edge_data = (_attributes(text, keys, scope, elements, request) for scope in elements)
    stated = {name for edge in elements["edge"] for name, word in edge.items() if is_number(word)}
    if strange := sorted(stated - {"id", "source", "target", "directed", "sourceport", "targetport"}):
        text.warn(None, f"not taken as costs: {listing(strange)} in the tag of an edge, where GraphML wants <data>")
    nodes = zip((_required(text, node, "id") for node in elements["node"]), node_data, strict=True)
    edges = [
        Edge(
            _required(text, edge, "source"),
            _required(text, edge, "target"),
            _int_if_it_is(edge.get("id")) if edge.get("id") else data.get("key"),
            _boolean(text, edge.get("directed", str(directed))),
            data,
        )
        for edge, data in zip(elements["edge"], edge_data, strict=True)
    ]
    return read_graph(text, assemble(text, request, nodes, edges, directed), request)


def _parse(text: Text) -> tuple[Any, Any]:
    """The root element and its one graph."""
    from xml.etree.ElementTree import fromstring

    # Blanked, not removed, so that offsets stay.
    markup = re.sub(r"(?s)<!--.*?(-->|\Z)|<!\[CDATA\[.*?(\]\]>|\Z)", lambda found: " " * len(found[0]), text.content)
    if entity := re.search("<!ENTITY", text.content if '"<!' in text.content or "'<!" in text.content else markup):
        raise text.error(text.line_at(entity.start()), "XML entities are not supported")
    if (first := re.search(r"<(?:\w+:)?(\w+)", markup)) and first[1] in _OTHER_ROOTS:
        raise text.error(None, f"the file is {_OTHER_ROOTS[first[1]]}; save it as GraphML or as CSV")
    if second := list(re.finditer(r"<(\w+:)?graph[\s>/]", markup))[1:]:
        raise text.error(text.line_at(second[0].start()), "a second or nested graph; expected one")
    with text.parsing("GraphML"):
        root = fromstring(text.content.lstrip())
        if (graph := root.find("{*}graph")) is None:
            raise ValueError("there is no <graph>")
    if graph.find("{*}hyperedge") is not None:
        raise text.error(None, "hyperedges are not supported")
    return root, graph


def _key(element: Any) -> Key:
    name = element.get("yfiles.type") or element.get("attr.name") or element.get("id", "")
    default = element.findtext("{*}default", "").strip() or None
    return Key(name, element.get("attr.type", "string"), element.get("for", "all"), default)


def _attributes(
    text: Text, keys: dict[str, Key], scope: str, elements: dict[str, list[Any]], request: Request
) -> list[dict[str, Any]]:
    """The attributes of each node, or of each edge, with the defaults filled in."""
    stated = [dict(_stated(text, keys, element)) for element in elements[scope]]
    own, shared = (
        {key.name: _value(text, key, key.default) for key in keys.values() if key.scope == wanted and key.default}
        for wanted in (scope, "all")
    )
    if scope == "edge":
        for name in shared.keys() - own.keys() - {name for data in stated for name in data}:
            if name.casefold() in ("demand", "supply") or name == request.demand:
                del shared[name]  # these mean nothing on an edge
            elif request.weight is None:
                text.warn(None, f"no edge states {quote(name)}, but its key is for all, so every edge has its default")
    return [
        own | data | {name: shared[name] for name in shared if name not in own and name not in data} for data in stated
    ]


def _stated(text: Text, keys: dict[str, Key], element: Any) -> Any:
    seen: dict[str, Any] = {}
    for data in element.findall("{*}data"):
        if (key := keys.get(data.get("key"))) is None:
            raise text.error(None, f"not valid GraphML (there is no key {quote(data.get('key'))})")
        if seen.setdefault(key.name, data.text) != data.text:
            text.warn(None, f"a node or an edge has {quote(key.name)} twice; the last counts")
        if not len(data):
            yield key.name, _value(text, key, (data.text or "").strip())
        elif (label := data.find(".//{*}EdgeLabel")) is not None:  # a drawing by yEd, where labels often are costs
            yield "label", label.text
        elif is_number(inner := "".join(data.itertext()).strip()):
            yield key.name, {"text": inner}


def _value(text: Text, key: Key, word: str) -> object:
    if word and key.type == "boolean":
        return _boolean(text, word)
    return _int_if_it_is(word) if key.type in ("int", "long", "integer") else word


def _int_if_it_is(word: str) -> int | str:
    return int(word) if re.fullmatch(r"[+-]?[0-9]{1,100}", word) else word


def _boolean(text: Text, word: str) -> bool:
    if (value := _BOOLEANS.get(word.strip().casefold())) is None:
        raise text.error(None, f"not valid GraphML ({quote(word)} is neither true nor false)")
    return value


def _required(text: Text, element: Any, name: str) -> str:
    if (value := element.get(name)) is None:
        raise text.error(None, f"not valid GraphML (a node or an edge has no {name!r})")
    return str(value)
