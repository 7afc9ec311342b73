"""Square matrices as graphs: the entry in row i and column j belongs to the edge from i to j."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._model.boxes import Ints, Mask
from .._model.errors import Error, InvalidInput
from .._model.messages import quote, warn
from .._model.numbers import Numbers, first_index, first_masked, is_infinite, read_numbers
from .graphs import Graph
from .tables import is_pandas, is_sparse, read_table, sparse_layers, summable

Entries = tuple[list[Any], Ints, Ints, Numbers]
"""The nodes; and row by row the tails, the heads and the Q × m numbers."""


def is_matrix(value: Any) -> bool:
    """A matrix or several. A list of graphs is neither, though numpy would take their nodes for rows."""
    return all(map(_is_array, value)) if isinstance(value, list | tuple) else _is_array(value)


def _is_array(value: Any) -> bool:
    return isinstance(value, list | tuple) or is_sparse(value) or hasattr(value, "__array__")


def read_matrix_graph(matrix: Any, directed: bool, name: str) -> Graph:
    """From a matrix, or from one for each scenario. The entries become the attribute `name`."""
    layers = list(matrix) if isinstance(matrix, list | tuple) else [matrix]
    # An edge that one scenario lacks cannot be used; but it can be cut, and costs nothing there.
    read = _stored_entries if layers and all(map(is_sparse, layers)) else _finite_entries
    nodes, tail, head, numbers = read(matrix, layers, np.any if name == "capacity" else np.all)
    if not directed:
        both = np.concatenate([numbers.finite, numbers.infinities])
        kept = one_triangle(nodes, tail, head, both, numbers.infinities.any(axis=0), InvalidInput)
        tail, head = np.minimum(tail, head)[kept], np.maximum(tail, head)[kept]
        numbers = numbers.arranged(lambda part: part[:, kept])
    columns = {name: _as_column(numbers)}
    return Graph.of_columns(nodes, tail, head, directed=directed, keys=None, edge_columns=columns, node_columns={})


def _as_column(numbers: Numbers) -> Any:
    values = numbers.finite[0] if len(numbers.finite) == 1 else np.ascontiguousarray(numbers.finite.T)
    if numbers.infinite is None or not numbers.infinite.any():
        return values
    # Only a list keeps integers exact beside inf.
    signs, values = numbers.infinite.T.reshape(values.shape), values.astype(object)
    values[signs > 0], values[signs < 0] = np.inf, -np.inf
    return values.tolist()


def _require_square(shape: Sequence[int]) -> None:
    if shape[0] != shape[1]:
        raise InvalidInput(
            f"a graph needs a square matrix, but this one is {shape[0]} by {shape[1]}; "
            "for a table with a row for each edge, see mo.read"
        )


def _stored_entries(_: Any, layers: list[Any], is_edge: Callable[..., Any]) -> Entries:
    stored = sparse_layers(layers, "graph")
    _require_square(layers[0].shape)
    size = layers[0].shape[0]
    places = stored[0][0] if len(stored) == 1 else np.unique(np.concatenate([at for at, _ in stored]))
    given = np.zeros((len(stored), len(places)), bool)
    values = np.zeros(given.shape, np.result_type(*(data for _, data in stored)))
    for scenario, (at, data) in enumerate(stored):
        columns = np.searchsorted(places, at) if len(at) < len(places) else slice(None)
        given[scenario, columns], values[scenario, columns] = True, data
    kept = is_edge(given, axis=0)
    tail, head = np.divmod(places[kept], max(size, 1))
    numbers = read_numbers(values.compress(kept, axis=1), "graph", lambda at: f"graph[{tail[at[1]]}, {head[at[1]]}]")
    return list(range(size)), tail, head, numbers


def _finite_entries(matrix: Any, layers: list[Any], is_edge: Callable[..., Any]) -> Entries:
    """The diagonal is left out."""
    if any(type(layer).__name__ == "DataFrame" and not _has_same_labels(layer) for layer in layers):
        raise InvalidInput(
            "a DataFrame is a graph only with the same labels on both sides; for a table of edges, see mo.read"
        )
    if layers and all(is_pandas(layer, "DataFrame") for layer in layers):
        matrix = [layer.reindex(columns=layer.index) for layer in layers]
    rows, columns, count, numbers, _, _ = read_table(matrix, "graph")
    _require_square((len(rows), len(columns)))
    nodes, numbers = list(rows), numbers.arranged(lambda part: part.reshape(count, len(rows), len(rows)))
    if len(nodes) < 4 and isinstance(matrix, list) and any(type(row) is tuple for row in matrix):
        _refuse_list_of_edges(numbers)
    off_diagonal = ~np.eye(len(nodes), dtype=bool)
    if numbers.infinite is None and (zeros := (numbers.finite == 0) & off_diagonal).any():
        _, row, column = first_index(zeros)
        raise InvalidInput(
            f"the 0 in row {quote(nodes[row])}, column {quote(nodes[column])} of the graph is ambiguous: if zeros are "
            "no edges, pass scipy.sparse.csr_array(matrix) or write inf for them; if they are costs, write inf on the "
            "diagonal"
        )
    if is_edge is np.any:
        is_zero = (numbers.finite == 0) & (numbers.infinities == 0)
        doubt_endless_capacities((numbers.infinities > 0) & off_diagonal, is_zero & off_diagonal, warn)
    tail, head = np.nonzero(is_edge(numbers.infinities <= 0, axis=0) & off_diagonal)
    finite, infinite = numbers.arranged(lambda part: part[:, tail, head])
    return nodes, tail, head, Numbers(finite, None if infinite is None else np.minimum(infinite, 0))


def doubt_endless_capacities(is_endless: Mask, is_zero: Mask, say: Callable[[str], None]) -> None:
    """Where a cut's matrix has zeros for the missing edges, inf was probably meant as more than that."""
    if is_endless.any() and is_zero.any():
        say("inf in a full matrix is no edge; for an edge that cannot be cut, give a list of edges or a sparse matrix")


def _has_same_labels(frame: Any) -> bool:
    return is_pandas(frame, "DataFrame") and frame.columns.is_unique and set(frame.index) == set(frame.columns)


def _refuse_list_of_edges(numbers: Numbers) -> None:
    if numbers.finite.diagonal(axis1=1, axis2=2).any():
        raise InvalidInput(
            "these tuples may be edges or the rows of a matrix; pass a networkx graph of the edges, or a numpy array"
        )


def one_triangle(
    nodes: Sequence[Any], tail: Ints, head: Ints, values: NDArray[Any], forbidden: Any, error: Callable[[str], Error]
) -> Ints:
    """The entries that give each undirected edge once, sorted by their earlier and then their later node.

    `values` has a column for each entry. A triangle in which all are `forbidden` counts as empty.
    """
    is_open = ~np.asarray(forbidden)
    has_upper, has_lower = ((side & is_open).any() for side in (tail < head, tail > head))
    forward, backward = tail * len(nodes) + head, head * len(nodes) + tail
    if has_upper and has_lower:
        order = np.argsort(forward, kind="stable")
        mirror = order[np.searchsorted(forward, backward, sorter=order) % len(order)]
        for index in np.flatnonzero((forward[mirror] != backward) | (values != values[:, mirror]).any(axis=0))[:1]:
            one, other = quote(nodes[tail[index]]), quote(nodes[head[index]])
            cause = f"{one} to {other} differs from {other} to {one}"
            raise error(f"an undirected graph needs a symmetric or triangular matrix, but {cause}")
    kept = np.flatnonzero(tail >= head if has_lower and not has_upper else tail <= head)
    return kept[np.argsort(np.minimum(forward, backward)[kept], kind="stable")]


def entries_at_edges(graph: Graph, matrix: Any, name: str) -> Any:
    """For each edge, the entry of a matrix whose rows and columns are the nodes in their order."""
    size = len(graph.nodes)
    if is_pandas(matrix, "DataFrame"):
        matrix = matrix.reindex(index=graph.nodes, columns=graph.nodes)
    if (at := first_masked(matrix)) is not None:
        raise InvalidInput(f"{name}{list(at)} is masked")
    array = summable(matrix).tocsr(copy=True) if is_sparse(matrix) else np.asarray(matrix, object)
    if array.shape != (size, size):
        raise InvalidInput(f"expected the name of an attribute or a {size} by {size} matrix, but got {quote(matrix)}")
    if name != "weight":
        _warn_of_bounds_without_arcs(graph, array, name)
    return np.ravel(array[graph.tail, graph.head]).tolist() if len(graph.tail) else []


def _warn_of_bounds_without_arcs(graph: Graph, array: Any, name: str) -> None:
    """A sparse matrix of costs has lost the arcs that cost 0. A matrix with a bound everywhere says nothing of arcs."""
    size, (tail, head) = len(graph.nodes), array.nonzero()
    places = (tail.astype(np.int64) * size + head)[tail != head]
    if len(places) < size * (size - 1):
        for place in np.setdiff1d(places, graph.tail * size + graph.head).tolist():
            if not is_infinite(array[divmod(place, size)]):
                ends = quote(tuple(graph.nodes[end] for end in divmod(place, size)))
                warn(f"{name} has an entry for {ends}, which is no arc; a sparse matrix must store a cost of 0 too")
                return
