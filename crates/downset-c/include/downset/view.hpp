// How vectors and batches of them are passed and lent. Include <downset.hpp> instead.
#ifndef DOWNSET_VIEW_HPP
#define DOWNSET_VIEW_HPP

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

namespace downset {

// Contiguous values that belong to someone else, like the std::span of C++20.
template <class T>
class Span {
  public:
    using value_type = std::remove_const_t<T>;
    using iterator = T*;
    using const_iterator = const T*;

    constexpr Span() noexcept = default;
    constexpr Span(T* data, std::size_t size) noexcept : data_(data), size_(size) {}

    // Values in braces last until the end of the statement, so use this only for an argument.
    constexpr Span(std::initializer_list<value_type> values) noexcept
        : Span(values.begin(), values.size()) {}

    // Any contiguous range of T: std::vector, std::array, a C array, std::span.
    template <class Range, class = std::enable_if_t<std::is_convertible_v<
                               decltype(std::data(std::declval<Range&>())), T*>>>
    constexpr Span(Range&& range)
        : Span(std::data(range), static_cast<std::size_t>(std::size(range))) {}

    constexpr T* data() const noexcept { return data_; }
    constexpr std::size_t size() const noexcept { return size_; }
    constexpr bool empty() const noexcept { return size_ == 0; }
    constexpr T* begin() const noexcept { return data_; }
    constexpr T* end() const noexcept { return data_ + size_; }
    constexpr T& operator[](std::size_t index) const noexcept { return data_[index]; }

    std::vector<value_type> to_vector() const { return std::vector<value_type>(begin(), end()); }

    friend bool operator==(Span a, Span b) {
        return std::equal(a.begin(), a.end(), b.begin(), b.end());
    }
    friend bool operator!=(Span a, Span b) { return !(a == b); }

  private:
    T* data_ = nullptr;
    std::size_t size_ = 0;
};

// A vector, as an argument or as an element.
template <class T>
using View = Span<const T>;

// A batch of vectors of one dimension, as an argument.
template <class T>
class Rows {
  public:
    // `count` vectors that follow one another in memory. They are read in place.
    Rows(const T* data, std::size_t count, std::size_t dim) noexcept
        : borrowed_(data), count_(count), dim_(dim) {}

    // Vectors in braces, or any range of vectors. They are copied.
    Rows(std::initializer_list<View<T>> vectors) { append(vectors); }

    template <class Range, class = std::enable_if_t<std::is_convertible_v<
                               decltype(*std::begin(std::declval<Range&>())), View<T>>>>
    Rows(Range&& vectors) {
        append(vectors);
    }

    const T* data() const noexcept { return copied_.empty() ? borrowed_ : copied_.data(); }
    std::size_t size() const noexcept { return count_; }

    // The dimension of the vectors. A batch without any suits the dimension that is `expected`.
    std::size_t dim(std::size_t expected) const noexcept { return count_ == 0 ? expected : dim_; }

  private:
    template <class Range>
    void append(Range& vectors) {
        for (auto&& vector : vectors) {
            const View<T> v = vector;
            if (v.size() != dim(v.size())) {
                throw std::invalid_argument("downset: vector " + std::to_string(count_) +
                                            " has dimension " + std::to_string(v.size()) +
                                            ", and vector 0 has dimension " + std::to_string(dim_));
            }
            copied_.insert(copied_.end(), v.begin(), v.end());
            dim_ = v.size();
            ++count_;
        }
    }

    std::vector<T> copied_;
    const T* borrowed_ = nullptr;
    std::size_t count_ = 0;
    std::size_t dim_ = 0;
};

namespace detail {

template <class T>
constexpr bool is_coord = std::is_same_v<T, std::uint8_t> || std::is_same_v<T, std::uint16_t> ||
                          std::is_same_v<T, std::uint32_t> || std::is_same_v<T, std::uint64_t>;

// The check for the calls in which the C library sees only the dimension of the batch.
template <class T>
void check_dim(std::size_t expected, const Rows<T>& rows) {
    if (rows.dim(expected) == expected) return;
    throw std::invalid_argument("downset: expected dimension " + std::to_string(expected) +
                                ", found dimension " + std::to_string(rows.dim(expected)));
}

// The `count` flags that `fill` writes. A std::vector<bool> has no array for C to write to.
template <class Fill>
std::vector<bool> flags(std::size_t count, Fill fill) {
    const auto array = std::make_unique<bool[]>(count);
    fill(array.get());
    return std::vector<bool>(array.get(), array.get() + count);
}

// Walks over `source(0)`, `source(1)` and so on, which are views and so are given by value.
template <class Source>
class Iterator {
  public:
    using value_type = std::invoke_result_t<const Source&, std::size_t>;
    using reference = value_type;
    using difference_type = std::ptrdiff_t;
    using iterator_category = std::forward_iterator_tag;

    struct pointer {
        value_type value;
        const value_type* operator->() const noexcept { return &value; }
    };

    Iterator() noexcept = default;
    Iterator(Source source, std::size_t index) noexcept : source_(source), index_(index) {}

    reference operator*() const { return source_(index_); }
    pointer operator->() const { return pointer{**this}; }

    Iterator& operator++() noexcept {
        ++index_;
        return *this;
    }
    Iterator operator++(int) noexcept { return Iterator(source_, index_++); }

    bool operator==(const Iterator& other) const noexcept { return index_ == other.index_; }
    bool operator!=(const Iterator& other) const noexcept { return index_ != other.index_; }

  private:
    Source source_{};
    std::size_t index_ = 0;
};

}  // namespace detail
}  // namespace downset

#endif
