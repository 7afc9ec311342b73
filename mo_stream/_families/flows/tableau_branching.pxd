# Where to split a cell whose tableau is solved and narrowed.

from libc.math cimport floor, rint
from libc.stdint cimport int64_t

from ..._search.branching cimport Level, Trail, expected_gain
from .tableau cimport Tableau


cdef inline Level split_at(int64_t arc, double amount, double fraction) noexcept nogil:
    """The side that is nearer to `amount` plus `fraction` comes first. An arc of -1 is no choice."""
    return Level(arc, <int64_t>amount, fraction > 0.5, True, 0, 0, fraction)


cdef inline Level fractional_choice(Tableau* tableau, Trail* trail) noexcept nogil:
    """The basic arc that is likely to raise the bound most on both sides, by experience and by its next pivot."""
    cdef double best_score = -1
    best, unit = split_at(-1, 0, 0), tableau.extent.unit
    nothing = 1e-6 * max(tableau.cutoff - tableau.value[0], 1e-9)
    for row in range(1, tableau.extent.height):
        arc, amount = tableau.basic[row].arc, floor(tableau.value[row])
        fraction = tableau.value[row] - amount
        if arc >= 0 and 1e-6 < fraction < 1 - 1e-6:
            down = expected_gain(trail, arc, False, fraction) / unit + fraction / (1e-30 - tableau.fall[row])
            up = expected_gain(trail, arc, True, fraction) / unit + (1 - fraction) / (1e-30 + tableau.rise[row])
            # Ruling out an arc that is little used leaves the cell much as it was.
            score = (down + nothing) * (up + nothing) * (1 + 3 * fraction)
            if score > best_score:
                best, best_score = split_at(arc, amount, fraction), score
    return best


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
