// Downset<T> and Upset<T>. Include <downset.hpp> instead.
#ifndef DOWNSET_SET_HPP
#define DOWNSET_SET_HPP

#include "status.hpp"
#include "view.hpp"

namespace downset {
namespace detail {

// The C functions of one type of set. Calling these constants is a direct call.
template <class T, bool Upward>
struct SetApi;

#define DOWNSET_SET_API(NAME, T, UPWARD)                                                           \
    template <>                                                                                    \
    struct SetApi<T, UPWARD> {                                                                     \
        using Handle = NAME;                                                                       \
        static constexpr auto create = NAME##_new;                                                 \
        static constexpr auto from_rows = NAME##_from_rows;                                        \
        static constexpr auto copy = NAME##_copy;                                                  \
        static constexpr auto destroy = NAME##_free;                                               \
        static constexpr auto dim = NAME##_dim;                                                    \
        static constexpr auto size = NAME##_size;                                                  \
        static constexpr auto elements = NAME##_elements;                                          \
        static constexpr auto contains = NAME##_contains;                                          \
        static constexpr auto contains_each = NAME##_contains_each;                                \
        static constexpr auto is_subset = NAME##_is_subset;                                        \
        static constexpr auto equals = NAME##_equals;                                              \
        static constexpr auto insert = NAME##_insert;                                              \
        static constexpr auto union_with = NAME##_union_with;                                      \
        static constexpr auto intersect_with = NAME##_intersect_with;                              \
        static constexpr auto clear = NAME##_clear;                                                \
        static constexpr auto image = NAME##_image;                                                \
        static constexpr auto complement = NAME##_complement;                                      \
    }

DOWNSET_SET_API(downset_down_u8, std::uint8_t, false);
DOWNSET_SET_API(downset_down_u16, std::uint16_t, false);
DOWNSET_SET_API(downset_down_u32, std::uint32_t, false);
DOWNSET_SET_API(downset_down_u64, std::uint64_t, false);
DOWNSET_SET_API(downset_up_u8, std::uint8_t, true);
DOWNSET_SET_API(downset_up_u16, std::uint16_t, true);
DOWNSET_SET_API(downset_up_u32, std::uint32_t, true);
DOWNSET_SET_API(downset_up_u64, std::uint64_t, true);
#undef DOWNSET_SET_API

}  // namespace detail

// A set that is closed downwards or upwards. Name it as Downset<T> or Upset<T>.
template <class T, bool Upward>
class ClosedSet {
    static_assert(detail::is_coord<T>, "a coordinate is a std::uint8_t, 16_t, 32_t or 64_t");

    using Api = detail::SetApi<T, Upward>;
    using Handle = typename Api::Handle;
    using Opposite = ClosedSet<T, !Upward>;

    struct Listing {
        const T* rows = nullptr;
        std::size_t dim = 0;
        View<T> operator()(std::size_t index) const { return View<T>(rows + index * dim, dim); }
    };

  public:
    using value_type = View<T>;
    using size_type = std::size_t;
    using iterator = detail::Iterator<Listing>;
    using const_iterator = iterator;

    // The empty set.
    explicit ClosedSet(std::size_t dim) : handle_(detail::ask<Handle*>(Api::create, dim)) {}

    // The closure of any vectors. This is much faster than inserting them one by one.
    ClosedSet(std::size_t dim, const Rows<T>& vectors) : handle_(build(dim, vectors)) {}

    ClosedSet(const ClosedSet& other) : handle_(detail::ask<Handle*>(Api::copy, other.handle_)) {}
    ClosedSet(ClosedSet&& other) noexcept : ClosedSet(other.dim()) { swap(other); }
    ~ClosedSet() { Api::destroy(handle_); }

    ClosedSet& operator=(ClosedSet other) noexcept {
        swap(other);
        return *this;
    }

    void swap(ClosedSet& other) noexcept { std::swap(handle_, other.handle_); }
    friend void swap(ClosedSet& a, ClosedSet& b) noexcept { a.swap(b); }

    std::size_t dim() const { return detail::ask<std::size_t>(Api::dim, handle_); }

    // The number of elements: the maximal vectors of a downset, or the minimal ones of an upset.
    std::size_t size() const { return detail::ask<std::size_t>(Api::size, handle_); }
    bool empty() const { return size() == 0; }

    // The elements, in no particular order. The first call after a change copies them, and the set
    // holds that copy until its next change.
    iterator begin() const {
        const T* rows = nullptr;
        detail::ask<std::size_t>(Api::elements, handle_, &rows);
        return iterator(Listing{rows, dim()}, 0);
    }
    iterator end() const { return iterator(Listing{}, size()); }

    // Whether `v` is in the closure.
    bool contains(View<T> v) const {
        return detail::ask<bool>(Api::contains, handle_, v.data(), v.size());
    }

    std::vector<bool> contains_each(const Rows<T>& queries) const {
        return detail::flags(queries.size(), [&](bool* out) {
            const std::size_t found = queries.dim(dim());
            detail::check(Api::contains_each(handle_, queries.data(), queries.size(), found, out));
        });
    }

    // Whether `other` contains every vector of this set.
    bool is_subset(const ClosedSet& other) const {
        return detail::ask<bool>(Api::is_subset, handle_, other.handle_);
    }

    // These three return whether the set changed.
    bool insert(View<T> v) { return detail::ask<bool>(Api::insert, handle_, v.data(), v.size()); }
    bool union_with(const ClosedSet& other) {
        return detail::ask<bool>(Api::union_with, handle_, other.handle_);
    }
    bool intersect_with(const ClosedSet& other) {
        return detail::ask<bool>(Api::intersect_with, handle_, other.handle_);
    }

    void clear() { detail::check(Api::clear(handle_)); }

    // The closure, in dimension `image_dim`, of the images of the elements. `f(View<T>, Span<T>)`
    // gets an element and zeros to overwrite with its image. It may return false to drop the
    // element. It must not change this set.
    template <class F>
    [[nodiscard]] ClosedSet image(std::size_t image_dim, F&& f) const {
        auto with_views = [&f, image_dim, own_dim = dim()](const T* v, T* out) {
            return f(View<T>(v, own_dim), Span<T>(out, image_dim));
        };
        using Callback = detail::Callback<decltype(with_views)>;
        Callback callback(with_views);
        const auto call = [](void* context, const T* v, T* out) {
            return Callback::call(context, v, out);
        };
        ClosedSet result(Adopt{},
                         detail::ask<Handle*>(Api::image, handle_, image_dim, +call, &callback));
        callback.rethrow();
        return result;
    }

    // All vectors of T that are not in the set: an upset for a downset, and the reverse. It can be
    // exponentially larger than the set.
    [[nodiscard]] Opposite complement() const {
        return Opposite(typename Opposite::Adopt{},
                        detail::ask<typename Opposite::Handle*>(Api::complement, handle_));
    }
    Opposite operator~() const { return complement(); }

    ClosedSet& operator|=(const ClosedSet& other) {
        union_with(other);
        return *this;
    }
    ClosedSet& operator&=(const ClosedSet& other) {
        intersect_with(other);
        return *this;
    }
    friend ClosedSet operator|(ClosedSet a, const ClosedSet& b) {
        a |= b;
        return a;
    }
    friend ClosedSet operator&(ClosedSet a, const ClosedSet& b) {
        a &= b;
        return a;
    }

    // Sets of different dimensions are unequal.
    friend bool operator==(const ClosedSet& a, const ClosedSet& b) {
        return detail::ask<bool>(Api::equals, a.handle_, b.handle_);
    }
    friend bool operator!=(const ClosedSet& a, const ClosedSet& b) { return !(a == b); }

    // Inclusion. There is no `<`, since std::sort and std::map would take it for a total order.
    friend bool operator<=(const ClosedSet& a, const ClosedSet& b) { return a.is_subset(b); }
    friend bool operator>=(const ClosedSet& a, const ClosedSet& b) { return b.is_subset(a); }

  private:
    template <class, bool>
    friend class ClosedSet;

    struct Adopt {
        explicit Adopt() = default;
    };
    ClosedSet(Adopt, Handle* handle) noexcept : handle_(handle) {}

    static Handle* build(std::size_t dim, const Rows<T>& vectors) {
        detail::check_dim(dim, vectors);
        return detail::ask<Handle*>(Api::from_rows, vectors.data(), vectors.size(), dim);
    }

    // Never null.
    Handle* handle_;
};

// Everything below some vectors, kept as its maximal vectors.
template <class T>
using Downset = ClosedSet<T, false>;

// Everything above some vectors, kept as its minimal vectors.
template <class T>
using Upset = ClosedSet<T, true>;

}  // namespace downset

#endif
