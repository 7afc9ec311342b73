"""Good schedules by tabu search. It works in floats and proves nothing; what it finds is valued again exactly.

Each step takes a machine that is over the target, and makes the best exchange between it and another: a move of one
job, a swap of two, or now and then a new split of up to ten. The measure is the weighted excess over the target. The
weight of a machine grows while it stays over, which drives the search out of a local optimum.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from ..._support.arrays cimport FLOATS, INTS, Floats, Ints, Memory, copied, ints_of, size_of

cdef enum:
    MOST_OWN = 24  # jobs of the late machine that a step looks at
    MOST_OTHERS = 256
    MOST_SPLIT = 10
    STEPS_PER_SPLIT = 3

cdef double WORTH_BELOW_TARGET = 0.55
cdef double WEIGHT_GROWTH = 1.02, WEIGHT_DECAY = 0.01


cdef struct Exchange:
    # `leaving` goes from the late machine to `other`, and `coming` the other way. Either may be -1.
    double change
    int64_t leaving
    int64_t coming
    int64_t other


@cython.final
cdef class Exchanges:
    """`times` is jobs by machines, with inf for a forbidden pair. The first schedule is greedy, in `order`."""

    cdef Memory memory
    cdef int64_t jobs
    cdef int64_t machines
    cdef Floats times
    cdef Floats starts
    cdef Floats speeds
    cdef Floats weights
    cdef Floats loads
    cdef Floats penalties
    cdef Ints machine_of
    cdef Ints best_machine_of
    cdef Ints tabu_until  # the step before which a job may not return to a machine
    cdef double target
    cdef int64_t steps
    cdef int64_t work
    cdef uint64_t random_state

    def __init__(self, times, starts, speeds, order, bint covers):
        self.memory = memory = Memory()
        self.jobs, self.machines, self.random_state = size_of(order), size_of(starts), 1
        self.times, self.starts = <Floats>memory.borrow(times, FLOATS), <Floats>memory.borrow(starts, FLOATS)
        self.speeds = <Floats>memory.borrow(speeds, FLOATS)
        self.weights, self.loads = memory.floats(self.machines), memory.floats(self.machines)
        self.penalties, self.tabu_until = memory.floats(self.machines), memory.filled(self.jobs * self.machines, 0)
        self.machine_of, self.best_machine_of = memory.ints(self.jobs), memory.ints(self.jobs)
        ordered = ints_of(order)
        with nogil:
            place_greedily(self, ordered, covers)

    def run(self, double target, double enough, double step, int64_t budget):
        """Look for a g within `target`, then for one `step` lower each time, down to `enough`.

        Gives whether `best` is new, and the work done.
        """
        cdef bint improved = False
        self.target, self.work = target, 0
        with nogil:
            while self.work < budget:
                late = late_machine(self)
                if late >= 0:
                    exchange(self, late)
                    continue
                g = add_up_loads(self)
                if g <= self.target:
                    memcpy(self.best_machine_of, self.machine_of, self.jobs * sizeof(int64_t))
                    improved, self.target = True, g - step
                    if g <= enough or self.target >= g:
                        break
        return improved, self.work

    def best(self):
        """The machine of each job."""
        return copied(INTS, self.best_machine_of, self.jobs)

    def start_from(self, machine_of):
        memcpy(self.machine_of, ints_of(machine_of), self.jobs * sizeof(int64_t))
        add_up_loads(self)

    def shake(self, machine_kinds):
        """Leave the current schedule: two machines trade all their jobs if they are of a kind, and one job moves."""
        kinds = ints_of(machine_kinds)
        first, second = draw(self, self.machines), draw(self, self.machines)
        for job in range(self.jobs if kinds[first] == kinds[second] else 0):
            if self.machine_of[job] == first or self.machine_of[job] == second:
                self.machine_of[job] = first + second - self.machine_of[job]
        add_up_loads(self)
        for _ in range(draw(self, 3)):
            job, machine = draw(self, self.jobs), draw(self, self.machines)
            if time_of(self, job, machine) < INFINITY:
                move(self, job, machine)


cdef inline double time_of(Exchanges self, int64_t job, int64_t machine) noexcept nogil:
    return self.times[job * self.machines + machine]


cdef inline int64_t draw(Exchanges self, int64_t count) noexcept nogil:
    self.random_state = self.random_state * 6364136223846793005ULL + 1442695040888963407ULL
    return <int64_t>(((self.random_state >> 32) * <uint64_t>count) >> 32)


cdef void place_greedily(Exchanges self, Ints order, bint covers) noexcept nogil:
    """Each job goes to a machine that has little so far. A bad fit counts for more the more of them add up."""
    cdef int64_t best
    cdef double weight_of_fit = 2 + 0.5 * self.jobs / self.machines, best_fit
    for machine in range(self.machines):
        self.loads[machine], self.weights[machine] = self.starts[machine], self.speeds[machine]
    for index in range(self.jobs):
        job, best, least, best_fit = order[index], -1, INFINITY, INFINITY
        for machine in range(self.machines):
            best_fit = min(best_fit, time_of(self, job, machine) * self.speeds[machine])
        for machine in range(self.machines):
            score = -self.loads[machine] if covers else self.loads[machine] + time_of(self, job, machine)
            score += weight_of_fit * (time_of(self, job, machine) - best_fit / self.speeds[machine])
            if time_of(self, job, machine) < INFINITY and (best < 0 or score < least):
                best, least = machine, score
        self.machine_of[job] = self.best_machine_of[job] = best
        self.loads[best] += time_of(self, job, best)


cdef double add_up_loads(Exchanges self) noexcept nogil:
    """Rid the loads of the rounding errors that moves leave, and give the largest."""
    cdef double largest = -INFINITY
    memcpy(self.loads, self.starts, self.machines * sizeof(double))
    for job in range(self.jobs):
        self.loads[self.machine_of[job]] += time_of(self, job, self.machine_of[job])
    for machine in range(self.machines):
        largest = max(largest, self.loads[machine])
    self.work += 20 + 2 * self.jobs
    return largest


cdef inline double penalty(Exchanges self, int64_t machine, double load) noexcept nogil:
    """Time below the target has some worth too, or jobs would drift to machines that suit them badly."""
    excess = load - self.target
    return max(excess * self.weights[machine], excess * self.speeds[machine] * WORTH_BELOW_TARGET)


cdef int64_t late_machine(Exchanges self) noexcept nogil:
    """One of those over the target, at random, or -1. Brings the weights and the penalties up to date."""
    cdef int64_t late = -1, count = 0
    for machine in range(self.machines):
        if self.loads[machine] > self.target:
            count += 1
            late = machine if draw(self, count) == 0 else late
        self.weights[machine] += WEIGHT_DECAY * (self.speeds[machine] - self.weights[machine])
    if late >= 0:
        self.weights[late] = min(self.weights[late] * WEIGHT_GROWTH, 100 * self.speeds[late])
    for machine in range(self.machines):
        self.penalties[machine] = penalty(self, machine, self.loads[machine])
    self.work += 20 + 6 * self.machines
    return late


cdef void move(Exchanges self, int64_t job, int64_t machine) noexcept nogil:
    former = self.machine_of[job]
    self.loads[former] -= time_of(self, job, former)
    self.loads[machine] += time_of(self, job, machine)
    self.machine_of[job] = machine
    self.tabu_until[job * self.machines + former] = self.steps + 2 + draw(self, 4)


cdef inline bint is_open(Exchanges self, int64_t job, int64_t machine) noexcept nogil:
    return self.tabu_until[job * self.machines + machine] <= self.steps and time_of(self, job, machine) < INFINITY


cdef void exchange(Exchanges self, int64_t late) noexcept nogil:
    self.steps += 1
    if self.steps % 1024 == 0:
        add_up_loads(self)
    other = (late + 1 + draw(self, self.machines - 1)) % self.machines
    if self.steps % STEPS_PER_SPLIT == 0 and split_anew(self, late, other):
        return
    best = best_exchange(self, late)
    if best.leaving >= 0:
        move(self, best.leaving, best.other)
    if best.coming >= 0:
        move(self, best.coming, late)


cdef int64_t some_jobs(Exchanges self, int64_t first, int64_t second, int64_t* jobs, int64_t most) noexcept nogil:
    """List up to `most` jobs that are on one of two machines and may go on both, from a random place on."""
    cdef int64_t count = 0, job = draw(self, self.jobs)
    for _ in range(self.jobs):
        job = job + 1 if job + 1 < self.jobs else 0
        self.work += 1
        if self.machine_of[job] == first or self.machine_of[job] == second:
            jobs[count] = job
            count += time_of(self, job, first) < INFINITY and time_of(self, job, second) < INFINITY
            if count == most:
                break
    return count


cdef inline void consider(
    Exchanges self, Exchange* best, int64_t late, Exchange it, double own, double its
) noexcept nogil:
    """`own` and `its` are what the two loads would be."""
    it.change = penalty(self, late, own) + penalty(self, it.other, its) - self.penalties[it.other]
    if it.change < best.change:
        best[0] = it


cdef Exchange best_exchange(Exchanges self, int64_t late) noexcept nogil:
    """The best move or swap that is not tabu, even if it makes things worse."""
    cdef int64_t[MOST_OWN] own
    cdef Exchange best = Exchange(INFINITY, -1, -1, -1)
    cdef int64_t count = some_jobs(self, late, late, own, MOST_OWN), job = draw(self, self.jobs)
    loads = self.loads
    for index in range(count):
        without = loads[late] - time_of(self, own[index], late)
        for other in range(self.machines):
            if other != late and is_open(self, own[index], other):
                its = loads[other] + time_of(self, own[index], other)
                consider(self, &best, late, Exchange(0, own[index], -1, other), without, its)
    for _ in range(min(self.jobs, MOST_OTHERS)):
        job = job + 1 if job + 1 < self.jobs else 0
        other = self.machine_of[job]
        if other != late and is_open(self, job, late):
            with_job, rest = loads[late] + time_of(self, job, late), loads[other] - time_of(self, job, other)
            consider(self, &best, late, Exchange(0, -1, job, other), with_job, rest)
            for index in range(count):
                if is_open(self, own[index], other):
                    mine, its = with_job - time_of(self, own[index], late), rest + time_of(self, own[index], other)
                    consider(self, &best, late, Exchange(0, own[index], job, other), mine, its)
    self.work += 3 * (count + 1) * (self.machines + min(self.jobs, MOST_OTHERS))
    return best


cdef bint split_anew(Exchanges self, int64_t late, int64_t other) noexcept nogil:
    """Try every way to share some jobs of two machines between them, and take the best if that is a gain."""
    cdef int64_t[MOST_SPLIT] jobs
    cdef double[1 << MOST_SPLIT] own, its  # the loads, by the set of jobs that change sides
    cdef int64_t count = some_jobs(self, late, other, jobs, MOST_SPLIT), best = 0, known = 1
    own[0], its[0] = self.loads[late], self.loads[other]
    for index in range(count):
        way = -1.0 if self.machine_of[jobs[index]] == late else 1.0
        gained, lost = way * time_of(self, jobs[index], late), way * time_of(self, jobs[index], other)
        for subset in range(known):
            own[known + subset], its[known + subset] = own[subset] + gained, its[subset] - lost
        known *= 2
    least = self.penalties[late] + self.penalties[other]
    for subset in range(1, known):
        total = penalty(self, late, own[subset]) + penalty(self, other, its[subset])
        if total < least:
            best, least = subset, total
    for index in range(count):
        if best >> index & 1:
            move(self, jobs[index], late + other - self.machine_of[jobs[index]])
    self.work += 2 * known
    return best != 0
