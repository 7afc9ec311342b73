cimport cython


cdef enum:
    MOST_SLOTS = 16


@cython.final
cdef class Constructor:
    cdef type kind
    cdef Py_ssize_t[MOST_SLOTS] offsets
    cdef Py_ssize_t count

    cdef object new(self, first, second, third, fourth, fifth)
    cdef object field(self, instance, int index)
