# The relaxation of a walk's first cell, from the optimal tree of the network simplex.

from libc.math cimport fabs, ldexp
from libc.stdint cimport int32_t, int64_t

from ..._support.arrays cimport FLOATS, Floats, Ints, Memory, SmallInts, add_scaled, floats_of, ints_of, size_of
from ..._support.sorting cimport group_by
from .cycle_space cimport CycleSpace, TreeNode, TreeNodes, along, costs_in, reversed_arc
from .dual_simplex cimport Relaxation


cdef inline int lay_out(CycleSpace* space, Memory memory, network, basis, int64_t scenario_count) except -1:
    """The tree and the columns, with amounts measured from the basis's flow."""
    cdef int64_t arc_count = size_of(network.tail), root = size_of(network.supply)
    cdef TreeNode link
    tail, head, flow = ints_of(network.tail), ints_of(network.head), ints_of(basis.flow)
    lower, upper = ints_of(network.box.lower), ints_of(network.box.upper)
    parent, tree_arc = ints_of(basis.parent), ints_of(basis.tree_arc)
    space.root, space.node_count, space.room, space.scenario_count = root, root, arc_count + 1, scenario_count
    space.row_count, space.ends = 4 + scenario_count, <SmallInts>memory.take(2 * (arc_count + root), sizeof(int32_t))
    space.flow = memory.floats(space.row_count * space.room)
    space.lower, space.upper = space.flow + space.room, space.flow + 2 * space.room
    space.reduced, space.amount = space.flow + 3 * space.room, memory.floats(arc_count + root)
    space.column_arc, space.crossing = <SmallInts>memory.take(arc_count, sizeof(int32_t)), memory.floats(arc_count)
    space.nodes, space.inside = <TreeNodes>memory.take(root + 1, sizeof(TreeNode)), memory.floats(root + 1)
    space.order = <SmallInts>memory.take(root + 1, sizeof(int32_t))
    space.place = <SmallInts>memory.take(root + 1, sizeof(int32_t))
    space.spare = <SmallInts>memory.take(root + 1, sizeof(int32_t))
    by_depth = memory.ints(root)
    group_by(ints_of(basis.depth), root, root + 1, memory.ints(root + 2), by_depth)
    space.place[root] = -1
    for node in range(root):
        # An artificial arc joins the tree to its root, and can carry nothing.
        space.ends[2 * (arc_count + node)], space.ends[2 * (arc_count + node) + 1] = node, root
        space.nodes[node] = TreeNode(parent[node], 2 * (arc_count + node), 0, 0, 0)
        space.order[node], space.place[by_depth[node]] = by_depth[node], node
    for arc in range(arc_count):
        space.ends[2 * arc], space.ends[2 * arc + 1] = tail[arc], head[arc]
        down, up = within_reach(lower[arc] - flow[arc]), within_reach(upper[arc] - flow[arc])
        link = TreeNode(head[arc], 2 * arc, 0, down, up)
        if tree_arc[tail[arc]] == arc:
            space.nodes[tail[arc]] = link
        elif tree_arc[head[arc]] == arc:
            space.nodes[head[arc]] = reversed_arc(link, tail[arc])
        else:
            link = reversed_arc(link, 0) if link.lower < 0 else link
            space.column_arc[space.column_count], space.upper[space.column_count] = link.arc, link.upper
            space.column_count += 1
    return 0


cdef inline double within_reach(int64_t change) noexcept:
    return min(max(<double>change, -ldexp(1, 50)), ldexp(1, 50))


cdef inline int price_cycles(CycleSpace* space, arc_costs, Floats lam) except -1:
    """Set the columns' costs from those of the arcs, and then their blend."""
    cdef int64_t blend = space.scenario_count - 1, arc_count = space.room - 1
    up = space.inside  # the cost of the tree path from each node to the root
    for scenario in range(blend):
        given, costs = floats_of(arc_costs) + scenario * arc_count, costs_in(space, scenario)
        for index in range(space.node_count):
            node = &space.nodes[space.order[index]]
            own = along(node.arc, given[node.arc >> 1]) if node.arc >> 1 < arc_count else 0.0
            up[space.order[index]] = up[node.parent] + own
        for column in range(space.column_count):
            arc = space.column_arc[column]
            costs[column] = along(arc, given[arc >> 1]) + (up[space.ends[arc ^ 1]] - up[space.ends[arc]])
        add_scaled(costs_in(space, blend), costs, lam[scenario], space.column_count)
    return 0


cdef inline int prepare_relaxation(Relaxation* lp, Memory memory, scenarios, arc_costs, Floats totals) except -1:
    """After `lay_out`. The basis's flow has the scenario costs `totals`."""
    space = &lp.space
    count, width, arc_count = space.scenario_count, space.column_count, space.room - 1
    most = lp.most_tight = min(count, width + 1) + 1
    space.whole, space.totals = scenarios.whole, memory.floats(count)
    lp.blend, lp.noise = <Floats>memory.borrow(scenarios.lam, FLOATS), ldexp(most + 2, -50 if space.whole else -47)
    lp.limits, lp.norms, lp.lam = memory.floats(count), memory.floats(count), memory.floats(count)
    lp.tight, lp.inverse, lp.workspace = memory.filled(most, 0), memory.floats(most * most), memory.floats(most * most)
    lp.duals, lp.point, lp.gradient = memory.floats(most), memory.floats(most), memory.floats(most)
    lp.rho, lp.image, lp.tree_value = memory.floats(most), memory.floats(most), memory.floats(space.root + 1)
    lp.rates, lp.alpha = memory.floats(width), memory.floats(width)
    lp.z_part = memory.floats(count)
    for scenario in range(count):
        lp.z_part[scenario] = scenario < count - 1 - scenarios.side_count or scenario == count - 1
    price_cycles(space, arc_costs, lp.blend)
    for scenario in range(count - 1):
        norm = largest_of(costs_in(space, scenario), width, scenarios.step if lp.z_part[scenario] else 1e-100)
        if not space.whole:
            norm = largest_of(floats_of(arc_costs) + scenario * arc_count, arc_count, norm)
        lp.norms[scenario], space.totals[scenario] = norm, totals[scenario]
        lp.norms[count - 1] += lp.blend[scenario] * norm
        space.totals[count - 1] += lp.blend[scenario] * totals[scenario]
    return 0


cdef inline double largest_of(Floats values, int64_t count, double largest) noexcept nogil:
    for index in range(count):
        largest = max(largest, fabs(values[index]))
    return largest
