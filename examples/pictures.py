"""Draw the pictures of the documentation. Needs matplotlib.

Usage: python examples/pictures.py [FOLDER]
"""

import sys
from pathlib import Path

import numpy as np
from cost_and_emissions import GOALS, shipping
from matplotlib import pyplot as plt
from robust_shipping import WEATHER, network

import mo_stream as mo
from mo_stream import plot

PLACES = {
    "Mill": (0, 2),
    "Works": (0, 0),
    "River": (1, 1.55),
    "Pass": (1, 0.45),
    "Town": (2, 2),
    "Port": (2, 1),
    "Peak": (2, 0),
}


def closing_bounds():
    cost = np.random.default_rng(0).integers(1, 1001, size=(3, 30, 30))
    ax = plot.bounds(mo.track(mo.rank_assignments(cost)), by="count")
    ax.set(xscale="log", title=f"30 × 30 assignment, 3 scenarios. {ax.get_title()}")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    return ax


def main(folder="."):
    net = network()
    problem = mo.Flows(net, weight=WEATHER)
    plans = {"best if dry": next(mo.rank(problem, lam=(1, 0, 0))), "min-max": mo.solve(problem).best}
    pictures = {
        "bounds": closing_bounds(),
        "costs": plot.costs(plans, scenarios=WEATHER),
        "front": plot.front(mo.rank_pareto(mo.Flows(shipping(), weight=GOALS)), scenarios=GOALS),
        "front_lines": plot.front(mo.rank_pareto(problem), scenarios=WEATHER),
        "solution": plot.solution(plans["min-max"], net, pos=PLACES),
    }
    for name, ax in pictures.items():
        ax.figure.savefig(Path(folder, f"{name}.png"), dpi=100)
        plt.close(ax.figure)
        print(f"wrote {name}.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
