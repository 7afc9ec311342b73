"""Shortest paths from or to one node. Lengths are at least 0, and NEVER on a closed arc."""

cimport cython

from ..._support.arrays cimport INTS, MASK, NEVER, Flags, data_of, ints_of, new_vector, size_of
from ..._support.dijkstra cimport distance_to
from ..._support.sorting cimport group_by
from ..._support.usage cimport Usage, blank_usage
from .wavefront cimport FETCHED_LINKS, Link, Links, is_final, prepare_wavefront, spread


@cython.final
cdef class Digraph:
    """Numbered nodes and arcs, of which only the `allowed` ones are ever followed."""

    def __init__(self, tail, head, int64_t node_count, allowed):
        self.tail, self.head, self.node_count = tail, head, node_count
        self.allowed, self.arc_count = allowed, size_of(tail)
        if self.arc_count + node_count >= 1 << 30:
            raise MemoryError("a graph can have at most 2^30 arcs and nodes")
        self.memory, self.tails, self.heads = Memory(), ints_of(tail), ints_of(head)
        self.leaving, self.entering = star_of(self, self.tails, self.heads), star_of(self, self.heads, self.tails)

    def __reduce__(self):
        return Digraph, (self.tail, self.head, self.node_count, self.allowed)

    @property
    def weight_limit(self):
        return (NEVER >> 2) // (self.node_count + 1)

    def distances_from(self, int64_t source, lengths):
        cdef Wavefront wave
        memory, distance = Memory(), new_vector(INTS, self.node_count)
        distances = ints_of(distance)
        prepare_wavefront(&wave, memory, self.leaving, checked_lengths(self, lengths), source)
        with nogil:
            spread(&wave, -1)
            for node in range(self.node_count):
                distances[node] = distance_to(&wave.search, node)
        return distance

    def simple_path(self, Usage flow not None, int64_t source, int64_t target):
        """The arcs of a simple path within a unit flow, from the source on."""
        cdef int64_t node = source
        memory = Memory()
        unused, next_unused = memory.filled(self.node_count, 0), memory.ints(flow.count + 1)  # 1 + an index; 0 for none
        last_exit = memory.ints(self.node_count)
        for index in range(flow.count):
            tail = self.tails[flow.element[index]]
            next_unused[index + 1], unused[tail] = unused[tail], index + 1
        # Following the last exit from each node of a trail skips the trail's cycles.
        while node != target:
            if unused[node] == 0:
                raise ValueError("this is no flow from the source to the target")
            last_exit[node], unused[node] = flow.element[unused[node] - 1], next_unused[unused[node]]
            node = self.heads[last_exit[node]]
        return path_along(self, last_exit, source, target)


cdef Star star_of(Digraph graph, Ints near, Ints far) except *:
    scratch, allowed = Memory(), <Flags>data_of(graph.allowed, MASK)
    groups, arcs = scratch.ints(graph.arc_count), scratch.ints(graph.arc_count)
    start = graph.memory.ints(graph.node_count + 1)
    links = <Links>graph.memory.zeroed(graph.arc_count + FETCHED_LINKS, sizeof(Link))
    for arc in range(graph.arc_count):
        groups[arc] = near[arc] if allowed[arc] else -1
    group_by(groups, graph.arc_count, graph.node_count, start, arcs)
    for index in range(start[graph.node_count]):
        links[index] = Link(arcs[index], far[arcs[index]])
    return Star(start, links, near, graph.node_count)


cdef Ints checked_lengths(Digraph graph, object lengths) except *:
    if size_of(lengths) != graph.arc_count:
        raise ValueError("each arc needs one length")
    return ints_of(lengths)


cdef Usage path_along(Digraph graph, Ints next_arc, int64_t source, int64_t target):
    cdef int64_t count = 0, node = source
    while node != target:
        count, node = count + 1, graph.heads[next_arc[node]]
    usage, node = blank_usage(count), source
    for index in range(count):
        usage.element[index], usage.amount[index] = next_arc[node], 1
        node = graph.heads[next_arc[node]]
    return usage


@cython.final
cdef class TreeToTarget:
    """A shortest path from every node that has one. The tree grows from the target only as far as it is asked for."""

    def __init__(self, Digraph graph not None, lengths, int64_t target):
        self.graph, self.target, self.memory = graph, target, Memory()
        checked_lengths(graph, lengths)
        self.lengths = <Ints>self.memory.borrow(lengths, INTS)
        prepare_wavefront(&self.wave, self.memory, graph.entering, self.lengths, target)

    cdef int64_t distance_from(self, int64_t node) noexcept nogil:
        if not is_final(&self.wave, node):
            spread(&self.wave, node)
        return distance_to(&self.wave.search, node)

    def path_from(self, int64_t source):
        cdef int64_t node = source
        with nogil:
            distance = self.distance_from(source)
        if distance == NEVER:
            return None
        memory = Memory()
        next_arc = memory.ints(self.graph.node_count)
        while node != self.target:
            next_arc[node] = self.wave.search.labels[node].via
            node = self.graph.heads[next_arc[node]]
        return path_along(self.graph, next_arc, source, self.target)

    def detours(self):
        """What each arc adds to the shortest way from its tail, or NEVER."""
        return excesses(self, NULL, 0)

    def penalties(self, int64_t source):
        """By how much the shortest walk from `source` through each arc exceeds the shortest path, or NEVER."""
        from_source = self.graph.distances_from(source, self.memory.borrowed[0])
        return excesses(self, ints_of(from_source), self.distance_from(source))


cdef object excesses(TreeToTarget tree, Ints from_source, int64_t shortest):
    array, search = new_vector(INTS, tree.graph.arc_count), &tree.wave.search
    excess, tails, heads, lengths = ints_of(array), tree.graph.tails, tree.graph.heads, tree.lengths
    allowed = <Flags>data_of(tree.graph.allowed, MASK)
    with nogil:
        spread(&tree.wave, -1)
        for arc in range(tree.graph.arc_count):
            before = -distance_to(search, tails[arc]) if from_source == NULL else from_source[tails[arc]]
            after = distance_to(search, heads[arc])
            if allowed[arc] and max(before, lengths[arc], after) < NEVER:
                excess[arc] = min(before - shortest + lengths[arc] + after, NEVER)
            else:
                excess[arc] = NEVER
    return array
