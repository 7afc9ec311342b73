"""Square matrices as graphs: telling one from a list of edges, and taking its entries as edges."""

import math
import re
from collections.abc import Hashable, Sequence
from functools import partial

import attrs
import numpy as np

from .._inputs.graph_matrices import doubt_endless_capacities, one_triangle
from .._model.messages import quote
from .columns import Scenarios
from .contents import Network, Pairs, Request
from .matrix import LABELS, MISSING, is_name, read_matrix, with_corner
from .numbers import is_number, parse_number
from .table import Table, is_numbering, used_width, without_title
from .text import Text
from .values import taken

_LABEL_OPTIONS = {sides: option for option, sides in LABELS.items()}


def find_distances(table: Table, request: Request, *, has_edge_header: bool) -> Pairs | None:
    """The matrix, if the caller says that the table is one or it has the marks of one."""
    if request.labels:
        return read_matrix(table, request)
    if request.ends is not None:
        return None
    rows = without_title(table).rows
    if len(rows) > rows.width[-1] + 3:
        return None
    has_size_line = len(rows) > 2 and " ".join(rows[0].cells).split() == [str(len(rows) - 1)]
    table = attrs.evolve(table, rows=with_corner(table, rows.after(has_size_line)))
    grid = [row.cells for row in table.rows]
    width = max(map(used_width, grid))
    if width < 2 or any(len(cells) < width for cells in grid):
        return None
    grid = [cells[:width] for cells in grid]
    top, side = grid[0], [cells[0] for cells in grid]
    sides: tuple[bool, bool] | None
    if len(top) == len(side) > 2 and not is_number(top[0]) and sorted(top[1:]) == sorted(side[1:]):
        _require_clear_corner(table, grid)
        sides = True, True
    else:
        sides = None if has_edge_header else _sides_of_distances(table, grid)
    if sides is None:
        return None
    matrix = read_matrix(table, attrs.evolve(request, labels=_LABEL_OPTIONS[sides]))
    if has_size_line and not any(sides):  # as in the OR-Library, which counts from 1
        return attrs.evolve(matrix, rows=range(1, width + 1), columns=range(1, width + 1))
    return matrix


def _require_clear_corner(table: Table, grid: Sequence[Sequence[str]]) -> None:
    """The first row of any symmetric matrix equals its first column, so numbers there need not be labels."""
    corner, *top = grid[0]
    if table.sides or not all(map(is_number, top)) or is_numbering(top):
        return
    is_diagonal = all(cells[index] == corner for index, cells in enumerate(grid))
    if is_diagonal or (corner and (not is_name(corner) or re.search(r"[\d#]", corner))):
        cause = f"the first cell is {quote(corner)}: it may be a cost, or a corner between labels"
        raise table.text.error(table.rows.place(0), f"{cause}; set the option 'labels' to none or both")


def _sides_of_distances(table: Table, grid: Sequence[Sequence[str]]) -> tuple[bool, bool] | None:
    """The labelled sides of a table that is square without them, and looks more like distances than like edges."""
    top, side = grid[0], [cells[0] for cells in grid]
    surplus, is_marked = len(side) - len(top), True
    if surplus == 0:
        sides = (is_name(top[0]) or (not top[0] and len(top) > 2 and all(map(is_name, top[1:]))),) * 2
    elif abs(surplus) == 1:
        labels, sides = (top, (False, True)) if surplus > 0 else (side, (True, False))
        is_marked = all(map(is_name, labels)) or is_numbering(labels) or table.sides == sides
        if not is_marked and len(set(labels)) < len(labels):
            return None
    else:
        return None
    body = [[_value(cell) for cell in cells[sides[0] :]] for cells in grid[sides[1] :]]
    if len(body) < 2 or any(None in row for row in body):
        return None
    diagonal = {row[index] for index, row in enumerate(body)}
    is_hollow, is_symmetric = diagonal <= {0, math.inf, ""}, body == list(map(list, zip(*body, strict=True)))
    could_be_edges = not sides[1] or all(map(is_number, top))
    if is_marked and is_hollow and (is_symmetric or diagonal == {math.inf} or not could_be_edges):
        return sides[0], sides[1]
    place = table.rows.place(0)
    if is_marked and len(body) > 3 and (is_hollow or is_symmetric):
        table.text.warn(place, "taken as a distance matrix; if the rows are edges, set the option 'ends' to 1,2")
        return sides[0], sides[1]
    # Other numbers beside a square, such as postcodes, are rarely labels, so only a zero diagonal raises the doubt.
    is_doubtful = is_symmetric or len(diagonal) == 1 or (len(body) > 3 and not surplus) if is_marked else is_hollow
    if could_be_edges and len(body) > 2 and is_doubtful:
        option = _LABEL_OPTIONS[sides[0], sides[1]]
        table.text.warn(place, f"taken as a list of edges; for a distance matrix, set the option 'labels' to {option}")
    return None


def _value(cell: str) -> object:
    """Enough of a cell's value to compare it with another's, whichever the decimal mark is."""
    if cell.casefold() in MISSING:
        return ""
    value = parse_number(cell, ".")
    return parse_number(cell, ",") if value is None else value


def matrix_network(text: Text, matrix: Pairs, request: Request, directed: bool) -> Network:
    """The graph whose edge from i to j costs the entry in row i and column j."""
    if request.kind == "flows":
        raise text.error(None, "a matrix has no room for both costs and capacities; a flow needs a list of edges")
    nodes, (tail, head) = _nodes(text, matrix), matrix.positions
    if isinstance(matrix.rows, range) == isinstance(matrix.columns, range):
        position = {node: index for index, node in enumerate(nodes)}
        head = np.array([position[label] for label in matrix.columns], np.int64)[head]
    costs = np.array([np.asarray(values, float) for values in matrix.scenarios.values()])
    is_edge = tail != head
    if matrix.pairs is None:
        _refuse_doubtful_zeros(text, matrix, costs, is_edge)
        if request.kind == "cuts":
            doubt_endless_capacities(np.isposinf(costs) & is_edge, (costs == 0) & is_edge, partial(text.warn, None))
        is_edge &= ~np.isposinf(costs).any(axis=0)
    kept = np.flatnonzero(is_edge)
    if directed:
        kept = kept[np.argsort(tail[kept] * len(nodes) + head[kept])]
    else:
        forbidden = np.isneginf(costs[:, kept]).any(axis=0)
        kept = kept[one_triangle(nodes, tail[kept], head[kept], costs[:, kept], forbidden, partial(text.error, None))]
    scenarios: Scenarios = {name: taken(values, kept) for name, values in matrix.scenarios.items()}
    return Network(nodes=nodes, tail=tail[kept], head=head[kept], directed=directed, scenarios=scenarios)


def _nodes(text: Text, matrix: Pairs) -> Sequence[Hashable]:
    rows, columns = matrix.rows, matrix.columns
    if len(rows) != len(columns):
        raise text.error(None, f"a graph needs a square matrix, but this one is {len(rows)} by {len(columns)}")
    if isinstance(rows, range) or isinstance(columns, range):  # labels on one side serve for both
        return columns if isinstance(rows, range) else rows
    if odd := set(rows) - set(columns):
        raise text.error(None, f"the row {quote(min(odd, key=str))} has no column, so the matrix is no graph")
    return rows


def _refuse_doubtful_zeros(text: Text, matrix: Pairs, costs: np.ndarray, off_diagonal: np.ndarray) -> None:
    zeros = np.flatnonzero((costs == 0).any(axis=0) & off_diagonal)
    if len(zeros) and not np.isinf(costs).any():
        row, column = divmod(int(zeros[0]), len(matrix.columns))
        raise text.error(
            None,
            f"the 0 in row {quote(matrix.rows[row])}, column {quote(matrix.columns[column])} may be a cost or no edge; "
            "write inf for no edge, or inf on the diagonal to show that zeros are costs",
        )
