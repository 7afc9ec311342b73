"""The second best of a cut: a node changes sides, and takes along those that it must (Vazirani and Yannakakis 1992).

The nodes have positions (see `ledger.pxd`), with the source and the target last. A branch moves the node at one
position and pins those after it. Its extra cost is a maximum flow on top of the cell's own, which mostly stays near
that node. A cell's vector holds the side of each node, and then the flow on each edge.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from ..._support.arrays cimport NEVER, Ints, ints_of
from ..._support.heap cimport Entry
from ..._support.ledger cimport (
    ESTIMATED,
    ROOT,
    UNFLAGGED,
    LedgerRanker,
    Split,
    add_branch,
    assign,
    front,
    horizon,
    is_exact,
    is_unsettled,
    open_cell,
    return_branch,
    take_branch,
    unsplit,
)
from ..._support.sorting cimport sort_by
from ..._support.usage cimport Usage
from .best cimport CutGraph
from .dinic cimport LARGEST_CUT, Residual, element_count, forget_levels, phase, prepare_residual, spare

cdef enum:
    WORK_BETWEEN_SIGNALS = 5_000_000


@cython.final
@cython.no_gc
cdef class Sides(LedgerRanker):
    """A branch is a position."""

    cdef CutGraph graph
    cdef Residual residual
    cdef Ints node_at
    cdef Ints scratch

    def __init__(self, CutGraph graph not None, weights, box, side, flow):
        cdef int64_t nodes = graph.adjacency.node_count, arcs = element_count(&graph.adjacency), count = 0
        memory, residual, lower, upper = self.memory, &self.residual, ints_of(box.lower), ints_of(box.upper)
        self.open_ledger(nodes + graph.adjacency.edge_count, nodes)
        prepare_residual(residual, memory, graph.adjacency, ints_of(weights), upper)
        residual.side, residual.flow = self.ledger.vector, self.ledger.vector + nodes
        memcpy(residual.side, ints_of(side), nodes * sizeof(int64_t))
        memcpy(residual.flow, ints_of(flow), graph.adjacency.edge_count * sizeof(int64_t))
        self.graph, self.node_at, self.scratch = graph, memory.ints(nodes), memory.ints(arcs + nodes + 1)
        # Any order is right; that of what it costs to move each node alone keeps cells small.
        held = memory.ints(nodes)
        for node in range(nodes):
            residual.position[node] = nodes
        for node in range(nodes):
            if lower[arcs + node] < upper[arcs + node]:
                self.node_at[count], held[node], count = node, direct_cost(residual, node, -1), count + 1
        sort_by(self.node_at, count, held, self.scratch)
        for position in range(count):
            residual.position[self.node_at[position]] = position
            return_branch(&self.ledger, ROOT, 0, ESTIMATED + position)

    cdef Split split(self, int64_t cell) except *:
        ledger = &self.ledger
        if not is_exact(front(ledger, cell)):
            return unsplit(cell, settle(self, cell))
        branch = take_branch(ledger, cell)
        taken = split_off(self, branch.item, branch.key)
        return Split(cell, front(ledger, cell).key, taken, front(ledger, taken).key)

    cdef Usage read(self):
        return self.graph.usage_of(self.residual.side, self.scratch)


cdef int64_t settle(Sides sides, int64_t cell) noexcept:
    """Work on the visited cell until its second best is known, or known to be far off; give its bound."""
    ledger, residual = &sides.ledger, &sides.residual
    limit = min(horizon(ledger, cell, front(ledger, cell).key), LARGEST_CUT)
    residual.work = 0
    while is_unsettled(ledger, cell, limit) and residual.work < WORK_BETWEEN_SIGNALS:
        branch = move(sides, take_branch(ledger, cell).item & UNFLAGGED, min(2 * limit, LARGEST_CUT))
        take_back_flow(residual)
        return_branch(ledger, cell, branch.key if branch.key <= LARGEST_CUT else NEVER, branch.item)
    return front(ledger, cell).key


cdef Entry move(Sides sides, int64_t position, int64_t cutoff) noexcept:
    """Push the flow of a branch. Gives it with its cost, or estimated at something above `cutoff`."""
    cdef int64_t node = sides.node_at[position], total = 0
    residual = &sides.residual
    forget_levels(residual)
    residual.reached[0] = node
    while total <= cutoff:
        pushed = phase(residual, 1, residual.side[node], position, LARGEST_CUT - total, True)
        if pushed == 0:
            return Entry(total, position)
        total += pushed
    return Entry(total, ESTIMATED + position)


cdef void take_back_flow(Residual* residual) noexcept:
    for index in range(residual.touched_count):
        edge = residual.touched[index]
        residual.flow[edge], residual.flow_before[edge] = residual.flow_before[edge], NEVER
    residual.touched_count = 0


cdef int64_t split_off(Sides sides, int64_t position, int64_t cost) except -1:
    """Make a branch of the visited cell a cell of its own, and visit that."""
    ledger, residual = &sides.ledger, &sides.residual
    move(sides, position, cost)
    # The flow is pushed again, through the ledger.
    count = residual.touched_count
    for index in range(count):
        sides.scratch[index] = residual.flow[residual.touched[index]]
    take_back_flow(residual)
    for index in range(count):
        assign(ledger, residual.graph.node_count + residual.touched[index], sides.scratch[index])
    for index in range(residual.reached_count):
        assign(ledger, residual.reached[index], 1 - residual.side[residual.reached[index]])
    taken = open_cell(ledger, position, cost)
    for earlier in range(position):
        least = direct_cost(residual, sides.node_at[earlier], earlier)
        if least <= LARGEST_CUT:
            add_branch(ledger, least, ESTIMATED + earlier)
    return taken


cdef int64_t direct_cost(Residual* residual, int64_t node, int64_t pinned_after) noexcept:
    """A lower bound on the cost of moving a node: the room on its own arcs to the pinned nodes of its side."""
    cdef int64_t total = 0
    graph, side = &residual.graph, residual.side
    for slot in range(graph.first_out[node], graph.first_out[node + 1]):
        far = graph.ends[graph.out[slot] ^ 1]
        if side[far] == side[node] and residual.position[far] > pinned_after:
            total = min(total + spare(residual, graph.out[slot] ^ side[node]), LARGEST_CUT + 1)
    return total
