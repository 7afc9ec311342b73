"""The elements of an assignment problem: its allowed pairs row by row, then the spare rows, then the spare columns.

A spare element stands for staying unmatched. A side has them if there is a price on that, or if it is the larger one.
"""

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t

from ..._support.arrays cimport (
    FLAGS,
    FLOATS,
    INTS,
    MASK,
    NEVER,
    Floats,
    copied,
    data_of,
    dimensions_of,
    floats_of,
    ints_of,
    kind_of,
    length_of,
    new_array,
    new_matrix,
    new_vector,
    size_of,
)
from ..._support.usage cimport Usage


cdef struct Part:
    # The `Numbers` of some elements: `count` for each scenario, or for all of them, or one number for everything.
    Ints ints
    Floats floats
    Flags infinite
    int64_t size
    int64_t count


@cython.final
cdef class Pairs(Keys):
    def __init__(self, rows, columns, bint priced):
        height, width = len(rows), len(columns)
        if (rows, columns) == (range(height), range(width)):
            rows = columns = None
        shape(self, rows, columns, height, width, priced)

    @property
    def rows(self):
        return range(self.height) if self.row_labels is None else self.row_labels

    @property
    def columns(self):
        return range(self.width) if self.row_labels is None else self.column_labels

    @property
    def weight_limit(self):
        return (NEVER >> 2) // (self.height + self.width + 2)

    def __reduce__(self):
        return Pairs, (self.rows, self.columns, self.priced), (*self.places(), self.spares_allowed())

    def __setstate__(self, state):
        index_pairs(self, state[0], state[1], NULL)
        allowed = <Flags>data_of(state[2], MASK)
        for spare in range(self.spare_rows + self.spare_columns):
            self.may_stay[spare] = allowed[spare]

    def fill(self, int64_t scenario_count, costs, row, column, row_prices, column_prices, int sign):
        """Take the pairs that no scenario forbids, and give the Q × m costs; or None if one is an endless gain.

        `row` and `column` are as in a `Table`. The arrays of `costs` may be taken over.
        """
        cdef Flags forbidden = NULL
        cdef Part pairs = part_of(costs, self.height * self.width if row is None else size_of(row))
        cdef Part rows = part_of(row_prices, self.spare_rows), columns = part_of(column_prices, self.spare_columns)
        if has_sign(pairs, -sign) or has_sign(rows, -sign) or has_sign(columns, -sign):
            return None
        # A part that is all inf says nothing about whether the costs are integers.
        kind = FLOATS if has_float(pairs) or has_float(rows) or has_float(columns) else INTS
        if pairs.infinite != NULL:
            forbidden = pairs.infinite  # that of the first scenario, which gathers the others'
            for scenario in range(1, scenario_count):
                for pair in range(pairs.count):
                    forbidden[pair] |= pairs.infinite[scenario * pairs.count + pair]
        index_pairs(self, row, column, forbidden)
        size = self.count + rows.count + columns.count
        if size == pairs.count and forbidden == NULL:
            return costs[0].reshape(scenario_count, size)
        values = new_matrix(kind, scenario_count, size)
        for scenario in range(scenario_count):
            copy_part(pairs, scenario, forbidden, values, scenario * size)
            copy_part(rows, scenario, NULL, values, scenario * size + self.count)
            copy_part(columns, scenario, NULL, values, scenario * size + self.count + rows.count)
        allow_spares(rows, self.may_stay)
        allow_spares(columns, self.may_stay + rows.count)
        return values

    def places(self):
        """The row and the column of each pair."""
        row, column = new_vector(INTS, self.count), new_vector(INTS, self.count)
        rows, columns = ints_of(row), ints_of(column)
        for own in range(self.height):
            for pair in range(self.start[own], self.start[own + 1]):
                rows[pair], columns[pair] = own, column_of(self, own, pair)
        return row, column

    def matrix_of(self, Usage usage not None):
        cdef int64_t[2] lengths = [self.height, self.width]
        matrix = new_array(INTS, 2, lengths, True)
        cells = ints_of(matrix)
        for index in range(usage.count):
            pair = usage.element[index]
            if 0 <= pair < self.count:
                row = row_of(self, pair)
                cells[row * self.width + column_of(self, row, pair)] = 1
        return matrix

    def cells_of(self, Usage usage not None):
        """Where `matrix_of` has its ones, counted row by row."""
        cdef list cells = []
        for index in range(usage.count):
            pair = usage.element[index]
            if 0 <= pair < self.count:
                row = row_of(self, pair)
                cells.append(row * self.width + column_of(self, row, pair))
        return cells

    def spares_allowed(self):
        return copied(MASK, self.may_stay, self.spare_rows + self.spare_columns)

    cdef object key_of(self, int64_t element):
        row = row_of(self, element)
        column = column_of(self, row, element)
        return (row, column) if self.row_labels is None else (self.row_labels[row], self.column_labels[column])


cdef int64_t row_of(Pairs pairs, int64_t pair) noexcept:
    cdef int64_t row = 0, beyond = pairs.height
    while beyond - row > 1:
        middle = (row + beyond) // 2
        row, beyond = (middle, beyond) if pairs.start[middle] <= pair else (row, middle)
    return row


def gated_pairs(matrix, unmatched, int sign, /):
    """`Pairs` and their costs in one pass, for a tracker's input: a float array, and a price for each side.

    None for any other input.
    """
    cdef double gate = sign * INFINITY, row_price, column_price
    cdef int64_t count = 0
    cdef bint is_finite = True
    if kind_of(matrix) != FLOATS or dimensions_of(matrix) != 2 or type(unmatched) is not tuple or len(unmatched) != 2:
        return None
    for price in unmatched:
        if not (type(price) is int or isinstance(price, float)) or not -NEVER < price < NEVER:
            return None
    height, width, given = length_of(matrix, 0), length_of(matrix, 1), floats_of(matrix)
    if not 0 < height * width < 1 << 30:
        return None
    cdef Pairs pairs = Pairs.__new__(Pairs)
    shape(pairs, None, None, height, width, True)
    columns = <SmallInts>pairs.index.take(height * width + 1, sizeof(int32_t))
    for row in range(height):
        for column in range(width):
            columns[count] = column
            count += given[row * width + column] != gate
        pairs.start[row + 1] = count
    values, (row_price, column_price) = new_matrix(FLOATS, 1, count + height + width), unmatched
    costs, pairs.column, pairs.count = floats_of(values), columns, count
    for row in range(height):
        for pair in range(pairs.start[row], pairs.start[row + 1]):
            costs[pair] = given[row * width + columns[pair]]
            is_finite &= fabs(costs[pair]) < DBL_MAX
    for spare in range(height + width):
        costs[count + spare], pairs.may_stay[spare] = row_price if spare < height else column_price, True
    return (pairs, values) if is_finite and count else None


cdef int shape(Pairs pairs, rows, columns, int64_t height, int64_t width, bint priced) except -1:
    pairs.row_labels, pairs.column_labels, pairs.height = rows, columns, height
    pairs.width, pairs.priced = width, priced
    pairs.spare_rows = pairs.height if priced or pairs.height > pairs.width else 0
    pairs.spare_columns = pairs.width if priced or pairs.width > pairs.height else 0
    pairs.index = Memory.__new__(Memory)
    pairs.start = pairs.index.filled(pairs.height + 1, 0)
    pairs.may_stay = <Flags>pairs.index.zeroed(pairs.spare_rows + pairs.spare_columns, 1)
    return 0


cdef inline int64_t column_of(Pairs pairs, int64_t row, int64_t pair) noexcept:
    return pair - pairs.start[row] if pairs.column == NULL else pairs.column[pair]


cdef int index_pairs(Pairs pairs, object row, object column, Flags forbidden) except -1:
    cdef int64_t given = pairs.height * pairs.width if row is None else size_of(row), count = 0
    if given + pairs.height + pairs.width >= 1 << 31:
        raise MemoryError("an assignment can have at most 2^31 pairs")
    if forbidden == NULL and given == pairs.height * pairs.width:
        for own in range(pairs.height + 1):
            pairs.start[own] = own * pairs.width
        pairs.count = given
        return 0
    pairs.column = <SmallInts>pairs.index.take(given + 1, sizeof(int32_t))
    if row is None:
        for own in range(pairs.height):
            for other in range(pairs.width):
                pairs.column[count] = other
                count += not forbidden[own * pairs.width + other]
            pairs.start[own + 1] = count
    else:
        rows, columns = ints_of(row), ints_of(column)
        for pair in range(given):
            if forbidden == NULL or not forbidden[pair]:
                pairs.column[count], count = columns[pair], count + 1
                pairs.start[rows[pair] + 1] += 1
        for own in range(pairs.height):
            pairs.start[own + 1] += pairs.start[own]
    pairs.count = count
    return 0


cdef Part part_of(object numbers, int64_t count) except *:
    """`numbers` may be None for zeros."""
    cdef Part part
    part.ints, part.floats, part.infinite, part.size, part.count = NULL, NULL, NULL, 0, count
    if numbers is not None:
        finite, infinite = numbers
        part.size = size_of(finite)
        if kind_of(finite) == FLOATS:
            part.floats = floats_of(finite)
        else:
            part.ints = ints_of(finite)
        if infinite is not None:
            part.infinite = <Flags>data_of(infinite, FLAGS)
    return part


cdef bint has_sign(Part part, int sign) noexcept:
    cdef bint found = False
    for index in range(0 if part.infinite == NULL else part.size):
        found |= part.infinite[index] == sign
    return found


cdef bint has_float(Part part) noexcept:
    for index in range(0 if part.floats == NULL else part.size):
        if part.infinite == NULL or not part.infinite[index]:
            return True
    return False


cdef int copy_part(Part part, int64_t scenario, Flags forbidden, object values, int64_t at) except -1:
    cdef int64_t first = scenario * part.count if part.size > part.count else 0, stride = part.size > 1
    cdef bint as_floats = kind_of(values) == FLOATS
    cdef Floats floats = NULL
    cdef Ints ints = NULL
    if as_floats:
        floats = floats_of(values)
    else:
        ints = ints_of(values)
    for index in range(part.count):
        if forbidden == NULL or not forbidden[index]:
            source = (first + index) * stride
            whole = 0 if part.ints == NULL else part.ints[source]
            if as_floats:
                floats[at] = whole if part.floats == NULL else part.floats[source]
            else:
                ints[at] = whole
            at += 1
    return 0


cdef void allow_spares(Part part, Flags may_stay) noexcept:
    for index in range(part.count):
        may_stay[index] = True
        if part.infinite != NULL:
            source = index if part.size > 1 else 0
            while source < part.size:
                may_stay[index] &= not part.infinite[source]
                source += part.count
