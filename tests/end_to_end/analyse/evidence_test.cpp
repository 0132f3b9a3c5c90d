// What goes into a fault ticket: lists of faults, their times of day, and pictures of them.

#include "tests/support/browser.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/json.hpp"

#include <fmt/format.h>

#include <cmath>

using namespace natlock::test;

namespace {

/// Normal, with a dropout of 39 ms after every `tone` of it.
void encode_dropouts(const Shell& shell, const std::string& name, int count, const std::string& tone) {
    shell.ok(fmt::format("awk 'BEGIN {{ for (i = 0; i < {0}; ++i) print \"normal {1}\\nno-tone 39ms\"; "
                         "print \"normal {1}\" }}' | natlock encode - --rate 8000 -o {2}",
                         count, tone, name));
}

/// For a page's script: how the row of Normal is drawn at a time. A tone at −18 dBFS is dark, and silence is white.
const std::string spectrogram_script = R"(
    const spectrogram = charts.find((chart) => chart.canvas);
    const drawnAt = (time) => {
        const { canvas, x, spec } = spectrogram;
        const top = canvas.height - 1 - Math.round(1173 / spec.raster.rowHeight);
        const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
        copy.drawImage(canvas, 0, 0);
        const [red, , , alpha] = copy.getImageData(x.pixel(time) - x.from, top, 1, 1).data;
        return alpha === 0 ? "hatched" : red < 40 ? "tone" : red > 200 ? "silence" : "unclear";
    };
    const showRow = (row) => {
        const button = [...document.querySelectorAll("td button")].at(row);
        const middle = Number(button.dataset.start) + button.dataset.length / 2;
        button.click();
        document.body.append(`[row ${row}: ${[-0.04, 0, 0.04].map((offset) => drawnAt(middle + offset))}]`);
    };)";

} // namespace

TEST_CASE("analyse lists each kind of fault as CSV, as labels and on its page") {
    const Shell shell;
    // 1173 Hz makes whole cycles in a second, so each piece starts where the last ended, but for the quarter turn.
    shell.ok(
        "piece() { sox -R -r 8000 -n -t s16 - synth $1 sine $2 0 $3 gain $4; };"
        "{ piece 2 1173 0 -18; head -c 1600 /dev/zero; piece 2 1173 0 -18; piece 2 1173 25 -18; piece 2 1173 25 -24;"
        "piece 1 1230 0 -24; piece 2 1173 0 -24; } | sox -t s16 -r 8000 -c 1 - ./'=a,\"b\".wav'");
    const std::string call = "natlock analyse *.wav --start-time 2026-12-31T23:59:57+01:00 ";
    shell.ok(call + "--format csv --html page.html > faults.csv");
    const auto rows = nlohmann::json::parse(
        shell.ok("python3 -c 'import csv, json; print(json.dumps(list(csv.DictReader(open(\"faults.csv\")))))'"));
    const auto figure = [&](std::size_t row, const char* column) {
        return std::stod(rows[row][column].get<std::string>());
    };
    const std::vector<std::string> labels = split(shell.ok(call + "--format labels"));
    const std::vector<std::pair<std::string, double>> expected{
        {"dropout", 2}, {"phase-hit", 4.1}, {"gain-hit", 6.1}, {"off-frequency", 8.1}};
    REQUIRE(rows.size() == expected.size());
    REQUIRE(labels.size() == expected.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
        CHECK(rows[row]["file"] == "./=a,\"b\".wav");
        CHECK(rows[row]["kind"] == expected[row].first);
        CHECK_THAT(figure(row, "start_s"), WithinAbs(expected[row].second, 0.01));
        CHECK_THAT(std::stod(labels[row]), WithinAbs(expected[row].second, 0.01));
        CHECK(split(labels[row], '\t').at(2) == expected[row].first + " at " + rows[row]["time"].get<std::string>());
        CHECK_THAT(shell.read("page.html"), ContainsSubstring("<td>" + expected[row].first + "</td>"));
    }
    CHECK_THAT(figure(0, "duration_s"), WithinAbs(0.1, 0.003));
    CHECK_THAT(figure(1, "phase_deg"), WithinAbs(90, 3));
    CHECK_THAT(figure(2, "gain_db"), WithinAbs(-6, 0.3));
    CHECK_THAT(figure(3, "frequency_hz"), WithinAbs(1230, 1));
}

TEST_CASE("analyse gives the time of day across midnight") {
    const Shell shell;
    shell.write("script.txt", "normal 70.5s\nno-tone 1s\nnormal 48.5s\n");
    shell.ok("natlock encode script.txt --rate 8000 -o night.wav");
    const std::string call = "natlock analyse night.wav --start-time 2026-12-31T23:59:00.025 ";
    CHECK_THAT(shell.ok(call + "--html page.html"),
               ContainsSubstring("dropped out at 00:00:10.52") && ContainsSubstring(" on 2027-01-01 (1:10."));
    const auto result = nlohmann::json::parse(shell.ok(call + "--format json"));
    CHECK(result["start_time"] == "2026-12-31T23:59:00.025");
    CHECK_THAT(result["channels"][0]["dropouts"][0]["time"], ContainsSubstring("2027-01-01T00:00:10.52"));
    CHECK_THAT(shell.ok(call + "--format csv"), ContainsSubstring(",2027-01-01T00:00:10.52"));
    CHECK_THAT(shell.ok("natlock analyse night.wav --json"), !ContainsSubstring("time\":\""));

    const LoadedPage page = load_page(shell, "page.html", R"(
        document.body.append(`[${charts[0].x.ticks(200).map((tick) => `${tick.value.toFixed(3)}=${tick.text}`)}]`);
        document.body.append(`[${charts[0].describe(charts[0].x.pixel(90), charts[0].y.to + 1)[0]}]`);)");
    CHECK(page.errors.empty());
    CHECK(page.count("Recorded 2026-12-31 23:59:00 to 2027-01-01 00:01:00") == 1);
    CHECK(page.count("[29.975=23:59:30,59.975=2027-01-01,89.975=00:00:30,119.975=00:01:00]") == 1);
    CHECK(page.count("[2027-01-01 00:00:30.025 (1:30.000 in)]") == 1);
}

TEST_CASE("analyse lists more faults than it holds, in order, whatever the jobs") {
    const Shell shell;
    constexpr std::size_t count = 21'000;
    encode_dropouts(shell, "a.wav", count, "161ms");
    const std::vector<std::string> rows =
        split(shell.ok("ln a.wav b.wav; natlock analyse a.wav b.wav --jobs 2 --format csv --html page.html"));
    REQUIRE(rows.size() == 1 + 2 * count);
    std::size_t misplaced = 0;
    for (std::size_t row = 0; row < 2 * count; ++row) {
        const std::vector<std::string> cells = split(rows[row + 1], ',');
        const double error = std::stod(cells.at(2)) - (0.161 + 0.2 * static_cast<double>(row % count));
        misplaced += cells[0] == (row < count ? "a.wav" : "b.wav") && std::abs(error) < 0.005 ? 0 : 1;
    }
    CHECK(misplaced == 0);
    CHECK_THAT(shell.read("page.html"), ContainsSubstring("of the 21000 faults") && ContainsSubstring("--format csv."));
    CHECK(shell.read("page.html").size() < 5'000'000);
    CHECK(shell.run("timeout 100 natlock analyse a.wav b.wav --jobs 2 --format csv > /dev/full").status == 1);
}

TEST_CASE("the spectrogram never shows a tone through a dropout") {
    const Shell shell;
    // Columns of 0.7 s, and more dropouts than there is room for close-ups of.
    encode_dropouts(shell, "long.wav", 150, "10s");
    shell.ok("natlock analyse long.wav --html page.html");
    const LoadedPage page = load_page(shell, "page.html", spectrogram_script + "showRow(0); showRow(80); showRow(-1);");
    CHECK(page.errors.empty());
    CHECK(page.count("<td>dropout</td>") == 150);
    CHECK(page.count("[row 0: tone,silence,tone][row 80: tone,silence,tone]") == 1);
    CHECK(page.count("[row -1: hatched,hatched,hatched]") == 1);
}

TEST_CASE("analyse shows a gap between joined files as not recorded") {
    const Shell shell;
    encode_dropouts(shell, "part.wav", 1, "20s");
    shell.ok("stamp() { ffmpeg -v error -i part.wav -write_bext 1 -metadata origination_date=2026-03-14 "
             "-metadata origination_time=$2 -metadata time_reference=$(($3 * 8000)) $1; };"
             "stamp a.wav 12:00:00 43200; stamp b.wav 12:02:00 43320");
    const std::vector<std::string> rows =
        split(shell.ok("natlock analyse a.wav b.wav --join --format csv --html page.html"));
    REQUIRE(rows.size() == 4);
    CHECK_THAT(rows[2], ContainsSubstring(",40.0390,79.9610,not-recorded,,,,,,2026-03-14T12:00:40.039"));
    CHECK_THAT(std::stod(split(rows[3], ',').at(2)), WithinAbs(140, 0.003));
    const LoadedPage page = load_page(shell, "page.html", spectrogram_script + R"(
        document.body.append(`[${charts.every((chart) => chart.describe(chart.x.pixel(80), 9)[1] === "not recorded")}]`);
        document.body.append(`[${[30, 80, 130].map(drawnAt)}]`);
        showRow(-1);)");
    CHECK(page.errors.empty());
    CHECK(page.count("Locked throughout") == 0);
    CHECK(page.count("[true][tone,silence,tone][row -1: tone,silence,tone]") == 1);
}

TEST_CASE("analyse --check exits 3 unless every channel is good") {
    const Shell shell;
    shell.ok("natlock encode --tone normal --seconds 31 --rate 8000 -o good.wav; sox -D good.wav late.wav pad 6;"
             "sox -D good.wav half.wav remix 1 0");
    CHECK(shell.run("natlock analyse good.wav --check").status == 0);
    CHECK(shell.run("natlock analyse late.wav").status == 0);
    const Outcome late = shell.run("natlock analyse late.wav good.wav --check --html page.html");
    CHECK(late.status == 3);
    CHECK_THAT(late.out, ContainsSubstring("opens with 6") && ContainsSubstring("good.wav"));
    CHECK(std::filesystem::exists(shell.path("page.html")));
    const Outcome half = shell.run("natlock analyse half.wav --check --format csv");
    CHECK(half.status == 3);
    CHECK_THAT(half.out, ContainsSubstring("half.wav,2,0.0000,31.0000,no-tone"));
    CHECK(shell.run("natlock analyse half.wav --check --channel 1").status == 0);
    CHECK(shell.run("natlock analyse late.wav missing.wav --check").status == 1);
    CHECK(shell.run("natlock analyse good.wav --format csv --html -").status == 2);
}
