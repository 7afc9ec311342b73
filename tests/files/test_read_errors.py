"""A broken or ambiguous file is refused with its line and the cause."""

import gc
import gzip
import io
import re

import pytest

import mo_stream as mo
from benchmarks.differential import files
from mo_stream._files import text as text_module

TREES = {"kind": "trees"}
EDGE = "from,to,km\na,b,1\n"
GRAPHML = files.GRAPHML

BROKEN = [
    ("", {}, "the file is empty"),
    (b"PK\x03\x04sheet", {}, "save the sheet as CSV"),
    (b"1,2\n\x00\x01\x02", {}, "line 2: a NUL character"),
    (gzip.compress(b"1,2\n3,4\n")[:-6], {}, "gzip data is damaged"),
    (b"1,2\n\xff,4\n", {"encoding": "ascii"}, "line 2: not valid ascii"),
    ("1,2\n", {"encoding": "klingon"}, "unknown encoding"),
    # DIMACS
    ("p min 1000000000000 1\na 1 2 0 1 1\n", {}, "line 1: 1000000000000 nodes are declared"),
    ("p min 2 1000000000000\na 1 2 0 1 1\n", {}, "line 1: 1000000000000 arcs are declared, but the file has 1"),
    ("p edge 2 1\ne 1 2\n", {}, "line 1: the problem type 'edge'"),
    ("a 1 2 3\np sp 2 1\n", {}, "line 1: expected the problem line"),
    ("p sp 2 1\na 1 3 1\n", {}, "line 2: node 3 is not between 1 and 2"),
    ("p sp 2 2\na 1 2 1 4\n\na 2 1 1\n", {}, "line 4: the arc has 1 costs, but that of line 2 has 2"),
    ("p sp 2 1\na 1 2 1,500\n", {}, "line 2: the cost is '1,500', not a number"),
    ("p sp 2 1\na 1 2 1\n", {}, "need the options 'source' and 'target'"),
    ("p sp 2 1\na 1 2 1\n", {"source": 1, "target": 9}, "the target 9 is none of the nodes 1, 2"),
    ("p sp 2 1\na 1 2 1\n", TREES, "holds paths or arborescences, not trees"),
    ("p min 2 1\na 1 2 5\n", {}, "line 2: expected 'a TAIL HEAD LOWER CAPACITY COST'"),
    ("p min 2 1\na 1 2 0 -1 5\n", {}, "line 2: the capacity -1 is below the lower bound 0"),
    ("p min 2 1\na 1 2 0 1.5 5\n", {}, "line 2: the capacity is '1.5', not a whole number"),
    ("p min 2 0\nn 1 1\nn 1 -1\n", {}, "line 3: node 1 is already described on line 2"),
    ("p max 3 0\nn 1 s\nn 2 s\n", {}, "line 3: a second source"),
    ("p asn 3 1\nn 1\na 2 3 1\n", {}, "line 3: 2 is not a row"),
    ("p asn 2 2\nn 1\na 1 2 1\na 1 2 5\n", {}, "line 4: the pair 1, 2 is already on line 3"),
    # Edge lists
    (EDGE, {}, "set the option 'kind'"),
    ("from,to,dry,flood\na,b,1,2\n\nb,c,3,4o\n", TREES, "line 4: the cost under 'flood' is '4o', not a number"),
    ("from,to,dry,flood\na,b,1,x\nb,c,3,y\nc,d,4,5\n", TREES, "line 2: the cost under 'flood' is 'x'"),
    ("from,to,km\na,b,$1\n", TREES, "line 2: the cost under 'km' is '$1'"),
    (EDGE + "b,c,\n", TREES, "line 3: the cost under 'km' is empty"),
    (EDGE + "b,c,nan\n", TREES, "line 3: the cost under 'km' is 'nan'"),
    (EDGE + "b,c,1_0\n", TREES, "line 3: the cost under 'km' is '1_0'"),
    (EDGE + "b,c,1e999\n", TREES, "line 3: the cost under 'km' is '1e999'"),
    (EDGE + "b,c," + "9" * 5000, TREES, "line 3: the cost under 'km' is longer than the limit"),
    (EDGE + "b,c,1,5\n", TREES, "line 3: expected 3 cells, found 4"),
    (EDGE + "b,2\n", TREES, "line 3: expected 3 cells, found 2"),
    (EDGE + "Total,,1\n", TREES, "line 3: the cell under 'to' is empty"),
    ('from,to,km,note\na,b,1,"open\nb,c,2,x\n', TREES, "line 2: a quote is misplaced or never closed"),
    ("a,b,1\nfrom,to,km\nb,c,2\n", TREES, "line 1: a row of data above the header"),
    ("from,to,km\n", TREES, "line 1: there are no rows"),
    ("city,town,2030,2040\na,b,1,2\n", TREES, "line 1: expected a header with source and target"),
    ("1,2,4,7\n2,3,4,1\n", {"kind": "flows"}, "line 1: expected a header"),
    ("from,to,km,km\na,b,1,2\n", TREES, "the scenario 'km' occurs 2 times"),
    ("from;to;km\na;b;1.250\n", TREES, "line 2: '1.250' may be 1.25 or 1250"),
    ('from,to,km\na,b,"1,250"\n', TREES, "line 2: '1,250' may be 1250 or 1.25"),
    ("from;to;km\na;b;1,5\nb;c;2.5\n", TREES, "line 3: the cost under 'km' is '2.5', but the decimal mark"),
    (EDGE, {**TREES, "weight": "miles"}, "no column called 'miles' among 'from', 'to', 'km'"),
    (EDGE, {**TREES, "ends": ("x", "y")}, "line 1: no columns 'x', 'y'"),
    (EDGE, {"demands": "node,demand\na,-1\nB,1\n"}, "line 3: no edge has the node 'B'"),
    (EDGE, {"demands": "node,demand\na,-1\na,1\n"}, "line 3: the node 'a' is listed twice"),
    (EDGE, {"demands": "a,-1\nb,1\n"}, "line 1: expected a header with node and demand or supply"),
    # Matrices
    ("1,2x,3\n4,5,6\n", {}, "line 1: cell 2 is '2x'"),
    ("1,2,3\n4x,5,6\n", {}, "line 2: cell 1 is '4x'"),
    ("1x,2,3\n", {}, "line 1: cell 1 is '1x'"),
    ("#DIV/0!,2,3\n4,5,6\n7,8,9\n", {}, "line 1: the first cell is '#DIV/0!'"),
    (",2,3\n7,5,6\n4,8,9\n", {}, "line 1: the first cell is empty"),
    ("crew,1,2\np,5,6\nq,8,9\n", {}, "line 1: the first row counts 1, 2"),
    ("1,2\n3,4,5\n6,7,8\n", {}, "line 1: expected 3 cells, found 2"),
    ("1,2\n3,\n", {}, "line 2: cell 2 is empty; write inf"),
    (",x,y\np,1,2\np,3,4\n", {}, "the row label 'p' occurs 2 times"),
    (",x,y\np,1,2\nTotal,1,2\n", {}, "the last row is called 'Total'"),
    (["1,2\n3,4\n", "1,2\n"], {}, "the matrix is 1 by 2, but <stream> is 2 by 2"),
    ([",x,y\np,1,2\n", ",x,z\np,1,2\n"], {}, "the column 'z' is not in"),
    (["2\n1 1 5\n2 2 5\n", "2\n1 2 5\n2 2 5\n"], {}, "the pair (1, 1) is in only one"),
    ("2\n1 2\n3\n", {}, "line 1: size 2 needs 4 costs"),
    ("1000000000000\n1 1 5\n", {}, "line 1: 1000000000000 nodes are declared"),
    ("2\n1 3 5\n", {}, "line 2: 3 is not a column"),
    # GraphML
    (GRAPHML[:-30], TREES, "not valid GraphML"),
    (GRAPHML.replace("<default>2</default>", ""), TREES, "edge ('B', 'C'): the cost under 'weight' is empty"),
    (GRAPHML.replace('"directed"', '"undirected"'), {"kind": "flows"}, "the graph is undirected"),
    (GRAPHML.replace("</graph>", "</graph><graph></graph>"), TREES, "line 13: a second or nested graph"),
    (GRAPHML.replace("<edge ", '<edge id="e" ').replace('source="B"', 'source="A"'), TREES, "only 2 are distinct"),
    ('<!DOCTYPE g [<!ENTITY a "aa">]><graphml/>', TREES, "entities are not supported"),
    # Options
    (EDGE, {"kind": "tree"}, "kind must be one of"),
    (EDGE, {**TREES, "root": "a"}, "trees have no option 'root'"),
    (EDGE, {**TREES, "demands": {}}, "'demands' does not apply to trees"),
    (EDGE, {"kind": "flows", "directed": False}, "flows need a directed graph"),
    ([EDGE, EDGE], TREES, "trees come in one file"),
    ([], {}, "at least one file"),
]


def stream(content):
    return io.BytesIO(content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize(("content", "options", "message"), BROKEN, ids=[message[:60] for *_, message in BROKEN])
def test_refusals(content, options, message):
    if isinstance(options.get("demands"), str):
        options = {"demands": stream(options["demands"])}
    with pytest.raises(mo.InvalidInput, match=re.escape(message)):
        mo.read(list(map(stream, content)) if isinstance(content, list) else stream(content), **options)
    assert gc.isenabled()


def test_what_is_no_file(tmp_path):
    for path, message in [(tmp_path / "absent.csv", "absent.csv: No such file"), (tmp_path, "."), (3, "a path")]:
        with pytest.raises(mo.InvalidInput, match=message):
            mo.read(path)


def test_the_size_limit_holds_for_unpacked_data(monkeypatch):
    monkeypatch.setattr(text_module, "MAX_BYTES", 2**20)
    with pytest.raises(mo.InvalidInput, match="limit of 1 MiB"):
        mo.read(io.BytesIO(gzip.compress(b"1,2\n" * 2**19)))


def test_damaged_files_give_a_problem_or_an_error():
    assert set(map(files.check, range(400))) == {"read", "refused"}


@pytest.mark.parametrize(("texts", "kind", "options"), files.SAMPLES, ids=range(len(files.SAMPLES)))
def test_the_files_are_sound_before_they_are_damaged(texts, kind, options):
    assert next(mo.rank(files.read_sample([text.encode() for text in texts], kind, options))).x
