# One machine as a knapsack, by dynamic programming in integers: the most profitable jobs that fit its room, or that
# cover its demand. Profits are at least 0 in the first case and at most 0 in the second.

from libc.stdint cimport int32_t, int64_t

from ..._support.arrays cimport Flags, Ints, SmallInts


cdef enum:
    ALL_PROFITS = 1 << 28  # their magnitudes add up to this at most
    UNCOVERED = -(1 << 29)  # the profit of falling short of a demand; twice this and all profits fit 32 bits


cdef struct Knapsack:
    bint covers
    int64_t count
    int64_t room  # or the demand
    Ints sizes  # none is above `room`
    SmallInts profits
    SmallInts table  # row k, column c: the best profit of the first k items, for a room of c
    SmallInts later  # two rows for the items after some item
    Flags taken
    Ints losses  # of each item: what the best choice that differs in it gives up


cdef inline void start_row(Knapsack* sack, int32_t* row) noexcept nogil:
    cdef int32_t nothing = UNCOVERED if sack.covers else 0
    for room in range(sack.room + 1):
        row[room] = nothing
    row[0] = 0


cdef inline void add_item(Knapsack* sack, int64_t item, const int32_t* before, int32_t* after) noexcept nogil:
    cdef int64_t size = sack.sizes[item], end = sack.room + 1
    cdef int32_t profit = sack.profits[item], alone = profit if sack.covers else 0
    for room in range(size):
        after[room] = max(before[room], alone)
    for room in range(size, end):
        after[room] = max(before[room], before[room - size] + profit)


cdef inline int64_t best_profit(Knapsack* sack) noexcept nogil:
    """Fills `table` and `taken`."""
    cdef int64_t width = sack.room + 1, room = sack.room
    start_row(sack, sack.table)
    for item in range(sack.count):
        add_item(sack, item, sack.table + item * width, sack.table + (item + 1) * width)
    for item in range(sack.count - 1, -1, -1):
        sack.taken[item] = sack.table[(item + 1) * width + room] != sack.table[item * width + room]
        if sack.taken[item]:
            room = max(room - sack.sizes[item], 0)
    return sack.table[sack.count * width + sack.room]


cdef inline void find_losses(Knapsack* sack) noexcept nogil:
    """After `best_profit`. The items before and after each one share the room that it leaves."""
    cdef int64_t width = sack.room + 1, best = sack.table[sack.count * width + sack.room], room
    cdef int32_t* later = sack.later
    cdef int32_t* spare = sack.later + width
    cdef const int32_t* earlier
    cdef int32_t others
    start_row(sack, later)
    for item in range(sack.count - 1, -1, -1):
        room, earlier = sack.room - (0 if sack.taken[item] else sack.sizes[item]), sack.table + item * width
        others = earlier[0] + later[room]
        for part in range(room + 1):
            others = max(others, earlier[part] + later[room - part])
        sack.losses[item] = best - others - (0 if sack.taken[item] else sack.profits[item])
        add_item(sack, item, later, spare)
        later, spare = spare, later
