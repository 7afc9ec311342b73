# From a cell's solved relaxation in the cycle space to its tableau, and back.

from libc.math cimport fabs, rint
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from ..._support.arrays cimport Floats, Memory, SmallInts
from .cycle_space cimport CycleSpace, along, costs_in, drop_fixed_columns, push, rest_on_lower
from .dual_simplex cimport SOLVED, UNFINISHED, Relaxation, Status, clear
from .first_basis cimport largest_of
from .tableau cimport (
    LEAST_PIVOT,
    LEAST_RATE,
    LEAST_SLACK_ROOM,
    ROUNDING,
    UNBOUNDED,
    Column,
    Columns,
    Extent,
    Tableau,
    Variable,
    Variables,
    blank_row,
    drop_column,
    entries_of,
    exchange_at,
    flip,
    move,
    padded,
    read_row,
)
from .tableau_bounds cimport bound_rows


cdef enum:
    MOST_ENTRIES = 100_000  # beyond this, a pivot in the cycle space is so much cheaper that it makes up for the rest
    NO_CHILD = -1
    FORK = -2


cdef inline int prepare_tableau(Tableau* tableau, Memory memory, CycleSpace* space) except -1:
    """Room for any cell of the space that is small enough."""
    height, width = padded(space.node_count + space.scenario_count) + 1, space.column_count + 2
    entries = <Floats>memory.take(min(height * width, MOST_ENTRIES) + 4, sizeof(double))
    tableau.entries = entries + (-<size_t><double*>entries & 31) // sizeof(double)  # vectors must not straddle lines
    tableau.columns = <Columns>memory.take(width, sizeof(Column))
    tableau.basic = <Variables>memory.take(height, sizeof(Variable))
    tableau.value, tableau.lower, tableau.upper = memory.floats(height), memory.floats(height), memory.floats(height)
    tableau.error, tableau.size, tableau.net = memory.floats(height), memory.floats(height), memory.floats(height)
    tableau.rise, tableau.fall = memory.floats(height), memory.floats(height)
    tableau.least_change, tableau.most_change = memory.floats(height), memory.floats(height)
    tableau.settled, tableau.alpha, tableau.merit = memory.floats(width), memory.floats(width), memory.floats(width)
    tableau.limits = memory.floats(space.scenario_count)
    tableau.touched = <SmallInts>memory.take(width, sizeof(int32_t))
    return 0


cdef inline int64_t number_rows(CycleSpace* space) noexcept nogil:
    """Leave in `spare` the row of each tree arc, after those of the scenarios, and give the height of the tableau.

    The arcs of a chain that no cycle enters or leaves move as one, and share a row.
    """
    cdef int64_t height = space.scenario_count - 1
    row_of = space.spare
    row_of[space.root] = FORK
    for index in range(space.node_count):
        row_of[space.order[index]] = NO_CHILD
    for column in range(space.column_count):
        row_of[space.ends[space.column_arc[column]]] = row_of[space.ends[space.column_arc[column] ^ 1]] = FORK
    for index in range(space.node_count - 1, -1, -1):
        node = space.order[index]
        if row_of[node] < 0:
            row_of[node], height = height, height + 1
        parent = space.nodes[node].parent
        row_of[parent] = row_of[node] if row_of[parent] == NO_CHILD else FORK
    return height


cdef inline Status condense(Tableau* tableau, Relaxation* lp) noexcept nogil:
    """SOLVED if the tableau is made, and UNFINISHED if the cell is too large for one."""
    space, width = &lp.space, lp.space.column_count
    if (width + 1) * (space.scenario_count - 1) > MOST_ENTRIES:
        return UNFINISHED
    height = number_rows(space)
    stride, lead = padded(height), leading_scenario(lp)
    if (width + 1) * stride > MOST_ENTRIES:
        return UNFINISHED
    tableau.extent, tableau.cutoff, tableau.has_moved = Extent(height, width + 1, stride, width, 0), 0, True
    tableau.work += 500 + stride * width * (4 + lp.tight_count) // 6
    clear(tableau.entries, stride * (width + 1))
    for row in range(stride):
        blank_row(tableau, row)
    for column in range(width):
        arc, room = space.column_arc[column], space.upper[column] - space.lower[column]
        rest = along(arc, space.lower[column])
        tableau.columns[column] = Column(Variable(arc >> 1, column), rest, along(arc, 1), room, 0)
    write_scenarios(tableau, lp, lead)
    write_tree(tableau, space)
    for column in range(lp.tight_count - 1):
        steps = space.lower[column] - space.flow[column]
        move(tableau, column, steps, fabs(steps))
    for column in range(width - 1, -1, -1):
        if tableau.columns[column].room == 0:
            drop_column(tableau, column)
    status = bound_rows(tableau, UNBOUNDED)
    if status != SOLVED and status != UNFINISHED:
        return status
    for index in range(lp.tight_count):
        if lp.tight[index] != lead and lp.tight[index] < space.scenario_count - 1:
            make_tight(tableau, row_of_scenario(lp.tight[index], lead), lp.tight_count - 1)
    for column in range(tableau.extent.width):
        if entries_of(tableau, column)[0] < -LEAST_RATE:
            flip(tableau, column)
    return SOLVED


cdef inline int64_t leading_scenario(Relaxation* lp) noexcept nogil:
    """A true scenario that is tight, or else the one that counts most in the blend."""
    cdef int64_t lead = 0, blend = lp.space.scenario_count - 1
    for index in range(lp.tight_count):
        if lp.tight[index] < blend and lp.z_part[lp.tight[index]]:
            return lp.tight[index]
    for scenario in range(blend):
        if lp.z_part[scenario] and lp.blend[scenario] > lp.blend[lead]:
            lead = scenario
    return lead


cdef inline int64_t row_of_scenario(int64_t scenario, int64_t lead) noexcept nogil:
    return 0 if scenario == lead else lead if scenario == 0 else scenario


cdef inline double unit_of(Relaxation* lp, int64_t scenario) noexcept nogil:
    """In this unit, a scenario is about as urgent as an arc that is violated by as much."""
    return largest_of(costs_in(&lp.space, scenario), lp.space.column_count, 1e-9 * lp.norms[scenario]) / 4


cdef inline void write_scenarios(Tableau* tableau, Relaxation* lp, int64_t lead) noexcept nogil:
    """z is the lead's excess plus its slack, the last column. Another slack is its part of z less its own excess."""
    cdef double reach = 0, unit = 0, least = 0
    space, leading = &lp.space, costs_in(&lp.space, lead)
    width, count = space.column_count, space.scenario_count - 1
    for column in range(width):
        down, up = space.lower[column] - space.flow[column], space.upper[column] - space.flow[column]
        reach += max(fabs(down), fabs(up))
        least += min(leading[column] * down, leading[column] * up)
    for scenario in range(count):
        if lp.z_part[scenario]:
            unit = max(unit, unit_of(lp, scenario))
    noise_per_norm = 0.0 if space.whole and space.moved == 0 else lp.noise * (space.moved + reach)
    tableau.extent.unit, leading_excess = unit, space.totals[lead] - lp.limits[lead]
    for scenario in range(count):
        row, part, costs = row_of_scenario(scenario, lead), lp.z_part[scenario], costs_in(space, scenario)
        scale, own_part = 1 / (unit if part else unit_of(lp, scenario)), 1.0 if row else 0.0
        excess, tableau.limits[scenario] = space.totals[scenario] - lp.limits[scenario], lp.limits[scenario]
        for column in range(width):
            entries_of(tableau, column)[row] = (part * leading[column] - own_part * costs[column]) * scale
        entries_of(tableau, width)[row], tableau.value[row] = part, (part * leading_excess - own_part * excess) * scale
        tableau.size[row] = (fabs(excess) + part * fabs(leading_excess)) * scale + 8 * reach
        tableau.error[row] = ROUNDING * tableau.size[row]
        noise = noise_per_norm * lp.norms[scenario] * scale
        if row:
            tableau.lower[row] = 0.0
            tableau.error[row] += noise
        else:
            room = max(-(excess + least) * scale, 0.0) + noise + (width + 2) * tableau.error[0] + LEAST_SLACK_ROOM
            tableau.columns[width] = Column(Variable(-1, -1), 0, 1, room, noise)


cdef inline void write_tree(Tableau* tableau, CycleSpace* space) noexcept nogil:
    """Each row is that of the lowest arc of its chain, within the bounds of all."""
    row_of, nodes, sign, sign_of_row = space.spare, space.nodes, space.inside, tableau.rise
    for index in range(space.node_count - 1, -1, -1):
        node, row = &nodes[space.order[index]], row_of[space.order[index]]
        if tableau.basic[row].arc < 0:
            tableau.basic[row].arc, tableau.value[row] = node.arc >> 1, along(node.arc, node.flow)
            tableau.size[row], sign_of_row[row] = fabs(node.flow), along(node.arc, 1)
        own = sign[space.order[index]] = sign_of_row[row]
        first = tableau.value[row] + own * (node.lower - node.flow)
        second = tableau.value[row] + own * (node.upper - node.flow)
        tableau.lower[row] = max(tableau.lower[row], min(first, second))
        tableau.upper[row] = min(tableau.upper[row], max(first, second))
    for column in range(space.column_count):
        entries = entries_of(tableau, column)
        falling, rising = space.ends[space.column_arc[column]], space.ends[space.column_arc[column] ^ 1]
        while rising != falling:
            if space.place[rising] > space.place[falling]:
                entries[row_of[rising]] = sign[rising]
                rising = nodes[rising].parent
            else:
                entries[row_of[falling]] = -sign[falling]
                falling = nodes[falling].parent


cdef inline void make_tight(Tableau* tableau, int64_t row, int64_t floating_count) noexcept nogil:
    """Exchange a slack for whichever of the floating columns makes the largest pivot."""
    cdef int64_t best = -1
    cdef double largest = LEAST_PIVOT
    for column in range(min(floating_count, tableau.extent.width)):
        entry = fabs(entries_of(tableau, column)[row])
        if 0 <= tableau.columns[column].variable.source < floating_count and entry > largest:
            best, largest = column, entry
    if best >= 0:
        read_row(tableau, row)
        exchange_at(tableau, row, best, True)


cdef inline void pass_on_flow(Tableau* tableau, CycleSpace* space) noexcept nogil:
    """Move the flow of the cell that the tableau was made from to the whole one next to the tableau's."""
    tableau.has_moved, amounts = False, tableau.settled
    for row in range(tableau.extent.height):
        if tableau.basic[row].source >= 0:
            amounts[tableau.basic[row].source] = rint(tableau.value[row])
    for column in range(tableau.extent.width):
        if tableau.columns[column].variable.source >= 0:
            amounts[tableau.columns[column].variable.source] = tableau.columns[column].rest
    for column in range(space.column_count):
        push(space, column, along(space.column_arc[column], amounts[column]) - space.flow[column])


cdef inline void pass_on_bounds(Tableau* tableau, Relaxation* lp) noexcept nogil:
    """Give the columns of the cell that the tableau was made from the ranges that it has left them."""
    space, one_end, other_end = &lp.space, tableau.settled, tableau.alpha
    memcpy(other_end, one_end, space.column_count * sizeof(double))
    for row in range(tableau.extent.height):
        source = tableau.basic[row].source
        if source >= 0:
            one_end[source], other_end[source] = tableau.lower[row], tableau.upper[row]
    for column in range(tableau.extent.width):
        own, source = &tableau.columns[column], tableau.columns[column].variable.source
        if source >= 0:
            one_end[source], other_end[source] = own.rest, own.rest + own.direction * own.room
    for column in range(space.column_count):
        arc = space.column_arc[column]
        first, second = along(arc, one_end[column]), along(arc, other_end[column])
        space.lower[column], space.upper[column] = min(first, second), max(first, second)
        if column >= lp.tight_count - 1:
            rest_on_lower(space, column)
    drop_fixed_columns(space, lp.tight_count - 1, space.column_count)
