// Seeded sweeps: lines that change while they are measured are named, and lines that do not still get an answer.

#include "tests/equaliser/circuit.hpp"
#include "tests/support/catch.hpp"

#include <natlock/internal/noise.hpp>
#include <natlock/line/line.hpp>

#include <fmt/format.h>

#include <functional>

using namespace natlock;
using namespace natlock::test;

namespace {

constexpr double sweep_rate = 8000;

std::vector<float> sequence_through(const LineSettings& line) {
    static const std::vector<float> sent = Circuit{.start_s = 0.5}.sequence();
    std::vector<float> samples = sent;
    Line{Hertz{sweep_rate}, line}.process(samples);
    return samples;
}

/// A usable circuit, with anything that stays the same.
LineSettings steady_line(Random& random) {
    return {.loss = Decibels{random.uniform(0, 12)},
            .tilt = Decibels{random.uniform() < 0.3 ? 0 : random.uniform(-12, 12)},
            .low_cut = Hertz{random.uniform(50, 300)},
            .high_cut = Hertz{random.uniform(3000, 3900)},
            .group_delay = 1_ms * random.uniform(),
            .delay = 1_ms * random.uniform(0, 160),
            .shift = Hertz{random.uniform(-4, 4)},
            .clock_offset = 1_ppm * random.uniform(-200, 200),
            .signal_to_noise = Decibels{random.uniform(20, 50)},
            .hum = Decibels{random.uniform(-60, -20)},
            .clicks = PerMinute{random.uniform(0, 10)},
            .phase_hits = PerMinute{random.uniform(0, 3)},
            .seed = random.bits()};
}

/// Turns each decibel of the smoothed power into `slope` decibels, about -30 dBFS, with at most 30 dB of change.
void compand(std::vector<float>& samples, double slope, double attack_s, double release_s) {
    constexpr double pivot = 0.0005;
    double power = pivot;
    for (float& sample : samples) {
        const double now = sample * sample;
        power += (now - power) / (sweep_rate * (now > power ? attack_s : release_s));
        sample *= static_cast<float>(std::clamp(std::pow(power / pivot, (slope - 1) / 2), 1 / 31.6, 31.6));
    }
}

/// What a suppressor that learns the noise does: it takes whatever has lasted for noise, and turns it down.
void suppress(std::vector<float>& samples, double delay_s, double depth_db, double learning_s) {
    for (std::size_t n = 0; n < samples.size(); ++n) {
        const double time = std::max(0.0, static_cast<double>(n) / sweep_rate - 0.5 - delay_s);
        const double age = time < 4.8 ? time : time < 17.6 ? std::fmod(time - 4.8, 1.6) : time - 17.6;
        samples[n] *= static_cast<float>(std::pow(10, depth_db / 20 * std::expm1(-age / learning_s)));
    }
}

bool has_cause(const LineMeasurement& found, std::string_view cause) {
    return std::any_of(found.findings.begin(), found.findings.end(),
                       [&](const LineFinding& finding) { return finding.cause == cause; });
}

bool is_called_changing(const LineMeasurement& found) {
    return has_cause(found, "automatic-gain") || has_cause(found, "noise-suppression") || has_cause(found, "wow");
}

struct Changer {
    const char* name;
    const char* cause;
    std::vector<float> (*heard)(LineSettings, Random&);
};

const std::array changers{Changer{"automatic gain", "automatic-gain",
                                  [](LineSettings line, Random& random) {
                                      std::vector<float> samples = sequence_through(line);
                                      const double time_s = 0.03 * std::pow(30, random.uniform());
                                      compand(samples, 0, time_s, time_s * random.uniform(1, 3));
                                      return samples;
                                  }},
                          Changer{"compressor", "automatic-gain",
                                  [](LineSettings line, Random& random) {
                                      std::vector<float> samples = sequence_through(line);
                                      const double ratio = random.uniform(2, 8);
                                      const double attack_s = random.uniform(0.01, 0.05);
                                      compand(samples, 1 / ratio, attack_s, random.uniform(0.05, 0.5));
                                      return samples;
                                  }},
                          Changer{"expander", "noise-suppression",
                                  [](LineSettings line, Random& random) {
                                      line.loss += 12_dB;
                                      std::vector<float> samples = sequence_through(line);
                                      compand(samples, random.uniform(1.5, 2), 0.05, 0.05);
                                      return samples;
                                  }},
                          Changer{"noise suppression", "noise-suppression",
                                  [](LineSettings line, Random& random) {
                                      std::vector<float> samples = sequence_through(line);
                                      const double depth_db = random.uniform(10, 30);
                                      suppress(samples, line.delay.value(), depth_db, random.uniform(0.3, 1.5));
                                      return samples;
                                  }},
                          Changer{"wow", "wow", [](LineSettings line, Random& random) {
                                      line.wow = 500_ppm * std::pow(20, random.uniform());
                                      line.wow_frequency = Hertz{random.uniform(0.5, 5)};
                                      return sequence_through(line);
                                  }}};

struct Tally {
    int caught = 0;
    int named = 0;
};

Tally sweep_changing(const Changer& changer, int count) {
    Tally tally;
    for (int seed = 0; seed < count; ++seed) {
        Random random{static_cast<std::uint64_t>(seed)};
        const LineMeasurement found = measure(changer.heard(steady_line(random), random));
        const bool refused = found.verdict == Verdict::fail && !equaliser_for(found) && found.response.size() <= 8;
        tally.caught += refused && is_called_changing(found) ? 1 : 0;
        tally.named += found.findings.front().cause == changer.cause ? 1 : 0;
    }
    return tally;
}

/// What the line does to a tone, from its impulse response.
double true_gain_db(LineSettings line, Command tone) {
    line.clock_offset = {};
    line.shift = {};
    line.signal_to_noise = line.hum = line.whistle = std::nullopt;
    line.clicks = line.phase_hits = line.dropouts = {};
    line.companding = Companding::none;
    return impulse_response(Line{Hertz{sweep_rate}, line}, sweep_rate, 0.7).gain_db(tone_hertz(tone));
}

/// Counts the lines that give an equaliser. None may be called changing, and every whole measurement must be right.
int count_answers(int count, const std::function<LineSettings(Random&)>& make) {
    int answered = 0;
    for (int seed = 0; seed < count; ++seed) {
        Random random{static_cast<std::uint64_t>(seed), 1};
        const LineSettings line = make(random);
        const LineMeasurement found = measure(sequence_through(line));
        CAPTURE(seed, found.findings.front().reason);
        CHECK_FALSE(is_called_changing(found));
        if (line.room_decay == 0_s && !line.echo) {
            CHECK_FALSE(has_cause(found, "reverberation"));
            CHECK_FALSE(has_cause(found, "no-response"));
        }
        if (found.whole && line.shift == 0_Hz) {
            CHECK_THAT(found.tones[3].level.value() + 18, WithinAbs(true_gain_db(line, Command::normal), 0.5));
        }
        answered += equaliser_for(found) ? 1 : 0;
    }
    return answered;
}

int count_preset_answers(int count, const LinePreset& preset) {
    return count_answers(count, [&](Random& random) {
        LineSettings line = preset.settings;
        line.seed = random.bits();
        line.delay += 160_ms * random.uniform();
        return line;
    });
}

LineSettings noisy_line(Random& random) {
    return {
        .delay = 160_ms * random.uniform(), .signal_to_noise = Decibels{random.uniform(3, 15)}, .seed = random.bits()};
}

LineSettings echoing_line(Random& random) {
    LineSettings line = steady_line(random);
    line.echo = Decibels{random.uniform(-30, -10)};
    line.echo_delay = 1_ms * std::pow(300, random.uniform());
    return line;
}

} // namespace

TEST_CASE("a line that changes while it is measured is named, and gives no equaliser") {
    for (const Changer& changer : changers) {
        CAPTURE(changer.name);
        const Tally tally = sweep_changing(changer, 6);
        CHECK(tally.caught == 6);
        CHECK(tally.named == 6);
    }
}

TEST_CASE("a line that stays the same gets an answer") {
    CHECK(count_answers(8, steady_line) == 8);
    CHECK(count_answers(4, noisy_line) == 4);
    CHECK(count_answers(8, echoing_line) == 8);
    for (const LinePreset& preset : line_presets()) {
        CAPTURE(preset.name);
        if (preset.settings.wow == 0_ppm) {
            const int answered = count_preset_answers(2, preset);
            CHECK((answered == 2 || preset.settings.dropouts > PerMinute{}));
        }
    }
}

TEST_CASE("changing and steady lines, many of each", "[.figures]") {
    constexpr int count = 100;
    for (const Changer& changer : changers) {
        const Tally tally = sweep_changing(changer, count);
        fmt::print("{:<20}{} of {} caught, {} with the right cause\n", changer.name, tally.caught, count, tally.named);
    }
    const auto print = [&](std::string_view name, int answered, int of) {
        fmt::print("{:<20}{} of {} answered\n", name, answered, of);
    };
    print("steady", count_answers(count, steady_line), count);
    print("3 to 15 dB of noise", count_answers(count, noisy_line), count);
    print("echo", count_answers(count, echoing_line), count);
    for (const LinePreset& preset : line_presets()) {
        if (preset.settings.wow == 0_ppm) {
            print(preset.name, count_preset_answers(count / 4, preset), count / 4);
        }
    }
}

TEST_CASE("wow is measured, and withholds the figures that it spoils") {
    const LineMeasurement found = measure(sequence_through({.wow = 3000_ppm, .wow_frequency = 3_Hz}));
    CHECK_THAT(found.findings.front().reason, ContainsSubstring("about 0.3%"));
    CHECK_FALSE(found.clock_offset);
    CHECK_FALSE(delay_spread(found));
    for (const ResponsePoint& point : found.response) {
        CHECK_THAT(point.gain.value(), WithinAbs(0, 0.1));
    }
}

TEST_CASE("wow is named in tones switched by hand, which are said not to show automatic gain") {
    std::vector<float> samples(17 * 8000);
    for (const Command tone : all_tones) {
        const auto from_s = 2 * static_cast<double>(index_of(tone));
        Circuit{}.add(samples, tone_hertz(tone), 1, 0, from_s, from_s + 2);
    }
    const LineMeasurement steady = measure(samples);
    CHECK(steady.verdict == Verdict::pass);
    CHECK(has_cause(steady, "no-response"));
    Line{8_kHz, {.wow = 1000_ppm}}.process(samples);
    CHECK(measure(samples).findings.front().cause == "wow");
}

TEST_CASE("a live room is named and a dead one is not, and automatic gain is seen through it") {
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
        CAPTURE(seed);
        LineSettings room{.signal_to_noise = 40_dB, .seed = seed, .room_decay = 0.5_s, .direct_to_reverberant = 3_dB};
        std::vector<float> samples = sequence_through(room);
        CHECK(measure(samples).findings.front().cause == "reverberation");
        compand(samples, 0, 0.1, 0.1);
        CHECK(measure(samples).findings.front().cause == "automatic-gain");
        room.direct_to_reverberant = 15_dB;
        CHECK(measure(sequence_through(room)).verdict != Verdict::fail);
    }
}
