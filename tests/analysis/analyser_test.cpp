// The public analyser, on sines made from the manuals' figures.

#include "tests/support/catch.hpp"

#include <natlock/analysis/analyser.hpp>
#include <natlock/internal/noise.hpp>

namespace {

using namespace natlock;
using namespace natlock::analysis;
using Code = Finding::Code;

struct Note {
    double hertz;
    double seconds;
    double dbfs = -18;
    double snr_db = 60; ///< for a tone at −18 dBFS
};

std::vector<float> played(const std::vector<Note>& notes, double rate = 8000) {
    std::vector<float> samples;
    GaussianNoise noise{7};
    double phase = 0;
    for (const Note& note : notes) {
        const double rms = std::pow(10, (-18 - note.snr_db) / 20) * std::sqrt(0.5 * rate / 6200);
        const std::size_t first = samples.size();
        for (long left = std::lround(note.seconds * rate); left > 0; --left) {
            phase += two_pi * note.hertz / rate;
            const double tone = note.hertz > 0 ? std::pow(10, note.dbfs / 20) * std::sin(phase) : 0;
            samples.push_back(static_cast<float>(tone));
        }
        noise.add(std::span{samples}.subspan(first), static_cast<float>(rms));
    }
    return samples;
}

Report report_of(const std::vector<Note>& notes) {
    Analyser analyser{8_kHz};
    analyser.process(played(notes));
    return analyser.finish();
}

std::vector<Code> codes_of(const Report& report) {
    std::vector<Code> codes;
    for (const Finding& finding : report.findings) {
        codes.push_back(finding.code);
    }
    return codes;
}

} // namespace

TEST_CASE("analyser: a lock is measured in full, whatever the rate and the blocks") {
    const double rate = GENERATE(8000, 44100);
    const std::size_t block = GENERATE(61U, 100'000U);
    const std::vector<float> samples = played({{1542.128, 2}, {1407.498, 2}, {1285.107, 0.8}, {1172.915, 31}}, rate);
    Analyser analyser{Hertz{rate}};
    int spans = 0;
    Seconds last_correction;
    const auto on_span = [&](const ToneSpan& span) { spans += span.reading ? 1 : 0; };
    const auto on_correction = [&](const Corrections& now) { last_correction = now.time; };
    const Events events{.on_span = on_span, .on_correction = on_correction};
    for (std::size_t done = 0; done < samples.size(); done += block) {
        analyser.process(std::span{samples}.subspan(done, std::min(block, samples.size() - done)), events);
    }
    const Report report = analyser.finish(events);

    CHECK(spans == 4);
    CHECK(report.status == Status::good);
    CHECK_THAT(report.duration.value(), WithinAbs(35.8, 1e-9));
    CHECK_THAT(last_correction.value(), WithinAbs(4.8, 0.001));
    CHECK_THAT(report.end_of_fast.value().value(), WithinAbs(2, 0.001));
    REQUIRE(report.find(Code::locked) != nullptr);
    CHECK_THAT(report.find(Code::locked)->start.value().value(), WithinAbs(4.8, 0.05));
    // A field in 111.76 s, 17.957 ns a step, and 1.5° a step.
    CHECK_THAT(report.source.total.timing / 1_us, WithinAbs(2 * 20'000 / 111.76 + 50 * 0.017957, 0.3));
    CHECK_THAT(report.source.total.phase.value(), WithinAbs(20 * 1.5, 1e-9));
    const ToneReading normal = report.commands[index_of(Command::normal)].mean().value();
    CHECK_THAT(normal.frequency.value(), WithinAbs(1172.915, 0.01));
    CHECK_THAT(normal.level.value(), WithinAbs(-18, 0.05));

    CHECK(codes_of(analyser.finish()) == std::vector{Code::no_audio});
}

TEST_CASE("analyser: each kind of recording has its findings") {
    CHECK(codes_of(report_of({{0, 2}})) == std::vector{Code::no_tone});
    CHECK(codes_of(report_of({{1688.998, 2}})) == std::vector{Code::test_tone, Code::signal_to_noise});
    CHECK(codes_of(report_of({{1172.915, 31}})) == std::vector{Code::only_normal, Code::signal_to_noise});
    CHECK(codes_of(report_of({{0, 2}, {1172.915, 3}})) ==
          std::vector{Code::only_normal, Code::late_first_tone, Code::signal_to_noise});
    CHECK(codes_of(report_of({{892.435, 3}})) ==
          std::vector{Code::not_locked, Code::corrections, Code::signal_to_noise});

    const Report lost = report_of({{1172.915, 2}, {0, 6}});
    CHECK(lost.status == Status::bad);
    REQUIRE(lost.find(Code::tone_lost) != nullptr);
    CHECK_THAT(lost.find(Code::tone_lost)->start.value().value(), WithinAbs(2, 0.005));
    CHECK_THAT(lost.dropouts.total.value(), WithinAbs(6, 0.005));
}

TEST_CASE("analyser: a line is judged against the limits of a line-up") {
    CHECK(report_of({{1172.915, 1}, {1407.498, 1, -21.8}}).find(Code::level_spread) == nullptr);
    const Report tilted = report_of({{1172.915, 1}, {1407.498, 1, -22.2}});
    const Finding* spread = tilted.find(Code::level_spread);
    REQUIRE(spread != nullptr);
    CHECK_THAT(spread->ratio.value(), WithinAbs(4.2, 0.05));
    CHECK(spread->weakest == Command::advance);
    CHECK(spread->strongest == Command::normal);

    CHECK(report_of({{1173.8, 2}}).find(Code::frequency_offset) == nullptr);
    CHECK(report_of({{1174.1, 2}}).find(Code::frequency_offset) != nullptr);
    CHECK(report_of({{1172.915, 5, -18, 11}}).findings.back().status == Status::note);
    CHECK(report_of({{1172.915, 5, -18, 9}}).findings.back().status == Status::warning);

    const Finding fall = report_of({{1172.915, 10}, {1172.915, 3, -18, 20}, {1172.915, 90}}).findings.back();
    CHECK(fall.code == Code::signal_to_noise);
    CHECK_THAT(fall.start.value().value(), WithinAbs(11, 1));
    CHECK_THAT(fall.ratio.value(), WithinAbs(20, 1.5));
}

TEST_CASE("analyser: more than 5 s of dead line at either end is never good") {
    const Note tone{GENERATE(1172.915, 1688.998), 31};
    CHECK(report_of({{0, 4.9}, tone, {0, 4.9}}).status == Status::good);

    const Report late = report_of({{0, 5.1}, tone});
    CHECK(late.status == Status::warning);
    REQUIRE(late.find(Code::late_first_tone) != nullptr);
    CHECK_THAT(late.find(Code::late_first_tone)->length.value(), WithinAbs(5.1, 0.005));
    CHECK_THAT(late.dropouts.total.value(), WithinAbs(5.1, 0.005));

    const Report lost = report_of({tone, {0, 5.1}});
    CHECK(lost.status == Status::bad);
    REQUIRE(lost.find(Code::tone_lost) != nullptr);
    CHECK_THAT(lost.find(Code::tone_lost)->start.value().value(), WithinAbs(31, 0.005));
    CHECK_THAT(lost.find(Code::tone_lost)->length.value(), WithinAbs(5.1, 0.005));
}

TEST_CASE("analyser: a gap in the recording keeps later times true, and is no fault and no command") {
    // The gap may cut a command anywhere.
    const double cut = GENERATE(0.002, 0.01, 0.02, 0.04);
    Analyser analyser{8_kHz};
    analyser.process(played({{1172.915, 20}, {1285.107, cut}}));
    analyser.skip(600 * 8000);
    analyser.skip(400 * 8000);
    analyser.process(played({{1070.517, cut}, {1172.915, 10}, {0, 0.5}, {1172.915, 10}}));
    const Report report = analyser.finish();

    CHECK_THAT(report.duration.value(), WithinAbs(1040.5 + 2 * cut, 1e-6));
    CHECK_THAT(report.not_recorded.value(), WithinAbs(1000, 1e-6));
    REQUIRE(report.gaps.count == 1);
    CHECK_THAT(report.gaps.listed[0].start.value(), WithinAbs(20 + cut, 1e-6));
    CHECK(report.find(Code::not_recorded) != nullptr);
    CHECK(report.hits.count == 0);
    REQUIRE(report.dropouts.count == 1);
    CHECK_THAT(report.dropouts.longest.start.value(), WithinAbs(1030 + 2 * cut, 0.005));
    CHECK_THAT(report.commands[index_of(Command::no_tone)].time.value(), WithinAbs(0.5, 0.1));
    CHECK(abs(report.source.total.phase) <= 1.5_deg);
    CHECK(report.source.drift.value_or(Drift{}).over < 21_s);
    CHECK_THROWS_AS(analyser.skip(-1), std::invalid_argument);
}

TEST_CASE("analyser: a dead line beside a gap is a dropout for as long as it was recorded") {
    Analyser analyser{8_kHz};
    analyser.process(played({{1172.915, 30}, {0, 1}}));
    analyser.skip(100 * 8000);
    analyser.process(played({{0, 2}, {1172.915, 1}}));
    analyser.skip(100 * 8000);
    analyser.process(played({{0, 2}}));
    const Report report = analyser.finish();
    CHECK(report.dropouts.count == 2);
    CHECK_THAT(report.dropouts.total.value(), WithinAbs(3, 0.01));
    CHECK(report.find(Code::tone_lost) == nullptr);
    CHECK(report.find(Code::not_locked) == nullptr);
}
