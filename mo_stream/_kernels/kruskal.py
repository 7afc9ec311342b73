"""A cheapest spanning forest, and for each edge the least cost of changing the forest there."""

from typing import Any

import numpy as np
from attrs import define

from .._model.cells import NEVER, Ints
from .jit import kernel, shared, step


@define
class Forest:
    tail: Ints
    head: Ints
    chosen: Any
    leader: Ints
    """Union-find by size, without path compression, so that it remembers the order of the joins."""
    size: Ints
    joined_at: Ints
    parent: Ints
    """The forest, rooted; -1 at a root."""
    parent_edge: Ints
    depth: Ints
    scratch: Ints


def new_forest(tail: Ints, head: Ints, node_count: int) -> Forest:
    per_node = (np.zeros(node_count, np.int64) for _ in range(7))
    return shared(Forest(tail, head, np.zeros(len(tail), np.int8), *per_node))


@kernel
def grow(forest: Forest, order: Ints) -> int:
    """Take the edges of `order` that close no cycle, and count them."""
    tail, head, chosen = forest.tail, forest.head, forest.chosen
    leader, size, joined_at = forest.leader, forest.size, forest.joined_at
    for node in range(len(leader)):
        leader[node], size[node], joined_at[node] = node, 1, NEVER
    for edge in range(len(chosen)):
        chosen[edge] = 0
    count = 0
    for index in range(len(order)):
        small, large = tail[order[index]], head[order[index]]
        while leader[small] != small:
            small = leader[small]
        while leader[large] != large:
            large = leader[large]
        if small != large:
            if size[small] > size[large]:
                small, large = large, small
            leader[small], joined_at[small], chosen[order[index]] = large, index, 1
            size[large] += size[small]
            count += 1
            if count == len(leader) - 1:
                break
    return count


@kernel
def price(forest: Forest, order: Ints, forced: int, weights: Ints, penalty: Ints) -> None:
    """After `grow`, root the forest and set the penalties of `order`, whose first `forced` edges cannot leave."""
    _root(forest, order)
    tail, head, chosen, leader, joined_at = forest.tail, forest.head, forest.chosen, forest.leader, forest.joined_at
    parent, parent_edge, depth, uncovered = forest.parent, forest.parent_edge, forest.depth, forest.scratch
    for node in range(len(uncovered)):
        uncovered[node] = node
    for edge in order:
        penalty[edge] = NEVER
    for edge in order:
        if chosen[edge]:
            continue
        # The join that connected its ends is the dearest edge on its cycle.
        node, other, dearest = tail[edge], head[edge], -1
        while node != other:
            if joined_at[node] > joined_at[other]:
                node, other = other, node
            node, dearest = leader[node], joined_at[node]
        if dearest >= forced:
            penalty[edge] = weights[edge] - weights[order[dearest]]
        # It is the cheapest replacement of each edge on its cycle that no earlier edge has covered.
        node, other = _top(uncovered, tail[edge]), _top(uncovered, head[edge])
        while node != other:
            if depth[node] < depth[other]:
                node, other = other, node
            penalty[parent_edge[node]] = weights[edge] - weights[parent_edge[node]]
            uncovered[node] = parent[node]
            node = _top(uncovered, node)
    for index in range(forced):
        penalty[order[index]] = NEVER


@step
def _top(links: Ints, node: int) -> int:
    while links[node] != node:
        links[node] = links[links[node]]
        node = links[node]
    return node


@step
def _root(forest: Forest, order: Ints) -> None:
    """Peel off leaves. The XOR of a node's remaining edges is, once it is a leaf, the edge to its parent."""
    tail, head, chosen, degree, peeled = forest.tail, forest.head, forest.chosen, forest.size, forest.scratch
    parent, parent_edge, depth = forest.parent, forest.parent_edge, forest.depth
    for node in range(len(parent)):
        parent[node], parent_edge[node], degree[node], depth[node] = -1, 0, 0, 0
    for edge in order:
        if chosen[edge]:
            for node in (tail[edge], head[edge]):
                degree[node] += 1
                parent_edge[node] ^= edge
    count = 0
    for start in range(len(parent)):
        node = start
        while degree[node] == 1:
            edge = parent_edge[node]
            above = tail[edge] + head[edge] - node
            parent[node], degree[node], peeled[count] = above, 0, node
            degree[above] -= 1
            parent_edge[above] ^= edge
            node, count = above, count + 1
    for index in range(count - 1, -1, -1):
        depth[peeled[index]] = depth[parent[peeled[index]]] + 1
    for node in range(len(parent)):
        if parent[node] < 0:
            parent_edge[node] = -1
