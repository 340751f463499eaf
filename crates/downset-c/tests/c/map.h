/* The tests of the map NAME. */
#ifndef MAP_MODEL
#define MAP_MODEL

/* Every entry that a map has ever taken. The value of entry `i` is `VALUE_BASE + i`. */
typedef struct {
    size_t dim, count;
    Vector keys[MAX_ROWS];
    downset_id ids[MAX_ROWS];
    bool live[MAX_ROWS];
    /* The entries that a callback has yet to hear of, and after how many a query is stopped. */
    bool awaited[MAX_ROWS];
    size_t patience;
} Entries;

#define VALUE_BASE (UINT64_MAX - MAX_ROWS)

/* Awaits the live entries above or below `key`, and counts them. */
static size_t await_entries(Entries *entries, const Vector *key, bool above) {
    size_t count = 0;
    for (size_t i = 0; i < entries->count; i++) {
        const Vector *low = above ? key : &entries->keys[i];
        const Vector *high = above ? &entries->keys[i] : key;
        entries->awaited[i] = entries->live[i] && is_below(low, high, entries->dim);
        if (entries->awaited[i]) count++;
    }
    return count;
}

static size_t still_awaited(const Entries *entries) {
    size_t count = 0;
    for (size_t i = 0; i < entries->count; i++) count += entries->awaited[i] ? 1 : 0;
    return count;
}

static size_t hear_of(Entries *entries, downset_id id, uint64_t value) {
    CHECK(value - VALUE_BASE < entries->count);
    const size_t i = (size_t)(value - VALUE_BASE);
    CHECK(entries->awaited[i] && entries->ids[i] == id);
    entries->awaited[i] = false;
    return i;
}

static void on_removed(void *context, downset_id id, uint64_t value) {
    Entries *entries = context;
    entries->live[hear_of(entries, id, value)] = false;
}

static void add_entry(Entries *entries, const Vector *key, downset_id id) {
    const size_t i = entries->count++;
    CHECK(i == 0 || id > entries->ids[i - 1]);
    entries->keys[i] = *key;
    entries->ids[i] = id;
    entries->live[i] = true;
    entries->awaited[i] = false;
}

#endif

static void OWN(compare)(const NAME *map, const Entries *entries) {
    const downset_id *ids = NULL;
    size_t dim = 0, size = 0, count = 0, seen = 0;
    OK(API(dim)(map, &dim));
    OK(API(size)(map, &size));
    OK(API(ids)(map, &ids, &count));
    for (size_t i = 0; i < entries->count; i++) {
        const T *key = NULL;
        uint64_t *value = NULL;
        OK(API(get)(map, entries->ids[i], &key, &value));
        if (entries->live[i]) {
            const Vector wide = WIDEN(key, dim);
            CHECK(memcmp(&wide, &entries->keys[i], sizeof wide) == 0 && *value == VALUE_BASE + i);
            CHECK(seen < count && ids[seen] == entries->ids[i]);
            seen++;
        } else {
            CHECK(!key && !value);
        }
    }
    CHECK(dim == entries->dim && size == seen && count == seen);
}

static bool OWN(on_visit)(void *context, downset_id id, const T *key, uint64_t *value) {
    Entries *entries = context;
    const Vector wide = WIDEN(key, entries->dim);
    CHECK(memcmp(&wide, &entries->keys[hear_of(entries, id, *value)], sizeof wide) == 0);
    return --entries->patience > 0;
}

#if IS_ANTICHAIN

static NAME *OWN(create)(size_t dim, bool maximal) {
    NAME *map = NULL;
    OK(maximal ? API(new_maximal)(dim, &map) : API(new_minimal)(dim, &map));
    return map;
}

static void OWN(insert)(NAME *map, Entries *entries, const T *key, bool maximal) {
    const Vector wide = WIDEN(key, entries->dim);
    const bool beaten = await_entries(entries, &wide, maximal) > 0;
    bool found = !beaten, kept = beaten;
    downset_id ids[] = {0, 0};
    OK(API(dominator)(map, key, entries->dim, &found, &ids[0]));
    if (!beaten) await_entries(entries, &wide, !maximal);
    OK(API(insert)(map, key, entries->dim, VALUE_BASE + entries->count, on_removed, entries, &kept,
                   &ids[1]));
    CHECK(found == beaten && kept == !beaten);
    if (kept) {
        CHECK(still_awaited(entries) == 0);
        add_entry(entries, &wide, ids[1]);
        return;
    }
    for (size_t k = 0; k < 2; k++) {
        bool is_better = false;
        for (size_t i = 0; i < entries->count; i++) {
            is_better = is_better || (entries->awaited[i] && entries->ids[i] == ids[k]);
        }
        CHECK(is_better);
    }
}

#define INSERT(map, key, dim) API(insert)(map, key, dim, 0, NULL, NULL, NULL, NULL)

#else

static NAME *OWN(create)(size_t dim, bool maximal) {
    NAME *map = NULL;
    (void)maximal;
    OK(API(new)(dim, &map));
    return map;
}

static void OWN(insert)(NAME *map, Entries *entries, const T *key, bool maximal) {
    const Vector wide = WIDEN(key, entries->dim);
    downset_id id = 0;
    (void)maximal;
    OK(API(insert)(map, key, entries->dim, VALUE_BASE + entries->count, &id));
    add_entry(entries, &wide, id);
}

#define INSERT(map, key, dim) API(insert)(map, key, dim, 0, NULL)

#endif

static void OWN(step)(NAME *map, Entries *entries, bool maximal) {
    const size_t dim = entries->dim, choice = random_below(40);
    const size_t some = entries->count > 0 ? random_below(entries->count) : 0;
    const bool above = random_below(2) == 0;
    Vector wide = random_vector(dim, T_MAX);
    T narrow[MAX_DIM] = {0};
    const T *key = NARROW(&wide, dim, narrow);
    if (entries->count > 0 && entries->live[some] && random_below(4) == 0) {
        /* A key that the map has lent may be given back to it. */
        OK(API(get)(map, entries->ids[some], &key, NULL));
        wide = entries->keys[some];
    }

    if (choice < 28 || entries->count == 0) {
        OWN(insert)(map, entries, key, maximal);
    } else if (choice < 36) {
        const size_t matches = await_entries(entries, &wide, above);
        const size_t wanted = choice < 32 ? SIZE_MAX : 1 + random_below(3);
        entries->patience = wanted;
        OK((above ? API(above) : API(below))(map, key, dim, OWN(on_visit), entries));
        CHECK(still_awaited(entries) == (matches > wanted ? matches - wanted : 0));
    } else if (choice < 39) {
        bool found = false;
        uint64_t value = 5;
        OK(API(remove)(map, entries->ids[some], &found, &value));
        CHECK(found == entries->live[some] && value == (found ? VALUE_BASE + some : 5));
        entries->live[some] = false;
    } else {
        await_entries(entries, &wide, above);
        OK((above ? API(remove_above) : API(remove_below))(map, key, dim, on_removed, entries));
        CHECK(still_awaited(entries) == 0);
    }
}

static void OWN(test_steps)(size_t dim, bool maximal) {
    static Entries entries;
    NAME *map = OWN(create)(dim, maximal), *copy = NULL;
    entries.dim = dim;
    entries.count = 0;
    for (size_t i = 0; i < 400; i++) {
        OWN(step)(map, &entries, maximal);
        if (i < 40 || i % 20 == 0) OWN(compare)(map, &entries);
    }
    OWN(compare)(map, &entries);
    OK(API(copy)(map, &copy));
    OK(API(clear)(map));
    OWN(compare)(copy, &entries);
    memset(entries.live, 0, sizeof entries.live);
    OWN(compare)(map, &entries);
    API(free)(map);
    API(free)(copy);
}

static void OWN(test_refusals)(void) {
    static Entries entries;
    NAME *map = OWN(create)(2, true), *made = NULL;
    const T key[] = {1, 2, 3}, *lent = key;
    const char *const dimensions = "expected dimension 2, found dimension 3";
    size_t count = 77;
    entries.dim = 2;
    OWN(insert)(map, &entries, key, true);
    REFUSED(DOWNSET_WRONG_DIMENSION, INSERT(map, key, 3), dimensions);
    REFUSED(DOWNSET_WRONG_DIMENSION, API(above)(map, key, 3, OWN(on_visit), NULL), dimensions);
    REFUSED(DOWNSET_WRONG_DIMENSION, API(remove_below)(map, key, 3, NULL, NULL), dimensions);
    REFUSED(DOWNSET_NULL_POINTER, INSERT(NULL, key, 2), "_insert: `map` is null");
    REFUSED(DOWNSET_NULL_POINTER, INSERT(map, NULL, 2), "`key`");
    REFUSED(DOWNSET_NULL_POINTER, API(copy)(NULL, &made), "`map`");
    REFUSED(DOWNSET_NULL_POINTER, API(dim)(map, NULL), "`out`");
    REFUSED(DOWNSET_NULL_POINTER, API(size)(NULL, &count), "`map`");
    REFUSED(DOWNSET_NULL_POINTER, API(ids)(map, NULL, &count), "`ids`");
    REFUSED(DOWNSET_NULL_POINTER, API(get)(NULL, 0, NULL, NULL), "`map`");
    REFUSED(DOWNSET_NULL_POINTER, API(below)(map, key, 2, NULL, NULL), "`visit`");
    REFUSED(DOWNSET_NULL_POINTER, API(remove)(NULL, 0, NULL, NULL), "`map`");
    REFUSED(DOWNSET_NULL_POINTER, API(remove_above)(map, NULL, 2, NULL, NULL), "`key`");
    REFUSED(DOWNSET_NULL_POINTER, API(clear)(NULL), "`map`");
#if IS_ANTICHAIN
    REFUSED(DOWNSET_NULL_POINTER, API(dominator)(map, key, 2, NULL, NULL), "`found`");
    REFUSED(DOWNSET_TOO_LARGE, API(new_minimal)(SIZE_MAX, &made), "dimension");
#else
    REFUSED(DOWNSET_TOO_LARGE, API(new)(SIZE_MAX, &made), "dimension");
#endif
    CHECK(count == 77 && !made);
    OWN(compare)(map, &entries);

    /* These are no failures. */
    OK(API(get)(map, UINT64_MAX, &lent, NULL));
    CHECK(!lent);
    OK(API(remove)(map, UINT64_MAX, NULL, NULL));
    OK(API(remove_above)(map, key, 2, NULL, NULL));
    entries.live[0] = false;
    OWN(compare)(map, &entries);
    API(free)(NULL);
    API(free)(map);
}

static void OWN(test)(void) {
    for (size_t dim = 0; dim <= MAX_DIM; dim++) OWN(test_steps)(dim, dim % 2 == 0);
    OWN(test_refusals)();
}

#undef KIND
#undef IS_ANTICHAIN
#undef INSERT
