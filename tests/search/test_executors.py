import math
import multiprocessing
import os
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mo_stream as mo
from benchmarks.instances import assignment, flow, graph
from mo_stream._ranking.best_lambda import ascend
from mo_stream._search import rounds, workers
from mo_stream._search.core import Memory, core_for, largest_g
from mo_stream._search.sweep import Cell, Sweep

from ..cases import FAMILIES, truths

HARD = mo.Assignments(assignment(17, seed=1, scenarios=10))


@pytest.fixture(scope="module")
def optimum():
    return mo.solve(HARD).best.g


@pytest.fixture
def eager(monkeypatch):
    """Send cells out at once and take them back soon, so that small problems pass through many hands."""
    monkeypatch.setattr(rounds, "_WORK_BEFORE_SENDING", -1)
    monkeypatch.setattr(workers, "_SLICE", 0.001)
    monkeypatch.setattr(workers, "_PATIENCE", 300)  # however slowly a worker starts


class Inline(Executor):
    """Runs each task at once. From task number `fail_from` on, it fails in the way that `failure` says."""

    _max_workers = 3

    def __init__(self, fail_from=None, failure=None):
        self.count, self.fail_from, self.failure = 0, fail_from, failure

    def submit(self, function, *arguments):
        self.count += 1
        future = Future()
        if self.fail_from is None or self.count < self.fail_from:
            future.set_result(function(*arguments))
        elif self.failure == "submit":
            raise RuntimeError("cannot schedule new futures after shutdown")
        elif self.failure == "cancel":
            future.cancel()
        else:
            future.set_exception(BrokenProcessPool())
        return future


def assert_proves(result, optimum):
    assert (result.status, result.lower, result.best.g) == ("optimal", optimum, optimum)


@pytest.mark.parametrize(
    "problem",
    [HARD, mo.Trees(graph(25, 120, seed=2, scenarios=5)), mo.Flows(flow(40, 300, 100, seed=0, scenarios=6))],
    ids=repr,
)
def test_threads_find_the_same_optimum(problem, eager):
    with ThreadPoolExecutor(3) as pool:
        assert_proves(mo.solve(problem, executor=pool), mo.solve(problem).best.g)


def test_slices_grow_when_they_are_too_short_for_one_cell(eager, monkeypatch):
    monkeypatch.setattr("mo_stream._search.sweep._WORK_PER_STEP", 1)
    monkeypatch.setattr(workers, "_SLICE", 1e-7)
    monkeypatch.setattr(workers, "_SHORT_SLICE", 1e-7)
    problem = mo.Trees(graph(8, 16, seed=0, scenarios=4))
    assert_proves(mo.solve(problem, executor=Inline(), time_limit=100), min(s.g for s in mo.rank(problem)))


def test_a_search_inside_the_pools_only_worker_does_not_wait_for_itself(optimum, eager, monkeypatch):
    monkeypatch.setattr(workers, "_PATIENCE", 0.05)
    with ThreadPoolExecutor(1) as pool:
        assert_proves(pool.submit(mo.solve, HARD, executor=pool, time_limit=100).result(), optimum)


class Silent(Executor):
    """Runs nothing until told to. Its futures are marked as a process pool marks them, or as Dask does."""

    _max_workers = 2

    def __init__(self, marks_running):
        self.marks_running, self.calls = marks_running, []

    def submit(self, function, *arguments):
        future = Future()
        if self.marks_running:
            future.set_running_or_notify_cancel()
        self.calls.append((future, function, arguments))
        return future


@pytest.mark.parametrize("marks_running", [True, False])
def test_a_busy_pool_does_not_block_the_search(marks_running, optimum, eager, monkeypatch):
    monkeypatch.setattr(workers, "_PATIENCE", 0.001)
    executor = Silent(marks_running)
    assert_proves(mo.solve(HARD, executor=executor, time_limit=100), optimum)
    assert executor.calls
    assert marks_running or all(future.cancelled() for future, *_ in executor.calls)


@pytest.mark.parametrize("marks_running", [True, False])
def test_slow_tasks_are_not_cancelled_and_are_then_waited_for(marks_running, monkeypatch):
    clock = [0.0]

    def slow(task):
        clock[0] += 50
        return workers.Outcome([], [], 0, task.core.scenarios.experience, task.core.watched)

    monkeypatch.setattr(workers, "perf_counter", lambda: clock[0])
    monkeypatch.setattr(workers, "run_task", slow)
    monkeypatch.setattr(workers, "_LONGEST_WAIT", 0)
    costs, box, executor = HARD._costs, HARD._family.box, Silent(marks_running)
    probe, target = next(ascend(HARD._family, costs, box)), math.ceil(largest_g(costs, box))
    sweep = Sweep(HARD._family, core_for(costs, box, probe, target, Memory.blank(costs), 1), [Cell()])
    pool = workers.Workers(executor, costs)

    def step_after(seconds):
        clock[0] += seconds
        pool.step(sweep, target, target)

    def finish_latest():
        future, function, arguments = executor.calls[-1]
        future.set_result(function(*arguments))

    step_after(0)
    step_after(10)
    assert (len(sweep.cells), len(pool.running), pool.available) == (1, 0, False)
    finish_latest()
    assert pool.available
    step_after(0)
    step_after(10)
    assert (len(sweep.cells), len(pool.running)) == (0, 1)
    finish_latest()
    step_after(0)
    assert sweep.finished and not pool.running


def test_an_easy_problem_sends_nothing():
    executor = Inline()
    assert mo.solve(mo.Assignments(assignment(30, seed=0, scenarios=2)), executor=executor).optimal
    assert executor.count == 0


@pytest.mark.parametrize("failure", ["submit", "cancel", "result"])
@pytest.mark.parametrize("fail_from", [1, 12])
def test_a_failing_executor_loses_no_cell(failure, fail_from, optimum, eager, monkeypatch):
    # One short step a task, so that the number of tasks does not depend on the machine's speed.
    monkeypatch.setattr("mo_stream._search.sweep._WORK_PER_STEP", 300_000)
    monkeypatch.setattr(workers, "_SLICE", 0)
    monkeypatch.setattr(workers, "_SHORT_SLICE", 0)
    executor = Inline(fail_from, failure)
    with pytest.warns(UserWarning, match="the executor failed"):
        assert_proves(mo.solve(HARD, executor=executor), optimum)


def test_bounds_stay_true_while_tasks_are_out(optimum, eager):
    assert all(step.lower <= optimum <= step.upper for step in mo.search(HARD, executor=Inline()))


def test_stopping_leaves_no_task_waiting(eager):
    futures = []

    class Recording(ThreadPoolExecutor):
        def submit(self, *arguments):
            futures.append(super().submit(*arguments))
            return futures[-1]

    def interrupt(progress):
        if len(futures) > 20:
            raise KeyboardInterrupt

    with Recording(1) as pool:
        with pytest.raises(KeyboardInterrupt):
            mo.solve(mo.Assignments(assignment(30, seed=0, scenarios=12)), executor=pool, stop=interrupt)
        assert all(future.running() or future.done() for future in futures)


def test_processes_and_a_pool_that_breaks(optimum, eager):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert_proves(mo.solve(HARD, executor=pool), optimum)
        assert isinstance(pool.submit(os._exit, 1).exception(), BrokenProcessPool)
        with pytest.warns(UserWarning, match="the executor failed"):
            assert_proves(mo.solve(HARD, executor=pool), optimum)


def test_dask_with_a_worker_killed_on_the_way(optimum, eager):
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        killed = []

        def kill_a_busy_worker(progress):
            busy = [address for address, tasks in client.processing().items() if tasks]
            if busy and not killed:
                killed.append(client.run(os.getpid, workers=busy[:1])[busy[0]])
                os.kill(killed[0], 9)

        assert_proves(mo.solve(HARD, executor=client.get_executor(), stop=kill_a_busy_worker), optimum)
        assert killed
        with pytest.raises(mo.InvalidInput, match=r"client\.get_executor"):
            mo.solve(HARD, executor=client)


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data())
@settings(max_examples=15)
def test_cells_handed_back_at_every_step_still_hold_every_solution(family, data):
    truth = data.draw(truths(family).filter(lambda truth: truth.f))
    problem, found = truth.problem, set()
    costs, box = problem._costs, problem._family.box
    probe = next(ascend(problem._family, costs, box))
    target = math.ceil(largest_g(costs, box)) if costs.exact else largest_g(costs, box)
    walk = Sweep(problem._family, core_for(costs, box, probe, target, Memory.blank(costs), 10**6), [Cell()], 1500)
    while not walk.finished:
        for _ in range(12):
            found.update(usage.identity() for usage in ([] if walk.finished else walk.step(target, target)))
        walk.hand_back()
    assert len(found) == len(truth.f)
