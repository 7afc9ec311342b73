"""How long the whole of `mo.read` takes, beside pandas, and how its time and memory grow with the file."""

import io
import json
import logging
import time
import tracemalloc
from contextlib import contextmanager
from functools import partial

import numpy as np
import pandas as pd

import mo_stream as mo

from .table import Table, Target, duration, figure
from .timing import Settings

ROWS = 600_000
BESIDE_PANDAS = Target(5, at_most=True)


def edges(count, seed):
    rng = np.random.default_rng(seed)
    ends = rng.integers(count // 6, size=(2, count))
    costs = rng.integers(1, 1000, size=(2, count))
    return pd.DataFrame({"source": ends[0], "target": ends[1], "dry": costs[0], "flood": costs[1]})


def named(frame):
    return frame.assign(source="n" + frame.source.astype(str), target="n" + frame.target.astype(str))


def lines(pattern, frame):
    return "".join(pattern.format(*row) + "\n" for row in frame.itertuples(index=False))


def workbook(frame):
    frame.to_excel(data := io.BytesIO(), index=False)
    return data.getvalue()


def nodes(pattern, frame):
    return "".join(map(pattern.format, range(len(frame) // 6)))


# How to write each, and what pandas needs to be told of it.
TABLES = {
    "integers": (lambda frame: frame.to_csv(index=False), {}),
    "two decimals": (lambda frame: frame.assign(dry=frame.dry / 100).to_csv(index=False), {}),
    "full floats": (lambda frame: frame.assign(dry=frame.dry / 7, flood=frame.flood / 13).to_csv(index=False), {}),
    "named nodes": (lambda frame: named(frame).to_csv(index=False), {}),
    "quoted names": (lambda frame: named(frame).to_csv(index=False, quoting=2), {}),
    "commas in names": (lambda frame: named(frame).to_csv(index=False, quoting=2).replace('"n', '"n, '), {}),
    "some inf": (lambda frame: frame.to_csv(index=False).replace(",7\n", ",inf\n"), {}),
    "spaces, no header": (lambda frame: frame.to_csv(index=False, header=False, sep=" "), {"sep": " "}),
    "decimal commas": (
        lambda frame: frame.assign(dry=frame.dry / 100).to_csv(index=False, sep=";", decimal=","),
        {"sep": ";", "decimal": ","},
    ),
}
FORMATS = {
    "CSV": TABLES["integers"][0],
    "DataFrame": lambda frame: frame,
    "Excel": workbook,
    "DIMACS": lambda frame: f"p sp {len(frame)} {len(frame)}\n" + lines("a {} {} {} {}", frame + 1),
    "Matrix Market": lambda frame: (
        f"%%MatrixMarket matrix coordinate integer general\n{len(frame)} {len(frame)} {len(frame)}\n"
        + lines("{} {} {}", frame.assign(source=range(len(frame))) + 1)
    ),
    "TNTP": lambda frame: "<FIRST THRU NODE> 1\n~ init term dry flood ;\n" + lines("{} {} {} {} ;", frame),
    "networkx edges": lambda frame: lines("{} {} {{'dry': {}, 'flood': {}}}", frame),
    "Pajek": lambda frame: f"*Vertices {len(frame) // 6}\n*Arcs\n" + lines("{} {} {}", frame + 1),
    "GML": lambda frame: (
        "graph [ directed 1\n"
        + nodes("node [ id {} ]\n", frame)
        + lines("edge [ source {} target {} dry {} ]", frame)
        + "]"
    ),
    "JSON": lambda frame: json.dumps(
        {"directed": True, "nodes": [{}] * (len(frame) // 6), "edges": frame.to_dict("records")}
    ),
    "GraphML": lambda frame: (
        '<graphml><key id="dry" for="edge"/><graph edgedefault="directed">'
        + lines('<edge source="{}" target="{}"><data key="dry">{}</data></edge>', frame)
        + "</graph></graphml>"
    ),
}


def as_input(content):
    if isinstance(content, pd.DataFrame):
        return lambda: content
    data = content.encode() if isinstance(content, str) else content
    return lambda: io.BytesIO(data)


def read(source):
    return mo.read(source(), "arborescences")


def parse(source, options):
    pd.read_csv(source(), **options)


def least_seconds(*calls, repeats):
    """The best time of each. They take turns, so that a busy spell slows all alike."""

    def once(call):
        start = time.process_time()
        call()
        return time.process_time() - start

    return np.min([list(map(once, calls)) for _ in range(repeats)], axis=0)


def peak_bytes(source):
    tracemalloc.start()
    read(source)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@contextmanager
def _without_warnings():
    logging.disable(logging.WARNING)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)


def _beside_pandas(settings):
    frame = edges(ROWS, settings.seeds[0])
    for name, (write, options) in TABLES.items():
        if settings.wants(name):
            source = as_input(write(frame))
            with _without_warnings():
                calls = partial(read, source), partial(parse, source, options)
                ours, theirs = least_seconds(*calls, repeats=3 if settings.quick else 9)
            yield name, duration(ours), duration(theirs), figure(ours / theirs), BESIDE_PANDAS.cells(ours / theirs)[0]


def _growth(settings):
    for name, write in FORMATS.items():
        if settings.wants(name):
            small, large = (as_input(write(edges(size, settings.seeds[0]))) for size in (ROWS // 200, ROWS // 20))
            with _without_warnings():
                times = least_seconds(partial(read, small), partial(read, large), repeats=1 if settings.quick else 3)
                memory = peak_bytes(large) / peak_bytes(small)
            yield name, duration(times[1]), figure(times[1] / times[0]), figure(memory)


def table(settings: Settings) -> Table:
    header = (f"{ROWS:,} edges with two costs", "mo.read", "pandas.read_csv", "Ratio", "Must")
    return Table("Reading an edge list", header, _beside_pandas(settings))


def growth_table(settings: Settings) -> Table:
    header = (f"{ROWS // 20:,} edges", "mo.read", "Time, × a tenth", "Memory, × a tenth")
    return Table("Reading each format", header, _growth(settings))
