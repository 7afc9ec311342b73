"""Several 0/1 knapsacks with small whole weights, by dynamic programming over the capacity."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .._support.arrays cimport FLOATS, INTS, Floats, Ints, Memory, floats_of, new_array, size_of


@cython.final
cdef class Knapsacks:
    """Knapsack k has the items from `starts[k]` to before `starts[k + 1]`. Weights are positive, and capacities not
    negative. Profits that are whole numbers give exact results."""

    cdef Memory memory
    cdef int64_t count
    cdef int64_t item_count
    cdef Ints start
    cdef Ints weight
    cdef Ints capacity
    cdef Floats table  # row i has the best profit of the first i gainful items, for each capacity
    cdef Floats later

    def __init__(self, starts, weights, capacities):
        cdef int64_t cells = 0, widest = 0
        self.memory, self.count, self.item_count = Memory(), size_of(capacities), size_of(weights)
        self.start, self.weight = <Ints>self.memory.borrow(starts, INTS), <Ints>self.memory.borrow(weights, INTS)
        self.capacity = <Ints>self.memory.borrow(capacities, INTS)
        for own in range(self.count):
            widest = max(widest, self.capacity[own] + 1)
            cells = max(cells, (self.start[own + 1] - self.start[own] + 1) * (self.capacity[own] + 1))
        self.table, self.later = self.memory.floats(cells), self.memory.floats(widest)

    def pack(self, profits):
        """The best profit of each knapsack, and 1 for each item that is in it."""
        best, packed = new_array(FLOATS, 1, &self.count, True), new_array(FLOATS, 1, &self.item_count, True)
        profit, best_of, is_packed = checked(self, profits), floats_of(best), floats_of(packed)
        for own in range(self.count):
            row, room, width = fill(self, own, profit), self.capacity[own], self.capacity[own] + 1
            best_of[own] = self.table[row * width + room]
            for item in range(self.start[own + 1] - 1, self.start[own] - 1, -1):
                if profit[item] > 0:
                    row -= 1
                    if self.table[(row + 1) * width + room] != self.table[row * width + room]:
                        is_packed[item], room = 1.0, room - self.weight[item]
        return best, packed

    def losses(self, profits):
        """For each item, how much less its knapsack gives without it, and with it."""
        cdef int64_t[2] shape = [2, self.item_count]
        cdef int64_t row, room, width
        cdef Floats earlier
        losses = new_array(FLOATS, 2, shape, True)
        profit, without, later = checked(self, profits), floats_of(losses), self.later
        for own in range(self.count):
            row, room, width = fill(self, own, profit), self.capacity[own], self.capacity[own] + 1
            best = self.table[row * width + room]
            for used in range(width):
                later[used] = 0.0
            for item in range(self.start[own + 1] - 1, self.start[own] - 1, -1):
                row -= profit[item] > 0
                earlier, weight = self.table + row * width, self.weight[item]
                without[item] = best - joined(earlier, later, room)
                without[self.item_count + item] = best - profit[item] - joined(earlier, later, room - weight)
                for used in range(room, weight - 1, -1):
                    later[used] = max(later[used], later[used - weight] + profit[item])
        return losses


cdef inline Floats checked(Knapsacks knapsacks, profits) except *:
    if size_of(profits) != knapsacks.item_count:
        raise ValueError("each item needs one profit")
    return floats_of(profits)


cdef int64_t fill(Knapsacks knapsacks, int64_t own, Floats profit) noexcept:
    """Fill the table for one knapsack, and count its gainful items."""
    cdef int64_t count = 0, width = knapsacks.capacity[own] + 1
    for room in range(width):
        knapsacks.table[room] = 0.0
    for item in range(knapsacks.start[own], knapsacks.start[own + 1]):
        if profit[item] > 0:
            before, weight, gain = knapsacks.table + count * width, min(knapsacks.weight[item], width), profit[item]
            after, count = before + width, count + 1
            for room in range(weight):
                after[room] = before[room]
            for room in range(weight, width):
                after[room] = max(before[room], before[room - weight] + gain)
    return count


cdef inline double joined(Floats first, Floats second, int64_t room) noexcept:
    """The best profit of two sets of items that share `room`."""
    cdef double best = -INFINITY
    for used in range(room + 1):
        best = max(best, first[used] + second[room - used])
    return best
