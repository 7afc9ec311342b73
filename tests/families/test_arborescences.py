import math
import random
from itertools import islice, product

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo
from mo_stream._model.boxes import Box
from mo_stream._ranking.murty import murty_ranker
from mo_stream._ranking.partition import partition
from mo_stream._support.usage import Usage

from ..cases.arborescences import arborescences


def random_graph(nodes, edges, seed, top):
    """Opposite arcs cost about the same, which nests many cycles."""
    graph, rng = nx.MultiDiGraph(), random.Random(seed)
    graph.add_nodes_from(range(nodes))
    for tail, head in [*nx.path_graph(nodes).edges, *nx.gnm_random_graph(nodes, edges, seed).edges]:
        cost = rng.randint(-top, top)
        graph.add_weighted_edges_from([(tail, head, cost), (head, tail, cost + rng.randint(0, 1 + top // 4))])
    return graph


def count_by_determinant(graph, root):
    adjacency = nx.to_numpy_array(graph, weight=None)
    laplacian = np.diag(adjacency.sum(axis=0)) - adjacency
    return round(np.linalg.det(np.delete(np.delete(laplacian, root, 0), root, 1)))


@pytest.mark.parametrize(("root", "top"), list(product([None, 3], [0, 2, 1000])))
def test_whole_streams_have_the_length_of_the_matrix_tree_theorem(root, top):
    for seed in range(3):
        graph = random_graph(8, 6, seed, top)
        found = list(mo.rank_arborescences(graph, root=root))
        expected = sum(count_by_determinant(graph, node) for node in (graph if root is None else [root]))
        assert len({solution.x for solution in found}) == len(found) == expected
        costs = [sum(graph.edges[arc]["weight"] for arc in solution.x) for solution in found]
        assert [solution.h for solution in found] == costs == sorted(costs)
        assert all(nx.is_arborescence(solution.to_networkx()) for solution in found[::50])


@pytest.mark.parametrize(("root", "top"), list(product([None, 0], [10, 1000])))
def test_larger_streams_equal_solving_again(root, top):
    graph = random_graph(25, 60, top, top)
    problem = mo.Arborescences(graph, root=root)
    family, weights = problem._family, problem._costs.values[0]
    best = family.cheapest(weights, family.box).usage
    extras = [extra for extra, _ in islice(partition(murty_ranker(family.cheapest, family.box, weights, best)), 60)]
    first, *later = (solution.h for solution in islice(mo.rank(problem), 61))
    assert [cost - first for cost in later] == extras


@pytest.mark.parametrize("seed", range(4))
def test_the_first_is_that_of_networkx(seed):
    graph = nx.DiGraph(random_graph(25, 60, seed, 100))
    positive = nx.DiGraph((*arc, {"weight": cost + 10_000}) for *arc, cost in graph.edges(data="weight"))
    heaviest = sum(graph.edges[arc]["weight"] for arc in nx.maximum_branching(positive).edges)
    assert next(mo.rank_arborescences(graph, maximize=True)).h == heaviest


def test_a_free_root_is_exact_at_the_limit_of_the_weights():
    limit = mo.Arborescences(nx.path_graph(6, nx.DiGraph))._family.weight_limit
    graph = nx.DiGraph()
    for node in range(5):
        graph.add_weighted_edges_from([(node, node + 1, limit), (node + 1, node, -limit)])
    assert [solution.h for solution in mo.rank_arborescences(graph)] == [limit * k for k in range(-5, 6, 2)]


@pytest.mark.parametrize("seed", range(30))
def test_the_solver_is_right_in_any_box(seed):
    graph, rng = random_graph(5, 2, seed, 0), np.random.default_rng(seed)
    family, number = mo.Arborescences(graph)._family, {arc: index for index, arc in enumerate(graph.edges)}
    size = len(family.tail)
    weights, upper = rng.integers(-5, 6, size), family.box.upper * (rng.random(size) < 0.9)
    box = Box(upper * (rng.random(size) < 0.12), upper)
    solutions = [
        Usage.of_elements([*map(number.get, arcs), len(number) + root]).dense(size)
        for root in graph
        for arcs in arborescences(graph, root)
    ]
    inside = [amounts for amounts in solutions if ((box.lower <= amounts) & (amounts <= box.upper)).all()]
    optimum = family.cheapest(weights, box)
    assert (optimum is None) == (not inside)
    if inside:
        found = optimum.usage.dense(size)
        assert any((found == amounts).all() for amounts in inside)
        assert all(weights @ (other - found) >= optimum.penalty[other != found].max(initial=0) for other in inside)
        assert len({int((weights - family.levelled(weights, box)) @ amounts) for amounts in inside}) == 1


@pytest.mark.parametrize("nodes", [0, 1])
def test_a_graph_of_at_most_one_node_has_the_empty_arborescence(nodes):
    (only,) = mo.rank_arborescences(nx.empty_graph(nodes, nx.DiGraph))
    assert (only.h, dict(only.x), len(only.to_networkx()), only.to_numpy().tolist()) == (0, {}, nodes, [])


def test_errors_name_their_cause():
    graph = nx.DiGraph([("a", "b"), ("b", "a"), ("b", "d"), ("c", "d"), ("d", "c", {"weight": math.inf})])
    with pytest.raises(mo.InvalidInput, match="the root 'z' is not a node"):
        mo.rank_arborescences(graph, root="z")
    with pytest.raises(mo.InvalidInput, match="needs a directed graph"):
        mo.rank_arborescences(nx.path_graph(2))
    with pytest.raises(mo.Infeasible, match="the nodes 'a', 'b' cannot be reached from the root 'c'"):
        next(mo.rank_arborescences(graph, root="c"))
    with pytest.raises(mo.Infeasible, match="into the nodes 'a', 'b', and none into the nodes 'c'"):
        next(mo.rank_arborescences(graph))
