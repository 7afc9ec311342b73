"""The base of the compiled walks, which report in the family's own element numbers."""

from .._support.arrays cimport FLOATS, INTS, copied, floats_of, ints_of, length_of, size_of
from .._support.usage cimport usage_of_dense

from .._model.walks import Decision


cdef class CompiledWalk:
    """A `Walk` over some `columns` of the scenarios. It numbers their elements from 0, and measures from `base`."""

    cdef int open_walk(self, object scenarios, object columns, object base, int64_t most_depth) except -1:
        self.memory = Memory()
        memory = self.memory
        self.size, self.base, self.scenario_count = size_of(columns), base, length_of(scenarios.costs, 0)
        trail = &self.trail
        trail.levels, trail.most_depth = <Levels>memory.take(most_depth, sizeof(Level)), most_depth
        trail.experience = <Experiences>memory.borrow(scenarios.experience, FLOATS)
        trail.column_of = <Ints>memory.borrow(columns, INTS)
        trail.reported, trail.learnt = memory.floats(self.size), True
        self.element_of, self.base_totals = memory.ints(self.size), memory.floats(self.scenario_count)
        elements, origin, amounts = ints_of(scenarios.elements), ints_of(scenarios.origin), ints_of(base)
        for index in range(self.size):
            self.element_of[index] = elements[trail.column_of[index]]
            for side in range(2):
                trail.typical.gain[side] += experience_of(trail, index).gain[side]
                trail.typical.count[side] += experience_of(trail, index).count[side]
        costs, width = floats_of(scenarios.costs), size_of(scenarios.elements)
        for column in range(width):
            moved = amounts[elements[column]] - origin[column]
            for scenario in range(self.scenario_count if moved else 0):
                self.base_totals[scenario] += costs[scenario * width + column] * moved
        return 0

    cdef Floats checked_limits(self, object limits) except *:
        if size_of(limits) != self.scenario_count:
            raise ValueError("each scenario needs one limit")
        return floats_of(limits)

    def found(self):
        array = copied(INTS, ints_of(self.base), size_of(self.base))
        amounts = ints_of(array)
        for index in range(self.size):
            amounts[self.element_of[index]] += <int64_t>self.trail.reported[index]
        return usage_of_dense(amounts, size_of(array))

    def frontier(self):
        base, steps = ints_of(self.base), []
        for depth in range(self.trail.depth):
            level = self.trail.levels[depth]
            element = self.element_of[level.element]
            steps.append((Decision(element, base[element] + level.amount, level.above), level.sibling_open))
        return steps
