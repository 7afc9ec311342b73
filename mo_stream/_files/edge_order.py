"""Edges in the order in which a networkx graph lists them, so that a file and its graph give the same stream."""

import attrs
import numpy as np

from .contents import Network
from .long_columns import adjacency_order
from .text import log
from .values import taken


def in_networkx_order(network: Network) -> Network:
    """The edges by tail, then by the first mention of their pair; an undirected one starts at its earlier node.

    There are keys only if some edges are parallel: the file's own, or else counted from 0 within each pair.
    """
    tail, head, keys = network.tail, network.head, network.keys
    if not network.directed:
        tail, head = np.minimum(tail, head), np.maximum(tail, head)
    tail, head = np.ascontiguousarray(tail, np.int64), np.ascontiguousarray(head, np.int64)
    order, earlier = adjacency_order(tail, head, len(network.nodes))
    if not len(repeated := np.flatnonzero(earlier)):
        keys = None
    else:
        if not network.directed and (network.tail[order[repeated]] != network.tail[order[repeated - 1]]).any():
            log.warning("some edges are listed in both directions; each counts as an edge of its own")
            keys = None  # those of the file are only unique within a direction
        keys = earlier.tolist() if keys is None else taken(keys, order)
    columns = {
        part: {name: taken(values, order) for name, values in getattr(network, part).items()}
        for part in ("scenarios", "bounds", "spare")
    }
    sorted_tail = np.repeat(np.arange(len(network.nodes)), np.bincount(tail, minlength=len(network.nodes)))
    return attrs.evolve(network, tail=sorted_tail, head=head[order], keys=keys, **columns)  # type: ignore[arg-type]
