#include "report/json.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace natlock::app {

Json::Json(std::string_view text)
    : text_{nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)} {}

Json::Json(double value) : text_{std::isfinite(value) ? fmt::format("{}", value == 0 ? 0.0 : value) : "null"} {}

Json::Json(double value, int decimals)
    : Json{std::round(value * std::pow(10.0, decimals)) / std::pow(10.0, decimals)} {}

Json::Json(const std::vector<Json>& items) : text_{"["} {
    for (const Json& item : items) {
        text_ += text_.size() > 1 ? "," : "";
        text_ += item.text_;
    }
    text_ += ']';
}

Json Json::object(const std::vector<Field>& fields) {
    Json json;
    json.text_ = "{";
    for (const auto& [name, value] : fields) {
        json.text_ += fmt::format("{}{}:{}", json.text_.size() > 1 ? "," : "", Json{name}.text_, value.text_);
    }
    json.text_ += '}';
    return json;
}

} // namespace natlock::app
