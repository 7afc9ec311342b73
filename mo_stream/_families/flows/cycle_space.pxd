# A flow in the coordinates of a spanning tree: each other arc is a column, which moves flow round its cycle.
#
# Every arc is held in an orientation of its own, 2e along arc e or 2e + 1 against it, with amounts to match. A tree arc
# points to the parent, and a column away from the bound it rests on. All amounts are whole, and flow is always
# conserved, though it may break the bounds of tree arcs. With whole costs nothing here is ever rounded.

from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t

from ..._support.arrays cimport Floats, SmallInts, add_scaled


cdef struct TreeNode "mo_space_node":
    int32_t parent
    int32_t arc
    double flow
    double lower
    double upper


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_space_node, TreeNodes);"""
    ctypedef TreeNode* TreeNodes
    const double EXACT_BELOW "2251799813685248.0"  # 2^51


cdef struct CycleSpace:
    SmallInts ends  # oriented arc a runs from ends[a] to ends[a ^ 1]
    Floats amount  # the flow on each arc that has left the space for good
    # A table with `room` places in each row, one for each column. Its rows are these four, then those of `costs`.
    Floats flow
    Floats lower
    Floats upper
    Floats reduced
    int64_t room
    int64_t row_count
    int64_t scenario_count
    SmallInts column_arc
    int64_t column_count
    TreeNodes nodes
    int64_t root
    SmallInts order  # the nodes that some cycle passes, parents first, without the root
    SmallInts place
    int64_t node_count
    Floats totals  # the flow's cost in each scenario
    double moved  # the units pushed so far where rounding was possible; each may have put a small error into `totals`
    bint whole
    Floats crossing  # after `cut`, how a unit on each column changes the flow on the tree arc that was cut
    Floats inside
    SmallInts spare


cdef inline Floats table_row(CycleSpace* space, int64_t row) noexcept nogil:
    return space.flow + row * space.room


cdef inline Floats costs_in(CycleSpace* space, int64_t scenario) noexcept nogil:
    """What a unit round each column's cycle costs."""
    return space.reduced + (1 + scenario) * space.room


cdef inline double along(int64_t oriented, double amount) noexcept nogil:
    return -amount if oriented & 1 else amount


cdef inline void cut(CycleSpace* space, int64_t top) noexcept nogil:
    """Mark the subtree of `top`, and find the columns whose cycles use its tree arc."""
    order, nodes, inside, crossing = space.order, space.nodes, space.inside, space.crossing
    ends, column_arc, start = space.ends, space.column_arc, space.place[top]
    inside[space.root] = 0.0
    for index in range(start):
        inside[order[index]] = 0.0
    inside[top] = 1.0
    for index in range(start + 1, space.node_count):
        inside[order[index]] = inside[nodes[order[index]].parent]
    for column in range(space.column_count):
        crossing[column] = inside[ends[column_arc[column] ^ 1]] - inside[ends[column_arc[column]]]


cdef inline TreeNode reversed_arc(TreeNode own, int64_t parent) noexcept nogil:
    return TreeNode(parent, own.arc ^ 1, -own.flow, -own.upper, -own.lower)


cdef inline void exchange(CycleSpace* space, int64_t top, int64_t column) noexcept nogil:
    """After `cut`, put a crossing column into the tree, and the tree arc of `top` in its place."""
    cdef int64_t start = space.place[top], moved = 0, stay = start, node
    cdef TreeNode link
    sign, nodes, order, spare, inside = space.crossing[column], space.nodes, space.order, space.spare, space.inside
    for scenario in range(space.scenario_count):
        costs = costs_in(space, scenario)
        cost = sign * costs[column]
        if cost != 0:
            add_scaled(costs, space.crossing, -cost, space.column_count)
        costs[column] = cost
    link = TreeNode(0, space.column_arc[column], space.flow[column], space.lower[column], space.upper[column])
    if sign > 0:
        link = reversed_arc(link, 0)
    # The path from the column's inner end up to `top` turns round, and leads the subtree in the new order.
    node, link.parent = space.ends[link.arc], space.ends[link.arc ^ 1]
    while link.parent != top:
        old = nodes[node]
        nodes[node], spare[moved], inside[node] = link, node, 2.0
        link, node, moved = reversed_arc(old, node), old.parent, moved + 1
    space.column_arc[column] = link.arc ^ 1
    space.flow[column], space.lower[column], space.upper[column] = -link.flow, -link.upper, -link.lower
    for index in range(start, space.node_count):
        node = order[index]
        order[stay] = spare[moved] = node
        stay += inside[node] == 0.0
        moved += inside[node] == 1.0
    for index in range(moved):
        order[stay + index] = spare[index]
    for index in range(start, space.node_count):
        space.place[order[index]] = index


cdef inline void push(CycleSpace* space, int64_t column, double units) noexcept nogil:
    """Send a whole number of units round a column's cycle."""
    cdef double largest = 0
    if units == 0:
        return
    space.flow[column] += units
    for scenario in range(space.scenario_count):
        space.totals[scenario] += units * costs_in(space, scenario)[column]
        largest = max(largest, fabs(space.totals[scenario]))
    if not space.whole or largest >= EXACT_BELOW or space.moved > 0:
        space.moved += fabs(units)
    nodes, place = space.nodes, space.place
    falling, rising = space.ends[space.column_arc[column]], space.ends[space.column_arc[column] ^ 1]
    while rising != falling:
        if place[rising] > place[falling]:
            nodes[rising].flow += units
            rising = nodes[rising].parent
        else:
            nodes[falling].flow -= units
            falling = nodes[falling].parent


cdef inline void rest_on_lower(CycleSpace* space, int64_t column) noexcept nogil:
    push(space, column, space.lower[column] - space.flow[column])


cdef inline void turn(CycleSpace* space, int64_t column) noexcept nogil:
    """Reverse a column's orientation."""
    space.column_arc[column] ^= 1
    space.lower[column], space.upper[column] = space.upper[column], space.lower[column]
    for row in range(space.row_count):
        table_row(space, row)[column] *= -1


cdef inline void swap(CycleSpace* space, int64_t first, int64_t second) noexcept nogil:
    space.column_arc[first], space.column_arc[second] = space.column_arc[second], space.column_arc[first]
    for row in range(space.row_count):
        values = table_row(space, row)
        values[first], values[second] = values[second], values[first]


cdef inline void drop_fixed_columns(CycleSpace* space, int64_t start, int64_t stop) noexcept nogil:
    """Remove the columns among start..stop that cannot move. The last columns fill the holes."""
    arcs, count = space.column_arc, space.column_count
    for column in range(stop - 1, start - 1, -1):
        if space.lower[column] == space.upper[column]:
            space.amount[arcs[column] >> 1] = along(arcs[column], space.flow[column])
            count -= 1
            arcs[column] = arcs[count]
            for row in range(space.row_count):
                table_row(space, row)[column] = table_row(space, row)[count]
    space.column_count = count


cdef inline bint is_within_bounds(TreeNode* node) noexcept nogil:
    return (node.lower <= node.flow) & (node.flow <= node.upper)


cdef inline void drop_idle_nodes(CycleSpace* space) noexcept nogil:
    """Remove the subtrees that no column touches. Their flows must be within bounds, and can no longer change."""
    cdef int64_t kept = 0
    order, nodes, busy = space.order, space.nodes, space.inside
    for index in range(space.node_count):
        busy[order[index]] = not is_within_bounds(&nodes[order[index]])
    for column in range(space.column_count):
        busy[space.ends[space.column_arc[column]]] = busy[space.ends[space.column_arc[column] ^ 1]] = 1.0
    for index in range(space.node_count - 1, -1, -1):
        parent = nodes[order[index]].parent
        busy[parent] = max(busy[parent], busy[order[index]])
    for index in range(space.node_count):
        node = order[index]
        if busy[node]:
            order[kept], space.place[node] = node, kept
            kept += 1
        else:
            space.amount[nodes[node].arc >> 1] = along(nodes[node].arc, nodes[node].flow)
    space.node_count = kept


cdef inline bint read_flow(CycleSpace* space) noexcept nogil:
    """Complete `amount` from the live arcs, and tell whether all of them are within their bounds."""
    cdef bint feasible = True
    for column in range(space.column_count):
        space.amount[space.column_arc[column] >> 1] = along(space.column_arc[column], space.flow[column])
        feasible &= space.lower[column] <= space.flow[column] <= space.upper[column]
    for index in range(space.node_count):
        node = &space.nodes[space.order[index]]
        space.amount[node.arc >> 1] = along(node.arc, node.flow)
        feasible &= is_within_bounds(node)
    return feasible
