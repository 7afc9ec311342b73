"""Depth-first branch and bound through a cell of any 0/1 family, with nothing but the family's own solver.

Each cell gets a λ of its own by cutting planes (see `matrix_game`), started from its parent's λ and solutions. The walk
is a state machine: `resume` returns ASK when it needs a cheapest solution under `weights`, and whoever drives it,
Python or another kernel, puts that into `answer`, sets `reply` and calls again.
"""

from libc.math cimport INFINITY, fabs, ldexp
from libc.string cimport memcpy, memset

from .._support.arrays cimport FLOATS, INTS, add_scaled, copied, floats_of, ints_of, length_of, new_array, size_of
from .._support.usage cimport Usage
from .branching cimport DONE, FOUND, FULL, Level, backtrack, descend, expected_gain, is_news, last_level, learn

cdef int64_t POOL_BYTES = 1 << 27
cdef int64_t MOST_ROUNDS_WITH_SLACK = 3  # the bound may never meet the value


cdef class OracleWalk(CompiledWalk):
    """`base` has the amounts of the fixed elements, and 0 for those of `columns`."""

    def __init__(self, scenarios, columns, base, double weight_limit):
        self.open_walk(scenarios, columns, base, size_of(columns) + 1)
        memory, size, count = self.memory, self.size, self.scenario_count
        self.step, self.noise = scenarios.step, 0.0 if scenarios.whole else ldexp(1, -48)
        self.weight_limit, self.bound = min(weight_limit, ldexp(1, 50)), -INFINITY
        self.costs, self.norms, self.excess = memory.floats(size * count), memory.floats(count), memory.floats(count)
        self.lam, self.best_lam = memory.floats(count), memory.floats(count)
        given, lam, width = floats_of(scenarios.costs), floats_of(scenarios.lam), length_of(scenarios.costs, 1)
        for scenario in range(count):
            self.lam[scenario] = self.best_lam[scenario] = lam[scenario]
            self.norms[scenario] = self.step if scenario < count - scenarios.side_count else 1e-100
            for element in range(size):
                cost = given[scenario * width + self.trail.column_of[element]]
                self.costs[element * count + scenario] = cost
                self.norms[scenario] = max(self.norms[scenario], fabs(cost))
        cdef int64_t sides = scenarios.side_count
        for scenario in range(count - sides, count):
            self.norms[scenario] = max(self.norms[scenario], 1e-6 * fabs(self.base_totals[scenario]))
        self.game = MatrixGame(count - sides, size, 0, 1, copied(FLOATS, self.norms + (count - sides), sides))
        self.order, self.free_count = memory.ints(size), size
        for element in range(size):
            self.order[element] = element
        self.fixed_at, self.answer = <Flags>memory.zeroed(size, 1), <Flags>memory.zeroed(size, 1)
        self.mixed, self.share = memory.floats(size), memory.floats(size)
        self.weights, self.penalty = memory.filled(size, 0), memory.filled(size, 0)
        most_columns = self.game.most_columns
        self.pool_room = max(min(POOL_BYTES // (size + 8 * count), (size + 8) * most_columns), 16 * most_columns)
        self.pool = <Flags>memory.take(self.pool_room * size, 1)
        self.pool_totals = <Floats>memory.take(self.pool_room * count, sizeof(double))
        self.level_free_count, self.level_pool_start = memory.ints(size + 1), memory.ints(size + 1)
        self.level_lam = <Floats>memory.take((size + 1) * count, sizeof(double))

    def go_on(self, limits, worth):
        """The next `Event`, or None if there is a `question`."""
        within, wanted = self.checked_limits(limits), self.checked_limits(worth)
        with nogil:
            event = self.resume(within, wanted)
        return None if event == ASK else event

    def question(self, box):
        """The weights, and the lower and upper bounds within the walk's box, for which a cheapest solution is due."""
        cdef int64_t count = size_of(self.base)
        weights = new_array(INTS, 1, &count, True)
        lower, upper = copied(INTS, ints_of(box.lower), count), copied(INTS, ints_of(box.upper), count)
        weight_of, least, most = ints_of(weights), ints_of(lower), ints_of(upper)
        for index in range(self.size):
            own = self.order[index]
            element = self.element_of[own]
            weight_of[element] = self.weights[own]
            if index >= self.free_count:
                least[element] = most[element] = self.fixed_at[own]
        return weights, lower, upper

    def take_answer(self, optimum):
        self.reply = NO_SOLUTION
        if optimum is not None:
            array = (<Usage?>optimum.usage).dense(size_of(self.base))
            amounts = ints_of(array)
            for index in range(self.size):
                self.answer[index] = amounts[self.element_of[index]]
            self.reply, self.slack = ANSWERED, optimum.slack
        if optimum is not None and optimum.penalty is not None:
            penalty = ints_of(optimum.penalty)
            for index in range(self.size):
                self.penalty[index] = penalty[self.element_of[index]]
            self.reply = PRICED

    cdef int resume(self, Floats limits, Floats worth) noexcept nogil:
        """Take the reply to the last ASK, and go on. After FOUND, call again with the same reply."""
        trail = &self.trail
        cdef bint alive = self.reply != NO_SOLUTION
        if self.reply == ANSWERED or self.reply == PRICED:
            used = value_answer(self)
            if is_worth_a_report(self, worth, used):
                return FOUND
            alive = bound_cell(self, limits, used)
            if alive and not next_lambda(self, limits):
                learn(trail, self.bound)
                if self.pool_end + 5 * self.game.most_columns > self.pool_room:
                    return FULL
                branch(self)
        if not alive:
            learn(trail, max(self.bound, 0.0))
            if not backtrack(trail):
                return DONE
            enter_sibling(self)
        weigh(self)
        return ASK


cdef inline Flags pooled(OracleWalk walk, int64_t solution) noexcept nogil:
    return walk.pool + solution * walk.size


cdef inline Floats totals_of(OracleWalk walk, int64_t solution) noexcept nogil:
    return walk.pool_totals + solution * walk.scenario_count


cdef void weigh(OracleWalk walk) noexcept nogil:
    cdef double largest = 1e-290, total, size
    order, lam, mixed, weights, count = walk.order, walk.lam, walk.mixed, walk.weights, walk.scenario_count
    for index in range(walk.free_count):
        costs, total, size = walk.costs + order[index] * count, 0.0, 0.0
        for scenario in range(count):
            total += lam[scenario] * costs[scenario]
            size += fabs(lam[scenario] * costs[scenario])
        mixed[index], largest = total, max(largest, size)
    walk.unit = largest / walk.weight_limit
    scale = (1 - 1e-15) / walk.unit
    for index in range(walk.free_count):
        weights[order[index]] = <int64_t>(mixed[index] * scale)
    walk.work += 200 + walk.free_count * (count + 4) + 2 * walk.size


cdef int64_t value_answer(OracleWalk walk) noexcept nogil:
    """Put the answer and its costs just past the top of the pool, and count its elements."""
    cdef int64_t used = 0, count = walk.scenario_count
    totals, answer = totals_of(walk, walk.pool_end), walk.answer
    memcpy(totals, walk.base_totals, count * sizeof(double))
    memcpy(pooled(walk, walk.pool_end), answer, walk.size)
    for element in range(walk.size):
        if answer[element]:
            used += 1
            add_scaled(totals, walk.costs + element * count, 1.0, count)
    return used


cdef bint is_worth_a_report(OracleWalk walk, Floats worth, int64_t used) noexcept nogil:
    for scenario in range(walk.scenario_count):
        if totals_of(walk, walk.pool_end)[scenario] - error_in(walk, scenario, used) > worth[scenario]:
            return False
    for element in range(walk.size):
        walk.share[element] = walk.answer[element]
    return is_news(&walk.trail, walk.share, walk.size)


cdef inline double error_in(OracleWalk walk, int64_t scenario, int64_t used) noexcept nogil:
    return walk.noise * (walk.norms[scenario] * used + fabs(walk.base_totals[scenario]))


cdef bint bound_cell(OracleWalk walk, Floats limits, int64_t used) noexcept nogil:
    """Take the bound that the answer gives, and fix what it rules out. False if nothing new is left in the cell."""
    cdef double bound = 0
    for scenario in range(walk.scenario_count):
        over = totals_of(walk, walk.pool_end)[scenario] - limits[scenario]
        bound += walk.lam[scenario] * (over - 1e-14 * fabs(over) - error_in(walk, scenario, used))
    # Each weight is off by at most this, and two solutions differ in free elements only.
    bound -= walk.free_count * walk.unit * (4 + ldexp(walk.weight_limit, -52) * walk.scenario_count)
    bound -= walk.slack * walk.unit * (1 + 1e-14)
    if bound > walk.bound:
        walk.bound = bound
        memcpy(walk.best_lam, walk.lam, walk.scenario_count * sizeof(double))
        if walk.reply == PRICED and bound <= 0:
            affordable = -bound / walk.unit * (1 + 1e-14)
            for index in range(walk.free_count - 1, -1, -1):
                if walk.penalty[walk.order[index]] > affordable:
                    fix(walk, index, walk.answer[walk.order[index]])
    return bound <= 0 and walk.free_count > 0


cdef inline void fix(OracleWalk walk, int64_t index, bint value) noexcept nogil:
    element, last = walk.order[index], walk.free_count - 1
    walk.order[index] = walk.order[last]
    walk.order[last], walk.free_count = element, last
    walk.fixed_at[element], walk.weights[element] = value, 0


cdef bint next_lambda(OracleWalk walk, Floats limits) noexcept nogil:
    """Add the answer to the game and choose the next λ. False if it is time to branch instead."""
    first, count = walk.pool_end if walk.rounds else walk.pool_start, walk.scenario_count
    if walk.rounds == 0:
        walk.game.clear(walk.bound, max(-walk.bound, walk.unit * walk.weight_limit, walk.step))
    walk.pool_end += 1
    walk.rounds += 1
    for solution in range(first, walk.pool_end):
        for scenario in range(count):
            walk.excess[scenario] = totals_of(walk, solution)[scenario] - limits[scenario]
        walk.game.add(solution, walk.excess, False)
    value = walk.game.solve()
    walk.work += 100 + 4 * count * walk.game.count
    # The bound can rise no further than the value. If that cannot close the cell, a rough λ will do.
    if not value - walk.bound > (-0.25 * walk.bound if value <= 0 else 0.0) + 1e-12 * walk.game.scale:
        return False
    pull = 0.5 if walk.rounds % 4 and count > 2 else 0.0
    for scenario in range(count):
        walk.lam[scenario] = (1 - pull) * walk.game.shares[scenario] + pull * walk.best_lam[scenario]
    return walk.rounds < (MOST_ROUNDS_WITH_SLACK if walk.slack else 2 * walk.game.most_columns)


cdef void branch(OracleWalk walk) noexcept nogil:
    """Split on an element that the game's mix of solutions uses in part, and enter one half."""
    cdef int64_t best = 0, count = walk.scenario_count, depth = walk.trail.depth
    cdef double best_score = -1
    trail, share, order = &walk.trail, walk.share, walk.order
    memset(share, 0, walk.free_count * sizeof(double))
    for row in range(count):
        if walk.game.basic[row] >= 0:
            weight, solution = walk.game.values[row] / walk.game.values[count], pooled(walk, walk.game.basic[row])
            for index in range(walk.free_count):
                share[index] += weight * solution[order[index]]
    for index in range(walk.free_count):
        if share[index] > 1e-6:
            down = expected_gain(trail, order[index], False, share[index])
            score = down * expected_gain(trail, order[index], True, share[index]) if share[index] < 1 - 1e-6 else 0.0
            if score > best_score:
                best, best_score = index, score
    cdef bint above = share[best] > 0.5
    walk.level_free_count[depth], walk.level_pool_start[depth] = walk.free_count, walk.pool_start
    memcpy(walk.lam, walk.best_lam, count * sizeof(double))
    memcpy(walk.level_lam + depth * count, walk.best_lam, count * sizeof(double))
    share_out_pool(walk, order[best], above)
    descend(trail, Level(order[best], 0, above, True, walk.pool_start, walk.bound, share[best]))
    fix(walk, best, above)
    walk.rounds, walk.bound = 0, -INFINITY


cdef void share_out_pool(OracleWalk walk, int64_t element, bint above) noexcept nogil:
    """Keep the solutions in the game's mix that obey all fixings: those for the other side first."""
    end = walk.pool_end
    middle = keep_solutions(walk, element, not above, end)
    kept = keep_solutions(walk, element, above, middle)
    for index in range(kept - end):
        copy_solution(walk, end + index, walk.pool_start + index)
    walk.pool_start, walk.pool_end = walk.pool_start + middle - end, walk.pool_start + kept - end


cdef int64_t keep_solutions(OracleWalk walk, int64_t element, bint side, int64_t target) noexcept nogil:
    cdef bint obeys
    for row in range(walk.scenario_count):
        solution = walk.game.basic[row]
        if solution >= 0 and pooled(walk, solution)[element] == side:
            obeys, used = True, pooled(walk, solution)
            for index in range(walk.free_count, walk.size):
                obeys &= used[walk.order[index]] == walk.fixed_at[walk.order[index]]
            if obeys:
                copy_solution(walk, solution, target)
                target += 1
    return target


cdef inline void copy_solution(OracleWalk walk, int64_t source, int64_t target) noexcept nogil:
    memcpy(pooled(walk, target), pooled(walk, source), walk.size)
    memcpy(totals_of(walk, target), totals_of(walk, source), walk.scenario_count * sizeof(double))


cdef void enter_sibling(OracleWalk walk) noexcept nogil:
    depth, level, count = walk.trail.depth - 1, last_level(&walk.trail), walk.scenario_count
    walk.free_count, walk.pool_start = walk.level_free_count[depth] - 1, walk.level_pool_start[depth]
    walk.pool_end, walk.rounds, walk.bound = level.mark, 0, -INFINITY
    walk.fixed_at[level.element] = level.above
    memcpy(walk.lam, walk.level_lam + depth * count, count * sizeof(double))
