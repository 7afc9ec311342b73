"""Edges in the order in which a networkx graph lists them, so that a file and its graph give the same stream."""

import attrs
import numpy as np

from .._model.boxes import Ints, Mask
from .cells import hash_slots
from .contents import Network
from .text import log
from .values import taken


def in_networkx_order(network: Network) -> Network:
    """The edges by tail, then by the first mention of their pair; an undirected one starts at its earlier node.

    There are keys only if some edges are parallel: the file's own, or else counted from 0 within each pair.
    """
    tail, head, keys = network.tail, network.head, network.keys
    if not network.directed:
        tail, head = np.minimum(tail, head), np.maximum(tail, head)
    first, count = _parallels(tail * len(network.nodes) + head)
    if not count.any():
        order, keys = _stable_order(tail), None
    else:
        if not network.directed and (network.tail != network.tail[first]).any():
            log.warning("some edges are listed in both directions; each counts as an edge of its own")
            keys = None  # those of the file are only unique within a direction
        by_first = np.argsort(first, kind="stable")  # quick, since it is nearly sorted
        order = by_first[_stable_order(tail[by_first])]
        keys = count[order].tolist() if keys is None else taken(keys, order)
    columns = {
        part: {name: taken(values, order) for name, values in getattr(network, part).items()}
        for part in ("scenarios", "bounds", "spare")
    }
    sorted_tail = np.repeat(np.arange(len(network.nodes)), np.bincount(tail, minlength=len(network.nodes)))
    return attrs.evolve(network, tail=sorted_tail, head=head[order], keys=keys, **columns)  # type: ignore[arg-type]


def _parallels(pairs: Ints) -> tuple[Ints, np.ndarray]:
    """For each edge, the first with the same pair of ends, and how many such come before it."""
    # Hashing clears most edges, and only the rest need sorting.
    suspects = np.flatnonzero(_share_a_slot(pairs))
    suspects = suspects[_share_a_slot(~pairs[suspects])]  # inverted, so that they collide in other ways
    suspects = suspects[np.argsort(pairs[suspects], kind="stable")]
    steps = np.arange(len(suspects))
    start = np.maximum.accumulate(steps * (np.diff(pairs[suspects], prepend=-1) != 0))
    first, count = np.arange(len(pairs)), np.zeros(len(pairs), np.int32)
    first[suspects], count[suspects] = suspects[start], steps - start
    return first, count


def _share_a_slot(values: Ints) -> Mask:
    slots, steps = hash_slots([values.view(np.uint64)]), np.arange(len(values), dtype=np.int32)
    # One of those in a slot ends up as its owner, and the others show that it is shared.
    owner = np.empty(slots.max(initial=0) + 1, np.int32)
    owner[slots] = steps
    owners = owner.take(slots)
    is_shared = owners != steps
    is_shared[owners[is_shared]] = True
    return is_shared


def _stable_order(values: Ints) -> Ints:
    """A stable argsort of numbers below 2^32, by halves, since numpy sorts 16 bits in linear time."""
    order = np.argsort(values.astype(np.uint16), kind="stable")
    if values.max(initial=0) < 2**16:
        return order
    return order[np.argsort((values >> 16).astype(np.uint16)[order], kind="stable")]
