#include "model.h"

#include <stdio.h>
#include <stdlib.h>

void check(bool holds, const char *text, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, text);
    abort();
}

size_t random_below(size_t bound) {
    static uint64_t state = 1;
    state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (size_t)(state >> 33) % bound;
}

Vector random_vector(size_t dim, uint64_t max) {
    enum { STEPS = 15 }; /* It divides the largest value of every width. */
    Vector v = {{0}};
    uint64_t previous = 0;
    for (size_t i = 0; i < dim; i++) {
        const bool opposes = i % 2 == 1 && random_below(4) > 0;
        previous = opposes ? STEPS - previous : random_below(STEPS + 1);
        v.at[i] = previous * (max / STEPS);
        if (v.at[i] < max) v.at[i] += random_below(2);
    }
    return v;
}

bool is_below(const Vector *a, const Vector *b, size_t dim) {
    for (size_t i = 0; i < dim; i++) {
        if (a->at[i] > b->at[i]) return false;
    }
    return true;
}

static bool covers(const Model *model, const Vector *row, const Vector *v) {
    return model->upward ? is_below(row, v, model->dim) : is_below(v, row, model->dim);
}

void model_reset(Model *model, size_t dim, bool upward) {
    model->dim = dim;
    model->count = 0;
    model->upward = upward;
}

void model_add(Model *model, const Vector *v) {
    CHECK(model->count < MAX_ROWS);
    model->rows[model->count++] = *v;
}

bool model_contains(const Model *model, const Vector *v) {
    for (size_t i = 0; i < model->count; i++) {
        if (covers(model, &model->rows[i], v)) return true;
    }
    return false;
}

bool model_is_subset(const Model *model, const Model *other) {
    for (size_t i = 0; i < model->count; i++) {
        if (!model_contains(other, &model->rows[i])) return false;
    }
    return true;
}

void model_intersect(const Model *a, const Model *b, Model *out) {
    model_reset(out, a->dim, a->upward);
    for (size_t i = 0; i < a->count; i++) {
        for (size_t j = 0; j < b->count; j++) {
            Vector v = a->rows[i];
            for (size_t k = 0; k < a->dim; k++) {
                if ((b->rows[j].at[k] > v.at[k]) == a->upward) v.at[k] = b->rows[j].at[k];
            }
            model_add(out, &v);
        }
    }
}

size_t model_size(const Model *model) {
    size_t size = 0;
    for (size_t i = 0; i < model->count; i++) {
        const Vector *v = &model->rows[i];
        bool covered = false;
        for (size_t j = 0; j < model->count && !covered; j++) {
            const Vector *w = &model->rows[j];
            covered = covers(model, w, v) && (j < i || !covers(model, v, w));
        }
        if (!covered) size++;
    }
    return size;
}
