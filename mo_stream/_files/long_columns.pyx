"""The passes over a long table that take most of its reading time. Words are as in `Cells`."""

from libc.float cimport LDBL_MANT_DIG
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcmp

from .._support.arrays cimport (
    FLOATS,
    INTS,
    MASK,
    SMALL_INTS,
    Flags,
    Memory,
    SmallInts,
    data_of,
    floats_of,
    ints_of,
    new_vector,
    size_of,
)
from .._support.sorting cimport group_by

cdef enum:
    FLOAT_DIGITS = 15  # a whole number of so many is exact as a float

cdef uint64_t GOLDEN_RATIO = 0x9E3779B97F4A7C15
cdef uint64_t SALT = <uint64_t><int64_t>hash("salt")  # differs between runs, so that no file collides by design
cdef int LONG_DIGITS = 18 if LDBL_MANT_DIG == 64 or LDBL_MANT_DIG == 113 else FLOAT_DIGITS


cdef inline SmallInts places_of(object array) except *:
    return <SmallInts>data_of(array, SMALL_INTS)


cdef inline SmallInts small_ints(Memory memory, int64_t count) except *:
    return <SmallInts>memory.zeroed(count, sizeof(int32_t))


def split_words(bytes data not None, bytes separators not None, bint has_quotes, /):
    """The start and the stop of each word, and the number of words up to the end of each line.

    A line end closes the data. Between quotes, nothing ends a word.
    """
    cdef const unsigned char* text = data
    cdef int64_t size = len(data), count = 0, lines = 0, at
    cdef unsigned char[256] breaks = [0] * 256
    cdef bint is_quoted = False
    if size >= 1 << 31:
        raise MemoryError("a table can have at most 2 GiB")
    for code in separators + b"\n":
        breaks[code] = 1
    # Room that is never written to takes no memory, and counting first would take as long as splitting.
    room = new_vector(SMALL_INTS, size + 2)
    stops = places_of(room)
    # Writing at every byte, and moving on only after a break, spares the processor a guess for each word.
    if has_quotes:
        for at in range(size):
            is_quoted ^= text[at] == c'"'
            stops[count] = at
            count += breaks[text[at]] & (not is_quoted)
    else:
        for at in range(size):
            stops[count] = at
            count += breaks[text[at]]
    start, ends = new_vector(SMALL_INTS, count), new_vector(INTS, count + 1)
    starts, line_ends = places_of(start), ints_of(ends)
    for word in range(count):
        starts[word], line_ends[lines] = stops[word - 1] + 1 if word else 0, word + 1
        lines += text[stops[word]] == c"\n"
    return start, room[:count], ends[:lines]


cdef int64_t count_words(bytes data, start, stop) except -1:
    cdef int64_t count = size_of(start), size = len(data)
    if size_of(stop) != count or count >= 1 << 30:
        raise ValueError("each word needs a start and a stop, and there can be at most 2^30")
    starts, stops = places_of(start), places_of(stop)
    for word in range(count):
        if not 0 <= starts[word] <= stops[word] <= size:
            raise ValueError("a word lies outside the data")
    return count


def short_numbers(bytes data not None, start, stop, char decimal, /):
    cdef const char* text = data
    cdef int64_t count = count_words(data, start, stop), at, number, scale, figures
    cdef bint has_mark = False
    wholes, values, is_read = new_vector(INTS, count), new_vector(FLOATS, count), new_vector(MASK, count)
    starts, stops, ints, floats = places_of(start), places_of(stop), ints_of(wholes), floats_of(values)
    read = <Flags>data_of(is_read, MASK)
    for word in range(count):
        at, end, number, scale, figures = starts[word], stops[word], 0, 1, 0
        is_negative = at < end and text[at] == c"-"
        at += is_negative
        while at < end and c"0" <= text[at] <= c"9" and figures < FLOAT_DIGITS:
            number, at, figures = 10 * number + (text[at] - c"0"), at + 1, figures + 1
        read[word] = figures > 0
        if at < end and text[at] == decimal:
            at, figures, has_mark = at + 1, figures if number else 0, True
            while at < end and c"0" <= text[at] <= c"9" and figures < LONG_DIGITS:
                number, scale, at, figures = 10 * number + (text[at] - c"0"), 10 * scale, at + 1, figures + 1
        ints[word] = number = -number if is_negative else number
        if figures <= FLOAT_DIGITS:  # both numbers are exact as floats, so their quotient is rounded correctly
            floats[word] = <double>number / <double>scale
        elif not long_quotient(number, scale, &floats[word]):
            read[word] = False
        read[word] &= at == end
    return values if has_mark else wholes, is_read


cdef inline bint long_quotient(int64_t number, int64_t scale, double* rounded) noexcept:
    """Rounding twice, through a long double, can only go wrong where that lies halfway between two floats."""
    cdef long double quotient = <long double>number / <long double>scale
    rounded[0] = <double>quotient
    cdef double error = <double>(quotient - rounded[0]), beyond = rounded[0] + 2 * error
    return error == 0 or beyond - rounded[0] != 2 * error


cdef inline uint64_t hashed(const char* word, int64_t size) noexcept:
    """Words of up to eight bytes have different hashes, since none holds a NUL and each step can be undone."""
    cdef uint64_t mixed = SALT, octet
    cdef int64_t at = 0
    while True:
        octet = 0
        for index in range(at, min(at + 8, size)):
            octet = octet << 8 | <unsigned char>word[index]
        mixed = (mixed ^ octet) * GOLDEN_RATIO
        mixed, at = (mixed ^ mixed >> 32) * GOLDEN_RATIO, at + 8
        if at >= size:
            return mixed


cdef struct Seen "mo_seen_word":
    uint64_t hash
    int32_t word
    int32_t size  # -1 if it goes by its value


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_seen_word, SeenWords);"""
    ctypedef Seen* SeenWords


def numbered_words(bytes data not None, start, stop, /):
    cdef const char* text = data
    cdef int64_t count = count_words(data, start, stop), distinct = 0, slot
    cdef int bits = 7
    cdef int32_t* entry
    memory, numbers, starts, stops = Memory(), new_vector(INTS, count), places_of(start), places_of(stop)
    number_of, seen = ints_of(numbers), <SeenWords>memory.take(count, sizeof(Seen))
    # Most nodes are small integers, which need no hashing. The rest have a table that grows with the distinct words.
    by_value, slots = small_ints(memory, count), small_ints(memory, 1 << bits)
    for word in range(count):
        own = Seen(0, word, stops[word] - starts[word])
        value = plain_value(text + starts[word], own.size)
        if 0 <= value < count:
            entry, own.size = &by_value[value], -1
        else:
            while 2 * distinct >= <int64_t>1 << bits:
                bits += 1
                slots = indexed(memory, seen, distinct, bits)
            own.hash = hashed(text + starts[word], own.size)
            slot = own.hash >> (64 - bits)
            while slots[slot] and not is_same(seen[slots[slot] - 1], own, text, starts):
                slot = (slot + 1) & ((<int64_t>1 << bits) - 1)
            entry = &slots[slot]
        if not entry[0]:
            seen[distinct], distinct = own, distinct + 1
            entry[0] = distinct
        number_of[word] = entry[0] - 1
    mentions = new_vector(INTS, distinct)
    first = ints_of(mentions)
    for number in range(distinct):
        first[number] = seen[number].word
    return mentions, numbers


cdef inline int64_t plain_value(const char* word, int64_t size) noexcept:
    """That of up to nine digits without a leading zero; otherwise -1."""
    cdef int64_t value = 0
    if not 0 < size < 10 or (word[0] == c"0" and size > 1):
        return -1
    for index in range(size):
        if not c"0" <= word[index] <= c"9":
            return -1
        value = 10 * value + (word[index] - c"0")
    return value


cdef inline bint is_same(Seen one, Seen other, const char* text, SmallInts starts) noexcept:
    if one.hash != other.hash or one.size != other.size:
        return False
    return one.size <= 8 or memcmp(text + starts[one.word], text + starts[other.word], one.size) == 0


cdef SmallInts indexed(Memory memory, SeenWords seen, int64_t count, int bits) except *:
    """A table whose slots hold 1 + the number of a word, or 0."""
    cdef int64_t slot
    slots = small_ints(memory, <int64_t>1 << bits)
    for number in range(count):
        if seen[number].size < 0:
            continue
        slot = seen[number].hash >> (64 - bits)
        while slots[slot]:
            slot = (slot + 1) & ((<int64_t>1 << bits) - 1)
        slots[slot] = number + 1
    return slots


cdef bint are_nodes(object ends, int64_t node_count) except -1:
    return ends.min(initial=0) >= 0 and ends.max(initial=-1) < node_count


def adjacency_order(tail, head, int64_t node_count, /):
    """The edges by tail, then by the first mention of their pair; and how many of its pair come before each."""
    cdef int64_t count = size_of(tail), place, rank
    if size_of(head) != count or count >= 1 << 31 or not (are_nodes(tail, node_count) and are_nodes(head, node_count)):
        raise ValueError("each edge needs two of the nodes")
    memory, order, earlier, heads = Memory(), new_vector(INTS, count), new_vector(INTS, count), ints_of(head)
    start, by_tail, ordered, before = memory.ints(node_count + 1), memory.ints(count), ints_of(order), ints_of(earlier)
    group_by(ints_of(tail), count, node_count, start, by_tail)
    # Within one tail, each head has a chain of its edges from `first` on, by their places in `by_tail`.
    first, following, far = memory.filled(node_count, -1), small_ints(memory, count), small_ints(memory, count)
    for index in range(count):  # a loop of its own, in which the processor fetches many at once
        far[index] = heads[by_tail[index]]
    for node in range(node_count):
        for index in range(start[node + 1] - 1, start[node] - 1, -1):
            following[index], first[far[index]] = first[far[index]], index
        place = start[node]
        for index in range(start[node], start[node + 1]):
            link, first[far[index]], rank = first[far[index]], -1, 0
            while link >= 0:
                ordered[place], before[place] = by_tail[link], rank
                link, place, rank = following[link], place + 1, rank + 1
    return order, earlier
