#include "cli/values.hpp"

#include "io/errors.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <charconv>
#include <initializer_list>
#include <utility>

namespace natlock::app {
namespace {

using Scales = std::initializer_list<std::pair<std::string_view, double>>;

UsageError not_a(std::string_view text, std::string_view expected) {
    return UsageError{fmt::format("'{}' is not {}", text, expected)};
}

double read_scaled(std::string_view text, Scales scales, std::string_view expected) {
    if (const auto amount = read_amount(text)) {
        if (amount->unit.empty()) {
            return amount->number;
        }
        for (const auto& [unit, scale] : scales) {
            if (amount->unit == unit && std::isfinite(amount->number * scale)) {
                return amount->number * scale;
            }
        }
    }
    throw not_a(text, expected);
}

Seconds read_time(std::string_view text) {
    if (const auto amount = read_amount(text)) {
        const auto unit = amount->unit.empty() ? 1_s : time_unit(amount->unit);
        if (unit && std::isfinite(amount->number * unit->value())) {
            return amount->number * *unit;
        }
    }
    throw not_a(text, "a time, such as 2.5, 40ms, 12us or 50ns");
}

std::string show_time(Seconds time) {
    for (const std::string_view unit : {"s", "ms", "us", "ns"}) {
        if (const Seconds length = *time_unit(unit); abs(time) >= length) {
            return fmt::format("{:.10g}{}", time / length, unit);
        }
    }
    return fmt::format("{:.10g}", time.value());
}

template <std::integral T>
T read_integer(std::string_view text) {
    T number = 0;
    const auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc{} || rest != text.data() + text.size()) {
        throw not_a(text, error == std::errc::result_out_of_range ? "in range"
                          : std::signed_integral<T>               ? "a whole number"
                                                                  : "a whole number from 0 up");
    }
    return number;
}

Command read_command(std::string_view text) {
    if (const auto command = command_named(text)) {
        return *command;
    }
    std::string names;
    for (const Command tone : all_tones) {
        names += fmt::format("{}, ", name_of(tone));
    }
    throw not_a(text, fmt::format("one of {}{}", names, name_of(Command::no_tone)));
}

} // namespace

template <class T>
std::string_view OptionValue<T>::placeholder() {
    return std::same_as<T, std::string> ? "FILE"
           : std::same_as<T, Command>   ? "NAME"
           : std::same_as<T, Seconds>   ? "TIME"
           : std::same_as<T, Hertz>     ? "HZ"
           : std::same_as<T, Degrees>   ? "DEG"
           : std::same_as<T, Decibels>  ? "DB"
           : std::same_as<T, Dbfs>      ? "DBFS"
                                        : "N";
}

template <class T>
T OptionValue<T>::read(std::string_view text) {
    if constexpr (std::same_as<T, std::string>) {
        if (text.empty()) {
            throw UsageError{"the value is empty"};
        }
        return std::string{text};
    } else if constexpr (std::same_as<T, Command>) {
        return read_command(text);
    } else if constexpr (std::integral<T>) {
        return read_integer<T>(text);
    } else if constexpr (std::same_as<T, Seconds>) {
        return read_time(text);
    } else if constexpr (std::same_as<T, Hertz>) {
        return T{read_scaled(text, {{"hz", 1}, {"k", 1e3}, {"khz", 1e3}, {"mhz", 1e6}},
                             "a frequency, such as 48000 or 44.1kHz")};
    } else if constexpr (std::same_as<T, Degrees>) {
        return T{read_scaled(text, {{"deg", 1}, {"°", 1}}, "an angle in degrees")};
    } else if constexpr (std::same_as<T, Decibels>) {
        return T{read_scaled(text, {{"db", 1}}, "a number of decibels")};
    } else if constexpr (std::same_as<T, Dbfs>) {
        return T{read_scaled(text, {{"db", 1}, {"dbfs", 1}}, "a level in dBFS, such as -18")};
    } else {
        return read_scaled(text, {}, "a number");
    }
}

template <class T>
std::string OptionValue<T>::show(const T& value) {
    if constexpr (std::same_as<T, Command>) {
        return std::string{name_of(value)};
    } else if constexpr (std::same_as<T, Seconds>) {
        return show_time(value);
    } else if constexpr (requires { value.value(); }) {
        return fmt::format("{:.10g}", value.value());
    } else {
        return fmt::format("{}", value);
    }
}

template struct OptionValue<std::string>;
template struct OptionValue<Command>;
template struct OptionValue<int>;
template struct OptionValue<std::uint64_t>;
template struct OptionValue<double>;
template struct OptionValue<Seconds>;
template struct OptionValue<Hertz>;
template struct OptionValue<Degrees>;
template struct OptionValue<Decibels>;
template struct OptionValue<Dbfs>;

} // namespace natlock::app
