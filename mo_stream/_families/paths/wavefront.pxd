# Shortest paths a bucket of distances at a time (Meyer and Sanders 2003).
#
# The nodes of a bucket are scanned in any order, and again if one brings another closer. So the processor can fetch
# their arcs together, where Dijkstra's algorithm would wait for each. Nodes beyond a ring of buckets wait in a heap.
# Buckets start as wide as a typical arc, and are narrowed if nodes are scanned too often.

from libc.stdint cimport int32_t, int64_t

from ..._support.arrays cimport NEVER, Ints, Memory, SmallInts, prefetch
from ..._support.dijkstra cimport Dijkstra, distance_to, enqueue, prepare_dijkstra, settle_next
from ..._support.usage cimport highest_bit


cdef enum:
    BUCKETS = 256
    SAMPLED = 15
    FETCHED_LINKS = 4
    MOST_OFFERS = 128
    SCANNED = -1  # as a label's place
    IN_RING = -2


cdef struct Link "mo_link":
    int32_t arc
    int32_t far_end


cdef struct Offer:
    int64_t lead
    Link link


cdef struct Ticket "mo_ticket":
    int32_t node
    int32_t earlier  # in its bucket, or 0


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_link, Links); MO_ARRAY(struct mo_ticket, Tickets);"""
    ctypedef Link* Links
    ctypedef Ticket* Tickets


cdef struct Star:
    # Arcs grouped by their `near` end: node v has the links[start[v]:start[v + 1]]. FETCHED_LINKS more can be read.
    Ints start
    Links links
    Ints near
    int64_t node_count


cdef struct Wavefront:
    Dijkstra search
    Star star
    Ints lengths
    int64_t radius  # every distance below this is final
    int shift  # from a distance to its bucket
    int32_t[BUCKETS] ring
    Tickets tickets  # a node may have stale ones too
    int64_t ticket_count
    int64_t in_ring
    int64_t allowance  # of arcs to scan before the buckets are narrowed
    SmallInts batch


cdef inline int prepare_wavefront(Wavefront* wave, Memory memory, Star star, Ints lengths, int64_t start) except -1:
    arc_count = star.start[star.node_count]
    prepare_dijkstra(&wave.search, memory, star.node_count)
    wave.star, wave.lengths, wave.radius, wave.shift = star, lengths, 0, typical_shift(star, lengths)
    wave.tickets = <Tickets>memory.take(min(3 * arc_count + 1, <int64_t>0x7fffffff), sizeof(Ticket))
    wave.batch = wave.search.reached
    clear_ring(wave)
    wave.search.labels[start].via, wave.search.labels[start].place = -1, SCANNED
    enqueue(&wave.search, start, 0)
    return 0


cdef inline int typical_shift(Star star, Ints lengths) noexcept nogil:
    cdef int64_t[SAMPLED] sample
    cdef int64_t arc_count = star.start[star.node_count], taken = min(arc_count, SAMPLED), count = 0, hole
    for index in range(taken):
        length, hole = lengths[star.links[index * arc_count // taken].arc], count
        if 0 < length < NEVER:
            while hole > 0 and sample[hole - 1] > length:
                sample[hole] = sample[hole - 1]
                hole -= 1
            sample[hole], count = length, count + 1
    return highest_bit(sample[count // 2]) if count else 0


cdef inline void clear_ring(Wavefront* wave) noexcept nogil:
    for bucket in range(BUCKETS):
        wave.ring[bucket] = 0
    # One batch scans each arc once at most, so tickets never run out. They are numbered in 31 bits.
    arc_count = wave.star.start[wave.star.node_count]
    wave.ticket_count, wave.in_ring, wave.allowance = 1, 0, min(2 * arc_count, 0x7ffffffe - arc_count)


cdef inline bint is_final(Wavefront* wave, int64_t node) noexcept nogil:
    return distance_to(&wave.search, node) < wave.radius


cdef inline void spread(Wavefront* wave, int64_t goal) noexcept nogil:
    """Go on until the distance of `goal` is final, or for -1 all are."""
    search = &wave.search
    while (wave.in_ring or search.heap_size) and (goal < 0 or not is_final(wave, goal)):
        bucket, in_heap = wave.radius >> wave.shift, search.heap[0].key >> wave.shift if search.heap_size else NEVER
        while wave.in_ring and bucket < in_heap and not wave.ring[bucket % BUCKETS]:
            bucket += 1
        bucket = bucket if wave.in_ring else in_heap
        wave.radius = max(wave.radius, bucket << wave.shift)
        count = take_batch(wave, bucket)
        if count:
            scan(wave, count, bucket)
            if wave.allowance < 0:
                narrow(wave)
                continue
        if not wave.ring[bucket % BUCKETS] and not (search.heap_size and search.heap[0].key >> wave.shift == bucket):
            wave.radius = min((bucket + 1) << wave.shift, NEVER)


cdef inline int64_t take_batch(Wavefront* wave, int64_t bucket) noexcept nogil:
    cdef int64_t count = 0, ticket = wave.ring[bucket % BUCKETS]
    labels, star, batch, wave.ring[bucket % BUCKETS] = wave.search.labels, wave.star, wave.batch, 0
    while ticket:
        node, ticket, wave.in_ring = wave.tickets[ticket].node, wave.tickets[ticket].earlier, wave.in_ring - 1
        if labels[node].place == IN_RING:
            labels[node].place, batch[count], count = SCANNED, node, count + 1
            prefetch(star.links + star.start[node])
    while wave.search.heap_size and wave.search.heap[0].key >> wave.shift <= bucket:
        batch[count], count = settle_next(&wave.search, NEVER), count + 1
    for index in range(count):
        links = star.links + star.start[batch[index]]
        for link in range(FETCHED_LINKS):
            prefetch(wave.lengths + links[link].arc)
            prefetch(labels + links[link].far_end)
    return count


cdef inline void scan(Wavefront* wave, int64_t count, int64_t bucket) noexcept nogil:
    """Arcs are sifted a few at a time and without a jump, since a processor can guess neither degrees nor gains."""
    cdef Offer[MOST_OFFERS + FETCHED_LINKS] offers
    cdef int64_t offer_count = 0
    labels, star, lengths = wave.search.labels, wave.star, wave.lengths
    for index in range(count):
        node = wave.batch[index]
        lead, at, end = labels[node].lead, star.start[node], star.start[node + 1]
        wave.allowance -= end - at
        while at < end:
            for _ in range(FETCHED_LINKS):
                link = star.links[at]
                offers[offer_count] = Offer(lead - lengths[link.arc], link)
                offer_count += (at < end) & (offers[offer_count].lead >= labels[link.far_end].lead)
                at += 1
            if offer_count >= MOST_OFFERS:
                take_offers(wave, offers, offer_count, bucket)
                offer_count = 0
    take_offers(wave, offers, offer_count, bucket)


cdef inline void take_offers(Wavefront* wave, Offer* offers, int64_t count, int64_t bucket) noexcept nogil:
    lengths, near = wave.lengths, wave.star.near
    for index in range(count):
        lead, link = offers[index].lead, offers[index].link
        label = &wave.search.labels[link.far_end]
        if lead > label.lead:
            label.via = link.arc
            wait(wave, link.far_end, NEVER - lead, bucket)
        elif lead == label.lead and lead and lengths[link.arc]:
            # Of equal ways it keeps the one from the nearest node, and then the first, whatever the buckets.
            gain = lengths[link.arc] - lengths[label.via]
            if gain > 0 or (gain == 0 and near[link.arc] < near[label.via]):
                label.via = link.arc


cdef inline void wait(Wavefront* wave, int64_t node, int64_t distance, int64_t present) noexcept nogil:
    label, bucket = &wave.search.labels[node], distance >> wave.shift
    if label.lead == 0:
        label.place = SCANNED
    if label.place >= 0 or bucket - present >= BUCKETS:
        enqueue(&wave.search, node, distance)
        return
    label.lead, label.place = NEVER - distance, IN_RING
    wave.tickets[wave.ticket_count] = Ticket(node, wave.ring[bucket % BUCKETS])
    wave.ring[bucket % BUCKETS] = wave.ticket_count
    wave.ticket_count, wave.in_ring = wave.ticket_count + 1, wave.in_ring + 1
    prefetch(wave.star.start + node)


cdef inline void narrow(Wavefront* wave) noexcept nogil:
    """With a shift of 0, no node is scanned twice."""
    for ticket in range(1, wave.ticket_count):
        node = wave.tickets[ticket].node
        if wave.search.labels[node].place == IN_RING:
            enqueue(&wave.search, node, distance_to(&wave.search, node))
    wave.shift = max(wave.shift - 6, 0)
    clear_ring(wave)
