"""`read`: check the options, gather what the files hold, and build the problem."""

import gc
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import attrs

from .._model.errors import InvalidInput
from .._model.messages import quote
from .contents import Items, Network, Pairs, Request
from .demands import read_demands
from .detection import GRAPH_KINDS, Contents, choose_sheets, read_one, refuse_options
from .distances import matrix_network
from .edge_order import in_networkx_order
from .formats.dimacs import is_dimacs
from .jobs import require_one_time
from .matrix import LABELS, scenario_names, stack
from .problems import KINDS, build
from .side_columns import SideColumns, also_wanting, set_aside
from .sources import open_source
from .table import Table
from .text import Text, log

_CHOICES: dict[str, Iterable[object]] = {"kind": KINDS, "labels": LABELS, "decimal": ".,", "directed": (True, False)}


@attrs.frozen
class Loaded:
    """A problem, with what the command line says about it."""

    problem: Any
    kind: str
    contents: Contents

    @property
    def scenarios(self) -> list[str]:
        if self.kind == "schedules" and isinstance(self.contents, Pairs):
            return [f"machine {name}" if isinstance(name, int) else str(name) for name in self.contents.columns]
        return list(self.contents.scenarios)

    @property
    def directed(self) -> bool:
        return not isinstance(self.contents, Network) or self.contents.directed

    @property
    def summary(self) -> str:
        match self.contents:
            case Network(nodes=nodes, tail=tail, directed=directed):
                size = f"{len(nodes)} nodes, {len(tail)} {'arcs' if directed else 'edges'}"
            case Pairs(rows=rows, columns=columns) if self.kind == "schedules":
                size = f"{len(rows)} jobs, {len(columns)} machines"
            case Pairs(rows=rows, columns=columns):
                size = f"{len(rows)} rows, {len(columns)} columns"
            case Items(scenarios=scenarios):
                size = f"{len(next(iter(scenarios.values())))} items"
        names = self.scenarios
        if len(names) > 20:
            names = [*names[:3], "...", f"{names[-1]} ({len(names)} in all)"]
        return f"{self.kind}: {size}; " + (f"scenarios: {', '.join(names)}" if names else "no costs in the file")


def read(path: Any, kind: str | None = None, **options: Any) -> Any:
    """Read a problem from a file, gzipped or not, or from a DataFrame.

    >>> import io, mo_stream as mo
    >>> roads = io.StringIO("from,to,dry,flood\\na,b,1,9\\nb,c,2,2\\na,c,4,3\\n")
    >>> mo.solve(mo.read(roads, "trees")).best.f
    (6, 5)

    The formats are CSV, TSV, Excel, DIMACS, OR-Library, Matrix Market, GraphML, GML, Pajek, node-link JSON, TNTP and
    networkx's edge lists. `path` is a path, an open file, a DataFrame of pandas or polars, or a list of matrices, one
    for each scenario. `kind` is "flows", "assignments", "trees", "paths", "arborescences", "matchings", "cuts",
    "subsets" or "schedules"; a DIMACS file says its own, and a matrix is an assignment by default.

    The options are those of the problem (`source`, `target`, `root`, `surplus`, `unmatched`, `perfect`, `size`,
    `maximize`, `offsets`) and those of the file (`weight`, `ends`, `capacity`, `lower`, `demands`, `demand`,
    `directed`, `labels`, `decimal`, `encoding`, `machines`). The logger "mo_stream" says which columns were taken.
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
def load(path: Any, kind: str | None, options: Mapping[str, Any], limited: Sequence[str] = ()) -> Loaded:
    """The `limited` columns are meant for side constraints, and are scenarios only if the option `weight` says so."""
    about_file = set(attrs.fields_dict(Request)) - {"for_function"}
    if is_function := callable(options.get("weight")):
        about_file.remove("weight")
    given = {name: options[name] for name in options if name in about_file}
    request = _checked(Request(kind=kind, for_function=is_function, **given))
    sources, request = _opened(path if isinstance(path, list | tuple) else [path], request)
    texts = [source if isinstance(source, Text) else source.text for source in sources]
    if len(sources) == 1:
        kind, contents = read_one(sources[0], request)
    else:
        kind, contents = _read_several(sources, texts, also_wanting(request, limited))
    if kind != "flows":
        refuse_options(texts[0], request, kind, "demands", "demand")
    if kind != "schedules":
        refuse_options(texts[0], request, kind, "machines")
    if not isinstance(contents, Network):
        refuse_options(texts[0], request, "a matrix" if kind in GRAPH_KINDS else kind, "capacity", "lower")
    if isinstance(contents, Pairs) and kind in GRAPH_KINDS:
        contents = matrix_network(texts[0], contents, request, _is_directed(kind, request, True))
    if isinstance(contents, Network):
        contents = _completed(texts[0], kind, contents, request, options.get("source") is not None)
    elif is_function:
        raise InvalidInput(f"a function as weight needs a graph, and {kind} have none")
    else:
        refuse_options(texts[0], request, kind, "directed")
    rest = {name: value for name, value in options.items() if name not in about_file and value is not None}
    allowed = (*KINDS[kind].options, "maximize", "offsets")
    if unknown := [name for name in rest if name not in (*allowed, "weight")]:
        raise InvalidInput(f"{kind} have no option {quote(unknown[0])}; beside the file's, they have {allowed}")
    contents = set_aside(texts[0], contents, request, limited)
    if kind == "schedules" and isinstance(contents, Pairs):
        require_one_time(texts[0], contents, request)
    try:
        return Loaded(build(kind, contents, rest)._with(_named_weights=SideColumns(contents)), kind, contents)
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
    if request.machines is not None and request.kind is None:
        return attrs.evolve(request, kind="schedules")
    return request


def _opened(files: Sequence[Any], request: Request) -> tuple[list[Text | Table], Request]:
    if not files:
        raise InvalidInput("expected at least one file, got an empty list")
    sources: list[Text | Table] = []
    for file in files:
        opened = open_source(file, request)
        if isinstance(opened, Text):
            sources.append(opened)
        else:
            sheets, request = choose_sheets(opened, request)
            sources.extend(sheets)
    if len(sources) == len(files) > 1:  # a scenario from each file, which gives it its name
        sources = list(map(_without_sheet, sources))
    return sources, request


def _without_sheet(source: Text | Table) -> Text | Table:
    return source if isinstance(source, Text) else attrs.evolve(source, text=attrs.evolve(source.text, sheet=None))


def _read_several(sources: Sequence[Text | Table], texts: Sequence[Text], request: Request) -> tuple[str, Contents]:
    kind, part = request.kind or "assignments", "file" if texts[0].sheet is None else "sheet"

    @cache
    def matrix(index: int) -> Pairs:
        _, found = read_one(sources[index], attrs.evolve(request, kind=kind, weight=None))
        if not isinstance(found, Pairs):
            raise InvalidInput(f"several {part}s are scenarios, a matrix each; other {kind} come in one {part}")
        if len(found.scenarios) > 1:
            raise texts[index].error(None, f"expected one scenario in each of several {part}s")
        return found

    wanted = scenario_names(texts, request)
    # Among files the first sets the order of the labels. A sheet that is not wanted may be anything.
    first = 0 if part == "file" else min(wanted.values())
    return kind, stack({name: (texts[at], matrix(at)) for name, at in wanted.items()}, texts[first], matrix(first))


def _is_directed(kind: str, request: Request, in_file: bool) -> bool:
    return next(wish for wish in (request.directed, KINDS[kind].directed, in_file) if wish is not None)


def _completed(text: Text, kind: str, network: Network, request: Request, has_source: bool) -> Network:
    """The network with the direction that its kind or the caller wants, and the demands of a second table."""
    directed = _is_directed(kind, request, network.directed)
    if directed and not network.directed:
        raise text.error(None, f"the graph is undirected, so it has no arcs for {kind}")
    if KINDS[kind].directed not in (None, directed):
        raise text.error(None, f"{kind} need {'an undirected' if directed else 'a directed'} graph")
    demands = network.demands if request.demands is None else read_demands(request, network.nodes)
    if kind == "flows" and not (has_source or any(demands.values()) or is_dimacs(text)):
        text.warn(None, "no node has a demand, so the flows are circulations; the option 'demands' takes their table")
    return in_networkx_order(attrs.evolve(network, directed=directed, demands=demands))
