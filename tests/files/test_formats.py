"""A graph or a matrix, saved by another library in each format, gives the solutions of the original."""

import io
import json
import random
import re
import subprocess
import sys
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
import scipy.io
import scipy.sparse

import mo_stream as mo
from benchmarks.differential.files import GML, GRAPHML, JSON, TNTP
from mo_stream._files import text as text_module

from .test_read import ROAD_COSTS, ROADS, W1, W2, all_costs, assignment_costs, best

TREES = {"kind": "trees"}
A_TO_C = {"kind": "paths", "source": "a", "target": "c"}
ROAD_ROWS = [
    ["from", "to", "capacity", "dry", "flood"],
    ["plant", "store", 4, 1, 9],
    ["plant", "depot", 4, 2, 1],
    ["depot", "store", None, 2, 1],
]
DEMAND_ROWS = [["node", "demand"], ["plant", -4], ["store", 4]]


def read(content, **options):
    if isinstance(content, str | bytes):
        content = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return mo.read(content, **options)


def costs(content, **options):
    return [f[0] if len(f) == 1 else f for f in all_costs(read(content, **options))]


def saved(write):
    write(data := io.BytesIO())
    return data.getvalue()


def workbook(change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    return saved(book.save)


def rewritten(data, old, new):
    """A workbook with a change in its XML."""
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(out := io.BytesIO(), "w", 8) as target:
        for name in source.namelist():
            target.writestr(name, re.sub(old, new, source.read(name)))
    return out.getvalue()


def distances(graph):
    frame = nx.to_pandas_adjacency(graph, nonedge=np.inf)
    return frame.mask(np.eye(len(graph), dtype=bool), 0)


# Each has the nodes 1 to n, except those that count from 0.
WRITERS = {
    "GML": lambda graph: "\n".join(nx.generate_gml(graph)),
    "GraphML": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "Pajek": lambda graph: "\n".join(nx.generate_pajek(graph)),
    "JSON": lambda graph: json.dumps(nx.node_link_data(graph)),
    "edge list": lambda graph: "\n".join(nx.generate_edgelist(graph)),
    "edge list with commas": lambda graph: "\n".join(nx.generate_edgelist(graph, ",")),
    "commented header": lambda graph: "# source target km\n" + "\n".join(nx.generate_edgelist(graph, data=["weight"])),
    "counts": lambda graph: f"5\n{graph.size()}\n" + "\n".join(nx.generate_edgelist(graph, data=["weight"])),
    "pandas": nx.to_pandas_edgelist,
    "pandas with an index": lambda graph: nx.to_pandas_edgelist(graph).set_index(["source", "target"]),
    "pandas, shuffled": lambda graph: nx.to_pandas_edgelist(graph).iloc[::-1],
    "polars": lambda graph: pl.DataFrame(nx.to_pandas_edgelist(graph).to_dict("list")),
    "Excel": lambda graph: saved(lambda data: nx.to_pandas_edgelist(graph).to_excel(data, startrow=2, startcol=1)),
    "Matrix Market": lambda graph: saved(lambda data: scipy.io.mmwrite(data, nx.to_scipy_sparse_array(graph))),
    "dense Matrix Market": lambda graph: saved(lambda data: scipy.io.mmwrite(data, distances(graph).to_numpy())),
    "distances": lambda graph: distances(graph).to_csv(),
    "distances under a header": lambda graph: distances(graph).to_csv(index=False),
    "distances after labels": lambda graph: distances(graph).to_csv(header=False),
    "distances under their size": lambda graph: "5\n" + distances(graph).to_csv(header=False, index=False, sep=" "),
    "distances in a frame": distances,
    "distances in a sheet": lambda graph: saved(distances(graph).to_excel),
}


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("form", WRITERS)
def test_every_form_gives_the_same_solutions(form, directed):
    for seed in range(3):
        rng = random.Random(seed)
        graph = nx.path_graph(range(1, 6), nx.DiGraph if directed else nx.Graph)
        graph.add_edges_from(rng.sample(range(1, 6), 2) for _ in range(6))
        nx.set_edge_attributes(graph, {edge: rng.randrange(1, 40) / [1, 4, 1][seed] for edge in graph.edges}, "weight")
        if directed:
            problems = read(WRITERS[form](graph), kind="paths", source=1, target=5), mo.Paths(graph, 1, 5)
        else:
            problems = read(WRITERS[form](graph), kind="trees"), mo.Trees(graph)
        found, expected = (
            sorted((s.f, sorted(sorted(map(int, edge)) for edge in s.x)) for s in mo.rank(problem))
            for problem in problems
        )
        assert found == expected


def graphml(keys, edges, edgedefault="directed"):
    graph = f'<graph edgedefault="{edgedefault}"><node id="a"/><node id="b"/><node id="c"/>{edges}</graph>'
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{keys}{graph}</graphml>'


def edge(tail, head, weight=None, more="", attributes=""):
    data = "" if weight is None else f'<data key="w">{weight}</data>'
    return f'<edge source="{tail}" target="{head}" {attributes}>{data}{more}</edge>'


KEY = '<key id="w" for="edge" attr.name="weight" attr.type="int"/>'
TRIANGLE = edge("a", "b", 1) + edge("b", "c", 2) + edge("a", "c", 4)
TOLL = '<key id="t" for="edge" attr.name="toll" attr.type="boolean"><default> 0 </default></key>'
PAJEK = '% roads\n*Network n\n*Vertices 3\n1 "a"\n2 "b b" 0.1 0.2\n3 "c"\n'
WRAPPED = json.dumps(
    {
        "directed": True,
        "nodes": [
            {"id": node, "data": data} for node, data in [("a", {"supply": 2}), ("b", None), ("c", {"demand": 2})]
        ],
        "links": [
            {"source": tail, "target": head, "data": {"km": km, "capacity": "1"}}
            for tail, head, km in [("a", "b", "1"), ("b", "c", "2"), ("a", "c", "4")]
        ],
    }
)
MARKET = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        *(
            (
                graphml(f'<key id="w" {scope}><default>2</default></key>', edge("a", "b", 1) + edge("b", "c")),
                A_TO_C,
                [3],
            )
            for scope in ['for="edge" attr.name="km"', 'for="all" attr.name="km"', 'attr.name="km"', ""]
        ),
        *(
            (
                graphml(KEY + TOLL, edge("a", "c", 4, f'<data key="t">{word}</data>')),
                {**A_TO_C, "weight": "weight"},
                [4],
            )
            for word in ["true", "False", "1", "\n 0 "]
        ),
        (graphml(KEY, edge("c", "a", 1, attributes='directed="0"') + edge("c", "a", 2) + TRIANGLE), A_TO_C, [1, 3, 4]),
        (graphml(KEY, edge("c", "a", 1, attributes='directed="1"') + TRIANGLE, "undirected"), A_TO_C, [3, 4]),
        (graphml(KEY, TRIANGLE + "<!-- <graph> <edge /> <!ENTITY -->"), A_TO_C, [3, 4]),
        (graphml(KEY, edge("a", "c", "1<!-- km -->2")), A_TO_C, [12]),
        (graphml(KEY + '<key id="demand"><default>0</default></key>', TRIANGLE), A_TO_C, [3, 4]),
        (PAJEK + "*Arcs\n1 2\n3 1 1\n*Edges\n3 2 2 c Red\n1 3 4\n", A_TO_C, [3, 4]),
        (PAJEK + "*Matrix\n0 1 4\n0 0 2.5\n0 0 0\n", A_TO_C, [3.5, 4]),
        (PAJEK + "*Matrix\n0 1 4\n1 0 2\n4 2 0\n", TREES, [3, 5, 6]),
        ("*Vertices 2\n1 a 0 0 box supply 2\n2 b 0 0 box demand 2\n*Arcs\n1 2 3 capacity 5\n", {"kind": "flows"}, [6]),
        ("-,1,4\n1,-,2\n4,2,-\n", {**TREES, "labels": "none"}, [3, 5, 6]),
        ("*vertices 3\n*edgeslist\n1 2 3\n", TREES, [2]),
        (GML.replace("1e3", "5e-1"), {"kind": "paths", "source": "A", "target": "C"}, [0.5, 2]),
        (GML.replace('"A"', '"Köln"').replace("1e3", "Inf"), {"kind": "paths", "source": "Köln", "target": "C"}, [2]),
        (JSON, {"kind": "flows"}, [1.5]),
        (JSON, {"kind": "paths", "source": "A", "target": (np.int64(0), 1)}, [1.5]),
        (JSON, {"demands": {"A": np.int64(-2), (0, np.int64(1)): 2}}, [3]),
        ("a b {'km': np.float64(1.5)}\nb c {'km': 2}\na c {'km': inf}\n", A_TO_C, [3.5]),
        ("a b {}\nb c {}\n", A_TO_C, [2]),
        (MARKET + "2 3 3\n1 1 0\n1 3 5\n2 3 1\n", {}, [1]),
        (MARKET.replace("real", "pattern") + "3 3 2\n1 2\n2 3\n", TREES, [2]),
        (TNTP, {"kind": "paths", "source": 1, "target": 3}, [4]),
        (TNTP, {"kind": "paths", "source": 2, "target": 3}, [1]),
        (TNTP, {"kind": "arborescences", "root": 1}, [5]),
        (TNTP.replace("9.5", "9"), {"demands": {1: -1, 3: 1}}, [4]),
        (TNTP.replace("NODE> 3", "NODE> 1"), {"kind": "paths", "source": 1, "target": 3}, [2, 4]),
        (",u,v,w\nu,-,1,4\nv,1,-,2\nw,4,2,-\n", TREES, [3, 5, 6]),
        (",a,b,c\nb,1,0,2\na,0,1,4\nc,4,2,0\n", A_TO_C, [3, 4]),
        ("0,1,4\n1,0,2\n4,2,0\n", TREES, [3, 5, 6]),
        ("0,1,2\n0,1,4\n1,0,2\n4,2,0\n", TREES, [3, 5, 6]),
        ("inf,0,4\ninf,inf,2\ninf,inf,inf\n", TREES, [2, 4, 6]),
        ("9,1,4\n7,8,2\n7,7,9\n", {"kind": "paths", "source": 0, "target": 2, "labels": "none"}, [3, 4]),
        ("% to from capacity km\nc a 9 4\n", A_TO_C, [4]),
        ("# from a to c\na c 1 2\n", {**A_TO_C, "ends": (1, 2)}, [(1, 2)]),
        ("# from to dry flood\na c 1 2\n", {**A_TO_C, "weight": "cost2"}, [2]),
        ("a b\nb c\na c\n", A_TO_C, [1, 2]),
        ("1 2\n2 3\n1 3\n3 4\n", {"kind": "paths", "source": 1, "target": 2, "ends": (1, 2)}, [1]),
        (WRAPPED, A_TO_C, [3, 4]),
        (WRAPPED.replace('"data": {', '"attributes": {'), {"kind": "flows"}, [7]),
        ("a c {'km': 2, 'graphics': {'width': 3}}\n", A_TO_C, [2]),
        ("from,to,km\n#1,#2,1\n#2,#3,2\n", TREES, [3]),
        (MARKET + "2 2 3\n1 1 +1.5D+01\n2 2 1\n1 2 1.7976931348623157E308\n", {}, [16]),
        (MARKET.replace("real", "integer") + f"1 2 2\n1 1 {sys.maxsize}\n1 2 +3\n", {}, [3]),
        (graphml(KEY, edge("a", "c", "1,500")), {**A_TO_C, "decimal": ","}, [1.5]),
        (PAJEK + "*Arcs\n1 3 1,5\n", {**A_TO_C, "decimal": ","}, [1.5]),
        (JSON, {"kind": "flows", "decimal": ","}, [1.5]),
    ],
)
def test_what_the_formats_allow(content, options, expected, caplog):
    assert costs(content, **options) == expected
    assert not caplog.text


@pytest.mark.parametrize(
    ("content", "options", "warning", "expected"),
    [
        ("3 3\n7 8\n8 9\n7 9\n", {"kind": "paths", "source": 7, "target": 9}, "numbers of nodes and edges", [1, 2]),
        ("3 3 3\n7 8 1\n8 9 2\n7 9 4\n", TREES, "numbers of nodes and edges", [3, 5, 6]),
        ("0,1.5\n4,1.5\n", TREES, "'1.5' looks like a cost", [2]),
        ("from,to\nBern,x\nBern.,x\n", TREES, "'Bern' and 'Bern.' are taken as two", [2]),
        ("from,to\nBern,x\nＢｅｒｎ,x\n", TREES, "are taken as two", [2]),
        (graphml(KEY, TRIANGLE + edge("a", "C", 1)), A_TO_C, "'C', which is not among the nodes", [3, 4]),
        (TNTP, TREES, "FIRST THRU NODE is not applied", [2, 5, 5]),
        (TNTP.replace("LINKS> 3", "LINKS> 4"), {"kind": "arborescences", "root": 1}, "4 links are declared", [5]),
        (GML.replace('"C"', '"A"'), {"kind": "paths", "source": 0, "target": 1}, "called by their ids", [2, 1000]),
        (JSON.replace('"directed": true,', ""), {"kind": "paths", "source": (0, 1), "target": "A"}, "both ways", [1.5]),
        (graphml(KEY + '<key id="size"><default>1</default></key>', edge("a", "c", 4)), A_TO_C, "'size'", [(4, 1)]),
        ("a c {'cost': {'dry': 3, 'flood': 4}}\n", A_TO_C, "the numbers inside 'cost'", [1]),
        (graphml(KEY, edge("a", "c", "<km>4</km>")), A_TO_C, "the numbers inside 'weight'", [1]),
        (PAJEK + '*Arcs\n1 3 l "4"\n', A_TO_C, "not taken as costs: 'label'", [1]),
        ("10,20,30\n0,1,4\n1,0,2\n4,2,0\n", {"kind": "paths", "source": 0, "target": 1}, "'labels' to columns", [4]),
        ("10,0,1,4\n20,1,0,2\n30,4,2,0\n", {"kind": "paths", "source": 10, "target": 0}, "'labels' to rows", [(1, 4)]),
        ("1 2 1\n2 3 2\n#1 3 1\n", TREES, "line 3: '#1' is taken as a node", [4]),
        ("from,to,km\na,b,1\n# a,b,2\n", TREES, "line 3: '# a' is taken as a node", [3]),
    ],
)
def test_what_is_guessed_is_said(content, options, warning, expected, caplog):
    assert costs(content, **options) == expected
    assert warning in caplog.text


def test_the_sheets_of_a_workbook(caplog):
    book = workbook(notes=[["Costs of a shift"]], day=W1, night=W2)
    assert all_costs(read(book)) == assignment_costs(W1, W2) and "left out: 'notes'" in caplog.text
    assert all_costs(read(workbook(notes=[["Week", 12], ["by me"]], night=W2), weight="night")) == assignment_costs(W2)
    assert costs(workbook(dry=[[0, 1], [1, 0]], flood=[[0, 5], [5, 0]]), kind="trees") == [(1, 5)]
    both = workbook(nodes=DEMAND_ROWS, roads=ROAD_ROWS)
    assert all_costs(read(both, kind="flows")) == all_costs(read(ROADS, demands=io.BytesIO(both))) == ROAD_COSTS
    hidden = workbook(lambda book: setattr(book["old"], "sheet_state", "hidden"), day=W1, old=W2)
    assert all_costs(read(hidden)) == assignment_costs(W1) and "hidden sheet 'old'" in caplog.text


def test_the_cells_of_a_workbook(caplog):
    formula = workbook(day=[[1.25, "=2+3"], ["7", 1]])
    with pytest.raises(mo.InvalidInput, match="sheet 'day', cell B1: a formula without a stored result"):
        read(formula)
    computed = rewritten(formula, rb"</f><v ?/>|</f><v></v>", b"</f><v>5</v>")
    assert costs(computed) == costs(computed, decimal=",") == [2.25, 12]
    assert costs(rewritten(computed, rb'ref="A1:B2"', b'ref="A1"')) == [2.25, 12]
    read(workbook(lambda book: book["roads"].merge_cells("C2:C3"), roads=ROAD_ROWS), kind="flows")
    assert "merged cells C2:C3" in caplog.text


def test_text_in_a_workbook_that_reads_with_either_decimal_mark(caplog):
    book = workbook(roads=[["from", "to", "km"], ["a", "b", "1,500"], ["b", "c", 2.5]])
    assert costs(book, **TREES, decimal=",") == [4]
    assert not caplog.text
    assert costs(book, **TREES) == [1502.5]
    assert "row 2: the text '1,500'" in caplog.text


def test_the_size_limit_holds_for_an_unpacked_workbook(monkeypatch):
    monkeypatch.setattr(text_module, "MAX_BYTES", 2**20)
    book = workbook(day=W1)
    padded, far_down = (
        rewritten(book, b"</sheetData>", b" " * 2**20 + b"</sheetData>"),
        rewritten(book, b'r="3"', b'r="9999999999"'),
    )
    for data in (padded, far_down, workbook(day=[{16000: 1}] * 10)):
        with pytest.raises(mo.InvalidInput, match="limit of 1 MiB"):
            read(data)


def test_a_workbook_without_openpyxl_names_the_extra(monkeypatch):
    book = workbook(day=W1)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(mo.InvalidInput, match=re.escape("mo_stream[excel]")):
        read(book)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_frame_wherever_a_table_is_taken(frame, caplog):
    def of(names, *rows):
        return frame(dict(zip(names, map(list, zip(*rows, strict=True)), strict=True)))

    assert all_costs(read(of(*ROAD_ROWS), demands=of(*DEMAND_ROWS))) == ROAD_COSTS
    assert all_costs(read([of(["cut", "weld", "paint"], *matrix) for matrix in (W1, W2)])) == assignment_costs(W1, W2)
    assert set(best(read(of(["who", "cut", "weld"], ["ann", 1, 5], ["bob", 5, 1]))).x) == {
        ("ann", "cut"),
        ("bob", "weld"),
    }
    assert costs(of(["2030", "2040"], [1, 2], [2**53 + 1, 4]), kind="subsets", size=1) == [(1, 2), (2**53 + 1, 4)]
    assert not caplog.text
    with pytest.raises(mo.InvalidInput, match="<DataFrame>, row 1: the cost under 'km' is empty"):
        read(of(["from", "to", "km"], ["a", "b", 1.5], ["b", "c", None]), kind="trees")


def test_the_index_of_a_frame(caplog):
    assert (2, 2) in best(read(pd.DataFrame(W1))).x
    assert (9, 20) in best(read(pd.DataFrame(W1, [7, 5, 9], [30, 10, 20]))).x
    assert costs(pd.DataFrame([[7, 8, 1], [8, 9, 2]]), kind="trees", ends=(0, 1)) == [3]
    assert costs(pd.DataFrame([[7, 8, 1], [8, 9, 2]]), kind="trees") == [3]
    assert costs(pd.DataFrame({"year": [2030, 2040], "km": [3, 1]}).set_index("year"), kind="subsets", size=1) == [1, 3]
    demands = pd.Series({"plant": -4, "store": 4}, name="demand")
    assert all_costs(read(ROADS, demands=demands)) == all_costs(read(ROADS, demands=demands.to_frame())) == ROAD_COSTS
    assert not caplog.text


def test_a_column_of_a_frame_that_may_be_labels_is_said(caplog):
    read(pd.DataFrame({"Fahrer": [17, 4], "cut": [50, 70], "weld": [60, 90]}))
    assert "may be labels or costs" in caplog.text


def test_all_columns_of_numbers_reach_the_problem(caplog):
    text = "from,to,capacity,km,toll,age,note\na,c,,4,1.5,3,x\na,b,2,1,0,,y\n"
    graph = best(read(text, **A_TO_C, weight="km")).to_networkx()
    assert graph.edges["a", "c"] == {"km": 4, "capacity": np.inf, "toll": 1.5} and not caplog.text


REFUSED = [
    ("NAME: t\nDIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nEOF\n", TREES, "TSPLIB"),
    ("@nodes\nlabel\n0\n1\n@arcs\n\t\tcost\n0\t1\t5\n", TREES, "LEMON"),
    ("digraph roads {\na -> b\n}\n", TREES, "DOT"),
    ("\n".join(nx.generate_gexf(nx.path_graph(2))), TREES, "GEXF"),
    ("NAME t\nROWS\n N COST\nCOLUMNS\n", {}, "MPS"),
    (saved(lambda data: np.save(data, W1)), {}, "a NumPy array"),
    (saved(lambda data: np.savez(data, W1)), {}, "a NumPy archive"),
    (saved(pl.DataFrame({"a": [1]}).write_parquet), {}, "Parquet"),
    ("[[1, 2], [3, 4]]", TREES, "JSON is not in the node-link form"),
    (JSON[:-5], TREES, "not valid JSON"),
    (JSON.replace('"source": "A"', '"source": 0'), TREES, "the end 0, which is the id of no node"),
    (JSON.replace("1.5", "1e999"), TREES, "'1e999', not a number"),
    (JSON.replace('"km"', '"km": 3, "km"'), TREES, "a name is repeated"),
    (GML.replace("km 2", "km 2,5"), TREES, "not valid GML"),
    (GRAPHML.replace("<edge ", '<edge directed="false" ', 1), {"kind": "flows"}, "some edges are directed and some"),
    (PAJEK + "*Arcs\n1 2 1O\n", TREES, "line 8: the weight is '1O'"),
    (PAJEK + "*Arcs\n1 2 1 5\n", TREES, "line 8: expected 'TAIL HEAD WEIGHT'"),
    (PAJEK + "*Arcs\n1 4 1\n", TREES, "line 8: vertex 4 is not between 1 and 3"),
    ("*Vertices 1000000000000\n", TREES, "1000000000000 nodes are declared"),
    ("a b {'km': 1}\nb {'km': 1}\n", TREES, "line 2: expected a networkx edge"),
    ("a b {'km': 1}\nb c {'km': 1,5}\n", TREES, "line 2: expected a networkx edge"),
    (MARKET + "2 2 1\n1 2 1,5\n", {}, "line 3: expected an entry"),
    (MARKET + "2 2 1\n1 2 1e999\n", {}, "line 3: the cost is '1e999'"),
    (MARKET.replace("real", "integer") + f"1 1 1\n1 1 {2**63}\n", {}, "Integer out of range"),
    (MARKET + "2 2 1\n1 3 1\n", {}, "not valid Matrix Market"),
    (MARKET + "2 2 2\n1 2 1\n1 2 5\n", {}, "the pair 1, 2 is already on entry 1"),
    (MARKET + "2 2 1000000000000\n1 2 1\n", {}, "line 2: 1000000000000 Matrix Market entries are declared"),
    (MARKET + "1000000000000 2 1\n1 2 1\n", {}, "line 2: 1000000000000 nodes are declared"),
    (MARKET.replace("real", "complex") + "2 2 1\n1 2 1 1\n", {}, "of real numbers"),
    (MARKET + "2 3 1\n1 2 1\n", TREES, "needs a square matrix"),
    ("0,1,0\n1,0,2\n0,2,0\n", TREES, "the 0 in row 0, column 2 may be a cost or no edge"),
    (",a,b\na,0,1\nb,2,0\n", TREES, "'a' to 'b' differs from 'b' to 'a'"),
    ("-,1,4\n1,-,2\n4,2,-\n", TREES, "it may be a cost, or a corner"),
    ("0,1\n1,0\n", {"kind": "flows"}, "a flow needs a list of edges"),
    (workbook(one=ROAD_ROWS, two=ROAD_ROWS), TREES, "trees come in one sheet"),
    (workbook(day=[[1, 2], [3, "#DIV/0!"]]), {}, "sheet 'day', row 2: cell 2 is '#DIV/0!'"),
    (workbook(day=[]), {}, "the workbook has no data"),
    (pd.DataFrame(), {}, "no rows or no columns"),
]


@pytest.mark.parametrize(("content", "options", "message"), REFUSED, ids=[message for *_, message in REFUSED])
def test_refusals(content, options, message):
    with pytest.raises(mo.InvalidInput, match=re.escape(message)):
        read(content, **options)


def test_no_parser_is_imported_before_it_is_needed():
    check = "import sys, mo_stream; assert not {'openpyxl', 'pandas', 'polars', 'scipy.io'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)


def test_gml_as_drawing_programs_save_it():
    content = """graph [ directed "0" node [ id 0 label "a" ] node [ id 1 label "c" ]
        edge [ source 1 target 0 LabelGraphics [ text "7" ] ] ]"""
    assert next(mo.rank(read(content, weight="label", **A_TO_C))).h == 7


def test_a_graphml_attribute_given_twice_is_a_doubt(caplog):
    content = """<graphml><key id="w" for="edge" attr.name="weight" attr.type="int"/><graph edgedefault="directed">
        <node id="a"/><node id="c"/><edge source="a" target="c"><data key="w">1</data><data key="w">2</data></edge>
        </graph></graphml>"""
    read(content, **A_TO_C)
    assert "'weight' twice" in caplog.text


def test_repeated_entries_of_a_narrow_sparse_matrix_add_up():
    matrix = scipy.sparse.coo_array((np.array([200, 100], np.uint8), ([0, 0], [1, 1])), shape=(2, 2))
    assert next(mo.rank_paths(matrix, 0, 1)).h == 300 and matrix.nnz == 2


def test_the_old_row_numbers_of_a_sorted_frame_are_no_labels(caplog):
    edges = pd.DataFrame([(1, 2, 5), (2, 3, 6), (1, 3, 20)]).sort_values(2, ascending=False)
    assert next(mo.rank(mo.read(edges, "paths", source=1, target=3))).h == 11
    assert next(mo.rank(mo.read(edges, "trees", ends=(0, 1)))).h == 11
    mo.read(edges, "trees", ends=(1, 2))
    assert "the first two columns are 0 and 1" in caplog.text
    crew = pd.DataFrame({"worker": ["b", "a"], "x": [4, 5], "y": [5, 4]}).sort_values("worker")
    assert sorted(next(mo.rank(mo.read(crew))).x) == [("a", "y"), ("b", "x")]
    distances = pd.DataFrame([[0, 1, 4], [1, 0, 2], [4, 2, 0]]).iloc[::-1]
    assert next(mo.rank(mo.read(distances, "paths", source=0, target=2))).h == 3


def test_a_blank_row_inside_a_sheet_is_a_doubt(caplog):
    assert len(costs(workbook(costs=[[1, 7], [6, 3], [], [2, 9], [8, 1]]))) == 12
    assert "row 4: the rows after a blank line" in caplog.text
