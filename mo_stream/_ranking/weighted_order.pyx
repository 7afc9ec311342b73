"""The solutions that the partition finds under some integer weights, with their costs in the caller's units."""

cimport cython
from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.math cimport INFINITY, fabs, ldexp, nextafter
from libc.stdint cimport int64_t
from libc.stdlib cimport free, llabs

from .._model.amounts cimport Keys
from .._model.fields cimport Constructor
from .._support.arrays cimport NEVER, Ints, ints_of, length_of, resized
from .._support.ledger cimport Ledger, LedgerRanker, next_change, visit
from .._support.usage cimport Usage

from .._model.costs import TOLERANCE
from .._model.solution import constructor
from .murty import murty_ranker
from .partition import partition

cdef Constructor SOLUTIONS = constructor
cdef int CELL = 3  # the place of `_cell` among their fields
cdef double CLOSE = TOLERANCE
cdef int64_t MOST_SUMMED = 8  # scenarios; each takes a word for every cell


@cython.final
cdef class WeightedOrder:
    """Iterates from the `first` optimum on.

    If |h| falls below `small`, the stream goes on from that solution with
    `careful(costs, weights, first usage, solution, rest, h before)`.
    """

    cdef Order origin
    cdef object family
    cdef object first
    cdef object later
    cdef int64_t rank
    cdef double small
    cdef object careful
    cdef object successor
    cdef object latest_h

    def __init__(self, problem, weights, first, ending, double small=0, careful=None, /):
        self.origin, self.family, self.first = Order.__new__(Order), problem._family, first
        self.small, self.careful = small, careful
        describe(self.origin, problem, weights, first.usage, ending)

    def __iter__(self):
        return self

    def __next__(self):
        if self.successor is not None:
            return next(self.successor)
        if self.rank == 1 and self.later is None:
            family, weights, first = self.family, self.origin.weights.values, self.first
            ranker = family.ranker(weights, first) or murty_ranker(family.cheapest, family.box, weights, first.usage)
            self.origin.ranker, self.later, self.first = ranker, partition(ranker), None
            self.origin.ledgered = ranker if isinstance(ranker, LedgerRanker) else None
            self.origin.change = None if self.origin.denominator is None else ranker.change
        extra, cell = next(self.later) if self.rank else (0, self.origin.first)
        self.rank += 1
        h = h_of(self.origin, extra)
        solution = SOLUTIONS.new(self.rank, h, self.origin, cell, extra)
        if self.small and fabs(h) < self.small:
            origin, h_before = self.origin, self.latest_h
            self.successor = self.careful(origin.costs, origin.weights, origin.first, solution, rest_of(self), h_before)
            return next(self.successor)
        self.latest_h = h
        return solution


cdef WeightedOrder rest_of(WeightedOrder order):
    cdef WeightedOrder rest = WeightedOrder.__new__(WeightedOrder)
    rest.origin, rest.family, rest.first = order.origin, order.family, order.first
    rest.later, rest.rank = order.later, order.rank
    return rest


@cython.final
cdef class Order:
    """The `Origin` of a stream's solutions."""

    cdef readonly object labels
    cdef readonly tuple lam
    cdef readonly int sign
    cdef readonly object ending
    cdef readonly object weights
    cdef Keys keys
    cdef object costs
    cdef object values
    cdef object divisor
    cdef bint integer
    cdef bint h_is_g
    cdef object ranker
    cdef LedgerRanker ledgered  # the same, if it is one
    cdef object change  # of the ranker, where adding it to the first totals loses nothing
    cdef Usage first
    cdef tuple first_totals
    # h is (least + extra weight) / denominator / divisor; or on a grid, where `denominator` is None, as follows.
    cdef object least
    cdef object denominator
    cdef double grid_start
    cdef double grid_unit
    cdef double largest
    cdef Ints sums  # the totals of the first `summed` cells of the ranker
    cdef int64_t summed  # -1 if there are to be none
    cdef int64_t sums_room

    def __dealloc__(self):
        free(self.sums)

    cpdef Usage usage(self, solution):
        cell = SOLUTIONS.field(solution, CELL)
        if type(cell) is Usage:
            return cell
        if self.ledgered is None:
            return self.ranker.usage(cell)
        cdef int64_t number = cell
        self.ledgered.check_cell(number)
        visit(&self.ledgered.ledger, number)
        return self.ledgered.read()

    def x(self, solution, /):
        return self.keys.amounts(self.usage(solution))

    def nodes(self, solution, /):
        return self.labels.nodes(self.usage(solution)) if self.labels.has_nodes else None

    def g(self, solution, /):
        if self.h_is_g:
            return solution.h
        cell = SOLUTIONS.field(solution, CELL)
        if self.integer and self.change is not None and has_sums(self, cell):
            return self.sign * largest_sum(self, cell)
        f = solution.f
        worst = f[0]
        for cost in <tuple?>f:
            if cost > worst if self.sign > 0 else cost < worst:
                worst = cost
        return worst

    def f(self, solution, /):
        if self.h_is_g:
            return (solution.h,)
        cell = solution._cell
        if self.change is not None and has_sums(self, cell):
            totals = [self.sums[<int64_t>cell * len(self.lam) + scenario] for scenario in range(len(self.lam))]
        elif self.change is not None and type(cell) is not Usage:
            totals = (<Usage?>self.change(cell)).totals(self.values, self.first_totals)
        else:
            totals = self.usage(solution).totals(self.values, self.costs.offsets)
        if self.integer:
            return tuple(totals if self.sign > 0 else [-total for total in totals])
        h = solution.h
        if len(self.lam) == 1 and fabs(self.sign * <double>totals[0] - <double>h) <= CLOSE * fabs(totals[0]):
            return (h,)
        # h is worked out another way, and its last digits must not break h ≤ g, or h = g for one scenario.
        f, worst = [self.costs.outer(total) for total in totals], totals.index(max(totals))
        if f[worst] != h and (len(f) == 1 or self.sign * f[worst] < self.sign * h):
            size = self.usage(solution).size(self.values, worst) + abs(self.costs.offsets[worst])
            f[worst] = h if abs(f[worst] - h) <= CLOSE * size / self.divisor else f[worst]
        return tuple(f)

    def bound(self, solution, /):
        if self.h_is_g or not self.integer:
            return solution.h
        return self.sign * -(-(self.least + solution._extra) // self.denominator)

    def tolerance(self, solution, /):
        if self.denominator is not None:
            return 0
        usage = self.usage(solution)
        return self.costs.tolerance(usage, self.costs.of(usage)) / self.divisor


cdef int64_t largest_sum(Order origin, int64_t cell) except? -1:
    cdef int64_t count = len(origin.lam), largest = -NEVER
    for scenario in range(count):
        largest = max(largest, origin.sums[cell * count + scenario])
    return largest


cdef bint has_sums(Order origin, cell) except -1:
    """Add each cell's own changes to its parent's totals, up to this cell. False if they might overflow.

    For a ranker with `change`, whose ledger has the amounts in its first slots.
    """
    cdef int64_t count = len(origin.lam), width, last, at, own
    cdef double moved, largest
    if type(cell) is Usage or origin.ledgered is None or origin.summed < 0 or count > MOST_SUMMED:
        return False
    cdef LedgerRanker ranker = origin.ledgered
    last = cell
    ranker.check_cell(last)
    if last < origin.summed:
        return True
    if origin.summed == 0 and max(map(abs, origin.first_totals)) >= NEVER >> 1:
        origin.summed = -1
        return False
    values, width, largest = ints_of(origin.values), length_of(origin.values, 1), origin.largest
    if last >= origin.sums_room:
        origin.sums = <Ints>resized(origin.sums, (2 * last + 64) * count, sizeof(int64_t))
        origin.sums_room = 2 * last + 64
    for scenario in range(0 if origin.summed else count):
        origin.sums[scenario] = origin.first_totals[scenario]
    cdef Ledger ledger = ranker.ledger
    for own in range(max(origin.summed, 1), last + 1):
        sums, above, moved = origin.sums + own * count, origin.sums + ledger.cells[own].parent * count, 0
        for scenario in range(count):
            sums[scenario], moved = above[scenario], max(moved, <double>llabs(above[scenario]))
        at = ledger.cells[own - 1].changes_end
        while at < ledger.cells[own].changes_end:
            one = next_change(&ledger, &at)
            if one.slot < width:
                moved += largest * llabs(one.delta)
                if moved >= NEVER:
                    origin.summed = -1
                    return False
                for scenario in range(count):
                    sums[scenario] += values[scenario * width + one.slot] * one.delta
    origin.summed = last + 1
    return True


cdef int describe(Order origin, problem, weights, Usage first, ending) except -1:
    costs, multipliers = problem._costs, weights.multipliers
    origin.labels, origin.ending = problem._labels, ending
    origin.keys = origin.labels.keys
    origin.costs, origin.values, origin.sign, origin.divisor = costs, costs.values, costs.sign, costs.divisor
    origin.weights, origin.lam, origin.integer, origin.largest = weights, weights.lam, costs.integer, costs.largest
    origin.first, origin.first_totals = first, tuple(first.totals(origin.values, costs.offsets))
    origin.least = origin.first_totals[0] if len(origin.lam) == 1 else weights.summed(origin.first_totals)
    if multipliers is None:
        origin.grid_start, origin.grid_unit = origin.least, weights.unit
    else:
        origin.denominator, origin.h_is_g = sum(multipliers), len(origin.lam) == 1
    return 0


cdef object h_of(Order origin, extra):
    """It is monotone in the extra weight over the first solution, so order survives rounding."""
    cdef double value
    cdef int overflow = 0
    if origin.denominator is None:
        value = PyLong_AsLongLongAndOverflow(extra, &overflow)  # much quicker than the general way to a float
        value = <double>extra if overflow else value
        return origin.sign * (origin.grid_start + value * origin.grid_unit) / <double>origin.divisor + 0.0
    total = origin.least + extra
    if origin.integer and origin.h_is_g:
        return total if origin.sign > 0 else -total
    if type(origin.divisor) is float:
        return origin.sign * <double>(total / origin.denominator) / <double>origin.divisor + 0.0
    denominator = origin.denominator * origin.divisor
    value = total / denominator
    # Beyond 2^53, rounding up could carry h past g.
    if origin.integer and fabs(value) >= ldexp(1, 53) and int(<object>value) * denominator > total:
        value = nextafter(value, -INFINITY)
    return origin.sign * value + 0.0
