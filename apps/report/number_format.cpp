#include "report/number_format.hpp"

#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace natlock::app {

std::string length_text(Seconds length) {
    if (abs(length) >= 60_s) {
        return clock_text(length, 0);
    }
    constexpr std::array<std::string_view, 4> units{"ns", "µs", "ms", "s"};
    double value = std::round(length / 1_ns);
    std::size_t unit = 0;
    for (; std::abs(value) >= 999.95 && unit + 1 < units.size(); ++unit) {
        value /= 1000;
    }
    return fmt::format("{:.4g} {}", value, units[unit]);
}

std::string number_text(double value, int decimals, bool with_plus) {
    const std::string digits = fmt::format("{:.{}f}", std::abs(value), decimals);
    const bool zero = digits.find_first_not_of("0.") == std::string::npos;
    return (zero ? "" : value < 0 ? "−" : with_plus ? "+" : "") + digits;
}

std::string counted(std::int64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::size_t width_of(std::string_view text) {
    const auto starts_character = [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; };
    return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), starts_character));
}

std::string folded(std::string_view text, std::size_t indent) {
    constexpr std::size_t columns = 80;
    std::string lines;
    while (!text.empty()) {
        std::size_t end = text.size();
        while (indent + width_of(text.substr(0, end)) > columns && text.find(' ') < end) {
            end = text.rfind(' ', end - 1);
        }
        lines += std::string(indent, ' ').append(text.substr(0, end)) + '\n';
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return lines;
}

} // namespace natlock::app
