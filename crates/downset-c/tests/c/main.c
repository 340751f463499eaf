/* Every function of downset.h, at every width, against a naive model. */
#include <downset.h>

#include <math.h>
#include <string.h>

#include "model.h"

#define OK(call) CHECK((call) == DOWNSET_OK)
#define REFUSED(status, call, text) CHECK((call) == (status) && strstr(downset_last_error(), text))

/* Joins the parts of a name, after expanding them. */
#define JOIN3_NOW(a, b, c) a##b##c
#define JOIN3(a, b, c) JOIN3_NOW(a, b, c)
#define JOIN5_NOW(a, b, c, d, e) a##b##c##d##e
#define JOIN5(a, b, c, d, e) JOIN5_NOW(a, b, c, d, e)

/* C has no templates, so the tests of one width are included once for each. */
#define BITS 8
#include "width.h"
#define BITS 16
#include "width.h"
#define BITS 32
#include "width.h"
#define BITS 64
#include "width.h"

enum { ROWS = 60, MOST_COLUMNS = 5 };

static bool at_least_as_good(const double *a, const double *b, const bool *maximise, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (maximise[i] ? a[i] < b[i] : a[i] > b[i]) return false;
    }
    return true;
}

static void test_fronts(size_t columns) {
    const double choices[] = {-INFINITY, -1.5, -0.0, 0.0, 0.25, INFINITY};
    double values[ROWS * MOST_COLUMNS] = {0};
    bool maximise[MOST_COLUMNS] = {false}, first[ROWS], all[ROWS];
    uint32_t ranks[ROWS];
    for (size_t i = 0; i < ROWS * columns; i++) values[i] = choices[random_below(6)];
    for (size_t i = 0; i < columns && columns != 3; i++) maximise[i] = random_below(2) == 0;
    const bool *directions = columns == 3 ? NULL : maximise;

    OK(downset_nondominated(values, ROWS, columns, directions, false, first));
    OK(downset_nondominated(values, ROWS, columns, directions, true, all));
    OK(downset_ranks(values, ROWS, columns, directions, ranks));
    for (size_t i = 0; i < ROWS; i++) {
        uint32_t rank = 0;
        bool repeats = false;
        for (size_t j = 0; j < ROWS; j++) {
            const double *row = values + i * columns, *other = values + j * columns;
            if (!at_least_as_good(other, row, maximise, columns)) continue;
            if (at_least_as_good(row, other, maximise, columns)) {
                repeats = repeats || j < i;
            } else if (ranks[j] >= rank) {
                rank = ranks[j] + 1;
            }
        }
        CHECK(ranks[i] == rank && all[i] == (rank == 0) && first[i] == (rank == 0 && !repeats));
    }
}

static void test_refused_tables(void) {
    const double values[] = {1, 2, 3, 4, NAN, 6};
    bool mask[] = {true, true, true};
    uint32_t ranks[] = {7, 7, 7};
    REFUSED(DOWNSET_NOT_A_NUMBER, downset_nondominated(values, 3, 2, NULL, false, mask),
            "downset_nondominated: NaN in row 2, column 0");
    REFUSED(DOWNSET_NOT_A_NUMBER, downset_ranks(values, 2, 3, NULL, ranks), "row 1, column 1");
    REFUSED(DOWNSET_NULL_POINTER, downset_ranks(NULL, 2, 2, NULL, ranks), "`values` is null");
    REFUSED(DOWNSET_NULL_POINTER, downset_ranks(values, 2, 2, NULL, NULL), "`out` is null");
    REFUSED(DOWNSET_WRONG_DIMENSION, downset_ranks(values, 2, 0, NULL, ranks), "no columns");
    REFUSED(DOWNSET_TOO_LARGE, downset_ranks(values, SIZE_MAX, 2, NULL, ranks), "number of rows");
    for (size_t i = 0; i < 3; i++) CHECK(mask[i] && ranks[i] == 7);
    OK(downset_ranks(NULL, 0, 2, NULL, NULL));
    OK(downset_nondominated(NULL, 0, 0, NULL, false, NULL));
}

int main(void) {
    CHECK(strcmp(downset_last_error(), "") == 0);
    test_width_8();
    test_width_16();
    test_width_32();
    test_width_64();
    for (size_t columns = 1; columns <= MOST_COLUMNS; columns++) test_fronts(columns);
    test_refused_tables();
    return 0;
}
