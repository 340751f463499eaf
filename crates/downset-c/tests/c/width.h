/* The tests of both sets and both maps whose coordinates have BITS bits. */
#define T JOIN3(uint, BITS, _t)
#define T_MAX JOIN3(UINT, BITS, _MAX)
#define NARROW JOIN3(narrow, _, BITS)
#define WIDEN JOIN3(widen, _, BITS)
/* The type of this KIND, a function of the library for it, and a function of its tests. */
#define NAME JOIN3(downset_, KIND, BITS)
#define API(function) JOIN5(downset_, KIND, BITS, _, function)
#define OWN(function) JOIN5(check_, KIND, BITS, _, function)

static const T *NARROW(const Vector *v, size_t dim, T *out) {
    for (size_t i = 0; i < dim; i++) out[i] = (T)v->at[i];
    return out;
}

static Vector WIDEN(const T *v, size_t dim) {
    Vector wide = {{0}};
    for (size_t i = 0; i < dim; i++) wide.at[i] = v[i];
    return wide;
}

#define KIND down_u
#define OPPOSITE up_u
#define UPWARD false
#include "set.h"
#define KIND up_u
#define OPPOSITE down_u
#define UPWARD true
#include "set.h"
#define KIND dominance_u
#define IS_ANTICHAIN 0
#include "map.h"
#define KIND antichain_u
#define IS_ANTICHAIN 1
#include "map.h"

static void JOIN3(test_width, _, BITS)(void) {
    JOIN3(check_down_u, BITS, _test)();
    JOIN3(check_up_u, BITS, _test)();
    JOIN3(check_dominance_u, BITS, _test)();
    JOIN3(check_antichain_u, BITS, _test)();
}

#undef BITS
