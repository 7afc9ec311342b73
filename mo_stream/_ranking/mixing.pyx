"""Weighted sums of the scenarios, in plain loops: those of BLAS depend on the processor and its threads."""

from libc.math cimport fabs, llrint, nextafter
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs

from .._support.arrays cimport FLOATS, INTS, floats_of, ints_of, kind_of, length_of, new_array, new_vector, size_of


def whole_mix(values, multipliers, /):
    """Σ multiplier × row, for multipliers so small that nothing overflows."""
    cdef int64_t width = length_of(values, 1), multiplier
    mixed = new_array(INTS, 1, &width, True)
    total = ints_of(mixed)
    for scenario in range(length_of(values, 0)):
        multiplier, row = multipliers[scenario], ints_of(values) + scenario * width
        for index in range(width if multiplier else 0):
            total[index] += multiplier * row[index]
    return mixed


def mix(values, lam, /):
    """Σ λ × row, in floats."""
    return float_mix(values, lam, False)


def sizes(values, lam, /):
    """What each weight would be if nothing in it cancelled; its rounding error is a share of that."""
    return float_mix(values, lam, True)


cdef object float_mix(object values, object lam, bint absolute):
    cdef int64_t width = length_of(values, 1)
    cdef double share
    mixed = new_array(FLOATS, 1, &width, True)
    total = floats_of(mixed)
    for scenario in range(length_of(values, 0)):
        share = lam[scenario]
        if kind_of(values) == FLOATS:
            floats = floats_of(values) + scenario * width
            for index in range(width if share else 0):
                total[index] += share * (fabs(floats[index]) if absolute else floats[index])
        else:
            ints = ints_of(values) + scenario * width
            for index in range(width if share else 0):
                total[index] += share * (llabs(ints[index]) if absolute else ints[index])
    return mixed


def in_units(mixed, double unit, double limit, /):
    """Floats of any shape as a vector of whole multiples of `unit`, cut off at the limit."""
    cdef double most = nextafter(limit, 0) * unit
    rounded = new_vector(INTS, size_of(mixed))
    floats, ints = floats_of(mixed), ints_of(rounded)
    for index in range(size_of(mixed)):
        ints[index] = llrint(min(max(floats[index], -most), most) / unit)
    return rounded
