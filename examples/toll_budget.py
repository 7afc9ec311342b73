"""The fastest routes across a city within a toll budget, and the one whose worse rush hour is best."""

import random
from itertools import islice

import networkx as nx

import mo_stream as mo

START, END = (0, 0), (6, 6)
BUDGET = 10


def city():
    rng = random.Random(1)
    streets = nx.grid_2d_graph(7, 7)
    for *_, street in streets.edges(data=True):
        street["toll"] = rng.randrange(4)
        street["morning"], street["evening"] = (rng.randint(5, 20) - street["toll"] for _ in range(2))
    return streets


def main():
    streets = city()

    def toll(route):
        return sum(streets.edges[street]["toll"] for street in route.x)

    routes = mo.Paths(streets, START, END, weight="morning")
    fastest = next(mo.rank(routes))
    print(f"at any price: {fastest.h} minutes, toll {toll(fastest)}")
    for route in islice(mo.rank(mo.constrain(routes, "toll", at_most=BUDGET)), 5):
        print(f"number {route.rank} in budget: {route.h} minutes, toll {toll(route)}")

    both = mo.Paths(streets, START, END, weight=["morning", "evening"])
    best = mo.solve(mo.constrain(both, "toll", at_most=BUDGET)).best
    print(f"morning or evening, in budget: at worst {best.g} minutes, toll {toll(best)}")


if __name__ == "__main__":
    main()
