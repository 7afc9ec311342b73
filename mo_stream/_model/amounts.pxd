from cpython.ref cimport PyObject
from libc.stdint cimport int64_t

from .._support.arrays cimport Memory
from .._support.usage cimport Usage


cdef struct Known "mo_known_key":
    PyObject* key  # NULL before its first use; `keys` holds the reference
    Py_ssize_t place  # in `entries`


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_known_key, KnownKeys);"""
    ctypedef Known* KnownKeys


cdef class Keys:
    cdef readonly int64_t count
    cdef Memory memory
    cdef KnownKeys known  # for each element
    cdef list keys
    cdef list entries  # None, or the (key, amount) last asked for

    cdef object key_of(self, int64_t element)
    cpdef object amounts(self, Usage usage)
