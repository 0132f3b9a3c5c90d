#pragma once

#include <natlock/dsp/units.hpp>

#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace natlock {

/// The punctuation within an object or an array. As it stands, it gives one line with no spaces.
struct JsonLayout {
    std::string_view before = "";
    std::string_view between = ",";
    std::string_view after = "";
    std::string_view colon = ":";
};

/// A JSON value, held as its text: quicker than nlohmann-json to compile, and to write.
///
///     Json::object({{"lock_s", Json{lock, 3}}, {"tones", rows}}).line()
///
/// A quantity gives its value in its own unit. An empty optional, NaN and infinity are null.
// NOLINTBEGIN(google-explicit-constructor): implicit, so that objects can be written as above
class Json {
public:
    /// The name is one of ours, and needs no escaping.
    using Field = std::pair<std::string_view, Json>;

    Json() = default;
    Json(std::string_view text);
    Json(const std::string& text) : Json{std::string_view{text}} {}
    Json(const char* text) : Json{std::string_view{text}} {}
    Json(bool value) : text_{value ? "true" : "false"} {}
    Json(std::integral auto value) : text_{std::to_string(value)} {}
    Json(double value);
    Json(double value, int decimals);
    Json(const std::vector<Json>& items, const JsonLayout& layout = {});

    template <class Unit, class... Decimals>
    Json(Quantity<Unit> quantity, Decimals... decimals) : Json(quantity.value(), decimals...) {}

    template <class T, class... Decimals>
    Json(const std::optional<T>& value, Decimals... decimals) : Json(value ? Json(*value, decimals...) : Json()) {}

    static Json object(const std::vector<Field>& fields, const JsonLayout& layout = {});
    /// An array of what `convert` makes of each item.
    static Json array(const auto& items, auto convert) {
        std::vector<Json> converted;
        converted.reserve(items.size());
        for (const auto& item : items) {
            converted.push_back(convert(item));
        }
        return converted;
    }
    /// A number with all its decimals, even if they are zeros.
    static Json fixed(double value, int decimals);
    static Json significant(double value, int digits);

    [[nodiscard]] const std::string& text() const { return text_; }
    [[nodiscard]] std::string line() const { return text_ + '\n'; }

private:
    std::string text_ = "null";
};
// NOLINTEND(google-explicit-constructor)

} // namespace natlock
