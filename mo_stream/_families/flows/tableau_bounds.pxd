# What a dual feasible tableau rules out.
#
# The columns' steps, at their rates in row 0, may cost no more than the `slack` that is left below the cutoff. That
# limits each column, and how far each basic variable can rise and fall. It also fixes a column whose first step breaks
# some row by more than the rest of the slack can mend, which in a degenerate network is true of very many.

from libc.math cimport ceil, fabs, floor
from libc.stdint cimport int64_t
from libc.string cimport memmove

from .dual_simplex cimport DOUBTFUL, EMPTY, SOLVED, UNFINISHED, Status, clear
from .tableau cimport (
    LEAST_RATE,
    LEAST_SLACK_ROOM,
    ROUNDING,
    WITHIN_BOUNDS,
    Tableau,
    drop_column,
    drop_row,
    entries_of,
    least_surplus,
    padded,
)


cdef extern from * nogil:
    """
    struct mo_term {
        const double *entries;
        double per_cost, room;
    };

    static inline void mo_gauge(double *__restrict rise, double *__restrict fall, double *__restrict net,
                                double *__restrict size, struct mo_term first, struct mo_term second, int64_t count) {
        for (int64_t row = 0; row < count; row++) {
            double one = first.entries[row] * first.per_cost, other = second.entries[row] * second.per_cost;
            double high = one > other ? one : other, low = one < other ? one : other;
            rise[row] = rise[row] > high ? rise[row] : high;
            fall[row] = fall[row] < low ? fall[row] : low;
            one = first.entries[row] * first.room, other = second.entries[row] * second.room;
            net[row] += one + other;
            size[row] += fabs(one) + fabs(other);
        }
    }

    static inline int mo_breaks_a_row(const double *entries, const double *rise, const double *fall,
                                      const double *least, const double *most, double slack, int64_t count) {
        int64_t broken = 0;
        for (int64_t row = 0; row < count; row++) {
            broken |= entries[row] + slack * rise[row] < least[row] ? -1 : 0;
            broken |= entries[row] + slack * fall[row] > most[row] ? -1 : 0;
        }
        return broken != 0;
    }
    """
    struct Term "mo_term":
        const double* entries
        double per_cost
        double room
    void gauge_pair "mo_gauge"(double* rise, double* fall, double* net, double* size, Term one, Term two, int64_t count)
    bint breaks_a_row "mo_breaks_a_row"(
        double* entries, double* rise, double* fall, double* least, double* most, double slack, int64_t count
    )
    const double LARGEST_MARGIN "1e-3"


cdef inline double rate_of(Tableau* tableau, int64_t column) noexcept nogil:
    return max(entries_of(tableau, column)[0], 0.0) + LEAST_RATE


cdef inline Term term_of(Tableau* tableau, int64_t column) noexcept nogil:
    return Term(entries_of(tableau, column), 1 / rate_of(tableau, column), tableau.columns[column].room)


cdef inline double gauge(Tableau* tableau) noexcept nogil:
    """Set the most that a unit of slack can `rise` and `fall` each row by, and the `net` and `size` of its terms.

    Gives the error that the columns bring to a row, for each unit of its size.
    """
    cdef double relative_error = 0
    count, width = padded(tableau.extent.height), tableau.extent.width
    clear(tableau.rise, count)
    clear(tableau.fall, count)
    clear(tableau.net, count)
    clear(tableau.size, count)
    for column in range(width):
        relative_error = max(relative_error, tableau.columns[column].error / tableau.columns[column].room)
    for column in range(0, width, 2):  # in pairs, since stores set the pace
        first = term_of(tableau, column)
        second = term_of(tableau, column + 1) if column + 1 < width else Term(first.entries, 0, 0)
        gauge_pair(tableau.rise, tableau.fall, tableau.net, tableau.size, first, second, count)
    return relative_error + ROUNDING * (tableau.extent.width + 2)


cdef inline Status bound_rows(Tableau* tableau, double slack) noexcept nogil:
    """Cut the basic variables' ranges to what the columns can reach. UNFINISHED if that leaves out a value.

    Sets the changes that each row allows, and leaves in `net` by how much the columns could still break it.
    """
    cdef Status status = SOLVED
    relative_error = gauge(tableau)
    for row in range(padded(tableau.extent.height)):
        value, terms, net = tableau.value[row], tableau.size[row], tableau.net[row]
        lower, upper, tableau.size[row] = tableau.lower[row], tableau.upper[row], terms + fabs(value)
        margin = 1.01 * (tableau.error[row] + relative_error * tableau.size[row])
        if not margin < LARGEST_MARGIN:
            return DOUBTFUL
        down, up = 0.5 * (net - terms), 0.5 * (net + terms)
        if tableau.basic[row].arc >= 0:
            lower = max(lower, ceil(value + max(down, slack * tableau.fall[row]) - margin))
            upper = min(upper, floor(value + min(up, slack * tableau.rise[row]) + margin))
            if lower > upper:
                return EMPTY
            if max(lower - value, value - upper) > WITHIN_BOUNDS:
                status = UNFINISHED
        elif 0 < row < tableau.extent.height:
            upper = min(upper, max(value + up + margin, lower) + LEAST_SLACK_ROOM)
        tableau.lower[row], tableau.upper[row] = lower, upper
        tableau.least_change[row], tableau.most_change[row] = lower - value - margin, upper - value + margin
        tableau.net[row] = max(lower - value - down, value + up - upper if tableau.basic[row].arc >= 0 else 0.0)
    return status


cdef inline double bound_columns(Tableau* tableau) noexcept nogil:
    """Cut each column's room to what the slack pays for, and give the slack."""
    cdef double slack = -least_surplus(tableau, 1, 0, 0), all_room = 0
    if not slack >= 0:
        return slack
    for column in range(tableau.extent.width):
        all_room += tableau.columns[column].room
    slack = (slack + LEAST_RATE * all_room) * (1 + 1e-12)
    for column in range(tableau.extent.width - 1, -1, -1):
        own, rate = &tableau.columns[column], rate_of(tableau, column)
        if rate * own.room > slack:
            steps = slack / rate
            own.room = floor(steps) if own.variable.arc >= 0 else min(max(steps, LEAST_SLACK_ROOM), own.room)
            if own.room == 0:
                drop_column(tableau, column)
    return slack


cdef inline Status narrow_tableau(Tableau* tableau, double step) noexcept nogil:
    """Drop the columns that cannot move. `step` is the least difference in a cost that matters."""
    extent, slack = &tableau.extent, bound_columns(tableau)
    if slack < 0:
        return EMPTY
    doubt = slack - (tableau.cutoff - tableau.value[0]) + WITHIN_BOUNDS
    if not (slack > 4 * doubt or 4 * doubt * extent.unit < step):
        return DOUBTFUL  # the cell may be a vast tie just beyond the limits
    tableau.work += 200 + (extent.height + 12) * extent.width * 2 // 3 + 10 * extent.height
    status = bound_rows(tableau, slack)
    if status == EMPTY or status == DOUBTFUL:
        return status
    count, least, most = padded(extent.height), tableau.least_change, tableau.most_change
    for column in range(extent.width - 1, -1, -1):
        if tableau.columns[column].variable.arc >= 0:
            left = slack - rate_of(tableau, column)
            if breaks_a_row(entries_of(tableau, column), tableau.rise, tableau.fall, least, most, left, count):
                drop_column(tableau, column)
    return status


cdef inline void drop_idle_rows(Tableau* tableau, int64_t branching_arc) noexcept nogil:
    """After `narrow_tableau`, forget the rows that cannot be broken, unless they are needed to read a solution."""
    extent = &tableau.extent
    for row in range(extent.height - 1, 0, -1):
        if tableau.net[row] <= WITHIN_BOUNDS and tableau.basic[row].arc != branching_arc:
            source = tableau.basic[row].source
            if source >= 0:
                if tableau.lower[row] < tableau.upper[row]:
                    continue
                tableau.settled[source] = tableau.lower[row]
            drop_row(tableau, row)
    stride = padded(extent.height)
    for column in range(1, extent.width if stride < extent.stride else 0):
        memmove(tableau.entries + column * stride, entries_of(tableau, column), stride * sizeof(double))
    extent.stride = stride
