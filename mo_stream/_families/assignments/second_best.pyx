"""The second best of an assignment: one mover gives up its seat, and a shortest chain of movers moves along.

Movers (see `best.pyx`) have positions (see `ledger.pxd`), in the order of their cheapest change in the first
assignment. A branch bans the present seat of one mover, and holds the movers after it. The pool may take any seat that
is allowed to stay empty.

A cell's vector holds each mover's choice, each seat's owner, price and ban, and the pool's dual. A ban is one more than
the position of the mover that it holds for; older bans may be overwritten, since their movers are held still.
Keys are reduced by the first assignment's duals. Prices are measured from those too, and are never negative. A mover's
dual is the key of its choice plus the price of its seat. An empty seat's price is the pool's dual less its `release`.
"""

cimport cython
from libc.stdint cimport int64_t

from ..._support.arrays cimport NEVER, Ints
from ..._support.dijkstra cimport Dijkstra, distance_to, prepare_dijkstra, reach, settle_next, start_at
from ..._support.ledger cimport (
    ESTIMATED,
    LAST_POSITION,
    ROOT,
    UNFLAGGED,
    UNLISTED,
    LedgerRanker,
    Split,
    add_branch,
    assign,
    change,
    front,
    horizon,
    is_exact,
    is_unsettled,
    open_cell,
    reopen,
    return_branch,
    take_branch,
    unsplit,
)
from ..._support.usage cimport Usage
from .best cimport Choice, Choices, Listing, Seats, new_choices, usage_of
from .elimination cimport Elimination, add_arc, eliminate, prepare_elimination

cdef enum:
    MOST_ELIMINATED = 301
    FEW_PAIRS = 64
    FEW_CHOICES = 16
    EARLY_CELLS = 256
    BY_THE_POOL = -1


@cython.final
@cython.no_gc
cdef class Chains(LedgerRanker):
    """A branch is a position; the flagged ones are explained at `settle_root` and `list_branches`."""

    cdef Seats first
    cdef Choices choices
    cdef Dijkstra search
    cdef Elimination elimination  # its nodes are the pool, and then the movers by position
    cdef int64_t pool
    cdef int64_t seat_count
    cdef Ints chosen
    cdef Ints owner
    cdef Ints price
    cdef Ints ban
    cdef Ints pool_dual
    cdef Ints release  # for each seat, the reduced cost of leaving it empty; NEVER if that is not allowed
    cdef Ints chain
    cdef Ints placed
    cdef int64_t placed_count
    cdef Ints position

    def __init__(self, Seats first not None, /):
        pool, seats, memory = first.seating.mover_count, first.seating.seat_count, self.memory
        self.open_ledger(pool + 3 * seats + 1, pool)
        prepare_dijkstra(&self.search, memory, pool + 2)
        self.first, self.pool, self.seat_count, self.chosen = first, pool, seats, self.ledger.vector
        self.owner, self.price = self.chosen + pool, self.chosen + pool + seats
        self.ban, self.pool_dual = self.price + seats, self.price + 2 * seats
        self.release, self.chain, self.placed = memory.ints(seats), memory.ints(pool + 2), memory.ints(pool)
        self.position = memory.filled(pool + 1, LAST_POSITION)
        self.position[pool] = -1
        choices = new_choices(first.seating, memory, memory.ints(seats), memory.ints(pool))
        self.choices = choices
        for seat in range(seats):
            self.owner[seat] = first.owner[seat]
            choices.seat_shift[seat] = first.choices.seat_shift[seat] + first.price[seat]
            self.release[seat] = first.price[seat] - first.pool_price if first.seating.may_stay_empty[seat] else NEVER
        choices.reserve(pool)
        for mover in range(pool):
            choice = first.choices.store[first.chosen[mover]]
            choices.mover_shift[mover], self.chosen[mover] = -choice.key - first.price[choice.seat], mover
            choices.store[mover] = Choice(0, mover, choice.seat, choice.element)
            return_branch(&self.ledger, ROOT, 0, UNLISTED + mover)
        choices.used = pool

    cdef Split split(self, int64_t cell) except *:
        ledger = &self.ledger
        if cell == ROOT and not is_exact(front(ledger, cell)):
            return unsplit(cell, settle_root(self))
        branch = take_branch(ledger, cell)
        if not is_exact(branch):
            reopen(ledger)
            return unsplit(cell, list_branches(self, cell, branch.item & UNFLAGGED, branch.key))
        kept_bound = settle_root(self) if cell == ROOT else front(ledger, cell).key
        taken = split_off(self, branch.item, branch.key)
        return Split(cell, kept_bound, taken, list_branches(self, taken, 0, 0))

    cdef Usage read(self):
        return usage_of(&self.choices.seating, self.choices.store, self.chosen, self.owner)


cdef inline int64_t seat_of(Chains chains, int64_t mover) noexcept:
    return chains.choices.store[chains.chosen[mover]].seat


cdef inline int64_t dual_of(Chains chains, int64_t mover) noexcept:
    choice = &chains.choices.store[chains.chosen[mover]]
    return choice.key + chains.price[choice.seat]


cdef inline int64_t slot_of(Chains chains, int64_t* value) noexcept:
    return value - <int64_t*>chains.chosen


cdef inline int64_t reach_of(Chains chains, int64_t cell, int64_t bound) noexcept:
    """The horizon. It lies further off where choices are so few that coming back to a cell would cost more."""
    cdef int64_t pairs = chains.choices.seating.start[chains.pool], limit = horizon(&chains.ledger, cell, bound)
    if pairs <= FEW_CHOICES * chains.pool and chains.ledger.cell_count < EARLY_CELLS and limit < UNFLAGGED:
        limit = horizon(&chains.ledger, cell, horizon(&chains.ledger, cell, limit))
    return NEVER - 1 if limit >= UNFLAGGED or pairs <= FEW_PAIRS else limit


cdef int64_t settle_root(Chains chains) except -1:
    """Work until the root's second best is known, or known to be far off. An unlisted branch is a mover."""
    ledger = &chains.ledger
    limit = reach_of(chains, ROOT, front(ledger, ROOT).key)
    cutoff = limit + min(limit, NEVER - 1 - limit)
    while is_unsettled(ledger, ROOT, limit):
        taken = take_branch(ledger, ROOT)
        cost, branch, number = taken.key, taken.item, taken.item & UNFLAGGED
        if branch & UNLISTED and chains.position[number] < LAST_POSITION:
            branch = ESTIMATED + chains.position[number]
        elif branch & UNLISTED:
            cost = shortest_chain(chains, number, LAST_POSITION, cutoff)
            # Positions must follow the cost, so a mover waits while another may be cheaper.
            if cost <= min(cutoff, front(ledger, ROOT).key):
                branch = ESTIMATED + place_chain(chains, number)
        else:
            cost = shortest_chain(chains, chains.placed[number], number, cutoff)
            branch = number if cost <= cutoff else branch
        return_branch(ledger, ROOT, cost, branch)
    return front(ledger, ROOT).key


cdef int64_t place_chain(Chains chains, int64_t first) noexcept:
    """Place the movers of the chain just found side by side, and `first` last; give its position.

    Every other mover goes first, then every other of the rest. A search along the chain, either way, then soon meets a
    later mover and ends.
    """
    cdef int64_t length = 0, mover = chains.pool + 1, stride = 1, index
    while mover != first:
        via = chains.search.labels[mover].via
        mover = chains.pool if via == BY_THE_POOL else chains.choices.store[via].mover
        chains.chain[1 + length] = mover
        length += chains.position[mover] == LAST_POSITION and mover != first
    while stride <= length:
        index = stride
        while index <= length:
            place(chains, chains.chain[index])
            index += 2 * stride
        stride *= 2
    return place(chains, first)


cdef inline int64_t place(Chains chains, int64_t mover) noexcept:
    chains.placed[chains.placed_count], chains.position[mover] = mover, chains.placed_count
    chains.placed_count += 1
    return chains.position[mover]


cdef int64_t list_branches(Chains chains, int64_t cell, int64_t listed, int64_t bound) except -1:
    """Give the visited cell its branches up to the horizon, but not those below `listed`, which it has had.

    One estimated branch stands for the rest, and notes where they start.
    """
    ledger, graph = &chains.ledger, &chains.elimination
    cdef int64_t last = ledger.cells[cell].position, limit = reach_of(chains, cell, bound), rest = NEVER
    cdef bint all_at_once = last + 2 <= MOST_ELIMINATED
    graph.dropped = NEVER
    if all_at_once:
        if last + 2 > graph.room:
            prepare_elimination(graph, chains.memory, min(2 * last + 12, MOST_ELIMINATED, chains.pool + 1))
        add_moves(chains, last, limit)
        eliminate(graph, 0, limit)
    for position in range(last + 1):
        if all_at_once:
            cost = eliminate(graph, position + 1, limit)
        else:
            cost = shortest_chain(chains, chains.placed[position], position, limit)
        if cost > limit:
            rest = min(rest, cost)
        elif cost >= listed:
            add_branch(ledger, cost, position)
    rest = min(rest, graph.dropped)
    if rest < NEVER:
        add_branch(ledger, rest, ESTIMATED + limit + 1)
    return front(ledger, cell).key


cdef int add_moves(Chains chains, int64_t last, int64_t limit) except -1:
    """An arc from each free mover, and from the pool, to each whose seat it can take."""
    cdef int64_t dropped = NEVER, at
    graph, position = &chains.elimination, chains.position
    for own in range(last + 1):
        mover = chains.placed[own]
        if chains.release[seat_of(chains, mover)] < NEVER:
            cost = release_cost(chains, seat_of(chains, mover))
            if cost <= limit:
                add_arc(graph, 0, own + 1, cost)
            else:
                dropped = min(dropped, cost)
        base = -dual_of(chains, mover)
        listing = listed_up_to(chains, mover, limit - base)
        store, at = chains.choices.store, listing.start
        while at < listing.end and base + store[at].key <= limit:
            seat = store[at].seat
            loser = chains.owner[seat]
            if position[loser] <= last and loser != mover and chains.ban[seat] != own + 1:
                cost = base + store[at].key + price_of(chains, seat, loser)
                if cost <= limit:
                    add_arc(graph, own + 1, position[loser] + 1, cost)
                else:
                    dropped = min(dropped, cost)
            at += 1
        dropped = min(dropped, least_from(chains, listing, at, base))
    graph.dropped = dropped
    return 0


cdef inline Listing* listed_up_to(Chains chains, int64_t mover, int64_t key) except NULL:
    """Prices only add to a key, so the later choices need no look."""
    listing = &chains.choices.lists[mover]
    while listing.next_key <= key and listing.next_key < NEVER:
        chains.choices.widen(mover)
    return listing


cdef inline int64_t least_from(Chains chains, Listing* listing, int64_t at, int64_t base) noexcept:
    key = chains.choices.store[at].key if at < listing.end else listing.next_key
    return NEVER if key == NEVER else base + key


cdef inline int64_t price_of(Chains chains, int64_t seat, int64_t owner) noexcept:
    return chains.pool_dual[0] - chains.release[seat] if owner == chains.pool else chains.price[seat]


cdef inline int64_t release_cost(Chains chains, int64_t seat) noexcept:
    return chains.release[seat] + chains.price[seat] - chains.pool_dual[0]


cdef int64_t shortest_chain(Chains chains, int64_t first, int64_t last, int64_t cutoff) except -1:
    """The least extra cost of moving `first`, with those after position `last` held; above `cutoff`, a lower bound.

    A mover is reached when its seat is taken, `via` a choice or the pool. The chain ends at an extra node, when the
    seat of `first` is taken.
    """
    cdef int64_t goal = chains.pool + 1, beyond = NEVER, at
    search, position = &chains.search, chains.position
    start_at(search, first, 0)
    while True:
        limit = min(cutoff, distance_to(search, goal) - 1)
        mover = settle_next(search, limit)
        if mover < 0:
            return min(distance_to(search, goal), beyond)
        if mover == chains.pool:
            beyond = min(beyond, release_seats(chains, first, last, cutoff))
            continue
        base = distance_to(search, mover) - dual_of(chains, mover)
        listing = listed_up_to(chains, mover, limit - base)
        store, at = chains.choices.store, listing.start
        while at < listing.end and base + store[at].key <= limit:
            seat = store[at].seat
            loser = chains.owner[seat]
            if position[loser] <= last and loser != mover and chains.ban[seat] != position[mover] + 1:
                arrival = base + store[at].key + price_of(chains, seat, loser)
                if arrival <= cutoff:
                    reach(search, goal if loser == first else loser, arrival, at)
                else:
                    beyond = min(beyond, arrival)
            at += 1
        beyond = min(beyond, least_from(chains, listing, at, base))


cdef int64_t release_seats(Chains chains, int64_t first, int64_t last, int64_t cutoff) noexcept:
    """Let the pool take the seat of each free mover; give the least arrival above `cutoff`."""
    cdef int64_t beyond = NEVER, base = distance_to(&chains.search, chains.pool)
    for index in range(min(last + 1, chains.pool)):
        loser = index if last == LAST_POSITION else chains.placed[index]
        if chains.release[seat_of(chains, loser)] < NEVER:
            arrival = base + release_cost(chains, seat_of(chains, loser))
            if arrival > cutoff:
                beyond = min(beyond, arrival)
            else:
                reach(&chains.search, chains.pool + 1 if loser == first else loser, arrival, BY_THE_POOL)
    return beyond


cdef int64_t split_off(Chains chains, int64_t position, int64_t cost) except -1:
    """Make a branch of the visited cell a cell of its own, and visit that."""
    cdef int64_t pool = chains.pool, first = chains.placed[position], mover = pool + 1, vacated = seat_of(chains, first)
    ledger, search = &chains.ledger, &chains.search
    shortest_chain(chains, first, position, cost)
    for index in range(search.reached_count):
        reached = search.reached[index]
        if reached != first and distance_to(search, reached) < cost:
            raised = &chains.pool_dual[0] if reached == pool else &chains.price[seat_of(chains, reached)]
            change(ledger, slot_of(chains, raised), cost - distance_to(search, reached))
    assign(ledger, slot_of(chains, &chains.ban[vacated]), position + 1)
    while mover != first:
        via = search.labels[mover].via
        mover = pool if via == BY_THE_POOL else chains.choices.store[via].mover
        assign(ledger, slot_of(chains, &chains.owner[vacated]), mover)
        if mover == pool:
            vacated = chains.choices.store[search.labels[pool].via].seat
            assign(ledger, slot_of(chains, &chains.price[vacated]), price_of(chains, vacated, pool))
        else:
            vacated = seat_of(chains, mover)
            assign(ledger, mover, via)
    return open_cell(ledger, position, cost)
