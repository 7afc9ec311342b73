"""A matroid on the elements of one problem, with the questions that its solvers ask."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen

from ..._inputs.items import check_function
from ..._model.boxes import Box, Ints, Mask
from ..._model.errors import Infeasible, InvalidInput
from ..._model.messages import listing
from .matroids import GraphicMatroid, PartitionMatroid, UniformMatroid, joins


class Circuits(NamedTuple):
    """What happens when each of some outside elements joins an independent set."""

    fits: Mask
    """Whether the set stays independent."""
    replaces: Mask
    """Inside × outside: the element does not fit, but would in place of this one."""


class Matroid(ABC):
    rank: int

    @abstractmethod
    def greedy(self, order: Ints) -> Ints:
        """The elements of `order` that are independent of those taken before them."""

    @abstractmethod
    def circuits(self, inside: Ints, outside: Ints) -> Circuits: ...

    def is_independent(self, elements: Ints) -> bool:
        return len(self.greedy(elements)) == len(elements)


@frozen(eq=False)
class Blocks(Matroid):
    """A partition matroid; a uniform one has one block."""

    block: Ints
    capacity: Ints
    names: Sequence[Any]
    rank: int

    @classmethod
    def of(cls, block: Any, capacity: Any, names: Sequence[Any]) -> "Blocks":
        """With each capacity cut down to the size of its block, which is what a base takes from it."""
        block = np.array(block, np.int64)
        capacity = np.minimum(np.array(capacity, np.int64), np.bincount(block, minlength=len(names)))
        return cls(block, capacity, names, int(capacity.sum()))

    @classmethod
    def uniform(cls, size: int, rank: int) -> "Blocks":
        return cls.of(np.zeros(size), [rank], ["all"])

    def greedy(self, order: Ints) -> Ints:
        by_block = np.argsort(self.block[order], kind="stable")
        blocks = self.block[order[by_block]]
        place_in_block = np.arange(len(order)) - np.searchsorted(blocks, blocks)
        return order[np.sort(by_block[place_in_block < self.capacity[blocks]])]

    def circuits(self, inside: Ints, outside: Ints) -> Circuits:
        has_room = np.bincount(self.block[inside], minlength=len(self.capacity)) < self.capacity
        fits = has_room[self.block[outside]]
        return Circuits(fits, (self.block[inside, np.newaxis] == self.block[outside]) & ~fits)


@frozen(eq=False)
class Acyclic(Matroid):
    tail: Ints
    head: Ints
    node_count: int
    rank: int

    def _ends(self, edges: Ints) -> Iterator[tuple[int, int]]:
        return zip(self.tail[edges].tolist(), self.head[edges].tolist(), strict=True)

    def greedy(self, order: Ints) -> Ints:
        return order[np.fromiter(joins(self._ends(order)), bool, len(order))]

    def circuits(self, inside: Ints, outside: Ints) -> Circuits:
        """An edge's cycle is what the paths from its two ends to their root do not share."""
        neighbours: list[list[tuple[int, int]]] = [[] for _ in range(self.node_count)]
        for index, (tail, head) in enumerate(self._ends(inside)):
            neighbours[tail].append((head, index))
            neighbours[head].append((tail, index))
        root, path = np.full(self.node_count, -1), np.zeros((self.node_count, len(inside)), bool)
        for start in range(self.node_count):
            reached = [start] if root[start] < 0 else []
            for node in reached:
                root[node] = start
                for child, index in neighbours[node]:
                    if root[child] < 0:
                        path[child] = path[node]
                        path[child, index] = True
                        reached.append(child)
        tails, heads = self.tail[outside], self.head[outside]
        fits = root[tails] != root[heads]
        return Circuits(fits, (path[tails] ^ path[heads]).T & ~fits)


@frozen(eq=False)
class Tested(Matroid):
    """A matroid that is known only by the caller's function."""

    function: Callable[[frozenset[int]], Any]
    name: str
    rank: int

    def accepts(self, elements: frozenset[int]) -> bool:
        answer = self.function(elements)
        if not isinstance(answer, int | np.integer | np.bool_) or answer not in (0, 1):
            raise InvalidInput(f"{self.name} must return True or False, but for {braced(elements)} it gave {answer!r}")
        return bool(answer)

    def is_independent(self, elements: Ints) -> bool:
        return self.accepts(frozenset(elements.tolist()))

    def greedy(self, order: Ints) -> Ints:
        taken: list[int] = []
        for element in order.tolist():
            if len(taken) == self.rank:
                break
            if self.accepts(frozenset([*taken, element])):
                taken.append(element)
        return np.array(taken, np.int64)

    def circuits(self, inside: Ints, outside: Ints) -> Circuits:
        members = inside.tolist()
        found = Circuits(np.zeros(len(outside), bool), np.zeros((len(inside), len(outside)), bool))
        for column, element in enumerate(outside.tolist()):
            joined = frozenset([*members, element])
            if len(members) < self.rank and self.accepts(joined):
                found.fits[column] = True
            else:
                found.replaces[list(self._on_circuit(joined, members, range(len(members)))), column] = True
        return found

    def _on_circuit(self, dependent: frozenset[int], members: list[int], places: range) -> Iterator[int]:
        """The set has one circuit, and leaving out a run of members helps only if the circuit meets that run."""
        if places and self.accepts(dependent.difference(members[places.start : places.stop])):
            if len(places) == 1:
                yield places.start
            else:
                yield from self._on_circuit(dependent, members, places[: len(places) // 2])
                yield from self._on_circuit(dependent, members, places[len(places) // 2 :])

    def check_base(self, maximal: Ints) -> None:
        if len(maximal) != self.rank:
            raise self.refuted(f"nothing can be added to {braced(maximal)}, yet {self.rank} elements are independent")

    def refuted(self, evidence: str) -> InvalidInput:
        return InvalidInput(f"{self.name} is not a matroid: {evidence}")


def braced(elements: Any) -> str:
    return f"{{{listing(sorted(map(int, elements)))}}}"


def read_matroid(matroid: Any, size: int, name: str) -> Matroid:
    """The argument called `name`, as a matroid on `size` elements."""
    if isinstance(matroid, UniformMatroid):
        return Blocks.uniform(size, matroid._rank)
    if isinstance(matroid, PartitionMatroid):
        _check_size(len(matroid._blocks), size, name)
        return Blocks.of(matroid._blocks, matroid._capacities, matroid._names)
    if isinstance(matroid, GraphicMatroid):
        _check_size(len(matroid._edges), size, name)
        tail, head = np.array(matroid._edges, np.int64).reshape(size, 2).T
        return Acyclic(tail.copy(), head.copy(), matroid._node_count, sum(joins(matroid._edges)))
    check_function(matroid, name, "elements")
    return _spot_checked(Tested(matroid, name, size), size)


def _check_size(found: int, size: int, name: str) -> None:
    if found != size:
        raise InvalidInput(f"{name} has {found} elements, but cost has {size}")


def _spot_checked(unranked: Tested, size: int) -> Tested:
    """Find the rank, and try the axioms on a few bases; to try them all would take exponential time."""
    if not unranked.accepts(frozenset()):
        raise unranked.refuted("it calls the empty set dependent")
    elements = np.arange(size)
    orders = [elements, elements[::-1], np.random.default_rng(0).permutation(size)]
    bases = [unranked.greedy(order) for order in orders]
    matroid = Tested(unranked.function, unranked.name, max(map(len, bases)))
    for base in bases:
        matroid.check_base(base)
    for dropped in bases[0]:
        if not matroid.is_independent(rest := bases[0][bases[0] != dropped]):
            raise matroid.refuted(f"it calls {braced(bases[0])} independent, but not its subset {braced(rest)}")
    for base, other in pairwise([*bases, bases[0]]):
        half = base[: len(base) // 2]
        grown = matroid.greedy(np.concatenate([half, other[~np.isin(other, half)]]))
        if len(grown) < len(other):
            raise matroid.refuted(f"no element of the larger independent {braced(other)} extends {braced(grown)}")
    return matroid


def _lost_rank(matroid: Matroid, allowed: Mask, name: str) -> Infeasible | None:
    """The error for a matroid that has no base among the `allowed` elements."""
    largest = matroid.greedy(np.flatnonzero(allowed))
    if len(largest) == matroid.rank:
        return None
    forbidden = np.flatnonzero(~allowed)
    needed = np.setdiff1d(matroid.greedy(np.concatenate([largest, forbidden])), largest).tolist()
    return Infeasible(
        f"a base of {name} has {matroid.rank} elements, but at most {len(largest)} allowed ones are independent; "
        f"it would take forbidden ones, such as {listing(needed)}"
    )


def no_base(matroid: Matroid, box: Box) -> Infeasible:
    error = _lost_rank(matroid, box.upper > 0, "the matroid")
    if error is None:
        assert isinstance(matroid, Tested)
        raise matroid.refuted("whether the allowed elements hold a base depends on the order in which they are tried")
    return error


def no_common_base(first: Matroid, second: Matroid, allowed: Mask) -> Infeasible | None:
    """The error for two matroids without a common base, if it shows in their ranks."""
    if first.rank != second.rank:
        return Infeasible(
            f"there is no common base: the first matroid has the rank {first.rank}, and the second {second.rank}"
        )
    return _lost_rank(first, allowed, "the first matroid") or _lost_rank(second, allowed, "the second matroid")
