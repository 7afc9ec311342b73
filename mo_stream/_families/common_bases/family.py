"""Matroid intersection: as a network for two partition matroids, and by exchanges for all others."""


import numpy as np
from attrs import frozen

from ..._inputs.items import summable_limit
from ..._model.boxes import NEVER, Box, Ints, Mask
from ..._model.errors import Infeasible, InvalidInput
from ..._model.family import Family, Optimum, Ranker
from ..._model.messages import listing
from ..._ranking.murty import Plan, free_elements, murty_ranker
from ..._support.usage import Usage
from ..bases.independence import Blocks, Circuits, Matroid, braced, no_common_base
from ..flows.family import Network


@frozen(eq=False, slots=False)
class Transport(Network):
    """An element is an arc from its block in the first matroid to its block in the second."""

    first: Blocks
    second: Blocks

    def infeasible(self) -> Infeasible:
        if error := no_common_base(self.first, self.second, self.box.upper > 0):
            return error
        starved, split = self.starved_nodes(), len(self.first.capacity)
        givers, takers = starved[starved < split], starved[starved >= split] - split
        others = np.isin(self.second.block, takers) & ~np.isin(self.first.block, givers) & (self.box.upper > 0)
        return Infeasible(
            f"there is no common base: the blocks {listing([self.second.names[block] for block in takers])} of the "
            f"second matroid need {self.second.capacity[takers].sum()} elements, but the first lets them have at most "
            f"{self.first.capacity[givers].sum() + others.sum()}"
        )


@frozen(eq=False, slots=False)
class Intersection(Family):
    """Weighted matroid intersection by shortest augmenting paths (Lawler 1975)."""

    first: Matroid
    second: Matroid
    box: Box

    takes_any_weights = True

    @property
    def weight_limit(self) -> int:
        return summable_limit(len(self.box.upper) + 2)

    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        forced = np.flatnonzero(box.lower)
        if self.first.rank != self.second.rank or (box.lower > box.upper).any() or not self._is_common(forced):
            return None
        largest = self._largest(weights, box)
        return Optimum(largest) if len(largest.elements) == self.first.rank else None

    def _is_common(self, elements: Ints) -> bool:
        return self.first.is_independent(elements) and self.second.is_independent(elements)

    def _largest(self, weights: Ints, box: Box) -> Usage:
        """Grow a set that is independent in both, and the cheapest such set of its size, as far as it goes."""
        chosen = self._head_start(weights, box)
        while len(chosen.elements) < self.first.rank:
            inside, outside = free_elements(box, chosen)
            first, second = self._circuits(chosen, inside, outside)
            path = _shortest_path(first, second, weights, inside, outside)
            if path is None:
                break
            chosen = self._exchanged(chosen, path)
        return chosen

    def _head_start(self, weights: Ints, box: Box) -> Usage:
        """As long as the greedy sets of the two matroids agree, they are the cheapest common sets."""
        forced, free = np.flatnonzero(box.lower), np.flatnonzero(box.lower < box.upper)
        order = np.concatenate([forced, free[np.argsort(weights[free], kind="stable")]])
        one, other = self.first.greedy(order), self.second.greedy(order)
        length = min(len(one), len(other))
        agreed = one[:length][np.logical_and.accumulate(one[:length] == other[:length])]
        if len(agreed) < len(forced):
            raise _not_matroids(f"{braced(forced)} is independent in both, but a subset of it is not")
        return Usage.of_elements(agreed)

    def _circuits(self, chosen: Usage, inside: Ints, outside: Ints) -> list[Circuits]:
        rows = np.searchsorted(chosen.elements, inside)
        found = (matroid.circuits(chosen.elements, outside) for matroid in (self.first, self.second))
        return [Circuits(fits, replaces[rows]) for fits, replaces in found]

    def _exchanged(self, chosen: Usage, path: list[int]) -> Usage:
        elements = np.setxor1d(chosen.elements, path, assume_unique=True)
        if not self._is_common(elements):
            raise _not_matroids(f"exchanges that each keep {braced(chosen.elements)} independent fail together")
        return Usage.of_elements(elements)

    def infeasible(self) -> Infeasible:
        if error := no_common_base(self.first, self.second, self.box.upper > 0):
            return error
        largest = self._largest(np.zeros(len(self.box.upper), np.int64), self.box).elements
        return Infeasible(
            f"there is no common base: a base has {self.first.rank} elements, but at most {len(largest)} allowed ones, "
            f"such as {braced(largest)}, are independent in both matroids"
        )

    def ranker(self, weights: Ints, first: Optimum) -> Ranker:
        return murty_ranker(self.cheapest, self.box, weights, first.usage, self._plan)

    def _plan(self, weights: Ints, box: Box, best: Usage) -> Plan:
        """The best base without an element follows from a shortest cycle through it (Camerini and Hamacher 1989)."""
        inside, outside = free_elements(box, best)
        # Light elements are the dearest to lose. With them first, the parts that are split first are small.
        inside = inside[np.argsort(weights[inside], kind="stable")]
        circuits, known = self._circuits(best, inside, outside), []
        for number, leaving in enumerate(inside.tolist()):
            first, second = (Circuits(replaces[number], replaces[number + 1 :]) for _, replaces in circuits)
            if path := _shortest_path(first, second, weights, inside[number + 1 :], outside):
                found = self._exchanged(best, [leaving, *path])
                if found.total(weights) < best.total(weights):
                    raise _not_matroids(f"{braced(found.elements)} is cheaper than the cheapest that exchanges gave")
                known.append((number, found))
        return Plan(inside, np.full(len(inside), NEVER), tuple(known))


def _not_matroids(evidence: str) -> InvalidInput:
    return InvalidInput(f"first or second is not a matroid: {evidence}")


def _shortest_path(first: Circuits, second: Circuits, weights: Ints, inside: Ints, outside: Ints) -> list[int] | None:
    """The cheapest chain of exchanges from an element that fits the first matroid to one that fits the second.

    Each element that enters pushes one out in the second matroid, which makes room for the next in the first.
    Bellman-Ford in rounds finds the chain with the fewest elements among the cheapest; only that one is sure to work.
    """
    entering = np.where(first.fits, weights[outside], NEVER)
    leaving = np.full(len(inside), NEVER)
    pushed_by, let_in_by = np.full(len(inside), -1), np.full(len(outside), -1)
    round_of, improved = np.zeros(len(outside), np.int64), np.flatnonzero(first.fits)
    for round_number in range(1, len(inside) + 3):
        pushed = _relax(entering, improved, second.replaces.T, -weights[inside], leaving, pushed_by)
        improved = _relax(leaving, pushed, first.replaces, weights[outside], entering, let_in_by)
        if not len(improved):
            break
        round_of[improved] = round_number
    else:
        raise _not_matroids("a cycle of exchanges improves a set that exchanges had shown to be the cheapest")
    ends = np.flatnonzero(second.fits & (entering < NEVER))
    if not len(ends):
        return None
    column = ends[np.lexsort((round_of[ends], entering[ends]))[0]]
    path = [int(outside[column])]
    while (row := let_in_by[column]) >= 0:
        column = pushed_by[row]
        path += [int(inside[row]), int(outside[column])]
    return path


def _relax(source: Ints, changed: Ints, arcs: Mask, step: Ints, distance: Ints, via: Ints) -> Ints:
    """Lower `distance` over the `arcs` that leave the `changed` entries of `source`; give the entries lowered."""
    if not len(changed):
        return changed
    nearest_first = changed[np.argsort(source[changed], kind="stable")]
    offers = arcs[nearest_first]
    nearest = nearest_first[offers.argmax(axis=0)]
    offered = source[nearest] + step
    lowered = np.flatnonzero(offers.any(axis=0) & (offered < distance))
    distance[lowered], via[lowered] = offered[lowered], nearest[lowered]
    return lowered
