// What the tests in C++ share: checks, seeded vectors and their order.
#ifndef SUPPORT_HPP
#define SUPPORT_HPP

#include <downset.hpp>

#include <cstdio>
#include <cstdlib>
#include <functional>
#include <limits>
#include <random>
#include <string>
#include <vector>

inline void check(bool holds, const char* text, const char* file, int line) {
    if (holds) return;
    std::fprintf(stderr, "%s:%d: failed: %s\n", file, line, text);
    std::abort();
}

// Whether `f` throws an Exception whose message has `text` in it.
template <class Exception, class F>
bool throws(const char* text, F f) {
    try {
        f();
    } catch (const Exception& exception) {
        return std::string(exception.what()).find(text) != std::string::npos;
    }
    return false;
}

#define CHECK(...) check(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
#define THROWS(Exception, text, ...)                                                               \
    CHECK(throws<Exception>(text, [&] { static_cast<void>(__VA_ARGS__); }))

// Its values reach both ends of the range of T.
template <class T>
std::vector<T> random_vector(std::mt19937& random, std::size_t dim) {
    std::vector<T> v(dim);
    std::generate(v.begin(), v.end(), [&random] {
        return static_cast<T>(random() % 16 * (std::numeric_limits<T>::max() / 15));
    });
    return v;
}

template <class T>
bool is_below(const std::vector<T>& a, const std::vector<T>& b) {
    return std::equal(a.begin(), a.end(), b.begin(), std::less_equal<T>());
}

void test_sets();
void test_maps();

#endif
