"""A sweep spread over an executor. A cell is always in just one place: on the stack, or with one task.

Whether a task has started cannot be told from its future: a process pool marks queued ones as running, and Dask marks
none. So all that counts is whether tasks come back.
"""

import math
import os
import warnings
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from time import perf_counter
from typing import Any, NamedTuple

from .._model.boxes import Floats, Mask
from .._model.costs import Costs
from .._model.family import Family
from .._support.usage import Usage
from .core import Core
from .sweep import Cell, Sweep

_SLICE = 0.15
_SHORT_SLICE = 0.02
_SLOTS_AT_BASE_SLICE = 6
_PATIENCE = 1.0
_LONGEST_WAIT = 0.05


class Task(NamedTuple):
    family: Family
    costs: Costs
    core: Core
    cells: list[Cell]
    target: Any
    worth: Any
    seconds: float


class Outcome(NamedTuple):
    found: list[Usage]
    cells: list[Cell]
    work: int
    experience: Floats
    watched: Mask


def run_task(task: Task) -> Outcome:
    """Walk the task's cells for its time slice, in search of the one best solution."""
    scenarios = task.core.scenarios._replace(experience=task.core.scenarios.experience.copy())
    sweep = Sweep(
        task.family, task.core._replace(scenarios=scenarios, watched=task.core.watched.copy()), list(task.cells)
    )
    target, worth, found = task.target, task.worth, []
    deadline = perf_counter() + task.seconds
    while not sweep.finished:
        for usage in sweep.step(target, worth):
            totals = task.costs.of(usage)
            if max(totals) <= worth and (task.costs.sides is None or task.costs.sides.hold(usage)):
                found.append(usage)
                worth = max(totals) - task.costs.step(usage, totals)
                target = min(target, worth)
        if perf_counter() >= deadline:
            break
    sweep.hand_back()
    return Outcome(found, sweep.cells, sweep.work, scenarios.experience, sweep.core.watched)


def _run_timed(task: Task) -> tuple[Outcome, float]:
    """With the seconds that it ran, which leave out its wait for a worker."""
    started = perf_counter()
    return run_task(task), perf_counter() - started


def _stood_still(task: Task, outcome: Outcome) -> bool:
    return len(outcome.cells) == len(task.cells) and outcome.cells[-1].constraints() == task.cells[-1].constraints()


def _worker_count(executor: Executor) -> int:
    """`Executor` has no public way to ask. A wrong guess only costs speed."""
    if hasattr(executor, "_max_workers"):
        return executor._max_workers
    client: Any = getattr(executor, "_client", None)
    if hasattr(client, "nthreads"):
        return sum(client.nthreads().values())
    return os.cpu_count() or 1


class Workers:
    """The tasks in flight. If the executor fails, their cells go back on the stack and it is not used again."""

    def __init__(self, executor: Executor, costs: Costs) -> None:
        self.executor, self.costs = executor, costs
        self._heard_at, self._pause_until, self._patience = 0.0, 0.0, _PATIENCE
        self.running: dict[Future[tuple[Outcome, float]], Task] = {}
        # Tasks whose cells were taken back. Their outcomes are dropped, but the first shows that workers are there.
        self._overdue: list[Future[tuple[Outcome, float]]] = []
        self._longest_run = 0.0
        self.slots, self._least_slice = 0, 0.0

    def step(self, sweep: Sweep, target: Any, worth: Any) -> list[Usage]:
        """Keep every worker busy with the sweep's cells, and wait a moment for what comes back."""
        sweep.hand_back()
        if not self.running:
            self._heard_at = perf_counter()
        try:
            self._hear_from_overdue()
            self._send(sweep, target, worth)
        except Exception as error:
            self._give_up(sweep, error)
        found: list[Usage] = []
        done = wait(self.running, _LONGEST_WAIT, FIRST_COMPLETED).done
        # `wait` does not count a future that was cancelled before it started.
        for future in [future for future in self.running if future in done or future.cancelled()]:
            try:
                outcome, seconds = future.result()
            except Exception as error:
                self._give_up(sweep, error)
                break
            task = self.running.pop(future)
            self._hear(seconds)
            if _stood_still(task, outcome):
                self._least_slice = max(self._least_slice, 2 * task.seconds)  # or it would start afresh for ever
            found += outcome.found
            sweep.cells += outcome.cells
            sweep.work += outcome.work
            sweep.core.scenarios.experience[:] = outcome.experience
            sweep.core.watched[outcome.watched] = True
        expected = max(self._longest_run, self._least_slice, *(task.seconds for task in self.running.values()))
        if self.running and perf_counter() > self._heard_at + self._patience + 2 * expected:
            self._take_back(sweep)
        return found

    @property
    def available(self) -> bool:
        if self._overdue:
            return any(future.done() for future in self._overdue)
        return perf_counter() >= self._pause_until

    def _hear(self, seconds: float) -> None:
        self._heard_at, self._patience, self._longest_run = perf_counter(), _PATIENCE, max(self._longest_run, seconds)

    def _hear_from_overdue(self) -> None:
        """One that has come back tells how long tasks take. The others are then of no more use."""
        for future in self._overdue:
            if future.done():
                self._hear(future.result()[1])
                self._pause_until = 0.0
        for future in self._overdue:
            future.cancel()
        self._overdue = []

    def _take_back(self, sweep: Sweep) -> None:
        """The workers may all be busy with other things, even with this very search. Work here until one answers.

        If the sweep ends first and the tasks are cancelled, try again after a pause, and then wait for twice as long.
        """
        sweep.cells += [cell for task in self.running.values() for cell in task.cells]
        self._overdue = list(self.running)
        self.running.clear()
        self._pause_until, self._patience = perf_counter() + 4 * self._patience, 2 * self._patience

    def _send(self, sweep: Sweep, target: Any, worth: Any) -> None:
        if not self.slots:
            workers = _worker_count(self.executor)
            if not workers:
                raise RuntimeError("it has no workers")
            self.slots = workers + 1 + workers // 4  # so that a worker finds its next task waiting
        while sweep.cells and (free := self.slots - len(self.running)) > 0:
            # Dealt like cards, so that each task gets both small, deep cells and large, shallow ones.
            cells = sweep.cells[::free]
            # Longer slices for more workers keep the rate of tasks within what this process can deal out.
            usual = (_SLICE if len(sweep.cells) >= free else _SHORT_SLICE) * max(self.slots / _SLOTS_AT_BASE_SLICE, 1)
            seconds = max(usual, self._least_slice)
            task = Task(sweep.family, self.costs, sweep.core, cells, target, worth, seconds)
            self.running[self.executor.submit(_run_timed, task)] = task
            del sweep.cells[::free]

    def _give_up(self, sweep: Sweep, error: Exception) -> None:
        warnings.warn(f"the executor failed ({error!r}); the search goes on in this process", stacklevel=2)
        sweep.cells += [cell for task in self.running.values() for cell in task.cells]
        self.cancel()
        self._pause_until, self._overdue = math.inf, []

    def cancel(self) -> None:
        """Drop the tasks in flight. Those that have started end with their slice."""
        for future in self.running:
            future.cancel()
        self.running.clear()
        self._overdue = [future for future in self._overdue if not future.cancel()]
