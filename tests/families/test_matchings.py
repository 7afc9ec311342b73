from itertools import islice
from math import inf

import networkx as nx
import numpy as np
import pytest
import rustworkx

import mo_stream as mo
from mo_stream._families.matchings.family import Blossoms
from mo_stream._model.boxes import NEVER, Box
from mo_stream._ranking.murty import murty_ranker
from mo_stream._ranking.partition import partition

from ..cases.matchings import matchings_among


def weighted(graph, seed, top):
    costs = np.random.default_rng(seed).integers(-top, top, len(graph.edges)).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, costs, strict=True)), "weight")
    return graph


@pytest.mark.parametrize(
    ("graph", "perfect", "count"),
    [
        (nx.complete_graph(6), True, 15),
        (nx.complete_graph(6), False, 76),
        (nx.petersen_graph(), True, 6),
        (nx.grid_2d_graph(4, 6), True, 281),
        (nx.path_graph(10), False, 89),
        (nx.MultiGraph([(0, 1), (0, 1), (0, 0)]), True, 2),
        (nx.Graph([(0, 0)]), False, 1),
        (nx.Graph(), True, 1),
    ],
)
def test_known_counts(graph, perfect, count):
    matchings = [s.x for s in mo.rank_matchings(graph, perfect=perfect)]
    assert len(matchings) == len(set(matchings)) == count


@pytest.mark.parametrize("top", [2, 50, 2**54])
@pytest.mark.parametrize("seed", range(3))
def test_the_order_equals_brute_force_among_odd_cycles(seed, top):
    graph = weighted(nx.gnm_random_graph(12, 36, seed=seed), seed, top)
    perfect = [edges for edges in matchings_among(list(graph.edges(data="weight"))) if len(edges) == 6]
    assert [s.h for s in mo.rank_matchings(graph)] == sorted(sum(edge[2] for edge in edges) for edges in perfect)


@pytest.mark.parametrize("top", [2, 50])
def test_matchings_of_any_size_equal_brute_force(top):
    graph = weighted(nx.gnm_random_graph(11, 20, seed=top), top, top)
    expected = sorted(sum(edge[2] for edge in edges) for edges in matchings_among(list(graph.edges(data="weight"))))
    assert [s.h for s in mo.rank_matchings(graph, perfect=False)] == expected


@pytest.mark.parametrize("perfect", [True, False])
def test_the_best_agrees_with_networkx(perfect):
    graph = weighted(nx.gnm_random_graph(60, 300, seed=0), 0, 1000)
    expected = sum(graph.edges[edge]["weight"] for edge in nx.max_weight_matching(graph, maxcardinality=perfect))
    solutions = list(islice(mo.rank_matchings(graph, perfect=perfect, maximize=True), 50))
    assert solutions[0].h == expected
    assert all(nx.is_matching(graph, set(s.x)) and s.to_networkx().size("weight") == s.h for s in solutions)


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.complete_graph(5), "an odd number of nodes, 5"),
        (nx.Graph([("a", "b"), ("b", "c"), ("c", "d", {"weight": inf})]), "joins the node 'd' to another"),
        (nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(3)), "nodes 5, 6, 7 are odd in number"),
        (nx.star_graph(3), "at least 2 nodes unmatched"),
    ],
)
def test_no_perfect_matching(graph, cause):
    with pytest.raises(mo.Infeasible, match=f"no perfect matching: .*{cause}"):
        next(mo.rank_matchings(graph))


def test_bad_input():
    with pytest.raises(mo.InvalidInput, match="needs an undirected graph"):
        mo.Matchings(nx.DiGraph([(0, 1)]))
    with pytest.raises(mo.InvalidInput, match="perfect must be True or False"):
        mo.Matchings(nx.path_graph(2), perfect="no")


def random_family(random, nodes, edges, perfect):
    """With loops and parallel edges."""
    tail, head = random.integers(0, nodes, (2, edges))
    return Blossoms(tail, head, Box.binary(tail != head), list(range(nodes)), perfect)


def random_weights(random, family):
    """Ties, a wide range, the extremes alone, or odd cycles that are far cheaper than the edges between them."""
    limit, size = family.weight_limit, len(family.tail)
    style = random.integers(5)
    if style < 3:
        top = (2, 100, limit)[style]
        return random.integers(-top, top + 1, size)
    if style == 3:
        return random.choice([-limit, limit], size)
    apart = sum(family.tail // 3**level != family.head // 3**level for level in range(1, 4))
    return apart * (limit // 3) - limit + random.integers(0, limit // 8, size) * (apart < 3)


def all_matchings(family):
    edges = list(zip(family.tail.tolist(), family.head.tolist(), range(len(family.tail)), strict=True))
    chosen = [[edge[2] for edge in edges] for edges in matchings_among(edges)]
    chosen = [edges for edges in chosen if not family.perfect or 2 * len(edges) == len(family.names)]
    return np.array([np.isin(np.arange(len(edges)), one) for one in chosen], np.int64).reshape(-1, len(edges))


def ranked(ranker, first, weights, count):
    later = [(extra, ranker.usage(cell)) for extra, cell in islice(partition(ranker), count)]
    assert all(usage.total(weights) == first.usage.total(weights) + extra for extra, usage in later)
    assert len({first.usage.identity(), *(usage.identity() for _, usage in later)}) == len(later) + 1
    return [extra for extra, _ in later]


@pytest.mark.parametrize("perfect", [True, False])
@pytest.mark.parametrize("seed", range(25))
def test_boxes_penalties_and_whole_rankings_equal_brute_force(seed, perfect):
    random = np.random.default_rng(seed)
    family = random_family(random, *((2 * (seed % 5 + 1), 26) if perfect else (seed % 8 + 2, 14)), perfect)
    every = all_matchings(family)
    for _ in range(10):
        weights, size = random_weights(random, family), len(family.tail)
        upper = family.box.upper * (random.random(size) < 0.85)
        box = Box(family.box.upper * (random.random(size) < 0.04), upper)
        inside, optimum = every[((box.lower <= every) & (every <= upper)).all(axis=1)], family.cheapest(weights, box)
        assert (optimum is None) == (len(inside) == 0)
        if optimum is not None:
            found = optimum.usage.dense(size)
            assert (inside == found).all(axis=1).any()
            assert ((inside - found) @ weights >= ((inside != found) * optimum.penalty).max(axis=1)).all()
        if first := family.start_ranking(weights):
            extras = ranked(family.ranker(weights, first), first, weights, None)
            assert [0, *extras] == sorted(every @ weights - first.usage.total(weights))


@pytest.mark.parametrize("perfect", [True, False])
@pytest.mark.parametrize("seed", range(10))
def test_augmenting_ranks_as_solving_again_does(seed, perfect):
    random = np.random.default_rng(seed)
    family = random_family(random, 28, 220, perfect)
    weights = random_weights(random, family)
    first = family.start_ranking(weights)
    again = murty_ranker(family.cheapest, family.box, weights, first.usage)
    assert ranked(family.ranker(weights, first), first, weights, 60) == ranked(again, first, weights, 60)


@pytest.mark.parametrize("perfect", [True, False])
@pytest.mark.parametrize("seed", range(10))
def test_the_duals_prove_the_optimum_that_rustworkx_finds(seed, perfect):
    random, count = np.random.default_rng(seed), 120
    family = random_family(random, count, 1200, perfect)
    weights = random_weights(random, family)
    optimum, allowed = family.cheapest(weights, family.box), np.flatnonzero(family.box.upper)
    dual, parent = optimum.certificate[0][:, :2].T.tolist()

    def blossoms(node):
        return set() if parent[node] < 0 else {parent[node]} | blossoms(parent[node])

    around = [blossoms(vertex) for vertex in range(count)]
    for blossom in set().union(*around):
        assert dual[blossom] >= 0
        assert sum(blossom in sets for sets in around) % 2
    assert perfect or max(dual[:count]) <= 0
    graph = rustworkx.PyGraph(multigraph=False)
    graph.add_nodes_from(range(count))
    for edge in allowed[np.argsort(-weights[allowed])].tolist():  # of parallel edges the last stays
        one, other, weight = int(family.tail[edge]), int(family.head[edge]), int(weights[edge])
        assert dual[one] + dual[other] - 2 * sum(dual[both] for both in around[one] & around[other]) <= 2 * weight
        graph.add_edge(one, other, weight)
    own = [dual[vertex] - sum(dual[blossom] for blossom in around[vertex]) for vertex in range(count)]
    assert sum(own) + sum(dual[blossom] for blossom in set().union(*around)) == 2 * optimum.usage.total(weights)
    pairs = rustworkx.max_weight_matching(graph, perfect, lambda weight: NEVER * perfect - weight)
    assert sum(graph.get_edge_data(*pair) for pair in pairs) == optimum.usage.total(weights)


def test_ties_come_in_the_same_order_every_time():
    graph = weighted(nx.gnm_random_graph(20, 70, seed=0), 0, 3)
    assert len({tuple(s.x for s in islice(mo.rank_matchings(graph, perfect=False), 200)) for _ in range(4)}) == 1


@pytest.mark.parametrize("perfect", [True, False])
def test_duals_that_may_not_grow_any_more_are_found_afresh(perfect):
    random = np.random.default_rng(0)
    family = random_family(random, 20, 120, perfect)
    weights = random.integers(-100, 100, 120)
    first = family.start_ranking(weights)
    drifted = first._replace(certificate=(first.certificate[0], 11 << 58))
    expected = ranked(family.ranker(weights, first), first, weights, 200)
    assert ranked(family.ranker(weights, drifted), first, weights, 200) == expected
