/* The naive model of the tests in C: a list of vectors, at full width, that is never reduced. */
#ifndef MODEL_H
#define MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MAX_DIM 6
#define MAX_ROWS 1024

#define CHECK(condition) check(condition, #condition, __FILE__, __LINE__)
void check(bool holds, const char *text, const char *file, int line);

typedef struct {
    uint64_t at[MAX_DIM];
} Vector;

/* The vectors below some row, or above some row if `upward`. */
typedef struct {
    size_t dim, count;
    bool upward;
    Vector rows[MAX_ROWS];
} Model;

/* A seeded number below `bound`. */
size_t random_below(size_t bound);

/* Most such vectors are incomparable, and some reach both ends of the range up to `max`. */
Vector random_vector(size_t dim, uint64_t max);

bool is_below(const Vector *a, const Vector *b, size_t dim);

void model_reset(Model *model, size_t dim, bool upward);
void model_add(Model *model, const Vector *v);
bool model_contains(const Model *model, const Vector *v);
bool model_is_subset(const Model *model, const Model *other);
void model_intersect(const Model *a, const Model *b, Model *out);

/* The number of different rows that no other row covers. */
size_t model_size(const Model *model);

#endif
