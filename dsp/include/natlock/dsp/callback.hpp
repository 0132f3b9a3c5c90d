#pragma once

#include <concepts>
#include <memory>
#include <type_traits>

namespace natlock {

/// Refers to a function object for the length of one call, without allocating. An empty one does nothing.
/// Like std::string_view it owns nothing, so use it as a parameter and do not store it.
template <class Event>
class Callback {
public:
    Callback() = default;

    template <std::invocable<const Event&> Function>
    requires(!std::same_as<std::remove_cvref_t<Function>, Callback>)
        Callback(Function&& function) // NOLINT(google-explicit-constructor,bugprone-forwarding-reference-overload)
        : target_{reinterpret_cast<const Target*>(std::addressof(function))}, call_{[](const Target* target,
                                                                                       const Event& event) {
              (*reinterpret_cast<std::remove_reference_t<Function>*>(const_cast<Target*>(target)))(event);
          }} {}

    explicit operator bool() const { return call_ != nullptr; }

    void operator()(const Event& event) const {
        if (call_ != nullptr) {
            call_(target_, event);
        }
    }

private:
    struct Target; // never defined: it stands for the caller's type

    const Target* target_ = nullptr;
    void (*call_)(const Target*, const Event&) = nullptr;
};

} // namespace natlock
