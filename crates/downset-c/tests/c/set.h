/* The tests of the set NAME. */
#define OPPOSITE_API(function) JOIN5(downset_, OPPOSITE, BITS, _, function)

static void OWN(compare)(const NAME *set, const Model *model) {
    static Model listed;
    const T *rows = NULL;
    size_t dim = 0, size = 0, count = 0;
    OK(API(dim)(set, &dim));
    OK(API(size)(set, &size));
    OK(API(elements)(set, &rows, &count));
    CHECK(dim == model->dim && size == count && size == model_size(model));
    model_reset(&listed, dim, UPWARD);
    for (size_t i = 0; i < count; i++) {
        const Vector v = WIDEN(rows + i * dim, dim);
        model_add(&listed, &v);
    }
    CHECK(model_is_subset(&listed, model) && model_is_subset(model, &listed));
}

static NAME *OWN(random)(Model *model, size_t dim, size_t count) {
    static T rows[MAX_ROWS * MAX_DIM];
    NAME *set = NULL;
    model_reset(model, dim, UPWARD);
    for (size_t i = 0; i < count; i++) {
        const Vector v = random_vector(dim, T_MAX);
        model_add(model, &v);
        NARROW(&v, dim, rows + i * dim);
    }
    OK(API(from_rows)(rows, count, dim, &set));
    OWN(compare)(set, model);
    return set;
}

static void OWN(test_insertion)(size_t dim) {
    enum { COUNT = 300 };
    static Model model;
    static T queries[COUNT * MAX_DIM];
    bool answers[COUNT];
    NAME *set = NULL;
    OK(API(new)(dim, &set));
    model_reset(&model, dim, UPWARD);
    for (size_t i = 0; i < COUNT; i++) {
        const Vector v = random_vector(dim, T_MAX);
        T narrow[MAX_DIM] = {0};
        bool inside = false, changed = false;
        OK(API(contains)(set, NARROW(&v, dim, narrow), dim, &inside));
        OK(API(insert)(set, narrow, dim, &changed));
        CHECK(inside == model_contains(&model, &v) && changed == !inside);
        model_add(&model, &v);
        if (i % 50 == 0) OWN(compare)(set, &model);
    }
    for (size_t i = 0; i < COUNT; i++) {
        const Vector v = random_vector(dim, T_MAX);
        NARROW(&v, dim, queries + i * dim);
    }
    OK(API(contains_each)(set, queries, COUNT, dim, answers));
    for (size_t i = 0; i < COUNT; i++) {
        const Vector v = WIDEN(queries + i * dim, dim);
        CHECK(answers[i] == model_contains(&model, &v));
    }

    /* What the set lends may be given back to it. */
    const T *rows = NULL;
    size_t count = 0;
    OK(API(elements)(set, &rows, &count));
    OK(API(insert)(set, rows, dim, NULL));
    OWN(compare)(set, &model);
    OK(API(clear)(set));
    model_reset(&model, dim, UPWARD);
    OWN(compare)(set, &model);
    API(free)(set);
}

static void OWN(test_algebra)(size_t dim) {
    static Model a, b, expected;
    NAME *x = OWN(random)(&a, dim, random_below(20)), *y = OWN(random)(&b, dim, random_below(20));
    NAME *both = NULL;
    const bool a_in_b = model_is_subset(&a, &b), b_in_a = model_is_subset(&b, &a);
    bool answer = false;
    OK(API(is_subset)(x, y, &answer));
    CHECK(answer == a_in_b);
    OK(API(equals)(x, y, &answer));
    CHECK(answer == (a_in_b && b_in_a));

    OK(API(copy)(x, &both));
    OWN(compare)(both, &a);
    OK(API(intersect_with)(both, y, &answer));
    CHECK(answer == !a_in_b);
    model_intersect(&a, &b, &expected);
    OWN(compare)(both, &expected);
    OK(API(is_subset)(both, y, &answer));
    CHECK(answer);

    OK(API(union_with)(x, y, &answer));
    CHECK(answer == !b_in_a);
    for (size_t i = 0; i < b.count; i++) model_add(&a, &b.rows[i]);
    OWN(compare)(x, &a);

    /* The same set as both operands. */
    answer = true;
    OK(API(union_with)(x, x, &answer));
    CHECK(!answer);
    OK(API(intersect_with)(x, x, NULL));
    OK(API(equals)(x, x, &answer));
    CHECK(answer);
    OWN(compare)(x, &a);
    API(free)(x);
    API(free)(y);
    API(free)(both);
}

/* Swaps the first two coordinates, and keeps the vectors that reach a bound in the first. */
static bool OWN(swap_two)(void *bound, const T *v, T *image) {
    CHECK(image[0] == 0 && image[1] == 0);
    image[0] = v[1];
    image[1] = v[0];
    return UPWARD ? v[0] <= *(T *)bound : v[0] >= *(T *)bound;
}

static void OWN(test_image)(size_t dim) {
    static Model model, expected;
    NAME *set = OWN(random)(&model, dim, 40), *image = NULL;
    T bound = T_MAX / 2;
    OK(API(image)(set, 2, OWN(swap_two), &bound, &image));
    model_reset(&expected, 2, UPWARD);
    for (size_t i = 0; i < model.count; i++) {
        const Vector v = {{model.rows[i].at[1], model.rows[i].at[0]}};
        if (UPWARD ? v.at[1] <= bound : v.at[1] >= bound) model_add(&expected, &v);
    }
    OWN(compare)(image, &expected);
    API(free)(set);
    API(free)(image);
}

static void OWN(test_complement)(size_t dim) {
    static Model model;
    NAME *set = OWN(random)(&model, dim, random_below(10)), *again = NULL;
    JOIN3(downset_, OPPOSITE, BITS) *rest = NULL;
    OK(API(complement)(set, &rest));
    for (size_t i = 0; i < 100; i++) {
        const Vector v = random_vector(dim, T_MAX);
        T narrow[MAX_DIM] = {0};
        bool inside = false;
        OK(OPPOSITE_API(contains)(rest, NARROW(&v, dim, narrow), dim, &inside));
        CHECK(inside != model_contains(&model, &v));
    }
    OK(OPPOSITE_API(complement)(rest, &again));
    OWN(compare)(again, &model);
    API(free)(set);
    API(free)(again);
    OPPOSITE_API(free)(rest);
}

static void OWN(test_refusals)(void) {
    static Model model, other_model;
    NAME *set = OWN(random)(&model, 2, 9), *other = OWN(random)(&other_model, 3, 9), *made = NULL;
    const T v[] = {1, 2, 3}, *rows = NULL;
    const char *const dimensions = "expected dimension 2, found dimension 3";
    bool answer = true;
    size_t count = 77;
    REFUSED(DOWNSET_WRONG_DIMENSION, API(insert)(set, v, 3, &answer), dimensions);
    REFUSED(DOWNSET_WRONG_DIMENSION, API(contains)(set, v, 3, &answer), dimensions);
    REFUSED(DOWNSET_WRONG_DIMENSION, API(contains_each)(set, v, 1, 3, &answer), dimensions);
    REFUSED(DOWNSET_WRONG_DIMENSION, API(is_subset)(set, other, &answer), dimensions);
    REFUSED(DOWNSET_WRONG_DIMENSION, API(union_with)(set, other, &answer), dimensions);
    REFUSED(DOWNSET_WRONG_DIMENSION, API(intersect_with)(set, other, &answer), dimensions);

    REFUSED(DOWNSET_NULL_POINTER, API(new)(2, NULL), "_new: `out` is null");
    REFUSED(DOWNSET_NULL_POINTER, API(from_rows)(NULL, 1, 2, &made), "`rows`");
    REFUSED(DOWNSET_NULL_POINTER, API(copy)(NULL, &made), "`set`");
    REFUSED(DOWNSET_NULL_POINTER, API(dim)(NULL, &count), "`set`");
    REFUSED(DOWNSET_NULL_POINTER, API(size)(set, NULL), "`out`");
    REFUSED(DOWNSET_NULL_POINTER, API(elements)(set, &rows, NULL), "`count`");
    REFUSED(DOWNSET_NULL_POINTER, API(contains)(set, v, 2, NULL), "`out`");
    REFUSED(DOWNSET_NULL_POINTER, API(contains_each)(set, v, 1, 2, NULL), "`out`");
    REFUSED(DOWNSET_NULL_POINTER, API(is_subset)(set, NULL, &answer), "`other`");
    REFUSED(DOWNSET_NULL_POINTER, API(equals)(NULL, set, &answer), "`set`");
    REFUSED(DOWNSET_NULL_POINTER, API(insert)(set, NULL, 2, &answer), "`v`");
    REFUSED(DOWNSET_NULL_POINTER, API(union_with)(NULL, NULL, &answer), "`set`");
    REFUSED(DOWNSET_NULL_POINTER, API(intersect_with)(set, NULL, &answer), "`other`");
    REFUSED(DOWNSET_NULL_POINTER, API(clear)(NULL), "`set`");
    REFUSED(DOWNSET_NULL_POINTER, API(image)(set, 2, NULL, NULL, &made), "`f`");
    REFUSED(DOWNSET_NULL_POINTER, API(complement)(set, NULL), "`out`");

    REFUSED(DOWNSET_TOO_LARGE, API(new)(DOWNSET_MAX_DIM + 1, &made), "the limit is 16777216");
    REFUSED(DOWNSET_TOO_LARGE, API(from_rows)(v, SIZE_MAX / 2 + 2, 2, &made), "number of rows");
    REFUSED(DOWNSET_TOO_LARGE, API(image)(set, SIZE_MAX, OWN(swap_two), NULL, &made), "dimension");
    CHECK(answer && count == 77 && !made && !rows);
    OWN(compare)(set, &model);

    /* These are no failures. */
    OK(API(equals)(set, other, &answer));
    CHECK(!answer);
    OK(API(contains_each)(set, NULL, 0, 2, NULL));
    OK(API(from_rows)(NULL, 0, DOWNSET_MAX_DIM, &made));
    API(free)(made);
    API(free)(NULL);
    API(free)(set);
    API(free)(other);
}

static void OWN(test)(void) {
    for (size_t dim = 0; dim <= MAX_DIM; dim++) {
        OWN(test_insertion)(dim);
        for (int round = 0; round < 4; round++) OWN(test_algebra)(dim);
        if (dim >= 2) OWN(test_image)(dim);
        OWN(test_complement)(dim);
    }
    OWN(test_refusals)();
}

#undef KIND
#undef OPPOSITE
#undef UPWARD
