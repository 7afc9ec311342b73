# Binary min-heaps. Equal keys come out by ascending item, so ties break the same way on every run.

from libc.stdint cimport int64_t

cimport mo_stream._support.arrays


cdef struct Entry "mo_entry":
    int64_t key
    int64_t item


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_entry, Entries);"""
    ctypedef Entry* Entries


cdef inline bint precedes(Entry one, Entry other) noexcept nogil:
    return (one.key < other.key) | ((one.key == other.key) & (one.item < other.item))


cdef inline void push(Entries heap, int64_t size, int64_t key, int64_t item) noexcept nogil:
    """Add to a heap of `size` entries; the caller counts it."""
    cdef Entry entry = Entry(key, item)
    while size > 0 and precedes(entry, heap[(size - 1) >> 1]):
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = entry


cdef inline void sink(Entries heap, int64_t size, int64_t hole, Entry entry) noexcept nogil:
    """Put an entry in the place of the one at `hole`, or below it."""
    while 2 * hole + 1 < size:
        below = 2 * hole + 1
        below += precedes(heap[min(below + 1, size - 1)], heap[below])
        if not precedes(heap[below], entry):
            break
        heap[hole] = heap[below]
        hole = below
    heap[hole] = entry


cdef inline Entry pop(Entries heap, int64_t size) noexcept nogil:
    """Take the least of `size` entries, and leave it just past the heap's new end."""
    cdef Entry least = heap[0]
    sink(heap, size - 1, 0, heap[size - 1])
    heap[size - 1] = least
    return least


cdef inline void heapify(Entries heap, int64_t size) noexcept nogil:
    for hole in range(size // 2 - 1, -1, -1):
        sink(heap, size, hole, heap[hole])
