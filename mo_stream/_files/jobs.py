"""Tables of jobs: a matrix of jobs by machines, a list of the allowed pairs, or one length for each job."""

from collections.abc import Hashable, Sequence

import attrs
import numpy as np

from .._inputs.items import read_count
from .._model.messages import listing
from .columns import read_scenarios, require_distinct, scenario_columns, spare_columns
from .contents import Pairs, Request
from .edge_header import under_edge_header
from .edges import read_pairs
from .headings import is_identifier, names_things
from .items import item_table
from .matrix import read_matrix
from .nodes import typed_labels
from .table import Table, decimal_mark, find_header, name_key
from .text import Text
from .values import taken

_ENDS = ("job", "machine")
_MOST_PAIRS, _MOST_CELLS = 10**7, 2 * 10**7


def read_jobs(table: Table, request: Request) -> Pairs:
    if request.machines is not None:
        return _read_lengths(table, request, read_count(request.machines, "machines"))
    if request.labels is None and request.ends is None and find_header(table, _names_both_ends):
        request = attrs.evolve(request, ends=_ENDS)
    if request.labels is None and (listed := under_edge_header(table, request)):
        return read_pairs(listed, request)
    if request.weight is not None:
        raise table.text.error(None, "the option 'weight' does not apply to a matrix; for lengths, set 'machines' too")
    matrix = read_matrix(table, request)
    if len(matrix.columns) == 1:
        raise table.text.error(None, "there is one column of times; set the option 'machines' to their number")
    return matrix


def _names_both_ends(cells: Sequence[str]) -> bool:
    return set(map(name_key, cells)).issuperset(_ENDS)


def _read_lengths(table: Table, request: Request, machines: int) -> Pairs:
    table = item_table(table, request)
    columns = _length_columns(table, request)
    if not columns:
        raise table.text.error(None, "expected one column of lengths, but there is none")
    parts = read_scenarios(table, columns, decimal_mark(table, columns)), spare_columns(table, columns, columns, None)
    most = min(_MOST_PAIRS, _MOST_CELLS // sum(map(len, parts))) // len(table.rows)
    if not 0 < machines <= most:
        raise table.text.error(None, f"machines must be from 1 to {most}, but is {machines}")
    job_of = np.arange(len(table.rows)).repeat(machines)
    scenarios, spare = ({name: taken(values, job_of) for name, values in part.items()} for part in parts)
    return Pairs(rows=_job_names(table, min(columns)), columns=range(machines), scenarios=scenarios, spare=spare)


def require_one_time(text: Text, jobs: Pairs, request: Request) -> None:
    """Once the columns with a limit are set aside."""
    if len(jobs.scenarios) > 1:
        noun = "times" if request.machines is None else "lengths"
        other = "" if request.machines is None else ", or leave out 'machines' if each column is a machine"
        cause = f"expected one column of {noun}, but there are {listing(jobs.scenarios)}"
        raise text.error(None, f"{cause}; name it with the option 'weight'{other}")


def _length_columns(table: Table, request: Request) -> list[int]:
    """A first column that is headed like names holds those, even if they are numbers."""
    is_named = len(table.names) > 1 and (is_identifier(table.names[0]) or names_things(table.names[0]))
    return scenario_columns(table, request.weight, [0] if is_named else [])


def _job_names(table: Table, length_column: int) -> Sequence[Hashable]:
    words = list(table.column(0))
    if length_column == 0 or "" in words:
        return range(len(words))
    label = typed_labels(table.text, words)
    require_distinct(table.text, "job", (label[word] for word in words))
    return [label[word] for word in words]
