"""Draw the pictures of the documentation. Needs matplotlib.

Usage: python examples/pictures.py [FOLDER]
"""

import sys
from pathlib import Path

import alternative_routes
import numpy as np
from cost_and_emissions import GOALS, shipping
from matplotlib import pyplot as plt
from paper_example import W1, W2
from print_shop import shop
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


def partition(count=4):
    """The cells of the paper's Example 1.1 up to its fourth solution. A cell is drawn as the list of its solutions."""
    _, ax = plt.subplots(figsize=(7.2, 5), layout="constrained")

    def draw(cell, x, y, width):
        is_split = len(cell) > 1 and cell[1].rank <= count
        lines = [f"x{s.rank} = {''.join(str(column + 1) for _, column in s.x)}  h = {s.h:2.0f}" for s in cell]
        frame = {"boxstyle": "round,pad=0.5", "fc": "#f2f2f2" if is_split else "#bfe0f3", "ec": "#888888"}
        ax.text(x, y, "\n".join(lines), ha="center", va="top", family="monospace", size=9, bbox=frame)
        if is_split:
            pair = min(cell[0].x.keys() - cell[1].x.keys())
            top, below = y - 0.3 * len(cell), y - 0.3 * len(cell) - 1.8
            for side, word, has_pair in [(-1, "with", True), (1, "without", False)]:
                ax.plot([x, x + side * width], [top, below + 0.15], color="#888888", linewidth=1)
                label, place = f"{word} {pair[0] + 1}→{pair[1] + 1}", (x + side * width * 0.6, below + 0.7)
                ax.text(*place, label, ha="center", va="center", size=9, bbox={"color": "white", "pad": 1})
                draw([s for s in cell if (pair in s.x) == has_pair], x + side * width, below, width / 2)

    draw(list(mo.rank_assignments([W1, W2], lam=(0, 1))), 0, 0, 2)
    ax.set(xlim=(-4, 4), ylim=(-8.4, 0.4))
    ax.set_axis_off()
    return ax


def main(folder="."):
    net = network()
    problem = mo.Flows(net, weight=WEATHER)
    plans = {"best if dry": next(mo.rank(problem, lam=(1, 0, 0))), "min-max": mo.solve(problem).best}
    pictures = {
        "bounds": closing_bounds(),
        "partition": partition(),
        "routes": alternative_routes.picture().axes[0],
        "costs": plot.costs(plans, scenarios=WEATHER),
        "front": plot.front(mo.rank_pareto(mo.Flows(shipping(), weight=GOALS)), scenarios=GOALS),
        "front_lines": plot.front(mo.rank_pareto(problem), scenarios=WEATHER),
        "solution": plot.solution(plans["min-max"], net, pos=PLACES),
        "schedule": plot.solution(mo.solve(shop()).best),
    }
    for name, ax in pictures.items():
        ax.figure.savefig(Path(folder, f"{name}.png"), dpi=100)
        plt.close(ax.figure)
        print(f"wrote {name}.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
