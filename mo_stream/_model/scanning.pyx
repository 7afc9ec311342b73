"""Passes over the caller's numbers. Whatever is unusual or wrong is left to `numbers.py`, which can say why.

The largest float counts as infinite.
"""

from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.sequence cimport PySequence_Fast_GET_ITEM, PySequence_Fast_GET_SIZE
from libc.float cimport DBL_MAX
from libc.math cimport fabs, rint
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs

from .._support.arrays cimport (
    FLAGS,
    FLOATS,
    INTS,
    MASK,
    NEVER,
    Flags,
    Floats,
    Ints,
    data_of,
    dimensions_of,
    floats_of,
    ints_of,
    kind_of,
    length_of,
    new_array,
    size_of,
)

import numpy as np

cdef object ARRAY = np.ndarray, INT64 = np.int64

cdef enum:
    MOST_AXES = 3
    MOST_DECIMALS = 9


cdef struct Nest:
    # Nested lists and tuples of one shape.
    int axes
    int64_t[MOST_AXES] shape
    bint has_float
    bint has_infinity
    int64_t copied
    Ints ints
    Floats floats
    Flags infinite


def plain_numbers(data, /):
    """The two parts of `Numbers` for an array of ints or floats, or nested lists of them; otherwise None."""
    if type(data) is not ARRAY:
        return nested_numbers(data)
    if kind_of(data) != INTS and kind_of(data) != FLOATS:
        if data.dtype.kind not in "bif" or data.itemsize > 8:
            return None
        data = data.astype(np.float64 if data.dtype.kind == "f" else np.int64, order="C")
    return array_numbers(data) if dimensions_of(data) <= MOST_AXES else None


cdef object array_numbers(object data):
    cdef int64_t[MOST_AXES] shape
    cdef bint unusual = False
    axes, size = dimensions_of(data), size_of(data)
    for axis in range(axes):
        shape[axis] = length_of(data, axis)
    finite = new_array(kind_of(data), axes, shape, False)
    if kind_of(data) == INTS:
        given_ints, ints = ints_of(data), ints_of(finite)
        for index in range(size):
            ints[index] = given_ints[index]
            unusual |= (ints[index] >= NEVER) | (ints[index] <= -NEVER)
        return None if unusual else (finite, None)
    given, floats = floats_of(data), floats_of(finite)
    for index in range(size):
        floats[index] = given[index]
        unusual |= not fabs(floats[index]) < DBL_MAX
    if not unusual:
        return finite, None
    infinite = new_array(FLAGS, axes, shape, False)
    signs, unusual = <Flags>data_of(infinite, FLAGS), False
    for index in range(size):
        value = floats[index]
        signs[index] = <int>(value >= DBL_MAX) - <int>(value <= -DBL_MAX)
        floats[index] = value if fabs(value) < DBL_MAX else 0.0
        unusual |= value != value
    return None if unusual else (finite, infinite)


cdef inline bint is_sequence(object item) noexcept:
    return type(item) is list or type(item) is tuple


cdef object nested_numbers(object data):
    cdef Nest nest
    nest.axes, nest.has_float, nest.has_infinity, nest.copied = 0, False, False, 0
    first = data
    while is_sequence(first) and nest.axes < MOST_AXES:
        nest.shape[nest.axes] = len(first)
        nest.axes += 1
        first = first[0] if first else None
    if not is_plain(&nest, data, 0):
        return None
    finite = new_array(FLOATS if nest.has_float else INTS, nest.axes, nest.shape, False)
    infinite = new_array(FLAGS, nest.axes, nest.shape, True) if nest.has_infinity else None
    if nest.has_float:
        nest.floats = floats_of(finite)
    else:
        nest.ints = ints_of(finite)
    if nest.has_infinity:
        nest.infinite = <Flags>data_of(infinite, FLAGS)
    # No Python code has run since the check, so nothing can have changed.
    copy_numbers(&nest, data, 0)
    return finite, infinite


cdef bint is_plain(Nest* nest, object item, int axis) except -1:
    cdef int overflow = 0
    if axis < min(nest.axes, MOST_AXES):
        if not is_sequence(item) or PySequence_Fast_GET_SIZE(item) != nest.shape[axis]:
            return False
        for index in range(nest.shape[axis]):
            if not is_plain(nest, <object>PySequence_Fast_GET_ITEM(item, index), axis + 1):
                return False
        return True
    if type(item) is int or type(item) is INT64:
        return -NEVER < PyLong_AsLongLongAndOverflow(item, &overflow) < NEVER and not overflow
    if not PyFloat_Check(item):
        return False
    size = fabs(PyFloat_AS_DOUBLE(item))
    nest.has_float |= size < DBL_MAX
    nest.has_infinity |= size >= DBL_MAX
    return size == size


cdef int copy_numbers(Nest* nest, object item, int axis) except -1:
    cdef int64_t whole = 0
    cdef double value = 0
    if axis < min(nest.axes, MOST_AXES):
        for index in range(nest.shape[axis]):
            copy_numbers(nest, <object>PySequence_Fast_GET_ITEM(item, index), axis + 1)
        return 0
    if type(item) is int or type(item) is INT64:
        whole = item
        value = whole
    elif fabs(PyFloat_AS_DOUBLE(item)) < DBL_MAX:
        value = PyFloat_AS_DOUBLE(item)
    else:
        nest.infinite[nest.copied] = 1 if PyFloat_AS_DOUBLE(item) > 0 else -1
    if nest.has_float:
        nest.floats[nest.copied] = value
    else:
        nest.ints[nest.copied] = whole
    nest.copied += 1
    return 0


def signed_costs(values, allowed, int sign, /):
    """Multiply Q × m costs by `sign` in place, or by 0 where they are not `allowed`. Gives the largest magnitude."""
    cdef int64_t width = length_of(values, 1)
    cdef Flags keep = NULL
    if allowed is not None:
        if size_of(allowed) != width:
            raise ValueError("each element needs one flag")
        keep = <Flags>data_of(allowed, MASK)
    for row in range(length_of(values, 0) if sign < 0 or allowed is not None else 0):
        if kind_of(values) == FLOATS:
            floats = floats_of(values) + row * width
            for index in range(width):
                floats[index] = sign * floats[index] if allowed is None or keep[index] else 0.0
        else:
            ints = ints_of(values) + row * width
            for index in range(width):
                ints[index] = sign * ints[index] if allowed is None or keep[index] else 0
    return largest_magnitude(values)


cpdef object largest_magnitude(object values):
    cdef int64_t largest_int = 0, size = size_of(values)
    cdef double even = 0, odd = 0
    if kind_of(values) == FLOATS:
        floats = floats_of(values)
        for index in range(size // 2):  # two at a time, since each must wait for the one before
            even, odd = max(even, fabs(floats[2 * index])), max(odd, fabs(floats[2 * index + 1]))
        return max(even, odd, fabs(floats[size - 1]) if size else 0.0)
    ints = ints_of(values)
    for index in range(size):
        largest_int = max(largest_int, llabs(ints[index]))
    return largest_int


def decimal_divisor(values, tuple offsets not None, double largest, /):
    """The least power of ten that makes all of them whole, and no value larger than `largest`; or None."""
    cdef int64_t divisor = 1, size = size_of(values), fitting
    floats = floats_of(values)
    for _ in range(MOST_DECIMALS + 1):
        fitting = 0
        while fitting < size and is_decimal(floats[fitting], divisor, largest):
            fitting += 1
        if fitting == size and all([is_decimal(offset, divisor, 2.0**50) for offset in offsets]):
            return divisor
        divisor *= 10
    return None


cdef inline bint is_decimal(double value, double divisor, double largest) noexcept:
    scaled = rint(value * divisor)
    return scaled / divisor == value and fabs(scaled) <= largest
