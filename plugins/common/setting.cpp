#include "common/setting.hpp"

#include <natlock/coder/command.hpp>
#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace natlock::plugins {
namespace {

constexpr std::string_view preset_text = "preset";
constexpr std::string_view off_text = "off";

/// Lower case, without spaces, plus signs or the brackets round a preset's value.
std::string plain(std::string_view text) {
    std::string result = lower_case(text);
    std::erase_if(result, [](char letter) { return std::string_view{" +()"}.find(letter) != std::string_view::npos; });
    return result;
}

/// The amount in a scale's unit, if its own unit is of the same kind.
std::optional<double> in_unit(const Amount& amount, std::string_view unit) {
    struct Conversion {
        std::string_view from;
        std::string_view to;
        double factor = 1;
        double offset = 0;
    };
    static constexpr std::array conversions{
        Conversion{"db", "dbfs"},     Conversion{"dbm", "dbfs", 1, line_up_level.value()},
        Conversion{"khz", "hz", 1e3}, Conversion{"°", "deg"},
        Conversion{"%", "ppm", 1e4},  Conversion{"ppm", "%", 1e-4}};
    if (amount.unit.empty() || amount.unit == unit) {
        return amount.number;
    }
    if (const auto from = time_unit(amount.unit), to = time_unit(unit); from && to) {
        return amount.number * (*from / *to);
    }
    for (const Conversion& conversion : conversions) {
        if (conversion.from == amount.unit && conversion.to == unit) {
            return amount.number * conversion.factor + conversion.offset;
        }
    }
    return std::nullopt;
}

} // namespace

Setting::Setting(std::string id, std::string name, Scale scale, std::optional<double> initial)
    : id_{std::move(id)}, name_{std::move(name)}, scale_{std::move(scale)}, has_preset_position_{!initial},
      steps_a_unit_{std::pow(10.0, scale_.decimals)}, last_{first_number() +
                                                            static_cast<int>(std::lround(
                                                                (scale_.highest - scale_.lowest) * steps_a_unit_))},
      initial_{initial ? position_of_value(*initial) : 0}, position_{initial_} {}

Setting::Setting(std::string id, std::string name, std::vector<Choice> choices, std::size_t initial)
    : id_{std::move(id)}, name_{std::move(name)}, choices_{std::move(choices)},
      last_{static_cast<int>(choices_.size()) - 1}, initial_{static_cast<int>(initial)}, position_{initial_} {}

Setting::Setting(std::string id, std::string name)
    : Setting{std::move(id), std::move(name), {{"off", "Off"}, {"on", "On"}}, 0} {
    is_switch_ = true;
}

void Setting::move_to(int position) noexcept {
    position_ = std::clamp(position, 0, last_);
}

std::optional<double> Setting::own_value() const noexcept {
    const int position = position_;
    return position < first_number() ? std::nullopt : std::optional{value_at(position)};
}

double Setting::value_at(int position) const noexcept {
    return (std::round(scale_.lowest * steps_a_unit_) + (position - first_number())) / steps_a_unit_;
}

int Setting::position_of_value(double value) const noexcept {
    const double position = std::round((value - scale_.lowest) * steps_a_unit_) + first_number();
    return position > 0 ? static_cast<int>(std::min<double>(position, last_)) : 0;
}

double Setting::travel_at(int position) const noexcept {
    return std::pow(static_cast<double>(position) / last_, 1 / scale_.taper);
}

int Setting::position_of_travel(double travel) const noexcept {
    return travel > 0 ? static_cast<int>(std::lround(std::pow(std::min(travel, 1.0), scale_.taper) * last_)) : 0;
}

std::string Setting::text_at(int position) const {
    if (!choices_.empty()) {
        return choices_[static_cast<std::size_t>(position)].name;
    }
    if (position < first_number()) {
        return std::string{preset_text};
    }
    const double value = value_at(position);
    return value == scale_.off ? std::string{off_text} : fmt::format("{:.{}f}", value, scale_.decimals);
}

std::string Setting::saved_text() const {
    return choices_.empty() ? text_at(position_) : choices_[choice()].id;
}

std::optional<int> Setting::position_of_text(std::string_view text) const {
    const std::string wanted = plain(text);
    if (!choices_.empty()) {
        const auto found = std::find_if(choices_.begin(), choices_.end(), [&](const Choice& choice) {
            return wanted == choice.id || wanted == plain(choice.name);
        });
        return found == choices_.end() ? std::nullopt : std::optional{static_cast<int>(found - choices_.begin())};
    }
    if (has_preset_position_ && wanted == preset_text) {
        return 0;
    }
    if (scale_.off && wanted == off_text) {
        return position_of_value(*scale_.off);
    }
    const std::optional<Amount> amount = read_amount(wanted);
    const std::optional<double> value = amount ? in_unit(*amount, plain(scale_.unit)) : std::nullopt;
    const double rounding = 0.5 / steps_a_unit_;
    if (!value || *value <= scale_.lowest - rounding || *value >= scale_.highest + rounding) {
        return std::nullopt;
    }
    return std::max(first_number(), position_of_value(*value));
}

} // namespace natlock::plugins
