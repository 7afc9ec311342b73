# cython: nonecheck=False
# That check forbids `+=` on a field without the GIL.
"""Label setting: the paths that no other beats in every row, by ascending g (Martins 1984, with the bounds of A*).

A label is a path from the source. Its estimate in a row is its cost there plus the distance on to the target, and its
key is the largest estimate in a scenario. Keys never fall along a path, so labels are settled in the order of their
keys. A label is dropped if one settled at its node is no worse in any row, or one at the target in any scenario.
Lengths are at least 0, so that drops every cycle.

Labels wait in a heap. Once that is large, those whose turn is some way off wait unsorted in a ring of buckets first.
The time goes to fetching memory, so a bucket is several lists that are read side by side.
"""

cimport cython
from libc.math cimport ceil, fabs
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from ..._support.arrays cimport NEVER, Ints, Memory, SmallInts, prefetch, resized
from ..._support.usage cimport Usage, blank_usage
from .best cimport Digraph, TreeToTarget


cdef enum:
    MOST_ROWS = 24
    NO_LABEL = 0  # so that memory that is all zero has none
    SMALL_HEAP = 256
    BUCKETS = 4096
    LANES = 8
    WORK_PER_LABEL = 70
    WORK_PER_COMPARISON = 5


cdef struct Step "mo_step":
    int32_t parent
    int32_t arc
    int32_t node
    int32_t earlier  # the label before it in its list: a bucket, those settled at its node, or the unused ones
    int64_t key


cdef struct Waiting "mo_waiting":
    int64_t key
    float total  # of the estimates: among equal keys, a label goes before those that it beats
    int32_t label


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_step, Steps); MO_ARRAY(struct mo_waiting, Queue);"""
    ctypedef Step* Steps
    ctypedef Waiting* Queue


@cython.final
cdef class Labels:
    """The rows are the lengths of `trees`, with `starts` added: first the scenarios, then those that must end ≤ 0.

    No key is below 0. With `guide=(base, unit)`, the last tree is no row, and only raises keys to base + unit × its
    estimate.
    """

    cdef readonly int64_t work
    cdef readonly int64_t count
    cdef Digraph graph
    cdef tuple owned
    cdef void* trees[MOST_ROWS + 1]
    cdef int64_t target
    cdef int64_t scenario_count
    cdef int64_t row_count
    cdef int64_t width
    cdef double guide_base
    cdef double guide_unit
    cdef Memory memory
    cdef SmallInts latest  # settled at each node
    cdef Ints leads  # NEVER less the least estimate settled at each node in each row
    # An open node has its number of moves, and then for each its arc and head in one word, and
    # what it adds to each estimate.
    cdef Ints moves
    cdef Ints moves_of  # 0 until the node is open
    cdef int64_t moves_used
    cdef Steps steps
    cdef Ints estimates
    cdef Queue queue
    cdef int64_t waiting
    cdef SmallInts ring
    cdef int64_t in_ring
    cdef int64_t bucket  # of a key is key >> shift. The ring has only later ones, and the heap begins with no later one
    cdef int shift
    cdef int64_t room
    cdef int64_t unused
    cdef int64_t given_key

    def __init__(self, tuple trees not None, starts, int64_t scenario_count, int64_t source, guide=None):
        cdef int64_t[MOST_ROWS + 1] first
        cdef TreeToTarget tree
        self.owned, self.width, self.row_count, self.memory = trees, len(trees), len(starts), Memory()
        if not 0 < scenario_count <= self.row_count <= MOST_ROWS or self.width != self.row_count + (guide is not None):
            raise ValueError("each row needs one tree and one start")
        for index in range(self.width):
            tree = <TreeToTarget?>trees[index]
            self.trees[index], self.graph, self.target = <void*>tree, tree.graph, tree.target
        self.scenario_count, self.count, self.given_key = scenario_count, 1, NEVER
        self.guide_base, self.guide_unit = guide or (0.0, 0.0)
        self.latest = <SmallInts>self.memory.zeroed(self.graph.node_count, sizeof(int32_t))
        self.leads = self.memory.filled(self.graph.node_count * self.row_count, 0)
        self.ring = <SmallInts>self.memory.zeroed(BUCKETS * LANES, sizeof(int32_t))
        self.moves = self.memory.ints(1 + self.graph.node_count + self.graph.arc_count * (1 + self.width))
        self.moves_of, self.moves_used = self.memory.filled(self.graph.node_count, 0), 1
        make_room(self, 1)
        for index in range(self.width):
            first[index] = starts[index] if index < self.row_count else 0
        with nogil:
            if add_distances(self, first, source):
                add(self, first, Step(NO_LABEL, -1, source, NO_LABEL, 0), NEVER)

    def __dealloc__(self):
        free(self.steps)
        free(self.estimates)
        free(self.queue)

    @property
    def least_key(self):
        """That of the path that `run` has just given, or else of the next label. NEVER at the end."""
        return min(self.given_key, self.queue[0].key if self.waiting else NEVER)

    def run(self, int64_t ceiling, int64_t budget):
        """The next path, or None after about `budget` of work. Whatever has a g above `ceiling` is dropped for good."""
        cdef int64_t label = NO_LABEL, needed = 0, pause_at = self.work + budget
        self.given_key = NEVER
        while label == NO_LABEL and self.waiting and self.work < pause_at:
            make_room(self, needed)
            with nogil:
                label = settle(self, ceiling, pause_at, &needed)
        return None if label == NO_LABEL else path_of(self, label)


cdef int make_room(Labels labels, int64_t needed) except -1:
    cdef int64_t room = 2 * (labels.count + needed) + 1000
    if labels.count + needed > labels.room:
        if room >= 1 << 31:
            raise MemoryError("a search can have at most 2^30 labels")
        labels.steps = <Steps>resized(labels.steps, room, sizeof(Step))
        labels.estimates = <Ints>resized(labels.estimates, room * labels.width, sizeof(int64_t))
        labels.queue = <Queue>resized(labels.queue, room, sizeof(Waiting))
        labels.room = room
    return 0


cdef int64_t settle(Labels labels, int64_t ceiling, int64_t pause_at, int64_t* needed) noexcept nogil:
    """Go on up to a label at the target, or until the work is done or there is `needed` room for more labels."""
    cdef int64_t[MOST_ROWS + 1] longer
    cdef int64_t width = labels.width, rows = labels.row_count
    while labels.waiting and labels.work < pause_at:
        key, label = labels.queue[0].key, labels.queue[0].label
        node, own = labels.steps[label].node, labels.estimates + label * width
        move = labels.moves + (labels.moves_of[node] or open_node(labels, node))
        needed[0] = move[0]
        if labels.count + needed[0] > labels.room:
            break
        dequeue(labels)
        labels.work += WORK_PER_LABEL
        if key > ceiling or is_beaten(labels, node, own):
            drop(labels, label)
            refill(labels)
            continue
        labels.steps[label].earlier, labels.latest[node] = labels.latest[node], label
        for row in range(rows):
            labels.leads[node * rows + row] = max(labels.leads[node * rows + row], NEVER - own[row])
        if node == labels.target:
            labels.given_key = key
            refill(labels)
            return label
        for _ in range(needed[0]):
            for row in range(width):
                longer[row] = own[row] + move[2 + row]
            add(labels, longer, Step(label, move[1] >> 32, move[1] & 0x7fffffff, NO_LABEL, key), ceiling)
            move = move + (1 + width)
        refill(labels)
    return NO_LABEL


cdef inline int64_t distance_on(Labels labels, int64_t row, int64_t node) noexcept nogil:
    return (<TreeToTarget>labels.trees[row]).distance_from(node)


cdef inline bint add_distances(Labels labels, int64_t* costs, int64_t node) noexcept nogil:
    """Turn the costs of a path to `node` into its estimates. False if there is no way on."""
    for row in range(labels.width):
        distance = distance_on(labels, row, node)
        if distance == NEVER:
            return False
        costs[row] += distance
    return True


cdef int64_t open_node(Labels labels, int64_t node) noexcept nogil:
    cdef int64_t first = labels.moves_used, end = first + 1
    leaving, moves = labels.graph.leaving, labels.moves
    for index in range(leaving.start[node], leaving.start[node if node == labels.target else node + 1]):
        link = leaving.links[index]
        moves[end] = <int64_t>link.arc << 32 | link.far_end
        for row in range(labels.width):
            moves[end + 1 + row] = (<TreeToTarget>labels.trees[row]).lengths[link.arc] - distance_on(labels, row, node)
        if add_distances(labels, moves + end + 1, link.far_end):
            end += 1 + labels.width
    moves[first], labels.moves_of[node], labels.moves_used = (end - first) // (1 + labels.width), first, end
    return first


cdef inline void add(Labels labels, int64_t* values, Step step, int64_t ceiling) noexcept nogil:
    """Let a path with these estimates wait, unless it is of no use. They may raise its key."""
    cdef double guided
    cdef int64_t label = labels.unused, key = step.key
    labels.work += WORK_PER_LABEL // 3
    for row in range(labels.width):
        if row < labels.scenario_count:
            key = max(key, values[row])
        elif row >= labels.row_count:
            guided = labels.guide_unit * values[row]
            guided += labels.guide_base - 1e-14 * (guided + fabs(labels.guide_base))
            key = max(key, <int64_t>ceil(max(min(guided, 4e18), -4e18)))
        elif values[row] > 0:
            return
    if key > ceiling or is_beaten(labels, step.node, values):
        return
    if label == NO_LABEL:
        label = labels.count
        labels.count += 1
    else:
        labels.unused = labels.steps[label].earlier
    step.key = key
    labels.steps[label] = step
    for row in range(labels.width):
        labels.estimates[label * labels.width + row] = values[row]
    if labels.in_ring == 0 and labels.waiting >= SMALL_HEAP:
        fit_ring(labels)
    bucket = key >> labels.shift
    if (labels.in_ring or labels.waiting >= SMALL_HEAP) and 0 < bucket - labels.bucket < BUCKETS:
        lane = &labels.ring[bucket % BUCKETS * LANES + label % LANES]
        labels.steps[label].earlier, lane[0] = lane[0], label
        labels.in_ring += 1
    else:
        enqueue(labels, label)


cdef inline void drop(Labels labels, int64_t label) noexcept nogil:
    labels.steps[label].earlier, labels.unused = labels.unused, label


cdef inline void fit_ring(Labels labels) noexcept nogil:
    """Let the empty ring reach well past a key from the bottom of the heap."""
    first, span = labels.queue[0].key, labels.queue[labels.waiting // 2].key - labels.queue[0].key
    labels.shift = 0
    while span >> labels.shift > BUCKETS // 8:
        labels.shift += 1
    labels.bucket = first >> labels.shift


cdef inline void refill(Labels labels) noexcept nogil:
    """Empty buckets into the heap, until that begins with the least of all keys."""
    while labels.in_ring and (labels.waiting == 0 or labels.queue[0].key >> labels.shift > labels.bucket):
        labels.bucket += 1
        empty_bucket(labels, labels.ring + labels.bucket % BUCKETS * LANES)
        for lane in range(LANES):
            fetch(labels, labels.ring[(labels.bucket + 1) % BUCKETS * LANES + lane])


cdef inline void fetch(Labels labels, int64_t label) noexcept nogil:
    prefetch(labels.steps + label)
    prefetch(labels.estimates + label * labels.width)


cdef inline void empty_bucket(Labels labels, SmallInts lanes) noexcept nogil:
    cdef int64_t count = 0, kept
    cdef int32_t[LANES] heads
    for lane in range(LANES):
        heads[count], lanes[lane] = lanes[lane], NO_LABEL
        count += heads[count] != NO_LABEL
    while count:
        kept, labels.in_ring = 0, labels.in_ring - count
        for index in range(count):
            label = heads[index]
            node, heads[kept] = labels.steps[label].node, labels.steps[label].earlier
            fetch(labels, heads[kept])
            kept += heads[kept] != NO_LABEL
            if is_beaten(labels, node, labels.estimates + label * labels.width):
                drop(labels, label)
            else:
                prefetch(labels.moves + labels.moves_of[node])
                enqueue(labels, label)
        count = kept


cdef inline void enqueue(Labels labels, int64_t label) noexcept nogil:
    cdef double total = 0
    for row in range(labels.row_count):
        total += labels.estimates[label * labels.width + row]
    labels.waiting += 1
    lift(labels.queue, labels.waiting - 1, Waiting(labels.steps[label].key, <float>total, label))


cdef inline bint is_beaten(Labels labels, int64_t node, int64_t* own) noexcept nogil:
    return is_covered(labels, node, own, labels.row_count) or (
        labels.latest[labels.target] != NO_LABEL and is_covered(labels, labels.target, own, labels.scenario_count)
    )


cdef inline bint is_covered(Labels labels, int64_t node, int64_t* own, int64_t rows) noexcept nogil:
    """Whether a label settled at `node` is no worse in the first `rows`, for one whose key is no less than theirs."""
    cdef int64_t label = labels.latest[node], row
    for row in range(rows):
        if NEVER - own[row] > labels.leads[node * labels.row_count + row]:
            return False
    # All of them are no worse in the row that gives the key, so with one more row its least estimate decides.
    if rows <= 2 and labels.width == labels.row_count:
        return True
    while label != NO_LABEL:
        labels.work += WORK_PER_COMPARISON
        other, row = labels.estimates + label * labels.width, 0
        while row < rows and other[row] <= own[row]:
            row += 1
        if row == rows:
            return True
        label = labels.steps[label].earlier
    return False


cdef inline bint goes_before(Waiting one, Waiting other) noexcept nogil:
    return (one.key < other.key) | ((one.key == other.key) & (one.total < other.total))


cdef inline void lift(Queue queue, int64_t hole, Waiting entry) noexcept nogil:
    while hole > 0 and goes_before(entry, queue[(hole - 1) >> 1]):
        queue[hole] = queue[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    queue[hole] = entry


cdef inline void dequeue(Labels labels) noexcept nogil:
    """The hole sinks all the way, with no branch that is hard to predict, and the last entry rises from there."""
    cdef int64_t size = labels.waiting - 1, hole = 0, below = 1
    queue = labels.queue
    while below < size:
        below += goes_before(queue[below + 1], queue[below])
        queue[hole] = queue[below]
        hole, below = below, 2 * below + 1
    lift(queue, hole, queue[size])
    labels.waiting = size


cdef Usage path_of(Labels labels, int64_t last):
    cdef int64_t count = 0, label = last
    while labels.steps[label].parent != NO_LABEL:
        count, label = count + 1, labels.steps[label].parent
    usage, label = blank_usage(count), last
    for index in range(count - 1, -1, -1):
        usage.element[index], usage.amount[index] = labels.steps[label].arc, 1
        label = labels.steps[label].parent
    return usage
