cimport cython
from libc.stdint cimport int64_t, uint64_t

from .arrays cimport Ints


cdef extern from "arrays.h" nogil:
    """
    MO_ARRAY(uint64_t, Bits);
    #ifdef _MSC_VER
    #include <intrin.h>
    static inline int mo_lowest_bit(uint64_t word) { unsigned long bit; _BitScanForward64(&bit, word); return bit; }
    static inline int mo_highest_bit(uint64_t word) { unsigned long bit; _BitScanReverse64(&bit, word); return bit; }
    #else
    #define mo_lowest_bit(word) __builtin_ctzll(word)
    #define mo_highest_bit(word) (63 - __builtin_clzll(word))
    #endif
    """
    ctypedef uint64_t* Bits
    int lowest_bit "mo_lowest_bit"(uint64_t word)
    int highest_bit "mo_highest_bit"(uint64_t word)


cdef inline void set_bit(Bits bits, int64_t index) noexcept nogil:
    bits[index >> 6] |= (<uint64_t>1) << (index & 63)


@cython.final
cdef class Usage:
    cdef bytes data
    cdef readonly int64_t count
    cdef Ints element
    cdef Ints amount

    cpdef list totals(self, rows, tuple offsets)


cdef Usage blank_usage(int64_t count)
cdef Usage usage_of_dense(Ints amounts, int64_t size)
cdef Usage usage_of_bits(Bits bits, int64_t count)


cdef inline int check_width(Ints elements, int64_t count, int64_t width) except -1:
    cdef int64_t signs = 0
    for index in range(count):
        signs |= elements[index] | (width - 1 - elements[index])
    if signs < 0:
        raise IndexError(f"there are only {width} elements")
    return 0
