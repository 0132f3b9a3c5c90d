#include <natlock/internal/json.hpp>

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <charconv>

namespace natlock {

Json::Json(std::string_view text) {
    const auto is_plain = [](char letter) { return letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\'; };
    text_ = std::all_of(text.begin(), text.end(), is_plain)
                ? '"' + std::string{text} + '"'
                : nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

Json::Json(double value) : text_{std::isfinite(value) ? fmt::format("{}", value == 0 ? 0.0 : value) : "null"} {}

Json::Json(double value, int decimals)
    : Json{std::round(value * std::pow(10.0, decimals)) / std::pow(10.0, decimals)} {}

Json::Json(const std::vector<Json>& items, const JsonLayout& layout) : text_{"["} {
    for (const Json& item : items) {
        text_.append(&item == items.data() ? layout.before : layout.between).append(item.text_);
    }
    text_.append(layout.after) += ']';
}

Json Json::object(const std::vector<Field>& fields, const JsonLayout& layout) {
    Json json;
    json.text_ = "{";
    for (const Field& field : fields) {
        json.text_.append(&field == fields.data() ? layout.before : layout.between) += '"';
        (json.text_.append(field.first) += '"').append(layout.colon).append(field.second.text_);
    }
    json.text_.append(layout.after) += '}';
    return json;
}

Json Json::fixed(double value, int decimals) {
    Json json;
    if (std::isfinite(value)) {
        json.text_ = fixed_text(value, decimals);
    }
    return json;
}

Json Json::significant(double value, int digits) {
    Json json;
    // A page has some 200 000 numbers, and this is quicker than fmt at a set precision.
    if (std::array<char, 32> text{}; std::isfinite(value)) {
        json.text_.assign(
            text.data(),
            std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::general, digits).ptr);
    }
    return json;
}

} // namespace natlock
