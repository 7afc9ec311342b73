"""A cheapest assignment and its duals, by shortest augmenting paths that look only at each mover's cheapest seats.

A choice is a seat for a mover. Its key is its weight, shifted so that an empty seat costs nothing. Prices of seats
start at 0 and only rise, so a key is a lower bound on what a choice costs, and choices need to be sorted only as far as
some search gets. Empty seats belong to one more mover, the pool, and all have its price.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdlib cimport free
from libc.string cimport memcpy

from ..._support.arrays cimport INTS, NEVER, resized, size_of
from ..._support.dijkstra cimport distance_to, enqueue, forget, prepare_dijkstra, reach, settle_next
from ..._support.heap cimport Entry, heapify, pop
from ..._support.sorting cimport group_by
from ..._support.usage cimport blank_usage

from ..._support.slices import before_slice

cdef enum:
    FIRST_LISTED = 10
    MOST_INSERTED = 48
    WORK_BETWEEN_SIGNALS = 2_000_000


@cython.final
@cython.no_gc
cdef class Choices:
    """For each mover, a list of its cheapest choices in order. A choice keeps its place in `store` for good."""

    def __dealloc__(self):
        free(self.store)

    cdef int reserve(self, int64_t more) except -1 nogil:
        if self.used + more > self.room:
            with gil:
                if self.used + more >= 1 << 31:
                    raise MemoryError("an assignment can list at most 2^31 choices")
                self.store = <ChoiceArray>resized(self.store, 2 * (self.used + more), sizeof(Choice))
            self.room = 2 * (self.used + more)
        return 0

    cdef int widen(self, int64_t mover) except -1 nogil:
        """List four times as many, of which the first are those listed before."""
        seating, listing = &self.seating, &self.lists[mover]
        wanted = max(4 * (listing.end - listing.start), FIRST_LISTED)
        count = select(self, mover, wanted + 1)
        self.reserve(count)
        listing.start, first = self.used, seating.start[mover]
        listing.next_key = self.scratch[wanted].key + self.mover_shift[mover] if count > wanted else NEVER
        for index in range(min(count, wanted)):
            key, pair = self.scratch[index].key + self.mover_shift[mover], self.scratch[index].item
            if pair == seating.start[mover + 1]:
                self.store[self.used] = Choice(key, mover, seating.shared_seats + mover, seating.mover_spares + mover)
            else:
                self.store[self.used] = Choice(key, mover, seat_of(seating, first, pair), element_of(seating, pair))
            self.used += 1
        listing.end = self.used
        return 0


cdef Choices new_choices(Seating seating, Memory memory, Ints seat_shift, Ints mover_shift):
    cdef Choices choices = Choices.__new__(Choices)
    choices.seating, choices.seat_shift, choices.mover_shift = seating, seat_shift, mover_shift
    choices.lists = <Listings>memory.zeroed(seating.mover_count, sizeof(Listing))
    choices.scratch = <Entries>memory.take(2 * seating.shared_seats + 4, sizeof(Entry))
    choices.reserve(FIRST_LISTED * seating.mover_count // 2 + 1)
    return choices


cdef inline int64_t seat_of(Seating* seating, int64_t first, int64_t pair) noexcept nogil:
    return pair - first if seating.seat == NULL else seating.seat[pair]


cdef inline int64_t element_of(Seating* seating, int64_t pair) noexcept nogil:
    return pair if seating.element == NULL else seating.element[pair]


cdef int64_t select(Choices choices, int64_t mover, int64_t wanted) noexcept nogil:
    """Put up to `wanted` of a mover's cheapest (key, pair) into `scratch`, in order, and count them.

    The pair after its last stands for its own seat.
    """
    cdef Seating seating = choices.seating
    cdef int64_t first = seating.start[mover], end = seating.start[mover + 1], count = 0, cap = NEVER, pair, hole
    cdef bint is_few = wanted <= MOST_INSERTED
    shift = choices.seat_shift
    found = choices.scratch if is_few else choices.scratch + seating.shared_seats + 2
    cdef bint has_own_seat = seating.mover_spares >= 0 and seating.has_own_seat[mover]
    for pair in range(first, end + has_own_seat):
        if pair < end:
            key = seating.weights[element_of(&seating, pair)] + shift[seat_of(&seating, first, pair)]
        else:
            key = seating.weights[seating.mover_spares + mover] + shift[seating.shared_seats + mover]
        if key < cap:
            hole = count
            while is_few and hole > 0 and found[hole - 1].key > key:
                found[hole] = found[hole - 1]
                hole -= 1
            found[hole] = Entry(key, pair)
            count += not is_few or count < wanted
            cap = found[wanted - 1].key if is_few and count == wanted else NEVER
    if not is_few:
        heapify(found, count)
        for index in range(min(count, wanted)):
            choices.scratch[index] = pop(found, count - index)
    return min(count, wanted)


@cython.final
@cython.no_gc
cdef class Seats:
    """The nodes of a search are: for each mover, the rest of its choices; and then the movers."""

    def __init__(self, Pairs pairs not None, weights, /):
        self.memory = Memory.__new__(Memory)
        memory = self.memory
        if size_of(weights) != pairs.count + pairs.spare_rows + pairs.spare_columns:
            raise ValueError("each element needs one weight")
        self.pairs, seating = pairs, &self.seating
        seating.weights = <Ints>memory.borrow(weights, INTS)
        arrange(seating, pairs, memory)
        movers, seats = seating.mover_count, seating.seat_count
        self.chosen, self.resume_at = memory.ints(movers), memory.ints(movers)
        self.owner, self.price = memory.filled(seats, movers), memory.filled(seats, 0)
        self.choices = new_choices(self.seating, memory, memory.filled(seats, 0), memory.filled(movers, 0))
        prepare_dijkstra(&self.search, memory, 2 * movers)

    def solve(self):
        """A cheapest assignment, or None."""
        cdef int64_t done = 0, movers = self.seating.mover_count, missing = 0
        if not shift_seats(self):
            return None
        while done < movers + missing:
            PyErr_CheckSignals()
            before_slice()
            with nogil:
                self.work = 0
                while 0 <= done < movers + missing and self.work < WORK_BETWEEN_SIGNALS:
                    done = done + 1 if augment(self, min(done, movers)) else -1
                    if done == movers:
                        missing = wrongly_empty(self)
            if done < 0:
                return None
        if movers == 0 and wrongly_empty(self):
            return None
        for seat in range(self.seating.seat_count):
            if self.owner[seat] == movers:
                self.price[seat] = self.pool_price
        return usage_of(&self.seating, self.choices.store, self.chosen, self.owner)


cdef int arrange(Seating* seating, Pairs pairs, Memory memory) except -1:
    cdef int64_t row_spares = pairs.count if pairs.spare_rows else -1
    cdef int64_t column_spares = pairs.count + pairs.spare_rows if pairs.spare_columns else -1
    seating.rows_move = pairs.height <= pairs.width
    seating.mover_count, seating.shared_seats = min(pairs.height, pairs.width), max(pairs.height, pairs.width)
    seating.seat_count = seating.shared_seats + (seating.mover_count if pairs.priced else 0)
    seating.mover_spares = row_spares if seating.rows_move else column_spares
    seating.seat_spares = column_spares if seating.rows_move else row_spares
    seating.has_own_seat = pairs.may_stay + (0 if seating.rows_move else pairs.spare_rows)
    seating.scratch = memory.ints(2 * seating.mover_count + seating.shared_seats + 3)
    seating.may_stay_empty = <Flags>memory.take(seating.seat_count, 1)
    for seat in range(seating.seat_count):
        seating.may_stay_empty[seat] = seat >= seating.shared_seats or (
            seating.seat_spares >= 0 and pairs.may_stay[seating.seat_spares - pairs.count + seat]
        )
    if seating.rows_move:
        seating.start, seating.seat, seating.element = pairs.start, pairs.column, NULL
        return 0
    seating.start, seating.element = memory.ints(pairs.width + 1), memory.ints(pairs.count)
    seating.seat, end_of = <SmallInts>memory.take(pairs.count, sizeof(int32_t)), memory.ints(pairs.count)
    for row in range(pairs.height):
        for pair in range(pairs.start[row], pairs.start[row + 1]):
            end_of[pair] = pair - pairs.start[row] if pairs.column == NULL else pairs.column[pair]
    group_by(end_of, pairs.count, pairs.width, seating.start, seating.element)
    for row in range(pairs.height):
        for pair in range(pairs.start[row], pairs.start[row + 1]):
            end_of[pair] = row
    for pair in range(pairs.count):
        seating.seat[pair] = end_of[seating.element[pair]]
    return 0


cdef bint shift_seats(Seats seats) noexcept:
    """Where no seat stays empty, any shift will do, and the best gives each a key of 0. False if a seat has no pair."""
    cdef Seating seating = seats.seating
    shift = seats.choices.seat_shift
    if seating.seat_spares >= 0:
        for seat in range(seating.shared_seats):
            shift[seat] = -seating.weights[seating.seat_spares + seat]
        return True
    for seat in range(seating.shared_seats):
        shift[seat] = -NEVER
    for mover in range(seating.mover_count):
        first = seating.start[mover]
        for pair in range(first, seating.start[mover + 1]):
            seat = seat_of(&seating, first, pair)
            shift[seat] = max(shift[seat], -seating.weights[pair])
    for seat in range(seating.shared_seats):
        if shift[seat] == -NEVER:
            return False
    return True


cdef int64_t wrongly_empty(Seats seats) noexcept nogil:
    cdef int64_t count = 0
    for seat in range(seats.seating.seat_count):
        count += seats.owner[seat] == seats.seating.mover_count and not seats.seating.may_stay_empty[seat]
    return count


cdef bint augment(Seats seats, int64_t first) except -1 nogil:
    """Seat the mover `first`; or if that is the pool, fill a seat that must not stay empty. False if none can be."""
    cdef int64_t mover, skipped
    search, pool = &seats.search, seats.seating.mover_count
    forget(search)
    seats.end_cost = NEVER
    if first < pool:
        look_around(seats, first, 0, 0, -(NEVER >> 1), False)
    for mover in range(0 if first < pool else pool):
        seat = seats.choices.store[seats.chosen[mover]].seat
        if seats.seating.may_stay_empty[seat]:
            reach(search, pool + mover, seats.price[seat] - seats.pool_price, -1)
    while True:
        node = settle_next(search, seats.end_cost - 1)
        if node < 0:
            break
        mover, skipped = node if node < pool else node - pool, seats.resume_at[node] if node < pool else 0
        base = 0 if mover == first else distance_to(search, pool + mover) - dual_of(seats, mover)
        look_around(seats, mover, skipped, base, distance_to(search, node), first == pool)
    if seats.end_cost == NEVER:
        return False
    raise_prices(seats, first)
    move_along(seats, first)
    return True


cdef inline int64_t dual_of(Seats seats, int64_t mover) noexcept nogil:
    choice = &seats.choices.store[seats.chosen[mover]]
    return choice.key + seats.price[choice.seat]


cdef int look_around(
    Seats seats, int64_t mover, int64_t skipped, int64_t base, int64_t now, bint from_pool
) except -1 nogil:
    """Try a mover's choices after the first `skipped`, and let those that are not listed wait until they may matter."""
    search, pool, listing = &seats.search, seats.seating.mover_count, &seats.choices.lists[mover]
    if skipped == listing.end - listing.start:
        seats.choices.widen(mover)
        seats.work += seats.seating.start[mover + 1] - seats.seating.start[mover]
    store, owner, price = seats.choices.store, seats.owner, seats.price
    seats.work += 10 + listing.end - listing.start
    for at in range(listing.start + skipped, listing.end):
        if base + store[at].key >= seats.end_cost:
            return 0
        seat = store[at].seat
        arrival = base + store[at].key + price[seat]
        if arrival >= seats.end_cost:
            continue
        if owner[seat] != pool:
            reach(search, pool + owner[seat], arrival, at)
        elif not (from_pool and seats.seating.may_stay_empty[seat]):
            seats.end_cost, seats.end_choice = arrival, at
    if listing.next_key < NEVER and base + listing.next_key < seats.end_cost:
        seats.resume_at[mover] = listing.end - listing.start
        if distance_to(search, mover) == NEVER:
            reach(search, mover, max(base + listing.next_key, now), -1)
        else:
            enqueue(search, mover, max(base + listing.next_key, now))
    return 0


cdef void raise_prices(Seats seats, int64_t first) noexcept nogil:
    search, pool = &seats.search, seats.seating.mover_count
    for index in range(search.reached_count):
        node = search.reached[index]
        if node >= pool and distance_to(search, node) < seats.end_cost:
            seat = seats.choices.store[seats.chosen[node - pool]].seat
            seats.price[seat] += seats.end_cost - distance_to(search, node)
    if first == pool:
        seats.pool_price += seats.end_cost


cdef void move_along(Seats seats, int64_t first) noexcept nogil:
    cdef int64_t at = seats.end_choice, pool = seats.seating.mover_count, mover
    store = seats.choices.store
    while at >= 0:
        mover = store[at].mover
        if mover != first:
            seats.owner[store[seats.chosen[mover]].seat] = pool
        seats.chosen[mover], seats.owner[store[at].seat] = at, mover
        at = -1 if mover == first else seats.search.labels[pool + mover].via


cdef Usage usage_of(Seating* seating, ChoiceArray store, Ints chosen, Ints owner):
    """Its loops do not branch on who is matched, which no processor could foresee."""
    cdef int64_t pool = seating.mover_count, shared = seating.shared_seats, paired = 0, alone = 0, empty = 0
    pairs, lone_movers, empty_seats = seating.scratch, seating.scratch + pool + 1, seating.scratch + 2 * pool + 2
    for mover in range(pool):
        choice = &store[chosen[mover]]
        pairs[paired] = lone_movers[alone] = choice.element
        paired += choice.seat < shared
        alone += choice.seat >= shared
    for seat in range(shared if seating.seat_spares >= 0 else 0):
        empty_seats[empty] = seating.seat_spares + seat
        empty += owner[seat] == pool
    if not seating.rows_move and pool > 0:
        paired = 0
        for seat in range(shared):
            pairs[paired] = store[chosen[min(owner[seat], pool - 1)]].element
            paired += owner[seat] != pool
    # The pairs come first, then the spare rows, then the spare columns.
    usage = blank_usage(pool + empty)
    memcpy(usage.element, pairs, paired * sizeof(int64_t))
    memcpy(usage.element + (paired if seating.rows_move else paired + empty), lone_movers, alone * sizeof(int64_t))
    memcpy(usage.element + (pool if seating.rows_move else paired), empty_seats, empty * sizeof(int64_t))
    amounts = usage.amount
    for index in range(pool + empty):
        amounts[index] = 1
    return usage
