# The relaxation of a small cell as a dense tableau, on which a pivot is one pass of vector code.
#
# Each row gives a basic variable as `value` plus its entries times the columns' steps, and a column steps from 0 to its
# `room`, away from the bound it rests on. Row 0 is z. The other variables are arcs, which are whole, and the slacks of
# scenarios. All of those have two bounds, so turning columns round makes any basis dual feasible.
#
# Rounding is accounted for backward. For each solution of the cell there is a point that meets the rows exactly, has
# z ≤ `cutoff`, and differs from the solution in each variable by at most its `error`. An exact pivot keeps that true,
# and what a real one rounds in a row is added to the error of that row's variable. So errors add up over pivots, and do
# not multiply. Every conclusion allows for them, and a cell in which they matter is DOUBTFUL.

from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from ..._support.arrays cimport Floats, SmallInts, add_scaled
from .dual_simplex cimport DOUBTFUL, EMPTY, SOLVED, UNFINISHED, Status


cdef struct Variable "mo_variable":
    int32_t arc  # -1 for a slack, and for z
    int32_t source  # the arc's column in the cycle space, or -1


cdef struct Column "mo_column":
    Variable variable
    double rest
    double direction
    double room
    double error


cdef extern from "arrays.h" nogil:
    """
    MO_ARRAY(struct mo_variable, Variables);
    MO_ARRAY(struct mo_column, Columns);

    static inline void mo_move(double *__restrict value, double *__restrict size, double *__restrict error,
                               const double *__restrict entries, double steps, double reach, int64_t count) {
        for (int64_t row = 0; row < count; row++) {
            value[row] += steps * entries[row];
            size[row] += reach * fabs(entries[row]);
            error[row] += 1e-15 * size[row];
        }
    }
    """
    ctypedef Variable* Variables
    ctypedef Column* Columns
    void move_rows "mo_move"(
        double* value, double* size, double* error, const double* entries, double steps, double reach, int64_t count
    )
    const double ROUNDING "1e-15"  # more than the relative error of the few operations that give an entry
    const double WITHIN_BOUNDS "1e-9"
    const double LARGEST_TRACE "1e-12"
    const double LEAST_PIVOT "1e-7"
    const double LEAST_RATE "1e-11"
    const double LEAST_SLACK_ROOM "0.125"
    const double UNBOUNDED "1e100"


cdef struct Extent:
    int64_t height
    int64_t width
    int64_t stride  # from one column's entries to the next's
    int64_t source_count
    double unit  # of z and of the true scenarios' slacks


cdef struct Tableau:
    Extent extent
    Floats entries
    Columns columns
    Variables basic
    Floats value
    Floats lower
    Floats upper
    Floats error
    Floats size  # at least the magnitudes of a row's value and of its terms, summed
    Floats settled  # the amount of each source that has left the tableau
    Floats limits  # those that z is measured from
    double cutoff
    bint has_moved  # since its flow was last read
    # The columns that move the leaving variable, by how much, and how much of that a unit of z buys.
    SmallInts touched
    int64_t touched_count
    Floats alpha
    Floats merit
    # What `tableau_bounds.pxd` works out for each row.
    Floats rise
    Floats fall
    Floats net
    Floats least_change
    Floats most_change
    int64_t work


cdef inline int64_t padded(int64_t height) noexcept nogil:
    """Passes go over whole vectors. The rows that fill the last one are zero, and have no bounds."""
    return (height + 3) >> 2 << 2


cdef inline Floats entries_of(Tableau* tableau, int64_t column) noexcept nogil:
    return tableau.entries + column * tableau.extent.stride


cdef inline void blank_row(Tableau* tableau, int64_t row) noexcept nogil:
    tableau.value[row] = tableau.error[row] = tableau.size[row] = 0.0
    tableau.lower[row], tableau.upper[row], tableau.basic[row] = -UNBOUNDED, UNBOUNDED, Variable(-1, -1)


cdef inline void move(Tableau* tableau, int64_t column, double steps, double reach) noexcept nogil:
    """Add a multiple of a column to the values, as part of a change of at most `reach` times that column."""
    count, tableau.has_moved = padded(tableau.extent.height), True
    move_rows(tableau.value, tableau.size, tableau.error, entries_of(tableau, column), steps, reach, count)


cdef inline void advance(Tableau* tableau, int64_t column, double steps) noexcept nogil:
    """Raise the bound that a column rests on."""
    own = &tableau.columns[column]
    move(tableau, column, steps, steps)
    if own.variable.arc < 0:
        own.error += ROUNDING * (fabs(own.rest) + own.room)
    own.rest += own.direction * steps
    own.room -= steps


cdef inline void flip(Tableau* tableau, int64_t column) noexcept nogil:
    """Rest a column on its other bound."""
    own, entries = &tableau.columns[column], entries_of(tableau, column)
    room = own.room
    advance(tableau, column, room)
    own.room, own.direction = room, -own.direction
    for row in range(padded(tableau.extent.height)):
        entries[row] = -entries[row]


cdef inline void drop_column(Tableau* tableau, int64_t column) noexcept nogil:
    """Fix a column where it rests. The last one fills the hole."""
    own, entries, error = &tableau.columns[column], entries_of(tableau, column), tableau.error
    count, last, own_error = padded(tableau.extent.height), tableau.extent.width - 1, own.error
    if own_error > 0:
        for row in range(count):
            error[row] += own_error * fabs(entries[row])
    if own.variable.source >= 0:
        tableau.settled[own.variable.source] = own.rest
    if column < last:
        own[0] = tableau.columns[last]
        memcpy(entries, entries_of(tableau, last), count * sizeof(double))
    tableau.extent.width = last


cdef inline void drop_row(Tableau* tableau, int64_t row) noexcept nogil:
    """Forget a basic variable. The last one fills the hole."""
    last = tableau.extent.height - 1
    for column in range(tableau.extent.width):
        entries = entries_of(tableau, column)
        entries[row] = entries[last]
        entries[last] = 0.0
    tableau.value[row], tableau.error[row] = tableau.value[last], tableau.error[last]
    tableau.lower[row], tableau.upper[row] = tableau.lower[last], tableau.upper[last]
    tableau.size[row], tableau.basic[row] = tableau.size[last], tableau.basic[last]
    blank_row(tableau, last)
    tableau.extent.height = last


cdef inline double unless_a_trace(double entry) noexcept nogil:
    """Without a jump, which the processor could not predict."""
    cdef int64_t bits
    memcpy(&bits, &entry, sizeof(double))
    bits &= -<int64_t>(fabs(entry) > LARGEST_TRACE)
    memcpy(&entry, &bits, sizeof(double))
    return entry


cdef inline void read_row(Tableau* tableau, int64_t row) noexcept nogil:
    """List the columns that a row depends on. Most rows are sparse but for traces of rounding, which become error."""
    cdef int64_t count = 0
    cdef double traces = 0
    touched, alpha, rates, entries = tableau.touched, tableau.alpha, tableau.merit, tableau.entries
    for column in range(tableau.extent.width):
        entry = entries[row]
        touched[count], alpha[count], rates[count] = column, entry, entries[0]
        count += fabs(entry) > LARGEST_TRACE
        entries[row] = unless_a_trace(entry)
        traces += fabs(entry - entries[row]) * tableau.columns[column].room
        entries = entries + tableau.extent.stride
    tableau.touched_count = count
    tableau.error[row] += 1.01 * traces


cdef inline void exchange_at(Tableau* tableau, int64_t row, int64_t column, bint at_lower) noexcept nogil:
    """After `read_row`, make a column basic in that row, whose variable goes to rest on one of its bounds."""
    entering, own, count = tableau.columns[column], entries_of(tableau, column), padded(tableau.extent.height)
    lower, upper, pivot = tableau.lower[row], tableau.upper[row], own[row]
    leaving = Column(tableau.basic[row], lower, 1, upper - lower, tableau.error[row])
    if not at_lower:
        leaving.rest, leaving.direction = upper, -1
    inverse = 1 / pivot
    steps, reach = (leaving.rest - tableau.value[row]) * inverse, leaving.room + 1
    own[row] = pivot + entering.direction  # so that the same pass turns the row into that of the entering variable
    tableau.work += 150 + 3 * tableau.extent.width + count + (count + 16) * tableau.touched_count // 6
    for place in range(tableau.touched_count):
        other = tableau.touched[place]
        entries = entries_of(tableau, other)
        if other != column:
            reach += fabs(entries[row]) * tableau.columns[other].room
            add_scaled(entries, own, -entries[row] * inverse, count)
    own[row] = entering.direction
    far_end = entering.rest + entering.direction * entering.room
    tableau.lower[row], tableau.upper[row] = min(entering.rest, far_end), max(entering.rest, far_end)
    tableau.error[row] = entering.error + 2 * ROUNDING * reach
    tableau.basic[row], tableau.value[row] = entering.variable, entering.rest
    tableau.size[row] = fabs(entering.rest) + entering.room
    move(tableau, column, steps, fabs(steps) + reach * fabs(inverse))
    inverse *= leaving.direction
    for index in range(count):
        own[index] *= inverse
    if leaving.variable.arc < 0:
        leaving.error += ROUNDING * leaving.room
    tableau.columns[column] = leaving
    if leaving.room == 0:
        drop_column(tableau, column)


cdef inline double least_surplus(Tableau* tableau, double weight, int64_t row, double price) noexcept nogil:
    """At most the least of weight · (z - cutoff) + price · (bound - variable), which no solution makes positive.

    The bound is the row's lower one if the price is positive, and else its upper one.
    """
    cdef double bound = tableau.lower[row] if price > 0 else tableau.upper[row] if price < 0 else 0
    cdef double surplus = weight * (tableau.value[0] - tableau.cutoff) + price * (bound - tableau.value[row])
    cdef double error = weight * tableau.error[0] + fabs(price) * tableau.error[row]
    for column in range(tableau.extent.width):
        entries = entries_of(tableau, column)
        rate = weight * entries[0] - price * entries[row]
        surplus += 0.5 * (rate - fabs(rate)) * tableau.columns[column].room
        error += fabs(rate) * tableau.columns[column].error
    size = weight * (tableau.size[0] + fabs(tableau.cutoff)) + fabs(price) * (tableau.size[row] + fabs(bound))
    return surplus - 1.01 * error - ROUNDING * (tableau.extent.width + 2) * size


cdef inline int64_t place_of_largest(Floats values, int64_t count, double least) noexcept nogil:
    """-1 if none is above `least`. Two passes spare the processor the guessing at each new record."""
    cdef double even = least, odd = least
    cdef int64_t place = 0
    values[count] = least
    for pair in range((count + 1) >> 1):
        even, odd = max(even, values[2 * pair]), max(odd, values[2 * pair + 1])
    even = max(even, odd)
    if not even > least:
        return -1
    while values[place] != even:
        place += 1
    return place


cdef inline int64_t most_violated_row(Tableau* tableau) noexcept nogil:
    """The one that is furthest out of bounds for its size, or -1."""
    value, lower, upper, size, urgency = tableau.value, tableau.lower, tableau.upper, tableau.size, tableau.net
    count = padded(tableau.extent.height)
    for row in range(count):
        violation = max(lower[row] - value[row], value[row] - upper[row]) - WITHIN_BOUNDS
        urgency[row] = violation * fabs(violation) / (size[row] + 1)
    return place_of_largest(urgency, count, 0)


cdef inline Status solve_tableau(Tableau* tableau, int64_t most_pivots) noexcept nogil:
    """The dual simplex. A column that is too short to mend the violated row flips, and the next one is tried."""
    cdef int64_t place
    alpha, merit = tableau.alpha, tableau.merit
    for _ in range(most_pivots):
        row = most_violated_row(tableau)
        if row < 0:
            return SOLVED
        direction = 1.0 if tableau.value[row] < tableau.lower[row] else -1.0
        bound = tableau.lower[row] if direction > 0 else tableau.upper[row]
        read_row(tableau, row)
        for place in range(tableau.touched_count):
            merit[place] = direction * alpha[place] / (fabs(merit[place]) + LEAST_RATE)
        while True:
            place = place_of_largest(merit, tableau.touched_count, 0)
            if place < 0:
                return EMPTY if least_surplus(tableau, 0, row, direction) > 0 else DOUBTFUL
            entering, pivot, merit[place] = tableau.touched[place], fabs(alpha[place]), 0.0
            if pivot > LEAST_PIVOT:
                violation = direction * (bound - tableau.value[row])
                price = fabs(entries_of(tableau, entering)[0]) / pivot
                reached = tableau.value[0] + price * violation
                if reached > tableau.cutoff and least_surplus(tableau, 1, row, direction * price) > 0:
                    tableau.value[0] = reached
                    return EMPTY
                if pivot * tableau.columns[entering].room > violation - 2 * WITHIN_BOUNDS:
                    break
                flip(tableau, entering)
        exchange_at(tableau, row, entering, direction > 0)
    return UNFINISHED


cdef inline void hold_in_tableau(Tableau* tableau, int64_t arc, double amount, bint above) noexcept nogil:
    """Hold an arc's flow above `amount`, or at no more than that."""
    for row in range(tableau.extent.height):
        if tableau.basic[row].arc == arc:
            if above:
                tableau.lower[row] = amount + 1
            else:
                tableau.upper[row] = amount
            return
    for column in range(tableau.extent.width):
        own = &tableau.columns[column]
        if own.variable.arc == arc:
            steps = fabs(amount + above - own.rest)
            if above == (own.direction > 0):
                advance(tableau, column, steps)
            else:
                own.room = steps
            if own.room == 0:
                drop_column(tableau, column)
            return
