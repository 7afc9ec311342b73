/* What Cython cannot say: the kernels' array types, prefetching, and the choice of vector code at run time. */
#ifndef MO_ARRAYS_H
#define MO_ARRAYS_H

#include <stddef.h>
#include <stdint.h>

#define MO_NEVER (INT64_C(1) << 62)

#ifndef MO_CHECKS

typedef void *Block;
#define MO_ARRAY(item, name) typedef item *name
#define mo_block(start, bytes) ((void *)(start))
#define MO_CHUNK_BYTES 4000 /* small arrays share a chunk of memory */

#else

/* The build with checks is C++, where an array is a pointer that knows its bounds. */
#include <stdio.h>
#include <stdlib.h>

#define MO_CHUNK_BYTES 0 /* AddressSanitizer must see each array */

struct Block {
    char *start, *end;
    Block() = default;
    Block(void *unbounded) : start((char *)unbounded), end(NULL) {}
    operator void *() const { return start; }
};

static inline Block mo_block(const void *start, size_t bytes) {
    Block block((void *)start);
    block.end = block.start + bytes;
    return block;
}

template <class Item> struct Checked {
    Item *at;
    Block bounds;
    Checked() = default;
    Checked(void *unbounded) : at((Item *)unbounded), bounds(NULL) {}
    explicit Checked(Block block) : at((Item *)block.start), bounds(block) {}
    operator Item *() const { return at; }
    template <class Index> Checked operator+(Index offset) const {
        Checked moved = *this;
        moved.at += offset;
        return moved;
    }
    template <class Index> Item &operator[](Index index) const {
        Item *item = at + index;
        if (bounds.end && ((char *)item < bounds.start || (char *)(item + 1) > bounds.end)) {
            fprintf(stderr, "mo_stream: the index %lld is out of bounds\n", (long long)index);
            abort();
        }
        return *item;
    }
};
#define MO_ARRAY(item, name) typedef Checked<item> name

#endif

MO_ARRAY(int64_t, Ints);
MO_ARRAY(int32_t, SmallInts);
MO_ARRAY(int8_t, Flags);
MO_ARRAY(double, Floats);

static inline void mo_add_scaled(double *__restrict sum, const double *__restrict term, double factor, int64_t count) {
    for (int64_t index = 0; index < count; index++) sum[index] += factor * term[index];
}

#ifdef __GNUC__
#define mo_prefetch(address) __builtin_prefetch(address)
#else
#define mo_prefetch(address) ((void)(address))
#endif

/* MO_VECTORISED(name, body) defines name(state), which runs body(state) in AVX2 where the processor has that. */
#if defined(__x86_64__) && defined(__GNUC__) && !defined(MO_CHECKS)
#include <cpuid.h>

static inline int mo_has_avx2(void) {
    static volatile int answer = -1;
    if (answer < 0) {
        unsigned a, b, c, d, saved_by_system = 0;
        if (__get_cpuid(1, &a, &b, &c, &d) && (c & bit_OSXSAVE)) __asm__("xgetbv" : "=a"(saved_by_system), "=d"(d) : "c"(0));
        answer = (saved_by_system & 6) == 6 && __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_AVX2);
    }
    return answer;
}

#define MO_VECTORISED(name, body)                                                                       \
    static int64_t body(void *);                                                                        \
    __attribute__((target("avx2"), flatten)) static int64_t name##_avx2(void *state) { return body(state); } \
    static int64_t name(void *state) { return mo_has_avx2() ? name##_avx2(state) : body(state); }
#else
#define MO_VECTORISED(name, body) \
    static int64_t body(void *);  \
    static int64_t name(void *state) { return body(state); }
#endif

#endif
