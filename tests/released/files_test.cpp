#include "tests/released/released.hpp"
#include "tests/support/json.hpp"
#include "tests/support/tone_signal.hpp"

#include <cmath>

namespace natlock::test::released {

TEST_CASE("The released script gives the tones that it names") {
    const Shell shell;
    copy_stored(shell, "script.txt");
    const auto rows =
        json_lines(shell.ok("natlock encode script.txt --rate 8000 -o - | natlock decode - --format json"));
    const std::vector<std::pair<std::string, double>> expected{
        {"normal", 0.5},          {"fast-advance", 0.2},   {"advance", 0.08},
        {"colour-advance", 0.04}, {"colour-retard", 0.04}, {"retard", 0.12},
        {"fast-retard", 0.25},    {"no-tone", 0.3},        {"test", 0.47}};
    REQUIRE(rows.size() == expected.size());
    for (std::size_t index = 0; index < rows.size(); ++index) {
        CHECK(rows[index].at("command") == expected[index].first);
        CHECK_THAT(rows[index].at("duration_s").get<double>(), WithinAbs(expected[index].second, 0.004));
    }
}

TEST_CASE("The released equaliser file gives each tone its gain, and is saved again unchanged") {
    const Shell shell;
    copy_stored(shell, "equaliser.json");
    const nlohmann::json file = nlohmann::json::parse(stored("equaliser.json"));
    shell.ok("natlock equalise --eq equaliser.json --save-eq again.json");
    const nlohmann::json again = nlohmann::json::parse(shell.read("again.json"));
    CHECK(again.at("format") == file.at("format"));
    CHECK(again.at("version").is_number_integer());

    for (const Command tone : all_tones) {
        CAPTURE(tone);
        const nlohmann::json& wanted = file.at("tones").at(index_of(tone));
        for (const char* field : {"command", "gain_db", "delay_ms"}) {
            CHECK(again.at("tones").at(index_of(tone)).at(field) == wanted.at(field));
        }
        shell.write_audio("in.wav", synthesise({{tone, 0, 8000}}, 8000, {.level_dbfs = -30}), 8000);
        shell.ok("natlock equalise in.wav out.wav --eq equaliser.json");
        double energy = 0;
        for (const float sample : shell.read_audio("out.wav")) {
            energy += sample * sample;
        }
        CHECK_THAT(10 * std::log10(2 * energy / 8000), WithinAbs(-30 + wanted.at("gain_db").get<double>(), 0.2));
    }
}

} // namespace natlock::test::released
