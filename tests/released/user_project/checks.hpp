#pragma once

// Ways to hold a declaration as it was released. Each allows additions: overloads, and members at the end.

#include <cstddef>
#include <stdexcept>
#include <type_traits>

extern void (*checks[])();
extern int check_count;
void expect(bool holds, const char* what, const char* file, int line);

#define EXPECT(...) expect(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)

/// Has main() call the function.
struct Run {
    explicit Run(void (*check)()) { checks[check_count++] = check; }
};

/// A function with just this signature is declared, and links.
template <class Signature>
void function(Signature* /*function*/) {}
template <class Class, class Signature>
void method(Signature Class::*const /*method*/) {}

template <class Type, class Actual>
constexpr bool is(const Actual& actual, const std::type_identity_t<Type>& expected) {
    return std::is_same_v<Type, Actual> && actual == expected;
}

constexpr bool near(double actual, double expected, double fraction = 1e-9) {
    const double margin = fraction * (expected < 0 ? -expected : expected);
    return actual >= expected - margin && actual <= expected + margin;
}

/// The enumerators count from 0 in this order, in one byte.
template <class Enum, class... Rest>
constexpr bool numbered(Enum first, Rest... rest) {
    int next = 1;
    return std::is_same_v<std::underlying_type_t<Enum>, unsigned char> && static_cast<int>(first) == 0 &&
           ((static_cast<int>(rest) == next++) && ...);
}

/// The aggregate begins with these members, of these types, in this order and with nothing between them.
template <class Aggregate, class... Types>
bool begins_with(std::type_identity_t<Types> Aggregate::*... members) {
    static_assert(std::is_aggregate_v<Aggregate> && std::is_copy_assignable_v<Aggregate>);
    const Aggregate object{Types{}...};
    std::size_t end = 0;
    const auto follows = [&](const auto& member) {
        const std::size_t alignment = alignof(decltype(member));
        const std::size_t start = (end + alignment - 1) / alignment * alignment;
        end = start + sizeof member;
        return reinterpret_cast<const char*>(&member) == reinterpret_cast<const char*>(&object) + start;
    };
    return (follows(object.*members) && ...);
}

/// It can be made from these arguments, and moved without throwing.
template <class Class, class... Arguments>
void movable(Arguments... arguments) {
    static_assert(std::is_nothrow_move_constructible_v<Class> && std::is_nothrow_move_assignable_v<Class>);
    Class first{arguments...};
    Class second{static_cast<Class&&>(first)};
    first = static_cast<Class&&>(second);
}

template <class Action>
bool refuses(Action action) {
    try {
        action();
    } catch (const std::invalid_argument&) {
        return true;
    }
    return false;
}
