"""A file with two readings is refused or warned of, and the option that the message names gives the right values."""

import io
import re

import pandas as pd
import pytest

import mo_stream as mo

PAIRS = {"kind": "assignments"}
ITEM = {"kind": "subsets", "size": 1}
PATH = {"kind": "paths", "source": "a", "target": "c"}
FLOW = {"kind": "flows", "demands": {"a": -2, "b": 2}}
TREE = {"kind": "trees"}
CREW = ",cut,weld\n17,50,60\n4,70,90\n"
ARCS = "from,to,{},cost\na,b,1,1\na,b,2,5\n"
TRIANGLE = "1 2 1\n2 3 2\n1 3 4\n"
COMMAS = "cost\r\n1,5\r\n2,25\r\n0,75\r\n"


def costs(text, options):
    found = sorted(solution.f for solution in mo.rank(mo.read(io.BytesIO(text.encode()), **options)))
    return [f[0] if len(f) == 1 else f for f in found]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        *((corner + CREW, PAIRS, [130, 140]) for corner in ["Employee ID", "emp_id", "staffId"]),
        ("x,y\n17,50\n4,70\n", PAIRS, [54, 87]),
        ("from,to,lower,upper\na,b,1,2\nb,c,1,2\na,c,50,60\n", PATH, [(2, 4), (50, 60)]),
        ("from,to,lower,mid,upper\na,c,1,2,3\n", PATH, [(1, 2, 3)]),
        ("from,to,lower,upper\na,c,1,3\n", {**PATH, "kind": "cuts"}, [(1, 3)]),
        *(
            (ARCS.format(name), {**FLOW, "weight": weight}, [6, 10])
            for name in ["Capacity (t)", "cap [kg]", "max", "ub", "max_flow"]
            for weight in [None, "cost"]
        ),
        ("from,to,min,max,cost\na,b,0,2,1\na,b,1,2,5\n", FLOW, [6, 10]),
        ("from,to,cap,low,high\na,b,2,1,3\n", FLOW, [(2, 6)]),
        (COMMAS, {**ITEM, "decimal": ","}, [0.75, 1.5, 2.25]),
        ("unit cost, EUR\n1,5\n2\n", {**ITEM, "decimal": ","}, [1.5, 2]),
        ("a 1,5\nb 2,5\n", {**ITEM, "decimal": ",", "weight": "column2"}, [1.5, 2.5]),
        ("1,5\n2,25\n", {**ITEM, "decimal": "."}, [(1, 5), (2, 25)]),
        ("x y\n17 50\n4 70\n", PAIRS, [54, 87]),
        ("Job 1,Job 2\n17,50\n4,70\n", PAIRS, [54, 87]),
        ("0,1\n17,50\n4,70\n", {**PAIRS, "labels": "columns"}, [54, 87]),
        ("item,Q1,2030 high\na,1,2\n", ITEM, [(1, 2)]),
        ('"","value"\n"1",5\n"2",7\n"3",3\n', ITEM, [3, 5, 7]),
        (",minutes\n0,5\n1,7\n", {"machines": 2}, [(0, 12), (5, 7), (7, 5), (12, 0)]),
        ("from,to,oneway,return\na,c,20,36\n", PATH, [(20, 36)]),
        ("# u v capacity\na b 1\nb c 2\na c 9\n", PATH, [3, 9]),
        ("OBJECTID,from,to,km\n501,a,c,4\n", PATH, [4]),
        ("Alice,Bob,Carol\n4,1,3\n2,0,5\n3,2,2\n", PAIRS, [5, 6, 6, 7, 9, 11]),
        (",worker,x,y\n0,ann,4,5\n1,bob,5,4\n", PAIRS, [8, 10]),
        ('"from" "to" "km"\n"1" "a" "b" 1\n"2" "b" "c" 2\n', PATH, [3]),
        ('"1" "2" "3"\n"1" 0 1 4\n"2" 1 0 2\n"3" 4 2 0\n', TREE, [3, 5, 6]),
        ("...1,from,to,osmid,oneway,km\n1,a,c,9000,1,4\n", PATH, [4]),
        ("0.0e+00 1e+05 1.0e+00\n1e+05 7 2.0e+00\n", {"kind": "paths", "source": 0, "target": "100000"}, [1]),
        ("%%MatrixMarket matrix array unsigned-integer general\n2 2\n1\n2\n3\n5\n", PAIRS, [5, 6]),
        (
            'graph [ node [ id 0 name "c" ] node [ id 1 name "a" ] edge [ source 1 target 0 km 4 ] ]',
            PATH,
            [4],
        ),
        ("% sym weighted\n% 3 3 3\n" + TRIANGLE, TREE, [3, 5, 6]),
        ("% sym weighted\n" + TRIANGLE.replace(" ", "\t"), TREE, [3, 5, 6]),
    ],
)
def test_what_has_one_reading(text, options, expected, caplog):
    assert costs(text, options) == expected
    assert not [message for message in caplog.messages if "not taken as costs" not in message]


@pytest.mark.parametrize(
    ("text", "options", "message", "remedy", "expected"),
    [
        ("Driver" + CREW, PAIRS, "line 1: the numbers in the first column", {"labels": "both"}, [130, 140]),
        ("Driver,17,4\na,5,6\nb,7,9\n", PAIRS, "line 1: the numbers in the first row", {"labels": "both"}, [13, 14]),
        (
            "person,shift,cost\n1,1,10\n2,2,5\n3,1,7\n",
            PAIRS,
            "'ends' to 'person,shift'",
            {"ends": ("person", "shift")},
            [12, 15],
        ),
        (
            ",driver,route,minutes\n0,a,x,10\n1,a,y,50\n2,b,x,50\n3,b,y,20\n",
            PAIRS,
            "'ends' to 'driver,route'",
            {"ends": ("driver", "route")},
            [30, 100],
        ),
        ("0,0,5\n0,1,7\n1,0,1\n1,1,9\n", PAIRS, "line 1: this may be a list", {"ends": (1, 2)}, [8, 14]),
        ("Week 12\n1 2\n3 1\n", PAIRS, "or a title", {"labels": "none"}, [2, 5]),
        ("Cost matrix\n1 2\n3 1\n", PAIRS, "or a title", {"labels": "none"}, [2, 5]),
        ("Costs,2024\n1,2\n3,1\n", PAIRS, "or a title", {"labels": "none"}, [2, 5]),
        (ARCS.format("capacty"), FLOW, "line 1: the column 'capacty' may be", {"capacity": "capacty"}, [6, 10]),
        (COMMAS, ITEM, "line 2: the comma in '1,5'", {"decimal": "."}, [(0, 75), (1, 5), (2, 25)]),
        ("1,5\n2,05\n", ITEM, "line 2: the comma", {"decimal": ","}, [1.5, 2.05]),
        (
            "Product,2023,2024\napple,1,2\npear,3,4\n",
            ITEM,
            "line 1: the first row",
            {"labels": "columns"},
            [(1, 2), (3, 4)],
        ),
        ("Fruit,2023,2024\napple,1,2\n", ITEM, "line 1: the first row", {"labels": "none"}, [(1, 2), (2023, 2024)]),
        ("a,1O\nb,20\nc,30\n", ITEM, "line 1: '1O' may be a mistyped", {"labels": "columns"}, [20, 30]),
        *(
            (f"from,to,dry,flood\na,c,1,{cell}\n", PATH, "line 2: the cost under 'flood'", {"weight": "dry"}, [1])
            for cell in ["$9", "10%", '"9,5 €"', "(5)", "12 km"]
        ),
    ],
)
def test_the_named_option_settles_it(text, options, message, remedy, expected):
    with pytest.raises(mo.InvalidInput, match=re.escape(message)):
        costs(text, options)
    assert costs(text, options | remedy) == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("worker,id,cut,weld\nann,1,5,6\nbob,2,7,9\n", PAIRS, "line 1: the column 'id' may hold no costs"),
        ("3 4\n" + TRIANGLE, TREE, "line 1: 3, 4 is neither an edge"),
        ("#plan.py\n# GMT Mon Dec 21\n# \n0 1 2\n1 2 0\n2 0 1\n", TREE, "networkx's adjacency lists"),
        (TRIANGLE, {"kind": "flows"}, "add one, since a flow needs it"),
    ],
)
def test_what_must_be_corrected(text, options, message):
    with pytest.raises(mo.InvalidInput, match=re.escape(message)):
        costs(text, options)


@pytest.mark.parametrize(
    ("text", "options", "warning", "expected"),
    [
        ("3 3\n" + TRIANGLE, TREE, "line 1: taken as the numbers of nodes and edges", [3, 5, 6]),
        ("from,to,cost\na,b,3\n", FLOW, "line 1: no capacity among", [6]),
        (ARCS.format("capacty"), {**FLOW, "weight": "cost"}, "'capacty' may be a bound", [2, 6, 10]),
        ("from,to,lower,capacity,km\na,c,0,4,7\n", PATH, "not taken as costs: 'lower', 'capacity'", [7]),
        ("Costs,2024\n1,2,4\n", PAIRS, "line 1: skipped as a title", [1, 2, 4]),
        ("Fahrer" + CREW, PAIRS, "may be labels or costs", [54, 64, 87, 107, 130, 140]),
        ("Fahrer,cut\n17,50\n4,70\n", PAIRS, "may be labels or costs", [54, 87]),
        ("Weekly costs\n17 50\n4 70\n", PAIRS, "if this is a title", [54, 87]),
        ("Shifts, last week\n17,50\n4,70\n", PAIRS, "if this is a title", [54, 87]),
        ("Costs, last week\n17,50\n4,70\n", PAIRS, "if this is a title", [50, 70]),
        ("1,5\n2,25\n", ITEM, "line 1: rows such as '1,5'", [(1, 5), (2, 25)]),
        ("0,1,2\n4,1,3\n2,0,5\n3,2,2\n", PAIRS, "0, 1, 2 are taken as column labels", [5, 6, 6, 7, 9, 11]),
        ("0,1\n5,7\n", PAIRS, "0, 1 are taken as costs", [6, 7]),
        ("0,1\n5,7\n", ITEM, "pandas writes it as a header", [(0, 1), (5, 7)]),
        ("0,1,2\n1,2,7\n", TREE, "pandas writes such a header", [9]),
        ("0,1,4\n2,0,3\n1,2,0\n", TREE, "for a distance matrix, set the option 'labels' to none", [3, 4, 7]),
        ("0,1,2\n5,7,9\n", PAIRS, "0, 1, 2 are taken as costs", [6, 7, 7, 9, 9, 10]),
        (",x,Supply\na,4,1\n", PAIRS, "'Supply' is taken as costs", [1, 4]),
        ("x,y\n1,7\n6,3\n\n7,10\n", PAIRS, "line 5: the rows after a blank line", [4, 10, 11, 13, 14, 16]),
        ("item,kg\na,5\nb,7\n,12\n", ITEM, "line 4: the last row has no name", [5, 7, 12]),
        ("% asym positive\na c 1 1200000000\n", PATH, "KONECT has times there", [(1, 1200000000)]),
        ("from,to,km,directed\na,c,1,False\n", PATH, "'directed' calls some undirected", [1]),
        ("from,to,km\na,#N/A,1\n#N/A,c,1\n", PATH, "may stand for a missing one", [2]),
        ('*Vertices 2\n1 "a"\n2 "c"\n*Edgeslist\n1 2\n2 1\n', PATH, "listed in both directions", [1, 1]),
        (
            '<graphml><graph edgedefault="directed"><edge source="a" target="c" weight="9"/></graph></graphml>',
            PATH,
            "'weight' in the tag of an edge",
            [1],
        ),
        ("<NUMBER OF LINKS> 1\n~ from to ftime toll ;\n1 2 5 0 ;\n", TREE, "so all are scenarios", [(5, 0)]),
        ("0\n5\n", ITEM, "pandas writes it as a header", [0, 5]),
        (",job,m1\n0,1,10\n1,2,50\n", PAIRS, "the column 'job' is taken as costs", [12, 51]),
        (",x,All\na,1,1\nAll,1,1\n", PAIRS, "if they are totals", [2, 2]),
        (",x,Summe\na,1,1\nSumme,1,1\n", PAIRS, "if they are totals", [2, 2]),
        ("0,4,1\n1,2,9\n", PAIRS, "it may number the rows", [2, 2, 3, 5, 9, 13]),
        ("X,value\n1,5\n2,7\n3,3\n", ITEM, "'X' is taken as costs, though it numbers", [(1, 5), (2, 7), (3, 3)]),
        ("from\tto\tkm\ttoll\na\tc\t1.000\t0,5\n", {**PATH, "weight": "km"}, "though 'toll' has '0,5'", [1]),
        ("Source,Target,Type,Weight\na,c,Undirected,9\n", PATH, "'Type' calls some undirected", [9]),
        ("% sym positive\na b 1\nc b 2\na c 9\n", PATH, "calls itself symmetric", [9]),
        (",a,c\na,0,inf\nc,0,0\n", {**PATH, "kind": "cuts"}, "inf in a full matrix is no edge", [0]),
        (
            "graph [ node [ id 0 ] node [ id 1 ] edge [ source 1 target 0 km 4 directed 1 ] ]",
            TREE,
            "only that of the graph counts",
            [4],
        ),
        ("from,to,cap,demand\na,b,2,1\n", FLOW, "'demand' is on the arcs", [2]),
    ],
)
def test_what_is_guessed_is_said(text, options, warning, expected, caplog):
    assert costs(text, options) == expected
    assert warning in caplog.text


@pytest.mark.parametrize("saved", [False, True])
@pytest.mark.parametrize(("name", "sign"), [("demand", 1), ("supply", -1)])
def test_a_series_of_demands_goes_by_its_name(name, sign, saved):
    amounts = pd.Series({"a": -2 * sign, "b": 2 * sign}, name=name)
    demands = io.StringIO(amounts.to_csv()) if saved else amounts
    assert costs("from,to,cap,cost\na,b,2,1\nb,a,2,5\n", {"demands": demands}) == [2]


def test_a_weight_function_gets_text_and_truth_values_too():
    roads = "from,to,km,type,closed,limit\na,c,1,toll,False,\na,c,2,free,TRUE,50\na,c,3,free,false,\na,c,4,free,,30\n"

    def weight(tail, head, data):
        return None if data["type"] == "toll" or data["closed"] else data["km"] + (data["limit"] or 0)

    assert costs(roads, {**PATH, "weight": weight}) == [3, 34]
