"""A minimum cut within a box, by `dinic.pxd`."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

from ..._support.arrays cimport INTS, NEVER, ints_of, new_array, size_of
from ..._support.sorting cimport group_by
from ..._support.usage cimport blank_usage
from .dinic cimport (
    LARGEST_CUT,
    SOURCE_SIDE,
    TARGET_SIDE,
    Residual,
    arc_of,
    element_count,
    phase,
    prepare_residual,
    spare,
)

from ..._support.slices import before_slice

cdef enum:
    WORK_BETWEEN_SIGNALS = 10_000_000


@cython.final
cdef class CutGraph:
    def __init__(self, tail, head, int64_t node_count, bint both_ways):
        self.tail, self.head, self.memory, count = tail, head, Memory(), size_of(tail)
        ends, first_out = self.memory.ints(2 * count), self.memory.ints(node_count + 1)
        out = self.memory.ints(2 * count)
        tails, heads = ints_of(tail), ints_of(head)
        for edge in range(count):
            ends[2 * edge], ends[2 * edge + 1] = tails[edge], heads[edge]
        group_by(ends, 2 * count, node_count, first_out, out)
        self.adjacency = Adjacency(node_count, count, both_ways, ends, first_out, out)

    def __reduce__(self):
        return CutGraph, (self.tail, self.head, self.adjacency.node_count, self.adjacency.both_ways)

    @property
    def edge_count(self):
        return self.adjacency.edge_count

    def minimum_cut(self, weights, box):
        """The usage, the penalties, and the side of each node with a maximum flow; or None."""
        cdef Residual residual
        graph, memory = &self.adjacency, Memory()
        cdef int64_t arcs = element_count(graph), size = arcs + graph.node_count
        if size_of(weights) != size:
            raise ValueError("each element needs one weight")
        side, flow = new_array(INTS, 1, &graph.node_count, True), new_array(INTS, 1, &graph.edge_count, True)
        prepare_residual(&residual, memory, self.adjacency, ints_of(weights), ints_of(box.upper))
        residual.side, residual.flow = ints_of(side), ints_of(flow)
        if not pin(&residual, ints_of(box.lower), ints_of(box.upper)) or not push_from_source_side(&residual):
            return None
        for node in range(graph.node_count):
            residual.side[node] = residual.level[node] >= 0
        # Another cut costs more by the room on the arcs that cross it.
        penalty = new_array(INTS, 1, &size, True)
        penalties = ints_of(penalty)
        for element in range(arcs):
            penalties[element] = min(spare(&residual, arc_of(graph, element)), NEVER)
        return self.usage_of(residual.side, memory.ints(size + 1)), penalty, (side, flow)

    cdef Usage usage_of(self, Ints side, Ints scratch):
        """`scratch` has room for one more than all elements."""
        cdef Adjacency graph = self.adjacency
        cdef int64_t count = 0
        for element in range(element_count(&graph)):
            scratch[count], arc = element, arc_of(&graph, element)
            count += side[graph.ends[arc]] > side[graph.ends[arc ^ 1]]
        for node in range(graph.node_count):
            scratch[count] = element_count(&graph) + node
            count += side[node]
        usage = blank_usage(count)
        for index in range(count):
            usage.element[index], usage.amount[index] = scratch[index], 1
        return usage


cdef bint pin(Residual* residual, Ints lower, Ints upper) noexcept:
    """Put on the source side what must be there, and give position 1 to what must not. False if they clash."""
    graph, arcs = &residual.graph, element_count(&residual.graph)
    for node in range(graph.node_count):
        residual.side[node], residual.position[node] = lower[arcs + node], 1 - upper[arcs + node]
    for element in range(arcs):
        if lower[element]:
            arc = arc_of(graph, element)
            residual.side[graph.ends[arc]] = residual.position[graph.ends[arc ^ 1]] = 1
    for node in range(graph.node_count):
        if residual.side[node] and residual.position[node]:
            return False
    return True


cdef bint push_from_source_side(Residual* residual) except -1:
    """Whether there is a cut. If so, the nodes with a level are its source side."""
    cdef int64_t starts = 0, room = LARGEST_CUT, pushed = 1
    for node in range(residual.graph.node_count):
        if residual.side[node] == SOURCE_SIDE:
            residual.reached[starts], starts = node, starts + 1
    while pushed and room >= 0:
        PyErr_CheckSignals()
        before_slice()
        with nogil:
            residual.work = 0
            while pushed and room >= 0 and residual.work < WORK_BETWEEN_SIGNALS:
                pushed = phase(residual, starts, TARGET_SIDE, 0, room, False)
                room -= pushed
    return room >= 0
