# A stable sort of element numbers by integer keys.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from .arrays cimport Ints


cdef inline void sort_by(Ints items, int64_t count, Ints keys, Ints scratch) noexcept nogil:
    """Order `items` by keys[item]. `scratch` has room for as many.

    The keys' highest eight bits that differ deal the items into piles, which are sorted in turn.
    """
    cdef int64_t[257] pile_end
    cdef int64_t least, most, start, pile
    cdef int shift = 0
    if count <= 24:
        for index in range(1, count):
            item, hole = items[index], index
            while hole > 0 and keys[items[hole - 1]] > keys[item]:
                items[hole] = items[hole - 1]
                hole -= 1
            items[hole] = item
        return
    least = most = keys[items[0]]
    for index in range(count):
        least, most = min(least, keys[items[index]]), max(most, keys[items[index]])
    if least == most:
        return
    while (<uint64_t>most - <uint64_t>least) >> shift > 255:
        shift += 1
    memset(pile_end, 0, sizeof(pile_end))
    for index in range(count):
        pile_end[1 + ((<uint64_t>keys[items[index]] - <uint64_t>least) >> shift)] += 1
    for pile in range(256):
        pile_end[pile + 1] += pile_end[pile]
    for index in range(count):
        pile = (<uint64_t>keys[items[index]] - <uint64_t>least) >> shift
        scratch[pile_end[pile]] = items[index]
        pile_end[pile] += 1
    memcpy(items, scratch, count * sizeof(int64_t))
    start = 0
    for pile in range(256 if shift else 0):
        if pile_end[pile] - start > 1:
            sort_by(items + start, pile_end[pile] - start, keys, scratch)
        start = pile_end[pile]


cdef inline void group_by(Ints groups, int64_t count, int64_t group_count, Ints start, Ints items) noexcept nogil:
    """List 0..count-1 by groups[item], leaving out those of group -1: g has items[start[g]:start[g + 1]]."""
    for group in range(group_count + 1):
        start[group] = 0
    for item in range(count):
        if groups[item] >= 0:
            start[groups[item]] += 1
    for group in range(group_count):
        start[group + 1] += start[group]
    for item in range(count - 1, -1, -1):
        if groups[item] >= 0:
            start[groups[item]] -= 1
            items[start[groups[item]]] = item
