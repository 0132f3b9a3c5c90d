// Each recording in testdata holds what its README says.

#include "tests/support/catch.hpp"
#include "tests/support/json.hpp"
#include "tests/support/markdown.hpp"

namespace natlock::test {
namespace {

auto about(double value, double margin) {
    return Approx(value).epsilon(0).margin(margin);
}

void check_eight_tones(const std::vector<nlohmann::json>& rows) {
    REQUIRE(rows.size() == tone_count);
    for (const Command tone : all_tones) {
        const nlohmann::json& row = rows[index_of(tone)];
        CHECK(row.at("command") == std::string{name_of(tone)});
        CHECK(row.at("duration_s").get<double>() == about(0.25, 0.002));
        CHECK(row.at("level_dbfs").get<double>() == about(-18, 1));
    }
}

} // namespace

TEST_CASE("The recordings hold what the README says, as stored and as its commands make them") {
    const Shell shell;
    const std::string folder = "'" + (source_dir() / "testdata").string() + "'";
    shell.ok(GENERATE_COPY("find " + folder + " -maxdepth 1 -type f ! -name README.md -exec cp {} . ';'",
                           "set -e\n" + blocks_of("testdata/README.md", "sh").at(0)));
    const auto natlock = [&](const std::string& words) { return json_lines(shell.ok("natlock " + words)); };
    CHECK(shell.ok("LC_ALL=C ls") == "dropout.flac\neight-tones.wav\nlineup-tilted.flac\nlock.opus\nnoisy.mp3\n");

    check_eight_tones(natlock("decode eight-tones.wav --format json"));
    const auto noisy = natlock("decode noisy.mp3 --format json");
    check_eight_tones(noisy);
    CHECK(noisy[3].at("snr_db").get<double>() == about(15, 3));

    const nlohmann::json faults = natlock("analyse dropout.flac --json").at(0);
    CHECK(faults.at("duration_s").get<double>() == about(6, 0.001));
    const nlohmann::json& line = faults.at("channels").at(0);
    REQUIRE(line.at("dropouts").size() == 1);
    CHECK(line["dropouts"][0].at("start_s").get<double>() == about(2, 0.01));
    CHECK(line["dropouts"][0].at("duration_s").get<double>() == about(0.3, 0.01));
    REQUIRE(line.at("off_frequency").size() == 1);
    CHECK(line["off_frequency"][0].at("start_s").get<double>() == about(4, 0.05));
    CHECK(line["off_frequency"][0].at("duration_s").get<double>() == about(0.5, 0.05));
    CHECK(line["off_frequency"][0].at("frequency_hz").get<double>() == about(1000, 1));

    const nlohmann::json lock = natlock("analyse lock.opus --json").at(0);
    CHECK(lock.at("duration_s").get<double>() == about(40, 0.05));
    const nlohmann::json& loop = lock.at("channels").at(0);
    CHECK(loop.at("lock_s").is_number());
    CHECK(loop.at("timing_corrected_s").get<double>() == about(200e-6, 2e-6));
    CHECK(loop.at("commands").at(index_of(Command::fast_advance)).at("time_s").get<double>() == about(1.1, 0.1));

    const nlohmann::json lineup = natlock("lineup measure lineup-tilted.flac --json").at(0);
    const auto level = [&](Command tone) {
        return lineup.at("tones").at(index_of(tone)).at("level_dbfs").get<double>();
    };
    CHECK(lineup.at("verdict") == "needs-equaliser");
    CHECK(level(Command::normal) == about(-18 - 36, 0.2));
    CHECK(level(Command::fast_retard) - level(Command::test) == about(10, 0.2));
}

} // namespace natlock::test
