// How failures cross between C and C++, in both directions. Include <downset.hpp> instead.
#ifndef DOWNSET_STATUS_HPP
#define DOWNSET_STATUS_HPP

#include <exception>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "../downset.h"

namespace downset::detail {

[[noreturn]] inline void fail(downset_status status) {
    switch (status) {
    case DOWNSET_TOO_LARGE:
        throw std::length_error(downset_last_error());
    case DOWNSET_INTERNAL_ERROR:
        throw std::runtime_error(downset_last_error());
    default:
        throw std::invalid_argument(downset_last_error());
    }
}

inline void check(downset_status status) {
    if (status != DOWNSET_OK) fail(status);
}

// Calls a C function whose last parameter is the place for its result.
template <class Result, class Function, class... Args>
Result ask(Function function, Args... args) {
    Result result{};
    check(function(args..., &result));
    return result;
}

// The context of a C callback. An exception must not unwind through the library, so it waits here
// until the library has returned. `f` is not called again after it has thrown.
template <class F>
class Callback {
  public:
    explicit Callback(F& f) noexcept : f_(f) {}

    // Gives what `f` gives, true if that is nothing, and false if it throws.
    template <class... Args>
    static bool call(void* context, Args&&... args) noexcept {
        Callback& self = *static_cast<Callback*>(context);
        if (self.thrown_) return false;
        try {
            if constexpr (std::is_void_v<std::invoke_result_t<F&, Args...>>) {
                self.f_(std::forward<Args>(args)...);
                return true;
            } else {
                return static_cast<bool>(self.f_(std::forward<Args>(args)...));
            }
        } catch (...) {
            self.thrown_ = std::current_exception();
            return false;
        }
    }

    void rethrow() const {
        if (thrown_) std::rethrow_exception(thrown_);
    }

  private:
    F& f_;
    std::exception_ptr thrown_;
};

}  // namespace downset::detail

#endif
