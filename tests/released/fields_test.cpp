// testdata/released/fields.txt explains its rows.

#include "tests/released/released.hpp"
#include "tests/support/json.hpp"
#include "tests/support/sound_servers.hpp"

#include <algorithm>
#include <cmath>

namespace natlock::test::released {
namespace {

/// Rows of cells. A cell that reads as a number becomes one.
nlohmann::json table_of(const std::string& text, char separator) {
    nlohmann::json rows = nlohmann::json::array();
    for (const std::string& line : split(text)) {
        nlohmann::json& row = rows.emplace_back(nlohmann::json::array());
        for (const std::string& cell : split(line + separator, separator)) {
            const nlohmann::json number = nlohmann::json::parse(cell, nullptr, false);
            row.push_back(number.is_number() ? number : nlohmann::json(cell));
        }
    }
    return rows;
}

/// `rule` is a type, and perhaps a value and a tolerance.
bool obeys(const nlohmann::json& field, std::string rule) {
    const std::string type = take_word(rule);
    const std::string expected = take_word(rule);
    const std::string tolerance = take_word(rule);
    if (type == "integer" ? !field.is_number_integer() : type != field.type_name()) {
        return false;
    }
    return tolerance.empty() ? expected.empty() || field.dump() == expected
                             : std::abs(field.get<double>() - std::stod(expected)) <= std::stod(tolerance);
}

nlohmann::json fields_at(const nlohmann::json& output, const std::string& place) {
    const std::size_t star = place.find("/*");
    const nlohmann::json::json_pointer path{place.substr(0, star)};
    nlohmann::json fields = nlohmann::json::array();
    if (output.contains(path) && star == std::string::npos) {
        fields.push_back(output.at(path));
    } else if (output.contains(path) && output.at(path).is_array()) {
        for (const nlohmann::json& member : output.at(path)) {
            const nlohmann::json more = fields_at(member, place.substr(star + 2));
            fields.insert(fields.end(), more.begin(), more.end());
        }
    }
    return fields;
}

} // namespace

TEST_CASE("Every released output field keeps its place, its type and its meaning") {
    const Shell shell;
    const JackServer jack{shell, 48000, 1024};
    copy_stored(shell, "script.txt");
    copy_stored(shell, "equaliser.json");
    const std::string settings = "set -e; export " + jack.client("PORT=" + std::to_string(free_port())) + "\n";
    for (const Entry& entry : entries_of("fields.txt")) {
        std::string call = entry.heading;
        const std::string form = take_word(call);
        CAPTURE(call);
        const std::string text = shell.ok(settings + call);
        const nlohmann::json output =
            form == "json" ? nlohmann::json(json_lines(text)) : table_of(text, form == "csv" ? ',' : '\t');
        for (std::string rule : entry.rows) {
            const std::string place = take_word(rule);
            const nlohmann::json fields = fields_at(output, place);
            const std::string found = fields.dump();
            CAPTURE(place, rule, found);
            CHECK(std::any_of(fields.begin(), fields.end(), [&](const auto& field) { return obeys(field, rule); }));
        }
    }
}

} // namespace natlock::test::released
