"""A depth-first walk over the simple paths whose scenario costs are within limits.

A path within the limits is also within any blend of them. For a few blends, an arc's detour is what it adds to the
shortest way to the target, and a path is given up once its detours exceed the room that one blend leaves.
Arcs are numbered by tail, and then by their detour in the first blend.
"""

cimport cython
from libc.stdint cimport int64_t

from ..._search.branching cimport DONE, FOUND, PAUSED
from ..._support.arrays cimport FLOATS, INTS, MASK, Flags, Floats, Ints, Memory, floats_of, length_of, size_of
from ..._support.usage cimport blank_usage

from ..._model.walks import Decision

cdef enum:
    WORK_PER_ARC = 20


@cython.final
cdef class PathWalk:
    cdef Memory memory
    cdef Ints start
    cdef Ints head
    cdef Ints element
    cdef Flags forced
    cdef int64_t forced_count
    cdef int64_t target
    cdef int64_t arc_count
    cdef int64_t scenario_count
    cdef int64_t blend_count
    cdef Floats costs  # scenarios × arcs, never above the true costs
    cdef Floats origin_costs
    cdef Floats blends  # blends × scenarios
    cdef Floats detours  # arcs × blends
    cdef Floats room_at_zero  # for each blend, the room for detours if all limits are 0
    cdef Floats room
    cdef Flags visited
    cdef Ints nodes
    cdef Ints untried  # the next arc to try at each depth; the path so far takes the arc before it
    cdef Floats spent
    cdef int64_t depth
    cdef int64_t work

    def __init__(
        self, int64_t source, int64_t target, *,
        start, head, element, forced, costs, origin_costs, blends, detours, room,
    ):
        self.memory = Memory()
        memory = self.memory
        self.target, self.arc_count, node_count = target, size_of(head), size_of(start) - 1
        self.blend_count, self.scenario_count = length_of(blends, 0), length_of(blends, 1)
        self.start, self.head = <Ints>memory.borrow(start, INTS), <Ints>memory.borrow(head, INTS)
        self.element, self.forced = <Ints>memory.borrow(element, INTS), <Flags>memory.borrow(forced, MASK)
        self.costs = <Floats>memory.borrow(costs, FLOATS)
        self.origin_costs = <Floats>memory.borrow(origin_costs, FLOATS)
        self.blends, self.detours = <Floats>memory.borrow(blends, FLOATS), <Floats>memory.borrow(detours, FLOATS)
        self.room_at_zero, self.room = <Floats>memory.borrow(room, FLOATS), memory.floats(self.blend_count)
        self.visited = <Flags>memory.zeroed(node_count, 1)
        self.spent = memory.floats((node_count + 1) * self.blend_count)
        self.nodes, self.untried = memory.ints(node_count), memory.ints(node_count)
        self.visited[source], self.nodes[0], self.untried[0] = True, source, self.start[source]
        for arc in range(self.arc_count):
            self.forced_count += self.forced[arc]

    def run(self, limits, worth, int64_t budget):
        if size_of(limits) != self.scenario_count or size_of(worth) != self.scenario_count:
            raise ValueError("each scenario needs one limit")
        within, wanted, self.work = floats_of(limits), floats_of(worth), 0
        with nogil:
            set_room(self, within)
            event = go_on(self, wanted, budget)
        return event, self.work

    def found(self):
        """The path so far, and the last arc tried."""
        usage = blank_usage(self.depth + 1)
        for depth in range(self.depth + 1):
            usage.element[depth], usage.amount[depth] = self.element[self.untried[depth] - 1], 1
        return usage

    def frontier(self):
        cdef bint is_taken
        steps = []
        for depth in range(self.depth + 1):
            for arc in range(self.start[self.nodes[depth]], self.untried[depth]):
                is_taken = depth < self.depth and arc == self.untried[depth] - 1
                steps.append((Decision(self.element[arc], 0, is_taken), is_taken))
        return steps


cdef int go_on(PathWalk walk, Floats worth, int64_t budget) noexcept nogil:
    start, head, visited, nodes, untried = walk.start, walk.head, walk.visited, walk.nodes, walk.untried
    while walk.work < budget:
        walk.work += WORK_PER_ARC
        depth, blends = walk.depth, walk.blend_count
        arc = untried[depth]
        if arc == start[nodes[depth] + 1] or walk.spent[depth * blends] + walk.detours[arc * blends] > walk.room[0]:
            if depth == 0:
                return DONE
            visited[nodes[depth]], walk.depth = False, depth - 1
            continue
        untried[depth] += 1
        if visited[head[arc]] or not spend(walk, arc):
            continue
        if head[arc] == walk.target:
            walk.work += 4 * depth + walk.scenario_count
            if is_wanted(walk, worth):
                return FOUND
        else:
            nodes[depth + 1], untried[depth + 1] = head[arc], start[head[arc]]
            visited[head[arc]], walk.depth = True, depth + 1
    return PAUSED


cdef void set_room(PathWalk walk, Floats limits) noexcept nogil:
    for blend in range(walk.blend_count):
        walk.room[blend] = walk.room_at_zero[blend]
        for scenario in range(walk.scenario_count):
            walk.room[blend] += walk.blends[blend * walk.scenario_count + scenario] * limits[scenario]


cdef inline bint spend(PathWalk walk, int64_t arc) noexcept nogil:
    """Add the arc's detours to those so far, and tell whether there is room for them."""
    count, room = walk.blend_count, walk.room
    spent, detours = walk.spent + walk.depth * count, walk.detours + arc * count
    for blend in range(count):
        spent[count + blend] = spent[blend] + detours[blend]
        if spent[count + blend] > room[blend]:
            return False
    return True


cdef bint is_wanted(PathWalk walk, Floats worth) noexcept nogil:
    untried, length, missing = walk.untried, walk.depth + 1, walk.forced_count
    for depth in range(length):
        missing -= walk.forced[untried[depth] - 1]
    if missing > 0:
        return False
    for scenario in range(walk.scenario_count):
        total, costs = -walk.origin_costs[scenario], walk.costs + scenario * walk.arc_count
        for depth in range(length):
            total += costs[untried[depth] - 1]
        if total > worth[scenario]:
            return False
    return True
