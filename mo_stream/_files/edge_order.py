"""Edges in the order in which a networkx graph lists them, so that a file and its graph give the same stream."""

import attrs
import numpy as np

from .._model.cells import Ints
from .contents import Network
from .numbers import taken
from .text import log


def in_networkx_order(network: Network) -> Network:
    """The edges by tail, then by the first mention of their pair; an undirected one starts at its earlier node.

    There are keys only if some edges are parallel: the file's own, or else counted from 0 within each pair.
    """
    tail, head, keys = network.tail, network.head, network.keys
    if not network.directed:
        tail, head = np.minimum(tail, head), np.maximum(tail, head)
    size, steps = len(network.nodes), np.arange(len(tail))
    order = _stable_order(tail)
    if np.diff(np.sort(tail * size + head)).all():
        keys = None
    else:
        by_head = _stable_order(head)
        by_pair = by_head[_stable_order(tail[by_head])]
        starts_pair = np.diff((tail * size + head)[by_pair], prepend=-1) != 0
        pair_start = np.maximum.accumulate(steps * starts_pair)
        if (network.tail[by_pair] != network.tail[by_pair[pair_start]]).any():
            log.warning("some edges are listed in both directions; each counts as an edge of its own")
            keys = None  # those of the file are only unique within a direction
        position = np.empty_like(order)
        position[order] = steps
        regrouped = _stable_order(position[by_pair[pair_start]])
        order = by_pair[regrouped]
        keys = (steps - pair_start)[regrouped].tolist() if keys is None else taken(keys, order)
    columns = {
        part: {name: taken(values, order) for name, values in getattr(network, part).items()}
        for part in ("scenarios", "bounds", "spare")
    }
    return attrs.evolve(network, tail=tail[order], head=head[order], keys=keys, **columns)  # type: ignore[arg-type]


def _stable_order(values: Ints) -> Ints:
    """A stable argsort of numbers below 2^31. With the position in the low bits, a plain sort does it, and faster."""
    return np.sort(values << 32 | np.arange(len(values))) & (2**32 - 1)
