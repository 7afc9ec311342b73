cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t


cdef extern from "arrays.h" nogil:
    # Plain pointers, but for the build with checks. A Block becomes any kind of array by a cast.
    ctypedef void* Block
    ctypedef int64_t* Ints
    ctypedef int32_t* SmallInts
    ctypedef int8_t* Flags
    ctypedef double* Floats
    const int64_t NEVER "MO_NEVER"
    const size_t CHUNK_BYTES "MO_CHUNK_BYTES"
    Block block_at "mo_block"(const void* start, size_t size)
    void prefetch "mo_prefetch"(const void* address)
    void add_scaled "mo_add_scaled"(double* total, const double* term, double factor, int64_t count)


cdef enum Kind:
    INTS
    SMALL_INTS
    FLAGS
    MASK
    FLOATS
    OTHER


cdef Kind kind_of(object array) noexcept
cdef int64_t size_of(object array) except -1
cdef int dimensions_of(object array) except -1
cdef int64_t length_of(object array, int axis) except -1
cdef Block data_of(object array, Kind kind) except *
cdef object new_array(Kind kind, int dimensions, const int64_t* shape, bint zeroed)
cdef object new_vector(Kind kind, int64_t count)
cdef object new_matrix(Kind kind, int64_t height, int64_t width)
cdef object ints_inside(object owner, const int64_t* start, int64_t count)
cdef object copied(Kind kind, const void* start, int64_t count)
cdef Block resized(void* start, int64_t count, size_t size) except *


cdef inline Ints ints_of(object array) except *:
    return <Ints>data_of(array, INTS)


cdef inline Floats floats_of(object array) except *:
    return <Floats>data_of(array, FLOATS)


@cython.final
cdef class Memory:
    cdef void** newest
    cdef char* spare
    cdef size_t spare_bytes
    cdef list borrowed

    cdef Block take(self, int64_t count, size_t size) except *
    cdef Block zeroed(self, int64_t count, size_t size) except *
    cdef Ints ints(self, int64_t count) except *
    cdef Ints filled(self, int64_t count, int64_t value) except *
    cdef Floats floats(self, int64_t count) except *
    cdef Block borrow(self, object array, Kind kind) except *
