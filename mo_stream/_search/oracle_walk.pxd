from libc.stdint cimport int64_t

from .._ranking.matrix_game cimport MatrixGame
from .._support.arrays cimport Flags, Floats, Ints
from .branching cimport CompiledWalk


cdef enum:
    ASK = 4  # an event, after those of `branching`


cdef enum Reply:
    UNASKED
    ANSWERED
    PRICED  # answered, with `penalty`
    NO_SOLUTION


cdef class OracleWalk(CompiledWalk):
    cdef MatrixGame game
    cdef Floats costs  # a row for each element
    cdef Floats norms
    cdef double noise
    cdef double step
    cdef double weight_limit
    cdef Ints order  # the free elements first; fixing one moves it just past them, so a count is enough to undo that
    cdef int64_t free_count
    cdef Flags fixed_at
    cdef Floats lam
    cdef Floats mixed
    cdef Ints weights
    cdef double unit
    cdef Flags answer
    cdef Ints penalty
    cdef double slack
    cdef Reply reply
    cdef Flags pool  # a stack of solutions; those from `pool_start` on lie in the current cell
    cdef Floats pool_totals
    cdef int64_t pool_start
    cdef int64_t pool_end
    cdef int64_t pool_room
    cdef int64_t rounds
    cdef double bound
    cdef Floats best_lam
    cdef Ints level_free_count
    cdef Ints level_pool_start  # of each level's other side
    cdef Floats level_lam
    cdef Floats excess
    cdef Floats share
    cdef int64_t work

    cdef int resume(self, Floats limits, Floats worth) noexcept nogil
