cimport cython
from libc.stdint cimport int64_t

from ..._support.arrays cimport Ints, Memory
from ..._support.usage cimport Usage
from .dinic cimport Adjacency


@cython.final
cdef class CutGraph:
    cdef object tail
    cdef object head
    cdef Memory memory
    cdef Adjacency adjacency

    cdef Usage usage_of(self, Ints side, Ints scratch)
