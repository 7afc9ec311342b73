cimport cython
from libc.stdint cimport int64_t

from ..._model.amounts cimport Keys
from ..._support.arrays cimport Flags, Ints, Memory, SmallInts


@cython.final
cdef class Pairs(Keys):
    cdef object row_labels  # both None where the numbers are the labels
    cdef object column_labels
    cdef readonly int64_t height
    cdef readonly int64_t width
    cdef readonly bint priced
    cdef readonly int64_t spare_rows
    cdef readonly int64_t spare_columns
    cdef Memory index
    cdef Ints start  # row r has the pairs start[r]..start[r + 1]
    cdef SmallInts column  # of each pair; NULL if all pairs are there
    cdef Flags may_stay  # for each spare element
