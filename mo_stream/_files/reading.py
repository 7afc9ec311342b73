"""`read`: tell a file's format, read it, and build the problem."""

import gc
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import attrs

from .._model.errors import InvalidInput
from .._model.messages import quote
from .contents import Items, Network, Pairs, Request
from .demands import read_demands
from .dimacs import is_dimacs, read_dimacs
from .edges import read_edges, read_pairs, under_edge_header, without_edge_header
from .graphml import is_graphml, read_graphml
from .items import read_items
from .matrix import LABELS, read_matrix, stack
from .orlib import is_orlib, read_orlib
from .problems import KINDS, build
from .table import split_table
from .text import File, Text, log, read_text

Contents = Network | Pairs | Items

_CHOICES: dict[str, Iterable[object]] = {"kind": KINDS, "labels": LABELS, "decimal": ".,", "directed": (True, False)}
_GRAPH_KINDS = [kind for kind in KINDS if kind not in ("assignments", "subsets")]


@attrs.frozen
class Loaded:
    """A problem, with what the command line says about it."""

    problem: Any
    kind: str
    contents: Contents

    @property
    def scenarios(self) -> list[str]:
        return list(self.contents.scenarios)

    @property
    def directed(self) -> bool:
        return not isinstance(self.contents, Network) or self.contents.directed

    @property
    def summary(self) -> str:
        match self.contents:
            case Network(nodes=nodes, edges=edges, directed=directed):
                size = f"{len(nodes)} nodes, {len(edges)} {'arcs' if directed else 'edges'}"
            case Pairs(rows=rows, columns=columns):
                size = f"{len(rows)} rows, {len(columns)} columns"
            case Items(scenarios=scenarios):
                size = f"{len(next(iter(scenarios.values())))} items"
        names = self.scenarios
        if len(names) > 20:
            names = [*names[:3], "...", f"{names[-1]} ({len(names)} in all)"]
        return f"{self.kind}: {size}; " + (f"scenarios: {', '.join(names)}" if names else "no costs in the file")


def read(path: "File | Sequence[File]", kind: str | None = None, **options: Any) -> Any:
    """Read a problem from a DIMACS, CSV, TSV, OR-Library or GraphML file, gzipped or not.

    >>> import io, mo_stream as mo
    >>> roads = io.StringIO("from,to,dry,flood\\na,b,1,9\\nb,c,2,2\\na,c,4,3\\n")
    >>> mo.solve(mo.read(roads, "trees")).best.f
    (6, 5)

    `path` is a path, an open file, or a list of cost matrices, one for each scenario. `kind` is "flows",
    "assignments", "trees", "paths", "arborescences", "matchings", "cuts" or "subsets"; a DIMACS file and a matrix say
    their own. The options are those of the problem (`source`, `target`, `root`, `unmatched`, `perfect`, `size`,
    `maximize`, `offsets`) and those of the file (`weight`, `ends`, `capacity`, `lower`, `demands`, `demand`,
    `directed`, `labels`, `decimal`, `encoding`). The logger "mo_stream" says which columns were taken.
    """
    loaded = load(path, kind, options)
    log.info(loaded.summary)
    return loaded.problem


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes millions of small containers and no garbage; scanning them took a third of a large file's time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def load(path: "File | Sequence[File]", kind: str | None, options: Mapping[str, Any]) -> Loaded:
    about_file = attrs.fields_dict(Request)
    request = _checked(Request(kind=kind, **{name: options[name] for name in options if name in about_file}))
    files: Any = path if isinstance(path, list | tuple) else [path]
    texts = [read_text(file, request.encoding) for file in files]
    kind, contents = _read_one(texts[0], request) if len(texts) == 1 else _read_several(texts, request)
    if kind != "flows":
        _refuse_options(texts[0], request, kind, "demands", "demand")
    if isinstance(contents, Network):
        contents = _completed(texts[0], kind, contents, request)
    else:
        _refuse_options(texts[0], request, kind, "directed", "capacity", "lower")
    rest = {name: value for name, value in options.items() if name not in about_file and value is not None}
    allowed = (*KINDS[kind].options, "maximize", "offsets")
    if unknown := [name for name in rest if name not in allowed]:
        raise InvalidInput(f"{kind} have no option {quote(unknown[0])}; beside the file's, they have {allowed}")
    try:
        return Loaded(build(kind, contents, rest), kind, contents)
    except InvalidInput as error:
        raise texts[0].error(None, str(error)) from None


def _checked(request: Request) -> Request:
    for name, choices in _CHOICES.items():
        if (value := getattr(request, name)) not in (None, *choices):
            raise InvalidInput(f"{name} must be one of {', '.join(map(repr, choices))}; got {quote(value)}")
    ends = request.ends
    if ends is not None and not (isinstance(ends, list | tuple) and len(ends) == 2 and ends[0] != ends[1]):
        raise InvalidInput(f"ends must be the names of two columns; got {quote(ends)}")
    if request.demands is not None and request.kind is None:
        return attrs.evolve(request, kind="flows")
    return request


def _read_one(text: Text, request: Request) -> tuple[str, Contents]:
    kind = request.kind
    if is_graphml(text):
        _refuse_options(text, request, "GraphML", "ends", "labels", "decimal")
        return _graph_kind(text, kind), read_graphml(text, request)
    if is_dimacs(text):
        _refuse_options(text, request, "DIMACS", "ends", "labels", "decimal", "capacity", "lower")
        return read_dimacs(text, request)
    if kind in (None, "assignments") and request.labels is None and is_orlib(text):
        _refuse_options(text, request, "OR-Library", "ends", "decimal", "weight")
        return "assignments", read_orlib(text)
    table = split_table(text, request.decimal)
    if kind == "subsets":
        return kind, read_items(table, request)
    edges = under_edge_header(table, request) if request.labels is None else None
    if edges is None and kind in (None, "assignments"):
        _refuse_options(text, request, "a matrix", "weight")
        return "assignments", read_matrix(table, request)
    _refuse_options(text, request, "a list of edges", "labels")
    if edges is not None and kind == "assignments":
        return kind, read_pairs(edges, request)
    return _graph_kind(text, kind), read_edges(edges or without_edge_header(table, request), request)


def _read_several(texts: Sequence[Text], request: Request) -> tuple[str, Contents]:
    if not texts:
        raise InvalidInput("expected at least one file, got an empty list")
    if request.kind not in (None, "assignments"):
        raise InvalidInput(f"several files are the scenarios of an assignment; {request.kind} come in one file")
    matrices = []
    for text in texts:
        _, matrix = _read_one(text, attrs.evolve(request, kind="assignments", weight=None))
        if not isinstance(matrix, Pairs) or len(matrix.scenarios) > 1:
            raise text.error(None, "expected one scenario in each of several files")
        matrices.append(matrix)
    return "assignments", stack(texts, matrices, request)


def _graph_kind(text: Text, kind: str | None) -> str:
    if kind not in _GRAPH_KINDS:
        raise text.error(None, f"this is a graph; set the option 'kind' to one of {', '.join(_GRAPH_KINDS)}")
    return str(kind)


def _refuse_options(text: Text, request: Request, form: str, *names: str) -> None:
    for name in names:
        if getattr(request, name) is not None:
            raise text.error(None, f"the option {name!r} does not apply to {form}")


def _completed(text: Text, kind: str, network: Network, request: Request) -> Network:
    """The network with the direction that its kind or the caller wants, and the demands of a second table."""
    directed = next(wish for wish in (request.directed, KINDS[kind].directed, network.directed) if wish is not None)
    if directed and not network.directed:
        raise text.error(None, f"the graph is undirected, so it has no arcs for {kind}")
    if KINDS[kind].directed not in (None, directed):
        raise text.error(None, f"{kind} need {'an undirected' if directed else 'a directed'} graph")
    demands = network.demands if request.demands is None else read_demands(request, network.nodes)
    if kind == "flows" and not any(demands.values()) and not is_dimacs(text):
        text.warn(None, "no node has a demand, so the flows are circulations; the option 'demands' takes their table")
    return attrs.evolve(network, directed=directed, demands=demands)
