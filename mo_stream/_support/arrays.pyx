"""The kernels' arrays: memory of their own, and the only bridge to numpy's."""

cimport cython
cimport numpy as cnp
from libc.stdint cimport SIZE_MAX
from libc.stdlib cimport calloc, free, malloc, realloc
from libc.string cimport memcpy, memset

cnp.import_array()

cdef int[5] TYPE_NUMBERS = [cnp.NPY_INT64, cnp.NPY_INT32, cnp.NPY_INT8, cnp.NPY_BOOL, cnp.NPY_FLOAT64]


cdef Kind kind_of(object array) noexcept:
    """OTHER unless it is a plain array in C order, aligned and in the machine's byte order."""
    if not cnp.PyArray_CheckExact(array) or not cnp.PyArray_ISCARRAY_RO(<cnp.ndarray>array):
        return OTHER
    number, size = cnp.PyArray_TYPE(<cnp.ndarray>array), cnp.PyArray_ITEMSIZE(<cnp.ndarray>array)
    if cnp.PyTypeNum_ISSIGNED(number):
        return INTS if size == 8 else SMALL_INTS if size == 4 else FLAGS if size == 1 else OTHER
    return FLOATS if number == cnp.NPY_FLOAT64 else MASK if number == cnp.NPY_BOOL else OTHER


cdef int64_t size_of(object array) except -1:
    return cnp.PyArray_SIZE(<cnp.ndarray?>array)


cdef int dimensions_of(object array) except -1:
    return cnp.PyArray_NDIM(<cnp.ndarray?>array)


cdef int64_t length_of(object array, int axis) except -1:
    if axis >= dimensions_of(array):
        raise TypeError(f"a kernel needs an array with an axis {axis}")
    return cnp.PyArray_DIM(<cnp.ndarray>array, axis)


cdef Block data_of(object array, Kind kind) except *:
    """Valid as long as the array lives."""
    if kind_of(array) != kind:
        raise TypeError(f"a kernel needs a contiguous array of {cnp.PyArray_DescrFromType(TYPE_NUMBERS[<int>kind])}")
    return block_at(cnp.PyArray_DATA(<cnp.ndarray>array), cnp.PyArray_NBYTES(<cnp.ndarray>array))


cdef object new_array(Kind kind, int dimensions, const int64_t* shape, bint zeroed):
    cdef cnp.npy_intp[4] lengths
    if dimensions > 4:
        raise TypeError("a kernel's arrays have at most four axes")
    for axis in range(dimensions):
        lengths[axis] = shape[axis]
    if zeroed:
        return cnp.PyArray_ZEROS(dimensions, lengths, TYPE_NUMBERS[<int>kind], 0)
    return cnp.PyArray_SimpleNew(dimensions, lengths, TYPE_NUMBERS[<int>kind])


cdef object new_vector(Kind kind, int64_t count):
    return new_array(kind, 1, &count, False)


cdef object new_matrix(Kind kind, int64_t height, int64_t width):
    cdef int64_t[2] shape = [height, width]
    return new_array(kind, 2, shape, False)


cdef object ints_inside(object owner, const int64_t* start, int64_t count):
    """A read-only array over memory that lives as long as `owner`."""
    cdef cnp.npy_intp length = count
    cdef cnp.ndarray array = cnp.PyArray_SimpleNewFromData(1, &length, cnp.NPY_INT64, <void*>start)
    cnp.set_array_base(array, owner)
    cnp.PyArray_CLEARFLAGS(array, cnp.NPY_ARRAY_WRITEABLE)
    return array


cdef object copied(Kind kind, const void* start, int64_t count):
    cdef cnp.ndarray array = new_vector(kind, count)
    memcpy(cnp.PyArray_DATA(array), start, cnp.PyArray_NBYTES(array))
    return array


cdef size_t byte_count(int64_t count, size_t size) except? 0:
    if count < 0 or <double>count * size > SIZE_MAX / 4.0:
        raise MemoryError()
    return count * size


cdef Block resized(void* start, int64_t count, size_t size) except *:
    """For an array that grows, and that its owner frees. If this fails, the old one stays."""
    size = byte_count(count, size)
    start = realloc(start, size if size else 1)
    if start == NULL:
        raise MemoryError()
    return block_at(start, size)


cdef enum:
    HEADER = 2  # pointers before each block: the link to the one before, and one to keep the alignment


@cython.final
@cython.no_gc
@cython.freelist(8)
cdef class Memory:
    """Owns the arrays of one kernel, and frees them together."""

    def __dealloc__(self):
        while self.newest != NULL:
            earlier = <void**>self.newest[0]
            free(self.newest)
            self.newest = earlier

    cdef Block take(self, int64_t count, size_t size) except *:
        size = byte_count(count, size)
        if size >= CHUNK_BYTES // 4:
            return link(self, <void**>malloc(size + HEADER * sizeof(void*)), size)
        size = (size + 16) // 16 * 16
        if size > self.spare_bytes:
            self.spare, self.spare_bytes = <char*><void*>self.take(CHUNK_BYTES, 1), CHUNK_BYTES
        self.spare_bytes -= size
        return block_at(self.spare + self.spare_bytes, size)

    cdef Block zeroed(self, int64_t count, size_t size) except *:
        """The system supplies large ones page by page, as they are used."""
        size = byte_count(count, size)
        if size >= CHUNK_BYTES // 4:
            return link(self, <void**>calloc(size + HEADER * sizeof(void*), 1), size)
        return block_at(memset(self.take(size, 1), 0, size), size)

    cdef Ints ints(self, int64_t count) except *:
        return <Ints>self.take(count, sizeof(int64_t))

    cdef Ints filled(self, int64_t count, int64_t value) except *:
        if value == 0:
            return <Ints>self.zeroed(count, sizeof(int64_t))
        values = self.ints(count)
        for index in range(count):
            values[index] = value
        return values

    cdef Floats floats(self, int64_t count) except *:
        """All zero."""
        return <Floats>self.zeroed(count, sizeof(double))

    cdef Block borrow(self, object array, Kind kind) except *:
        """The data of a numpy array, which is kept alive."""
        if self.borrowed is None:
            self.borrowed = []
        self.borrowed.append(array)
        return data_of(array, kind)


cdef Block link(Memory memory, void** header, size_t size) except *:
    if header == NULL:
        raise MemoryError()
    header[0] = memory.newest
    memory.newest = header
    return block_at(header + HEADER, size)
