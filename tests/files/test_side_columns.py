"""Any column of numbers in a file can be the weight of a side constraint."""

import io
import pickle
from itertools import product

import numpy as np
import pytest

import mo_stream as mo


def read(text, *arguments, **options):
    return mo.read(io.StringIO(text), *arguments, **options)


def costs_of(problem):
    return [solution.h for solution in mo.rank(problem)]


def assert_limits_like_a_filter(problem, weight_of):
    totals = [(s.h, sum(weight_of(key) * amount for key, amount in s.x.items())) for s in mo.rank(problem)]
    limit = sorted(total for _, total in totals)[len(totals) // 2]
    expected = [h for h, total in totals if total <= limit]
    assert len(expected) < len(totals)
    for each in (problem, pickle.loads(pickle.dumps(problem))):
        assert costs_of(mo.constrain(each, "road_toll", at_most=limit)) == expected


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("paths", {"source": "a", "target": "d"}),
        ("paths", {"source": "a", "target": "d", "directed": False}),
        ("cuts", {"source": "a", "target": "d", "directed": False}),
        ("flows", {"demands": {"a": -2, "d": 2}}),
        ("trees", {}),
        ("matchings", {}),
        ("arborescences", {}),
    ],
)
def test_a_column_of_an_edge_list(kind, options):
    tolls = {"cd": 1, "ab": 2, "bd": 4, "ac": 8, "bc": 16, "ad": 32}
    rows = [f"{u},{v},{cost},2,{toll}\n" for cost, ((u, v), toll) in zip("314159", tolls.items(), strict=True)]
    problem = read("from,to,km,capacity,Road toll\n" + "".join(rows), kind, weight="km", **options)
    assert_limits_like_a_filter(problem, lambda edge: tolls["".join(sorted(edge))])


@pytest.mark.parametrize("unmatched", [None, (20, 20)])
def test_a_column_of_an_assignment_in_any_order_and_with_forbidden_pairs(unmatched):
    rng = np.random.default_rng(0)
    pairs = [*product("abc", "wxyz")]
    tolls = {pairs[index]: int(rng.integers(100)) for index in rng.permutation(12)[:11]}
    costs = [*rng.integers(1, 30, 4), "inf", *rng.integers(1, 30, 6)]
    rows = [f"{row},{column},{cost},{tolls[row, column]}\n" for (row, column), cost in zip(tolls, costs, strict=True)]
    problem = read("worker,task,pay,Road toll\n" + "".join(rows), "assignments", weight="pay", unmatched=unmatched)
    assert_limits_like_a_filter(problem, tolls.__getitem__)


def test_a_column_of_items():
    problem = read("item;price;Road toll\na;1;0,5\nb;2;0,25\nc;4;2\n", "subsets", weight="price")
    assert_limits_like_a_filter(problem, [0.5, 0.25, 2].__getitem__)
    assert costs_of(mo.constrain(problem, "price", at_least=6)) == [6, 7]
    assert costs_of(mo.constrain(problem, [1, 1, 0], at_most=0)) == [0, 4]


@pytest.mark.parametrize("name", ["2", "cost2"])
def test_the_further_costs_of_dimacs(name):
    problem = read("p asn 4 4\nn 1\nn 2\na 2 4 1 5\na 1 3 1 5\na 1 4 3 1\na 2 3 3 1\n", weight=1)
    assert costs_of(mo.constrain(problem, name, at_most=9)) == [6]


def test_columns_outlast_between_and_regret():
    problem = read("from,to,km,toll\na,b,1,5\nb,c,1,0\na,c,5,0\n", "paths", source="a", target="b", weight="km")
    assert costs_of(mo.constrain(mo.regret(problem.between("a", "c")), "toll", at_most=1)) == [3]


def test_a_column_that_is_missing_or_flawed_is_named():
    problem = read("item,price,kg,litres\na,1,2,3\nb,2,n/a,4\n", "subsets", weight="price")
    with pytest.raises(mo.InvalidInput, match="'kg' among those with a number in every row: 'litres', 'price'"):
        mo.constrain(problem, "kg", at_most=1)


def test_a_column_of_a_list_of_jobs():
    tolls = {"a": 1, "b": 2, "c": 4}
    text = "job,minutes,road_toll\na,30,1\nb,50,2\nc,20,4\n"
    problem = read(text, machines=2, weight="minutes")
    assert len(costs_of(mo.constrain(problem, "road_toll", at_most=sum(tolls.values())))) == 8
    with pytest.raises(mo.Infeasible):
        costs_of(mo.constrain(problem, "road_toll", at_most=6))


def test_two_columns_of_times_are_named():
    with pytest.raises(mo.InvalidInput, match="there are 'time', 'cost'; name it with the option 'weight'"):
        read("job,machine,time,cost\na,m,1,2\nb,m,3,4\n", "schedules")
