"""The attributes of a graph's edges and nodes, as numbers."""

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from .._model.errors import InvalidInput
from .._model.messages import listing, quote, warn
from .._model.numbers import Numbers, is_infinite, read_numbers
from .._model.scanning import plain_numbers
from .graph_matrices import entries_at_edges, is_matrix
from .graphs import Graph
from .items import check_function
from .tables import is_pandas

Weight = Hashable | Callable[[Any, Any, Any], Any] | Sequence[Any]

HIDDEN = 2
"""Stands in `Numbers.infinite` for an edge that is barred or that a weight function hides: it is not there."""

_ABSENT = object()


def _missing(name: Any, owner: str, names: list[Hashable]) -> InvalidInput:
    from difflib import get_close_matches

    close = get_close_matches(str(name), sorted(set(map(str, names)) - {str(name)}), n=1)
    return InvalidInput(f"{owner} attribute {name!r}" + (f"; did you mean {close[0]!r}?" if close else ""))


def _check_name(name: Any) -> None:
    try:
        hash(name)
    except TypeError:
        raise InvalidInput(f"expected the name of an attribute, but got {name!r}") from None


def edge_values(graph: Graph, name: Any, default_name: str | None, default: Any) -> Any:
    """An attribute of every edge. Only the attribute `default_name` may be absent; None names no attribute."""
    _check_name(name)
    if name is not None and name != default_name and (edge := graph.edge_data.first_without(name)) is not None:
        raise _missing(name, f"{graph.describe(edge)} has no", graph.edge_data.names)
    return graph.edge_data.column(name, default)


def edge_amounts(graph: Graph, given: Any, default_name: str, default: Any) -> Any:
    """Like `edge_values`; but a matrix, which has no attributes, needs its bounds as matrices too."""
    if type(given) is not str and _is_array(given):
        return entries_at_edges(graph, given, default_name)
    return edge_values(graph, given, default_name, default)


def node_values(graph: Graph, name: Any, default_name: str, default: Any) -> Any:
    """An attribute of every node, or the values themselves. Nodes may lack it, but a name that none has is a slip."""
    if type(name) is not str and (isinstance(name, Mapping) or is_pandas(name, "Series")):
        if str(getattr(name, "name", "")).casefold() == "supply":
            warn("the Series 'supply' is taken as demands, in which a negative number supplies")
        by_number = {graph.node_number(node, f"node with a {default_name}"): value for node, value in name.items()}
        if len(by_number) < len(name):
            raise InvalidInput(f"{default_name} names a node twice")
        return [by_number.get(number, default) for number in range(len(graph.nodes))]
    if isinstance(name, list | np.ndarray) and getattr(name, "ndim", 1) > 0:
        if len(name) != len(graph.nodes):
            raise InvalidInput(
                f"expected the name of an attribute, or numbers: one for each of the {len(graph.nodes)} nodes, "
                f"but got {quote(name)}"
            )
        return name
    _check_name(name)
    if name not in (None, default_name) and graph.nodes and name not in graph.node_data.names:
        raise _missing(name, "no node has an", graph.node_data.names)
    return graph.node_data.column(name, default)


def read_weights(
    graph: Graph, weight: Weight, default: Any, default_name: str = "weight", bounds: Sequence[Any] = ()
) -> Numbers:
    """The Q × m costs of the edges. `bounds` are the attributes that serve as something else."""
    numbers = _read_costs(graph, weight, default, default_name, bounds)
    return numbers if graph.barred is None else _hiding(numbers, graph.barred)


def _read_costs(graph: Graph, weight: Any, default: Any, default_name: str, bounds: Sequence[Any]) -> Numbers:
    if type(weight) is str:
        if weight == default_name and weight not in graph.edge_data.names:
            _warn_of_other_numbers(graph, default_name, bounds)
    else:
        if hasattr(weight, "tolist"):  # an array or a pandas Index of names
            weight = weight.tolist()
        if not _is_attribute(graph, weight):
            if callable(weight):
                return _read_functions(graph, [weight], default, several=False)
            if isinstance(weight, list | tuple):
                return _read_scenarios(graph, weight, default)
    if (plain := plain_numbers(edge_values(graph, weight, default_name, default))) and plain[0].ndim < 3:
        return _by_scenario(Numbers(*plain))
    return _read_rows(graph, _as_rows(edge_values(graph, weight, default_name, _ABSENT), default), weight, None)


def read_side_weights(graph: Graph, weight: Any) -> Numbers:
    """One row of weights for a side constraint, from an attribute, a function or a matrix."""
    if _is_function(graph, weight):
        values = _function_values(graph, weight)
    elif _is_array(weight):
        values = entries_at_edges(graph, weight, "weight")
    elif isinstance(weight, list):
        raise InvalidInput("on a graph, weight must be an attribute name, a function, a mapping or a matrix")
    else:
        return _read_scenarios(graph, [weight], None)
    return read_numbers([values], "weight", lambda at: f"the weight of {graph.describe(at[1])}")


def _is_array(given: Any) -> bool:
    return not isinstance(given, str | tuple) and is_matrix(given) and getattr(given, "ndim", 1) > 0


def _is_attribute(graph: Graph, name: Any) -> bool:
    with suppress(TypeError):
        return name in set(graph.edge_data.names)
    return False


def _warn_of_other_numbers(graph: Graph, default_name: str, bounds: Sequence[Any]) -> None:
    taken = {bound for bound in bounds if isinstance(bound, Hashable)}
    others = [name for name in graph.edge_data.names if name not in taken and _holds_numbers(graph, name)]
    if others:
        cure = "" if default_name == "capacity" else ", or None to do without"
        warn(f"no edge has the attribute {default_name!r}, but all have {listing(others)}; set weight to a name{cure}")


def _holds_numbers(graph: Graph, name: Any) -> bool:
    values = graph.edge_data.column(name, None)
    if not len(values) or isinstance(values[0], bool | np.bool_):
        return False
    if isinstance(values[0], str):  # as osmnx saves its lengths
        return all(isinstance(value, str) and re.fullmatch(r"-?\d+\.\d+", value) for value in values)
    return plain_numbers(values) is not None or all(isinstance(value, Real | Decimal) for value in values)


def _read_scenarios(graph: Graph, weight: Sequence[Any], default: Any) -> Numbers:
    if not weight:
        raise InvalidInput("weight must name at least one attribute, but is empty")
    if any(_is_function(graph, name) for name in weight):
        return _read_functions(graph, weight, default, several=True)
    columns = [edge_values(graph, name, None, default) for name in weight]
    if (plain := plain_numbers(columns)) and plain[0].ndim == 2:
        return Numbers(*plain)
    parts = [Numbers(*plain) for plain in map(plain_numbers, columns) if plain and plain[0].ndim == 1]
    if len(parts) == len(columns):  # some are arrays
        has_infinity = any(part.infinite is not None for part in parts)
        infinite = np.array([part.infinities for part in parts]) if has_infinity else None
        return Numbers(np.array([part.finite for part in parts]), infinite)
    return _read_rows(graph, list(zip(*columns, strict=True)), weight, list(weight))


def _is_function(graph: Graph, weight: Any) -> bool:
    return callable(weight) and not _is_attribute(graph, weight)


def _function_values(graph: Graph, function: Any) -> list[Any]:
    """What a function of `(u, v, data)` gives for each edge. It gets copies of the attribute dicts."""
    check_function(function, "weight", "u", "v", "data")
    tails, heads = (map(graph.nodes.__getitem__, ends.tolist()) for ends in (graph.tail, graph.head))
    return list(map(function, tails, heads, graph.payloads or map(graph.edge_data.of, range(len(graph.tail)))))


def _read_functions(graph: Graph, weights: Sequence[Any], default: Any, several: bool) -> Numbers:
    """From one function, or from a function or an attribute for each of `several` scenarios."""
    columns, hidden = [], np.zeros(len(graph.tail), bool)
    for weight in weights:
        if _is_function(graph, weight):
            columns.append(_function_values(graph, weight))
            hidden |= np.array([value is None for value in columns[-1]], bool)
        else:
            columns.append(edge_values(graph, weight, None, default))
    names = [getattr(weight, "__name__", weight) for weight in weights]
    rows = list(zip(*columns, strict=True)) if several else columns[0]
    for edge in np.flatnonzero(hidden).tolist():
        rows[edge] = (0,) * len(columns) if several else _ABSENT
    numbers = _read_rows(graph, _as_rows(rows, 0), names if several else names[0], names if several else None, "weight")
    return _hiding(numbers, hidden) if hidden.any() else numbers


def _hiding(numbers: Numbers, hidden: Any) -> Numbers:
    return Numbers(numbers.finite, np.where(hidden, np.int8(HIDDEN), numbers.infinities))


def hidden_edges(numbers: Numbers) -> Any:
    """A mask, or None if no edge is hidden."""
    return None if numbers.infinite is None or HIDDEN not in numbers.infinite else numbers.infinite[0] == HIDDEN


def _by_scenario(numbers: Numbers) -> Numbers:
    return numbers.arranged(lambda part: part.T if part.ndim == 2 else part[np.newaxis])


def _read_rows(graph: Graph, rows: list[Any], weight: Any, names: list[Any] | None, what: str = "attribute") -> Numbers:
    def describe(index: tuple[int, ...]) -> str:
        return f"the {what} {names[index[1]] if names else weight!r} of {graph.describe(index[0])}"

    try:
        numbers = read_numbers(rows, f"the {what} {weight!r}", describe)
    except InvalidInput:
        _check_shapes(graph, rows, weight, names)
        raise
    if numbers.finite.ndim > 2:
        _check_shapes(graph, rows, weight, names)
    return _by_scenario(numbers.arranged(lambda part: part.reshape(len(rows), len(names))) if names else numbers)


def _as_rows(values: Any, default: Any) -> list[Any]:
    """Beside edges with Q costs, an absent cost and a single infinite one hold for all Q scenarios."""
    kinds = set(map(type, values))
    if not kinds & {tuple, list, np.ndarray}:
        return [default if value is _ABSENT else value for value in values] if object in kinds else values
    if kinds <= {tuple, list, np.ndarray}:
        return values
    count = next((len(value) for value in values if np.ndim(value) == 1), 1)
    return [
        (default,) * count if value is _ABSENT else (value,) * count if is_infinite(value) else value
        for value in values
    ]


def _check_shapes(graph: Graph, rows: list[Any], weight: Weight, names: list[Any] | None) -> None:
    shapes = [np.asarray(row, dtype=object).shape for row in rows]
    for index, (row, shape) in enumerate(zip(rows, shapes, strict=True)):
        if len(shape) > 1 or (shape and any(np.ndim(np.asarray(item, dtype=object)) for item in row)):
            expected = "one number each" if names else "a number, or one number for each scenario"
            raise InvalidInput(f"{weight!r} of {graph.describe(index)} must hold {expected}, but holds {row!r}")
        if shape != shapes[0]:
            raise InvalidInput(
                f"every edge needs the same number of scenarios, but {weight!r} is {rows[0]!r} on "
                f"{graph.describe(0)} and {row!r} on {graph.describe(index)}"
            )
