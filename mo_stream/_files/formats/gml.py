"""GML, parsed by networkx."""

import re

from ..contents import Network, Request
from ..graphs import read_graph
from ..nodes import typed_labels
from ..text import Text, tidy

_GRAPH = re.compile(r'(?:^|(?<="))[ \t]*+graph\s*+\[', re.MULTILINE)
# networkx takes any text for true.
_QUOTED_DIRECTION = re.compile(r'((?<=[\s\[])directed\s++)"(0|1|true|false)"', re.IGNORECASE)
# A string or a comment, to be left alone; or a number as C writes it, which networkx would split or refuse.
_NUMBER = re.compile(r'"[^"]*+"|#.*+|(?<=\s)(?:([+-]?\d++)(?=[eE][+-]?\d)|([+-]?[Ii]nf|NaN)(?=[\s\]]))')


def is_gml(text: Text) -> bool:
    return bool(_GRAPH.search(text.start)) and (
        text.suffix == ".gml" or bool(re.search(r"\b(node|edge)\s*+\[", text.start))
    )


def read_gml(text: Text, request: Request) -> Network:
    import networkx as nx

    content = _NUMBER.sub(
        lambda found: f"{found[1]}.0" if found[1] else found[0].upper() if found[2] else found[0], text.content
    )
    content = _QUOTED_DIRECTION.sub(lambda found: f"{found[1]}{int(found[2].casefold() in ('1', 'true'))}", content)
    # Only networkx itself declares parallel edges, and it refuses them undeclared.
    content = _GRAPH.sub(r"\g<0> multigraph 1 ", content, count=1)
    with text.parsing("GML"):
        graph = nx.parse_gml(content.encode("ascii", "xmlcharrefreplace").decode(), label=None)
    for *_, data in graph.edges(data=True):  # a drawing by yEd, where labels often are costs
        if isinstance(drawn := data.get("LabelGraphics"), dict) and "text" in drawn:
            data.setdefault("label", drawn["text"])
    # igraph writes a name in place of the label.
    labels = {node: tidy(str(data.get("label", data.get("name", "")))).strip() for node, data in graph.nodes(data=True)}
    if all(labels.values()):
        typed = typed_labels(text, labels.values())
        if len(set(typed.values())) == len(labels):
            return read_graph(text, nx.relabel_nodes(graph, {node: typed[labels[node]] for node in graph}), request)
    if any(labels.values()):
        text.warn(None, "some labels are missing or repeated, so the nodes are called by their ids")
    return read_graph(text, graph, request)
