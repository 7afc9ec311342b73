"""A problem of every family, in each of the forms that take different paths through the library."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

import mo_stream as mo

from ..instances import assignment, flow, graph, grid, selection

Maker = Callable[[], Any]
FORMS = ("whole", "floats", "scenarios", "constrained")


def _in_floats(made: Any) -> Any:
    """Square roots have no common step, which would have them ranked as integers."""
    if isinstance(made, np.ndarray):
        return np.sqrt(made)
    for *_, data in made.edges(data=True):
        data["weight"] = np.sqrt(data["weight"]).tolist()
    return made


def _cheapest_half(weights: np.ndarray, include: frozenset[int], exclude: frozenset[int]) -> list[int] | None:
    free = [element for element in np.argsort(weights).tolist() if element not in include | exclude]
    missing = len(weights) // 2 - len(include)
    return [*include, *free[:missing]] if 0 <= missing <= len(free) else None


def _makers(size: int, scenarios: int, costs: Callable[[Any], Any]) -> dict[str, Maker]:
    options = {"seed": size, "scenarios": scenarios}
    items, net = (
        costs(selection(2 * size, seed=size, scenarios=3)[:scenarios]),
        costs(graph(2 * size, 3 * size, **options)),
    )
    pairs = mo.partition_matroid([item // 2 for item in range(2 * size)], 1)
    other_pairs = mo.partition_matroid([item % size for item in range(2 * size)], 1)
    return {
        "flows": partial(mo.Flows, costs(flow(2 * size, 5 * size, 9, **options))),
        "assignments": partial(mo.Assignments, costs(assignment(size, **options))),
        "trees": partial(mo.Trees, net),
        "paths": partial(mo.Paths, costs(grid(size, **options)), 0, size * size - 1),
        "arborescences": partial(mo.Arborescences, nx.DiGraph(net)),
        "matchings": partial(mo.Matchings, net, perfect=False),
        "cuts": partial(mo.Cuts, net, 0, 1, "weight"),
        "subsets": partial(mo.Subsets, items, size=size),
        "bases": partial(mo.Bases, items, pairs),
        "common_bases": partial(mo.CommonBases, items, other_pairs, mo.uniform_matroid(size)),
        "custom": partial(mo.Custom, items, _cheapest_half),
        "schedules": partial(mo.Schedules, costs(assignment(size, seed=size, scenarios=1))[..., : scenarios + 1]),
    }


def _without_part_of_the_best(make: Maker) -> Maker:
    weight = dict.fromkeys(list(next(mo.rank(make())).x)[:2], 1)
    unused = sum(next(mo.rank(make())).x[key] for key in weight) - 1
    limited = partial(_constrained, make, weight, unused)
    try:
        next(mo.rank(limited()))
    except mo.Infeasible:
        return partial(_constrained, make, weight, unused + 1)
    return limited


def _constrained(make: Maker, weight: dict[Any, int], most: int) -> Any:
    return mo.constrain(make(), weight, at_most=most)


def makers(size: int, forms: tuple[str, ...] = FORMS) -> Iterator[tuple[str, Maker]]:
    """Each with its name. A problem has about `size` rows, or twice as many nodes or items."""
    for form in forms:
        by_family = _makers(
            size, 1 if form in ("whole", "floats") else 3, _in_floats if form == "floats" else lambda m: m
        )
        for family, make in by_family.items():
            yield f"{family}, {form}", _without_part_of_the_best(make) if form == "constrained" else make


def read(solution: mo.Solution) -> tuple[Any, ...]:
    return solution.h, solution.f, dict(solution.x), solution.nodes, solution.to_numpy().tolist()
