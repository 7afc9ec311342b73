cimport cython
from libc.stdint cimport int32_t, int64_t

from ..._support.arrays cimport Flags, Ints, Memory, SmallInts
from ..._support.dijkstra cimport Dijkstra
from ..._support.heap cimport Entries
from ..._support.usage cimport Usage
from .pairs cimport Pairs


cdef struct Choice "mo_choice":
    int64_t key
    int32_t mover
    int32_t seat
    int64_t element


cdef struct Listing "mo_listing":
    int64_t start
    int64_t end
    int64_t next_key  # no key that is not listed is less; NEVER if all are listed


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_choice, ChoiceArray); MO_ARRAY(struct mo_listing, Listings);"""
    ctypedef Choice* ChoiceArray
    ctypedef Listing* Listings


cdef struct Seating:
    # The smaller side moves, and the other side's members are seats. With prices, each mover has one more of its own.
    int64_t mover_count
    int64_t shared_seats
    int64_t seat_count
    bint rows_move
    Ints start  # mover i has the pairs start[i]..start[i + 1]
    SmallInts seat  # of each pair; NULL if all are there
    Ints element  # of each pair; NULL if that is its number
    Ints weights  # of each element
    int64_t mover_spares  # the element that leaves the first mover unmatched, or -1; likewise for the shared seats
    int64_t seat_spares
    Flags has_own_seat
    Flags may_stay_empty
    Ints scratch  # for `usage_of`


@cython.final
cdef class Choices:
    cdef Seating seating
    cdef Ints seat_shift
    cdef Ints mover_shift
    cdef Listings lists
    cdef Entries scratch
    cdef ChoiceArray store
    cdef int64_t used
    cdef int64_t room

    cdef int reserve(self, int64_t more) except -1 nogil
    cdef int widen(self, int64_t mover) except -1 nogil


@cython.final
cdef class Seats:
    cdef Memory memory
    cdef Pairs pairs
    cdef Seating seating
    cdef Choices choices
    cdef Dijkstra search
    cdef Ints chosen
    cdef Ints owner
    cdef Ints price
    cdef Ints resume_at
    cdef int64_t pool_price
    cdef int64_t end_cost
    cdef int64_t end_choice
    cdef int64_t work


cdef Choices new_choices(Seating seating, Memory memory, Ints seat_shift, Ints mover_shift)
cdef Usage usage_of(Seating* seating, ChoiceArray store, Ints chosen, Ints owner)
