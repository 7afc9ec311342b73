"""Every set of disjoint cycles up to some cost, with four rows summed. The last node is a hub, which they may share.

A set has at most one cycle above half of the slack. So the others are stored, by ascending cost, and each set is that
one cycle or none, and then stored ones in descending order. Those that can still join it are a row of bits. The first
word nearly always suffices, so it travels with the sums: a node's marks are the first stored cycles that pass it.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from ..._search.branching cimport DONE, FOUND, FULL, PAUSED
from ..._support.arrays cimport FLOATS, INTS, NEVER, Floats, Ints, Memory, copied, floats_of, size_of
from ..._support.sorting cimport sort_by
from ..._support.usage cimport Bits, Usage, lowest_bit, set_bit, usage_of_bits
from .cycle_search cimport (
    ROWS,
    STEPS_AT_A_TIME,
    CycleSearch,
    Digraph,
    Sum,
    add,
    clear,
    list_arcs,
    next_cycle,
    open_start,
    prepare_search,
    set_to_arc,
)

cdef enum:
    MOST_STORED = 1 << 16
    MOST_BITS = 1 << 24
    ARCS_PER_CYCLE = 20
    SETS_PER_SAMPLE = 64
    GOING_ON = -1


cdef struct Stored "mo_stored":
    Sum sum  # it marks the places from its own on too
    int64_t number


cdef struct Pick "mo_pick":
    Sum sum
    int64_t place  # in the store
    int64_t word
    int64_t word_count
    uint64_t bits  # what is left of that word of the cycles that can come next


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_stored, Store); MO_ARRAY(struct mo_pick, Picks);"""
    ctypedef Stored* Store
    ctypedef Pick* Picks


@cython.final
cdef class DisjointCycles:
    """An arc has four `rows`, and `swaps` an element in for one of the `origin`; -1 is none. There are `size`."""

    cdef Memory memory
    cdef CycleSearch search
    cdef int64_t hub
    cdef int64_t next_start
    cdef Ints arcs  # of the search's cycle
    cdef Ints swaps
    cdef Usage origin
    cdef Bits used
    # The cycles up to `half`. Their costs and arcs are in the order of their numbers.
    cdef int64_t half
    cdef bint is_storing
    cdef Store store
    cdef int64_t stored_count
    cdef int64_t room
    cdef Ints stored_costs
    cdef Ints stored_arcs
    cdef Ints arcs_start
    cdef Ints order
    cdef Ints scratch
    # Rows of a bit for each place in the store.
    cdef int64_t stride
    cdef Bits through  # for each node, the cycles that pass it; none for the hub
    cdef Bits joining  # for each pick, those that can come next, but for the first word
    # The set, whose first pick is the search's cycle or nothing.
    cdef Picks picks
    cdef int64_t pick_count
    cdef int64_t slack
    cdef double[ROWS] limits
    cdef double[ROWS] known
    cdef int64_t set_count
    cdef double[(ROWS + 1) * (ROWS + 1)] products

    def __init__(self, int64_t node_count, tail, head, cost, rows, swaps, Usage origin, int64_t size, int64_t slack):
        cdef Memory memory = Memory.__new__(Memory)
        cdef Digraph graph
        graph.node_count, graph.arc_count, graph.marks = node_count, size_of(tail), <Bits>memory.zeroed(node_count, 8)
        graph.tail, graph.head = <Ints>memory.borrow(tail, INTS), <Ints>memory.borrow(head, INTS)
        graph.cost, graph.rows = <Ints>memory.borrow(cost, INTS), <Floats>memory.borrow(rows, FLOATS)
        prepare_search(&self.search, memory, graph)
        self.memory, self.hub, self.half, self.is_storing = memory, node_count - 1, slack // 2, True
        self.arcs, self.swaps, self.origin = memory.ints(node_count), <Ints>memory.borrow(swaps, INTS), origin
        self.used, self.room = <Bits>memory.zeroed(size // 64 + 1, 8), min(MOST_STORED, MOST_BITS // node_count)
        self.store, self.stored_costs = <Store>memory.take(self.room + 1, sizeof(Stored)), memory.ints(self.room)
        self.stored_arcs = memory.ints(ARCS_PER_CYCLE * self.room + node_count)
        self.arcs_start = memory.ints(self.room + 1)
        self.order, self.scratch, self.arcs_start[0] = memory.ints(self.room), memory.ints(self.room), 0
        words = (self.room // 64 + 1) * (node_count + 1)
        self.through, self.joining = <Bits>memory.take(words, 8), <Bits>memory.take(words, 8)
        self.picks = <Picks>memory.take(node_count + 1, sizeof(Pick))

    def run(self, int64_t slack, limits, known, int64_t budget):
        """Go on to a set whose rows are within `limits`, but not all within `known`. The slack must not rise."""
        cdef int64_t event = GOING_ON
        if size_of(limits) != ROWS or size_of(known) != ROWS:
            raise ValueError("there must be a limit for each of the four rows")
        for row in range(ROWS):
            self.limits[row], self.known[row] = floats_of(limits)[row], floats_of(known)[row]
        self.slack, self.search.work = slack, 0
        with nogil:
            while event == GOING_ON:
                event = PAUSED if self.search.work > budget else next_set(self) if self.pick_count else go_on(self)
        return event, self.search.work

    def moments(self):
        return copied(FLOATS, self.products, (ROWS + 1) * (ROWS + 1)).reshape(ROWS + 1, ROWS + 1)

    def found(self):
        cdef int64_t count = self.origin.count
        for index in range(count):
            set_bit(self.used, self.origin.element[index])
        for index in range(list_arcs(&self.search, self.arcs)):
            count += apply_arc(self, self.arcs[index])
        for index in range(1, self.pick_count):
            number = self.store[self.picks[index].place].number
            for at in range(self.arcs_start[number], self.arcs_start[number + 1]):
                count += apply_arc(self, self.stored_arcs[at])
        return usage_of_bits(self.used, count)


cdef inline int64_t apply_arc(DisjointCycles self, int64_t arc) noexcept:
    """Gives the change in the number of elements."""
    coming, going = self.swaps[2 * arc], self.swaps[2 * arc + 1]
    if coming >= 0:
        set_bit(self.used, coming)
    if going >= 0:
        self.used[going >> 6] ^= (<uint64_t>1) << (going & 63)
    return <int64_t>(coming >= 0) - <int64_t>(going >= 0)


cdef inline bint is_within(const Sum* total, const double* limits) noexcept nogil:
    cdef bint within = True
    for row in range(ROWS):
        within &= total.rows[row] <= limits[row]
    return within


cdef void sample(DisjointCycles self, const Sum* total) noexcept nogil:
    for one in range(ROWS + 1):
        factor = total.rows[one] if one < ROWS else 1.0
        for other in range(ROWS + 1):
            self.products[one * (ROWS + 1) + other] += factor * (total.rows[other] if other < ROWS else 1.0)


cdef inline int64_t verdict_on(DisjointCycles self, const Sum* total) noexcept nogil:
    self.set_count += 1
    if self.set_count % SETS_PER_SAMPLE == 0:
        sample(self, total)
    return FOUND if is_within(total, self.limits) and not is_within(total, self.known) else GOING_ON


cdef inline int64_t go_on(DisjointCycles self) noexcept nogil:
    """A step between sets: to the next cycle, the next start, or from storing to picking."""
    cycle, limit = &self.picks[0].sum, min(self.half, self.slack) if self.is_storing else self.slack
    if self.search.path_length:
        if not next_cycle(&self.search, limit, cycle):
            return GOING_ON
        if self.is_storing:
            return GOING_ON if store_cycle(self, cycle.cost) else FULL
        return open_set(self) if cycle.cost > self.half else GOING_ON
    if self.next_start <= self.hub:
        self.next_start += 1
        return GOING_ON if open_start(&self.search, self.next_start - 1, limit) else FULL
    if not self.is_storing:
        return DONE
    self.is_storing, self.next_start = False, 0
    sort_store(self)
    clear(cycle)
    return open_set(self)


cdef inline bint store_cycle(DisjointCycles self, int64_t cost) noexcept nogil:
    number = self.stored_count
    first = self.arcs_start[number]
    if number == self.room or first > ARCS_PER_CYCLE * self.room:
        return False
    self.arcs_start[number + 1] = first + list_arcs(&self.search, self.stored_arcs + first)
    self.stored_costs[number], self.order[number], self.stored_count = cost, number, number + 1
    self.search.work += 200
    return True


cdef void sort_store(DisjointCycles self) noexcept nogil:
    cdef Sum own
    graph, self.stride = &self.search.graph, self.stored_count // 64 + 1
    sort_by(self.order, self.stored_count, self.stored_costs, self.scratch)
    for word in range((self.hub + 1) * self.stride):
        self.through[word] = 0
    for place in range(self.stored_count):
        number, stored = self.order[place], &self.store[place]
        clear(&stored.sum)
        stored.number, stored.sum.cost, stored.sum.marks = number, self.stored_costs[number], ~places_below(place)
        for at in range(self.arcs_start[number], self.arcs_start[number + 1]):
            set_to_arc(&own, graph, self.stored_arcs[at], 0)
            add(&stored.sum, &stored.sum, &own)
            node = graph.head[self.stored_arcs[at]]
            if node < self.hub:
                set_bit(self.through + node * self.stride, place)
                graph.marks[node] = self.through[node * self.stride]
    self.store[self.stored_count].sum.cost = NEVER


cdef inline uint64_t places_below(int64_t place) noexcept nogil:
    return ((<uint64_t>1) << place) - 1 if place < 64 else ~(<uint64_t>0)


cdef inline void open_pick(DisjointCycles self, Pick* pick, int64_t place) noexcept nogil:
    """Its `word_count` takes in all the affordable cycles before `place`."""
    cdef int64_t count = 1
    while 64 * count <= place and self.store[64 * count].sum.cost <= self.slack - pick.sum.cost:
        count += 1
    pick.place, pick.word, pick.word_count, pick.bits = place, 0, count, ~pick.sum.marks


cdef inline void avoid(DisjointCycles self, Bits row, int64_t word_count, Ints arcs, int64_t count) noexcept nogil:
    for index in range(count):
        through = self.through + self.search.graph.head[arcs[index]] * self.stride
        for word in range(1, word_count):
            row[word] &= ~through[word]
    self.search.work += (5 + word_count // 2) * count


cdef inline int64_t open_set(DisjointCycles self) noexcept nogil:
    pick, self.pick_count = &self.picks[0], 1
    open_pick(self, pick, self.stored_count)
    if pick.word_count > 1:
        for word in range(1, pick.word_count):
            self.joining[word] = ~(<uint64_t>0)
        avoid(self, self.joining, pick.word_count, self.arcs, list_arcs(&self.search, self.arcs))
    return verdict_on(self, &pick.sum)


cdef inline int64_t next_set(DisjointCycles self) noexcept nogil:
    """Add a stored cycle that comes before the set's last one, or else take that one out."""
    cdef int64_t last = self.pick_count - 1, stride = self.stride, steps = 0, event = GOING_ON
    picks, store = self.picks, self.store
    while last >= 0 and steps < STEPS_AT_A_TIME and event == GOING_ON:
        pick, steps = &picks[last], steps + 1
        while pick.bits == 0 and pick.word + 1 < pick.word_count:
            pick.word += 1
            pick.bits = self.joining[last * stride + pick.word]
        place = 64 * pick.word + lowest_bit(pick.bits) if pick.bits else self.stored_count
        if store[place].sum.cost > self.slack - pick.sum.cost:
            last -= 1
            continue
        pick.bits &= pick.bits - 1
        later, last = &picks[last + 1], last + 1
        add(&later.sum, &pick.sum, &store[place].sum)
        open_pick(self, later, place)
        if later.word_count > 1:
            row, span = self.joining + last * stride, self.arcs_start + store[place].number
            for word in range(1, later.word_count):
                row[word] = row[word - stride] & places_below(place - 64 * word)
            avoid(self, row, later.word_count, self.stored_arcs + span[0], span[1] - span[0])
        event = verdict_on(self, &later.sum)
    self.pick_count, self.search.work = last + 1, self.search.work + 8 * steps
    return event
