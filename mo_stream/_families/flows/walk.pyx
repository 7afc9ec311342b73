"""Depth-first branch and bound through a cell of flows, on the relaxation of `dual_simplex.pxd`.

On the way down, columns that the bound rules out are dropped, and so are the nodes that no cycle passes any more.
Each level saves what is left, so deep cells cost little whatever the size of the network.

Once a cell is small, the walk goes on below it in a dense `tableau.pxd`, which pivots faster and rules out more. The
cell stays on the stack as its anchor. Solutions are checked there, and a cell whose tableau has gathered too much
rounding error is taken back there, to get a new one.
"""

cimport cython
from libc.math cimport INFINITY, fabs, floor, fmod, rint
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from ..._search.branching cimport (
    DONE,
    FOUND,
    FULL,
    PAUSED,
    CompiledWalk,
    Level,
    backtrack,
    descend,
    is_news,
    last_level,
    learn,
)
from ..._support.arrays cimport Flags, Floats, resized, size_of
from .condensing cimport condense, pass_on_bounds, pass_on_flow, prepare_tableau
from .cycle_space cimport (
    EXACT_BELOW,
    TreeNode,
    along,
    costs_in,
    drop_fixed_columns,
    drop_idle_nodes,
    push,
    read_flow,
    rest_on_lower,
    table_row,
)
from .dual_simplex cimport (
    DOUBTFUL,
    EMPTY,
    SOLVED,
    UNFINISHED,
    Relaxation,
    Status,
    certify,
    clear,
    inverse_row,
    invert,
    restart,
    solve,
)
from .first_basis cimport largest_of, lay_out, prepare_relaxation
from .splits cimport Choice, fractional_choice, no_choice, split_beside, weigh_split, whole_choice
from .tableau cimport Column, Extent, Tableau, hold_in_tableau, solve_tableau
from .tableau_bounds cimport drop_idle_rows, narrow_tableau


cdef extern from "arrays.h" nogil:
    """MO_VECTORISED(mo_walk_on, mo_walk_on_body)"""
    int64_t walk_on "mo_walk_on"(void* walk)


cdef enum:
    STACK_TOO_SMALL = 4  # an event, after those of `branching`
    MOST_STACK_BYTES = 1 << 27
    ENTERED = 5  # what can become of a cell, besides the events
    CLOSED = 6
    MOST_DEPTH = 1 << 12
    WIDE = 2000
    PIVOTS_AT_A_TIME = 8
    BRANCHES_BETWEEN_ROUNDINGS = 32
    FIRST_TRUST = 200
    MOST_TRUST = 2000
    TRUST_LOST_BY_DOUBT = 8
    LARGE_COST = 1_000_000


cdef struct Anchor:
    # The cell of the cycle space that a tableau was made from.
    int64_t mark  # -1 in the cycle space itself
    int64_t depth


@cython.final
cdef class FlowWalk(CompiledWalk):
    """`network` has just the arcs of `columns`, with the `costs`. Its `basis` is optimal for the scenarios' λ.

    `base` has that flow on them. Its totals may be off by the rounding errors of `moved` units.
    """

    cdef Relaxation lp
    cdef Tableau tableau
    cdef Anchor anchor
    cdef int64_t trust  # tableaus earn it by the cells they settle, and none is made without it
    cdef int64_t branches
    cdef double step
    cdef Flags stack
    cdef int64_t stack_used
    cdef int64_t stack_room
    cdef Floats grain  # within the current cell, each scenario's cost moves in multiples of this; 0 if nothing is known
    cdef int64_t pivots_here
    cdef bint rounded  # whether the current cell's relaxation is solved, and the whole flow next to it checked
    cdef Floats limits
    cdef Floats worth
    cdef int64_t budget

    def __init__(self, scenarios, columns, base, network, costs, basis, double moved):
        # Only a walk that is going round in circles needs to go deeper.
        self.open_walk(scenarios, columns, base, min(100 + 4 * size_of(columns), MOST_DEPTH))
        lp, memory = &self.lp, self.memory
        lay_out(&lp.space, memory, network, basis, self.scenario_count + 1)
        prepare_relaxation(lp, memory, scenarios, costs, self.base_totals)
        lp.space.moved, self.grain = moved, memory.floats(self.scenario_count + 1)
        prepare_tableau(&self.tableau, memory, &lp.space)
        self.anchor, self.trust, self.step = Anchor(-1, 0), FIRST_TRUST, scenarios.step
        restart(lp)
        find_grain(self)

    def __dealloc__(self):
        free(self.stack)

    def run(self, limits, worth, int64_t budget):
        self.limits, self.worth = self.checked_limits(limits), self.checked_limits(worth)
        self.budget, self.lp.work, self.tableau.work = budget, 0, 0
        while True:
            with nogil:
                event = walk_on(<void*>self)
            if event != STACK_TOO_SMALL:
                return event, work_done(self)
            if self.stack_used > MOST_STACK_BYTES:
                return FULL, work_done(self)
            room = 2 * self.stack_used + 4 * record_size(self)
            self.stack = <Flags>resized(self.stack, room, 1)
            self.stack_room = room


cdef int64_t walk_on_body "mo_walk_on_body"(void* walk) noexcept nogil:
    return go_on(<FlowWalk>walk)


cdef inline int64_t work_done(FlowWalk walk) noexcept nogil:
    return walk.lp.work + walk.tableau.work


cdef inline int64_t go_on(FlowWalk walk) noexcept nogil:
    trail = &walk.trail
    while work_done(walk) < walk.budget:
        outcome = visit_in_cycle_space(walk) if walk.anchor.mark < 0 else visit_in_tableau(walk)
        if outcome == CLOSED:
            if not backtrack(trail):
                return DONE
            walk.stack_used = last_level(trail).mark
            transfer(walk, walk.stack_used, False)
            obey_last_decision(walk)
        elif outcome != ENTERED:
            return outcome
    return PAUSED


cdef inline int64_t lack_of_room(FlowWalk walk) noexcept nogil:
    """The event that keeps the walk from going deeper, or 0."""
    if walk.trail.depth == walk.trail.most_depth:
        return FULL
    return STACK_TOO_SMALL if walk.stack_used + record_size(walk) > walk.stack_room else 0


cdef inline int64_t visit_in_cycle_space(FlowWalk walk) noexcept nogil:
    cdef Status status = SOLVED
    # After a report the walk goes straight on to branch, unless the limits have fallen meanwhile.
    if set_limits(walk) or not walk.rounded:
        status = relax(walk)
        if status == UNFINISHED:
            return ENTERED
        walk.rounded = True
        if status == SOLVED and round_off(walk):
            return FOUND
    if status != SOLVED or not narrow(&walk.lp):
        return CLOSED
    return lack_of_room(walk) or branch(walk)


cdef inline int64_t visit_in_tableau(FlowWalk walk) noexcept nogil:
    tableau, trail = &walk.tableau, &walk.trail
    if not set_cutoff(walk):
        return leave_tableau(walk)
    status = solve_tableau(tableau, PIVOTS_AT_A_TIME)
    cdef bint is_settled = status != UNFINISHED
    bound = (tableau.value[0] - tableau.cutoff) * tableau.extent.unit
    if status == SOLVED or status == UNFINISHED:
        status = narrow_tableau(tableau, walk.step)
    if is_settled or status == EMPTY:
        learn(trail, max(bound, 0.0) if status == EMPTY else bound)
    walk.pivots_here += PIVOTS_AT_A_TIME
    if status == UNFINISHED and walk.pivots_here > 100 + 4 * (tableau.extent.height + tableau.extent.source_count):
        status = DOUBTFUL
    if status == DOUBTFUL:
        walk.trust -= TRUST_LOST_BY_DOUBT
        return leave_tableau(walk)
    if status != SOLVED:
        return CLOSED if status == EMPTY else ENTERED
    level = fractional_choice(tableau, trail)
    if tableau.has_moved and (level.element < 0 or walk.branches % BRANCHES_BETWEEN_ROUNDINGS == 0):
        if round_off_tableau(walk):
            return FOUND
    if level.element < 0:
        level = whole_choice(tableau)
    if level.element < 0:
        return CLOSED
    event = lack_of_room(walk)
    if event:
        return event
    drop_idle_rows(tableau, level.element)
    level.mark, level.parent_bound, walk.trust = walk.stack_used, bound, min(walk.trust + 1, MOST_TRUST)
    walk.stack_used = transfer(walk, level.mark, True)
    walk.branches += 1
    descend(trail, level)
    obey_last_decision(walk)
    return ENTERED


cdef inline bint set_cutoff(FlowWalk walk) noexcept nogil:
    """Follow the limits down. False if they have fallen unevenly, which z alone cannot express."""
    cdef double least = INFINITY, most = 0
    for scenario in range(walk.scenario_count):
        if not walk.lp.z_part[scenario]:
            break
        fall = max(walk.tableau.limits[scenario] - walk.limits[scenario], 0.0)
        least, most = min(least, fall), max(most, fall)
    walk.tableau.cutoff = -least / walk.tableau.extent.unit * (1 - 1e-15)
    return most - least <= walk.step / 2 + 1e-14 * most


cdef inline int64_t leave_tableau(FlowWalk walk) noexcept nogil:
    """Take the current cell back to the cycle space, where nothing has been rounded."""
    anchor = walk.anchor
    walk.lp.work += 300 + (transfer(walk, anchor.mark, False) - anchor.mark) // 4
    pass_on_bounds(&walk.tableau, &walk.lp)
    for depth in range(anchor.depth, walk.trail.depth):
        level = &walk.trail.levels[depth]
        hold(&walk.lp, level.element, level.amount, level.above)
    walk.pivots_here, walk.rounded = 0, False
    if anchor.depth == walk.trail.depth:
        walk.stack_used, walk.trust = anchor.mark, min(walk.trust, 0)  # another tableau would be the same
    return ENTERED


cdef inline bint round_off_tableau(FlowWalk walk) noexcept nogil:
    """Move the anchor's flow next to the tableau's, and tell whether it is worth a report."""
    anchor = walk.anchor
    walk.tableau.work += 300 + (transfer(walk, anchor.mark, False) - anchor.mark) // 4
    walk.anchor = anchor
    pass_on_flow(&walk.tableau, &walk.lp.space)
    return is_worth_a_report(walk)


cdef inline Status relax(FlowWalk walk) noexcept nogil:
    """A few pivots on the current cell."""
    lp = &walk.lp
    status, walk.rounded = solve(lp, PIVOTS_AT_A_TIME), False
    walk.pivots_here += PIVOTS_AT_A_TIME
    if walk.pivots_here > 200 + 10 * (lp.space.node_count + lp.space.column_count) and status != EMPTY:
        # The simplex has stalled. Branching alone still visits every flow.
        restart(lp)
        clear(lp.tree_value, lp.space.root)
        return SOLVED
    if status == SOLVED and lp.updates > 0 and is_wide(lp):
        invert(lp)  # the certificate multiplies any error in λ by the ranges
        return UNFINISHED
    if status != UNFINISHED:
        learn(&walk.trail, lp.point[0] if status == SOLVED else max(lp.point[0], 0.0))
    return status


cdef inline bint set_limits(FlowWalk walk) noexcept nogil:
    """Lower each limit to a value that its scenario can take, and tell whether any has changed."""
    cdef double blended = 0
    cdef bint changed = False
    lp = &walk.lp
    for scenario in range(walk.scenario_count):
        limit, grain = walk.limits[scenario], walk.grain[scenario]
        if grain > 1 and lp.space.moved == 0 and fabs(limit) < EXACT_BELOW:
            remainder = fmod(limit - lp.space.totals[scenario], grain)
            limit -= remainder + grain if remainder < 0 else remainder
        changed |= limit != lp.limits[scenario]
        lp.limits[scenario] = limit
        blended += lp.blend[scenario] * limit
    lp.limits[walk.scenario_count] = blended
    return changed


cdef inline void shrink_norms(Relaxation* lp) noexcept nogil:
    """While nothing has been rounded, tolerances may follow the columns that are left."""
    blend = lp.space.scenario_count - 1
    lp.norms[blend] = 0.0
    for scenario in range(blend):
        lp.norms[scenario] = largest_of(costs_in(&lp.space, scenario), lp.space.column_count, 1.0)
        lp.norms[blend] += lp.blend[scenario] * lp.norms[scenario]


cdef inline bint is_wide(Relaxation* lp) noexcept nogil:
    for column in range(lp.tight_count - 1):
        if lp.space.upper[column] - lp.space.lower[column] > WIDE:
            return True
    return False


cdef inline void find_grain(FlowWalk walk) noexcept nogil:
    cdef int64_t divisor, column, rest
    space = &walk.lp.space
    for scenario in range(walk.scenario_count if space.whole else 0):
        divisor = column = 0
        while column < space.column_count and divisor != 1:
            rest = <int64_t>fabs(costs_in(space, scenario)[column])
            while rest:
                divisor, rest = rest, divisor % rest
            column += 1
        walk.grain[scenario] = divisor


cdef inline bint round_off(FlowWalk walk) noexcept nogil:
    """Move the whole flow next to the relaxation's, and tell whether it is worth a report."""
    lp, space = &walk.lp, &walk.lp.space
    for index in range(space.node_count):
        lp.tree_value[space.order[index]] += space.nodes[space.order[index]].flow
    for column in range(lp.tight_count - 1):
        units = rint(lp.point[1 + column])
        if 0 < fabs(units) < 2 * EXACT_BELOW:
            push(space, column, units)
            lp.point[1 + column] -= units
    return is_worth_a_report(walk)


cdef inline bint is_worth_a_report(FlowWalk walk) noexcept nogil:
    lp, space = &walk.lp, &walk.lp.space
    for scenario in range(walk.scenario_count):
        if space.totals[scenario] - space.moved * lp.noise * lp.norms[scenario] > walk.worth[scenario]:
            return False
    return read_flow(space) and is_news(&walk.trail, space.amount, walk.size)


cdef inline bint narrow(Relaxation* lp) noexcept nogil:
    """Cut each column's range to what the bound allows. False if it allows nothing."""
    space, bound = &lp.space, certify(lp)
    if bound > 0:
        return False
    for column in range(lp.tight_count - 1, space.column_count):
        if lp.rates[column] * (space.upper[column] - space.lower[column]) > -bound:
            space.upper[column] = space.lower[column] + floor(-bound / lp.rates[column] * (1 + 1e-14))
    drop_fixed_columns(space, lp.tight_count - 1, space.column_count)
    drop_idle_nodes(space)
    return True


cdef inline void consider(
    FlowWalk walk, Choice* best, int64_t arc, double lower, double value, double upper
) noexcept nogil:
    if fabs(value - rint(value)) > 1e-6 and lower < value < upper:
        nothing = 1e-6 * fabs(walk.lp.point[0]) + 1e-12 * walk.lp.norms[walk.scenario_count]
        weigh_split(best, &walk.trail, arc >> 1, along(arc, value), 0, 0, nothing)


cdef inline Level choice_in_cycle_space(FlowWalk walk) noexcept nogil:
    """The most promising arc on which the relaxation is not whole, or else any that can move."""
    lp, space, best = &walk.lp, &walk.lp.space, no_choice()
    for index in range(space.node_count):
        node = &space.nodes[space.order[index]]
        consider(walk, &best, node.arc, node.lower, lp.tree_value[space.order[index]], node.upper)
    for column in range(lp.tight_count - 1):
        value = space.flow[column] + lp.point[1 + column]
        consider(walk, &best, space.column_arc[column], space.lower[column], value, space.upper[column])
    for column in range(space.column_count if best.level.element < 0 else 0):
        lower, upper, arc = space.lower[column], space.upper[column], space.column_arc[column]
        if lower < upper:
            value = min(max(space.flow[column], lower), upper)
            return split_beside(arc >> 1, along(arc, value), value == (lower if arc & 1 else upper))
    return best.level


cdef inline int64_t branch(FlowWalk walk) noexcept nogil:
    """Save the cell and enter its tableau or one half of it, unless it holds just the one flow."""
    lp, trail = &walk.lp, &walk.trail
    level, mark = choice_in_cycle_space(walk), walk.stack_used
    if level.element < 0:
        return CLOSED
    if trail.depth % 4 == 1 and is_wide(lp):
        find_grain(walk)
    if lp.norms[walk.scenario_count] > LARGE_COST and lp.space.whole and lp.space.moved == 0:
        shrink_norms(lp)
    walk.stack_used = transfer(walk, mark, True)
    lp.work += 300 + record_size(walk) // 8
    status = enter_tableau(walk, mark)
    if status == SOLVED or status == EMPTY:
        return CLOSED if status == EMPTY else ENTERED
    level.mark, level.parent_bound = mark, lp.point[0]
    descend(trail, level)
    obey_last_decision(walk)
    return ENTERED


cdef inline Status enter_tableau(FlowWalk walk, int64_t mark) noexcept nogil:
    """SOLVED if the walk goes on in a tableau of the cell that is saved at `mark`."""
    if walk.trust <= 0:
        walk.trust += 1
        return UNFINISHED
    status = UNFINISHED if is_wide(&walk.lp) else condense(&walk.tableau, &walk.lp)
    if status == SOLVED:
        walk.anchor, walk.pivots_here = Anchor(mark, walk.trail.depth), 0
    elif status == DOUBTFUL:
        walk.trust -= TRUST_LOST_BY_DOUBT
    return status


cdef inline void obey_last_decision(FlowWalk walk) noexcept nogil:
    level = last_level(&walk.trail)
    if walk.anchor.mark < 0:
        hold(&walk.lp, level.element, level.amount, level.above)
    else:
        hold_in_tableau(&walk.tableau, level.element, level.amount, level.above)
    walk.pivots_here, walk.rounded = 0, False


cdef inline void hold(Relaxation* lp, int64_t arc, double amount, bint above) noexcept nogil:
    """Hold an arc's flow above `amount`, or at no more than that. It may be held there already."""
    # Each choice is a new lower bound in one of the arc's two orientations.
    cdef int64_t oriented = 2 * arc if above else 2 * arc + 1
    space, least = &lp.space, amount + 1 if above else -amount
    for column in range(space.column_count):
        if space.column_arc[column] >> 1 == arc:
            if space.column_arc[column] == oriented:
                space.lower[column] = max(space.lower[column], least)
            else:
                space.upper[column] = min(space.upper[column], -least)
            if column >= lp.tight_count - 1:
                rest_on_lower(space, column)
                drop_fixed_columns(space, column, column + 1)
            return
    if space.nodes[space.ends[oriented]].arc == oriented:
        space.nodes[space.ends[oriented]].lower = least
    elif space.nodes[space.ends[oriented ^ 1]].arc == oriented ^ 1:
        space.nodes[space.ends[oriented ^ 1]].upper = -least


cdef inline int64_t record_size(FlowWalk walk) noexcept nogil:
    """At least the bytes that `transfer` takes."""
    space, count, extent = &walk.lp.space, walk.lp.tight_count, &walk.tableau.extent
    if walk.anchor.mark >= 0:
        floats = 7 + (extent.width + 6) * extent.stride + extent.source_count + walk.scenario_count
        return 8 * floats + <int64_t>sizeof(Column) * extent.width
    floats = 7 + (space.row_count + 1) * space.column_count + 3 * space.scenario_count + (count + 2) * count
    return 8 * floats + <int64_t>(sizeof(TreeNode) + sizeof(int32_t)) * space.node_count


cdef inline int64_t copy(FlowWalk walk, int64_t at, bint saving, void* data, int64_t size) noexcept nogil:
    if saving:
        memcpy(walk.stack + at, data, size)
    else:
        memcpy(data, walk.stack + at, size)
    return at + size


cdef inline int64_t transfer(FlowWalk walk, int64_t at, bint saving) noexcept nogil:
    """Save the current cell on the stack, or restore it from there. Gives the end of its record."""
    at = copy(walk, at, saving, &walk.anchor, sizeof(Anchor))
    return transfer_space(walk, at, saving) if walk.anchor.mark < 0 else transfer_tableau(walk, at, saving)


cdef inline int64_t transfer_tableau(FlowWalk walk, int64_t at, bint saving) noexcept nogil:
    tableau, extent = &walk.tableau, &walk.tableau.extent
    at = copy(walk, at, saving, extent, sizeof(Extent))
    at = copy(walk, at, saving, tableau.entries, 8 * extent.stride * extent.width)
    at = copy(walk, at, saving, tableau.columns, sizeof(Column) * extent.width)
    at = copy(walk, at, saving, tableau.basic, 8 * extent.stride)
    at = copy(walk, at, saving, tableau.value, 8 * extent.stride)
    at = copy(walk, at, saving, tableau.lower, 8 * extent.stride)
    at = copy(walk, at, saving, tableau.upper, 8 * extent.stride)
    at = copy(walk, at, saving, tableau.error, 8 * extent.stride)
    at = copy(walk, at, saving, tableau.size, 8 * extent.stride)
    at = copy(walk, at, saving, tableau.settled, 8 * extent.source_count)
    at = copy(walk, at, saving, tableau.limits, 8 * walk.scenario_count)
    tableau.has_moved |= not saving
    tableau.work += 50 + extent.stride * extent.width // 8
    return at


cdef inline int64_t transfer_space(FlowWalk walk, int64_t at, bint saving) noexcept nogil:
    lp, space = &walk.lp, &walk.lp.space
    at = copy(walk, at, saving, &space.column_count, 8)
    at = copy(walk, at, saving, &space.node_count, 8)
    at = copy(walk, at, saving, &space.moved, 8)
    at = copy(walk, at, saving, &lp.tight_count, 8)
    at = copy(walk, at, saving, &lp.updates, 8)
    for row in range(space.row_count):
        at = copy(walk, at, saving, table_row(space, row), 8 * space.column_count)
    for row in range(lp.tight_count):
        at = copy(walk, at, saving, inverse_row(lp, row), 8 * lp.tight_count)
    at = copy(walk, at, saving, lp.tight, 8 * lp.tight_count)
    at = copy(walk, at, saving, lp.duals, 8 * lp.tight_count)
    at = copy(walk, at, saving, space.totals, 8 * space.scenario_count)
    at = copy(walk, at, saving, walk.grain, 8 * space.scenario_count)
    at = copy(walk, at, saving, lp.norms, 8 * space.scenario_count)
    at = copy(walk, at, saving, space.column_arc, 4 * space.column_count)
    at = copy(walk, at, saving, space.order, 4 * space.node_count)
    for index in range(space.node_count):
        at = copy(walk, at, saving, &space.nodes[space.order[index]], sizeof(TreeNode))
        space.place[space.order[index]] = index
    return at
