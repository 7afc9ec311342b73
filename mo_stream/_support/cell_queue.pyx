"""The queue of the binary partition: a radix heap, which suits bounds that never fall below the last one taken."""

cimport cython
from cpython.long cimport PyLong_AsLongLongAndOverflow, PyLong_AsUnsignedLongLongMask
from cpython.ref cimport Py_DECREF, Py_INCREF, PyObject
from libc.stdint cimport int64_t, uint64_t, uintptr_t
from libc.stdlib cimport free

from .arrays cimport NEVER, block_at, resized
from .usage cimport highest_bit, lowest_bit


cdef struct Waiting "mo_waiting":
    uint64_t bound  # modulo 2^64, which is enough since all bounds lie within 2^62 of the last one
    int64_t extra
    uintptr_t cell  # a reference; or, to spare the object, twice a small int plus one


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_waiting, Line);"""
    ctypedef Waiting* Line


cdef struct Bucket:
    Line line
    int64_t count
    int64_t room


cdef enum:
    SMALL = 1 << 30
    FIRST_ROOM = 6
    FIRST_LINES = 12
    KEPT_ROOM = 1024


@cython.final
@cython.no_gc
cdef class CellQueue:
    """Iterating takes out `(cell, cost, bound)` by ascending bound, and among equal ones the oldest first."""

    # Bucket 0 has the bounds equal to `last`, and bucket b those whose highest bit that differs from it is b - 1.
    cdef Bucket[65] buckets
    cdef uint64_t occupied  # bit b - 1 for bucket b
    cdef int64_t taken  # from bucket 0
    cdef uint64_t last
    cdef object last_in_full
    cdef Waiting[FIRST_ROOM * FIRST_LINES] first_lines  # so that a short stream allocates nothing
    cdef int first_lines_used
    cdef bint is_small  # whether `last` is all of it

    def __cinit__(self):
        self.last_in_full, self.is_small = 0, True

    def __dealloc__(self):
        for number in range(65):
            if self.buckets[number].line == NULL:
                continue
            for index in range(self.taken if number == 0 else 0, self.buckets[number].count):
                if not self.buckets[number].line[index].cell & 1:
                    Py_DECREF(<object><PyObject*>self.buckets[number].line[index].cell)
            if self.buckets[number].room > FIRST_ROOM:
                free(self.buckets[number].line)

    def add(self, cell, cost, int64_t extra, /):
        """Let a cell wait under the bound `cost + extra`, unless `extra` is NEVER."""
        cdef int overflow = 0
        cdef int64_t number = -1
        if extra >= NEVER:
            return
        cdef Waiting waiting = Waiting(PyLong_AsUnsignedLongLongMask(cost) + extra, extra, <uintptr_t><PyObject*>cell)
        if <int64_t>(waiting.bound - self.last) < 0:
            raise RuntimeError("a ranker gave a bound below the one before; please report this")
        if type(cell) is int:
            number = PyLong_AsLongLongAndOverflow(cell, &overflow)
        if 0 <= number < SMALL:
            waiting.cell = 2 * number + 1
        make_room(self, bucket_of(self.last, waiting.bound), 1)
        place(self, waiting)
        if not waiting.cell & 1:
            Py_INCREF(cell)

    def __iter__(self):
        return self

    def __next__(self):
        if self.taken == self.buckets[0].count:
            if not self.occupied:
                raise StopIteration
            refill(self)
        waiting = self.buckets[0].line[self.taken]
        cell = <object>(waiting.cell >> 1) if waiting.cell & 1 else <object><PyObject*>waiting.cell
        self.taken += 1
        if not waiting.cell & 1:
            Py_DECREF(cell)
        if self.taken >= KEPT_ROOM and 2 * self.taken >= self.buckets[0].count:
            close_up(self)
        cost = <object><int64_t>(self.last - waiting.extra) if self.is_small else self.last_in_full - waiting.extra
        return cell, cost, self.last_in_full


cdef inline int bucket_of(uint64_t last, uint64_t bound) noexcept:
    return 0 if bound == last else 1 + highest_bit(bound ^ last)


cdef inline int make_room(CellQueue queue, int number, int64_t more) except -1:
    bucket = &queue.buckets[number]
    return enlarge(queue, bucket, more) if bucket.count + more > bucket.room else 0


cdef int enlarge(CellQueue queue, Bucket* bucket, int64_t more) except -1:
    room = max(bucket.count + more, 4 * FIRST_ROOM, 2 * bucket.room)
    if bucket.room > FIRST_ROOM:
        line = <Line>resized(bucket.line, room, sizeof(Waiting))
    elif bucket.count + more <= FIRST_ROOM and queue.first_lines_used < FIRST_LINES:
        line = <Line>block_at(&queue.first_lines[FIRST_ROOM * queue.first_lines_used], FIRST_ROOM * sizeof(Waiting))
        room, queue.first_lines_used = FIRST_ROOM, queue.first_lines_used + 1
    else:
        line = <Line>resized(NULL, room, sizeof(Waiting))
        for index in range(bucket.count):
            line[index] = bucket.line[index]
    bucket.line, bucket.room = line, room
    return 0


cdef inline void place(CellQueue queue, Waiting waiting) noexcept:
    number = bucket_of(queue.last, waiting.bound)
    bucket = &queue.buckets[number]
    bucket.line[bucket.count] = waiting
    bucket.count += 1
    if number:
        queue.occupied |= (<uint64_t>1) << (number - 1)


cdef void close_up(CellQueue queue) noexcept:
    """Drop what has been taken from bucket 0, which an endless tie never empties."""
    bucket = &queue.buckets[0]
    for index in range(queue.taken, bucket.count):
        bucket.line[index - queue.taken] = bucket.line[index]
    bucket.count, queue.taken = bucket.count - queue.taken, 0


cdef int refill(CellQueue queue) except -1:
    """Move on to the least bound. Its bucket's cells all go to lower buckets, in their order."""
    cdef int64_t[65] arriving
    cdef int number = 1 + lowest_bit(queue.occupied), lower
    bucket = &queue.buckets[number]
    rise = bucket.line[0].bound - queue.last
    for index in range(1, bucket.count):
        rise = min(rise, bucket.line[index].bound - queue.last)
    least = queue.last + rise
    # Whatever can fail comes first, so that no cell is ever in two places.
    queue.buckets[0].count = queue.taken = 0
    if bucket.count <= FIRST_ROOM:
        for index in range(bucket.count):
            make_room(queue, bucket_of(least, bucket.line[index].bound), bucket.count)
    else:
        for lower in range(number):
            arriving[lower] = 0
        for index in range(bucket.count):
            arriving[bucket_of(least, bucket.line[index].bound)] += 1
        for lower in range(number):
            make_room(queue, lower, arriving[lower])
    queue.is_small = queue.is_small and least < <uint64_t>NEVER
    queue.last_in_full = <object><int64_t>least if queue.is_small else queue.last_in_full + rise
    queue.last = least
    for index in range(bucket.count):
        place(queue, bucket.line[index])
    bucket.count = 0
    queue.occupied &= queue.occupied ^ ((<uint64_t>1) << (number - 1))
    if bucket.room > KEPT_ROOM:
        free(bucket.line)
        bucket.line, bucket.room = NULL, 0
    return 0
