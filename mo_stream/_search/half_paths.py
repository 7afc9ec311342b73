"""The paths from both ends of some layers, up to where they meet."""

from collections.abc import Generator, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .._model.boxes import Floats, Ints, Mask
from .._model.walks import Layer

_MOST_STORED = 2**24
_CHANCE = 0.25
"""In a sample, how much luck counts beside a low h."""


class Half:
    """The paths from one end through the layers so far that can still weigh `most_h` or less under `lam`.

    `rows` has each element's cost in each row, and last the zeros of no element.
    """

    def __init__(self, layers: Sequence[Layer], rows: Floats, lam: Floats, most_h: float, seed: int) -> None:
        self._layers, self._rows, self._lam, self._most_h = layers, rows, lam, most_h
        self._random = np.random.default_rng(seed)
        self._steps: list[tuple[Any, Any]] = []
        self.nodes, self.sums = layers[0].tail[:1], np.zeros((1, len(lam)))
        self.share = 1.0
        """Of all such paths, leaving aside those that repeat another's node and sums."""
        # For each arc, the least h from its head to the far end.
        self._rests: list[Floats] = []
        least = np.zeros(max(int(max(layer.tail.max(), layer.head.max())) for layer in layers) + 1)
        for tail, head, element in reversed(layers):
            self._rests.append(least[head])
            least[tail] = np.inf
            np.minimum.at(least, tail, self._rests[-1] + rows[element] @ lam)
        self._slack = max(most_h - float(least[self.nodes[0]]), 1e-300)

    @property
    def size(self) -> float:
        return len(self.nodes) / self.share

    def extend(self, room: int, is_whole: bool) -> None:
        layer, rest = self._layers[len(self._steps)], self._rests.pop()
        order = layer.tail.argsort(kind="stable")
        starts, ends = layer.tail[order].searchsorted(self.nodes), layer.tail[order].searchsorted(self.nodes, "right")
        if (count := int((ends - starts).sum())) > 4 * room:  # too many to make before they are thinned out
            ends = np.where(self._sample(np.zeros(len(ends)), 4 * room / count), ends, starts)
        earlier, places = spread(starts, ends)
        arcs = order[places]
        nodes, sums = layer.head[arcs], self.sums[earlier] + self._rows[layer.element][arcs]
        excess = sums @ self._lam + rest[arcs] - self._most_h
        kept = np.flatnonzero(excess <= 0)
        if is_whole and len(kept):
            kept = kept[np.lexsort((*sums[kept].T, nodes[kept]))]
            kept = kept[np.append(True, (np.diff(nodes[kept]) != 0) | np.diff(sums[kept], axis=0).any(axis=1))]
        if len(kept) > room:
            kept = kept[self._sample(excess[kept].clip(-self._slack) / self._slack, room / len(kept))]
        self.nodes, self.sums = nodes[kept], sums[kept]
        self._steps.append((earlier[kept].astype(np.int32), layer.element[arcs[kept]].astype(np.int32)))

    def _sample(self, merit: Floats, share: float) -> Mask:
        self.share = max(self.share * share, 1e-290)
        keys = merit + _CHANCE * self._random.random(len(merit))
        return keys < np.partition(keys, place := int(share * len(keys)))[place]

    def elements(self, index: int) -> Iterator[int]:
        for earlier, elements in reversed(self._steps):
            yield elements[index]
            index = earlier[index]

    def by_node(self) -> dict[int, Ints]:
        """The paths that end at each node."""
        order = self.nodes.argsort(kind="stable")
        nodes, starts = np.unique(self.nodes[order], return_index=True)
        return {node: order[start:end] for node, (start, end) in zip(nodes, pairwise([*starts, None]), strict=True)}


def spread(starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """Every number of each range, beside the index of its range."""
    counts = (ends - starts).clip(0)
    own = np.repeat(np.arange(len(counts)), counts)
    return own, np.arange(len(own)) + (starts - counts.cumsum() + counts)[own]


def halves_of(
    layers: Sequence[Layer], rows: Floats, lam: Floats, most_h: float, room: int, is_whole: bool, seed: int
) -> Generator[None, None, tuple[Half, Half]]:
    """Each has about `room` paths at most. The smaller one takes the next layer."""
    backward = [Layer(head, tail, element) for tail, head, element in reversed(layers)]
    halves, stored = (Half(layers, rows, lam, most_h, seed), Half(backward, rows, lam, most_h, seed + 1)), 0
    for left in range(len(layers), 0, -1):
        half = min(halves, key=lambda half: half.size)
        half.extend(min(room, max((_MOST_STORED - stored) // left, 1)), is_whole)
        stored += len(half.nodes)
        yield
    return halves
