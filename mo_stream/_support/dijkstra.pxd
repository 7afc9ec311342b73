# Scratch space for many runs of Dijkstra's algorithm on one graph. A run costs only as much as it explores.

from libc.stdint cimport int32_t, int64_t

from .arrays cimport NEVER, Memory, SmallInts
from .heap cimport Entries, Entry, precedes


cdef struct Label "mo_label":
    int64_t lead  # NEVER less the distance, so that memory that is all zero has reached nothing
    int32_t via
    int32_t place  # in the heap, or -1 once settled


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_label, Labels);"""
    ctypedef Label* Labels


cdef struct Dijkstra:
    Labels labels
    SmallInts reached
    int64_t reached_count
    Entries heap
    int64_t heap_size


cdef inline int prepare_dijkstra(Dijkstra* run, Memory memory, int64_t node_count) except -1:
    run.labels = <Labels>memory.zeroed(node_count, sizeof(Label))
    run.reached = <SmallInts>memory.take(node_count, sizeof(int32_t))
    run.heap = <Entries>memory.take(node_count, sizeof(Entry))
    run.reached_count = run.heap_size = 0
    return 0


cdef inline int64_t distance_to(Dijkstra* run, int64_t node) noexcept nogil:
    return NEVER - run.labels[node].lead


cdef inline bint is_settled(Dijkstra* run, int64_t node) noexcept nogil:
    return run.labels[node].lead != 0 and run.labels[node].place < 0


cdef inline void forget(Dijkstra* run) noexcept nogil:
    for index in range(run.reached_count):
        run.labels[run.reached[index]].lead = 0
    run.reached_count = run.heap_size = 0


cdef inline void start_at(Dijkstra* run, int64_t node, int64_t distance) noexcept nogil:
    """Forget the last run, and begin one with `node` alone in the heap."""
    forget(run)
    reach(run, node, distance, -1)


cdef inline void reach(Dijkstra* run, int64_t node, int64_t distance, int64_t via) noexcept nogil:
    """Note a way to `node`, if it is the shortest so far."""
    if distance < distance_to(run, node):
        if run.labels[node].lead == 0:
            run.reached[run.reached_count], run.labels[node].place = node, -1
            run.reached_count += 1
        run.labels[node].via = via
        enqueue(run, node, distance)


cdef inline void enqueue(Dijkstra* run, int64_t node, int64_t distance) noexcept nogil:
    """For a node that has been reached, and is either settled or further away than `distance`."""
    cdef Entry entry = Entry(distance, node)
    cdef int64_t hole = run.labels[node].place
    heap, labels = run.heap, run.labels
    if hole < 0:
        hole = run.heap_size
        run.heap_size += 1
    while hole > 0 and precedes(entry, heap[(hole - 1) >> 1]):
        heap[hole] = heap[(hole - 1) >> 1]
        labels[heap[hole].item].place = hole
        hole = (hole - 1) >> 1
    heap[hole] = entry
    labels[node].lead, labels[node].place = NEVER - distance, hole


cdef inline int64_t settle_next(Dijkstra* run, int64_t cutoff) noexcept nogil:
    """The nearest node not yet settled, or -1 if there is none within `cutoff`."""
    heap, labels, size = run.heap, run.labels, run.heap_size - 1
    if size < 0 or heap[0].key > cutoff:
        return -1
    cdef Entry last = heap[size]
    cdef int64_t nearest = heap[0].item, hole = 0, below = 1
    while below < size:
        below += precedes(heap[below + 1], heap[below])
        if not precedes(heap[below], last):
            break
        heap[hole] = heap[below]
        labels[heap[hole].item].place = hole
        hole, below = below, 2 * below + 1
    heap[hole], labels[last.item].place = last, hole
    labels[nearest].place, run.heap_size = -1, size
    return nearest
