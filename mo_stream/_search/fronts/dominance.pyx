"""Dominance tests against the columns of a table of floats, for one vector and for a whole ranking."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

from ..._support.arrays cimport FLAGS, FLOATS, Flags, Floats, Memory, data_of, floats_of, length_of, size_of
from ..._support.usage cimport Usage, check_width

from ..._ranking.partition import partition

cdef double EXACT_BELOW = 2.0**52
cdef double ROUNDING = 2.0**-46


def slots_beyond(table, list exact not None, vector, double sign):
    """The slots whose vectors are at least `vector` everywhere, or for a `sign` of -1 at most.

    `table` has the floats nearest to `exact`, which is only looked at where they tie.
    """
    cdef int64_t width = length_of(table, 0), room = length_of(table, 1), count = min(len(exact), room), row
    cdef double own
    memory, columns, slots = Memory(), floats_of(table), []
    least = memory.floats(width)
    for row in range(width):
        least[row] = sign * <double>vector[row]
    first, last, last_row = least[0], least[width - 1], columns + (width - 1) * room
    for slot in range(count):
        if (sign * columns[slot] >= first) & (sign * last_row[slot] >= last):
            for row in range(width):
                own = sign * columns[row * room + slot]
                if own < least[row]:
                    break
                if own == least[row] and exact[slot][row] != vector[row]:
                    if (exact[slot][row] < vector[row]) == (sign > 0):
                        break
            else:
                slots.append(slot)
    return slots


def slots_below(table, states, int state, double ceiling, lam, double level):
    """Of the columns in this state, cut off at the ceiling: the slots whose h is surely below `level`, and the largest
    h of the others, or None if there are none."""
    cdef int64_t width = length_of(table, 0), room = length_of(table, 1)
    cdef double h, cost, highest = -INFINITY
    if size_of(lam) != width or size_of(states) != room:
        raise ValueError("each scenario needs one share, and each column one state")
    columns, shares, state_of, slots = floats_of(table), floats_of(lam), <Flags>data_of(states, FLAGS), []
    for slot in range(room):
        if state_of[slot] == state:
            h = 0
            for row in range(width):
                if shares[row] > 0:
                    cost = min(columns[row * room + slot], ceiling)
                    h += shares[row] * (cost + fabs(cost) * (ROUNDING * width))
            if h < level:
                slots.append(slot)
            else:
                highest = max(highest, h)
    return slots, None if highest == -INFINITY else <object>highest


@cython.final
cdef class Sieve:
    """Reads the ranking after `first`, whose costs are `start`, for the few solutions that may be new to a front.

    `values` has a row of Q costs for each element, and `whole` says that these are all integers. Otherwise, or where
    floats do not hold them, rounding is allowed for.
    """

    cdef readonly object extra
    """No solution still to come weighs less than this above the first; None if there is none."""
    cdef readonly int64_t count
    cdef object cells
    cdef object read
    cdef Memory memory
    cdef Floats values
    cdef Floats base
    cdef Floats base_sizes
    cdef Floats point
    cdef Floats sizes
    cdef Floats corners
    cdef int64_t corner_count
    cdef int64_t corner_room
    cdef int64_t width
    cdef int64_t element_count
    cdef bint whole

    def __init__(self, ranker, Usage first not None, values, start, bint whole):
        self.memory, self.width, self.element_count = Memory(), length_of(values, 1), length_of(values, 0)
        memory, self.whole, self.extra = self.memory, whole, 0
        self.cells, self.read, self.values = partition(ranker), ranker.change, <Floats>memory.borrow(values, FLOATS)
        self.base, self.base_sizes = memory.floats(self.width), memory.floats(self.width)
        self.point, self.sizes = memory.floats(self.width), memory.floats(self.width)
        if self.read is None:
            self.read = ranker.usage
            add_up(self, first)
        for scenario in range(self.width):
            self.base[scenario] = <double>start[scenario] - self.point[scenario]
            self.base_sizes[scenario] = fabs(start[scenario]) + self.sizes[scenario]

    def watch(self, table, states, int state, double ceiling):
        """Take as corners the columns of `table` that are in this state, cut off at the ceiling."""
        cdef int64_t room = length_of(table, 1), count = 0
        if length_of(table, 0) != self.width or size_of(states) != room:
            raise ValueError("each scenario needs one row, and each column one state")
        columns, state_of = floats_of(table), <Flags>data_of(states, FLAGS)
        for slot in range(room):
            count += state_of[slot] == state
        if count > self.corner_room:
            self.corners, self.corner_room = self.memory.floats(2 * count * self.width), 2 * count
        self.corner_count = 0
        for slot in range(room):
            if state_of[slot] == state:
                for row in range(self.width):
                    self.corners[self.corner_count * self.width + row] = min(columns[row * room + slot], ceiling)
                self.corner_count += 1

    def next_within(self, int64_t last_extra, int64_t last_count):
        """The cell of the next solution that may be at or below one of the corners.

        None once the ranking ends, or has passed `last_extra`, or has given `last_count` solutions in all.
        """
        cdef int64_t width = self.width, scenario
        bounds, point = self.corners, self.point
        for self.extra, cell in self.cells:
            self.count += 1
            add_up(self, <Usage?>self.read(cell))
            for corner in range(self.corner_count):
                scenario = 0
                while scenario < width and point[scenario] <= bounds[corner * width + scenario]:
                    scenario += 1
                if scenario == width:
                    return cell
            if self.count >= last_count or self.extra > last_extra:
                return None
        self.extra = None
        return None


cdef int add_up(Sieve sieve, Usage usage) except -1:
    """Set `point` to the costs, rounded down."""
    cdef double total, size, term
    check_width(usage.element, usage.count, sieve.element_count)
    for scenario in range(sieve.width):
        total, size = sieve.base[scenario], sieve.base_sizes[scenario]
        for index in range(usage.count):
            term = sieve.values[usage.element[index] * sieve.width + scenario] * usage.amount[index]
            total, size = total + term, size + fabs(term)
        if not (sieve.whole and size < EXACT_BELOW) and sieve.count:
            total -= 1e-12 * size
        sieve.point[scenario], sieve.sizes[scenario] = total, size
    return 0
