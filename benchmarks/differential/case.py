"""A random problem, described without the library so that its answers can be judged."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import Any

import attrs

from ..models import Region

Number = int | float
Costs = list[tuple[Number, ...]]  # for each element, its cost in each scenario
Amounts = tuple[int, ...]  # for each element, how much of it a solution uses


class Fault(Exception):
    """The library gave a wrong answer."""


def require(condition: bool, claim: str, *evidence: Any) -> None:
    if not condition:
        raise Fault(f"expected that {claim}: {' | '.join(map(str, evidence))}")


@attrs.frozen
class Case:
    """Whatever `candidates`, `cheapest` and `region` propose counts only once `feasible` accepts it.

    So a peer that errs or rounds can miss a fault, and can never invent one.
    """

    build: partial  # the library's problem, given `maximize` and `offsets`
    costs: Costs
    read: Callable[[Any], Amounts]  # from the library's solution
    feasible: Callable[[Amounts], bool]
    candidates: Callable[[], Iterable[Amounts]]  # every solution is among them; for small cases only
    cheapest: Callable[[list[int]], Amounts | None]  # a peer's optimum under one weight for each element
    region: Callable[[], Region] | None = None
    keys: Sequence[Hashable] = ()  # the library's names for the first elements; those after them have none
    others: Callable[[], Iterable[Amounts]] = tuple  # more rivals for a case that is not small
    beyond_doubt: Callable[[Amounts], bool] = lambda _: True  # feasible without the help of a tolerance


def chosen(count: int, elements: Iterable[int]) -> Amounts:
    amounts = [0] * count
    for element in elements:
        amounts[element] += 1
    return tuple(amounts)


def used(items: Iterable[Any], amounts: Amounts) -> list[Any]:
    return [item for item, amount in zip(items, amounts, strict=False) if amount]


def subsets(count: int, sizes: Iterable[int]) -> Iterable[Amounts]:
    return (chosen(count, elements) for size in sizes for elements in combinations(range(count), size))


def read_amounts(index: Mapping[Hashable, int], count: int, solution: Any, *, most: float = 1) -> Amounts:
    amounts = [0] * count
    for key, amount in solution.x.items():
        require(key in index and not amounts[index[key]], "x names each element once, by its key", key)
        require(type(amount) is int and 0 < abs(amount) <= most, "x holds the nonzero amounts as ints", key, amount)
        amounts[index[key]] = amount
    return tuple(amounts)


def distinct(items: Sequence[Hashable]) -> bool:
    return len(set(items)) == len(items)


def is_forest(edges: Iterable[tuple[int, int]]) -> bool:
    parent: dict[int, int] = {}
    for one, other in edges:
        while one in parent:
            one = parent[one]
        while other in parent:
            other = parent[other]
        if one == other:
            return False
        parent[one] = other
    return True
