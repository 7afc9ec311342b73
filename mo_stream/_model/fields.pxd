cimport cython


@cython.final
cdef class Constructor:
    cdef type kind
    cdef tuple slots

    cpdef object new(self, first, second, third, fourth, fifth)
