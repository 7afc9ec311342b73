"""Reads a ranking, and lets through only the few solutions that may be new to a front."""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t

from ..._support.arrays cimport FLOATS, Floats, Memory, floats_of, length_of, size_of
from ..._support.usage cimport Usage, check_width

from ..._ranking.partition import partition

cdef double EXACT_BELOW = 2.0**52


@cython.final
cdef class Sieve:
    """For the solutions after `first`, whose costs are `start`. `values` has a row of Q costs for each element.

    `whole` says that these are all integers. Otherwise, or where floats do not hold them, rounding is allowed for.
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

    def next_within(self, corners, int64_t last_extra, int64_t last_count):
        """The cell of the next solution that may be at or below one of the `corners`, which are rows of Q costs.

        None once the ranking ends, or has passed `last_extra`, or has given `last_count` solutions in all.
        """
        cdef int64_t width = self.width, end = size_of(corners), scenario
        if length_of(corners, 1) != width:
            raise ValueError("each scenario needs one cost")
        bounds, point = floats_of(corners), self.point
        for self.extra, cell in self.cells:
            self.count += 1
            add_up(self, <Usage?>self.read(cell))
            for corner in range(0, end // width):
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
