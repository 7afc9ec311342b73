"""DIMACS files: min, asn, sp and max, with further cost columns as further scenarios."""

import re
from collections.abc import Hashable
from contextlib import suppress
from typing import NamedTuple

import attrs
import numpy as np

from ..._model.errors import InvalidInput
from ..._model.messages import quote
from ..columns import Scenarios, pick
from ..contents import Network, Pairs, Request, index_pairs, require_used
from ..numbers import flow_bounds, number, whole_number
from ..text import Text

Lines = list[tuple[int, list[str]]]


class Format(NamedTuple):
    kinds: tuple[str, ...]  # the first is the file's own
    node_line: str | None
    arc_line: str


_FORMATS = {
    "min": Format(("flows",), "n NODE SUPPLY", "a TAIL HEAD LOWER CAPACITY COST"),
    "asn": Format(("assignments",), "n NODE", "a ROW COLUMN COST"),
    "sp": Format(("paths", "arborescences"), None, "a TAIL HEAD COST"),
    "max": Format(("cuts", "flows"), "n NODE s|t", "a TAIL HEAD CAPACITY"),
}
_PROBLEM_LINE = re.compile(r"^[ \t]*p[ \t]+(min|asn|sp|max|edge|col|cnf)[ \t]+\S+[ \t]+\S", re.MULTILINE | re.I)
_COMMENTS = re.compile(r"(?:\s*+[cC#].*)*+\s*")


def is_dimacs(text: Text) -> bool:
    if text.suffix in {".min", ".asn", ".gr", ".sp", ".max", ".dimacs"}:
        return True
    start = text.content.rfind("\n", 0, _COMMENTS.match(text.content).end()) + 1  # type: ignore[union-attr]
    return bool(_PROBLEM_LINE.search(text.content, start, start + 2**16))


def read_dimacs(text: Text, request: Request) -> tuple[str, Network | Pairs]:
    """The kind of problem, and its data."""
    name, size, node_lines, arc_lines = _sections(text)
    form = _FORMATS[name]
    kind = request.kind or form.kinds[0]
    if kind not in form.kinds:
        raise text.error(None, f"a DIMACS {name} file holds {' or '.join(form.kinds)}, not {kind}")
    nodes = range(1, size + 1)
    arcs = [(_node(text, line, words[1], nodes), _node(text, line, words[2], nodes)) for line, words in arc_lines]
    scenarios = _scenarios(text, form, arc_lines, request)
    tail, head = np.array(arcs, np.int64).reshape(-1, 2).T - 1
    network = Network(nodes=nodes, tail=tail, head=head, scenarios=scenarios, directed=True)
    if request.weight is not None:
        with suppress(InvalidInput):  # the costs that were not asked for may be anything
            network = attrs.evolve(network, spare=_scenarios(text, form, arc_lines, Request()))
    if name == "max":
        if kind == "flows":
            if len(scenarios) > 1:
                raise text.error(None, "a flow has one capacity on each arc; pick it with the option 'weight'")
            network = attrs.evolve(network, scenarios={}, spare={}, bounds={"capacity": next(iter(scenarios.values()))})
        return kind, attrs.evolve(network, terminals=_terminals(text, node_lines, nodes))
    listed = _listed_nodes(text, node_lines, nodes)
    if name == "asn":
        columns = [node for node in nodes if node not in listed]
        pairs = index_pairs(text, sorted(listed), columns, arcs, [line for line, _ in arc_lines], scenarios)
        return kind, attrs.evolve(pairs, spare=network.spare)
    if name == "sp":
        return kind, network
    bounds = [flow_bounds(text, line, words[3], words[4]) for line, words in arc_lines]
    return kind, attrs.evolve(
        network,
        bounds={"lower": [least for least, _ in bounds], "capacity": [most for _, most in bounds]},
        demands={node: -whole_number(text, line, "the supply", words[2]) for node, (line, words) in listed.items()},
    )


def _sections(text: Text) -> tuple[str, int, Lines, Lines]:
    """The format's name, the number of nodes, the node lines and the arc lines, each of the right length."""
    lines = ((line, words) for line, words in text.words() if words[0][0] not in "cC#")
    start, header = next(lines, (None, []))
    if start is None or header[0].lower() != "p" or len(header) != 4:
        raise text.error(start, f"expected the problem line 'p TYPE NODES ARCS', found {quote(' '.join(header))}")
    name = header[1].lower()
    if name not in _FORMATS:
        raise text.error(start, f"the problem type {quote(header[1])} is not one of {', '.join(_FORMATS)}")
    size = whole_number(text, start, "the number of nodes", header[2])
    arc_count = whole_number(text, start, "the number of arcs", header[3])
    if size < 1:
        raise text.error(start, f"the number of nodes is {size}; expected at least 1")
    form = _FORMATS[name]
    node_lines: Lines = []
    arc_lines: Lines = []
    for line, words in lines:
        if words[0] in ("a", "A"):
            arc_lines.append((line, words))
        elif words[0] in ("n", "N") and form.node_line and len(words) == len(form.node_line.split()):
            node_lines.append((line, words))
        else:
            expected = " or ".join(repr(shape) for shape in (form.node_line, form.arc_line) if shape)
            raise text.error(line, f"expected {expected}, found {quote(' '.join(words))}")
    _require_same_length(text, form, arc_lines)
    if arc_count != len(arc_lines):
        raise text.error(start, f"{arc_count} arcs are declared, but the file has {len(arc_lines)}")
    require_used(text, start, size, 2 * len(arc_lines) + len(node_lines))
    return name, size, node_lines, arc_lines


def _require_same_length(text: Text, form: Format, arc_lines: Lines) -> None:
    least = len(form.arc_line.split())
    for line, words in arc_lines:
        if len(words) < least:
            raise text.error(line, f"expected {form.arc_line!r}, found {quote(' '.join(words))}")
        first_line, first = arc_lines[0]
        if len(words) != len(first):
            costs, expected = len(words) - least + 1, len(first) - least + 1
            raise text.error(line, f"the arc has {costs} costs, but that of line {first_line} has {expected}")


def _node(text: Text, line: int, word: str, nodes: range) -> int:
    node = whole_number(text, line, "a node", word)
    if node not in nodes:
        raise text.error(line, f"node {node} is not between 1 and {len(nodes)}")
    return node


def _scenarios(text: Text, form: Format, arc_lines: Lines, request: Request) -> Scenarios:
    shape = form.arc_line.lower().split()
    first = len(shape) - 1
    count = len(arc_lines[0][1]) - first if arc_lines else 1
    positions = [str(position) for position in range(1, count + 1)]
    return {
        shape[-1] + (positions[index] if count > 1 else ""): [
            number(text, line, "the " + shape[-1], words[first + index]) for line, words in arc_lines
        ]
        for index in pick(text, positions, request.weight)
    }


def _listed_nodes(text: Text, node_lines: Lines, nodes: range) -> dict[int, tuple[int, list[str]]]:
    listed: dict[int, tuple[int, list[str]]] = {}
    for line, words in node_lines:
        node = _node(text, line, words[1], nodes)
        if node in listed:
            raise text.error(line, f"node {node} is already described on line {listed[node][0]}")
        listed[node] = line, words
    return listed


def _terminals(text: Text, node_lines: Lines, nodes: range) -> dict[str, Hashable]:
    terminals: dict[str, Hashable] = {}
    for line, (_, word, letter) in node_lines:
        role = {"s": "source", "t": "target"}.get(letter.lower())
        if role is None:
            raise text.error(line, f"expected s or t after the node, found {quote(letter)}")
        if role in terminals:
            raise text.error(line, f"a second {role}; node {terminals[role]} is the first")
        terminals[role] = _node(text, line, word, nodes)
    return terminals
