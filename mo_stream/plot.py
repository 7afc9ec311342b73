"""Pictures of a search and of its solutions. They need matplotlib, which is the extra `plot`.

Each function draws on `ax`, or on a new figure, and returns the axes.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from more_itertools import take

from ._model.errors import InvalidInput

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["bounds", "costs", "front", "solution"]

# Blue and orange stay apart for colour-blind readers and in grey.
_BLUE, _ORANGE, _GREY = "#0072b2", "#d55e00", "#c4c4c4"
_MAX_COMPARED = 10
_MAX_LABELS = 40
_MAX_POINTS = 100_000


def bounds(progress: Iterable[Any], *, by: str = "elapsed", ax: "Axes | None" = None) -> "Axes":
    """Draw the bounds of `search` or `track` closing, over seconds or, with `by="count"`, over solutions.

    >>> import mo_stream as mo
    >>> problem = mo.Assignments([[[1, 5], [5, 1]], [[9, 2], [2, 9]]])
    >>> bounds(mo.track(mo.rank(problem)), by="count").get_title()
    'Optimal: 10'

    It reads up to the proof of optimality; cut a long search short with `islice` or `takewhile`.
    """
    if by not in ("elapsed", "count"):
        raise InvalidInput(f"by must be 'elapsed' or 'count', got {by!r}")
    steps = list(_changes(progress))
    if not steps:
        raise InvalidInput("there is no progress to draw; a generator can be read only once")
    ax = _axes(ax)
    x, lower, upper = ([float(getattr(step, name)) for step in steps] for name in (by, "lower", "upper"))
    ax.fill_between(x, lower, upper, step="post", color=_GREY, alpha=0.3, linewidth=0)
    for values, colour, label in [(upper, _ORANGE, "upper bound"), (lower, _BLUE, "lower bound")]:
        ax.step(x, values, where="post", color=colour, linewidth=2, marker="o", markevery=[-1], label=label)
    last = steps[-1]
    between = f"Optimum between {_figure(last.lower)} and {_figure(last.upper)}"
    ax.set_title(f"Optimal: {_figure(last.upper)}" if last.optimal else between)
    ax.set(xlabel="seconds" if by == "elapsed" else "solutions seen", ylabel="worst scenario")
    ax.locator_params(axis="x", integer=by == "count")
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.legend(frameon=False)
    return ax


def _changes(progress: Iterable[Any]) -> Iterator[Any]:
    """The steps that move a bound, and the last: a million solutions make a few hundred corners."""
    shown = step = None
    for step in progress if isinstance(progress, Iterable) else [progress]:
        if step is progress or not hasattr(step, "optimal"):
            raise InvalidInput(f"expected the Progress of search(problem) or track(stream), got {type(step).__name__}")
        if shown is None or (step.lower, step.upper) != (shown.lower, shown.upper):
            yield (shown := step)
        if step.optimal:
            break
    if step is not shown:
        yield step


def costs(solutions: Any, *, scenarios: Sequence[str] | None = None, ax: "Axes | None" = None) -> "Axes":
    """Draw a solution's cost in each scenario, or compare up to ten: a list, or a mapping from their names.

    >>> import mo_stream as mo
    >>> best = mo.solve(mo.Assignments([[[1, 5], [5, 1]], [[9, 2], [2, 9]]])).best
    >>> [float(bar.get_height()) for bar in costs(best, scenarios=["dry", "flood"]).patches]
    [10.0, 4.0]
    """
    named = _named(solutions)
    names = _scenario_names(scenarios, [each for _, each in named])
    count = len(names)
    ax = _axes(ax)
    width = 0.8 / len(named)
    for index, (name, each) in enumerate(named):
        middles = [position - 0.4 + (index + 0.5) * width for position in range(count)]
        colour = [_ORANGE if cost == each.g else _BLUE for cost in each.f] if len(named) == 1 else f"C{index}"
        label = f"{name} (worst {_figure(each.g)})"
        bars = ax.bar(middles, list(map(float, each.f)), width, color=colour, label=label)
        ax.axhline(float(each.g), color=_ORANGE if len(named) == 1 else f"C{index}", linestyle=":", linewidth=1)
        if count * len(named) <= 12:
            ax.bar_label(bars, list(map(_figure, each.f)), padding=2, fontsize="small")
    _name_scenarios(ax, names)
    ax.margins(y=0.1)
    if len(named) == 1:
        ax.set_title(f"Worst scenario: {_figure(named[0][1].g)}")
    else:
        ax.legend(frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    return ax


def _scenario_names(scenarios: Sequence[str] | None, solutions: list[Any]) -> list[str]:
    names = [str(position) for position in range(1, len(solutions[0].f) + 1)] if scenarios is None else list(scenarios)
    if any(len(each.f) != len(names) for each in solutions):
        counts = [len(each.f) for each in solutions]
        shown = counts if len(counts) <= _MAX_COMPARED else sorted(set(counts))
        why = "" if scenarios is None else ", one for each name given"
        raise InvalidInput(f"expected {len(names)} scenarios in each solution{why}, got {shown}")
    return names


def _name_scenarios(ax: "Axes", names: list[str]) -> None:
    stride = math.ceil(len(names) / 20)
    crowded = sum(len(str(name)) + 2 for name in names[::stride]) > 70
    ax.set_xticks(range(0, len(names), stride), names[::stride], rotation=90 if crowded else 0)
    ax.set(xlabel="scenario", ylabel="cost")


def _named(solutions: Any) -> list[tuple[str, Any]]:
    if isinstance(solutions, Mapping):
        named = [(str(name), _checked(each)) for name, each in solutions.items()]
    else:
        # A stream may be endless, so it is read just far enough to refuse it.
        listed = take(_MAX_COMPARED + 1, solutions) if isinstance(solutions, Iterable) else [solutions]
        named = [(f"rank {each.rank}", each) for each in map(_checked, listed)]
    if not 1 <= len(named) <= _MAX_COMPARED:
        raise InvalidInput(f"expected 1 to {_MAX_COMPARED} solutions, got {'more' if named else 'none'}")
    return named


def front(solutions: Iterable[Any], *, scenarios: Sequence[str] | None = None, ax: "Axes | None" = None) -> "Axes":
    """Draw the costs of `rank_pareto`'s solutions, as points for two scenarios or else as lines, and mark the best g.

    >>> import mo_stream as mo
    >>> front(mo.rank_pareto(mo.Subsets([[1, 5, 3], [6, 1, 4]], size=1)), scenarios=["cost", "time"]).get_title()
    '3 solutions'

    It reads all that it is given; cut a long front short with `islice`.
    """
    # A front may be endless, so it is read just far enough to refuse it.
    listed = list(map(_checked, take(_MAX_POINTS + 1, solutions) if isinstance(solutions, Iterable) else [solutions]))
    if not listed:
        raise InvalidInput("there are no solutions to draw; a generator can be read only once")
    if len(listed) > _MAX_POINTS:
        raise InvalidInput(f"expected at most {_MAX_POINTS:,} solutions, got more; take the first with islice")
    names = _scenario_names(scenarios, listed)
    if len(names) < 2:
        raise InvalidInput("a front needs at least two scenarios, but these solutions have one")
    is_maximised = listed[0]._origin.sign < 0
    best = (max if is_maximised else min)(listed, key=lambda each: each.g)
    ax, points = _axes(ax), [tuple(map(float, each.f)) for each in listed]
    label = f"{'max-min' if is_maximised else 'min-max'}: {_figure(best.g)}"
    if len(names) == 2:
        axis_names = ["scenario 1", "scenario 2"] if scenarios is None else names
        _draw_points(ax, points, tuple(map(float, best.f)), label, axis_names)
    else:
        _draw_lines(ax, points, tuple(map(float, best.f)), label, names)
    ax.set_title(f"{len(listed):,} solution{'s' * (len(listed) > 1)}")
    ax.legend()  # its frame keeps the sample from looking like one more point
    return ax


def _draw_points(ax: "Axes", points: list[Any], best: Any, label: str, names: list[str]) -> None:
    x, y = zip(*points, strict=True)
    ax.scatter(x, y, s=max(3, min(30, 3000 / len(points))), color=_BLUE, linewidths=0)
    ax.plot(*best, "D", color=_ORANGE, markersize=8, markeredgecolor="white", label=label)
    ax.set(xlabel=names[0], ylabel=names[1])
    ax.ticklabel_format(useOffset=False)


def _draw_lines(ax: "Axes", points: list[Any], best: Any, label: str, names: list[str]) -> None:
    from matplotlib.collections import LineCollection

    lines, alpha = [list(enumerate(point)) for point in points], max(0.02, min(0.8, 3 / len(points) ** 0.6))
    ax.add_collection(LineCollection(lines, colors=_BLUE, linewidths=1, alpha=alpha))
    ax.plot(best, color=_ORANGE, linewidth=2.5, marker="D" if len(names) <= 20 else "", label=label)
    _name_scenarios(ax, names)
    ax.margins(y=0.12)
    ax.ticklabel_format(axis="y", useOffset=False)


def solution(
    solution: Any, graph: Any = None, *, pos: Mapping[Hashable, Any] | None = None, ax: "Axes | None" = None
) -> "Axes":
    """Draw a solution on its graph; without a graph, draw an assignment's pairs from rows to columns.

    A schedule is drawn as a Gantt chart.

    >>> import networkx as nx, mo_stream as mo
    >>> square = nx.cycle_graph(4)
    >>> solution(next(mo.rank_trees(square)), square).get_title()
    'Cost: 3'

    Nodes are placed by `pos`, or else by their attribute "pos", or else by a layout that is the same every time.
    """
    amounts = _checked(solution).x
    if not all(isinstance(element, tuple) for element in amounts):
        raise InvalidInput("the elements of this solution are not edges, so there is no graph to draw")
    if graph is None and hasattr(solution._origin.labels, "timetable"):
        return _draw_schedule(_axes(ax), solution)
    if graph is None:
        ax = _axes(ax)
        _draw_pairs(ax, list(amounts))
    else:
        _require_edges(graph, amounts)
        pos = _positions(graph, pos)
        ax = _axes(ax)
        _draw_edges(ax, graph, pos, amounts)
        _draw_nodes(ax, graph, pos, marked=set(solution.nodes or ()) or {end for edge in amounts for end in edge[:2]})
    ax.set_title(f"{'Cost' if len(solution.f) == 1 else 'Worst scenario'}: {_figure(solution.g)}")
    ax.set_axis_off()
    return ax


def _require_edges(graph: Any, edges: Iterable[tuple[Hashable, ...]]) -> None:
    if not hasattr(graph, "has_edge"):
        raise InvalidInput(f"expected a networkx graph, got {type(graph).__name__}")
    for edge in edges:
        if len(edge) != 2 + graph.is_multigraph() or not graph.has_edge(*edge):
            raise InvalidInput(f"the edge {edge!r} of the solution is not in the graph")


def _positions(graph: Any, pos: Mapping[Hashable, Any] | None) -> Mapping[Hashable, Any]:
    import networkx as nx

    if pos is not None:
        if missing := [node for node in graph if node not in pos]:
            raise InvalidInput(f"pos has no place for the node {missing[0]!r}")
        return pos
    if len(stored := nx.get_node_attributes(graph, "pos")) == len(graph):
        return stored
    # Costs say nothing of distance on the page, so the layout sees only who is next to whom.
    outline = nx.Graph(list(graph.edges()))
    outline.add_nodes_from(graph)
    if len(outline) <= 300 and nx.is_connected(outline):
        return nx.kamada_kawai_layout(outline)
    return nx.spring_layout(outline, seed=0)


def _node_size(graph: Any) -> float:
    return 850 if len(graph) <= 15 else 260 if len(graph) <= _MAX_LABELS else max(2, 2500 / len(graph))


def _draw_edges(ax: "Axes", graph: Any, pos: Mapping[Hashable, Any], amounts: Mapping[Any, int]) -> None:
    import networkx as nx

    edges = list(graph.edges)
    used = {edge: amounts.get(edge) or (0 if graph.is_directed() else amounts.get(_reverse(edge), 0)) for edge in edges}
    largest = max(map(abs, amounts.values()), default=1)
    if len(edges) > 300:
        # An arrow is an artist of its own: thousands take minutes and show nothing.
        for chosen, colour, width in [(False, _GREY, 0.4), (True, _ORANGE, 1.5)]:
            part = [edge[:2] for edge in edges if bool(used[edge]) == chosen]
            nx.draw_networkx_edges(nx.Graph(), pos, part, width, colour, arrows=False, ax=ax)
        return
    clearance = math.sqrt(_node_size(graph)) / 2 + 1
    is_flow = any(amount != 1 for amount in amounts.values())
    for edge, bend in _bends(edges):
        width = 1.5 + (2.5 if is_flow else 1) * abs(used[edge]) / largest if used[edge] else 1
        style = {"color": _ORANGE if used[edge] else _GREY, "linewidth": width, "zorder": 1.5 if used[edge] else 1}
        label = str(used[edge]) if used[edge] and is_flow and len(amounts) <= _MAX_LABELS else ""
        _draw_edge(ax, pos[edge[0]], pos[edge[1]], bend, graph.is_directed(), clearance, label, style)


def _reverse(edge: tuple[Hashable, ...]) -> tuple[Hashable, ...]:
    return (edge[1], edge[0], *edge[2:])


def _bends(edges: Sequence[tuple[Hashable, ...]]) -> Iterator[tuple[tuple[Hashable, ...], float]]:
    """Each edge with a curvature that keeps it off the others between the same two nodes."""
    total = Counter(edge[:2] for edge in edges)
    drawn: Counter[tuple[Hashable, ...]] = Counter()
    for edge in edges:
        ends = edge[:2]
        # Opposite arcs each keep to their own right; otherwise the bundle is centred on the straight line.
        start = 0.5 if total[_reverse(ends)] else (1 - total[ends]) / 2
        yield edge, 0.25 * (start + drawn[ends])
        drawn[ends] += 1


def _draw_edge(
    ax: "Axes", tail: Any, head: Any, bend: float, arrow: bool, clearance: float, label: str, style: dict[str, Any]
) -> None:
    from matplotlib.patches import FancyArrowPatch
    from matplotlib.transforms import offset_copy

    (x0, y0), (x1, y1) = tail, head
    if (x0, y0) == (x1, y1):
        radius = clearance * (0.6 + bend)
        above = offset_copy(ax.transData, ax.figure, y=clearance + radius / 2, units="points")  # type: ignore[arg-type]
        ring = {"marker": "o", "markersize": 2 * radius, "fillstyle": "none", "markeredgewidth": style["linewidth"]}
        ax.plot(x0, y0, transform=above, clip_on=False, **ring, **style)
        place, offset = (x0, y0), (0.0, clearance + 1.5 * radius)
    else:
        curve = FancyArrowPatch(tail, head, shrinkA=clearance, shrinkB=clearance, mutation_scale=13, **style)
        curve.set(arrowstyle="-|>" if arrow else "-", connectionstyle=f"arc3,rad={bend}", clip_on=False)
        ax.add_patch(curve)
        # A point of the curve before its middle, where two crossing arcs would put their labels on each other.
        t = 0.38
        sideways = 2 * t * (1 - t) * bend
        place, offset = (x0 + t * (x1 - x0) + sideways * (y1 - y0), y0 + t * (y1 - y0) - sideways * (x1 - x0)), (0, 0)
    if label:
        if bend:
            # matplotlib bends an arc on the page, so the label is on it only if both axes have the same scale.
            ax.set_aspect("equal", adjustable="datalim")
        text = ax.annotate(label, place, offset, textcoords="offset points", annotation_clip=False)
        text.set(ha="center", va="center", fontsize="small", bbox={"color": "white", "pad": 1})


def _draw_nodes(ax: "Axes", graph: Any, pos: Mapping[Hashable, Any], marked: set[Hashable]) -> None:
    import networkx as nx

    small = len(graph) <= _MAX_LABELS
    on, off = ("#bfe0f3", "#eeeeee") if small else (_BLUE, _GREY)
    colours = [on if node in marked else off for node in graph]
    nx.draw_networkx_nodes(graph, pos, node_size=_node_size(graph), node_color=colours, linewidths=0, ax=ax)
    if small:
        nx.draw_networkx_labels(graph, pos, font_size=9, clip_on=False, ax=ax)
    ax.margins(0.12)


def _draw_pairs(ax: "Axes", pairs: Sequence[tuple[Hashable, ...]]) -> None:
    sides = [_in_order(dict.fromkeys(pair[side] for pair in pairs)) for side in (0, 1)]
    rows, columns = ({label: -place for place, label in enumerate(side)} for side in sides)
    small = len(pairs) <= _MAX_LABELS
    for row, column, *_ in pairs:
        ax.plot([0, 1], [rows[row], columns[column]], color=_ORANGE, linewidth=2 if small else 0.5, zorder=1)
    for x, heights, shift, align in [(0, rows, -8, "right"), (1, columns, 8, "left")]:
        ax.scatter([x] * len(heights), list(heights.values()), s=50 if small else 4, color=_BLUE)
        for label, y in heights.items() if small else ():
            ax.annotate(str(label), (x, y), (shift, 0), textcoords="offset points", ha=align, va="center", size=9)
    ax.set_xlim(-0.3, 1.3)


def _draw_schedule(ax: "Axes", solution: Any) -> "Axes":
    """A row for each machine. The loads are added up here, since under `regret` or a bottleneck f is something else."""
    labels, is_minimised = solution._origin.labels, solution._origin.sign > 0
    timetable, starts = labels.timetable(solution._usage), labels.starts
    ends = [start + sum(time for _, time in jobs) for start, jobs in zip(starts, timetable.values(), strict=True)]
    worst = max(ends) if is_minimised else min(ends)
    reach = max(0, *starts, *ends) - min(0, *starts, *ends)
    for row, (start, jobs) in enumerate(zip(starts, timetable.values(), strict=True)):
        times = [time for _, time in jobs]
        spans = list(zip(accumulate(times, initial=start), times, strict=False))
        colour = _ORANGE if math.isclose(ends[row], worst) else _BLUE
        ax.broken_barh([(0, start)], (row - 0.4, 0.8), color=_GREY, linewidth=0)
        ax.broken_barh(spans, (row - 0.4, 0.8), facecolor=colour, edgecolor="white", linewidth=len(jobs) <= 100)
        for (job, time), (left, _) in zip(jobs, spans, strict=True):
            if len(ends) <= 25 and 75 * abs(time) > (len(str(job)) + 0.5) * reach:  # the name fits
                ax.text(left + time / 2, row, str(job), ha="center", va="center", color="white", size="small")
    stride = math.ceil(len(ends) / 25)
    ax.set_yticks(range(0, len(ends), stride), list(map(str, timetable))[::stride])
    ax.axvline(worst, color=_ORANGE, linestyle=":", linewidth=1)
    title = f"{'Makespan' if is_minimised else 'Least load'}: {_figure(worst)}"
    ax.set(xlabel="load", ylabel="machine", ylim=(len(ends) - 0.4, -0.6), title=title)
    ax.set_xlim(left=min(0, *starts, *ends))
    return ax


def _in_order(labels: Iterable[Any]) -> list[Any]:
    try:
        return sorted(labels)
    except TypeError:
        return list(labels)


def _checked(solution: Any) -> Any:
    if not hasattr(solution, "f") or not hasattr(solution, "rank"):
        raise InvalidInput(f"expected a Solution, such as result.best, got {type(solution).__name__}")
    return solution


def _figure(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{float(value):,.7g}"


def _axes(ax: "Axes | None") -> "Axes":
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("mo_stream.plot needs matplotlib: pip install matplotlib") from error
    _, new = pyplot.subplots(figsize=(6.4, 4), layout="constrained")
    new.spines[["top", "right"]].set_visible(False)
    return new
