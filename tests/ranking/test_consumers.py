import json
import math
import pickle
from itertools import islice

import pytest

import mo_stream as mo
from benchmarks.instances import assignment

COST = assignment(6, seed=3, scenarios=3)
ALL = list(mo.rank_assignments(COST, lam=(1, 0, 0)))
OPTIMUM = min(s.g for s in ALL)
# Its h never reaches its g, so only running out proves anything.
OPPOSED = [[[0, 1], [1, 0]], [[9, 8], [8, 9]]]


def stream():
    return mo.rank_assignments(COST, lam=(1, 0, 0))


def test_no_solution_is_pulled_beyond_the_one_that_settles_it():
    solutions = stream()
    result = mo.optimize(solutions)
    settling = next(k for k in range(1, 721) if min(s.g for s in ALL[:k]) <= ALL[k - 1].h)
    assert (result.status, result.best.g, result.count, next(solutions).rank) == (
        "optimal",
        OPTIMUM,
        settling,
        settling + 1,
    )


def test_running_out_proves_the_optimum_and_being_cut_short_does_not():
    def opposed():
        return mo.rank_assignments(OPPOSED, lam=(1, 0))

    assert mo.optimize(opposed()).status == mo.optimize(list(opposed())).status == "optimal"
    assert mo.optimize(s for s in opposed() if s.rank == 1).status == "optimal"
    for short in (islice(opposed(), 1), list(opposed())[:1], iter(list(opposed())[:1])):
        result = mo.optimize(short)
        assert (result.status, result.lower, result.upper, result.optimal) == ("ended", 0, 18, False)


def test_an_empty_stream_proves_nothing():
    result = mo.optimize([])
    assert (result.status, result.best, result.lower, result.upper) == ("ended", None, -math.inf, math.inf)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["lower"] is None
    assert "ended" in str(result)


@pytest.mark.parametrize("options", [{"eps": 400}, {"rel_gap": 0.2}])
def test_gaps_stop_at_the_first_step_within_them(options):
    result = mo.optimize(stream(), **options)
    first = next(p for p in mo.track(stream()) if p.gap <= options.get("eps", 0.2 * p.upper))
    assert (result.status, result.count) == ("within_gap", first.count)
    assert result.lower <= OPTIMUM <= result.upper


def test_stopping_rules():
    def count(rule):
        result = mo.optimize(stream(), stop=rule)
        assert result.status == "stopped" or result.optimal
        return result.count

    bests = [p.best.rank for p in mo.track(stream())]
    assert count(mo.stop.after(3)) == 3
    assert count(mo.stop.seconds(0)) == mo.optimize(stream(), time_limit=0).count == 1
    assert count(mo.stop.stalled(2)) == next(k for k, best in enumerate(bests, 1) if k - best >= 2)
    assert count(mo.stop.reached(OPTIMUM)) == bests[-1]
    assert count(mo.stop.after(2) | mo.stop.after(5)) == 2
    assert count((lambda p: p.count % 4 == 0) & mo.stop.after(5)) == 8
    mirrored = mo.rank_assignments(-COST, lam=(1, 0, 0), maximize=True)
    assert mo.optimize(mirrored, stop=mo.stop.reached(-OPTIMUM)).count == bests[-1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mo.optimize(stream(), eps=-1), "eps must be"),
        (lambda: mo.optimize(stream(), rel_gap=math.nan), "rel_gap must be"),
        (lambda: mo.optimize(stream(), time_limit="1"), "time_limit must be"),
        (lambda: mo.optimize(stream(), stop=5), "stop must be"),
        (lambda: mo.optimize(mo.Assignments(COST)), "expected an iterable of solutions"),
        (lambda: mo.track([1]), "of type int"),
        (lambda: mo.optimize(ALL[::-1]), "order of their ranking"),
        (lambda: mo.optimize(reversed(ALL)), "order of their ranking"),
        (lambda: mo.optimize(set(ALL)), "order of their ranking"),
        (lambda: mo.stop.after(-1), "count must be"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(mo.InvalidInput, match=message):
        call()


def test_results_print_pickle_and_show_progress(capsys):
    result = mo.optimize(stream(), progress=True)
    assert f"bounds [{OPTIMUM}, {OPTIMUM}], gap 0" in capsys.readouterr().err
    assert f"{OPTIMUM} <= optimum <= {OPTIMUM}" in str(result)
    assert f"{OPTIMUM} &lt;= optimum" in result._repr_html_()
    assert repr(result).startswith("Result(status='optimal'")
    assert pickle.loads(pickle.dumps(result)) == result
