"""Schedules: each job goes to one machine, and each machine's load is a scenario."""

from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from ..._inputs.items import read_count
from ..._inputs.tables import LabelledCosts, Table, is_pandas, read_table
from ..._model.costs import allowed_elements, make_costs, read_sign
from ..._model.errors import InvalidInput
from ..._model.messages import listing
from ..._model.numbers import read_numbers
from ..._model.problem import Problem
from ..._ranking.stream import Stream
from ..._search.ranking import rank
from ..._support.usage import Usage
from ..assignments.pairs import Pairs
from ..assignments.problem import PairLabels
from .family import Placements

_MOST_COSTS = 2**29


class Schedules(Problem):
    """The ways to give each job to one machine. `f` holds the loads, and `g` is the makespan.

    >>> import mo_stream as mo
    >>> mo.solve(mo.Schedules([3, 3, 2, 2, 2], machines=2)).best.f
    (6, 6)
    >>> list(mo.solve(mo.Schedules([[2, 9], [3, 4], [8, 1]])).best.x)
    [(0, 0), (1, 0), (2, 1)]

    `times` is a matrix of jobs by machines, or a vector of lengths for a number of identical `machines`. `offsets` are
    the times at which the machines become free. With `maximize=True`, the least load is made largest.
    """

    def __init__(self, times: Any, machines: int | None = None, *, maximize: bool = False, offsets: Any = None) -> None:
        table = _read_times(times, None if machines is None else read_count(machines, "machines"))
        pairs, lengths = _allowed_pairs(table, maximize)
        job, machine = pairs.places()
        family = Placements.of_pairs(job, machine, table.rows)
        values = np.zeros((pairs.width, pairs.count), lengths.dtype)
        values[machine, np.arange(pairs.count)] = lengths
        offsets = _in_machine_order(offsets, table)
        costs = make_costs(values, None, maximize, offsets, family.weight_limit, lambda at: _describe(*pairs.key(at)))
        starts, headings = tuple(map(costs.outer, costs.offsets)), getattr(times, "columns", None)
        self._set_up(family, costs, ScheduleLabels(pairs, headings, lengths, starts))


def rank_schedules(
    times: Any, machines: int | None = None, *, maximize: bool = False, offsets: Any = None, lam: Any = None
) -> Stream:
    """Yield the schedules of some jobs in the order of h, a weighted mean of the loads; see `Schedules`.

    >>> import mo_stream as mo
    >>> [s.f for s in mo.rank_schedules([[2, 9], [3, 4]], lam=(1, 1))]
    [(5, 0), (2, 4), (3, 9), (0, 13)]

    `rank_minmax` yields them in the order of the makespan.
    """
    return rank(Schedules(times, machines, maximize=maximize, offsets=offsets), lam=lam)


@frozen(eq=False, slots=False)
class ScheduleLabels(PairLabels):
    lengths: NDArray[Any]
    """The time of each allowed pair, as the caller gave it."""
    starts: tuple[Any, ...]
    """When each machine becomes free."""

    def timetable(self, usage: Usage) -> dict[Any, list[tuple[Any, Any]]]:
        """The jobs of each machine, with their times."""
        jobs: dict[Any, list[tuple[Any, Any]]] = {machine: [] for machine in self.keys.columns}
        for (job, machine), time in zip(self.keys.amounts(usage), self.lengths[usage.elements].tolist(), strict=True):
            jobs[machine].append((job, time))
        return jobs


def _describe(job: Any, machine: Any) -> str:
    return f"job {job!r} on machine {machine!r}"


def _read_times(times: Any, machines: int | None) -> Table:
    if machines == 0:
        raise InvalidInput("machines must be at least 1, but is 0")
    has_labels = isinstance(times, LabelledCosts) or is_pandas(times, "DataFrame") or hasattr(times, "tocoo")
    table = read_table(times) if has_labels else _read_array(times, machines)
    if machines not in (None, len(table.columns)):
        raise InvalidInput(
            f"machines is {machines}, but times has {len(table.columns)} columns, one for each machine; "
            "give machines only with a vector of lengths"
        )
    if table.scenario_count != 1:
        raise InvalidInput(f"a job has one time on each machine, but there are {table.scenario_count} for each")
    if not table.columns:
        raise InvalidInput("times must have a column for each machine, but has none")
    _check_size(table.costs.finite.size, len(table.columns))
    return table


def _read_array(times: Any, machines: int | None) -> Table:
    numbers = read_numbers(times, "times", lambda at: f"times{list(at) or ''}")
    shape = numbers.finite.shape
    if len(shape) == 2:
        return Table(range(shape[0]), range(shape[1]), 1, numbers)
    if len(shape) != 1:
        raise InvalidInput(f"times must be a vector, or a matrix of jobs by machines, but has the shape {shape}")
    if machines is None:
        raise InvalidInput("times is a vector of lengths, which needs the number of identical machines, as machines=2")
    _check_size(max(shape[0], 32) * machines, machines)
    jobs: Any = range(shape[0])
    if is_pandas(times, "Series"):
        if not times.index.is_unique:
            raise InvalidInput(f"the labels {listing(times.index[times.index.duplicated()].tolist())} of times repeat")
        jobs = times.index.tolist()
    return Table(jobs, range(machines), 1, numbers.arranged(lambda part: part.repeat(machines)))


def _check_size(pairs: int, machines: int) -> None:
    if pairs * machines > _MOST_COSTS:
        raise InvalidInput(f"with {machines} machines, jobs × machines² is beyond the limit of 2^29")


def _allowed_pairs(table: Table, maximize: bool) -> tuple[Pairs, NDArray[Any]]:
    jobs, machines, _, numbers, row, column = table

    def describe(pair: int) -> str:
        at = divmod(pair, len(machines)) if row is None or column is None else (row[pair], column[pair])
        return _describe(jobs[at[0]], machines[at[1]])

    allowed_elements(numbers.arranged(lambda part: part.reshape(1, -1)), maximize, describe)
    pairs = Pairs(jobs, machines, False)
    values = pairs.fill(1, numbers, row, column, None, None, read_sign(maximize))
    assert values is not None
    return pairs, values[0, : pairs.count]


def _in_machine_order(offsets: Any, table: Table) -> Any:
    """A Series goes by its labels where the machines have some."""
    if not is_pandas(offsets, "Series") or isinstance(table.columns, range):
        return offsets
    if not offsets.index.is_unique or set(offsets.index) != set(table.columns):
        raise InvalidInput("offsets must have each machine label of times once")
    return offsets.take(offsets.index.get_indexer(list(table.columns))).tolist()
