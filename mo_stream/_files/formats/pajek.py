"""Pajek networks. networkx is not used: it takes the edges after `*Arcs` for arcs, and a mistyped weight for none."""

import re
from collections.abc import Hashable, Iterator

from ..._model.messages import quote
from ..contents import Network, Request, require_used
from ..graphs import Attributes, Edge, assemble, read_graph
from ..nodes import typed_labels
from ..numbers import number, whole_number
from ..text import Text

Lines = list[tuple[int, list[str]]]

_EDGE_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
# What may follow an edge to say how it is drawn.
_DRAWING = {
    "c",
    "w",
    "p",
    "s",
    "a",
    "ap",
    "lp",
    "lr",
    "lphi",
    "lc",
    "la",
    "fos",
    "font",
    "h1",
    "h2",
    "a1",
    "a2",
    "k1",
    "k2",
}


def is_pajek(text: Text) -> bool:
    return bool(re.search(r"(?im)^[ \t]*+\*vertices[ \t]++\d", text.start))


def read_pajek(text: Text, request: Request) -> Network:
    sections = [section for section in _sections(text) if section[1][0] != "*network"]
    (start, heading, vertices), *rest = sections
    if heading[0] != "*vertices" or len(heading) < 2:
        raise text.error(start, f"expected '*Vertices N', found {quote(' '.join(heading))}")
    size = whole_number(text, start, "the number of vertices", heading[1])
    require_used(text, start, size, sum(len(words) for _, _, lines in sections for _, words in lines))
    described = {_vertex(text, line, words[0], size): words[1:] for line, words in vertices}
    if len(described) < len(vertices):
        raise text.error(start, "a vertex is described twice")
    nodes = _labels(text, [(described.get(index) or [str(index + 1)])[0] for index in range(size)])
    edges = []
    for line, (name, *_), lines in rest:
        if name not in _EDGE_SECTIONS:
            raise text.error(line, f"expected one of the sections {', '.join(_EDGE_SECTIONS)}, found {quote(name)}")
        found, directed = list(_edges(text, name, lines, size, request.decimal)), not name.startswith("*edges")
        if name == "*matrix" and request.kind in ("trees", "matchings") and _is_symmetric(found):
            found = [(tail, head, data) for tail, head, data in found if tail <= head]
        edges += [Edge(nodes[tail], nodes[head], None, directed, data) for tail, head, data in found]
    if len({heading[1] for _, heading, _ in rest if heading[1:]}) > 1:
        text.warn(None, "the edges of several relations are taken as one graph")
    if any("weight" in edge.data for edge in edges):
        edges = [edge._replace(data={"weight": 1, **edge.data}) for edge in edges]
    node_data = [_pairs(described.get(index, [])[4:]) for index in range(size)]  # after the label, x, y and the shape
    return read_graph(text, assemble(text, request, zip(nodes, node_data, strict=True), edges, True), request)


def _sections(text: Text) -> list[tuple[int, list[str], Lines]]:
    """The line, the heading and the body of each."""
    sections: list[tuple[int, list[str], Lines]] = []
    for line, content in enumerate(text.content.split("\n"), 1):
        words = [word.strip('"') for word in re.findall(r'"[^"]*+"|\S+', content)]
        if content.lstrip().startswith("*"):
            sections.append((line, [words[0].lower(), *words[1:]], []))
        elif words and not content.lstrip().startswith("%"):
            if not sections:
                raise text.error(line, f"expected '*Vertices N' in a Pajek file, found {quote(content)}")
            sections[-1][2].append((line, words))
    return sections


def _vertex(text: Text, line: int, word: str, size: int) -> int:
    """The position of a vertex, from 0."""
    vertex = whole_number(text, line, "a vertex", word)
    if not 1 <= vertex <= size:
        raise text.error(line, f"vertex {vertex} is not between 1 and {size}")
    return vertex - 1


def _labels(text: Text, words: list[str]) -> list[Hashable]:
    typed = typed_labels(text, words)
    if len(set(typed.values())) == len(words):
        return [typed[word] for word in words]
    text.warn(None, "some labels are repeated, so the nodes are called by their numbers")
    return list(range(1, len(words) + 1))


def _edges(
    text: Text, section: str, lines: Lines, size: int, decimal: str | None
) -> Iterator[tuple[int, int, Attributes]]:
    if section == "*matrix":
        weights = [number(text, line, "a weight", word, decimal) for line, words in lines for word in words]
        if len(weights) != size * size:
            raise text.error(None, f"a matrix of {size} vertices needs {size * size} weights; found {len(weights)}")
        yield from ((at // size, at % size, {"weight": weight}) for at, weight in enumerate(weights) if weight)
        return
    for line, (first, *rest) in lines:
        tail = _vertex(text, line, first, size)
        if section.endswith("list"):
            yield from ((tail, _vertex(text, line, word, size), {}) for word in rest)
            continue
        has_weight = len(rest) % 2 == 0  # the rest are pairs of a name and a value
        data = _pairs(rest[1 + has_weight :])
        if not rest or not all(name[:1].isalpha() for name in rest[1 + has_weight :: 2]):
            raise text.error(line, f"expected 'TAIL HEAD WEIGHT', found {quote(' '.join([first, *rest]))}")
        weight = {"weight": number(text, line, "the weight", rest[1], decimal)} if has_weight else {}
        yield tail, _vertex(text, line, rest[0], size), {**weight, **data}


def _is_symmetric(edges: list[tuple[int, int, Attributes]]) -> bool:
    return {(tail, head): data for tail, head, data in edges} == {(head, tail): data for tail, head, data in edges}


def _pairs(words: list[str]) -> dict[str, object]:
    pairs = zip(words[::2], words[1::2], strict=False)
    return {"label" if name == "l" else name: value for name, value in pairs if name not in _DRAWING}
