#include <natlock/equaliser/equaliser.hpp>
#include <natlock/internal/json.hpp>

#include "design.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <bitset>
#include <stdexcept>

namespace natlock {
namespace {

constexpr std::string_view format_name = "natlock-equaliser";
constexpr int format_version = 1;
constexpr int deepest_nesting = 16;
constexpr std::size_t longest_text = 1U << 20U;
/// Gains are written to 0.001 dB.
constexpr Decibels rounding = 0.002_dB;

using ParsedJson = nlohmann::json;

[[noreturn]] void refuse(const std::string& reason) {
    throw std::invalid_argument{reason};
}

ParsedJson parse_json(std::string_view text) {
    if (text.size() > longest_text) {
        refuse("it is too long for an equaliser file");
    }
    if (text.find_first_not_of(" \t\r\n") == std::string_view::npos) {
        refuse("it is empty");
    }
    const auto check_depth = [](int depth, ParsedJson::parse_event_t, ParsedJson&) {
        if (depth > deepest_nesting) {
            refuse("it is nested too deeply for an equaliser file");
        }
        return true;
    };
    try {
        return ParsedJson::parse(text, check_depth, /*allow_exceptions=*/true, /*ignore_comments=*/true);
    } catch (const ParsedJson::parse_error& error) {
        const std::string_view before = text.substr(0, error.byte - 1);
        refuse(fmt::format("it is not valid JSON: line {}, column {}",
                           1 + std::count(before.begin(), before.end(), '\n'), before.size() - before.rfind('\n')));
    } catch (const ParsedJson::exception&) {
        refuse("it holds a number that is too large");
    }
}

/// Null if it is not there.
const ParsedJson& field(const ParsedJson& object, const char* name) {
    static const ParsedJson missing;
    const auto found = object.find(name);
    return found == object.end() ? missing : *found;
}

double number(const ParsedJson& row, Command tone, const char* name, double least, double greatest) {
    const ParsedJson& value = field(row, name);
    if (!value.is_number() || value.get<double>() < least || value.get<double>() > greatest) {
        refuse(fmt::format("{}: \"{}\" must be a number from {:g} to {:g}", name_of(tone), name, least, greatest));
    }
    return value.get<double>();
}

void check_format(const ParsedJson& file) {
    if (const ParsedJson& name = field(file, "format"); !name.is_string() || name.get<std::string>() != format_name) {
        refuse(fmt::format(R"(it is not an equaliser file, which has "format": "{}")", format_name));
    }
    const ParsedJson& version = field(file, "version");
    if (!version.is_number()) {
        refuse("it has no \"version\" number");
    }
    if (version != format_version) {
        refuse(
            fmt::format("it is version {}, and this program reads version {}", version.get<double>(), format_version));
    }
}

} // namespace

std::string equaliser_file_text(const EqualiserDesign& design) {
    const EqualiserDesign limited = equaliser::within_limits(design);
    // A tone to a line, so that the file can be edited by hand.
    std::vector<Json> rows;
    rows.reserve(tone_count);
    for (const Command tone : all_tones) {
        rows.push_back(Json::object({{"command", name_of(tone)},
                                     {"gain_db", Json::fixed(limited.gain[index_of(tone)].value(), 3)},
                                     {"delay_ms", Json::fixed(limited.delay[index_of(tone)] / 1_ms, 3)}},
                                    {"", ", ", "", ": "}));
    }
    const Json tones(rows, {"\n    ", ",\n    ", "\n  "});
    return Json::object({{"format", format_name}, {"version", format_version}, {"tones", tones}},
                        {"\n  ", ",\n  ", "\n", ": "})
        .line();
}

EqualiserDesign parse_equaliser_file(std::string_view text) {
    const ParsedJson file = parse_json(text);
    check_format(file);
    const ParsedJson& rows = field(file, "tones");
    if (!rows.is_array()) {
        refuse("it has no list of \"tones\"");
    }
    EqualiserDesign design;
    std::bitset<tone_count> seen;
    for (const ParsedJson& row : rows) {
        const ParsedJson& name = field(row, "command");
        const auto tone = name.is_string() ? command_named(name.get<std::string>()) : std::nullopt;
        if (!tone || tone == Command::no_tone) {
            refuse(fmt::format("entry {} of \"tones\" has no \"command\" that names a tone", seen.count() + 1));
        }
        const std::size_t index = index_of(*tone);
        if (seen[index]) {
            refuse(fmt::format("{} is there twice", name_of(*tone)));
        }
        seen[index] = true;
        design.gain[index] =
            Decibels{number(row, *tone, "gain_db", least_equaliser_gain.value(), greatest_equaliser_gain.value())};
        if (row.contains("delay_ms")) {
            constexpr double limit = greatest_equaliser_delay / 1_ms * (1 + 1e-9);
            design.delay[index] = 1_ms * number(row, *tone, "delay_ms", -limit, limit);
        }
    }
    for (const Command tone : all_tones) {
        if (!seen[index_of(tone)]) {
            refuse(fmt::format("{} is missing from \"tones\"", name_of(tone)));
        }
    }
    const auto range = std::minmax_element(design.gain.begin(), design.gain.end());
    if (*range.second - *range.first > greatest_equaliser_slope + rounding) {
        refuse(fmt::format("its gains differ by more than {:g} dB", greatest_equaliser_slope.value()));
    }
    return design;
}

} // namespace natlock
