"""The paths through an acyclic part of a graph, in layers."""

import numpy as np

from ..._model.boxes import Ints
from ..._model.walks import MOST_LAYER_ARCS, Layer


def layers_of(arcs: Ints, tail: Ints, head: Ints, source: int, target: int) -> list[Layer] | None:
    """None if a cycle lies on the way. A node waits, by an arc without an element, until all its arcs have come."""
    arcs, layers, size = _on_the_way(arcs, tail, head, source, target), [], 0
    waiting, due = np.array([source]), np.bincount(head[arcs], minlength=max(source, target) + 1)
    while len(arcs):
        is_ready = (due[waiting] == 0) & (waiting != target)
        leaves, staying = np.isin(tail[arcs], waiting[is_ready]), waiting[~is_ready]
        own, arcs, size = arcs[leaves], arcs[~leaves], size + len(waiting) + len(arcs) // 16 + 100
        if not len(own) or size > MOST_LAYER_ARCS:
            return None
        layers.append(Layer(np.r_[tail[own], staying], np.r_[head[own], staying], np.r_[own, -np.ones_like(staying)]))
        np.subtract.at(due, head[own], 1)
        waiting = np.unique(layers[-1].head)
    return layers


def _on_the_way(arcs: Ints, tail: Ints, head: Ints, source: int, target: int) -> Ints:
    """Those that the source leads to, and that lead to the target."""
    for near, far, start in ((tail, head, source), (head, tail, target)):
        following: dict[int, list[int]] = {}
        for node, other in zip(near[arcs].tolist(), far[arcs].tolist(), strict=True):
            following.setdefault(node, []).append(other)
        reached = [start]
        for node in reached:
            reached += following.pop(node, ())
        arcs = arcs[np.isin(near[arcs], reached)]
    return arcs
