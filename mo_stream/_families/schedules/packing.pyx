"""Is there a schedule that keeps each machine within its limit? Depth-first branch and bound, exact in integers.

A cell has some jobs placed, and some pairs banned. The invariant: no schedule that extends the placed jobs within the
limits uses a banned pair. So bans never tell equal jobs or equal machines apart, and when a pair leads to no schedule,
all pairs like it are banned with it. That opens identical machines in order. Limits may fall at any time.

The bound gives each free job a price, and lets each machine take, as a knapsack, the jobs that pay it most. In a
schedule the machines earn just the sum of the prices, so a cell in which they earn less has none. Prices are sought in
floats by the volume algorithm, a subgradient method that also averages the choices; any prices give a true bound.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from ..._search.branching cimport DONE, FOUND, PAUSED
from ..._support.arrays cimport (
    FLOATS,
    INTS,
    MASK,
    NEVER,
    Flags,
    Floats,
    Ints,
    Memory,
    SmallInts,
    copied,
    data_of,
    ints_of,
    size_of,
)
from .knapsack cimport ALL_PROFITS, Knapsack, best_profit, find_losses


cdef extern from "arrays.h":
    """
    MO_VECTORISED(mo_fill_knapsack, mo_fill_knapsack_body)
    MO_VECTORISED(mo_find_losses, mo_find_losses_body)
    """
    int64_t fill_knapsack "mo_fill_knapsack"(void* sack) noexcept nogil
    int64_t fill_losses "mo_find_losses"(void* sack) noexcept nogil


cdef int64_t fill_knapsack_body "mo_fill_knapsack_body"(void* sack) noexcept nogil:
    return best_profit(<Knapsack*>sack)


cdef int64_t find_losses_body "mo_find_losses_body"(void* sack) noexcept nogil:
    find_losses(<Knapsack*>sack)
    return 0


cdef enum:
    WIDEST_TABLE = 1 << 14
    ROUNDED_TABLE = 1 << 10  # a room that must be rounded gains little from more
    NARROWEST_TABLE = 16
    MOST_ENTRIES = 1 << 24  # in the tables of all machines together
    KEPT_PRICES = 128  # deeper levels share the last place
    FIRST_TRIES = 200
    LATER_TRIES = 14
    CELLS_PER_REFUTATION = 4  # up to here, new prices are worth their cost

# The stride is the share of the way that a step of prices would take if the surplus were linear.
cdef double FIRST_STRIDE = 0.3, SHORTEST_STRIDE = 0.04, LONGEST_STRIDE = 2.0
cdef double LEAST_WEIGHT = 0.2  # of the latest choices in their mean
cdef double OVERSHOOT = 0.001  # of the sum of the prices


cdef enum Phase:
    NARROWING
    PRICING
    REFUTED
    EXHAUSTED


cdef struct Choice:
    int64_t job
    int64_t machine
    int64_t trail_length


@cython.final
cdef class Packing:
    """`times` is jobs by machines. `prices` are the magnitudes to start from, and are left as the first cell's best."""

    cdef Memory memory
    cdef int64_t jobs
    cdef int64_t machines
    cdef bint covers
    cdef Ints times
    cdef Ints job_kinds
    cdef Ints machine_kinds
    cdef Ints limits
    # The cell.
    cdef Flags is_open  # of each pair
    cdef Ints machine_of  # -1 for a free job
    cdef Ints loads
    cdef Ints free
    cdef int64_t free_count
    cdef Ints trail  # a banned pair, or the complement of a placed job
    cdef int64_t trail_length
    cdef Choice* choices
    cdef int64_t depth
    cdef Phase phase
    cdef Flags has_use  # of each machine: whether some free job may go on it
    # The bound.
    cdef Knapsack sack
    cdef Ints items  # the job of each item of the knapsack
    cdef int64_t widest
    cdef Floats first_prices
    cdef Floats kept_prices
    cdef Floats prices  # the best so far
    cdef Floats trial
    cdef SmallInts profits
    cdef Floats shares  # of each pair: the running mean of whether it is chosen
    cdef Floats mean_takers  # of each job
    cdef Ints takers
    cdef Ints chosen
    cdef int64_t chosen_count
    cdef Ints losses  # of each pair: what placing it costs the bound, beyond its job's `leaving_losses`
    cdef Ints leaving_losses
    cdef int64_t surplus  # what the machines earn beyond the sum of `prices`
    cdef double stride
    cdef int64_t tries
    cdef int64_t tries_left
    cdef Ints met  # with the next two: how many cells, by their number of free jobs
    cdef Ints repriced
    cdef Ints refuted_by_repricing
    cdef int64_t work
    cdef readonly int64_t cells

    def __init__(self, times, allowed, job_kinds, machine_kinds, prices, bint covers):
        self.memory = memory = Memory()
        jobs, machines = size_of(job_kinds), size_of(machine_kinds)
        self.jobs, self.machines, self.covers, self.cells, pairs = jobs, machines, covers, 1, jobs * machines
        self.times, self.job_kinds = <Ints>memory.borrow(times, INTS), <Ints>memory.borrow(job_kinds, INTS)
        self.machine_kinds, self.limits = <Ints>memory.borrow(machine_kinds, INTS), memory.filled(machines, NEVER)
        self.is_open, self.has_use = <Flags>memory.take(pairs, 1), <Flags>memory.take(machines, 1)
        memcpy(self.is_open, <Flags>data_of(allowed, MASK), pairs)
        self.machine_of, self.loads, self.free = memory.filled(jobs, -1), memory.filled(machines, 0), memory.ints(jobs)
        self.trail, self.choices = memory.ints(pairs + jobs), <Choice*><void*>memory.take(jobs, sizeof(Choice))
        self.first_prices, self.kept_prices = <Floats>memory.borrow(prices, FLOATS), memory.floats(KEPT_PRICES * jobs)
        self.prices, self.trial, self.mean_takers = memory.floats(jobs), memory.floats(jobs), memory.floats(jobs)
        memcpy(self.prices, self.first_prices, jobs * sizeof(double))
        self.shares, self.losses = <Floats>memory.zeroed(pairs, sizeof(double)), memory.ints(pairs)
        self.takers, self.chosen, self.leaving_losses = memory.ints(jobs), memory.ints(pairs), memory.ints(jobs)
        self.profits, self.items = <SmallInts>memory.take(jobs, sizeof(int32_t)), memory.ints(jobs)
        self.met, self.repriced = memory.filled(jobs + 1, 0), memory.filled(jobs + 1, 0)
        self.refuted_by_repricing = memory.filled(jobs + 1, 0)
        self.widest = max(min(MOST_ENTRIES // pairs, WIDEST_TABLE), NARROWEST_TABLE)
        sack = &self.sack
        sack.covers, sack.sizes, sack.losses = covers, memory.ints(jobs), memory.ints(jobs)
        sack.profits, sack.taken = <SmallInts>memory.take(jobs, sizeof(int32_t)), <Flags>memory.take(jobs, 1)
        sack.table = <SmallInts>memory.take((jobs + 1) * (self.widest + 1), sizeof(int32_t))
        sack.later = <SmallInts>memory.take(2 * (self.widest + 1), sizeof(int32_t))

    def run(self, limits, int64_t budget):
        """Go on for about `budget` units of work, and give an `Event` and the work done.

        DONE: no schedule is within `limits`. After FOUND, only lower limits or `pass_over` lead on.
        """
        cdef int event = PAUSED
        given = ints_of(limits)
        for machine in range(self.machines):
            if given[machine] < self.limits[machine]:
                self.limits[machine] = given[machine]
                self.phase = NARROWING if self.phase == PRICING else self.phase
        self.work = 0
        with nogil:
            while event == PAUSED and self.work < budget:
                event = advance(self)
        return event, self.work

    def found(self):
        """The machine of each job."""
        return copied(INTS, self.machine_of, self.jobs)

    def pass_over(self):
        """Go on as if the schedule found were none. If all kinds differ, every other one is found in its turn."""
        self.phase = REFUTED


cdef int advance(Packing self) noexcept nogil:
    if self.phase == EXHAUSTED:
        return DONE
    if self.phase == REFUTED:
        backtrack(self)
    elif self.phase == PRICING:
        if self.tries_left:
            try_prices(self)
        else:
            ban_and_branch(self)
    elif not narrow(self) and self.phase == NARROWING:
        if self.free_count == 0:
            return FOUND
        self.phase, self.tries, self.tries_left = PRICING, 0, tries_for_cell(self)
    return PAUSED


# The cell


cdef inline int64_t room_of(Packing self, int64_t machine) noexcept nogil:
    """A demand is a room below 0. Once it is covered, it does not matter by how much."""
    room = self.limits[machine] - self.loads[machine]
    return min(room, 0) if self.covers else room


cdef inline void ban(Packing self, int64_t pair) noexcept nogil:
    self.is_open[pair], self.trail[self.trail_length] = False, pair
    self.trail_length += 1


cdef inline void place(Packing self, int64_t job, int64_t machine) noexcept nogil:
    self.machine_of[job], self.trail[self.trail_length] = machine, ~job
    self.loads[machine] += self.times[job * self.machines + machine]
    self.trail_length += 1


cdef bint narrow(Packing self) noexcept nogil:
    """Ban what does not fit, place the jobs that have one machine left, and list the free ones. True if any was placed.

    Otherwise the cell is refuted if the jobs, each at its quickest, need more than all the room that is of use.
    """
    cdef int64_t need = 0, options, last = 0, quickest
    cdef bint has_placed = False
    self.free_count = 0
    self.work += 50 + 2 * self.jobs * self.machines
    for machine in range(self.machines):
        self.has_use[machine] = False
    for job in range(self.jobs):
        if self.machine_of[job] >= 0:
            continue
        options, quickest = 0, NEVER
        for machine in range(self.machines):
            pair = job * self.machines + machine
            if self.is_open[pair] and not self.covers and self.times[pair] > room_of(self, machine):
                ban(self, pair)
            if self.is_open[pair]:
                options, last, self.has_use[machine] = options + 1, machine, True
                quickest = min(quickest, max(self.times[pair], min(room_of(self, machine), 0)))
        if options == 0:
            self.phase = REFUTED
            return False
        if options == 1:
            place(self, job, last)
            has_placed = True
        else:
            self.free[self.free_count] = job
            self.free_count += 1
            need += quickest
    if has_placed:
        return True
    for machine in range(self.machines):
        room = room_of(self, machine)
        if room < 0 and not (self.covers and self.has_use[machine]):
            self.phase = REFUTED
        elif self.has_use[machine] and (need <= 0 if self.covers else need > 0):  # no further, or it might overflow
            need -= room
    if need > 0:
        self.phase = REFUTED
    return False


cdef void descend(Packing self, int64_t job, int64_t machine) noexcept nogil:
    memcpy(self.kept_prices + min(self.depth, KEPT_PRICES - 1) * self.jobs, self.prices, self.jobs * sizeof(double))
    self.choices[self.depth] = Choice(job, machine, self.trail_length)
    self.depth += 1
    self.cells += 1
    place(self, job, machine)


cdef void backtrack(Packing self) noexcept nogil:
    """Undo the last choice, and ban it with all that are like it."""
    cdef bint is_alike
    if self.depth == 0:
        self.phase = EXHAUSTED
        return
    self.depth -= 1
    choice = self.choices[self.depth]
    while self.trail_length > choice.trail_length:
        self.trail_length -= 1
        entry = self.trail[self.trail_length]
        if entry >= 0:
            self.is_open[entry] = True
        else:
            machine = self.machine_of[~entry]
            self.loads[machine] -= self.times[~entry * self.machines + machine]
            self.machine_of[~entry] = -1
    memcpy(self.prices, self.kept_prices + min(self.depth, KEPT_PRICES - 1) * self.jobs, self.jobs * sizeof(double))
    kind, room = self.machine_kinds[choice.machine], room_of(self, choice.machine)
    for machine in range(self.machines):
        if self.machine_kinds[machine] == kind and room_of(self, machine) == room:
            for job in range(self.jobs):
                is_alike = self.machine_of[job] < 0 and self.job_kinds[job] == self.job_kinds[choice.job]
                if is_alike and self.is_open[job * self.machines + machine]:
                    ban(self, job * self.machines + machine)
    self.phase = NARROWING


# The bound


cdef int64_t set_profits(Packing self, Floats prices) noexcept nogil:
    """Scale the free jobs' prices to a mean of 1, turn them into whole profits, and give the sum of those."""
    cdef double total = 0
    cdef int64_t whole = 0
    for index in range(self.free_count):
        total += prices[self.free[index]]
    for index in range(self.free_count):
        job = self.free[index]
        share = prices[job] / total if 0 < total < INFINITY else 1.0 / self.free_count
        prices[job], self.profits[job] = share * self.free_count, <int32_t>(share * (ALL_PROFITS - 1))
        if self.covers:
            self.profits[job] = -self.profits[job]
        whole += self.profits[job]
    return whole


cdef void load_knapsack(Packing self, int64_t machine) noexcept nogil:
    """A room too wide for the table is counted in larger units, rounded so that every true choice stays possible."""
    sack = &self.sack
    cdef int64_t room = room_of(self, machine), count = 0, total = 0
    room = -room if self.covers else room
    cdef int64_t unit = 1 if room <= self.widest else room // min(self.widest, ROUNDED_TABLE) + 1
    cdef int64_t upward = unit - 1 if self.covers else 0
    sack.room = (room + upward) // unit
    for index in range(self.free_count):
        job = self.free[index]
        if self.is_open[job * self.machines + machine]:
            time = self.times[job * self.machines + machine]
            size = -time if self.covers else time
            sack.sizes[count] = min(size if unit == 1 else (size + upward) // unit, sack.room)
            self.items[count], sack.profits[count] = job, self.profits[job]
            total += sack.sizes[count]
            count += 1
    sack.count, sack.room = count, sack.room if self.covers else min(sack.room, total)
    self.work += 30 + 2 * self.free_count + count * (20 + sack.room // 8)


cdef int64_t tries_for_cell(Packing self) noexcept nogil:
    """Where better prices have seldom refuted a cell of this size, as on identical machines, mostly keep the old."""
    if self.cells == 1:
        return FIRST_TRIES
    size = self.free_count
    self.met[size] += 1
    if self.met[size] % 16 and self.repriced[size] > CELLS_PER_REFUTATION * (self.refuted_by_repricing[size] + 1):
        return 1
    self.repriced[size] += 1
    return LATER_TRIES


cdef void try_prices(Packing self) noexcept nogil:
    """One step of the volume algorithm."""
    if self.tries == 0:
        memcpy(self.trial, self.prices, self.jobs * sizeof(double))
        self.surplus, self.stride = NEVER, FIRST_STRIDE
    cdef int64_t surplus = -set_profits(self, self.trial)
    self.chosen_count = 0
    for index in range(self.free_count):
        self.takers[self.free[index]] = 0
    for machine in range(self.machines):
        load_knapsack(self, machine)
        surplus += fill_knapsack(&self.sack)
        for item in range(self.sack.count):
            if self.sack.taken[item]:
                self.takers[self.items[item]] += 1
                self.chosen[self.chosen_count] = self.items[item] * self.machines + machine
                self.chosen_count += 1
    if surplus < self.surplus:
        self.surplus, self.stride = surplus, min(self.stride * 1.2, LONGEST_STRIDE)
        memcpy(self.prices, self.trial, self.jobs * sizeof(double))
        if self.cells == 1 and self.free_count == self.jobs:
            memcpy(self.first_prices, self.trial, self.jobs * sizeof(double))
    else:
        self.stride *= 0.8
    if surplus < 0:
        self.refuted_by_repricing[self.free_count] += self.tries > 0
        self.phase = REFUTED
        return
    self.tries += 1
    self.tries_left = self.tries_left - 1 if self.stride > SHORTEST_STRIDE else 0
    average_choices(self, max(1.0 / self.tries, LEAST_WEIGHT))
    next_trial(self)


cdef void average_choices(Packing self, double weight) noexcept nogil:
    for index in range(self.free_count):
        job = self.free[index]
        earlier = self.mean_takers[job] if weight < 1 else 0.0
        self.mean_takers[job] = earlier + weight * (self.takers[job] - earlier)
        for pair in range(job * self.machines, (job + 1) * self.machines):
            self.shares[pair] *= 1 - weight
    for index in range(self.chosen_count):
        self.shares[self.chosen[index]] += weight
    self.work += self.free_count * (10 + self.machines // 2)


cdef void next_trial(Packing self) noexcept nogil:
    """From the best prices, make the jobs that many machines take less attractive, aiming at a surplus below 0."""
    cdef double mean = 0, norm = 1e-3
    for index in range(self.free_count):
        mean += self.mean_takers[self.free[index]] / self.free_count
    for index in range(self.free_count):
        norm += (self.mean_takers[self.free[index]] - mean) * (self.mean_takers[self.free[index]] - mean)
    step = self.stride * (<double>self.surplus / ALL_PROFITS + OVERSHOOT) * self.free_count / norm
    for index in range(self.free_count):
        job = self.free[index]
        self.trial[job] = max(self.prices[job] + (step if self.covers else -step) * (self.mean_takers[job] - mean), 0.0)


cdef int64_t find_pair_losses(Packing self) noexcept nogil:
    """Under the best prices. A job that is placed on one machine is lost to all others. Gives the surplus."""
    cdef int64_t surplus = -set_profits(self, self.prices)
    sack = &self.sack
    for index in range(self.free_count):
        self.leaving_losses[self.free[index]] = 0
    for machine in range(self.machines):
        load_knapsack(self, machine)
        surplus += fill_knapsack(sack)
        fill_losses(sack)
        self.work += sack.count * (30 + sack.room // 4)
        for item in range(sack.count):
            job, loss = self.items[item], sack.losses[item]
            self.losses[job * self.machines + machine] = -loss if sack.taken[item] else loss
            self.leaving_losses[job] += loss if sack.taken[item] else 0
    return surplus


cdef void ban_and_branch(Packing self) noexcept nogil:
    """Ban the pairs that cost more than the surplus. Then place a dear job that the bound is unsure of."""
    cdef int64_t surplus = find_pair_losses(self), best_job = -1, best_machine = -1, options, favourite
    cdef double best_score = -INFINITY, score
    for index in range(self.free_count):
        job, options, favourite = self.free[index], 0, -1
        for pair in range(job * self.machines, (job + 1) * self.machines):
            if self.is_open[pair] and self.losses[pair] + self.leaving_losses[job] > surplus:
                ban(self, pair)
            if self.is_open[pair]:
                options += 1
                favourite = pair if favourite < 0 or self.shares[pair] > self.shares[favourite] else favourite
        if options > 1:
            score = self.prices[job] * (1.01 - self.shares[favourite]) / options
            if score > best_score:
                best_score, best_job, best_machine = score, job, favourite - job * self.machines
    self.phase = NARROWING
    if best_job >= 0:
        descend(self, best_job, best_machine)
