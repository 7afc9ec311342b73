"""The second best base of a matroid that is known only by a function."""

from bisect import insort
from typing import NamedTuple

import numpy as np

from ..._model.boxes import NEVER, Ints
from ..._model.family import PlainRanker, Ranker
from ..._support.usage import Usage
from .independence import Tested


class _Exchange(NamedTuple):
    """The cheapest untried exchange of an element; both elements are given by their place in the greedy order."""

    extra_cost: int
    leaving: int
    entering: int


class _Cell(NamedTuple):
    """The bases without the `banned` elements that keep every element of `base` that has no entry in `exchanges`."""

    base: frozenset[int]
    banned: frozenset[int]
    exchanges: tuple[_Exchange, ...]


def exchange_ranker(matroid: Tested, weights: Ints, order: Ints, best: Usage) -> Ranker:
    """A second best is one exchange away, so try the exchanges from the cheapest up: one test for each step."""
    elements, costs = order.tolist(), weights[order].tolist()

    def next_exchange(base: frozenset[int], banned: frozenset[int], leaving: int, after: int) -> _Exchange | None:
        for place in range(after + 1, len(elements)):
            if elements[place] not in base and elements[place] not in banned:
                return _Exchange(costs[place] - costs[leaving], leaving, place)
        return None

    def new_cell(base: frozenset[int], banned: frozenset[int], free: list[int]) -> _Cell:
        exchanges: list[_Exchange] = []
        for place in sorted(free):
            # Neighbours in the base share their first candidate, which need not be sought again.
            latest = exchanges[-1].entering - 1 if exchanges else place
            if (exchange := next_exchange(base, banned, place, max(place, latest))) is None:
                break
            exchanges.append(exchange)
        return _Cell(base, banned, tuple(sorted(exchanges)))

    def bound(cell: _Cell) -> int:
        return cell.exchanges[0].extra_cost if cell.exchanges else NEVER

    def advance(cell: _Cell) -> tuple[_Cell, int, _Cell | None, int]:
        # The root waits under the bound 0, which may be below that of its first exchange.
        if cell is root:
            cell = new_cell(root.base, root.banned, np.flatnonzero(np.isin(order, best.elements)).tolist())
            return cell, bound(cell), None, NEVER
        (_, leaving, entering), *others = cell.exchanges
        base, taken = cell.base ^ {elements[leaving], elements[entering]}, None
        if matroid.accepts(base):
            taken = new_cell(base, cell.banned | {elements[leaving]}, [entering, *(other.leaving for other in others)])
        elif exchange := next_exchange(cell.base, cell.banned, leaving, entering):
            insort(others, exchange)
        kept = _Cell(cell.base, cell.banned, tuple(others))
        return kept, bound(kept), taken, NEVER if taken is None else bound(taken)

    root = _Cell(frozenset(best.elements.tolist()), frozenset(), ())
    return PlainRanker(root, advance, lambda cell: Usage.of_elements(list(cell.base)))
