#include "io/text/numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

namespace natlock::app {

std::optional<Amount> read_amount(std::string_view text) {
    std::string plain{trimmed(text)};
    if (constexpr std::string_view minus = "−"; plain.starts_with(minus)) {
        plain.replace(0, minus.size(), "-");
    } else if (plain.starts_with('+') && !plain.starts_with("+-")) {
        plain.erase(0, 1);
    }
    std::replace(plain.begin(), plain.end(), ',', '.');

    double number = 0;
    const auto [rest, error] = std::from_chars(plain.data(), plain.data() + plain.size(), number);
    if (error != std::errc{} || !std::isfinite(number)) {
        return std::nullopt;
    }
    return Amount{number,
                  lower_case(trimmed(std::string_view{plain}.substr(static_cast<std::size_t>(rest - plain.data()))))};
}

std::optional<Seconds> time_unit(std::string_view unit) {
    if (unit.size() > 3 && unit.ends_with('s')) {
        unit.remove_suffix(1);
    }
    constexpr std::array<std::pair<std::string_view, Seconds>, 17> units{{{"s", 1_s},
                                                                          {"sec", 1_s},
                                                                          {"second", 1_s},
                                                                          {"ms", 1_ms},
                                                                          {"msec", 1_ms},
                                                                          {"millisecond", 1_ms},
                                                                          {"us", 1_us},
                                                                          {"µs", 1_us},
                                                                          {"μs", 1_us},
                                                                          {"microsecond", 1_us},
                                                                          {"ns", 1_ns},
                                                                          {"nanosecond", 1_ns},
                                                                          {"min", 60_s},
                                                                          {"minute", 60_s},
                                                                          {"h", 3600_s},
                                                                          {"hr", 3600_s},
                                                                          {"hour", 3600_s}}};
    for (const auto& [name, length] : units) {
        if (name == unit) {
            return length;
        }
    }
    return std::nullopt;
}

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view space = " \t\r\n";
    const std::size_t first = text.find_first_not_of(space);
    return first == std::string_view::npos ? std::string_view{}
                                           : text.substr(first, text.find_last_not_of(space) - first + 1);
}

std::string lower_case(std::string_view text) {
    std::string lower{text};
    for (char& c : lower) {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return lower;
}

} // namespace natlock::app
