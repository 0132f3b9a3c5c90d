#pragma once

#include <natlock/dsp/units.hpp>

#include <concepts>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace natlock::app {

/// A JSON value, held as its text: a front for nlohmann-json that is quick to compile.
///
///     Json::object({{"lock_s", Json{lock, 3}}, {"tones", rows}}).line()
///
/// A quantity gives its value in its own unit. An empty optional, NaN and infinity are null.
// NOLINTBEGIN(google-explicit-constructor): implicit, so that objects can be written as above
class Json {
public:
    using Field = std::pair<std::string_view, Json>;

    Json() = default;
    Json(std::string_view text);
    Json(const std::string& text) : Json{std::string_view{text}} {}
    Json(const char* text) : Json{std::string_view{text}} {}
    Json(bool value) : text_{value ? "true" : "false"} {}
    Json(std::integral auto value) : text_{std::to_string(value)} {}
    Json(double value);
    Json(double value, int decimals);
    Json(const std::vector<Json>& items);

    template <class Unit, class... Decimals>
    Json(Quantity<Unit> quantity, Decimals... decimals) : Json(quantity.value(), decimals...) {}

    template <class T, class... Decimals>
    Json(const std::optional<T>& value, Decimals... decimals) : Json(value ? Json(*value, decimals...) : Json()) {}

    static Json object(const std::vector<Field>& fields);

    [[nodiscard]] const std::string& text() const { return text_; }
    [[nodiscard]] std::string line() const { return text_ + '\n'; }

private:
    std::string text_ = "null";
};
// NOLINTEND(google-explicit-constructor)

} // namespace natlock::app
