#include "report/html.hpp"

#include "tests/support/browser.hpp"
#include "tests/support/catch.hpp"

#include <algorithm>

using namespace natlock;
using namespace natlock::app;

namespace {

constexpr Seconds day = 86'400_s;
const std::string awkward = "</script><img src=x onerror=alert(1)> \"a\" & 'b' \\ <!-- \xff";

/// A page with one of everything.
std::string sample_page() {
    CommandTimeline timeline;
    timeline.add(Command::fast_advance, 0_s, 40_s);
    timeline.add(Command::normal, 40_s, 60_s);
    timeline.add(Command::no_tone, 60_s, 60.04_s);
    timeline.add(Command::normal, 60.04_s, 100_s);
    std::vector<Point> error;
    std::vector<Point> ring;
    Raster raster{.rows = 20, .low = -90, .high = -10, .unit = "dBFS"};
    for (int step = 0; step < 100; ++step) {
        error.push_back({step * 1.0, step == 70 ? NAN : 7e6 * std::exp(-step / 6.0) * std::cos(step / 9.0)});
        ring.push_back({0.3 * std::cos(step), 0.3 * std::sin(step)});
        for (int row = 0; row < 20; ++row) {
            raster.cells.push_back(static_cast<std::uint8_t>(row == step / 5 ? 255 : row * 4));
        }
    }
    HtmlReport report{"Sample", awkward, awkward};
    report.verdict(Status::warning, awkward, awkward);
    report.figures({{awkward, "1 ms", "net advance"}, {"Locked at", "4:05"}});
    report.findings({{Status::bad, awkward, 60_s, 40_ms}, {Status::good, "Good."}, {Status::note, "A note."}});
    report.heading(awkward);
    report.table({{awkward, "Level"}, {{{awkward, "−18.0"}, Status::good}, {{"normal", "3"}}}});
    report.chart(
        {.title = awkward, .x = time_axis(100_s), .markers = {{awkward, 40}}, .lanes = command_lanes(timeline)});
    report.chart({.title = "Timing error",
                  .x = time_axis(100_s),
                  .y = {"Error", "ns", Scale::signed_log},
                  .traces = {{awkward, error}, {"Steps", {{0, 100}, {50, -100}, {100, -100}}, Mark::steps}},
                  .limits = {{"±68 ns", 68}, {"", -68}}});
    report.chart({.title = "Spectrogram",
                  .x = time_axis(100_s),
                  .y = {"Frequency", "Hz", Scale::linear, 0, 4000},
                  .raster = raster});
    report.next_part(awkward);
    report.chart(
        {.title = "Response",
         .x = {"Frequency", "Hz", Scale::log, 300, 3400},
         .y = {"Gain", "dB"},
         .traces = {{"Line", {{300, -3}, {1000, 0}, {3400, -9}}}, {"Tones", {{892, 0}}, Mark::points, {awkward}}},
         .limits = {{"Limit", 2, 892, 1689}},
         .markers = {{"Tone band", 892, 1689}},
         .shape = Shape::half});
    report.chart({.title = "Vectors",
                  .x = {.label = "U", .unit = "V", .high = 0.5},
                  .y = {"V", "V"},
                  .traces = {{"Signal", ring, Mark::points}, {"Standard", {{-0.1, 0.4}}, Mark::targets, {"R"}}},
                  .shape = Shape::square});
    report.chart({.title = "Nothing to show", .traces = {{"Empty"}}, .shape = Shape::half});
    return report.page();
}

} // namespace

TEST_CASE("a page draws every kind of chart, zooms, and keeps text as text") {
    const test::Shell shell;
    shell.write("page.html", sample_page());
    const test::LoadedPage page = test::load_page(shell, "page.html", R"(
        const say = (text) => document.body.append(`[${text}]`);
        const views = () => charts.slice(0, 3).map((chart) => chart.view.map((end) => end.toFixed(1))).join(" ");
        const { plot, x } = charts[1];
        for (const [type, time] of [["pointerdown", 20], ["pointermove", 30], ["pointerup", 30]]) {
            plot.dispatchEvent(new PointerEvent(type, { clientX: plot.getBoundingClientRect().left + x.pixel(time) }));
        }
        say("dragged " + views());
        document.querySelector("button[data-start]").click();
        say("shown " + views());
        say(charts[0].describe(charts[0].x.pixel(60.02), charts[0].y.from - 5)[1]);
        console.log("the console is heard");)");
    REQUIRE(page.errors.size() == 1);
    CHECK_THAT(page.errors[0], ContainsSubstring("the console is heard"));
    CHECK(page.count("[dragged 20.0,30.0 20.0,30.0 20.0,30.0]") == 1);
    CHECK(page.count("[shown 59.8,60.2 59.8,60.2 59.8,60.2]") == 1);
    CHECK(page.count("[no-tone from 1:00.000 for 40 ms]") == 1);
    CHECK(page.count("class=\"trace\"") == 7);
    CHECK(page.count("NaN") == 0);
    CHECK(page.count("<img") == page.count("aria-label=\"</script><img"));
    CHECK(page.count("&lt;/script&gt;&lt;img src=x onerror=alert(1)&gt; \"a\" &amp; 'b' \\ &lt;!-- \\xff") == 14);
}

TEST_CASE("a page follows the colour scheme, with the contrast that WCAG asks for") {
    const auto scheme = GENERATE(test::ColourScheme::light, test::ColourScheme::dark);
    const test::Shell shell;
    shell.write("page.html", sample_page());
    const test::LoadedPage page = test::load_page(shell, "page.html", R"(
        const luminance = (colour) => colour.match(/\d+/g).slice(0, 3).reduce((sum, part, index) => sum +
            [0.2126, 0.7152, 0.0722][index] * (part < 11 ? part / 3295 : ((part / 255 + 0.055) / 1.055) ** 2.4), 0);
        const paper = luminance(getComputedStyle(document.body).backgroundColor);
        const tooFaint = (selector, property, least) => [...document.querySelectorAll(selector)].filter((found) => {
            const colour = getComputedStyle(found)[property];
            return colour !== "none" && Math.abs(Math.log((luminance(colour) + 0.05) / (paper + 0.05))) < Math.log(least);
        }).length;
        document.body.append(`[${paper > 0.5 ? "light" : "dark"} ${[
            tooFaint("h1, h3, p, dt, th, td, button, .key", "color", 4.5), tooFaint(".plot text", "fill", 4.5),
            tooFaint(".trace, .limit, .marker", "stroke", 3), tooFaint(".trace, .lane", "fill", 3)]}]`);)",
                                                  scheme);
    CHECK(page.errors.empty());
    CHECK(page.count(scheme == test::ColourScheme::dark ? "[dark 0,0,0,0]" : "[light 0,0,0,0]") == 1);
}

TEST_CASE("a day of values keeps its briefest peak, trough and gap in bounded memory") {
    MinMaxSeries series{1000};
    for (int picture = 0; picture < day / picture_period; ++picture) {
        const Seconds time = picture * picture_period;
        if (picture == 1'500'000) {
            series.add_gap(time);
        } else {
            series.add(time, picture == 12'345 ? 9 : picture == 2'000'001 ? -9 : std::sin(picture));
        }
    }
    const auto has = [&](int picture, auto test) {
        return std::any_of(series.points().begin(), series.points().end(),
                           [&](Point point) { return point.x == (picture * picture_period).value() && test(point.y); });
    };
    CHECK(series.points().size() < 1000);
    CHECK(has(12'345, [](double y) { return y == 9; }));
    CHECK(has(2'000'001, [](double y) { return y == -9; }));
    CHECK(has(1'500'000, [](double y) { return std::isnan(y); }));
    CHECK(std::is_sorted(series.points().begin(), series.points().end(), [](Point a, Point b) { return a.x < b.x; }));
}

TEST_CASE("a day of commands keeps a rare one exactly, and the time in each") {
    CommandTimeline timeline;
    for (int picture = 0; picture < day / picture_period; ++picture) {
        const Command usual = picture % 3 == 0 ? Command::colour_advance : Command::normal;
        timeline.add(picture == 1'000'000 ? Command::no_tone : usual, picture * picture_period,
                     (picture + 1) * picture_period);
    }
    REQUIRE(timeline.of(Command::no_tone).all().size() == 1);
    CHECK(timeline.of(Command::no_tone).all()[0].start.value() == Approx(40'000));
    CHECK(timeline.of(Command::no_tone).all()[0].held.value() == Approx(0.04));
    Seconds held;
    for (const auto& stretch : timeline.of(Command::colour_advance).all()) {
        held += stretch.held;
    }
    CHECK(timeline.of(Command::colour_advance).all().size() <= 8000);
    CHECK(held / day == Approx(1 / 3.0));
}
