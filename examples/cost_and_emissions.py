"""Trade cost against emissions in shipping containers by road, rail and barge, and price each tonne that is saved."""

from itertools import pairwise

import networkx as nx

import mo_stream as mo

GOALS = ["cost in euros", "emissions in kg"]
DEMANDS = {"Harbour": -7, "Quay": -4, "Mill": 5, "Works": 6}  # containers; a negative demand supplies
LINKS = [
    # from, to, by, capacity, and the cost and emissions of a container
    ("Harbour", "Mill", "road", 7, 310, 520),
    ("Harbour", "Works", "road", 7, 420, 690),
    ("Harbour", "Yard", "rail", 5, 290, 150),
    ("Harbour", "Yard", "barge", 2, 370, 90),
    ("Quay", "Mill", "road", 4, 380, 610),
    ("Quay", "Works", "road", 4, 270, 450),
    ("Quay", "Works", "barge", 2, 560, 210),
    ("Quay", "Yard", "rail", 3, 330, 130),
    ("Yard", "Mill", "road", 5, 120, 170),
    ("Yard", "Mill", "rail", 2, 250, 40),
    ("Yard", "Works", "road", 6, 170, 230),
]


def shipping():
    net = nx.MultiDiGraph()
    net.add_nodes_from((place, {"demand": demand}) for place, demand in DEMANDS.items())
    for tail, head, mode, capacity, *costs in LINKS:
        net.add_edge(tail, head, mode, capacity=capacity, **dict(zip(GOALS, costs, strict=True)))
    return net


def main():
    problem = mo.Flows(shipping(), weight=GOALS)
    front = sorted(plan.f for plan in mo.rank_pareto(problem))
    print(f"{len(front)} plans are not dominated. From the cheapest to the cleanest:")
    print(f"{front[0][0]:>6} euros {front[0][1]:>6} kg")
    for before, (cost, emissions) in pairwise([*front[:-1:8], front[-1]]):
        price = 1000 * (cost - before[0]) / (before[1] - emissions)
        print(f"{cost:>6} euros {emissions:>6} kg, at {price:>5.0f} euros for each tonne saved")

    # Measured from the best in each goal, the first of the front gives up least in either.
    fair = next(mo.rank_pareto(mo.regret(problem)))
    print(f"\nThis plan is {fair.f[0]} euros above the cheapest, and {fair.f[1]} kg above the cleanest:")
    for (tail, head, mode), containers in fair.x.items():
        print(f"  {tail:>7} -> {head:<5} by {mode:<5} {containers}")


if __name__ == "__main__":
    main()
