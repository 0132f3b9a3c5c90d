#pragma once

// The line-up sequence as it leaves an ideal circuit, worked out sine by sine from its description in
// docs/reference/lining-up.md. None of the product's code is used, so the true figures are known exactly.

#include "tests/support/fourier.hpp"
#include "tests/support/tone_signal.hpp"

#include <natlock/equaliser/lineup.hpp>

#include <algorithm>

namespace natlock::test {

struct Circuit {
    double rate = 8000;
    double start_s = 1;
    double level_dbfs = -18;
    double loss_db = 0;
    double tilt_db = 0;   ///< across the tones, in a straight line against frequency, and levelling off outside
    double ripple_db = 0; ///< with a period of 700 Hz
    double slope_ms = 0;  ///< of group delay, for each kilohertz
    double bow_ms = 0;    ///< of group delay, a kilohertz from Normal on either side
    double clock_ppm = 0;
    double shift_hz = 0;

    [[nodiscard]] static double khz_above_normal(double hertz) { return (hertz - tone_hertz(Command::normal)) / 1000; }

    [[nodiscard]] double gain_db(double hertz) const {
        const double x = khz_above_normal(hertz);
        const double span = std::tanh(khz_above_normal(tone_hertz(Command::test))) -
                            std::tanh(khz_above_normal(tone_hertz(Command::fast_retard)));
        return -loss_db - tilt_db * std::tanh(x) / span + ripple_db * std::sin(turn_radians * x / 0.7);
    }
    [[nodiscard]] double delay_ms(double hertz) const {
        const double x = khz_above_normal(hertz);
        return slope_ms * x + bow_ms * x * x;
    }
    [[nodiscard]] double arriving_hz(double hertz) const { return hertz * (1 + clock_ppm * 1e-6) + shift_hz; }

    /// Adds a sine that was sent from one time to another, with the phase that it would have had at time 0.
    void add(std::vector<float>& samples, double hertz, double size, double cycles, double from_s, double to_s) const {
        const auto sample_at = [&](double sent_s) {
            return static_cast<std::size_t>(std::lround((start_s + sent_s / (1 + clock_ppm * 1e-6)) * rate));
        };
        const double x = khz_above_normal(hertz);
        const double lag = slope_ms * x * x / 2 + bow_ms * x * x * x / 3;
        const double elapsed = static_cast<double>(sample_at(from_s)) / rate - start_s;
        std::complex<double> phasor = std::polar(size * std::pow(10, (level_dbfs + gain_db(hertz)) / 20),
                                                 turn_radians * (cycles - lag + arriving_hz(hertz) * elapsed));
        const std::complex<double> step = std::polar(1.0, turn_radians * arriving_hz(hertz) / rate);
        for (float& sample : std::span{samples}.first(sample_at(to_s)).subspan(sample_at(from_s))) {
            sample += static_cast<float>(phasor.imag());
            phasor *= step;
        }
    }

    [[nodiscard]] std::vector<float> sequence() const {
        std::vector<float> samples(static_cast<std::size_t>((start_s + 23) * rate));
        double cycles = 0;
        double dwelt = 0;
        for (int hertz = 225; hertz <= 3475; hertz += 50) {
            const double share = (hertz >= 825 && hertz <= 1775 ? 4.0 : 1.0) / 126;
            add(samples, hertz, std::sqrt(share / 2), cycles, 0, 4.8);
            add(samples, hertz, std::sqrt(share / 2), cycles, 17.6, 22.4);
            dwelt += share;
            cycles -= dwelt;
        }
        double time = 4.8;
        double reached = 0;
        for (const Command tone : all_tones) {
            add(samples, tone_hertz(tone), 1, reached - tone_hertz(tone) * time, time, time + 1.6);
            reached += tone_hertz(tone) * 1.6;
            time += 1.6;
        }
        return samples;
    }
};

inline LineMeasurement measure(std::span<const float> samples, double rate = 8000, double sent_dbfs = -18) {
    LineupMeter meter{Hertz{rate}, Dbfs{sent_dbfs}};
    meter.process(samples);
    return meter.finish();
}

} // namespace natlock::test
