"""The master problem of the Lagrangian dual: a matrix game between known solutions and scenarios.

One side mixes solutions so that the worst scenario is cheap; the other side's best mix of scenarios is λ. With costs
shifted so that the value v is positive, that is the linear program: maximise Σ y subject to A y ≤ 1 and y ≥ 0, whose
optimum is 1/v. A ray is a column that adds nothing to the objective. No proof rests on the accuracy of this module.

A side constraint is a row of A with the solutions' excesses over its limit. It may be broken by a tiny share of v, so
that the game has a value before any mix meets it. Its share is a price, and no part of the sum to 1.
"""

cimport cython
from libc.math cimport INFINITY, NAN

from .._support.arrays cimport FLOATS, add_scaled, copied, floats_of, size_of

cdef double OPTIMAL_WITHIN = 1e-13
cdef double ELASTICITY = 1e-6
cdef double SMALLEST_PIVOT = 1e-10


@cython.final
cdef class MatrixGame:
    """Its value will be at least `lower_bound`, and costs spread by about `scale`. `units` are for the side rows."""

    def __init__(self, int64_t scenario_count, int64_t element_count, double lower_bound, double scale, units=None):
        self.memory = Memory()
        memory = self.memory
        self.first_side = scenario_count
        if units is not None:
            self.units, scenario_count = <Floats>memory.borrow(units, FLOATS), scenario_count + size_of(units)
        self.scenario_count, self.most_columns = scenario_count, 2 * min(scenario_count, element_count + 2) + 32
        self.table = memory.floats(self.most_columns * (scenario_count + 1))
        self.values, self.shares = memory.floats(scenario_count + 1), memory.floats(scenario_count)
        self.basic, self.nonbasic = memory.ints(scenario_count), memory.ints(self.most_columns)
        self.clear(lower_bound, scale)

    def add_column(self, costs, bint is_ray):
        """Add a solution's scenario costs, or a ray's."""
        if size_of(costs) != self.scenario_count:
            raise ValueError("each scenario needs one cost")
        self.add(0, floats_of(costs), is_ray)

    def play(self):
        """The value and the best λ. If rounding got in the way, NaN and the λ before."""
        with nogil:
            value = self.solve()
        return value, copied(FLOATS, self.shares, self.scenario_count)

    def cost_of(self, costs):
        """What a solution's column is worth against the best λ. If that is below the value, it changes the game."""
        cdef double total = 0
        if size_of(costs) != self.scenario_count:
            raise ValueError("each scenario needs one cost")
        given = floats_of(costs)
        for row in range(self.scenario_count):
            total += self.shares[row] * (given[row] - (self.shift if row < self.first_side else 0))
        return self.shift + total

    cdef void clear(self, double lower_bound, double scale) noexcept nogil:
        for scenario in range(self.scenario_count):
            self.values[scenario], self.basic[scenario] = right_side(self, scenario), -1 - scenario
        self.values[self.scenario_count], self.count, self.shift, self.scale = 0.0, 0, lower_bound - scale, scale

    cdef void add(self, int64_t name, Floats costs, bint is_ray) noexcept nogil:
        cdef int64_t last = self.scenario_count, new = self.count
        if new < self.most_columns:
            self.count += 1
        else:
            new = least_promising(self)
        shift, column = 0.0 if is_ray else self.shift, row_of(self, new)
        self.nonbasic[new], column[last] = name, 0.0 if is_ray else -1.0
        for row in range(last):
            column[row] = entry_of(self, costs, -1 - self.basic[row], shift) if self.basic[row] < 0 else 0.0
        for index in range(self.count):
            if self.nonbasic[index] < 0:
                entry = entry_of(self, costs, -1 - self.nonbasic[index], shift)
                add_scaled(column, row_of(self, index), entry, last + 1)

    cdef double solve(self) noexcept nogil:
        cdef int64_t last = self.scenario_count, entering, leaving
        cdef double total = 0, steepest, ratio
        for _ in range(100 + 20 * self.count):
            entering, steepest = -1, -OPTIMAL_WITHIN
            for index in range(self.count):
                if row_of(self, index)[last] < steepest:
                    entering, steepest = index, row_of(self, index)[last]
            if entering < 0:
                break
            leaving, ratio, column = -1, INFINITY, row_of(self, entering)
            for row in range(last):
                if column[row] > SMALLEST_PIVOT and max(self.values[row], 0.0) < ratio * column[row]:
                    leaving, ratio = row, max(self.values[row], 0.0) / column[row]
            if leaving < 0:
                return NAN
            pivot_on(self, entering, leaving, ratio)
        for index in range(self.count):
            if self.nonbasic[index] < 0:
                total += max(row_of(self, index)[last], 0.0) * right_side(self, -1 - self.nonbasic[index])
        if not 0 < total < INFINITY:
            return NAN
        for row in range(last):
            self.shares[row] = 0.0
        for index in range(self.count):
            if self.nonbasic[index] < 0:
                self.shares[-1 - self.nonbasic[index]] = max(row_of(self, index)[last], 0.0) / total
        for row in range(self.first_side, last):
            self.shares[row] *= self.scale / self.units[row - self.first_side]
        return self.shift + self.scale / self.values[last]


cdef inline double right_side(MatrixGame game, int64_t row) noexcept nogil:
    return 1.0 if row < game.first_side else ELASTICITY


cdef inline double entry_of(MatrixGame game, Floats costs, int64_t row, double shift) noexcept nogil:
    if row < game.first_side:
        return (costs[row] - shift) / game.scale
    return costs[row] / game.units[row - game.first_side]


cdef inline Floats row_of(MatrixGame game, int64_t index) noexcept nogil:
    return game.table + index * (game.scenario_count + 1)


cdef int64_t least_promising(MatrixGame game) noexcept nogil:
    """The column to drop when there is no room for another."""
    cdef int64_t last = game.scenario_count, worst = -1
    for index in range(game.count):
        if game.nonbasic[index] >= 0 and (worst < 0 or row_of(game, index)[last] > row_of(game, worst)[last]):
            worst = index
    if worst < 0:  # only rounding can make all of them slacks
        game.clear(game.shift + game.scale, game.scale)
        game.count = 1
    return max(worst, 0)


cdef void pivot_on(MatrixGame game, int64_t entering, int64_t leaving, double amount) noexcept nogil:
    column, size = row_of(game, entering), game.scenario_count + 1
    pivot = column[leaving]
    add_scaled(game.values, column, -amount, size)
    game.values[leaving] = amount
    for index in range(game.count):
        factor = row_of(game, index)[leaving] / pivot
        if index != entering and factor != 0:
            add_scaled(row_of(game, index), column, -factor, size)
            row_of(game, index)[leaving] = factor
    for row in range(size):
        column[row] /= -pivot
    column[leaving] = 1 / pivot
    game.basic[leaving], game.nonbasic[entering] = game.nonbasic[entering], game.basic[leaving]
