"""`--at-most`, `--at-least` and `--diverse`."""

import json
import signal

import numpy as np
import pytest

import mo_stream as mo

from .conftest import DATA

ROUTES = [DATA / "tolls.csv", "--kind", "paths", "--source", "Home", "--target", "Work"]
MATRICES = [DATA / "day.csv", DATA / "night.csv"]
GOODS = "item,value,kg\ntent,10,5\nstove,7,3\nrope,6,3\n"


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([*ROUTES, "--at-most", "Toll=1.5"], [[14], [18]]),
        ([*ROUTES, "--at-most", "toll=9", "--at-most", "toll=3", "--at-least", "toll=1"], [[14]]),
        ([*ROUTES, "--at-most", "toll=2", "--weight", "minutes,toll", "--minmax"], [[14, 1.5], [18, 0]]),
        ([*ROUTES, "--weight", "minutes", "--at-most", "2"], [[10], [18]]),
        ([*ROUTES, "--weight", "minutes", "--at-least", "3", "--at-least", "-1"], [[14]]),
        ([*ROUTES, "--at-most", "toll=2", "--regret"], [[0], [4]]),
        ([*ROUTES, "--weight", "minutes", "--diverse", "0"], [[10], [18]]),
        ([*ROUTES, "--at-most", "toll=2", "--diverse", "minutes=0.4"], [[14]]),
        ([*ROUTES, "--at-most", "toll=2", "--diverse", "minutes=0.5"], [[14], [18]]),
        ([*MATRICES, "--at-most", "night=13"], [[8], [20], [45]]),
        ([*MATRICES, "--at-most", "night=13", "--weight", "day"], [[8], [20], [45]]),
        ([*MATRICES, "--at-most", "night=8", "--weight", "day,night", "--minmax"], [[8, 8], [45, 3]]),
        ([*MATRICES, "--diverse", "night=0", "--weight", "day"], [[3], [8], [45]]),
        ([DATA / "day.csv", "--at-most", "cost=8"], [[3], [8]]),
        ([DATA / "network.min", "--at-most", "2=15"], [[13], [16]]),
        ([DATA / "network.min", "--at-most", "cost2=15", "--weight", "2"], [[8], [15]]),
    ],
)
def test_limits_choose_the_solutions_and_the_scenarios(arguments, expected, records):
    assert [record["f"] for record in records("rank", *arguments)] == expected


def test_a_knapsack_from_a_list_of_items(records):
    (result,) = records("solve", "--kind", "subsets", "--maximize", "--at-most", "kg=6", stdin=GOODS)
    assert (result["status"], result["best"]["f"]) == ("optimal", [13])


def test_a_limit_on_the_only_column_of_a_graph_leaves_its_edges_to_count(run):
    edges = "from,to,weight\na,b,1\nb,c,1\na,c,5\n"
    _, out, err = run("rank", *ROUTES[1:3], "--source", "a", "--target", "c", "--at-least", "weight=3", stdin=edges)
    assert out.splitlines()[2:] == ["   1     1  a -> c"]
    assert "all edges cost the same" in err


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["--at-most", "kg"], 2, "expected a number, or COLUMN=NUMBER, got 'kg'"),
        (["--at-most", "=3"], 2, "got '=3'"),
        (["--at-most", "kg=nan"], 2, "got 'kg=nan'"),
        (["--at-most", "kilos=3"], 2, "no column called 'kilos'"),
        (["--at-most", "kg=3", "--at-least", "kg=4"], 2, "--at-least 4 is above --at-most 3 for 'kg'"),
        (["--at-most", "kg=3", "--at-least", "value=4"], 2, "none is left as a scenario"),
        (["--diverse", "1"], 2, "less than 1"),
        (["--diverse", "0.5", "--lam", "1,1"], 2, "takes no --lam"),
        (["--at-least", "kg=12"], 3, "the total of 'kg' at least 12"),
    ],
)
def test_a_bad_limit_is_one_line(arguments, code, message, run):
    found, out, err = run("rank", "--kind", "subsets", "-q", *arguments, stdin=GOODS)
    assert (found, out, err.count("\n")) == (code, "", 1)
    assert message in err


def needle():
    """The arguments and the items for equations that a planted subset meets, and in all likelihood no other."""
    rng = np.random.default_rng(0)
    table, planted = rng.integers(1, 1000, (80, 11)), rng.integers(0, 2, 80)
    names = ["cost", *(f"size{index}" for index in range(10))]
    limits = [f"{name}={total}" for name, total in zip(names, planted @ table, strict=True)][1:]
    flags = [word for limit in limits for word in ("--at-most", limit, "--at-least", limit)]
    return ["solve", "--kind", "subsets", *flags], "\n".join(",".join(map(str, row)) for row in [names, *table])


def test_a_time_limit_before_the_first_solution_prints_the_bounds(run, records):
    arguments, items = needle()
    arguments += ["--time-limit", "0"]
    (result,) = records(*arguments, stdin=items)
    assert (result["status"], result["upper"], result["best"]) == ("stopped", None, None)
    code, out, _ = run(*arguments, stdin=items)
    assert code == 0 and f"{result['lower']} <= optimum <= inf" in out
    assert run(*arguments, "--csv", stdin=items)[1].splitlines()[1] == f"stopped,{result['lower']},inf,,,,"


def test_ctrl_c_before_the_first_solution_prints_the_bounds(run, monkeypatch):
    solve, (arguments, items) = mo.solve, needle()

    def interrupted_solve(problem, stop, **options):
        return solve(problem, stop=lambda progress: stop(progress) or signal.raise_signal(signal.SIGINT), **options)

    monkeypatch.setattr(mo, "solve", interrupted_solve)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        code, out, _ = run(*arguments, "--json", stdin=items)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert (code, json.loads(out)["status"], json.loads(out)["best"]) == (130, "stopped", None)
