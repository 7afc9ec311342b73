"""Draw the four fastest routes, which are near copies, beside four that really differ. Needs matplotlib.

Usage: python examples/alternative_routes.py [PICTURE]
"""

import math
import sys
from itertools import islice

import networkx as nx
import numpy as np
from matplotlib import pyplot as plt
from scipy.spatial import Delaunay

import mo_stream as mo

OVERLAP = 0.2  # the share of an earlier route's time that a later one may spend on the same roads


def road_map():
    """Towns 0 and 1 are in opposite corners."""
    rng = np.random.default_rng(2)
    places = np.vstack([[(0, 0), (1, 1)], rng.random((250, 2))])
    roads = nx.Graph()
    roads.add_nodes_from((town, {"pos": place}) for town, place in enumerate(places))
    for a, b, c in Delaunay(places).simplices.tolist():
        for u, v in [(a, b), (b, c), (c, a)]:
            if (length := math.dist(places[u], places[v])) < 0.2:
                roads.add_edge(u, v, minutes=math.ceil(100 * length * rng.uniform(1, 2)))
    return roads


def draw(roads, routes, title, ax):
    places = nx.get_node_attributes(roads, "pos")
    nx.draw_networkx_edges(roads, places, edge_color="#d8d8d8", width=0.6, ax=ax)
    for route in routes:
        # Later routes are thinner, so that a shared road shows all its colours.
        line = np.transpose([places[town] for town in route.nodes])
        ax.plot(*line, linewidth=7.5 - 1.6 * route.rank, label=f"{route.h} minutes")
        print(f"{title}, number {route.rank}: {route.h} minutes by {route.nodes}")
    ax.set(title=title, xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
    ax.set_axis_off()
    ax.legend(loc="upper left")


def picture():
    roads = road_map()
    problem = mo.Paths(roads, 0, 1, weight="minutes")
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4.7), layout="constrained")
    draw(roads, islice(mo.rank(problem), 4), "rank", left)
    draw(roads, islice(mo.rank_diverse(problem, OVERLAP, weight="minutes"), 4), "rank_diverse", right)
    return figure


if __name__ == "__main__":
    picture().savefig(sys.argv[1] if len(sys.argv) > 1 else "routes.png", dpi=100)
