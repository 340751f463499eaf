// AntichainMap<T, V> and DominanceMap<T, V>. Include <downset.hpp> instead.
#ifndef DOWNSET_MAP_HPP
#define DOWNSET_MAP_HPP

#include <cstring>
#include <new>
#include <optional>

#include "status.hpp"
#include "view.hpp"

namespace downset {

// The name of an entry. A map never gives out an id twice, and later ids are greater. A copy of a
// map has the same ids.
enum class Id : downset_id {};

// An entry as a map lends it: `for (auto [id, key, value] : map)`.
template <class T, class V>
struct Entry {
    Id id;
    View<T> key;
    V& value;
};

// What an antichain map did with an entry. It converts to `kept`.
struct Insertion {
    bool kept;
    // The new entry if it was kept, and else one that beats or equals it.
    Id id;

    operator bool() const noexcept { return kept; }
};

namespace detail {

// The C functions of one type of map. Calling these constants is a direct call.
template <class T>
struct AntichainApi;
template <class T>
struct DominanceApi;

#define DOWNSET_MAP_API(NAME)                                                                      \
    using Handle = NAME;                                                                           \
    static constexpr auto copy = NAME##_copy;                                                      \
    static constexpr auto destroy = NAME##_free;                                                   \
    static constexpr auto dim = NAME##_dim;                                                        \
    static constexpr auto size = NAME##_size;                                                      \
    static constexpr auto ids = NAME##_ids;                                                        \
    static constexpr auto get = NAME##_get;                                                        \
    static constexpr auto above = NAME##_above;                                                    \
    static constexpr auto below = NAME##_below;                                                    \
    static constexpr auto insert = NAME##_insert;                                                  \
    static constexpr auto remove = NAME##_remove;                                                  \
    static constexpr auto remove_above = NAME##_remove_above;                                      \
    static constexpr auto remove_below = NAME##_remove_below;                                      \
    static constexpr auto clear = NAME##_clear

#define DOWNSET_MAP_APIS(ANTICHAIN, DOMINANCE, T)                                                  \
    template <>                                                                                    \
    struct AntichainApi<T> {                                                                       \
        DOWNSET_MAP_API(ANTICHAIN);                                                                \
        static constexpr auto create_maximal = ANTICHAIN##_new_maximal;                            \
        static constexpr auto create_minimal = ANTICHAIN##_new_minimal;                            \
        static constexpr auto dominator = ANTICHAIN##_dominator;                                   \
    };                                                                                             \
    template <>                                                                                    \
    struct DominanceApi<T> {                                                                       \
        DOWNSET_MAP_API(DOMINANCE);                                                                \
        static constexpr auto create = DOMINANCE##_new;                                            \
    }

DOWNSET_MAP_APIS(downset_antichain_u8, downset_dominance_u8, std::uint8_t);
DOWNSET_MAP_APIS(downset_antichain_u16, downset_dominance_u16, std::uint16_t);
DOWNSET_MAP_APIS(downset_antichain_u32, downset_dominance_u32, std::uint32_t);
DOWNSET_MAP_APIS(downset_antichain_u64, downset_dominance_u64, std::uint64_t);
#undef DOWNSET_MAP_APIS
#undef DOWNSET_MAP_API

// Owns a value in the form in which a C map holds it: as 64 bits. A small, plain value is those
// bits. Any other is on the heap, and the bits are its address.
template <class V>
class Word {
  public:
    static constexpr bool is_inline = std::is_trivially_copyable_v<V> &&
                                      sizeof(V) <= sizeof(std::uint64_t) &&
                                      alignof(V) <= alignof(std::uint64_t);

    template <class Arg>
    Word(std::in_place_t, Arg&& value) {
        if constexpr (is_inline) {
            ::new (static_cast<void*>(bytes_)) V(std::forward<Arg>(value));
        } else {
            ::new (static_cast<void*>(bytes_)) V*(new V(std::forward<Arg>(value)));
        }
    }

    // Takes over bits that have left a map.
    explicit Word(std::uint64_t bits) noexcept { std::memcpy(bytes_, &bits, sizeof bits); }

    Word(const Word&) = delete;
    Word& operator=(const Word&) = delete;

    ~Word() {
        if constexpr (!is_inline) delete address(bytes_);
    }

    V& operator*() noexcept { return *address(bytes_); }

    std::uint64_t bits() const noexcept {
        std::uint64_t result = 0;
        std::memcpy(&result, bytes_, sizeof result);
        return result;
    }

    // Gives up the value, whose bits now belong to a map.
    void release() noexcept { std::memset(bytes_, 0, sizeof bytes_); }

    // Where the value is that the 64 bits at `word` stand for.
    static V* address(void* word) noexcept {
        if constexpr (is_inline) {
            return std::launder(static_cast<V*>(word));
        } else {
            V* result = nullptr;
            std::memcpy(&result, word, sizeof(V*));
            return result;
        }
    }

  private:
    alignas(std::uint64_t) unsigned char bytes_[sizeof(std::uint64_t)] = {};
};

// The callback of a caller who does not ask for the removed entries.
struct Discard {
    template <class V>
    void operator()(Id, V&&) const noexcept {}
};

// What both kinds of map offer.
template <class T, class V, class Api>
class Map {
    static_assert(is_coord<T>, "a coordinate is a std::uint8_t, 16_t, 32_t or 64_t");

  protected:
    using Handle = typename Api::Handle;

  private:
    // `Value` is V or const V.
    template <class Value>
    struct Listing {
        const Handle* handle = nullptr;
        const downset_id* ids = nullptr;
        std::size_t dim = 0;

        Entry<T, Value> operator()(std::size_t index) const {
            const T* data = nullptr;
            auto* word = ask<std::uint64_t*>(Api::get, handle, ids[index], &data);
            return {Id{ids[index]}, View<T>(data, dim), *Word<V>::address(word)};
        }
    };

  public:
    using mapped_type = V;
    using value_type = Entry<T, V>;
    using size_type = std::size_t;
    using iterator = Iterator<Listing<V>>;
    using const_iterator = Iterator<Listing<const V>>;

    std::size_t dim() const { return ask<std::size_t>(Api::dim, handle_); }
    std::size_t size() const { return ask<std::size_t>(Api::size, handle_); }
    bool empty() const { return size() == 0; }

    // The entries, oldest first.
    iterator begin() { return iterator({handle_, ids_of(handle_).data(), dim()}, 0); }
    iterator end() { return iterator({}, size()); }
    const_iterator begin() const {
        return const_iterator({handle_, ids_of(handle_).data(), dim()}, 0);
    }
    const_iterator end() const { return const_iterator({}, size()); }

    // The value of an entry, or null if it is gone.
    V* find(Id id) { return value_of(id); }
    const V* find(Id id) const { return value_of(id); }

    // The value and the key of an entry. They throw std::out_of_range if it is gone.
    V& at(Id id) { return *present(value_of(id)); }
    const V& at(Id id) const { return *present(value_of(id)); }
    View<T> key(Id id) const {
        const T* data = nullptr;
        present(ask<std::uint64_t*>(Api::get, handle_, static_cast<downset_id>(id), &data));
        return View<T>(data, dim());
    }

    // The entries whose keys are above or below `v`, in no particular order.
    std::vector<Id> above(View<T> v) const { return collect(Api::above, v); }
    std::vector<Id> below(View<T> v) const { return collect(Api::below, v); }

    // The same, one at a time. `visit(Entry<T, const V>)` may return false to stop the search. It
    // must not change the map.
    template <class F>
    void above(View<T> v, F&& visit) const {
        query(Api::above, v, visit);
    }
    template <class F>
    void below(View<T> v, F&& visit) const {
        query(Api::below, v, visit);
    }

    // Removes an entry and gives its value, or nothing if it is gone already.
    std::optional<V> remove(Id id) {
        bool found = false;
        const auto bits =
            ask<std::uint64_t>(Api::remove, handle_, static_cast<downset_id>(id), &found);
        if (!found) return std::nullopt;
        return std::optional<V>(std::in_place, std::move(*Word<V>(bits)));
    }

    // Remove the entries whose keys are above or below `v`, and then give each to
    // `removed(Id, V&&)`. If that throws, the values that it has not seen are destroyed.
    template <class F = Discard>
    void remove_above(View<T> v, F&& removed = F()) {
        removing(removed, [&](downset_removed_fn report, void* context) {
            check(Api::remove_above(handle_, v.data(), v.size(), report, context));
        });
    }
    template <class F = Discard>
    void remove_below(View<T> v, F&& removed = F()) {
        removing(removed, [&](downset_removed_fn report, void* context) {
            check(Api::remove_below(handle_, v.data(), v.size(), report, context));
        });
    }

    void clear() {
        destroy_values(handle_, size());
        check(Api::clear(handle_));
    }

    Map& operator=(const Map&) = delete;

  protected:
    explicit Map(Handle* handle) noexcept : handle_(handle) {}
    Map(const Map& other) : handle_(clone(other.handle_)) {}

    ~Map() {
        destroy_values(handle_, size());
        Api::destroy(handle_);
    }

    // Runs `change` with a C callback that passes each removed value to `f` and destroys it.
    template <class F, class Change>
    static void removing(F& f, Change change) {
        if constexpr (Word<V>::is_inline && std::is_same_v<F, Discard>) {
            change(nullptr, nullptr);
        } else {
            auto give = [&f](Id id, V& value) { static_cast<void>(f(id, std::move(value))); };
            Callback<decltype(give)> callback(give);
            const auto report = [](void* context, downset_id id, std::uint64_t bits) {
                Callback<decltype(give)>::call(context, Id{id}, *Word<V>(bits));
            };
            change(+report, &callback);
            callback.rethrow();
        }
    }

    // Never null.
    Handle* handle_;

  private:
    static View<downset_id> ids_of(const Handle* handle) {
        const downset_id* ids = nullptr;
        const auto count = ask<std::size_t>(Api::ids, handle, &ids);
        return View<downset_id>(ids, count);
    }

    static std::uint64_t* word_of(const Handle* handle, downset_id id) {
        return ask<std::uint64_t*>(Api::get, handle, id, nullptr);
    }

    V* value_of(Id id) const {
        std::uint64_t* word = word_of(handle_, static_cast<downset_id>(id));
        return word ? Word<V>::address(word) : nullptr;
    }

    template <class Part>
    static Part* present(Part* part) {
        if (!part) throw std::out_of_range("downset: the map has no entry with this id");
        return part;
    }

    // Destroys the values of the oldest `count` entries.
    static void destroy_values([[maybe_unused]] const Handle* handle,
                               [[maybe_unused]] std::size_t count) {
        if constexpr (!Word<V>::is_inline) {
            for (downset_id id : View<downset_id>(ids_of(handle).data(), count)) {
                delete Word<V>::address(word_of(handle, id));
            }
        }
    }

    // The C copy has the addresses of the original's values, so each is replaced by its own.
    static Handle* clone(const Handle* original) {
        static_assert(std::is_copy_constructible_v<V>, "copying a map copies its values");
        Handle* copy = ask<Handle*>(Api::copy, original);
        if constexpr (!Word<V>::is_inline) {
            std::size_t replaced = 0;
            try {
                for (downset_id id : ids_of(copy)) {
                    std::uint64_t* word = word_of(copy, id);
                    Word<V> own(std::in_place, std::as_const(*Word<V>::address(word)));
                    *word = own.bits();
                    own.release();
                    ++replaced;
                }
            } catch (...) {
                destroy_values(copy, replaced);
                Api::destroy(copy);
                throw;
            }
        }
        return copy;
    }

    template <class Query, class F>
    void query(Query search, View<T> v, F& visit) const {
        auto with_entry = [&](downset_id id, const T* found, std::uint64_t* word) {
            return visit(
                Entry<T, const V>{Id{id}, View<T>(found, v.size()), *Word<V>::address(word)});
        };
        Callback<decltype(with_entry)> callback(with_entry);
        const auto call = [](void* context, downset_id id, const T* found, std::uint64_t* word) {
            return Callback<decltype(with_entry)>::call(context, id, found, word);
        };
        check(search(handle_, v.data(), v.size(), +call, &callback));
        callback.rethrow();
    }

    template <class Query>
    std::vector<Id> collect(Query search, View<T> v) const {
        std::vector<Id> found;
        auto push = [&found](const Entry<T, const V>& entry) { found.push_back(entry.id); };
        query(search, v, push);
        return found;
    }
};

}  // namespace detail

// Any vectors, comparable and equal ones too, each with a value. V need only be movable.
template <class T, class V>
class DominanceMap : public detail::Map<T, V, detail::DominanceApi<T>> {
    using Api = detail::DominanceApi<T>;
    using Base = detail::Map<T, V, Api>;

  public:
    explicit DominanceMap(std::size_t dim)
        : Base(detail::ask<typename Api::Handle*>(Api::create, dim)) {}

    DominanceMap(const DominanceMap&) = default;
    DominanceMap(DominanceMap&& other) noexcept : DominanceMap(other.dim()) { swap(other); }

    DominanceMap& operator=(DominanceMap other) noexcept {
        swap(other);
        return *this;
    }

    void swap(DominanceMap& other) noexcept { std::swap(this->handle_, other.handle_); }
    friend void swap(DominanceMap& a, DominanceMap& b) noexcept { a.swap(b); }

    Id insert(View<T> v, const V& value) { return add(v, value); }
    Id insert(View<T> v, V&& value) { return add(v, std::move(value)); }

  private:
    template <class Arg>
    Id add(View<T> v, Arg&& value) {
        // A call that is refused must not have moved from `value`.
        detail::check_dim(this->dim(), Rows<T>(v.data(), 1, v.size()));
        detail::Word<V> word(std::in_place, std::forward<Arg>(value));
        const auto id =
            detail::ask<downset_id>(Api::insert, this->handle_, v.data(), v.size(), word.bits());
        word.release();
        return Id{id};
    }
};

// Only the vectors that no other beats, each with a value. Of equal vectors the first stays. V need
// only be movable.
template <class T, class V>
class AntichainMap : public detail::Map<T, V, detail::AntichainApi<T>> {
    using Api = detail::AntichainApi<T>;
    using Base = detail::Map<T, V, Api>;

  public:
    // An empty map in which greater keys beat smaller ones, or smaller keys beat greater ones.
    static AntichainMap maximal(std::size_t dim) { return AntichainMap(dim, true); }
    static AntichainMap minimal(std::size_t dim) { return AntichainMap(dim, false); }

    AntichainMap(const AntichainMap&) = default;
    AntichainMap(AntichainMap&& other) noexcept : AntichainMap(other.dim(), other.maximal_) {
        swap(other);
    }

    AntichainMap& operator=(AntichainMap other) noexcept {
        swap(other);
        return *this;
    }

    void swap(AntichainMap& other) noexcept {
        std::swap(this->handle_, other.handle_);
        std::swap(maximal_, other.maximal_);
    }
    friend void swap(AntichainMap& a, AntichainMap& b) noexcept { a.swap(b); }

    bool is_maximal() const noexcept { return maximal_; }

    // An entry that beats or equals `v`: one that would reject it.
    std::optional<Id> dominator(View<T> v) const {
        bool found = false;
        const auto id =
            detail::ask<downset_id>(Api::dominator, this->handle_, v.data(), v.size(), &found);
        return found ? std::optional<Id>(Id{id}) : std::nullopt;
    }

    // Adds an entry unless another beats or equals it; `value` is moved from only if it is added.
    // The entries that it beats are removed, then given to `evicted(Id, V&&)`, and destroyed. If
    // that throws, the insertion stands, and the values that it has not seen are destroyed too.
    template <class F = detail::Discard>
    Insertion insert(View<T> v, const V& value, F&& evicted = F()) {
        return offer(v, value, evicted);
    }
    template <class F = detail::Discard>
    Insertion insert(View<T> v, V&& value, F&& evicted = F()) {
        return offer(v, std::move(value), evicted);
    }

  private:
    AntichainMap(std::size_t dim, bool keeps_maximal)
        : Base(keeps_maximal ? detail::ask<typename Api::Handle*>(Api::create_maximal, dim)
                             : detail::ask<typename Api::Handle*>(Api::create_minimal, dim)),
          maximal_(keeps_maximal) {}

    template <class Arg, class F>
    Insertion offer(View<T> v, Arg&& value, F& evicted) {
        // Asking first spares a rejected value its allocation, and leaves it with the caller.
        if constexpr (!detail::Word<V>::is_inline) {
            if (const std::optional<Id> better = dominator(v)) return {false, *better};
        }
        detail::Word<V> word(std::in_place, std::forward<Arg>(value));
        bool kept = false;
        downset_id id = 0;
        Base::removing(evicted, [&](downset_removed_fn report, void* context) {
            detail::check(Api::insert(this->handle_, v.data(), v.size(), word.bits(), report,
                                      context, &kept, &id));
            if (kept) word.release();
        });
        return {kept, Id{id}};
    }

    bool maximal_;
};

}  // namespace downset

#endif
