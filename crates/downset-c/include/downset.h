/* Downset for C99: downward- and upward-closed sets of natural vectors, maps whose keys are such
 * vectors, and Pareto fronts. C++ has downset.hpp.
 *
 *     downset_down_u8 *safe;
 *     const uint8_t v[] = {3, 1};
 *     if (downset_down_u8_new(2, &safe) || downset_down_u8_insert(safe, v, 2, NULL))
 *         puts(downset_last_error());
 *
 * A vector is below another if it is at most as large in every coordinate. "Above" and "below"
 * include equal vectors.
 *
 * Failures. A function returns DOWNSET_OK, which is 0, or the reason why it refused the call.
 * downset_last_error then has a message. A refused call changes nothing: no set, no map and no
 * result. Running out of memory aborts the process.
 *
 * Pointers. An array may be null if it is empty. Any other pointer may be null only where this
 * header calls it optional. A pointer that is not null must be valid for the length that is given,
 * and the place for a result must overlap no other argument.
 *
 * Ownership. A function with a result of type `NAME **` makes a new set or map. It belongs to the
 * caller, who passes it to NAME_free once. Vectors are copied, so the library keeps no pointer of
 * the caller. It never looks at the 64-bit values of a map: if they stand for memory, the caller
 * frees it.
 *
 * Lent pointers. The pointers from NAME_elements, NAME_ids, NAME_get and the range queries belong
 * to the set or map. They stay valid until it is next passed to a function that takes it without
 * `const`, which includes NAME_free. They may be the vector or the key of that very call.
 *
 * Threads. Any number of threads may pass the same set or map as `const` at once. While a thread
 * passes it without `const`, no other may use it. Different sets and maps share nothing, copies
 * included, and each may move between threads. The library starts no thread.
 *
 * Callbacks. They run on the calling thread, and get the `context` that came with them. They must
 * return: no longjmp, and no C++ exception.
 */
#ifndef DOWNSET_H
#define DOWNSET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The largest dimension. The smallest is 0. */
#define DOWNSET_MAX_DIM (1UL << 24)

/* Later versions may add reasons. */
typedef enum downset_status {
    DOWNSET_OK = 0,
    DOWNSET_NULL_POINTER = 1,
    DOWNSET_WRONG_DIMENSION = 2,
    DOWNSET_NOT_A_NUMBER = 3,
    /* A dimension above DOWNSET_MAX_DIM, or a batch of more than 2^32 - 1 rows. */
    DOWNSET_TOO_LARGE = 4,
    /* A bug in the library, which is also printed to standard error. A set or map that the call
     * was to change can only be freed. */
    DOWNSET_INTERNAL_ERROR = 5
} downset_status;

/* The function and the cause of the last failure on this thread, or "" if there was none. The text
 * belongs to the library, and stays until this thread's next failure or its end. */
const char *downset_last_error(void);

/* ---- Sets ----
 *
 * A downset holds everything below its elements, and an upset everything above them. No element is
 * below another: they are the maximal vectors of a downset, and the minimal ones of an upset.
 *
 * NAME is downset_down_u8, downset_up_u8, or the same with u16, u32 or u64. T is uint8_t and so
 * on. `rows` are `count` vectors of `dim` coordinates, one after the other. Wherever a function
 * takes two sets, they may be the same.
 */
#define DOWNSET_DECLARE_SET(NAME, T, OPPOSITE)                                                     \
    /* The empty set. */                                                                           \
    downset_status NAME##_new(size_t dim, NAME **out);                                             \
                                                                                                   \
    /* The closure of any vectors. This is much faster than inserting them one by one. */          \
    downset_status NAME##_from_rows(const T *rows, size_t count, size_t dim, NAME **out);          \
                                                                                                   \
    downset_status NAME##_copy(const NAME *set, NAME **out);                                       \
                                                                                                   \
    /* Does nothing if `set` is null. */                                                           \
    void NAME##_free(NAME *set);                                                                   \
                                                                                                   \
    downset_status NAME##_dim(const NAME *set, size_t *out);                                       \
                                                                                                   \
    /* The number of elements. */                                                                  \
    downset_status NAME##_size(const NAME *set, size_t *out);                                      \
                                                                                                   \
    /* Lends the elements, in no particular order. The first call after a change copies them, and  \
     * the set holds that copy until its next change. */                                           \
    downset_status NAME##_elements(const NAME *set, const T **rows, size_t *count);                \
                                                                                                   \
    /* Whether `v` is in the closure. */                                                           \
    downset_status NAME##_contains(const NAME *set, const T *v, size_t dim, bool *out);            \
                                                                                                   \
    /* The same for each row. `out` has room for `count` answers. */                               \
    downset_status NAME##_contains_each(const NAME *set, const T *rows, size_t count, size_t dim,  \
                                        bool *out);                                                \
                                                                                                   \
    /* Whether `other` contains every vector of `set`. */                                          \
    downset_status NAME##_is_subset(const NAME *set, const NAME *other, bool *out);                \
                                                                                                   \
    /* Sets of different dimensions are unequal, which is no failure. */                           \
    downset_status NAME##_equals(const NAME *set, const NAME *other, bool *out);                   \
                                                                                                   \
    /* These three change `set`. The optional `changed` tells whether it is now different. */      \
    downset_status NAME##_insert(NAME *set, const T *v, size_t dim, bool *changed);                \
    downset_status NAME##_union_with(NAME *set, const NAME *other, bool *changed);                 \
    downset_status NAME##_intersect_with(NAME *set, const NAME *other, bool *changed);             \
                                                                                                   \
    downset_status NAME##_clear(NAME *set);                                                        \
                                                                                                   \
    /* The closure, in dimension `dim`, of the images of the elements. `f` gets an element and     \
     * `dim` zeros to overwrite with its image, both valid until it returns. It returns false to   \
     * drop the element. It may query `set`, but not change it. */                                 \
    downset_status NAME##_image(const NAME *set, size_t dim,                                       \
                                bool (*f)(void *context, const T *v, T *image), void *context,     \
                                NAME **out);                                                       \
                                                                                                   \
    /* All vectors of T that are not in the set: an upset for a downset, and the reverse. It can   \
     * be exponentially larger than the set. */                                                    \
    downset_status NAME##_complement(const NAME *set, OPPOSITE **out)

/* ---- Maps ----
 *
 * An entry has a vector as its key, a 64-bit value and an id. A dominance map takes any keys,
 * equal ones too. An antichain map keeps only the keys that no other beats.
 *
 * NAME is downset_dominance_u8, downset_antichain_u8, or the same with u16, u32 or u64.
 */

/* A map never gives out an id twice, and later ids are greater. A copy has the same ids. Any
 * number is safe to pass: one that no entry has finds nothing. */
typedef uint64_t downset_id;

/* Hears of each entry that a call has removed. The change is complete by then, so the callback may
 * use the map in any way. */
typedef void (*downset_removed_fn)(void *context, downset_id id, uint64_t value);

/* What both kinds of map have. */
#define DOWNSET_DECLARE_MAP(NAME, T)                                                               \
    /* Hears of an entry that a query has found, and returns false to stop the query. It may query \
     * the map and write to `value`, but must not add or remove entries. */                        \
    typedef bool (*NAME##_visit_fn)(void *context, downset_id id, const T *key, uint64_t *value);  \
                                                                                                   \
    downset_status NAME##_copy(const NAME *map, NAME **out);                                       \
                                                                                                   \
    /* Does nothing if `map` is null. */                                                           \
    void NAME##_free(NAME *map);                                                                   \
                                                                                                   \
    downset_status NAME##_dim(const NAME *map, size_t *out);                                       \
                                                                                                   \
    /* The number of entries. */                                                                   \
    downset_status NAME##_size(const NAME *map, size_t *out);                                      \
                                                                                                   \
    /* Lends the ids of all entries, oldest first. */                                              \
    downset_status NAME##_ids(const NAME *map, const downset_id **ids, size_t *count);             \
                                                                                                   \
    /* Lends the key and the value of an entry, or gives null for both if there is none. Both      \
     * results are optional. The caller may write to the value, unless another thread is reading   \
     * it or copying the map. */                                                                   \
    downset_status NAME##_get(const NAME *map, downset_id id, const T **key, uint64_t **value);    \
                                                                                                   \
    /* The range queries visit the entries above or below `key`, in no particular order. */        \
    downset_status NAME##_above(const NAME *map, const T *key, size_t dim, NAME##_visit_fn visit,  \
                                void *context);                                                    \
    downset_status NAME##_below(const NAME *map, const T *key, size_t dim, NAME##_visit_fn visit,  \
                                void *context);                                                    \
                                                                                                   \
    /* Removes an entry. The optional `found` tells whether there was one, and if so the optional  \
     * `value` gets its value. */                                                                  \
    downset_status NAME##_remove(NAME *map, downset_id id, bool *found, uint64_t *value);          \
                                                                                                   \
    /* These remove all entries above or below `key`. `removed` is optional. */                    \
    downset_status NAME##_remove_above(NAME *map, const T *key, size_t dim,                        \
                                       downset_removed_fn removed, void *context);                 \
    downset_status NAME##_remove_below(NAME *map, const T *key, size_t dim,                        \
                                       downset_removed_fn removed, void *context);                 \
                                                                                                   \
    downset_status NAME##_clear(NAME *map)

#define DOWNSET_DECLARE_DOMINANCE_MAP(NAME, T)                                                     \
    downset_status NAME##_new(size_t dim, NAME **out);                                             \
                                                                                                   \
    /* Adds an entry. The optional `id` gets its id. */                                            \
    downset_status NAME##_insert(NAME *map, const T *key, size_t dim, uint64_t value,              \
                                 downset_id *id);                                                  \
                                                                                                   \
    DOWNSET_DECLARE_MAP(NAME, T)

#define DOWNSET_DECLARE_ANTICHAIN_MAP(NAME, T)                                                     \
    /* An empty map in which greater keys beat smaller ones, or smaller keys beat greater ones. */ \
    downset_status NAME##_new_maximal(size_t dim, NAME **out);                                     \
    downset_status NAME##_new_minimal(size_t dim, NAME **out);                                     \
                                                                                                   \
    /* Whether an entry beats or equals `key`. If so, the optional `id` gets the id of one. */     \
    downset_status NAME##_dominator(const NAME *map, const T *key, size_t dim, bool *found,        \
                                    downset_id *id);                                               \
                                                                                                   \
    /* Adds an entry unless another beats or equals it, and evicts those that it beats. `kept`     \
     * tells whether it was added. `id` gets its id if so, and else that of an entry that beats or \
     * equals it. `evicted`, `kept` and `id` are optional. */                                      \
    downset_status NAME##_insert(NAME *map, const T *key, size_t dim, uint64_t value,              \
                                 downset_removed_fn evicted, void *context, bool *kept,            \
                                 downset_id *id);                                                  \
                                                                                                   \
    DOWNSET_DECLARE_MAP(NAME, T)

#define DOWNSET_DECLARE_WIDTH(DOWN, UP, DOMINANCE, ANTICHAIN, T)                                   \
    typedef struct DOWN DOWN;                                                                      \
    typedef struct UP UP;                                                                          \
    typedef struct DOMINANCE DOMINANCE;                                                            \
    typedef struct ANTICHAIN ANTICHAIN;                                                            \
    DOWNSET_DECLARE_SET(DOWN, T, UP);                                                              \
    DOWNSET_DECLARE_SET(UP, T, DOWN);                                                              \
    DOWNSET_DECLARE_DOMINANCE_MAP(DOMINANCE, T);                                                   \
    DOWNSET_DECLARE_ANTICHAIN_MAP(ANTICHAIN, T)

DOWNSET_DECLARE_WIDTH(downset_down_u8, downset_up_u8, downset_dominance_u8, downset_antichain_u8,
                      uint8_t);
DOWNSET_DECLARE_WIDTH(downset_down_u16, downset_up_u16, downset_dominance_u16,
                      downset_antichain_u16, uint16_t);
DOWNSET_DECLARE_WIDTH(downset_down_u32, downset_up_u32, downset_dominance_u32,
                      downset_antichain_u32, uint32_t);
DOWNSET_DECLARE_WIDTH(downset_down_u64, downset_up_u64, downset_dominance_u64,
                      downset_antichain_u64, uint64_t);

#undef DOWNSET_DECLARE_WIDTH
#undef DOWNSET_DECLARE_ANTICHAIN_MAP
#undef DOWNSET_DECLARE_DOMINANCE_MAP
#undef DOWNSET_DECLARE_MAP
#undef DOWNSET_DECLARE_SET

/* ---- Pareto fronts ----
 *
 * `values` are `rows` rows of `columns` numbers, one row after the other. The optional `maximise`
 * tells for each column whether more is better; without it, less is better in all. A row dominates
 * another if it is at least as good in every column and better in one. `out` has room for `rows`
 * answers.
 *
 * Values are compared exactly. -0.0 equals 0.0, the infinities are ordinary values, and NaN is
 * refused with its row and column. Rows without columns are refused as a wrong dimension.
 */

/* For each row, whether no other dominates it. Of equal rows only the first counts, unless
 * `keep_repeats`. */
downset_status downset_nondominated(const double *values, size_t rows, size_t columns,
                                    const bool *maximise, bool keep_repeats, bool *out);

/* For each row, the number of its front: 0 if no row dominates it, and else one more than the
 * highest rank of those that do. */
downset_status downset_ranks(const double *values, size_t rows, size_t columns,
                             const bool *maximise, uint32_t *out);

#ifdef __cplusplus
}
#endif

#endif
