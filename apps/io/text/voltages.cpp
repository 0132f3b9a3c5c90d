#include "io/text/voltages.hpp"

#include "io/errors.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

constexpr std::string_view between_voltages = " \t,;|\"";
constexpr std::string_view decimal_digits = "0123456789";
// No unit puts out more. Anything higher is likely to be a logic state, or a voltage without its sign.
constexpr Volts highest_likely_voltage = 0.5_V;

void skip_any(std::string_view& text, std::string_view characters) {
    text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
}

bool skip_one(std::string_view& text, std::initializer_list<std::string_view> words) {
    const auto* const word = std::find_if(words.begin(), words.end(), [&](auto one) { return text.starts_with(one); });
    text.remove_prefix(word == words.end() ? 0 : word->size());
    return word != words.end();
}

std::optional<std::size_t> take_input_name(std::string_view& text) {
    const std::size_t input =
        text.empty() ? std::string::npos : lower_case(voltage_letters).find(lower_case(text.substr(0, 1)));
    if (input == std::string::npos) {
        return std::nullopt;
    }
    text.remove_prefix(1);
    skip_one(text, {"'", "′", "’"});
    return input;
}

struct InputVoltage {
    std::size_t input;
    Volts volts;
};

/// Leaves the text as it is unless it starts with a voltage.
std::optional<InputVoltage> take_voltage(std::string_view& whole, bool duration_follows) {
    std::string_view text = whole;
    skip_any(text, between_voltages);
    const std::optional<std::size_t> input = take_input_name(text);
    skip_any(text, " ");
    if (!input || !skip_one(text, {"="})) {
        return std::nullopt;
    }
    skip_any(text, " ");
    const std::string_view number = text;
    skip_one(text, {"-", "+", "−", "–"});
    skip_any(text, decimal_digits);
    if (std::string_view after = text; skip_one(after, {".", ","}) && after.find_first_of(decimal_digits) == 0) {
        skip_any(after, decimal_digits);
        const bool is_duration =
            text.starts_with(',') && duration_follows &&
            (after.starts_with('.') || after.find_first_of(decimal_digits) == std::string_view::npos);
        text = is_duration ? text : after;
    }
    if (std::string_view after = text; skip_one(after, {"e", "E"})) { // as a meter logs it: -5.98E+00
        skip_one(after, {"-", "+"});
        skip_any(after, decimal_digits);
        text = after;
    }
    const std::optional<Amount> amount = read_amount(number.substr(0, number.size() - text.size()));
    std::string_view unit = text;
    skip_any(unit, " ");
    text = skip_one(unit, {"volts", "V", "v"}) ? unit : text;
    if (!amount || !amount->unit.empty() ||
        !(text.empty() || between_voltages.find(text[0]) != std::string_view::npos)) {
        return std::nullopt;
    }
    whole = text;
    return InputVoltage{*input, Volts{amount->number}};
}

} // namespace

std::optional<std::size_t> voltage_named(std::string_view name) {
    const std::optional<std::size_t> input = take_input_name(name);
    return name.empty() ? input : std::nullopt;
}

std::size_t voltages_length(std::string_view text, bool duration_follows) {
    std::string_view rest = text;
    while (take_voltage(rest, duration_follows)) {
    }
    return text.size() - rest.size();
}

CodedVoltages read_voltages(std::string_view text) {
    std::array<std::optional<Volts>, voltage_letters.size()> inputs;
    std::string_view rest = text;
    while (const std::optional<InputVoltage> voltage = take_voltage(rest, false)) {
        if (inputs.at(voltage->input)) {
            throw Failure{fmt::format("{}' is given twice", voltage_letters[voltage->input])};
        }
        inputs.at(voltage->input) = voltage->volts;
    }
    skip_any(rest, between_voltages);
    if (!rest.empty() || text.find('=') == std::string_view::npos) {
        throw Failure{fmt::format("'{}' is not a voltage on A, R, F or C, such as C=-3", rest)};
    }
    const auto volts = [&](std::size_t input) { return inputs.at(input).value_or(0_V); };
    const ErrorSignals signals{volts(0), volts(1), volts(2), volts(3)};
    CodedVoltages coded{tone_for(signals), std::nullopt};
    if (!command_for(signals)) {
        coded.doubt = "these voltages are between the logic levels or in no row of the table, so normal is sent";
    } else if (std::max({volts(0), volts(1), volts(2), volts(3)}) > highest_likely_voltage) {
        coded.doubt = "a positive voltage is taken as logic 1; logic 0 is -6 V";
    }
    return coded;
}

} // namespace natlock::app
