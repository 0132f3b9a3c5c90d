// The decoder's specification: a table of lines, each with its limits. `test_decoder "[figures]" -s` shows the figures.

#include "tests/decoder/impair.hpp"
#include "tests/decoder/listen.hpp"
#include "tests/support/catch.hpp"

#include <fmt/format.h>

#include <cmath>
#include <random>

namespace natlock::test {
namespace {

constexpr double any = 1e9;

struct Row {
    std::string line;
    Impairment impair = nullptr;
    Sender sender = {};
    int errors = 0;
    double position_ms = any;
    double decision_ms = any;
    double rate = 8000;
    std::size_t commands = 10'000;
    double seconds_each = 0.04;
};

Sender off_by(double share) {
    return {.hertz = [share](Command command) { return tone_hertz(command) * (1 + share); }};
}

/// A jump to a random phase about ten times a second.
Sender with_phase_hits() {
    std::mt19937 random{3};
    std::vector<double> phases(5000);
    for (double& phase : phases) {
        phase = static_cast<double>(random() % 360) * M_PI / 180;
    }
    return {.phase_shift = [phases](std::int64_t sample, Command) { return phases.at(sample / 749); }};
}

std::vector<Row> specification() {
    return {
        {.line = "clean", .position_ms = 1e3 / 8000},
        {.line = "20 dB", .impair = noise(20), .position_ms = 0.25, .decision_ms = 6},
        {.line = "20 dB at 48 kHz", .impair = noise(20), .position_ms = 0.25, .decision_ms = 6, .rate = 48000},
        {.line = "10 dB", .impair = noise(10), .decision_ms = 8},
        {.line = "3 dB", .impair = noise(3)},
        {.line = "0 dB", .impair = noise(0), .errors = 3, .decision_ms = 12},
        {.line = "-3 dB", .impair = noise(-3), .errors = 10},
        {.line = "-6 dB", .impair = noise(-6), .errors = 25},
        {.line = "sender's phase jumps", .sender = {.phase_jumps = true}, .position_ms = 1},
        {.line = "20 ms commands", .position_ms = 1e3 / 8000, .seconds_each = 0.02},
        {.line = "1.2% high", .sender = off_by(0.012)},
        {.line = "1.2% low", .sender = off_by(-0.012)},
        {.line = "-45 dBFS", .sender = {.level_dbfs = -45}},
        {.line = "0 dBFS", .sender = {.level_dbfs = 0}},
        // Filters of the second order, far from their corners: 12 dB between 892 and 1689 Hz.
        {.line = "12 dB of tilt, falling", .impair = through_sox("lowpass 500 gain 10")},
        {.line = "12 dB of tilt, rising", .impair = through_sox("highpass 2500 gain 10")},
        // These delay the middle of their band by 2 / (π × 300 Hz) = 2.1 ms.
        {.line = "2 ms of group delay, low tones", .impair = through_sox("allpass 900 300h")},
        {.line = "2 ms of group delay, high tones", .impair = through_sox("allpass 1550 300h")},
        {.line = "50 Hz hum as strong as the tone", .impair = hum(50)},
        {.line = "60 Hz hum as strong as the tone", .impair = hum(60)},
        {.line = "DC", .impair = each_sample([](float x) { return x + 0.5F; })},
        {.line = "hard clipping", .impair = each_sample([](float x) { return std::clamp(32 * x, -1.F, 1.F); })},
        {.line = "square wave", .impair = each_sample([](float x) { return x > 0 ? 0.5F : -0.5F; })},
        {.line = "A-law", .impair = through_codec("-c:a pcm_alaw", "wav")},
        {.line = "mu-law", .impair = through_codec("-c:a pcm_mulaw", "wav")},
        {.line = "MP3 at 64 kbit/s", .impair = through_codec("-ar 44100 -b:a 64k", "mp3"), .commands = 2500},
        {.line = "Opus at 24 kbit/s", .impair = through_codec("-b:a 24k", "opus"), .commands = 2500},
        {.line = "0.5 ms clicks at full scale", .impair = clicks(1)},
        {.line = "0.5 ms clicks at -10 dBFS", .impair = clicks(0.3F)},
        {.line = "phase hits", .sender = with_phase_hits()},
        {.line = "speech 20 dB below", .impair = speech_below(20)},
    };
}

} // namespace

TEST_CASE("The decoder meets its specification", "[figures]") {
    const Row row = GENERATE(from_range(specification()));
    const auto sent = random_commands(row.commands, row.rate, 1971, row.seconds_each);
    std::vector<float> samples = synthesise(sent, row.rate, row.sender);
    if (row.impair) {
        row.impair(samples, row.rate);
    }
    for (const double look_ahead : look_aheads) {
        const Transcript transcript = listen(samples, row.rate, look_ahead);
        const Score result = score(sent, transcript.recorded(), row.rate);
        const double position_ms = result.worst_position_samples / row.rate * 1000;
        INFO(fmt::format("figure: {}{}: {} errors in {}, placed within {:.3f} ms, 99% decided in {:.2f} ms", row.line,
                         look_ahead > 0 ? ", looking ahead" : "", result.errors, sent.size(), position_ms,
                         result.decision_p99_ms));
        CHECK(result.errors <= row.errors);
        CHECK(position_ms <= row.position_ms + 1e-9);
        CHECK(result.decision_p99_ms <= row.decision_ms + look_ahead * 1000);

        // What is acted on, once the line has been accepted, must be as good as what is recorded.
        const std::vector<Heard> announced = transcript.announced();
        const auto first = std::find_if(sent.begin(), sent.end(), [&](const Sent& each) {
            return (each.start + each.end) / 2 > announced.at(0).start;
        });
        CHECK(score({first, sent.end()}, announced, row.rate).errors <= row.errors);
    }
}

TEST_CASE("A clean change is placed within a sample at any rate") {
    const double rate = GENERATE(8000, 11025, 16000, 22050, 32000, 44100, 48000, 88200, 96000, 176400, 192000, 12347);
    const auto sent = random_commands(300, rate, 5, 0.0403, 1234);
    const double look_ahead = GENERATE(from_range(look_aheads));
    const Score result = score(sent, listen(synthesise(sent, rate), rate, look_ahead).recorded(), rate);
    CAPTURE(rate, look_ahead);
    CHECK(result.errors == 0);
    CHECK(result.worst_position_samples <= 1);
}

TEST_CASE("The 100 microsecond blips in Advance and Retard are ridden through") {
    const Command command = GENERATE(Command::advance, Command::retard);
    std::vector<std::pair<Command, double>> pictures;
    for (int picture = 0; picture < 250; ++picture) {
        pictures.insert(pictures.end(), {{command, 0.0399}, {Command::normal, 0.0001}});
    }
    const bool jumps = GENERATE(false, true);
    const double look_ahead = GENERATE(from_range(look_aheads));
    const Transcript transcript =
        listen(synthesise(in_sequence(pictures, 48000), 48000, {.phase_jumps = jumps}), 48000, look_ahead);
    CAPTURE(command, jumps, look_ahead);
    CHECK(transcript.commands() == std::vector{command});
    CHECK(transcript.changes.size() == 1);
}

TEST_CASE("Frequency, level and signal to noise are measured") {
    const Command command = GENERATE(from_range(all_tones));
    std::vector<float> samples = synthesise(in_sequence({{command, 10}}, 16000), 16000,
                                            {-31, [](Command each) { return tone_hertz(each) + 3.5; }});
    add_noise(samples, 16000, 15, 1, -31);
    const double look_ahead = GENERATE(from_range(look_aheads));
    const ToneReading reading = listen(samples, 16000, look_ahead).spans.back().reading.value();
    CAPTURE(command, look_ahead);
    CHECK_THAT(reading.frequency.value(), WithinAbs(tone_hertz(command) + 3.5, 0.15));
    CHECK_THAT(reading.level.value(), WithinAbs(-31, 0.05));
    CHECK_THAT(reading.signal_to_noise.value(), WithinAbs(15, 0.5));
}

} // namespace natlock::test
