#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <locale>
#include <sstream>
#include <utility>

namespace natlock {

std::string fixed_text(double value, int decimals, bool with_plus) {
    double scale = 1;
    for (int place = 0; place < decimals; ++place) {
        scale *= 10;
    }
    const double units = std::round(value * scale); // of the last decimal place
    if (!(std::abs(units) < 0x1p63)) {
        return fmt::format("{}{:.{}f}", with_plus && value > 0 ? "+" : "", value, decimals);
    }
    std::string text;
    for (auto rest = static_cast<std::int64_t>(std::abs(units)); rest > 0 || decimals >= 0; rest /= 10) {
        text += static_cast<char>('0' + rest % 10);
        if (--decimals == 0) {
            text += '.';
        }
    }
    if (units < 0 || with_plus) {
        text += units < 0 ? '-' : '+';
    }
    std::reverse(text.begin(), text.end());
    return text;
}

std::string number_text(double value, int decimals, bool with_plus) {
    const std::string digits = fmt::format("{:.{}f}", std::abs(value), decimals);
    const bool zero = digits.find_first_not_of("0.") == std::string::npos;
    return (zero ? "" : value < 0 ? "−" : with_plus ? "+" : "") + digits;
}

std::string clock_text(Seconds time, int decimals) {
    const double scale = std::pow(10.0, decimals);
    const double rounded = std::round(time.value() * scale) / scale;
    if (rounded < 60) {
        return fmt::format("{:.{}f} s", rounded, decimals);
    }
    const auto minutes = static_cast<std::int64_t>(rounded / 60);
    const std::string seconds =
        fmt::format("{:0{}.{}f}", std::fmod(rounded, 60), decimals > 0 ? decimals + 3 : 2, decimals);
    return minutes < 60 ? fmt::format("{}:{}", minutes, seconds)
                        : fmt::format("{}:{:02}:{}", minutes / 60, minutes % 60, seconds);
}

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

std::string counted(std::int64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::optional<Amount> read_amount(std::string_view text) {
    std::string plain = lower_case(trimmed(text));
    if (constexpr std::string_view minus = "−"; plain.starts_with(minus)) {
        plain.replace(0, minus.size(), "-");
    } else if (plain.starts_with('+') && !plain.starts_with("+-")) {
        plain.erase(0, 1);
    }
    std::replace(plain.begin(), plain.end(), ',', '.');

    // libc++ has no from_chars for a double, and its streams take the d of "3dB" for a digit. So we find the end.
    const auto digits_from = [&](std::size_t at) {
        return std::min(plain.find_first_not_of("0123456789", at), plain.size());
    };
    std::size_t end = digits_from(plain.starts_with('-') ? 1 : 0);
    end = plain[end] == '.' ? digits_from(end + 1) : end;
    const bool zero = plain.find_first_of("123456789") >= end;
    if (plain[end] == 'e') {
        const std::size_t exponent = end + (plain[end + 1] == '-' || plain[end + 1] == '+' ? 2 : 1);
        end = digits_from(exponent) > exponent ? digits_from(exponent) : end;
    }
    std::istringstream stream{plain.substr(0, end)};
    stream.imbue(std::locale::classic());
    double number = 0;
    if (!(stream >> number) || (number == 0 && !zero)) {
        return std::nullopt;
    }
    return Amount{number, std::string{trimmed(std::string_view{plain}.substr(end))}};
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

} // namespace natlock
