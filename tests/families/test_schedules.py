import io
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import islice

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import mo_stream as mo
from benchmarks.machines import CLASSES, loads, related, unrelated
from benchmarks.models import model_of
from benchmarks.solvers import highs
from mo_stream import plot
from mo_stream._cli import main
from mo_stream._families.schedules.packing import Packing
from mo_stream._families.schedules.shop import Grid, Shop
from mo_stream._model.walks import Event
from mo_stream._search import own_search

INF = math.inf
FRAME = pd.DataFrame({"lathe": [2, 3, INF], "mill": [9, 4, 1]}, index=["axle", "bolt", "cam"])


def drawn(seed):
    """A problem in which jobs and machines have twins, and the g of all its schedules, in inner sign."""
    rng = np.random.default_rng(seed)
    machines = int(rng.integers(2, 6))
    jobs, top = int(rng.integers(2, {2: 14, 3: 10, 4: 8, 5: 7}[machines])), rng.choice([4, 30, 1000, 10**6])
    times = rng.integers(top // rng.choice([2, 10**7]), top, (jobs, machines))
    if rng.random() < 0.3:
        times = times[:, :1] + times // 8
    times = times * (1 if rng.random() < 0.7 else rng.choice([1e-7 * math.pi, math.e]))
    sign, allowed = int(rng.choice([1, -1])), rng.random(times.shape) > rng.choice([0, 0.3])
    allowed[:, 0] = True
    rows, columns = (np.where(rng.random(n) < rng.choice([0, 0.5, 1]), 0, range(n)) for n in times.shape)
    rows = rows if rng.random() < 0.5 else range(jobs)
    times, allowed = times[rows][:, columns], allowed[rows][:, columns]
    offsets = rng.integers(0, 2, machines) * rng.choice([0, times[0, 0]])
    totals = sign * offsets[None]
    for row, may in zip(times, allowed, strict=True):
        totals = (totals[:, None] + sign * np.diag(row)[may]).reshape(-1, machines)
    given = np.where(allowed, times.astype(object), sign * INF).tolist()
    return mo.Schedules(given, maximize=sign < 0, offsets=offsets.tolist()), np.sort(totals.max(axis=1))


def check_own_search(seed):
    """Whatever it clears, it has reported all of."""
    problem, g = drawn(seed)
    costs, family, met = problem._costs, problem._family, {}
    last = g[min(5, len(g) - 1)] if len(g) < 30 or g[30] > g[5] + 1e-8 * abs(g[5]) else g[0] - 1e-8 * abs(g[0]) - 1e-20
    wanted = math.floor(last * costs.divisor + 1e-9) if costs.exact else last
    for usage, cleared, _ in family.own_search(costs, family.box, lambda: wanted):
        if usage is not None:
            met[usage.identity()] = max(costs.of(usage)) / costs.divisor
        if cleared >= wanted and min(met.values()) <= g[0] + 1e-8 * abs(g[0]):
            break
    due = g[g <= cleared / costs.divisor - (0 if costs.integer else 1e-12 * abs(cleared / costs.divisor))]
    assert sorted(met.values())[: len(due) or 1] == pytest.approx(g[: len(due) or 1].tolist(), rel=1e-8, abs=0)


def check_packing(seed):
    """Without exchanges, which would hide a schedule that it has lost."""
    problem, g = drawn(seed)
    costs, family = problem._costs, problem._family
    shop = Shop.of(np.arange(len(family.tail)), family.tail, family.machine, costs)
    optimum = round(g[0] * costs.divisor) if costs.exact else g[0] + 1e-12 * abs(g[0])
    below = optimum - (1 if costs.exact else 1e-9 * abs(optimum) + 1e-20)
    grid = Grid.between(shop, below, optimum)
    for target, expected in [(optimum, Event.FOUND), (below, Event.DONE)]:
        packing = Packing(grid.times, shop.allowed, *shop.kinds, shop.job_sizes.copy(), shop.covers)
        assert packing.run(grid.limits(target), 10**12)[0] == expected


@pytest.mark.parametrize("check", [check_own_search, check_packing])
def test_the_own_search_against_brute_force(check):
    for seed in range(120):
        check(seed)


def check_rank_minmax(seed):
    problem, g = drawn(seed)
    solutions = list(islice(mo.rank_minmax(problem), 60))
    assert [problem._costs.sign * s.g for s in solutions] == pytest.approx(g[:60].tolist(), rel=1e-8, abs=0)
    assert len({frozenset(s.x) for s in solutions}) == len(solutions)


@pytest.mark.parametrize("head_start", [1, 10**9])
def test_rank_minmax_loses_no_twin_whichever_search_leads(head_start, monkeypatch):
    monkeypatch.setattr(own_search, "_HEAD_START", head_start)
    for seed in range(25):
        check_rank_minmax(seed)


@pytest.mark.parametrize("times", [related(12, 3, 0), unrelated(20, 5, 1)])
def test_against_highs(times):
    answer = highs(*model_of("machines", loads(times)), 60)
    assert mo.solve(mo.Schedules(times)).upper == (loads(times) @ answer.amounts).max()


@pytest.mark.parametrize("name", CLASSES)
def test_problems_that_stall_the_general_search_are_proved(name):
    times = CLASSES[name](5)
    result = mo.solve(mo.Schedules(times))
    assert result.optimal and result.best.f == tuple((times * result.best.to_numpy()).sum(axis=0))
    assert result.best.to_numpy().sum(axis=1).tolist() == [1] * len(times)


def test_many_optima_of_identical_machines_come_without_a_stall():
    solutions = list(islice(mo.rank_minmax(mo.Schedules(CLASSES["identical 60 × 12"](0))), 50))
    assert len({frozenset(s.x) for s in solutions}) == 50 and len({s.g for s in solutions}) == 1


def test_an_executor_and_a_pickle_change_nothing():
    problem = mo.Schedules(unrelated(60, 3, 0), offsets=[0, 5, 9])
    with ThreadPoolExecutor(2) as pool:
        assert mo.solve(pickle.loads(pickle.dumps(problem)), executor=pool).upper == mo.solve(problem).upper


def test_labels_become_keys():
    best = mo.solve(mo.Schedules(FRAME, offsets=pd.Series({"mill": 0, "lathe": 2}))).best
    assert (list(best.x), best.f) == ([("axle", "lathe"), ("bolt", "mill"), ("cam", "mill")], (4, 5))
    assert [job for job, _ in next(mo.rank_schedules(FRAME["mill"], 2)).x] == ["axle", "bolt", "cam"]
    assert mo.solve(mo.constrain(mo.Schedules(FRAME), {("axle", "lathe"): 1}, at_most=0)).upper == 10


def test_the_callers_array_is_neither_changed_nor_kept():
    times = np.array([[2, 9], [3, 4]])
    problem = mo.Schedules(times, maximize=True)
    assert times.tolist() == [[2, 9], [3, 4]]
    times[:] = 0
    assert mo.solve(problem).best.f == (3, 9)


def test_edge_cases():
    assert mo.solve(mo.Schedules([], machines=2, offsets=[1, 3])).best.f == (1, 3)
    assert mo.solve(mo.Schedules([1, 2], machines=1)).best.f == (3,)
    assert mo.solve(mo.Schedules([0, 0], machines=3)).upper == 0
    assert mo.solve(mo.Schedules([[1, INF], [2, INF]], maximize=False)).best.f == (3, 0)
    assert mo.solve(mo.Schedules([4, -3, 2], machines=2)).upper == 2
    assert mo.solve(mo.Schedules([2**57 + 1, 2**57, 1], machines=2, offsets=10**30)).upper == 10**30 + 2**57 + 1
    assert mo.solve(mo.Schedules([[1e30, math.pi], [math.e, 1e30], [1.0, 1.0]])).upper == math.e + 1
    assert mo.solve(mo.Schedules([0.1, 0.2, Fraction(3, 10)], machines=2)).best.f == (0.3, 0.3)


def test_a_job_without_a_machine_is_named():
    with pytest.raises(mo.Infeasible, match="forbidden for the job 'cam'"):
        mo.solve(mo.Schedules(FRAME[["lathe"]]))


@pytest.mark.parametrize(
    ("times", "options", "cause"),
    [
        ([1, 2], {}, "needs the number of identical machines"),
        ([1, 2], {"machines": 0}, "at least 1"),
        ([1, 2], {"machines": 1.5}, "machines must be a whole number"),
        ([1, 2], {"machines": 10**9}, "beyond the limit"),
        ([[1, 2]], {"machines": 3}, "has 2 columns"),
        ([[]], {}, "a column for each machine"),
        ([[[1]]], {}, "has the shape"),
        ([[1, math.nan]], {}, r"times\[0, 1\] is NaN"),
        ([[1, -INF]], {}, "job 0 on machine 1 is -inf"),
        ([[1, 2**61]], {}, "job 0 on machine 1 has the magnitude"),
        ([[1, 2]], {"offsets": [1, 2, 3]}, "offsets must be one number or 2"),
        (FRAME, {"offsets": pd.Series({"lathe": 1, "drill": 2})}, "each machine label"),
        (pd.Series([1, 2], index=["a", "a"]), {"machines": 2}, "repeat"),
    ],
)
def test_bad_input_names_its_cause(times, options, cause):
    with pytest.raises(mo.InvalidInput, match=cause):
        mo.Schedules(times, **options)


@pytest.mark.parametrize(
    ("text", "options", "jobs", "g"),
    [
        ("job,lathe,mill\naxle,2,9\nbolt,3,4\ncam,inf,1\n", {"kind": "schedules"}, ["axle", "bolt", "cam"], 5),
        ("job,machine,time\na,x,3\na,y,4\nb,x,2\n", {"kind": "schedules"}, ["a", "b"], 4),
        ("3\n3\n2\n", {"machines": 2}, [0, 1, 2], 5),
        ("job,minutes\n7,3\n8,3\n9,2\n", {"machines": 2, "offsets": [0, 4]}, [7, 8, 9], 6),
        ("name,due,length\na,9,1.5\nb,9,2\n", {"machines": 2, "weight": "length"}, ["a", "b"], 2),
    ],
)
def test_files(text, options, jobs, g):
    best = mo.solve(mo.read(io.StringIO(text), **options)).best
    assert ([job for job, _ in best.x], best.g) == (jobs, g)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("job,minutes\na,3\nb,3\n", {"kind": "schedules"}, "set the option 'machines'"),
        ("job,lathe,mill\na,2,9\nb,3,4\n", {"machines": 2}, "one column of lengths"),
        ("job,minutes\na,3\na,3\n", {"machines": 2}, "the job 'a' occurs 2 times"),
        ("3\n3\n", {"machines": 0}, "machines must be from 1"),
        ("3\n3\n", {"kind": "subsets", "machines": 2}, "does not apply to subsets"),
    ],
)
def test_a_file_that_is_no_schedule(text, options, cause):
    with pytest.raises(mo.InvalidInput, match=cause):
        mo.read(io.StringIO(text), **options)


def test_the_command_line(tmp_path, capsys):
    (tmp_path / "jobs.csv").write_text("job,minutes\na,3\nb,2\n")
    assert main(["solve", str(tmp_path / "jobs.csv"), "--machines", "2", "--offsets", "0,1", "--csv"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "status,lower,upper,g,machine 0,machine 1,job,machine,amount",
        "optimal,3,3,3,3,3,a,0,1",
        "optimal,3,3,3,3,3,b,1,1",
    ]


def test_the_gantt_chart():
    ax = plot.solution(mo.solve(mo.Schedules(FRAME, offsets=[2, 0])).best, ax=Figure().subplots())
    assert ax.get_title() == "Makespan: 5"
    assert [label.get_text() for label in ax.get_yticklabels()] == ["lathe", "mill"]
    places = {text.get_text(): text.get_position() for text in ax.texts}
    assert places == {"axle": (3, 0), "bolt": (2, 1), "cam": (4.5, 1)}


def test_rank_minmax_goes_through_all_schedules_of_a_dozen_jobs():
    problem = mo.Schedules([589, 820, 269, 558, 979, 651, 740, 819, 954, 954, 905, 938], 2)
    assert [s.g for s in mo.rank_minmax(problem)] == sorted(s.g for s in mo.rank(problem))
