#include "cli/values.hpp"

#include "io/errors.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>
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

/// A number and one unit. Alone, a number is seconds.
std::optional<Seconds> read_simple_time(std::string_view text) {
    const auto amount = read_amount(text);
    const auto unit = !amount ? std::nullopt
                              : time_unit(amount->unit.empty()  ? "s"
                                          : amount->unit == "m" ? "min"
                                                                : amount->unit);
    return unit ? std::optional{amount->number * *unit} : std::nullopt;
}

/// Minutes and seconds, or hours, minutes and seconds, between colons.
std::optional<Seconds> read_clock_time(std::string_view text) {
    constexpr Seconds sixty = 60_s;
    if (std::count(text.begin(), text.end(), ':') > 2) {
        return std::nullopt;
    }
    Seconds total;
    for (bool first = true, last = false; !last; first = false) {
        const std::string_view field = text.substr(0, text.find(':'));
        last = field.size() == text.size();
        const bool digits = field.find_first_not_of(last ? "0123456789.," : "0123456789") == std::string_view::npos;
        const std::optional<Seconds> part = digits ? read_simple_time(field) : std::nullopt;
        if (!part || (!first && *part >= sixty)) {
            return std::nullopt;
        }
        total = total * sixty.value() + *part;
        text.remove_prefix(last ? 0 : field.size() + 1);
    }
    return total;
}

/// Several amounts, each with its unit and each less than one of the unit before: 1h30m.
std::optional<Seconds> read_compound_time(std::string_view text) {
    constexpr std::string_view digits = "0123456789.,";
    Seconds total;
    for (std::optional<Seconds> last_unit; !text.empty();) {
        const std::size_t unit_at = text.find_first_not_of(digits);
        const std::string_view term = text.substr(0, text.find_first_of(digits, unit_at));
        const auto part = unit_at > 0 && unit_at < text.size() ? read_simple_time(term) : std::nullopt;
        if (!part || (last_unit && *part >= *last_unit)) {
            return std::nullopt;
        }
        total += *part;
        last_unit = read_simple_time('1' + std::string{term.substr(unit_at)});
        text.remove_prefix(term.size());
    }
    return total;
}

Seconds read_time(std::string_view text) {
    std::optional<Seconds> time = read_simple_time(text);
    const std::string_view size = text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
    if (!time && !size.empty()) {
        time = size.find(':') == std::string_view::npos ? read_compound_time(size) : read_clock_time(size);
        time = time && text.starts_with('-') ? -*time : time;
    }
    if (!time || !std::isfinite(time->value())) {
        throw not_a(text, "a time, such as 2.5, 40ms, 12us, 5m or 1:30");
    }
    return *time;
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
