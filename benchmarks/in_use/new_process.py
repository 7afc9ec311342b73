"""What a new process pays before its first answer, from outside: the interpreter's start counts."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from ..table import Row, Table, Target, agreement, duration, figure
from ..timing import Settings, race

COST = "import numpy as np\ncost = np.random.default_rng(0).integers(1, 1001, (3, 8, 8))\n"
OURS = COST + "import mo_stream as mo\nprint(mo.solve(mo.Assignments(cost)).best.g)"
MILP = """from scipy.optimize import milp
sums = np.vstack([np.kron(np.eye(8), np.ones(8)), np.kron(np.ones(8), np.eye(8))])
rows = [(np.c_[sums, np.zeros(16)], 1, 1), (np.c_[cost.reshape(3, -1), -np.ones(3)], -np.inf, 0)]
print(round(milp(np.eye(65)[-1], constraints=rows, integrality=1, options={"mip_rel_gap": 0}).fun))"""
EXAMPLE = Path(__file__).parents[2] / "examples" / "robust_shipping.py"


def _process(*arguments: str) -> Callable[[], bytes]:
    return lambda: subprocess.check_output([sys.executable, *arguments])


def _rows(settings: Settings) -> Iterator[Row]:
    works = [_process("-c", OURS), _process("-c", COST + MILP), _process("-c", "import numpy"), _process(str(EXAMPLE))]
    ours, theirs, numpy, example = race(works, rounds=2 if settings.quick else 7)
    ratio, agreed = f"{figure(ours / theirs)}× milp's {duration(theirs)}", agreement(works[0]() == works[1]())
    yield "solve assignment 8, Q = 3", duration(ours), ratio, *Target(0.5, 0.3, True).cells(ours / theirs), agreed
    yield "import numpy alone", duration(numpy), "", "", "", ""
    yield EXAMPLE.name, duration(example), "", *Target(2, 0.5, at_most=True).cells(example), ""


def table(settings: Settings) -> Table:
    return Table("A new process", ("Work", "Time", "Ratio", "Must", "Aim", "Answers"), _rows(settings))
