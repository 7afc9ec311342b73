"""Random cases of the families whose costs come as an array."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import permutations, product
from typing import Any

import numpy as np
from more_itertools import chunked
from scipy.optimize import linear_sum_assignment

import mo_stream as mo

from ..models import counting_region
from .case import Amounts, Case, Costs, chosen, distinct, is_forest, read_amounts, subsets, used
from .draw import Draw

Independent = Callable[[Iterable[int]], bool]


def _user_array(draw: Draw, costs: Costs, *shape: int) -> Any:
    """Nested lists, or a numpy array when that turns no int into a float."""
    cost = np.array(costs, dtype=object).T.reshape(draw.scenarios, *shape)
    lists = (cost if draw.scenarios > 1 else cost[0]).tolist()
    return np.array(lists) if draw.chance(0.5) and type(np.array(lists).item(0)) is type(draw.number()) else lists


def _read_indices(count: int) -> Callable[[Any], Amounts]:
    return partial(read_amounts, {element: element for element in range(count)}, count)


def assignments(draw: Draw) -> Case:
    """The elements are the cells and then, with `unmatched`, one for leaving out each row and each column."""
    priced = draw.chance(0.3)
    rows = draw.main_size((1, 4 - priced), (5, 11))
    columns = rows if draw.chance(0.5) else draw.main_size((1, 5 - priced), (5, 11))
    cells = list(product(range(rows), range(columns)))
    costs = draw.costs(len(cells))
    prices = [draw.number() for _ in range(rows + columns)] if priced else []
    lines_of = [(row, rows + column) for row, column in cells] + [(line,) for line in range(len(prices))]
    least = [int(priced or rows <= columns)] * rows + [int(priced or columns <= rows)] * columns
    index = {cell: element for element, cell in enumerate(cells)}

    def completed(amounts: Amounts) -> Amounts:
        matched = {line for lines in used(lines_of, amounts) for line in lines}
        return (*amounts, *(int(line not in matched) for line in range(len(prices))))

    def of_pairs(pairs: Iterable[tuple[int, int]]) -> Amounts:
        return completed(chosen(len(cells), (index[pair] for pair in pairs if pair in index)))

    def feasible(amounts: Amounts) -> bool:
        covered = [line for lines in used(lines_of, amounts) for line in lines]
        return distinct(covered) and all(line in covered for line, needed in enumerate(least) if needed)

    def candidates() -> Iterable[Amounts]:
        spare = rows if priced else max(rows - columns, 0)  # columns beyond the matrix stand for "unmatched"
        return {of_pairs(enumerate(partners)) for partners in permutations(range(columns + spare), rows)}

    def hungarian(weights: list[int]) -> Amounts:
        net = [
            weights[cell] - sum(weights[len(cells) + line] for line in lines_of[cell] if priced)
            for cell in index.values()
        ]
        matrix = np.array([min(weight, 0) if priced else weight for weight in net], float).reshape(rows, columns)
        pairs = zip(*linear_sum_assignment(matrix), strict=True)
        return of_pairs(pair for pair in pairs if not priced or matrix[pair] < 0)

    unmatched = (prices[:rows], prices[rows:]) if priced else None
    return Case(
        build=partial(mo.Assignments, _user_array(draw, costs, rows, columns), unmatched=unmatched),
        costs=costs + [(price,) * draw.scenarios for price in prices],
        read=lambda solution: completed(read_amounts(index, len(cells), solution)),
        feasible=feasible,
        candidates=candidates,
        cheapest=hungarian,
        keys=cells,
        region=partial(counting_region, lines_of, least, [1] * len(least)),
    )


def schedules(draw: Draw) -> Case:
    """There is a machine for each scenario, and an element for each job on each."""
    machines = draw.scenarios
    most_jobs = max(count for count in range(1, 7) if machines**count <= 300)
    jobs = draw.main_size((1, most_jobs), (5, 10) if machines <= 10 else (2, 4))
    times = [[draw.rng.choice(own)] * machines if draw.chance(0.3) else own for own in draw.costs(jobs)]
    if are_identical := draw.chance(0.4):
        times = [[own[0]] * machines for own in times]
    pairs, zero = list(product(range(jobs), range(machines))), type(draw.number())()

    def of_machines(picks: Iterable[int]) -> Amounts:
        return chosen(len(pairs), (job * machines + machine for job, machine in enumerate(picks)))

    given = ([own[0] for own in times], machines) if are_identical else ([list(own) for own in times],)
    return Case(
        build=partial(mo.Schedules, *given),
        costs=[tuple(times[job][at] if q == at else zero for q in range(machines)) for job, at in pairs],
        read=partial(read_amounts, {pair: element for element, pair in enumerate(pairs)}, len(pairs)),
        keys=pairs,
        feasible=lambda amounts: [job for job, _ in used(pairs, amounts)] == list(range(jobs)),
        candidates=lambda: map(of_machines, product(range(machines), repeat=jobs)),
        cheapest=lambda weights: of_machines(_lightest_first(own)[0] for own in chunked(weights, machines)),
        region=partial(counting_region, [(job,) for job, _ in pairs], [1] * jobs, [1] * jobs),
    )


def _greedy(independent: Independent, order: Iterable[int]) -> list[int]:
    base: list[int] = []
    for element in order:
        if independent([*base, element]):
            base.append(element)
    return base


def _lightest_first(weights: Sequence[int]) -> list[int]:
    return sorted(range(len(weights)), key=weights.__getitem__)


def subsets_of_items(draw: Draw) -> Case:
    count = draw.main_size((1, 6), (8, 20))
    size = draw.rng.randint(0, count) if draw.chance(0.6) else None
    sizes = range(count + 1) if size is None else [size]
    costs = draw.costs(count)

    def by_sorting(weights: list[int]) -> Amounts:
        return chosen(count, _lightest_first(weights)[: sum(w < 0 for w in weights) if size is None else size])

    return Case(
        build=partial(mo.Subsets, _user_array(draw, costs, count), size=size),
        costs=costs,
        read=_read_indices(count),
        keys=range(count),
        feasible=lambda amounts: sum(amounts) in sizes,
        candidates=partial(subsets, count, sizes),
        cheapest=by_sorting,
        region=partial(counting_region, [(0,)] * count, [min(sizes)], [max(sizes)]),
    )


def _matroid(draw: Draw, count: int, rank: int) -> tuple[Any, Independent]:
    """A matroid of about this rank as the library gets it, built in or as a function, and as a plain test."""
    capacity = 2 if rank % 2 == 0 and draw.chance(0.3) else 1
    blocks = draw.rng.sample([element % (rank // capacity) for element in range(count)], count)
    edges = [(draw.rng.randrange(rank + 1), draw.rng.randrange(rank + 1)) for _ in range(count)]
    built_in, independent = draw.rng.choice(
        (
            (partial(mo.uniform_matroid, rank), lambda elements: len(elements) <= rank),
            (
                partial(mo.partition_matroid, blocks, capacity),
                lambda elements: max(Counter(blocks[e] for e in elements).values(), default=0) <= capacity,
            ),
            (partial(mo.graphic_matroid, edges), lambda elements: is_forest(edges[e] for e in elements)),
        )
    )
    return built_in() if draw.chance(0.7) else independent, independent


def _bases_of(draw: Draw, problem: Any, matroids: int, count: int) -> Case:
    wanted = draw.rng.randint(1, max(count // 2, 1))
    given, tests = zip(*(_matroid(draw, count, wanted) for _ in range(matroids)), strict=True)
    ranks = {len(_greedy(independent, range(count))) for independent in tests}
    costs = draw.costs(count)

    def in_all(elements: Iterable[int]) -> bool:
        return all(independent(elements) for independent in tests)

    return Case(
        build=partial(problem, _user_array(draw, costs, count), *given),
        costs=costs,
        read=_read_indices(count),
        keys=range(count),
        feasible=lambda amounts: ranks == {sum(amounts)} and in_all(used(range(count), amounts)),
        candidates=partial(subsets, count, ranks),
        cheapest=lambda weights: chosen(count, _greedy(in_all, _lightest_first(weights))),  # for two, only a heuristic
    )


def bases(draw: Draw) -> Case:
    return _bases_of(draw, mo.Bases, 1, draw.size((1, 8), (9, 16)))


def common_bases(draw: Draw) -> Case:
    return _bases_of(draw, mo.CommonBases, 2, draw.size((1, 8), (9, 12)))


def custom(draw: Draw) -> Case:
    """Any list of sets is a problem, and looking through the list is its oracle."""
    count = draw.size((1, 6), (7, 12))
    sets = {tuple(draw.rng.randrange(2) for _ in range(count)) for _ in range(draw.size((0, 15), (20, 40)))}
    options = [frozenset(used(range(count), amounts)) for amounts in sorted(sets)]
    costs = draw.costs(count)

    def oracle(weights: Any, include: frozenset[int], exclude: frozenset[int]) -> frozenset[int] | None:
        exact = np.asarray(weights, dtype=object)
        allowed = (option for option in options if include <= option and not exclude & option)
        return min(allowed, key=lambda option: sum(exact[element] for element in option), default=None)

    return Case(
        build=partial(mo.Custom, _user_array(draw, costs, count), oracle),
        costs=costs,
        read=_read_indices(count),
        keys=range(count),
        feasible=sets.__contains__,
        candidates=partial(sorted, sets),
        cheapest=lambda weights: chosen(count, oracle(weights, frozenset(), frozenset()) or ()),
    )
