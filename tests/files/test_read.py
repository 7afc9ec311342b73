"""Each format gives the problem that was written down: all its solutions are compared with values found by hand."""

import gzip
import io
import logging
import random
from itertools import permutations

import networkx as nx
import pandas as pd
import pytest

import mo_stream as mo

ROADS = "from,to,capacity,dry,flood\nplant,store,4,1,9\nplant,depot,4,2,1\ndepot,store,,2,1\n"
DEMANDS = "node,demand\nplant,-4\nstore,4\n"
ROAD_COSTS = [(4, 36), (7, 29), (10, 22), (13, 15), (16, 8)]
W1 = [[1, 15, 2], [4, 1, 15], [15, 2, 1]]
W2 = [[10, 1, 3], [2, 10, 1], [1, 3, 10]]


def read(text, kind=None, **options):
    return mo.read(io.BytesIO(text.encode()), kind, **options)


def all_costs(problem):
    return sorted(solution.f for solution in mo.rank(problem))


def best(problem):
    return next(mo.rank(problem))


def assignment_costs(*matrices):
    orders = permutations(range(len(matrices[0])))
    return sorted(tuple(sum(w[i][j] for i, j in enumerate(order)) for w in matrices) for order in orders)


def as_text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def test_dimacs_flow_with_scenarios_bounds_and_parallel_arcs():
    text = "c two ways\np min 3 2\nn 1 3\nn 2 -3\na 1 2 1 3 5 1\na 1 2 0 1 -2 7\n"
    assert all_costs(read(text)) == [(8, 9), (15, 3)]
    assert all_costs(read(text, weight=2)) == [(3,), (9,)]
    assert dict(best(read(text, weight=1)).x) == {(1, 2, 0): 2, (1, 2, 1): 1}
    assert all_costs(read(text, offsets=(1, 100))) == [(9, 109), (16, 103)]


def test_integers_stay_exact():
    cost = 2**53 + 1
    solution = best(read(f"p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 inf {cost}\n"))
    assert solution.f == (3 * cost,) and dict(solution.x) == {(1, 2): 3}
    assert best(read(f"{cost},inf\ninf,{cost}.0\n")).f == (2 * cost,)
    assert best(read(f"from,to,km\na,b,{cost}\n", "trees")).f == (cost,)


def test_dimacs_assignment_keeps_its_node_numbers():
    text = "p asn 5 4\nn 4\nn 2\na 2 1 5\na 2 3 1\na 4 3 2\na 4 5 9\n"
    assert all_costs(read(text)) == [(7,), (10,), (14,)]
    assert set(best(read(text)).x) == {(2, 1), (4, 3)}
    assert best(read(text, maximize=True, unmatched=(0, 0))).g == 14


def test_dimacs_paths_and_cuts():
    arcs = "a 1 2 5\na 2 3 2\na 1 3 9\n"
    assert all_costs(read("p sp 3 3\n" + arcs, source=1, target="3")) == [(7,), (9,)]
    assert all_costs(read("p sp 3 3\n" + arcs, "arborescences", root=1)) == [(7,), (14,)]
    assert all_costs(read("p max 3 3\nn 1 s\nn 3 t\n" + arcs)) == [(11,), (14,)]
    assert all_costs(read("p max 3 3\nn 1 s\nn 3 t\n" + arcs, target=2)) == [(5,), (14,)]


@pytest.mark.parametrize(
    "demands",
    [
        DEMANDS,
        "Supply;City\n4;plant\n-4;store\n0;elsewhere\n",
        "name,x,supply,demand\nplant,0.5,4,\nstore,1.5,1,5\n",
        {"plant": -4, "store": 4},
    ],
)
def test_flow_with_demands(demands):
    problem = read(ROADS, demands=io.StringIO(demands) if isinstance(demands, str) else demands)
    assert all_costs(problem) == ROAD_COSTS


@pytest.mark.parametrize("ends", ["source,target", "FROM,To", "Tail,Head", "From Node,to_node", "origin,destination"])
def test_usual_headers(ends):
    assert all_costs(read(ROADS.replace("from,to", ends), demands=io.StringIO(DEMANDS))) == ROAD_COSTS


def test_columns_by_name():
    text = "b,a,min,max,capacity,km\nt,s,1,2,7,100\nt,s,0,2,1,100\n"
    options = {"ends": ("a", "b"), "lower": "min", "capacity": "MAX", "weight": "capacity", "demand": "need"}
    assert all_costs(read(text, demands=io.StringIO("id,need\ns,-2\nt,2\n"), **options)) == [(8,), (14,)]


def test_the_log_says_which_columns_were_taken(caplog):
    caplog.set_level(logging.INFO, "mo_stream")
    problem = read("id,from,to,note,dry,flood\n7,a,b,old,1,2\n", "trees")
    assert all_costs(problem) == [(1, 2)]
    assert "not taken as costs: 'id', 'note'" in caplog.text and "scenarios: dry, flood" in caplog.text


@pytest.mark.parametrize(
    ("kind", "options", "expected"),
    [
        ("trees", {}, [7, 11, 13, 14]),
        ("paths", {"source": 1, "target": 4}, [7, 8]),
        ("paths", {"source": 4, "target": 1, "directed": False}, [7, 8]),
        ("arborescences", {"root": "1"}, [7, 11]),
        ("matchings", {}, [5, 10]),
        ("matchings", {"perfect": False}, [0, 1, 2, 4, 5, 8, 10]),
        ("cuts", {"source": 1, "target": 4}, [9, 10, 12, 13]),
    ],
)
@pytest.mark.parametrize("header", ["source target km\n", "", "# from networkx\n"])
def test_each_kind_of_graph(header, kind, options, expected):
    assert [f for (f,) in all_costs(read(header + "1 2 1\n2 3 2\n3 4 4\n1 4 8\n", kind, **options))] == expected


def test_an_edge_is_not_mistaken_for_a_header():
    assert all_costs(read("u v 1\nv w 2\nu w 4\n", "trees")) == [(3,), (5,), (6,)]
    assert all_costs(read("from,to,2030,2040\na,b,1,2\n", "trees")) == [(1, 2)]


def test_labels_are_integers_only_if_all_are():
    assert set(best(read("from,to\n1,2.0\n2,3\n", "arborescences")).x) == {(1, 2), (2, 3)}
    assert set(best(read("from,to\n7,007\n007,NA\n", "arborescences")).x) == {("7", "007"), ("007", "NA")}


def test_a_cut_is_weighed_by_capacity():
    assert all_costs(read("from,to\ns,t\ns,m\nm,t\n", "cuts", source="s", target="t")) == [(2,), (2,)]
    assert all_costs(read(ROADS, "cuts", source="plant", target="store")) == [(8,)]
    assert all_costs(read(ROADS, "cuts", source="plant", target="store", weight="dry")) == [(3,), (3,)]


@pytest.mark.parametrize(
    ("text", "options", "pair"),
    [
        (as_text(W1), {}, (2, 2)),
        (as_text(W1, "  "), {}, (2, 2)),
        ("Costs,,\n\n" + as_text(W1), {}, (2, 2)),
        ("x,y,z\n" + as_text(W1), {}, (2, "z")),
        (as_text([name, *row] for name, row in zip("pqr", W1, strict=True)), {}, ("r", 2)),
        (pd.DataFrame(W1).to_csv(), {}, (2, 2)),
        (pd.DataFrame(W1, list("pqr"), list("xyz")).to_csv(), {}, ("r", "z")),
        (pd.DataFrame(W1, list("pqr"), list("xyz")).to_csv(index_label=False), {}, ("r", "z")),
        (pd.DataFrame(W1, list("pqr"), list("xyz")).to_string(), {}, ("r", "z")),
        (pd.DataFrame(W1, [7, 5, 9], [30, 10, 20]).to_csv(index_label="worker / task"), {}, (9, 20)),
        (pd.DataFrame(W1, [7, 5, 9], [30, 10, 20]).to_csv(index_label="0"), {"labels": "both"}, (9, 20)),
        ("3\n 1 15 2 4\n1 15 15 2\n1\n", {}, (3, 3)),
        ("3\n" + as_text(W1, " "), {}, (3, 3)),
        ("3\n" + as_text(((i + 1, j + 1, W1[i][j]) for i in range(3) for j in range(3)), " "), {}, (3, 3)),
        (
            "worker,task,cost\n" + as_text(("pqr"[i], j, W1[i][j]) for i in range(3) for j in range(3)),
            {"kind": "assignments"},
            ("r", 2),
        ),
    ],
)
def test_forms_of_an_assignment(text, options, pair):
    problem = read(text, **options)
    assert all_costs(problem) == assignment_costs(W1)
    assert pair in best(problem).x


def test_sparse_orlib_file_with_as_many_numbers_as_a_full_one():
    pairs = [(i, i, 1) for i in range(1, 7)] + [(i, i % 6 + 1, 2) for i in range(1, 7)]
    assert all_costs(read("6\n" + as_text(pairs, " "))) == [(6,), (12,)]


def test_a_matrix_for_each_scenario_is_matched_by_label(tmp_path):
    paths = [tmp_path / "day.csv", tmp_path / "night.csv.gz"]
    pd.DataFrame(W1, list("pqr"), list("xyz")).to_csv(paths[0])
    pd.DataFrame(W2, list("pqr"), list("xyz")).loc[list("qrp"), list("zyx")].to_csv(paths[1])
    assert all_costs(mo.read(paths)) == assignment_costs(W1, W2)
    assert all_costs(mo.read(paths, weight="night")) == assignment_costs(W2)


def test_subsets():
    assert all_costs(read("item,dry,flood\nx,1,-2\ny,-3,4\nz,2,2\n", "subsets", size=2)) == [(-2, 2), (-1, 6), (3, 0)]
    assert all_costs(read("1\n2\n", "subsets")) == [(0,), (1,), (2,), (3,)]


@pytest.mark.parametrize("graph_type", [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph])
def test_graphml_gives_the_graph_that_was_saved(graph_type, tmp_path):
    rng = random.Random(0)
    graph = graph_type()
    for _ in range(14):
        graph.add_edge(*rng.sample("abcdé", 2), dry=rng.randrange(9), flood=rng.random(), note="old")
    nx.write_graphml(graph, tmp_path / "roads.graphml.gz", encoding="latin-1")
    problem = mo.read(tmp_path / "roads.graphml.gz", "paths", source="a", target="é", weight=["dry", "flood"])
    expected = all_costs(mo.Paths(graph, "a", "é", ["dry", "flood"]))
    assert len(expected) > 1 and all_costs(problem) == expected


def test_graphml_flow_with_demands_and_defaults():
    graph = nx.DiGraph(edge_default={"weight": 2})
    graph.add_nodes_from([("s", {"demand": -2}), ("t", {"demand": 2})])
    graph.add_edges_from([("s", "t", {"weight": 1, "capacity": 1}), ("s", "m"), ("m", "t")])
    assert all_costs(read("\n".join(nx.generate_graphml(graph)), "flows")) == [(5,), (8,)]


CLEAN = "from,to,dry,flood\nKöln,New York,1.5,1200\nKöln,b,-2,3.25\nb,New York,4,1\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "two encodings": CLEAN.encode().replace("ö".encode(), b"\xf6", 1),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "decomposed": CLEAN.replace("ö", "o\u0308", 1),
    "no-break space": CLEAN.replace(" ", "\xa0", 1),
    "crlf": CLEAN.replace("\n", "\r\n") + "\x1a",
    "cr": CLEAN.replace("\n", "\r"),
    "spaces": CLEAN.replace(",", " , "),
    "quotes and spaces": CLEAN.replace("Köln", ' "Köln" '),
    "empty rows": CLEAN.replace("\n", "\n\n , ,,\n"),
    "empty column": CLEAN.replace("\n", ",\n"),
    "title": "Roads, as of 2024\nExported by: accounts\n\n" + CLEAN,
    "decimal commas": "sep=;\n" + SEMICOLONS,
    "thousands points": SEMICOLONS.replace("1200", "1.200"),
    "thousands spaces": SEMICOLONS.replace("1200", "1\u202f200,00"),
    "thousands commas": CLEAN.replace("1200", '"1,200"'),
    "semicolons with points": CLEAN.replace(",", ";"),
    "typeset": CLEAN.replace("-2", "−2").replace("1200", "1.2E+03"),
    "index": pd.read_csv(io.StringIO(CLEAN)).to_csv(),
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(form):
    data = SAVED[form]
    problem = mo.read(io.BytesIO(data if isinstance(data, bytes) else data.encode()), "arborescences")
    found = {frozenset(solution.x): solution.f for solution in mo.rank(problem)}
    assert found == {
        frozenset([("Köln", "New York"), ("Köln", "b")]): (-0.5, 1203.25),
        frozenset([("Köln", "b"), ("b", "New York")]): (2, 4.25),
    }


def test_a_guessed_code_page_is_reported_and_can_be_named(caplog):
    data = "from,to\nОмск,Тверь\n".encode("cp1251")
    assert set(best(mo.read(io.BytesIO(data), "arborescences", encoding="cp1251")).x) == {("Омск", "Тверь")}
    assert not caplog.text
    mo.read(io.BytesIO(data), "arborescences")
    assert "line 2: not UTF-8" in caplog.text


def test_the_decimal_mark_can_be_named():
    text = "from;to;km\na;b;1.250\n"
    assert [best(read(text, "trees", decimal=mark)).g for mark in ".,"] == [1.25, 1250]


@pytest.mark.parametrize(
    ("text", "kind", "doubt"),
    [
        ("from,to,km\nDepot,b,1\ndepot,b,2\n", "trees", "'Depot' and 'depot' are taken as two"),
        ("from,to,km\na,b,1\nb,a,1\n", "trees", "both directions"),
        (ROADS, "flows", "circulations"),
    ],
)
def test_doubts_are_logged(text, kind, doubt, caplog):
    read(text, kind)
    assert doubt in caplog.text
