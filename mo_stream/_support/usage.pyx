"""A solution in element numbers, and its exact costs."""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.math cimport fabs
from libc.stdlib cimport llabs
from libc.string cimport memcpy

from .arrays cimport (
    FLOATS,
    INTS,
    NEVER,
    Floats,
    block_at,
    dimensions_of,
    floats_of,
    ints_inside,
    ints_of,
    kind_of,
    length_of,
    new_array,
    size_of,
)

import numpy as np


@cython.final
@cython.no_gc
@cython.freelist(4)
cdef class Usage:
    """The elements of a solution with their nonzero amounts. They ascend, but for a path's, which are in its order."""

    def __init__(self, elements, amounts):
        elements, amounts = as_ints(elements), as_ints(amounts)
        if size_of(elements) != size_of(amounts):
            raise ValueError("each element needs one amount")
        allocate(self, size_of(elements))
        memcpy(self.element, ints_of(elements), self.count * sizeof(int64_t))
        memcpy(self.amount, ints_of(amounts), self.count * sizeof(int64_t))

    def __reduce__(self):
        return Usage, (self.elements, self.amounts)

    def __repr__(self):
        return f"Usage({self.elements.tolist()}, {self.amounts.tolist()})"

    @staticmethod
    def of_elements(elements):
        ordered = np.sort(as_ints(elements))
        return Usage(ordered, np.ones(len(ordered), np.int64))

    @staticmethod
    def of_dense(amounts):
        amounts = as_ints(amounts)
        return usage_of_dense(ints_of(amounts), size_of(amounts))

    @property
    def elements(self):
        return ints_inside(self.data, self.element, self.count)

    @property
    def amounts(self):
        return ints_inside(self.data, self.amount, self.count)

    @property
    def units(self):
        """The sum of |amount|."""
        cdef double total = 0
        for index in range(self.count):
            total += fabs(<double>self.amount[index])
        return total

    def identity(self):
        return self.data

    def dense(self, int64_t size):
        """An amount for each of the first `size` elements."""
        array = new_array(INTS, 1, &size, True)
        amounts = ints_of(array)
        for index in range(self.count):
            if self.element[index] < size:
                amounts[self.element[index]] += self.amount[index]
        return array

    def total(self, weights):
        """The exact sum of weight × amount, however large."""
        check_width(self.element, self.count, size_of(weights))
        return whole_total(self, units_of(self), ints_of(weights), 0)

    cpdef list totals(self, rows, tuple offsets):
        """Each row's offset plus its sum of weight × amount: exact for integers, and rounded just once for floats."""
        cdef int64_t width = length_of(rows, 1), row
        check_width(self.element, self.count, width)
        if length_of(rows, 0) != len(offsets):
            raise ValueError("each row needs one offset")
        if kind_of(rows) == FLOATS:
            floats = floats_of(rows)
            return [float_total(self, floats + row * width, offsets[row]) for row in range(len(offsets))]
        ints = ints_of(rows)
        units = units_of(self)
        return [whole_total(self, units, ints + row * width, offsets[row]) for row in range(len(offsets))]

    def size(self, rows, int64_t row):
        """The sum of |weight| × |amount| in one row."""
        cdef int64_t start = row * length_of(rows, dimensions_of(rows) - 1)
        cdef double total = 0
        check_width(self.element, self.count, size_of(rows) - start)
        if kind_of(rows) == FLOATS:
            floats = floats_of(rows) + start
            for index in range(self.count):
                total += fabs(floats[self.element[index]] * self.amount[index])
        else:
            ints = ints_of(rows) + start
            for index in range(self.count):
                total += fabs(<double>ints[self.element[index]] * self.amount[index])
        return total


cdef object as_ints(object values):
    return values if kind_of(values) == INTS else np.ascontiguousarray(values, np.int64)


cdef double units_of(Usage usage) noexcept:
    """At least the sum of |amount|."""
    cdef uint64_t amount_bits = 0
    for index in range(usage.count):
        amount_bits |= llabs(usage.amount[index])
    return <double>amount_bits * usage.count


cdef object whole_total(Usage usage, double units, Ints weights, object total):
    cdef int overflow = 0
    cdef bint is_small
    cdef int64_t start = PyLong_AsLongLongAndOverflow(total, &overflow)
    cdef uint64_t wrapped = 0, weight_bits = 0
    for index in range(usage.count):
        weight = weights[usage.element[index]]
        wrapped += <uint64_t>weight * <uint64_t>usage.amount[index]
        weight_bits |= llabs(weight)
    if <double>weight_bits * units < NEVER:
        is_small = not overflow and -NEVER < start < NEVER
        return <object>(<int64_t>wrapped + start) if is_small else total + <object><int64_t>wrapped
    for index in range(usage.count):
        total += <object>weights[usage.element[index]] * <object>usage.amount[index]
    return total


cdef double float_total(Usage usage, Floats weights, double total) noexcept:
    """Knuth's two-sum gives what each addition loses, which is added in the end."""
    cdef double lost = 0
    for index in range(usage.count):
        term = weights[usage.element[index]] * usage.amount[index]
        rounded = total + term
        taken = rounded - total
        lost += (total - (rounded - taken)) + (term - taken)
        total = rounded
    return total + lost


cdef int allocate(Usage usage, int64_t count) except -1:
    size = count * sizeof(int64_t)
    usage.data, usage.count = PyBytes_FromStringAndSize(NULL, 2 * size), count
    usage.element = <Ints>block_at(PyBytes_AS_STRING(usage.data), size)
    usage.amount = <Ints>block_at(PyBytes_AS_STRING(usage.data) + size, size)
    return 0


cdef Usage blank_usage(int64_t count):
    """For the caller to fill in. This runs no Python code, so no other thread can come between."""
    cdef Usage usage = Usage.__new__(Usage)
    allocate(usage, count)
    return usage


cdef Usage usage_of_dense(Ints amounts, int64_t size):
    cdef int64_t count = 0, element = 0
    for index in range(size):
        count += amounts[index] != 0
    usage = blank_usage(count)
    for index in range(count):
        while amounts[element] == 0:
            element += 1
        usage.element[index], usage.amount[index] = element, amounts[element]
        element += 1
    return usage


cdef Usage usage_of_bits(Bits bits, int64_t count):
    """One of each element whose bit is set; there are `count`. All bits are cleared, even if this fails."""
    cdef int64_t index = 0, word = 0
    cdef Usage usage = None
    try:
        usage = blank_usage(count)
    finally:
        while index < count:
            rest, bits[word] = bits[word], 0
            while rest:
                if usage is not None:
                    usage.element[index], usage.amount[index] = 64 * word + lowest_bit(rest), 1
                rest &= rest - 1
                index += 1
            word += 1
    return usage
