import sys
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import same_color
from matplotlib.figure import Figure

import mo_stream as mo
from mo_stream import plot

W = [[[1, 15, 2], [4, 1, 15], [15, 2, 1]], [[10, 1, 3], [2, 10, 1], [1, 3, 10]]]


@pytest.fixture
def ax():
    figure = Figure()
    yield figure.subplots()
    figure.draw_without_rendering()


def highlighted(ax):
    return [patch for patch in ax.patches if same_color(patch.get_edgecolor(), plot._ORANGE)]


def test_bounds_are_drawn_up_to_the_proof(ax):
    assert plot.bounds(mo.track(mo.rank_assignments(W, lam=(1, 0))), by="count", ax=ax) is ax
    lines = {line.get_label(): line.get_xydata().tolist() for line in ax.lines}
    assert lines == {"lower bound": [[1, 3], [2, 8]], "upper bound": [[1, 30], [2, 8]]}
    assert ax.get_title() == "Optimal: 8"


def test_an_unfinished_search_is_not_called_optimal(ax):
    plot.bounds(islice(mo.track(mo.rank_assignments(W, lam=(1, 0))), 1), ax=ax)
    assert ax.get_title() == "Optimum between 3 and 30"


def test_bounds_of_a_search(ax):
    assert plot.bounds(mo.search(mo.Assignments(W)), ax=ax).get_title() == "Optimal: 8"


def test_costs_of_several_solutions(ax):
    plot.costs(islice(mo.rank_assignments(W, lam=(1, 0)), 2), scenarios=["day", "night"], ax=ax)
    assert [bar.get_height() for bar in ax.patches] == [3, 30, 8, 8]
    assert [label.get_text() for label in ax.get_xticklabels()] == ["day", "night"]
    assert [text.get_text() for text in ax.get_legend().texts] == ["rank 1 (worst 30)", "rank 2 (worst 8)"]


def test_a_flow_shows_its_amounts_on_parallel_arcs_and_loops(ax):
    net = nx.MultiDiGraph()
    net.add_nodes_from([("s", {"demand": -5, "pos": (0, 0)}), ("t", {"demand": 5, "pos": (1, 0)})])
    net.add_edges_from([("s", "t", {"weight": 1, "capacity": 2}), ("s", "t", {"weight": 2}), ("t", "s", {"weight": 1})])
    net.add_edge("t", "t", weight=-1, capacity=7)
    plot.solution(next(mo.rank_flows(net)), net, ax=ax)
    assert sorted(text.get_text() for text in ax.texts) == ["2", "3", "7", "s", "t"]
    assert (len(highlighted(ax)), len(ax.patches), ax.get_title()) == (2, 3, "Cost: 1")


def test_a_path_is_found_against_the_direction_of_its_edges(ax):
    ring = nx.cycle_graph(7)
    plot.solution(next(mo.rank_paths(ring, 3, 0)), ring, ax=ax)
    assert len(highlighted(ax)) == 3


def test_a_large_graph_is_drawn_in_two_strokes(ax):
    grid = nx.grid_2d_graph(15, 15)
    plot.solution(next(mo.rank_trees(grid)), grid, pos={node: node for node in grid}, ax=ax)
    assert [len(lines.get_segments()) for lines in ax.collections[:2]] == [420 - 224, 224]


def test_an_assignment_needs_no_graph(ax):
    plot.solution(mo.solve(mo.Assignments(W)).best, ax=ax)
    assert sorted(tuple(-y for y in line.get_ydata()) for line in ax.lines) == [(0, 2), (1, 0), (2, 1)]


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda tree, ax: plot.bounds([], ax=ax), "no progress"),
        (lambda tree, ax: plot.bounds([tree], ax=ax), "expected the Progress"),
        (lambda tree, ax: plot.bounds(mo.optimize([tree]), ax=ax), "expected the Progress"),
        (lambda tree, ax: plot.bounds([], by="time", ax=ax), "by must be"),
        (lambda tree, ax: plot.costs(mo.optimize([tree]), ax=ax), "such as result.best"),
        (lambda tree, ax: plot.costs(mo.rank_trees(nx.complete_graph(9)), ax=ax), "1 to 10 solutions"),
        (lambda tree, ax: plot.costs(tree, scenarios=["a", "b"], ax=ax), "expected 2 scenarios"),
        (lambda tree, ax: plot.solution(tree, nx.path_graph(2), ax=ax), r"edge \(1, 2\)"),
        (lambda tree, ax: plot.solution(tree, nx.path_graph(3), pos={0: (0, 0)}, ax=ax), "no place for the node 1"),
        (lambda tree, ax: plot.solution(next(mo.rank_subsets([-1])), ax=ax), "not edges"),
    ],
)
def test_refusals(draw, message, ax):
    with pytest.raises(mo.InvalidInput, match=message):
        draw(next(mo.rank_trees(nx.path_graph(3))), ax)


def test_without_matplotlib_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"pip install matplotlib"):
        plot.costs(next(mo.rank_assignments(W)))


def test_a_front_of_two_scenarios_is_points_with_the_best_marked(ax):
    problem = mo.Subsets([[1, 5, 3], [6, 1, 4]], size=1, maximize=True)
    assert plot.front(mo.rank_pareto(problem), scenarios=["gain", "fame"], ax=ax) is ax
    assert sorted(ax.collections[0].get_offsets().tolist()) == [[1, 6], [3, 4], [5, 1]]
    assert (ax.lines[0].get_xydata().tolist(), ax.lines[0].get_label()) == ([[3, 4]], "max-min: 3")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("gain", "fame")


def test_a_front_of_more_scenarios_is_lines(ax):
    plot.front(mo.rank_pareto(mo.Subsets([[1, 5], [6, 1], [2, 3]], size=1)), ax=ax)
    assert [line[:, 1].tolist() for line in ax.collections[0].get_segments()] == [[5, 1, 3], [1, 6, 2]]
    assert ax.lines[0].get_ydata().tolist() == [5, 1, 3]


def test_a_front_that_cannot_be_drawn_is_refused(ax, monkeypatch):
    monkeypatch.setattr(plot, "_MAX_POINTS", 5)
    for solutions, names, cause in [
        ([], None, "no solutions"),
        (mo.rank_subsets([1, 2]), None, "two scenarios"),
        (mo.rank_assignments(W), None, "islice"),
        (islice(mo.rank_assignments(W), 2), ["one"], "expected 1 scenarios"),
    ]:
        with pytest.raises(mo.InvalidInput, match=cause):
            plot.front(solutions, scenarios=names, ax=ax)


def test_a_maximised_front_of_even_points_is_labelled_max_min():
    ax = Figure().subplots()
    plot.front(mo.rank_pareto(mo.Subsets([[3, 1], [3, 1]], size=1, maximize=True)), ax=ax)
    assert "max-min: 3" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_the_scenarios_of_a_front_may_be_named_by_an_array():
    points = list(mo.rank_pareto(mo.Subsets([[1, 2], [2, 1]], size=1)))
    assert plot.front(points, scenarios=np.array(["cost", "time"]), ax=Figure().subplots()).get_ylabel() == "time"
    with pytest.raises(mo.InvalidInput, match="one for each name given"):
        plot.front(points, scenarios=["cost"])
