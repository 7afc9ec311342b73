# Where to split a cell of flows.

from libc.math cimport fabs, floor, rint
from libc.stdint cimport int64_t

from ..._search.branching cimport Level, Trail, expected_gain
from .tableau cimport Tableau


cdef struct Choice:
    Level level
    double score


cdef inline Level split_at(int64_t arc, double amount, double fraction) noexcept nogil:
    """The side that is nearer to `amount` plus `fraction` comes first. An arc of -1 is no choice."""
    return Level(arc, <int64_t>amount, fraction > 0.5, True, 0, 0, fraction)


cdef inline Choice no_choice() noexcept nogil:
    return Choice(split_at(-1, 0, 0), -1)


cdef inline void weigh_split(
    Choice* best, Trail* trail, int64_t arc, double value, double down_rate, double up_rate, double nothing
) noexcept nogil:
    """Prefer the arc that is likely to raise the bound most on both sides: by experience, and at the known rates."""
    amount = floor(value)
    fraction = value - amount
    down = expected_gain(trail, arc, False, fraction) + down_rate * fraction
    up = expected_gain(trail, arc, True, fraction) + up_rate * (1 - fraction)
    # Ruling out an arc that is little used leaves the cell much as it was.
    score = (down + nothing) * (up + nothing) * (1 + 3 * fraction)
    if not score <= best.score:
        best[0] = Choice(split_at(arc, amount, fraction), score)


cdef inline Level fractional_choice(Tableau* tableau, Trail* trail) noexcept nogil:
    """After `narrow_tableau`, which has found what the next pivot on each row would gain."""
    best, unit = no_choice(), tableau.extent.unit
    nothing = 1e-6 * max(tableau.cutoff - tableau.value[0], 1e-9) * unit
    for row in range(1, tableau.extent.height):
        arc, value = tableau.basic[row].arc, tableau.value[row]
        if arc >= 0 and fabs(value - rint(value)) > 1e-6:
            down_rate, up_rate = unit / (1e-30 - tableau.fall[row]), unit / (1e-30 + tableau.rise[row])
            weigh_split(&best, trail, arc, value, down_rate, up_rate, nothing)
    return best.level


cdef inline Level whole_choice(Tableau* tableau) noexcept nogil:
    """Any arc that can move, with the side first that holds the tableau's own flow."""
    for column in range(tableau.extent.width):
        own = &tableau.columns[column]
        if own.variable.arc >= 0:
            return split_beside(own.variable.arc, own.rest, own.direction < 0)
    for row in range(1, tableau.extent.height):
        if tableau.basic[row].arc >= 0 and tableau.lower[row] < tableau.upper[row]:
            amount = rint(tableau.value[row])
            return split_beside(tableau.basic[row].arc, amount, amount == tableau.upper[row])
    return split_at(-1, 0, 0)


cdef inline Level split_beside(int64_t arc, double amount, bint is_highest) noexcept nogil:
    return split_at(arc, amount - is_highest, is_highest)
