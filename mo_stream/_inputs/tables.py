"""Read cost matrices, dense, sparse or labelled, into a list of allowed pairs."""

import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen

from .._model.boxes import Ints
from .._model.errors import InvalidInput
from .._model.messages import listing, warn
from .._model.numbers import Numbers, read_numbers
from .._model.scanning import plain_numbers


@frozen(eq=False)
class LabelledCosts:
    """A sparse table with labels, as the file readers make it: `values` has a column for each allowed pair."""

    rows: Sequence[Any]
    columns: Sequence[Any]
    row_index: Any
    column_index: Any
    values: Any


class Table(NamedTuple):
    """Pairs in row-major order, with their costs for one scenario after another."""

    rows: Sequence[Any]
    columns: Sequence[Any]
    scenario_count: int
    costs: Numbers
    row: Ints | None = None
    """With `column`, the places of the pairs; None if all are there."""
    column: Ints | None = None


def is_sparse(value: Any) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value)


def is_pandas(value: Any, kind: str) -> bool:
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def read_table(cost: Any, name: str = "cost") -> Table:
    if (plain := plain_numbers(cost)) is not None:
        return _read_dense(Numbers(*plain), name)
    if isinstance(cost, LabelledCosts):
        return _read_labelled(cost)
    layers = list(cost) if isinstance(cost, list | tuple) else [cost]
    for is_kind, read in [(is_sparse, _read_sparse), (lambda layer: is_pandas(layer, "DataFrame"), _read_frames)]:
        if any(map(is_kind, layers)):
            if not all(map(is_kind, layers)):
                kinds = listing([type(layer).__name__ for layer in layers])
                raise InvalidInput(f"all scenarios of {name} must be of one kind, but they are {kinds}")
            return read(layers, name)
    return _read_dense(read_numbers(cost, name, lambda at: f"{name}{list(at)}"), name)


def _check_shapes(layers: list[Any], name: str) -> None:
    if layers[0].ndim != 2:
        raise InvalidInput(f"a sparse {name} must be a matrix; give several scenarios as a list of matrices")
    if len({layer.shape for layer in layers}) > 1:
        shapes = listing([layer.shape for layer in layers])
        raise InvalidInput(f"the scenarios of {name} must be matrices of one shape, but have the shapes {shapes}")


def _read_dense(numbers: Numbers, name: str, labels: tuple[Sequence[Any], Sequence[Any]] | None = None) -> Table:
    shape = numbers.finite.shape
    if len(shape) not in (2, 3) and shape != (0,):
        raise InvalidInput(f"{name} must be a matrix, or one for each scenario, but has the shape {shape}")
    count, height, width = shape if len(shape) == 3 else (1, shape[0], shape[-1])
    rows, columns = labels or (range(height), range(width))
    return Table(rows, columns, count, numbers)


def _read_frames(frames: list[Any], name: str) -> Table:
    """Later scenarios are matched to the first by label, not by place."""
    _check_shapes(frames, name)
    first = frames[0]
    for frame in frames:
        for axis, expected, side in [(frame.index, first.index, "row"), (frame.columns, first.columns, "column")]:
            if not axis.is_unique:
                raise InvalidInput(f"the {side} labels {listing(axis[axis.duplicated()].tolist())} of {name} repeat")
            if strange := axis[~axis.isin(expected)].tolist():
                raise InvalidInput(f"the {side} labels {listing(strange)} are not in the first scenario of {name}")
    if "Unnamed: 0" in first.columns:
        warn(f"the column 'Unnamed: 0' of {name} is taken as costs; if it is a saved index, read it with index_col=0")
    aligned = [frame.reindex(index=first.index, columns=first.columns) for frame in frames]
    # Columns of several types would meet in float64, where large integers lose digits.
    kinds = {dtype for frame in aligned for dtype in frame.dtypes}
    values = np.array([frame.to_numpy(dtype=object if len(kinds) > 1 else None) for frame in aligned])
    rows, columns = first.index.tolist(), first.columns.tolist()
    numbers = read_numbers(values, "cost", lambda at: f"the cost of {(rows[at[1]], columns[at[2]])!r}")
    return _read_dense(numbers, name, (rows, columns))


def summable(matrix: Any) -> Any:
    """A sparse matrix in numbers that do not wrap round when its repeated entries are added up."""
    if matrix.dtype.kind not in "iu" or matrix.dtype.itemsize == 8:
        return matrix
    wider = matrix.tocoo(copy=True)
    wider.data = wider.data.astype(np.int64)  # `astype` on the matrix would add them up first
    return wider


def sparse_layers(matrices: list[Any], name: str) -> list[tuple[Ints, Any]]:
    """For each scenario the places that it stores, counted row by row and in that order, and what it stores there."""
    _check_shapes(matrices, name)
    layers = []
    for matrix in matrices:
        entries = summable(matrix).tocoo(copy=True)
        entries.sum_duplicates()
        if matrix.format == "bsr" and not entries.data.all():
            warn(f"the zeros in the blocks of {name} count as entries; to drop them, use tocsr and eliminate_zeros")
        places = entries.row.astype(np.int64) * matrix.shape[1] + entries.col
        order = np.argsort(places, kind="stable")
        layers.append((places[order], entries.data[order]))
    return layers


def _read_sparse(matrices: list[Any], name: str) -> Table:
    """A pair is allowed if every scenario stores it, even as a zero."""
    layers, (height, width) = sparse_layers(matrices, name), matrices[0].shape
    stored, counts = np.unique(np.concatenate([places for places, _ in layers]), return_counts=True)
    common = stored[counts == len(layers)]
    data = [values[np.searchsorted(places, common)] for places, values in layers]
    row, column = np.divmod(common, max(width, 1))
    return _read_labelled(LabelledCosts(range(height), range(width), row, column, np.array(data)))


def _read_labelled(cost: LabelledCosts) -> Table:
    row, column = np.array(cost.row_index, np.int64), np.array(cost.column_index, np.int64)

    def describe(pair: int) -> str:
        return f"the cost of {(cost.rows[row[pair]], cost.columns[column[pair]])!r}"

    numbers = read_numbers(cost.values, "cost", lambda at: describe(at[-1]))
    order = np.lexsort((column, row))
    repeated = (np.diff(row[order]) == 0) & (np.diff(column[order]) == 0)
    if repeated.any():
        raise InvalidInput(f"{describe(order[repeated.argmax()])} is given twice")
    costs = numbers.arranged(lambda part: np.atleast_2d(part)[:, order])
    return Table(cost.rows, cost.columns, len(costs.finite), costs, row[order], column[order])
