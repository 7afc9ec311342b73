"""Telling what a file or a table holds, and reading it as that."""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

import attrs

from .._model.messages import listing
from .contents import Items, Network, Pairs, Request
from .delimited import split_table
from .demands import under_demand_header
from .distances import find_distances
from .edge_header import end_columns, under_edge_header, without_edge_header
from .edges import read_edges, read_pairs
from .formats.dimacs import is_dimacs, read_dimacs
from .formats.edge_dicts import is_edge_dicts, read_edge_dicts
from .formats.gml import is_gml, read_gml
from .formats.graphml import is_graphml, read_graphml
from .formats.matrix_market import is_matrix_market, read_matrix_market
from .formats.node_link import is_json, read_node_link
from .formats.orlib import is_orlib, read_orlib
from .formats.pajek import is_pajek, read_pajek
from .formats.tntp import is_tntp, read_tntp
from .items import read_items
from .jobs import read_jobs
from .matrix import read_matrix
from .numbers import is_number
from .problems import KINDS
from .table import MAX_TITLE_ROWS, Table
from .text import Text

Contents = Network | Pairs | Items

GRAPH_KINDS = [kind for kind in KINDS if kind not in ("assignments", "subsets", "schedules")]


class GraphFormat(NamedTuple):
    name: str
    recognises: Callable[[Text], bool]
    read: Callable[[Text, Request], Network]
    refused_options: tuple[str, ...] = ("ends", "labels")


_GRAPH_FORMATS = [
    GraphFormat("GraphML", is_graphml, read_graphml),
    GraphFormat("TNTP", is_tntp, read_tntp, ("labels",)),
    GraphFormat("JSON", is_json, read_node_link),
    GraphFormat("GML", is_gml, read_gml),
    GraphFormat("Pajek", is_pajek, read_pajek),
    GraphFormat("a networkx edge list", is_edge_dicts, read_edge_dicts),
]


def read_one(source: Text | Table, request: Request) -> tuple[str, Contents]:
    """The kind of problem and its data. For a graph's kind, `Pairs` is a matrix of distances."""
    if isinstance(source, Table):
        return _read_table(source, request)
    text, kind = source, request.kind
    if is_matrix_market(text):
        refuse_options(text, request, "Matrix Market", "ends", "labels", "decimal", "weight")
        refuse_options(text, request, "Matrix Market", "machines")
        if kind == "subsets":
            raise text.error(None, "a Matrix Market file holds an assignment or a graph, not subsets")
        return kind or "assignments", read_matrix_market(text)
    for form in _GRAPH_FORMATS:
        if form.recognises(text):
            refuse_options(text, request, form.name, *form.refused_options)
            return _graph_kind(text, kind, form.name), form.read(text, request)
    if is_dimacs(text):
        refuse_options(text, request, "DIMACS", "ends", "labels", "decimal", "capacity", "lower")
        return read_dimacs(text, request)
    if kind in (None, "assignments") and request.labels is None and is_orlib(text):
        refuse_options(text, request, "OR-Library", "ends", "decimal", "weight")
        return "assignments", read_orlib(text)
    return _read_table(split_table(text, request.decimal), request)


def _read_table(table: Table, request: Request) -> tuple[str, Contents]:
    text, kind = table.text, request.kind
    if kind == "subsets":
        return kind, read_items(table, request)
    if kind == "schedules":
        return kind, read_jobs(table, request)
    edges = under_edge_header(table, request) if request.labels is None else None
    matrix = None
    if kind in GRAPH_KINDS:
        matrix = find_distances(table, request, has_edge_header=edges is not None)
    elif edges is None:
        matrix = read_matrix(table, request)
    if matrix is not None:
        refuse_options(text, request, "a matrix", "weight")
        return kind or "assignments", matrix
    if edges is not None and kind == "assignments":
        return kind, read_pairs(edges, request)
    return _graph_kind(text, kind, "a list of edges"), read_edges(edges or without_edge_header(table, request), request)


def choose_sheets(sheets: Sequence[Table], request: Request) -> tuple[list[Table], Request]:
    """The sheets that hold the problem; and the request, with a flow's demands if they are on another."""
    if len(sheets) == 1:
        return list(sheets), request
    chosen = [sheet for sheet in sheets if _is_edge_list(sheet, request)] or [
        sheet for sheet in sheets if any(map(is_number, sheet.rows.cells))
    ]
    chosen = chosen or list(sheets[:1])
    others = [sheet for sheet in sheets if sheet not in chosen]
    if request.kind == "flows":
        demands = [sheet for sheet in others if under_demand_header(sheet, request)]
        if len(demands) == 1 and request.demands is None:
            request = attrs.evolve(request, demands=demands[0])
            others.remove(demands[0])
    if others:
        Text(sheets[0].text.name).warn(None, f"sheets left out: {listing([sheet.text.sheet for sheet in others])}")
    return chosen, request


def _is_edge_list(sheet: Table, request: Request) -> bool:
    if request.kind == "subsets" or request.labels is not None:
        return False
    return any(end_columns(row.cells, request.ends) for row in islice(sheet.rows, MAX_TITLE_ROWS + 1))


def _graph_kind(text: Text, kind: str | None, form: str) -> str:
    if kind not in GRAPH_KINDS:
        raise text.error(None, f"this is a graph ({form}); set the option 'kind' to one of {', '.join(GRAPH_KINDS)}")
    return str(kind)


def refuse_options(text: Text, request: Request, form: str, *names: str) -> None:
    for name in names:
        if getattr(request, name) is not None:
            raise text.error(None, f"the option {name!r} does not apply to {form}")
