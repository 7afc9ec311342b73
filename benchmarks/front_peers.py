"""The specialised programs for fronts and constrained paths, each called in a process of its own."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx
import numpy as np

TWO_PHASE_LIMIT = 60
_RUNS, _TRIES = 5, 20


@contextmanager
def xy_file(net: nx.DiGraph) -> Iterator[Path]:
    """A graph on the nodes 0..n-1 with two costs, as roadhog reads it. Its nodes have no places."""
    nodes = "".join(f"v {node} 0 0\n" for node in range(len(net)))
    arcs = "".join(f"e {tail} {head} {first} {second}\n" for tail, head, (first, second) in net.edges(data="weight"))
    with TemporaryDirectory() as scratch:
        (path := Path(scratch, "graph.xy")).write_text(f"nodes {len(net)} edges {net.size()}\n{nodes}{arcs}")
        yield path


def _roadhog(program: Path, graph: Path, ends: tuple[int, int], *options: str) -> tuple[float, list[str]]:
    """The median of the times that it prints, which leave out reading, and the fields of a line."""
    command = [str(program), "--input", str(graph), "--start", str(ends[0] + 1), "--goal", str(ends[1] + 1)]
    # Its two threads now and then make it crash.
    command += [*options, "--zero", "--noheader", "--nruns", str(_RUNS)]
    runs = (subprocess.run(command, capture_output=True, text=True) for _ in range(_TRIES))
    if (run := next((run for run in runs if run.returncode == 0), None)) is None:
        raise RuntimeError(f"{program} crashed {_TRIES} times")
    lines = [line.split() for line in run.stdout.splitlines() if line.startswith(options[1])]
    return float(np.median([float(line[-2]) for line in lines])), lines[0]


def boba(program: Path, graph: Path, ends: tuple[int, int]) -> tuple[float, int]:
    """Its seconds on two threads, and the number of points. Both threads may count the same one."""
    seconds, line = _roadhog(program, graph, ends, "--alg", "BOBA")
    return seconds, int(line[-3])


def wc_a(program: Path, graph: Path, ends: tuple[int, int]) -> tuple[float, int, int]:
    """Its seconds, the budget halfway between the least second cost and the shortest path's, and the least cost."""
    seconds, line = _roadhog(program, graph, ends, "--alg", "WC_A", "--constraint", "50")
    return seconds, int(line[-5]), int(line[-4])


def two_phase(library: Path, cost: np.ndarray) -> tuple[float, set[tuple[int, ...]] | None]:
    """Its seconds and points. If it crashes the seconds are NaN, and if it does not finish they are the limit."""
    command = [sys.executable, __file__, str(library.resolve())]
    try:
        run = subprocess.run(
            command, input=json.dumps(cost.tolist()), capture_output=True, text=True, timeout=TWO_PHASE_LIMIT
        )
    except subprocess.TimeoutExpired:
        return TWO_PHASE_LIMIT, None
    if run.returncode:
        return np.nan, None
    seconds, points = json.loads(run.stderr.splitlines()[-1])
    return seconds, set(map(tuple, points))


def _call_two_phase(library: str) -> None:
    from ctypes import CDLL, POINTER, byref, c_int
    from time import perf_counter

    cost, solve = np.array(json.load(sys.stdin), np.intc), CDLL(library).solve_bilap_exact
    first, second, solutions, count = POINTER(c_int)(), POINTER(c_int)(), POINTER(c_int)(), c_int()
    matrices, start = [matrix.ctypes.data_as(POINTER(c_int)) for matrix in cost], perf_counter()
    solve(*matrices, cost.shape[1], byref(first), byref(second), byref(solutions), byref(count))
    seconds, points = perf_counter() - start, list(zip(first[: count.value], second[: count.value], strict=True))
    print(json.dumps([seconds, points]), file=sys.stderr)  # it writes to the other stream itself


if __name__ == "__main__":
    _call_two_phase(sys.argv[1])
