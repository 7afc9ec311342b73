cimport cython
from libc.stdint cimport int64_t

from .._support.arrays cimport Floats, Ints, Memory


@cython.final
cdef class MatrixGame:
    cdef Memory memory
    cdef int64_t scenario_count
    cdef int64_t first_side  # the rows from here on are side constraints
    cdef Floats units
    cdef int64_t most_columns
    cdef int64_t count
    cdef Floats table  # a condensed tableau, a row of it for each nonbasic variable, with the reduced cost last
    cdef Floats values  # the basic variables, with the objective last
    cdef Ints basic  # a variable is a column's name, from 0 up, or -1 - q for the slack of scenario q
    cdef Ints nonbasic
    cdef double shift
    cdef double scale
    cdef Floats shares

    cdef void clear(self, double lower_bound, double scale) noexcept nogil
    cdef void add(self, int64_t name, Floats costs, bint is_ray) noexcept nogil
    cdef double solve(self) noexcept nogil
