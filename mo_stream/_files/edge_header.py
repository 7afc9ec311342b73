"""Finding the header of an edge list, or doing without one."""

import re
from collections.abc import Sequence
from itertools import islice

import attrs
import numpy as np

from .._model.errors import InvalidInput
from .._model.messages import listing, quote
from .bounds import names_capacity
from .cells import UTF8, Row, Rows
from .columns import pick
from .contents import Request
from .headings import is_identifier
from .numbers import is_number, parse_number
from .table import MAX_TITLE_ROWS, Table, counts_from, find_header, name_key, used_width, with_names, without_title

# In order of preference, so that "start" and "end" beside "from" and "to" are ordinary columns.
_ENDS = [
    *(
        (tail + suffix, head + suffix)
        for tail, head in [("source", "target"), ("from", "to"), ("tail", "head")]
        for suffix in ("", "node", "id", "nodeid")
    ),
    ("origin", "destination"),
    ("source", "destination"),
    ("source", "sink"),
    ("src", "dst"),
    ("src", "dest"),
    ("node1", "node2"),
    ("u", "v"),
    ("start", "end"),
    ("row", "column"),
    ("row", "col"),
    ("worker", "task"),
    ("worker", "job"),
    ("agent", "task"),
]


def end_columns(names: Sequence[str], ends: Sequence[str] | None) -> tuple[str, str] | None:
    keys = set(map(name_key, names))
    candidates = _ENDS if ends is None else [(name_key(ends[0]), name_key(ends[1]))]
    return next((pair for pair in candidates if keys.issuperset(pair)), None)


def under_edge_header(table: Table, request: Request) -> Table | None:
    """The table under its header, if it has one that names the two ends of an edge."""
    if _ends_by_position(request) and not (table.sides and table.sides[1]):
        rows = _edge_rows(table)[1]
        first = rows[0].cells
        # Without costs, only "1,2" could be the header that the caller means.
        is_bare_edge = used_width(first) == 2 and (first[:2] != ["1", "2"] or _shares_an_end(first, rows))
        if _has_costs(first) or is_bare_edge:
            return without_edge_header(table, request)

    def is_header(cells: list[str]) -> bool:
        if end_columns(cells, request.ends) is None:
            return False
        # "source,sink,5" and "u,v,5" are edges if their ends are nodes of other rows.
        return bool(table.sides) or not (_has_costs(cells) and _shares_an_end(cells, table.rows))

    found = find_header(table, is_header) or _under_comment(table, request)
    if found is None and request.ends is not None:
        first_row = without_title(table).rows[0]
        cause = f"no columns {listing(request.ends)} among {listing(first_row.cells)}"
        raise table.text.error(first_row.place, cause)
    return found


def without_edge_header(table: Table, request: Request) -> Table:
    """Rows of `source target cost...`, as networkx writes them, under names of ours."""
    counts, rows = _edge_rows(table)
    place, first = rows[0]
    width = used_width(first)
    # A header whose scenarios are called 2030 and 2040 is told from an edge by its ends, which no other row has.
    is_known = counts or _ends_by_position(request) or all(map(is_number, first[:2])) or (len(rows) == 1 and width > 2)
    is_edge = (_has_costs(first) or width == 2) and (is_known or _shares_an_end(first, rows))
    is_edge = is_edge and not (table.sides and table.sides[1])
    # In a flow a bare number could be a capacity as well as a cost.
    if not is_edge or request.kind == "flows":
        advice = "name the two columns with the option 'ends'"
        if is_edge or (_shares_an_end(first, rows) and not table.sides):
            advice = "add one, since " + ("a flow needs it" if is_edge else "without it a row is 'source target cost'")
        elif (_has_costs(first) or width == 2) and not table.sides:
            advice += ", or set it to 1,2 if this row is an edge"
        if min(width, len(rows)) > 3 and abs(len(rows) - width) < 3:
            advice += "; a matrix of distances must be square"
        expected = "expected a header with source and target (or from and to, tail and head)"
        raise table.text.error(place, f"{expected}, found {listing(first)}; {advice}")
    costs = ["cost"] if width == 3 else [f"cost{position}" for position in range(1, width - 1)]
    edges = with_names(table, ["source", "target", *costs], rows)
    if counts:
        _check_counts(edges, counts, request)
    elif width == 2 and all(map(_is_count, first[:2])) and int(first[1]) == len(rows) - 1 and not table.sides:
        table.text.warn(place, "taken as an edge; if the line counts the nodes and edges, correct or remove it")
    elif fractions := [end for end in rows.take(slice(100)).block([0, 1]) if isinstance(parse_number(end), float)]:
        table.text.warn(
            place, f"taken as a list of edges, though a node called {quote(fractions[0])} looks like a cost"
        )
    elif table.separator == "," and request.ends is None and counts_from(0, first):
        table.text.warn(place, "taken as an edge, though pandas writes such a header; if it is one, remove it")
    return edges


def _has_costs(cells: list[str]) -> bool:
    costs = cells[2 : used_width(cells)]
    return bool(costs) and all(map(is_number, costs))


def _shares_an_end(cells: list[str], rows: Rows) -> bool:
    """Whether one of the first two cells of a row is among the first two of another."""
    ends = b"\0" + rows.block([0]).joined + rows.take(rows.width > 1).block([1]).joined
    # Doubled, so that two neighbours do not have to share the NUL between them.
    ends = ends.replace(b"\0", b"\0\0")
    return any(ends.count(f"\0{end}\0".encode(*UTF8)) > cells[:2].count(end) for end in cells[:2])


def _ends_by_position(request: Request) -> bool:
    return list(map(name_key, request.ends or ())) == ["1", "2"]


def _under_comment(table: Table, request: Request) -> Table | None:
    """The table under a header such as `# source target km`."""
    comments = []
    for line, content in enumerate(table.text.start.split("\n", MAX_TITLE_ROWS)[:MAX_TITLE_ROWS], 1):
        if found := re.match(r"\s*[#%]+(.*)", content):
            comments.append((line, found[1]))
        elif any(map(str.isalpha, content)):
            break
    for line, comment in reversed(comments):
        for words in (re.split(r"[\t;|,]", comment.strip()), comment.split()):
            names = [word.strip(' "') for word in words]
            # In prose such as "from a to b", the two words are not side by side.
            if end_columns(names if request.ends else names[:2], request.ends) is None:
                continue
            counts, rows = _edge_rows(attrs.evolve(table, rows=table.rows.take(table.rows.number > line) or table.rows))
            if len(names) in (len(rows[0].cells), used_width(rows[0].cells)) and _has_columns(table, names, request):
                edges = with_names(attrs.evolve(table, header=line), names, rows)
                if counts:
                    _check_counts(edges, counts, request)
                return edges
    return None


def _has_columns(table: Table, names: Sequence[str], request: Request) -> bool:
    """False where the caller asks for `cost2`, say, or the names would leave no cost: then it is a mere comment."""
    if request.weight is None and request.ends is None and request.kind not in ("flows", "cuts") and len(names) > 2:
        return not all(is_identifier(name) or names_capacity(name) for name in names[2:])
    try:
        pick(table.text, names, request.weight)
    except InvalidInput:
        return not re.search(r"\bcost\d*\b", str(request.weight).casefold())
    return True


def _edge_rows(table: Table) -> tuple[Row | None, Rows]:
    """The counts of nodes and edges at the top, if there are any, and the rows below them and any title."""
    rows, starts = table.rows, table.column(0)
    if table.sides:
        return None, rows
    is_comment = starts.starts_with(b"#%")
    is_comment[is_comment] = [bool(re.match(r"[#%](\s|$)", cell)) for cell in starts.take(is_comment)]
    if is_comment.any() and not is_comment.all():
        rows = rows.take(np.flatnonzero(~is_comment))
    lines = [" ".join(row.cells).split() for row in islice(rows, 2)]
    height = 2 if list(map(len, lines)) == [1, 1] else 1  # each count may have a line of its own
    counts = [word for line in lines[:height] for word in line]
    if len(rows) > height and len(counts) <= 3 and all(map(_is_count, counts)):
        below = rows.after(height)
        if len(counts) < used_width(below[0].cells):
            is_counts = len(counts) < 3 and (_has_costs(below[0].cells) or used_width(below[0].cells) == 2)
        else:  # the line has the shape of an edge, so it must agree with what follows
            is_counts = _is_count_of(list(map(int, counts)), below)
        if is_counts:
            return Row(rows.place(0), counts), below
    return None, without_title(attrs.evolve(table, rows=rows)).rows


def _is_count(word: str) -> bool:
    return word.isdecimal() and is_number(word)


def _node_count(rows: Rows) -> int:
    return len(set(rows.block([0, 1])))


def _is_count_of(counts: list[int], rows: Rows) -> bool:
    """Whether these are `N M`, or `N N M` as above a sparse matrix."""
    if len(counts) < 2 or counts[-1] != len(rows) or (rows.width < 2).any():
        return False
    return counts[0] == counts[-2] == _node_count(rows)


def _check_counts(edges: Table, counts: Row, request: Request) -> None:
    declared, nodes = list(map(int, counts.cells)), _node_count(edges.rows)
    if len(declared) == 1:
        is_right = declared[0] in (nodes, len(edges.rows))
    else:  # a node without edges is on no path, but it matters to every other kind
        is_right = declared[-1] == len(edges.rows) and (
            declared[0] == nodes or (declared[0] > nodes and request.kind == "paths")
        )
    if not is_right:
        raise edges.text.error(
            counts.place,
            f"{listing(declared)} is neither an edge with a cost nor the count of the {nodes} nodes and "
            f"{len(edges.rows)} edges below; correct or remove the line",
        )
    edges.text.warn(counts.place, "taken as the numbers of nodes and edges, not as an edge")
