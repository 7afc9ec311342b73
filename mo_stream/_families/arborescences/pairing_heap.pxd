# Pairing heaps whose items are the entries of one array. A heap is the number of its least entry, or EMPTY.
#
# A key is relative to the key above it. So popping an entry lowers all other keys of its heap by its own, for free.

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport llabs

cimport mo_stream._support.arrays


cdef struct HeapEntry "mo_pairing_entry":
    int64_t key
    int32_t tie_break
    int32_t child
    int32_t sibling


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_pairing_entry, HeapEntries);"""
    ctypedef HeapEntry* HeapEntries


cdef enum:
    EMPTY = -1


cdef inline int64_t meld(HeapEntries entries, int64_t upper, int64_t lower) noexcept nogil:
    if upper != EMPTY and lower != EMPTY:
        gap = entries[lower].key - entries[upper].key
        if gap < 0 or (gap == 0 and entries[lower].tie_break < entries[upper].tie_break):
            upper, lower = lower, upper
        entries[lower].key, entries[lower].sibling, entries[upper].child = llabs(gap), entries[upper].child, lower
    return lower if upper == EMPTY else upper


cdef inline int64_t popped(HeapEntries entries, int64_t least) noexcept nogil:
    """The heap without its least entry."""
    cdef int64_t pairs = EMPTY, heap = EMPTY, entry = entries[least].child, partner, rest, pair
    while entry != EMPTY:
        partner = entries[entry].sibling
        rest = EMPTY if partner == EMPTY else entries[partner].sibling
        pair = meld(entries, entry, partner)
        entries[pair].sibling, pairs, entry = pairs, pair, rest
    while pairs != EMPTY:
        pair, pairs = pairs, entries[pairs].sibling
        heap = meld(entries, heap, pair)
    return heap
