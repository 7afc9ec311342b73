from libc.stdint cimport int64_t

from .._support.arrays cimport Memory, SmallInts


cdef class Keys:
    cdef readonly int64_t count
    cdef Memory memory
    cdef SmallInts entry_number  # for each element: 1 + its place in `entries`, or 0 before its first use
    cdef list entries

    cdef object key_of(self, int64_t element)
