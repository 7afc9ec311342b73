"""`solve` against HiGHS, on instances too large for brute force."""

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo
from benchmarks.instances import assignment, flow, graph, instance_class
from benchmarks.models import model_of
from benchmarks.solvers import highs

SEEDS = range(11)
CLASSES = (
    instance_class("assignments", assignment, 14, scenarios=2),
    instance_class("assignments", assignment, 9, scenarios=2, style="opposed"),
    instance_class("assignments", assignment, 8, scenarios=6, style="alike"),
    instance_class("flows", flow, 30, 120, 3, scenarios=2),
    instance_class("flows", flow, 12, 40, 1000, scenarios=4),
    instance_class("flows", flow, 16, 50, 20, scenarios=2, style="opposed"),
    instance_class("trees", graph, 12, 20, scenarios=2),
    instance_class("trees", graph, 10, 12, scenarios=3, style="opposed"),
    instance_class("trees", graph, 12, 20, scenarios=8, style="alike"),
)


def with_fractions(made, seed):
    rng = np.random.default_rng(seed)
    if isinstance(made, np.ndarray):
        return made + rng.random(made.shape)
    weights = nx.get_edge_attributes(made, "weight")
    nx.set_edge_attributes(made, {edge: tuple(w + rng.random(len(w))) for edge, w in weights.items()}, "weight")
    return made


@pytest.mark.parametrize("floats", [False, True], ids=["integers", "floats"])
@pytest.mark.parametrize("kind", CLASSES, ids=lambda kind: kind.name)
def test_solve_finds_the_optimum_that_highs_proves(kind, floats):
    for seed in SEEDS:
        made = with_fractions(kind.make(seed), seed) if floats else kind.make(seed)
        region, cost = model_of(kind.family, made)
        answer = highs(region, cost, limit=60)
        assert answer.proved, seed
        optimum = (cost @ answer.amounts).max()

        result = mo.solve(kind.problem(made))
        assert result.status == "optimal", seed
        # Old versions of HiGHS now and then miss the optimum; a better solution must then stand on its own.
        if kind.family == "trees" and result.best.g < optimum:
            tree = made.edge_subgraph(result.best.x)
            assert nx.is_tree(tree) and len(tree) == len(made)
            optimum = np.sum([weight for *_, weight in tree.edges(data="weight")], axis=0).max()
        assert result.best.g == (pytest.approx(optimum, rel=2e-9) if floats else optimum), seed
