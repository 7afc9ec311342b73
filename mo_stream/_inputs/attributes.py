"""The attributes of a graph's edges and nodes, as numbers."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._model.errors import InvalidInput
from .._model.numbers import Numbers, read_numbers
from .._model.scanning import plain_numbers
from .graphs import Graph

Weight = Hashable | Sequence[Hashable]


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


def node_values(graph: Graph, name: Any, default_name: str, default: Any) -> Any:
    """An attribute of every node. Nodes may lack it, but a name that no node has is a slip."""
    _check_name(name)
    if name not in (None, default_name) and graph.nodes and name not in graph.node_data.names:
        raise _missing(name, "no node has an", graph.node_data.names)
    return graph.node_data.column(name, default)


def read_weights(graph: Graph, weight: Weight, default: Any, default_name: str = "weight") -> Numbers:
    """The Q × m costs of the edges."""
    if hasattr(weight, "tolist"):  # an array or a pandas Index of names
        weight = weight.tolist()
    is_one_name = isinstance(weight, tuple) and any(name == weight for name in graph.edge_data.names)
    if is_one_name or not isinstance(weight, list | tuple):
        if (plain := plain_numbers(edge_values(graph, weight, default_name, default))) and plain[0].ndim < 3:
            return _by_scenario(Numbers(*plain))
        return _read_rows(graph, _as_rows(edge_values(graph, weight, default_name, _ABSENT), default), weight, None)
    if not weight:
        raise InvalidInput("weight must name at least one attribute, but is empty")
    columns = [edge_values(graph, name, None, default) for name in weight]
    are_arrays = all(isinstance(column, np.ndarray) and column.dtype.kind in "if" for column in columns)
    if (plain := plain_numbers(np.array(columns) if are_arrays else columns)) and plain[0].ndim == 2:
        return Numbers(*plain)
    return _read_rows(graph, list(zip(*columns, strict=True)), weight, list(weight))


def _by_scenario(numbers: Numbers) -> Numbers:
    return numbers.arranged(lambda part: part.T if part.ndim == 2 else part[np.newaxis])


def _read_rows(graph: Graph, rows: list[Any], weight: Weight, names: list[Any] | None) -> Numbers:
    def describe(index: tuple[int, ...]) -> str:
        return f"the attribute {names[index[1]] if names else weight!r} of {graph.describe(index[0])}"

    try:
        numbers = read_numbers(rows, f"the attribute {weight!r}", describe)
    except InvalidInput:
        _check_shapes(graph, rows, weight, names)
        raise
    if numbers.finite.ndim > 2:
        _check_shapes(graph, rows, weight, names)
    return _by_scenario(numbers.arranged(lambda part: part.reshape(len(rows), len(names))) if names else numbers)


_ABSENT = object()


def _as_rows(values: Any, default: Any) -> list[Any]:
    """Beside edges with Q costs, an absent cost and a single infinite one hold for all Q scenarios."""
    kinds = set(map(type, values))
    if not kinds & {tuple, list, np.ndarray}:
        return [default if value is _ABSENT else value for value in values] if object in kinds else values
    if kinds <= {tuple, list, np.ndarray}:
        return values
    count = next((len(value) for value in values if np.ndim(value) == 1), 1)
    return [
        (default,) * count if value is _ABSENT else (value,) * count if _is_infinite(value) else value
        for value in values
    ]


def _is_infinite(value: Any) -> bool:
    return isinstance(value, float) and abs(value) == np.inf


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
