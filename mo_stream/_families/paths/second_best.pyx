"""The second best of a simple path: it leaves the best by one arc, and goes on as cheaply as it can.

A cell (see `ledger.pxd`) holds the paths that agree with its best up to the node that is the cell's position. Each arc
that leaves the best from there on is a branch. Lengths are reduced by the distances to the target, so the tree of
shortest paths is free, and a branch is estimated as if it could follow that tree. Only if the tree leads back into
the path so far is there a search, which on these lengths is A*.

A node is opened when a path or a search first comes to it: its arcs then get numbers, in the order of their length.
So a stream touches only the part of the graph around its paths.

A cell's vector holds each open node's next arc, and then the length of its best. A cell lists only its few cheapest
branches; an unlisted branch stands for the rest, and is the first of them.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..._support.arrays cimport NEVER, Ints
from ..._support.dijkstra cimport Dijkstra, distance_to, prepare_dijkstra, reach, settle_next, start_at
from ..._support.heap cimport Entries, Entry, heapify, pop
from ..._support.ledger cimport (
    ROOT,
    UNLISTED,
    LedgerRanker,
    Split,
    add_branch,
    assign,
    change,
    front,
    horizon,
    is_exact,
    open_cell,
    return_branch,
    take_branch,
    unsplit,
)
from ..._support.usage cimport Usage, blank_usage
from .best cimport TreeToTarget

cdef enum:
    SHIFT = 30  # an unlisted branch is UNLISTED | (how many to list next) << SHIFT | arc
    LOW_BITS = (1 << 30) - 1
    FIRST_BATCH = 2
    LEAST_TRAP = 4
    PATIENCE = 1000


cdef struct Arc "mo_path_arc":
    int64_t length
    int32_t head
    int32_t tail
    int64_t element


cdef struct Node "mo_path_node":
    int32_t start  # its arcs are start..end, and the first is that of the tree; `end` is 0 until it is opened
    int32_t end
    int64_t mark  # `stamp` on the path so far, and `stamp + 1` where the tree is known to lead into it


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_path_arc, Arcs); MO_ARRAY(struct mo_path_node, Nodes);"""
    ctypedef Arc* Arcs
    ctypedef Node* Nodes


@cython.final
@cython.no_gc
cdef class Detours(LedgerRanker):
    cdef TreeToTarget tree
    cdef Dijkstra search
    cdef Arcs arcs
    cdef int64_t arc_count
    cdef Nodes nodes
    cdef int64_t node_count
    cdef int64_t source
    cdef int64_t target
    cdef Entries candidates
    cdef Ints path
    cdef int64_t stamp
    cdef int64_t remainder
    # A trap is nodes from which every way to the target passes a gate. It holds while all its gates are on the path.
    cdef Ints trap_of  # for each node, the number of its trap, or minus that for a gate
    cdef int64_t trap
    cdef Ints gates
    cdef int64_t gate_count
    cdef int64_t undecided  # nodes settled by searches that ended at their limit, since one last had none

    def __init__(self, TreeToTarget tree not None, int64_t source):
        count, most_arcs, memory = tree.graph.node_count, tree.graph.arc_count, self.memory
        self.open_ledger(count + 1, 1)
        prepare_dijkstra(&self.search, memory, count)
        self.tree, self.node_count, self.source, self.target = tree, count, source, tree.target
        self.arcs, self.nodes = <Arcs>memory.take(most_arcs, sizeof(Arc)), <Nodes>memory.zeroed(count, sizeof(Node))
        self.candidates, self.path = <Entries>memory.take(most_arcs + 1, sizeof(Entry)), memory.ints(count)
        self.trap_of, self.gates, self.trap = memory.filled(count, 0), memory.ints(count), 1
        self.ledger.cells[ROOT].position = source
        return_branch(&self.ledger, ROOT, 0, UNLISTED | <int64_t>FIRST_BATCH << SHIFT)
        open_way(self, source)

    cdef Split split(self, int64_t cell) except *:
        ledger = &self.ledger
        bound = front(ledger, cell).key
        if not is_exact(front(ledger, cell)):
            cell = widened(self, cell)
        if front(ledger, cell).key > bound:
            return unsplit(cell, front(ledger, cell).key)
        limit, arc = horizon(ledger, cell, bound), take_branch(ledger, cell).item
        found = search_from(self, arc, limit)
        if found.key > bound:
            return_branch(ledger, cell, found.key, arc)
            return unsplit(cell, front(ledger, cell).key)
        reroute(self, arc, found.item, found.key)
        taken = open_cell(ledger, self.arcs[arc].head, found.key)
        # The search has marked the path as far as the arc's tail.
        remainder = found.key + self.remainder - self.arcs[arc].length
        list_branches(self, self.arcs[arc].head, remainder, Entry(0, 0), FIRST_BATCH)
        return Split(cell, front(ledger, cell).key, taken, front(ledger, taken).key)

    cdef Usage read(self):
        cdef int64_t count = 0, node = self.source
        next_arc, arcs, path = self.ledger.vector, self.arcs, self.path
        while node != self.target:
            path[count], node = arcs[next_arc[node]].element, arcs[next_arc[node]].head
            count += 1
        usage = blank_usage(count)
        for index in range(count):
            usage.element[index], usage.amount[index] = path[index], 1
        return usage


cdef inline void open_way(Detours state, int64_t node) noexcept:
    """Open a node and those on its way to the target."""
    while node != state.target and state.nodes[node].end == 0:
        open_node(state, node)
        node = state.arcs[state.nodes[node].start].head


cdef void open_node(Detours state, int64_t node) noexcept:
    cdef int64_t count = 0, own = state.tree.distance_from(node), tree_arc = state.tree.wave.search.labels[node].via
    star, lengths, found = state.tree.graph.leaving, state.tree.lengths, state.candidates
    for index in range(star.start[node], star.start[node + 1]):
        link = star.links[index]
        if lengths[link.arc] < NEVER and link.far_end != node and link.far_end != state.source:
            rest = state.tree.distance_from(link.far_end)
            if rest < NEVER and link.arc != tree_arc:
                found[count], count = Entry(lengths[link.arc] + rest - own, link.arc), count + 1
    heapify(found, count)
    # No cell can have changed this slot yet, so all of them get the tree's arc.
    state.nodes[node].start = state.ledger.vector[node] = state.arc_count
    for index in range(-1, count):
        entry = Entry(0, tree_arc) if index < 0 else pop(found, count - index)
        state.arcs[state.arc_count] = Arc(entry.key, state.tree.graph.heads[entry.item], node, entry.item)
        state.arc_count += 1
    state.nodes[node].end = state.arc_count


cdef int64_t widened(Detours state, int64_t cell) except -1:
    """A twin of the cell, with room for twice as many new branches as last time."""
    ledger = &state.ledger
    rest, position = take_branch(ledger, cell), ledger.cells[cell].position
    twin = open_cell(ledger, position, 0)
    while front(ledger, cell).key < NEVER:
        branch = take_branch(ledger, cell)
        add_branch(ledger, branch.key, branch.item)
    mark_path(state, position)
    batch = min(2 * (rest.item >> SHIFT & LOW_BITS), LOW_BITS)
    list_branches(state, position, state.remainder, Entry(rest.key, rest.item & LOW_BITS), batch)
    return twin


cdef void mark_path(Detours state, int64_t last) noexcept:
    """Mark the visited path as far as the node `last`, and set the length of its `remainder`."""
    next_arc, arcs, nodes, stamp = state.ledger.vector, state.arcs, state.nodes, state.stamp + 2
    cdef int64_t node = state.source, remainder = next_arc[state.node_count]
    while node != last:
        nodes[node].mark = stamp
        remainder -= arcs[next_arc[node]].length
        node = arcs[next_arc[node]].head
    nodes[last].mark, state.stamp, state.remainder = stamp, stamp, remainder


cdef int list_branches(Detours state, int64_t node, int64_t remainder, Entry first, int64_t batch) except -1:
    """Give the newest cell its next `batch` branches in the order of (estimate, arc), from `first` on.

    The path is marked up to its position `node`, from where it has the length `remainder`.
    """
    next_arc, arcs, nodes = state.ledger.vector, state.arcs, state.nodes
    stamp, candidates = state.stamp, state.candidates
    # Every full group of batch + 1 candidates caps the keys that are still of interest.
    cdef int64_t count = 0, cap = NEVER, group_largest = 0, group_end = batch + 1
    while node != state.target:
        nodes[node].mark = stamp
        for arc in range(nodes[node].start, nodes[node].end):
            key = max(arcs[arc].length - remainder, 0)
            if key > cap:
                break
            if arc == next_arc[node] or nodes[arcs[arc].head].mark == stamp:
                continue
            if key > first.key or (key == first.key and arc >= first.item):
                candidates[count] = Entry(key, arc)
                count, group_largest = count + 1, max(group_largest, key)
                if count == group_end:
                    cap, group_largest, group_end = group_largest, 0, count + batch + 1
        remainder -= arcs[next_arc[node]].length
        node = arcs[next_arc[node]].head
    heapify(candidates, count)
    for index in range(min(count, batch + 1)):
        branch = pop(candidates, count - index)
        add_branch(&state.ledger, branch.key, branch.item if index < batch else UNLISTED | batch << SHIFT | branch.item)
    return 0


cdef bint leads_clear(Detours state, int64_t origin) noexcept:
    """Whether the tree leads from `origin` to the target without meeting the marked path."""
    arcs, nodes, stamp = state.arcs, state.nodes, state.stamp
    cdef int64_t node = origin
    while nodes[node].mark < stamp:
        if node == state.target:
            return True
        node = arcs[nodes[node].start].head
    while origin != node:
        nodes[origin].mark = stamp + 1
        origin = arcs[nodes[origin].start].head
    return False


cdef Entry search_from(Detours state, int64_t first_arc, int64_t limit) noexcept:
    """The extra cost of a branch, and the node where its best joins the tree. Beyond `limit`, only a lower bound."""
    search, arcs, nodes = &state.search, state.arcs, state.nodes
    mark_path(state, arcs[first_arc].tail)
    start_at(search, arcs[first_arc].head, arcs[first_arc].length - state.remainder)
    cdef bint has_trap = trap_holds(state)
    if state.undecided > 4 * state.node_count + PATIENCE:  # only a search without a limit can find a trap
        limit, state.undecided = NEVER, 0
    while True:
        node = settle_next(search, NEVER)
        if node < 0:
            note_trap(state, has_trap)
            return Entry(NEVER, -1)
        if has_trap and state.trap_of[node] == state.trap:
            continue
        distance = distance_to(search, node)
        if distance > limit:
            state.undecided += search.reached_count
            return Entry(distance, node)
        open_way(state, node)
        # No node on the way here led clear, so the tree does not lead back to one of those either.
        if leads_clear(state, node):
            return Entry(distance, node)
        for arc in range(nodes[node].start, nodes[node].end):
            if nodes[arcs[arc].head].mark != state.stamp:
                reach(search, arcs[arc].head, distance + arcs[arc].length, arc)


cdef inline bint trap_holds(Detours state) noexcept:
    for index in range(state.gate_count):
        if state.nodes[state.gates[index]].mark != state.stamp:
            return False
    return state.gate_count > 0


cdef void note_trap(Detours state, bint adds_to_last) noexcept:
    """After a search that found no way. Or else each of a hub's arcs would lead through the same nodes again."""
    if not adds_to_last:
        if state.search.reached_count < LEAST_TRAP:
            return
        state.trap, state.gate_count = state.trap + 1, 0
    for index in range(state.search.reached_count):
        node = state.search.reached[index]
        if state.trap_of[node] != state.trap:
            state.trap_of[node] = state.trap
            for arc in range(state.nodes[node].start, state.nodes[node].end):
                head = state.arcs[arc].head
                if state.nodes[head].mark == state.stamp and state.trap_of[head] != -state.trap:
                    state.trap_of[head], state.gates[state.gate_count] = -state.trap, head
                    state.gate_count += 1


cdef int reroute(Detours state, int64_t first_arc, int64_t junction, int64_t extra) except -1:
    """Change the visited path into the one that the last search found."""
    ledger, arcs, nodes = &state.ledger, state.arcs, state.nodes
    cdef int64_t node = junction
    change(ledger, state.node_count, extra)
    assign(ledger, arcs[first_arc].tail, first_arc)
    while node != arcs[first_arc].head:
        via = state.search.labels[node].via
        node = arcs[via].tail
        assign(ledger, node, via)
    node = junction
    while node != state.target:
        assign(ledger, node, nodes[node].start)
        node = arcs[nodes[node].start].head
    return 0
