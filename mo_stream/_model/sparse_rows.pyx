"""The weights of side constraints, element by element, so that a solution is weighed in the time of its own size."""

cimport cython
from libc.math cimport fabs, ldexp
from libc.stdint cimport int64_t

from .._support.arrays cimport (
    FLOATS,
    MASK,
    Flags,
    Floats,
    Ints,
    Memory,
    copied,
    floats_of,
    ints_of,
    new_array,
    size_of,
)
from .._support.sorting cimport group_by
from .._support.usage cimport Usage, check_width


@cython.final
cdef class SparseRows:
    """Entry i has the weight `weights[i]` in the row `rows[i]`, on the element `elements[i]`."""

    cdef Memory memory
    cdef int64_t element_count
    cdef int64_t row_count
    cdef Ints start
    cdef Ints row
    cdef Floats weight
    cdef Floats limit
    cdef Flags exact
    cdef double tolerance
    cdef Floats totals
    cdef Floats sizes

    def __init__(self, int64_t element_count, rows, elements, weights, limits, exact, double tolerance):
        self.memory, self.element_count, self.row_count = Memory(), element_count, size_of(limits)
        memory, count, self.tolerance = self.memory, size_of(elements), tolerance
        self.start, self.row, self.weight = memory.ints(element_count + 1), memory.ints(count), memory.floats(count)
        self.limit, self.exact = <Floats>memory.borrow(limits, FLOATS), <Flags>memory.borrow(exact, MASK)
        self.totals, self.sizes = memory.floats(self.row_count), memory.floats(self.row_count)
        check_width(ints_of(elements), count, element_count)
        group_by(ints_of(elements), count, element_count, self.start, self.row)
        given_rows, given_weights = ints_of(rows), floats_of(weights)
        for at in range(count):
            self.weight[at], self.row[at] = given_weights[self.row[at]], given_rows[self.row[at]]

    def weigh(self, Usage usage not None, /):
        """Each row's sum of weight × amount, and that of their magnitudes."""
        add_up(self, usage)
        return copied(FLOATS, self.totals, self.row_count), copied(FLOATS, self.sizes, self.row_count)

    def hold(self, Usage usage not None, /):
        """Whether all rows are within their limits; None if that turns on digits that floats do not have."""
        cdef bint is_sure = True
        add_up(self, usage)
        for row in range(self.row_count):
            if self.exact[row] and self.sizes[row] >= ldexp(1, 53):
                is_sure = False
            elif self.totals[row] - (0 if self.exact[row] else self.tolerance * self.sizes[row]) > self.limit[row]:
                return False
        return True if is_sure else None

    def priced(self, prices, /):
        """For each element, the sum of price × `lowered` weight, and that of their magnitudes."""
        mixed, sizes = new_array(FLOATS, 1, &self.element_count, True), new_array(FLOATS, 1, &self.element_count, True)
        if size_of(prices) != self.row_count:
            raise ValueError("each row needs one price")
        total, size, price = floats_of(mixed), floats_of(sizes), floats_of(prices)
        for element in range(self.element_count):
            for at in range(self.start[element], self.start[element + 1]):
                total[element] += price[self.row[at]] * lowered(self, at)
                size[element] += price[self.row[at]] * fabs(self.weight[at])
        return mixed, sizes

    def dense(self, elements, /):
        """The `lowered` weights of some elements, with a column for each."""
        cdef int64_t[2] shape = [self.row_count, size_of(elements)]
        matrix, wanted = new_array(FLOATS, 2, shape, True), ints_of(elements)
        check_width(wanted, shape[1], self.element_count)
        cells = floats_of(matrix)
        for column in range(shape[1]):
            for at in range(self.start[wanted[column]], self.start[wanted[column] + 1]):
                cells[self.row[at] * shape[1] + column] = lowered(self, at)
        return matrix


cdef inline double lowered(SparseRows rows, int64_t at) noexcept:
    """A weight with its row's tolerance taken off, which makes that linear for amounts from 0 up."""
    return rows.weight[at] - (0 if rows.exact[rows.row[at]] else rows.tolerance * fabs(rows.weight[at]))


cdef int add_up(SparseRows rows, Usage usage) except -1:
    check_width(usage.element, usage.count, rows.element_count)
    for row in range(rows.row_count):
        rows.totals[row] = rows.sizes[row] = 0
    for index in range(usage.count):
        for at in range(rows.start[usage.element[index]], rows.start[usage.element[index] + 1]):
            term = rows.weight[at] * usage.amount[index]
            rows.totals[rows.row[at]] += term
            rows.sizes[rows.row[at]] += fabs(term)
    return 0
