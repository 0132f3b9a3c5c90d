#include "fault_finder.hpp"
#include "tests/support/catch.hpp"

#include <natlock/internal/noise.hpp>

#include <functional>

using namespace natlock;
using analysis::Fault;
using analysis::FaultKind;

namespace {

constexpr double amplitude = 0.1259; // −18 dBFS
constexpr double normal_hz = 1172.915;

double sine(double hertz, double time, double degrees = 0) {
    return amplitude * std::sin(two_pi * (hertz * time + degrees / 360));
}

/// A formula of time, with white noise that is so far below the tone over 3100 Hz.
std::vector<float> signal(Hertz rate, Seconds length, Decibels signal_to_noise,
                          const std::function<double(double)>& at) {
    std::vector<float> samples(static_cast<std::size_t>(to_samples(length, rate)));
    for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] = static_cast<float>(at(static_cast<double>(i) / rate.value()));
    }
    const double rms = amplitude * std::sqrt(0.5 * (rate / 6200_Hz) / power_ratio(signal_to_noise));
    GaussianNoise{1971, 0}.add(samples, static_cast<float>(rms));
    return samples;
}

/// Leaves out the moment before the first tone is found, and after the last.
std::vector<Fault> faults_in(std::span<const float> samples, Hertz rate, std::size_t block = 4096) {
    std::vector<Fault> faults;
    const auto keep = [&](const Fault& fault) {
        if (fault.start + fault.duration > 50_ms && fault.start < to_seconds(std::ssize(samples), rate) - 50_ms) {
            faults.push_back(fault);
        }
    };
    analysis::FaultFinder finder{rate, analysis::default_decoder_settings};
    for (std::size_t done = 0; done < samples.size(); done += block) {
        finder.process(samples.subspan(done, std::min(block, samples.size() - done)), {.on_fault = keep});
    }
    finder.finish({.on_fault = keep});
    return faults;
}

void check_fault(const Fault& fault, FaultKind kind, Seconds start, Seconds tolerance = 5_ms) {
    CAPTURE(start);
    CHECK(fault.kind == kind);
    CHECK_THAT(fault.start.value(), WithinAbs(start.value(), tolerance.value()));
}

} // namespace

TEST_CASE("faults: hits are named, timed and measured, whatever the rate and the blocks") {
    const Hertz rate = GENERATE(8_kHz, 44.1_kHz, 192_kHz);
    const std::vector<float> samples = signal(rate, 6_s, 30_dB, [](double t) {
        const double click = std::abs(t - 3.001) < 0.000'2 ? 0.5 : 0;
        const double gain = t >= 2 && t < 4 ? 0.631 : t >= 5 && t < 5.008 ? 0 : 1;
        return gain * sine(normal_hz + 3, t, t >= 1 ? -45 : 0) + click;
    });
    const std::vector<Fault> faults = faults_in(samples, rate);
    REQUIRE(faults.size() == 5);
    check_fault(faults[0], FaultKind::phase_hit, 1_s);
    CHECK_THAT(faults[0].phase.value(), WithinAbs(-45, 3));
    check_fault(faults[1], FaultKind::gain_hit, 2_s);
    CHECK_THAT(faults[1].gain.value(), WithinAbs(-4, 0.4));
    check_fault(faults[2], FaultKind::click, 3_s);
    check_fault(faults[3], FaultKind::gain_hit, 4_s);
    CHECK_THAT(faults[3].gain.value(), WithinAbs(4, 0.4));
    check_fault(faults[4], FaultKind::dropout, 5_s);
    CHECK_THAT(faults[4].duration / 1_ms, WithinAbs(8, 2));

    const std::vector<Fault> again = faults_in(samples, rate, 37);
    REQUIRE(again.size() == faults.size());
    for (std::size_t i = 0; i < faults.size(); ++i) {
        CHECK(again[i].start == faults[i].start);
        CHECK(again[i].level == faults[i].level);
    }
}

TEST_CASE("faults: a hit in the middle of a 40 ms command is found") {
    double cycles = 0;
    const std::vector<float> samples = signal(8_kHz, 3_s, 30_dB, [&](double t) {
        cycles += frequency_of(all_tones[static_cast<std::size_t>(t / 0.04) * 3 % 7]) / 8_kHz;
        return sine(1, cycles, t >= 2.025 ? 60 : 0);
    });
    const std::vector<Fault> faults = faults_in(samples, 8_kHz);
    REQUIRE(faults.size() == 1);
    check_fault(faults[0], FaultKind::phase_hit, 2.025_s);
}

TEST_CASE("faults: noise, hum and changes of tone are not faults") {
    const Decibels signal_to_noise = GENERATE(90_dB, 20_dB, 6_dB);
    const double hum = GENERATE(0.0, 0.5);
    const double dwell = GENERATE(0.04, 1.0, 100.0);
    CAPTURE(signal_to_noise, hum, dwell);
    double cycles = 0;
    const std::vector<float> samples = signal(8_kHz, 60_s, signal_to_noise, [&](double t) {
        cycles += frequency_of(all_tones[static_cast<std::size_t>(t / dwell) * 3 % 7]) / 8_kHz;
        return sine(1, cycles) + hum * sine(50, t);
    });
    CHECK(faults_in(samples, 8_kHz).empty());
}

TEST_CASE("faults: a dropout of any length is found once") {
    const double length = GENERATE(0.01, 0.02, 0.04, 0.3, 5.0);
    const Decibels signal_to_noise = GENERATE(60_dB, 20_dB, 10_dB);
    CAPTURE(length, signal_to_noise);
    const std::vector<Fault> faults =
        faults_in(signal(48_kHz, Seconds{4 + length}, signal_to_noise,
                         [&](double t) { return t >= 2 && t < 2 + length ? 0 : sine(normal_hz, t); }),
                  48_kHz);
    REQUIRE(faults.size() == 1);
    check_fault(faults[0], FaultKind::dropout, 2_s);
    CHECK_THAT(faults[0].duration.value(), WithinAbs(length, 0.004));
}

TEST_CASE("faults: a foreign tone is told from silence") {
    const double hertz = GENERATE(440.0, 1025.0, 1230.0, 2600.0);
    const double length = GENERATE(0.08, 3.0);
    CAPTURE(hertz, length);
    const std::vector<Fault> faults =
        faults_in(signal(16_kHz, 7_s, 30_dB,
                         [&](double t) { return t >= 2 && t < 2 + length ? sine(hertz, t) : sine(normal_hz, t); }),
                  16_kHz);
    REQUIRE(faults.size() == 1);
    check_fault(faults[0], FaultKind::off_frequency, 2_s, 15_ms);
    CHECK_THAT(faults[0].duration.value(), WithinAbs(length, 0.02));
    CHECK_THAT(faults[0].frequency.value(), WithinAbs(hertz, 0.5));
    CHECK_THAT(faults[0].level.value(), WithinAbs(-18, 0.3));
}

TEST_CASE("faults: a gap is divided into its silences and its tones") {
    const std::vector<Fault> faults =
        faults_in(signal(8_kHz, 14_s, 30_dB,
                         [](double t) {
                             return t < 2 || t >= 12 ? sine(normal_hz, t) : t >= 5 && t < 9 ? sine(700, t) : 0;
                         }),
                  8_kHz);
    REQUIRE(faults.size() == 3);
    check_fault(faults[0], FaultKind::dropout, 2_s);
    check_fault(faults[1], FaultKind::off_frequency, 5_s, 150_ms);
    check_fault(faults[2], FaultKind::dropout, 9_s, 150_ms);
}
