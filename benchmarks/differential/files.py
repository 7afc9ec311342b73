"""Damage valid files at random: each must give a problem or a one-line mo.Error, never another exception.

Usage: python -m benchmarks.differential.files [FIRST_SEED [COUNT]]
"""

import gzip
import io
import logging
import random
import re
import sys
import traceback
from collections import Counter

import mo_stream as mo

ROADS = "from,to,lower,capacity,dry,flood\nA,C,0,4,1,9\nA,B,1,4,2.5,1\nB,C,0,,2,1\nA,C,0,2,3,3\n"
DEMANDS = "node,demand\nA,-4\nC,4\n"
MATRIX = "worker,x,y,z\nP,1,15,2\nQ,4,inf,15\nR,15,2,1\n"
GRAPHML = """<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="weight" attr.type="double"><default>2</default></key>
<key id="c" for="edge" attr.name="capacity" attr.type="long"/>
<key id="d" for="node" attr.name="demand" attr.type="int"/>
<graph edgedefault="directed">
<node id="A"><data key="d">-2</data></node>
<node id="B"/>
<node id="C"><data key="d">2</data></node>
<edge source="A" target="B"><data key="w">1.5</data><data key="c">3</data></edge>
<edge source="B" target="C"><data key="c">1</data></edge>
<edge source="A" target="C"><data key="w">7</data></edge>
</graph>
</graphml>
"""
GML = """graph [
directed 1
node [ id 0 label "A" ]
node [ id 1 label "C" ]
edge [ source 0 target 1 km 1e3 ]
edge [ source 0 target 1 km 2 ]
]
"""
JSON = """{"directed": true,
"nodes": [{"id": "A", "demand": -1}, {"id": [0, 1], "demand": 1}],
"links": [{"source": "A", "target": [0, 1], "capacity": 2, "km": 1.5}]}
"""
TNTP = """<NUMBER OF LINKS> 3
<FIRST THRU NODE> 3
<END OF METADATA>
~ init_node term_node capacity free_flow_time ;
1 2 9.5 1 ;
2 3 9.5 1 ;
1 3 9.5 4 ;
"""
ENDS = {"source": "A", "target": "C"}

# The files, the kind, and the options; with "demands" set, the last file is that table.
SAMPLES = [
    (["c flow\np min 3 3\nn 1 4\nn 3 -4\na 1 3 0 4 1 9\na 1 2 1 4 2 1\na 2 3 0 4 -2 1\n"], None, {}),
    (["p asn 4 3\nn 1\nn 2\na 1 3 5\na 1 4 2\na 2 3 7\n"], None, {}),
    (["p sp 3 3\na 1 2 5 1\na 2 3 2 2\na 1 3 9 1\n"], None, {"source": 1, "target": 3}),
    (["p max 3 3\nn 1 s\nn 3 t\na 1 2 5\na 2 3 2\na 1 3 9\n"], None, {}),
    (["3\n1 15 2 4\n1 15 15 2\n1\n"], None, {}),
    (["3\n1 1 5\n2 2 4\n3 3 1\n1 2 2\n2 1 2\n"], None, {}),
    ([ROADS, DEMANDS], "flows", {"demands": True}),
    ([ROADS], "paths", ENDS),
    ([ROADS], "cuts", ENDS),
    ([ROADS], "arborescences", {}),
    (["Roads\n\nsource;target;km\n1;2;1,5\n2;3;1.200,25\n3;1;7\n3;4;2\n"], "matchings", {}),
    (["1 2 5\n2 3 4\n1 3 2\n"], "trees", {}),
    (["worker\ttask\tcost\nP\tx\t1\nP\ty\t2\nQ\tx\t4\n"], "assignments", {"unmatched": (3, 3)}),
    (["1,15,2\n4,1,15\n15,2,1\n"], None, {}),
    ([MATRIX, MATRIX.replace("15", "3")], None, {}),
    (["item,dry,flood\nx,1,-2\ny,-3,4\nz,2,2\n"], "subsets", {"size": 2}),
    (["% sym\n3 3\n1 2 5\n2 3 4\n1 3 2\n"], "trees", {}),
    (["0,0,5\n0,1,7\n1,0,1\n1,1,9\n"], "assignments", {"ends": (1, 2)}),
    (["Employee ID,cut,weld\n17,50,60\n4,70,90\n"], None, {}),
    (["cost\n1,5\n2,25\n0,75\n"], "subsets", {"size": 1, "decimal": ","}),
    ([GRAPHML], "flows", {}),
    ([GRAPHML], "trees", {}),
    ([",A,B,C\nA,0,1,4\nB,1,0,2\nC,4,2,0\n"], "paths", ENDS),
    (["0 1 4\n1 0 2\n4 2 0\n"], "trees", {}),
    (["# from to km\n3 3\nA B 1\nB C 2\nA C 4\n"], "paths", ENDS),
    (["A B {'km': 1}\nB C {'km': 2.5}\nA C {'km': inf}\n"], "paths", ENDS),
    (["%%MatrixMarket matrix coordinate real symmetric\n% roads\n3 3 3\n2 1 1\n3 2 2.5\n3 1 4\n"], "trees", {}),
    (["%%MatrixMarket matrix array integer general\n2 2\n1\n2\n3\n4\n"], None, {}),
    (['*Vertices 3\n1 "A"\n2 "B"\n3 "C"\n*Arcs\n1 2 1\n*Edges\n2 3 2 c Red\n*Arcslist\n1 3\n'], "paths", ENDS),
    ([GML], "paths", ENDS),
    ([JSON], "flows", {}),
    ([TNTP], "paths", {"source": 1, "target": 3}),
]
WORDS = [
    *["0", "1", "2", "3", "-1", "0.5", "1,5", "1.234", "1e3", "1e999", "1e300", "inf", "-inf", "nan", "n/a"],
    *["p", "a", "n", "s", "t", "A", "C", "to", "from", "capacity", "demand", "Total"],
    *["", " ", "\n", "\r", "\t", ",", ";", '"', "#", "<", "&", "\0", "\ufeff", "é", "٣", "²", "ınf", "\x1b", "\u2028"],
    *[str(10**12), str(2**53 + 1), str(2**63), "9" * 90, "9" * 5000],
]


def _mutate_text(rng, text):
    pieces = rng.choice([list(text), text.splitlines(keepends=True), re.findall(r"[\w.-]+|[^\w.-]", text)]) or [""]
    here, there = rng.randrange(len(pieces)), rng.randrange(len(pieces))
    match rng.randrange(8):
        case 0:
            del pieces[here]
        case 1:
            del pieces[here:]
        case 2:
            pieces.insert(here, pieces[there])
        case 3:
            pieces[here], pieces[there] = pieces[there], pieces[here]
        case 4:
            pieces.insert(here, rng.choice(WORDS))
        case 5:
            return text.replace(pieces[here], rng.choice(WORDS[:-1]))
        case _:
            pieces[here] = rng.choice(WORDS)
    return "".join(pieces)


def _damaged(rng, text):
    for _ in range(rng.choice([1, 1, 1, 2, 3, 6])):
        text = _mutate_text(rng, text)
    data = text.encode(rng.choice(["utf-8"] * 6 + ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"]), "replace")
    if rng.random() < 0.1:
        data = gzip.compress(data, mtime=0)
    if data and rng.random() < 0.1:
        here = rng.randrange(len(data))
        data = data[:here] + rng.randbytes(rng.randrange(3)) + rng.choice([b"", data[here + 1 :]])
    return data


def read_sample(contents, kind, options):
    files = [io.BytesIO(data) for data in contents]
    if "demands" in options:
        options = {"demands": files.pop()}
    return mo.read(files, kind, **options)


def check(seed):
    """Read one damaged file; return "read" or "refused", or raise AssertionError."""
    rng = random.Random(seed)
    texts, kind, options = rng.choice(SAMPLES)
    contents = [text.encode() for text in texts]
    victim = rng.randrange(len(texts))
    contents[victim] = _damaged(rng, texts[victim])
    if rng.random() < 0.1:
        kind = rng.choice(SAMPLES)[1]
    case = f"seed {seed}, kind {kind}, files {[data[:1000] for data in contents]}"
    try:
        problem = read_sample(contents, kind, options)
    except mo.Error as error:
        assert "\n" not in str(error) and len(str(error)) < 1500, f"{case}: not one short line: {error}"
        return "refused"
    except Exception as error:
        raise AssertionError(f"{case}: {traceback.format_exc()}") from error
    assert kind in (None, type(problem).__name__.lower()), f"{case}: got {problem!r}"
    return "read"


def main(first=0, count=5000):
    logging.getLogger("mo_stream").setLevel(logging.ERROR)
    print(dict(Counter(map(check, range(first, first + count)))))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
