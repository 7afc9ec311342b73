# The relaxation of a cell of flows: minimise z, the most by which any scenario exceeds its limit.
#
# This is the dual simplex for a network with side constraints. A basis is a tree (see `cycle_space.pxd`), k scenarios
# that are tight, and k - 1 columns that float between their bounds to keep them so; these are the first columns. Only
# the k × k system of tight scenarios is ever rounded, and nothing is pruned on its word: `certify` works the bound out
# again from λ alone, and any λ ≥ 0 gives a true bound.
#
# A side constraint is a scenario in which z has no part. Only they can make the relaxation infeasible.
#
# The last scenario is a blend of the others under a good λ. It is redundant, but makes the first basis dual feasible.

from libc.math cimport INFINITY, fabs, fmod
from libc.stdint cimport int64_t

from ..._support.arrays cimport Floats, Ints, add_scaled
from .cycle_space cimport CycleSpace, costs_in, cut, drop_fixed_columns, exchange, rest_on_lower, swap, turn


cdef enum Status:
    SOLVED
    EMPTY
    UNFINISHED
    DOUBTFUL  # only of a tableau


cdef enum VariableKind:
    TREE_ARC
    FLOATING
    SCENARIO


cdef struct Violation:
    VariableKind kind
    int64_t index  # -1 if nothing is violated
    double amount  # how far the variable must rise


cdef struct Ratio:
    int64_t entering  # a column, or -1 - i for tight scenario i
    double dual


cdef extern from *:
    const double FEASIBLE_WITHIN "1e-7"
    const double SCENARIO_PRIORITY "4.0"
    const double SMALLEST_PIVOT "1e-9"
    const int UPDATES_BETWEEN_INVERSIONS "60"


cdef struct Relaxation:
    CycleSpace space
    Floats limits
    Floats z_part  # 1 in a true scenario, and 0 in a side constraint
    Floats blend
    Floats norms  # the largest cycle cost in each scenario, to which its errors are proportional
    double noise  # the relative error of a cycle cost, or of a weighted sum of them
    Ints tight
    int64_t tight_count
    int64_t most_tight
    Floats duals
    Floats inverse  # of the matrix with a row for each tight scenario, and columns for z and the floating columns
    int64_t updates
    Floats point  # z, then how far each floating column is from its whole flow
    Floats tree_value  # the same for each tree arc
    Floats lam
    Floats rates  # after `certify`, the least by which the bound rises for each unit on a column
    Floats gradient  # how the leaving variable depends on `point`
    Floats rho  # the gradient times the inverse
    Floats alpha  # how a unit on each column moves the leaving variable toward its bound
    Floats image
    Floats workspace
    int64_t work


cdef inline Floats inverse_row(Relaxation* lp, int64_t row) noexcept nogil:
    return lp.inverse + row * lp.most_tight


cdef inline void clear(Floats values, int64_t count) noexcept nogil:
    for index in range(count):
        values[index] = 0.0


cdef inline Status solve(Relaxation* lp, int most_pivots) noexcept nogil:
    """Pivot until the relaxation is solved, or the cell is proved to hold nothing within the limits."""
    space = &lp.space
    for _ in range(most_pivots):
        lp.work += 150 + 4 * space.node_count + space.column_count * (12 + space.scenario_count + lp.tight_count) // 4
        if lp.updates > UPDATES_BETWEEN_INVERSIONS:
            invert(lp)
        locate(lp)
        if not fabs(lp.point[0]) < INFINITY:
            restart(lp)
            continue
        if lp.point[0] > 0 and certify(lp) > 0:
            return EMPTY
        leaving = most_violated(lp)
        if leaving.index < 0:
            return SOLVED
        if not pivot(lp, leaving.kind, leaving.index, 1.0 if leaving.amount > 0 else -1.0):
            return EMPTY
    return UNFINISHED


cdef inline void apply_inverse(Relaxation* lp, Floats vector, Floats result) noexcept nogil:
    cdef double total
    for row in range(lp.tight_count):
        total, entries = 0.0, inverse_row(lp, row)
        for index in range(lp.tight_count):
            total += entries[index] * vector[index]
        result[row] = total


cdef inline void locate(Relaxation* lp) noexcept nogil:
    """Set `point` so that the tight scenarios all exceed their limits by the same z."""
    for index in range(lp.tight_count):
        lp.image[index] = lp.limits[lp.tight[index]] - lp.space.totals[lp.tight[index]]
    apply_inverse(lp, lp.image, lp.point)


cdef inline Violation most_violated(Relaxation* lp) noexcept nogil:
    """The variable to leave the basis."""
    space, worst = &lp.space, worst_tree_arc(lp)
    for column in range(lp.tight_count - 1):
        flow = space.flow[column]
        own = way_into(space.lower[column] - flow, lp.point[1 + column], space.upper[column] - flow)
        if fabs(own) > fabs(worst.amount):
            worst = Violation(FLOATING, column, own)
    if fabs(worst.amount) <= FEASIBLE_WITHIN:
        worst = Violation(TREE_ARC, -1, 1e-13)
    scenario = worst_scenario(lp)
    return scenario if SCENARIO_PRIORITY * scenario.amount > fabs(worst.amount) else worst


cdef inline double way_into(double least, double value, double most) noexcept nogil:
    """How far a value must move to lie in its range."""
    return min(max(value, least), most) - value


cdef inline Violation worst_tree_arc(Relaxation* lp) noexcept nogil:
    """Sets `tree_value` to what the floating columns add to each tree arc, by summing from the leaves up."""
    cdef int64_t worst = -1
    cdef double violation = 0
    space, value = &lp.space, lp.tree_value
    order, nodes = space.order, space.nodes
    for index in range(space.node_count):
        value[order[index]] = 0.0
    value[space.root] = 0.0
    for column in range(lp.tight_count - 1):
        value[space.ends[space.column_arc[column]]] -= lp.point[1 + column]
        value[space.ends[space.column_arc[column] ^ 1]] += lp.point[1 + column]
    for index in range(space.node_count - 1, -1, -1):
        node, excess = &nodes[order[index]], value[order[index]]
        value[node.parent] += excess
        own = way_into(node.lower - node.flow, excess, node.upper - node.flow)
        if fabs(own) > fabs(violation):
            worst, violation = order[index], own
    return Violation(TREE_ARC, worst, violation)


cdef inline Violation worst_scenario(Relaxation* lp) noexcept nogil:
    """The scenario that is furthest above z, measured in its own largest cycle cost."""
    cdef Violation worst = Violation(SCENARIO, -1, 0.0)
    space, is_tight = &lp.space, lp.lam
    # The two rows of an equality must not take turns over a rounding error, which grows with the way to the point.
    cdef double blur = SMALLEST_PIVOT
    for column in range(lp.tight_count - 1):
        blur += 1e-12 * fabs(lp.point[1 + column])
    clear(is_tight, space.scenario_count)
    for index in range(lp.tight_count):
        is_tight[lp.tight[index]] = 1.0
    for scenario in range(space.scenario_count - 1):
        if not is_tight[scenario]:
            over, costs = space.totals[scenario] - lp.limits[scenario], costs_in(space, scenario)
            over -= lp.point[0] if lp.z_part[scenario] else blur * lp.norms[scenario]
            for column in range(lp.tight_count - 1):
                over += costs[column] * lp.point[1 + column]
            if over > worst.amount * lp.norms[scenario]:
                worst = Violation(SCENARIO, scenario, over / lp.norms[scenario])
    return worst


cdef inline bint pivot(Relaxation* lp, VariableKind kind, int64_t leaving, double direction) noexcept nogil:
    """Bring one violated variable to its bound. False if no whole or fractional flow can do that."""
    cdef int64_t partner = -1
    space, crossing = &lp.space, lp.space.crossing
    lp.gradient[0] = lp.z_part[leaving] if kind == SCENARIO else 0.0
    if kind == SCENARIO:
        costs = costs_in(space, leaving)
        for column in range(space.column_count):
            crossing[column] = -costs[column]
    elif kind == FLOATING:
        clear(crossing, space.column_count)
        crossing[leaving] = 1.0
    else:
        cut(space, leaving)
    for column in range(lp.tight_count - 1):
        lp.gradient[1 + column] = crossing[column]
        partner = column if crossing[column] != 0 else partner
    ratio = ratio_test(lp, direction, lp.norms[leaving] if kind == SCENARIO else 1.0)
    if ratio.dual == INFINITY:
        if is_refuted(lp, kind, leaving, direction):
            return False
        restart(lp)
    elif kind == SCENARIO:
        tighten(lp, leaving, ratio.entering, ratio.dual)
    else:
        if kind == TREE_ARC:
            exchange(space, leaving, ratio.entering if partner < 0 else partner)
        rest(space, ratio.entering if partner < 0 else unfloat(lp, partner, ratio.entering), direction, ratio.dual)
    return True


cdef inline bint is_refuted(Relaxation* lp, VariableKind kind, int64_t leaving, double direction) noexcept nogil:
    """After a ratio test without a limit: whether the violated bound and the tight scenarios together leave no flow."""
    cdef double excess = 0
    space = &lp.space
    clear(lp.lam, space.scenario_count)
    clear(lp.rates, space.column_count)
    for index in range(lp.tight_count):
        lp.lam[lp.tight[index]] = max(direction * lp.rho[index], 0.0)
    if kind == SCENARIO:
        lp.lam[leaving] = 1.0
    elif kind == TREE_ARC:
        node = &space.nodes[leaving]
        excess = node.lower - node.flow if direction > 0 else node.flow - node.upper
        add_scaled(lp.rates, space.crossing, -direction, space.column_count)
    return least_excess(lp, excess) > 0


cdef inline Ratio ratio_test(Relaxation* lp, double direction, double scale) noexcept nogil:
    """Raise the leaving variable's dual until another reaches zero."""
    cdef int64_t entering = 0, count = lp.tight_count, width = lp.space.column_count
    cdef double ratio = INFINITY, size = scale
    rho, alpha, duals, reduced, crossing = lp.rho, lp.alpha, lp.duals, lp.space.reduced, lp.space.crossing
    clear(rho, count)
    for row in range(count):
        if lp.gradient[row] != 0:
            add_scaled(rho, inverse_row(lp, row), lp.gradient[row], count)
    for column in range(width):
        alpha[column] = direction * crossing[column]
    for index in range(count):
        size += fabs(rho[index]) * lp.norms[lp.tight[index]]
        if rho[index] != 0:
            add_scaled(alpha, costs_in(&lp.space, lp.tight[index]), -direction * rho[index], width)
    smallest = SMALLEST_PIVOT * size
    for index in range(count):
        factor = -direction * rho[index]
        if factor * lp.norms[lp.tight[index]] > smallest and duals[index] < ratio * factor:
            entering, ratio = -1 - index, duals[index] / factor
    for column in range(count - 1, width):
        if (reduced[column] < ratio * alpha[column]) & (alpha[column] > smallest):
            entering, ratio = column, reduced[column] / alpha[column]
    if ratio < INFINITY:
        for column in range(width):
            reduced[column] = fabs(reduced[column] - ratio * alpha[column])
        for index in range(count):
            duals[index] = fabs(duals[index] + ratio * direction * rho[index])
    return Ratio(entering, ratio)


cdef inline void rest(CycleSpace* space, int64_t column, double direction, double reduced) noexcept nogil:
    """Put a column that has left the basis on the bound that it broke."""
    if direction < 0:
        turn(space, column)
    rest_on_lower(space, column)
    space.reduced[column] = reduced
    drop_fixed_columns(space, column, column + 1)


cdef inline void set_image(Relaxation* lp, int64_t entering) noexcept nogil:
    """The inverse times a column's costs in the tight scenarios, or times the slack of a tight scenario."""
    for index in range(lp.tight_count):
        if entering >= 0:
            lp.gradient[index] = costs_in(&lp.space, lp.tight[index])[entering]
        else:
            lp.image[index] = inverse_row(lp, index)[-1 - entering]
    if entering >= 0:
        apply_inverse(lp, lp.gradient, lp.image)


cdef inline int64_t unfloat(Relaxation* lp, int64_t column, int64_t entering) noexcept nogil:
    """Take a floating column, whose row of the inverse is `rho`, out of the basis; give its new place."""
    rho, count, own = lp.rho, lp.tight_count, inverse_row(lp, 1 + column)
    for index in range(count):
        own[index] = rho[index]
    set_image(lp, entering)
    divisor = lp.image[1 + column]
    for index in range(count):
        rho[index] /= divisor
    for row in range(count):
        add_scaled(inverse_row(lp, row), rho, -lp.image[row], count)
    lp.updates += 1
    if entering >= 0:
        for index in range(count):
            own[index] = rho[index]
        swap(&lp.space, column, entering)
        return entering
    loosened, last = -1 - entering, count - 1
    for index in range(count):
        own[index] = inverse_row(lp, last)[index]
    for row in range(last):
        inverse_row(lp, row)[loosened] = inverse_row(lp, row)[last]
    lp.tight[loosened], lp.duals[loosened], lp.tight_count = lp.tight[last], lp.duals[last], last
    swap(&lp.space, column, last - 1)
    return last - 1


cdef inline void tighten(Relaxation* lp, int64_t scenario, int64_t entering, double dual) noexcept nogil:
    """Make a scenario tight: in the place of another, or beside the others with one more floating column."""
    cdef int64_t count = lp.tight_count, own = -1 - entering if entering < 0 else count
    cdef double divisor = lp.rho[own] if entering < 0 else -lp.alpha[entering]
    set_image(lp, entering)
    if entering >= 0:
        swap(&lp.space, entering, count - 1)
        lp.image[count], lp.tight_count = -1.0, count + 1
        clear(inverse_row(lp, count), count)
    for row in range(lp.tight_count):
        factor = lp.image[row] / divisor
        add_scaled(inverse_row(lp, row), lp.rho, -factor, count)
        inverse_row(lp, row)[own] = -factor
    lp.tight[own], lp.duals[own] = scenario, dual
    lp.updates += 1


cdef inline void restart(Relaxation* lp) noexcept nogil:
    """The basis of the blend alone, with every column on its cheaper bound. It cannot be singular."""
    space, blend = &lp.space, lp.space.scenario_count - 1
    lp.tight[0], lp.tight_count, lp.duals[0], lp.inverse[0], lp.updates = blend, 1, 1.0, -1.0, 0
    costs = costs_in(space, blend)
    for column in range(space.column_count):
        if costs[column] < -SMALLEST_PIVOT * lp.norms[blend]:
            turn(space, column)
        rest_on_lower(space, column)
        # Distinct tiny costs keep the simplex from cycling among ties.
        jitter = (1 + fmod(space.column_arc[column] * 0.6180339887498949, 1)) * 1e-15 * lp.norms[blend]
        space.reduced[column] = max(costs[column], 0.0) + jitter
    drop_fixed_columns(space, 0, space.column_count)


cdef inline void invert(Relaxation* lp) noexcept nogil:
    """Work out the inverse afresh, by Gauss-Jordan elimination with row exchanges."""
    matrix, count = lp.workspace, lp.tight_count
    for row in range(count):
        tight = lp.tight[row]
        for index in range(count):
            matrix[row * count + index] = costs_in(&lp.space, tight)[index - 1] if index else -lp.z_part[tight]
            inverse_row(lp, row)[index] = row == index
    for own in range(count):
        best = own
        for row in range(own, count):
            best = row if fabs(matrix[row * count + own]) > fabs(matrix[best * count + own]) else best
        divisor = matrix[best * count + own]
        if not fabs(divisor) > 0:
            restart(lp)
            return
        exchange_rows(matrix + best * count, matrix + own * count, divisor, count)
        exchange_rows(inverse_row(lp, best), inverse_row(lp, own), divisor, count)
        for row in range(count):
            if row != own:
                factor = matrix[row * count + own]
                add_scaled(matrix + row * count, matrix + own * count, -factor, count)
                add_scaled(inverse_row(lp, row), inverse_row(lp, own), -factor, count)
    lp.updates = 0
    lp.work += count * count * count


cdef inline void exchange_rows(Floats rising, Floats falling, double divisor, int64_t count) noexcept nogil:
    for index in range(count):
        rising[index], falling[index] = falling[index], rising[index] / divisor


cdef inline double certify(Relaxation* lp) noexcept nogil:
    """A lower bound on z over the cell that holds whatever the rounding so far. Sets `rates`."""
    clear(lp.lam, lp.space.scenario_count)
    for index in range(lp.tight_count):
        share, tight = -lp.inverse[index], lp.tight[index]
        lp.lam[tight] = share if 0 < share < (2 if lp.z_part[tight] else 1e200) else 0.0
    clear(lp.rates, lp.space.column_count)
    return least_excess(lp, 0)


cdef inline double least_excess(Relaxation* lp, double bound) noexcept nogil:
    """At most the least that `bound`, the `rates` and the scenarios' excesses under `lam` add up to in the cell."""
    cdef double error = 0, size = fabs(bound)
    space, lam, rates, blend = &lp.space, lp.lam, lp.rates, lp.space.scenario_count - 1
    for scenario in range(blend):
        share = lam[scenario] + lam[blend] * lp.blend[scenario]
        if share > 0:
            over = share * (space.totals[scenario] - lp.limits[scenario])
            bound, size = bound + over, size + fabs(over)
            error += share * lp.norms[scenario] * lp.noise
            add_scaled(rates, costs_in(space, scenario), share, space.column_count)
    for column in range(space.column_count):
        down, up = space.lower[column] - space.flow[column], space.upper[column] - space.flow[column]
        bound += min(rates[column] * down - error * fabs(down), rates[column] * up - error * fabs(up))
        rates[column] -= error
    return bound - 1e-14 * size - error * space.moved
