cimport cython
from libc.stdint cimport int64_t

from ..._support.arrays cimport Ints, Memory
from .wavefront cimport Star, Wavefront


@cython.final
cdef class Digraph:
    cdef readonly object tail
    cdef readonly object head
    cdef readonly object allowed
    cdef readonly int64_t node_count
    cdef int64_t arc_count
    cdef Memory memory
    cdef Ints tails
    cdef Ints heads
    cdef Star leaving
    cdef Star entering


@cython.final
cdef class TreeToTarget:
    cdef Digraph graph
    cdef int64_t target
    cdef Memory memory
    cdef Ints lengths
    cdef Wavefront wave

    cdef int64_t distance_from(self, int64_t node) noexcept nogil
