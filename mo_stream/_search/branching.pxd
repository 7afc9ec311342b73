# What the depth-first walks share: the trail of decisions, and learning which element to branch on.

from libc.stdint cimport int64_t

from .._support.arrays cimport Floats, Ints, Memory


cdef enum:
    # The values of `Event`.
    DONE
    FOUND
    PAUSED
    FULL


cdef struct Level "mo_level":
    int64_t element
    int64_t amount
    bint above
    bint sibling_open
    int64_t mark  # the walk's own note of how to return here
    double parent_bound
    double fraction  # by how much the relaxation exceeded `amount`


cdef struct Experience "mo_experience":
    # Downward and upward: the gains in bound per unit, summed, and their number.
    double[2] gain
    double[2] count


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_level, Levels); MO_ARRAY(struct mo_experience, Experiences);"""
    ctypedef Level* Levels
    ctypedef Experience* Experiences


cdef struct Trail:
    Levels levels
    int64_t depth
    int64_t most_depth
    bint learnt  # whether the gain of the last decision is recorded
    Experiences experience  # that of the scenarios, whose columns are `column_of` each element
    Ints column_of
    Experience typical  # summed over all elements
    Floats reported  # the solution last reported
    bint has_reported


cdef class CompiledWalk:
    cdef Memory memory
    cdef Trail trail
    cdef int64_t size
    cdef Ints element_of
    cdef object base
    cdef int64_t scenario_count
    cdef Floats base_totals

    cdef int open_walk(self, object scenarios, object columns, object base, int64_t most_depth) except -1
    cdef Floats checked_limits(self, object limits) except *


cdef inline Level* last_level(Trail* trail) noexcept nogil:
    return &trail.levels[trail.depth - 1]


cdef inline Experience* experience_of(Trail* trail, int64_t element) noexcept nogil:
    return &trail.experience[trail.column_of[element]]


cdef inline void descend(Trail* trail, Level level) noexcept nogil:
    trail.levels[trail.depth] = level
    trail.depth, trail.learnt = trail.depth + 1, False


cdef inline bint backtrack(Trail* trail) noexcept nogil:
    """Turn the deepest decision whose other side is still to visit; False if there is none."""
    while trail.depth > 0 and not last_level(trail).sibling_open:
        trail.depth -= 1
    if trail.depth == 0:
        return False
    level = last_level(trail)
    level.sibling_open, level.above, trail.learnt = False, not level.above, False
    return True


cdef inline void record(Trail* trail, int64_t element, bint above, double gain, double fraction) noexcept nogil:
    distance = 1 - fraction if above else fraction
    if distance > 1e-3:
        rate, own = max(gain, 0.0) / distance, experience_of(trail, element)
        own.gain[above] += rate
        own.count[above] += 1
        trail.typical.gain[above] += rate
        trail.typical.count[above] += 1


cdef inline void learn(Trail* trail, double bound) noexcept nogil:
    """Note the bound that the last decision led to."""
    if not trail.learnt:
        level = last_level(trail)
        record(trail, level.element, level.above, bound - level.parent_bound, level.fraction)
        trail.learnt = True


cdef inline double expected_gain(Trail* trail, int64_t element, bint above, double fraction) noexcept nogil:
    """The likely rise of the bound on one side. One typical observation stands in for missing ones."""
    own, usual = experience_of(trail, element), (trail.typical.gain[above] + 1e-30) / (trail.typical.count[above] + 1)
    return (own.gain[above] + usual) / (own.count[above] + 1) * (1 - fraction if above else fraction)


cdef inline bint is_news(Trail* trail, Floats solution, int64_t size) noexcept nogil:
    """Whether a solution differs from the one last reported, which it then becomes."""
    cdef bint differs = not trail.has_reported  # a cell with no free element has a solution too
    for element in range(size):
        differs |= trail.reported[element] != solution[element]
        trail.reported[element] = solution[element]
    trail.has_reported = True
    return differs
