#include "response.hpp"

#include "events.hpp"

#include <algorithm>

namespace natlock::line {
namespace {

constexpr Hertz lowest_tone = frequency_of(all_tones.front());
constexpr Hertz highest_tone = frequency_of(all_tones.back());
constexpr Hertz normal_tone = frequency_of(Command::normal);
constexpr Decibels negligible_tilt = 1e-4_dB;

// A pair of 0.5 mm copper wires.
constexpr double loop_ohms_per_km = 168;
constexpr double henries_per_km = 0.6e-3;
constexpr double farads_per_km = 50e-9;
constexpr double termination_ohms = 600;

/// Where an increasing function reaches `wanted`, by bisection.
template <class Function>
double solve(Function function, double wanted, double low, double high) {
    for (int step = 0; step < 32; ++step) {
        const double middle = (low + high) / 2;
        (function(middle) < wanted ? low : high) = middle;
    }
    return low;
}

/// How much of a straight tilt falls between Normal and the highest tone.
double share_above_normal() {
    return std::log(highest_tone / normal_tone) / std::log(highest_tone / lowest_tone);
}

/// The cable's insertion gain, as an amplitude ratio, by the telegrapher's equations.
double cable_gain(Kilometres length, Hertz frequency) {
    const std::complex<double> series{loop_ohms_per_km, two_pi * frequency.value() * henries_per_km};
    const std::complex<double> shunt{0, two_pi * frequency.value() * farads_per_km};
    const std::complex<double> angle = std::sqrt(series * shunt) * length.value();
    const std::complex<double> mismatch = std::sqrt(series / shunt) / termination_ohms;
    return 1 / std::abs(std::cosh(angle) + std::sinh(angle) * (mismatch + 1.0 / mismatch) / 2.0);
}

/// The state of a group of sections stays in registers, and the processor overlaps them. Gives those left over.
template <std::size_t Size>
std::span<Biquad> filter_in_groups(std::span<Biquad> sections, std::span<double> values) noexcept {
    for (; sections.size() >= Size; sections = sections.subspan(Size)) {
        std::array<Biquad, Size> group;
        std::copy_n(sections.begin(), Size, group.begin());
        for (double& value : values) {
            for (Biquad& section : group) {
                value = section(value);
            }
        }
        std::copy(group.begin(), group.end(), sections.begin());
    }
    return sections;
}

} // namespace

void Response::configure(Hertz sample_rate, const LineSettings& settings) noexcept {
    count_ = 0;
    gain_ = amplitude_ratio(-settings.loss);
    Decibels tilt = settings.tilt;
    if (settings.cable > Kilometres{}) {
        // The sections leave out the inductance, which eases the loss a little. Gain and tilt make up for that.
        add_cable(sample_rate, settings.cable);
        const auto shortfall = [&](Hertz at) {
            return from_amplitude_ratio(cable_gain(settings.cable, at) / sections_gain(sample_rate, at));
        };
        const Decibels fall = shortfall(lowest_tone) - shortfall(highest_tone);
        // What is left is a slight bow, which is shared between Normal and the ends.
        gain_ *= amplitude_ratio((shortfall(normal_tone) + shortfall(highest_tone) + fall * share_above_normal()) / 2);
        tilt += fall;
    }
    if (abs(tilt) > negligible_tilt) {
        add_tilt(sample_rate, tilt);
    }
    if (settings.group_delay > 0_s) {
        add_group_delay(sample_rate, settings.group_delay);
    }
    for (int section = 0; section < 2; ++section) {
        const double q = butterworth_section_q(section, 2);
        if (settings.low_cut > 0_Hz) {
            add(BiquadCoefficients::high_pass(sample_rate, settings.low_cut, q));
        }
        if (settings.high_cut > 0_Hz && settings.high_cut < sample_rate / 2) {
            add(BiquadCoefficients::low_pass(sample_rate, settings.high_cut, q));
        }
    }
    tone_gain_ = gain_ * sections_gain(sample_rate, normal_tone);
}

double Response::sections_gain(Hertz sample_rate, Hertz frequency) const noexcept {
    double gain = 1;
    for (const Biquad& section : std::span{sections_}.first(count_)) {
        gain *= std::abs(section.coefficients().response(sample_rate, frequency));
    }
    return gain;
}

void Response::add(const BiquadCoefficients& section, int times) noexcept {
    for (; times > 0; --times, ++count_) {
        if (sections_[count_].coefficients() != section) {
            sections_[count_] = Biquad{section};
        }
    }
}

// Shelves among the tones. Their Q makes the slope straightest, in decibels an octave, across the tones; their centre
// moves down at low sample rates, which would otherwise bend it.
void Response::add_tilt(Hertz sample_rate, Decibels tilt) noexcept {
    constexpr int shelves = 3;
    constexpr double q = 0.56;
    const auto shelf = [&](double centre_hz, double octaves) {
        // The poles of one low-pass filter, with those of another as the zeros.
        const auto poles = BiquadCoefficients::low_pass(sample_rate, Hertz{centre_hz * std::exp2(-octaves)}, q);
        const auto zeros = BiquadCoefficients::low_pass(sample_rate, Hertz{centre_hz * std::exp2(octaves)}, q);
        return BiquadCoefficients{1, zeros.a1, zeros.a2, poles.a1, poles.a2};
    };
    const auto fall = [&](const BiquadCoefficients& section, Hertz from) {
        return from_amplitude_ratio(
            std::abs(section.response(sample_rate, from) / section.response(sample_rate, highest_tone)));
    };
    double centre_hz = normal_tone.value();
    double octaves = 0;
    for (int round = 0; round < 3; ++round) {
        const auto share_for = [&](double hz) {
            const BiquadCoefficients section = shelf(hz, octaves);
            return fall(section, normal_tone) / fall(section, lowest_tone);
        };
        centre_hz = round == 0 ? centre_hz : solve(share_for, share_above_normal(), 700, 1300);
        octaves = solve([&](double x) { return fall(shelf(centre_hz, x), lowest_tone).value(); },
                        tilt.value() / shelves, -1.6, 1.6);
    }
    const BiquadCoefficients section = shelf(centre_hz, octaves);
    add(section, shelves);
    gain_ /= std::pow(std::abs(section.response(sample_rate, normal_tone)), shelves);
}

// A distributed RC line between resistances Z has only real poles, at s = −θ²/RC where θ + 2 atan(θZ/R) = nπ.
void Response::add_cable(Hertz sample_rate, Kilometres length) noexcept {
    const double ohms = loop_ohms_per_km * length.value();
    const double farads = farads_per_km * length.value();

    // Time constants in samples. The last stands for all the faster ones, whose losses add as their squares.
    std::array<double, 6> constants{};
    for (std::size_t n = 1; n <= 2 * constants.size(); ++n) {
        const double turns = static_cast<double>(n) * std::numbers::pi;
        const double theta =
            solve([&](double x) { return x + 2 * std::atan(x * termination_ohms / ohms); }, turns, 1e-9, turns);
        double& constant = constants[std::min(n, constants.size()) - 1];
        constant = std::hypot(constant, ohms * farads / (theta * theta) * sample_rate.value());
    }
    // s = (1 + β)(1 − z⁻¹) / (1 + β z⁻¹) keeps the magnitude true to far higher frequencies than the bilinear β = 1.
    constexpr double beta = 0.115;
    for (std::size_t n = 0; n < constants.size(); n += 2) {
        const double u = constants[n] * (1 + beta);
        const double v = constants[n + 1] * (1 + beta);
        const double scale = 1 / ((1 + u) * (1 + v));
        const double p = (beta - u) / (1 + u);
        const double q = (beta - v) / (1 + v);
        add({scale, 2 * beta * scale, beta * beta * scale, p + q, p * q});
    }
}

// All-pass sections at the lowest tone, as sharp as the spread needs.
void Response::add_group_delay(Hertz sample_rate, Seconds spread) noexcept {
    constexpr int sections = 2;
    const auto spread_for = [&](double q) {
        const auto section = BiquadCoefficients::all_pass(sample_rate, lowest_tone, q);
        const auto delay = [&](Hertz at) {
            return std::arg(section.response(sample_rate, at - 0.5_Hz) / section.response(sample_rate, at + 0.5_Hz)) /
                   two_pi;
        };
        return delay(lowest_tone) - delay(highest_tone);
    };
    add(BiquadCoefficients::all_pass(sample_rate, lowest_tone, solve(spread_for, spread.value() / sections, 1e-3, 8)),
        sections);
}

void Response::process(std::span<float> samples) noexcept {
    if (count_ == 0 && gain_ == 1) {
        return;
    }
    std::array<double, longest_run> run;
    const std::span values = std::span{run}.first(samples.size());
    std::transform(samples.begin(), samples.end(), values.begin(), [this](float sample) { return sample * gain_; });
    std::span rest = std::span{sections_}.first(count_);
    rest = filter_in_groups<4>(rest, values);
    rest = filter_in_groups<2>(rest, values);
    filter_in_groups<1>(rest, values);
    std::transform(values.begin(), values.end(), samples.begin(),
                   [](double value) { return static_cast<float>(value); });
}

} // namespace natlock::line
