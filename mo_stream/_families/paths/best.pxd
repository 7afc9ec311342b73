cimport cython
from libc.stdint cimport int32_t, int64_t

from ..._support.arrays cimport Ints, Memory
from ..._support.dijkstra cimport Dijkstra


cdef struct Link "mo_link":
    int32_t arc
    int32_t far_end


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_link, Links);"""
    ctypedef Link* Links


cdef struct Star:
    # Arcs grouped by one of their ends: node v has the links[start[v]:start[v + 1]].
    Ints start
    Links links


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
    cdef Dijkstra search

    cdef int64_t distance_from(self, int64_t node) noexcept nogil
