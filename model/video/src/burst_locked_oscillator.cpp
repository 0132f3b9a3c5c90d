#include "burst_locked_oscillator.hpp"

#include <natlock/internal/statistics.hpp>

namespace natlock::video {
namespace {

using Phasor = std::complex<double>;

/// The ends of the burst, where it rises and falls, are left out of the gate.
constexpr Seconds gate_inset = 0.15_us;
constexpr Volts smallest_burst = 0.02_V;
/// Bursts come once a line and PAL repeats in two, so 90° a line cannot be told from −90°. Stay well short of it.
constexpr Degrees pull_in_each_line = 75_deg;
/// The share of the bursts' amplitude that must add up in phase.
constexpr double least_coherence = 0.7;
/// A swing of +90° cannot be told from −90°, so the sense of one that is near it is not trusted.
constexpr Degrees widest_swing = 80_deg;
/// A jump of phase is sought between this many bursts on each side.
constexpr std::size_t jump_reach = 16;
/// A step of the phase shifter (1.5°) is not a jump.
constexpr Degrees smallest_jump = 2_deg;
/// In medians of the steps between all such groups.
constexpr double jump_over_noise = 6;

struct Burst {
    int line;
    Seconds time;
    Phasor phasor;
};

std::vector<Burst> gate_bursts(std::span<const float> volts, Hertz rate, std::span<const Line> lines,
                               const ColourSystem& system, Seconds origin) {
    const Demodulator demodulator{system.subcarrier, system.burst_length - 2 * gate_inset, origin, rate};
    std::vector<Burst> bursts;
    std::vector<double> sizes;
    for (const Line& line : lines) {
        const Seconds time = line.sync.start + system.burst_start + system.burst_length / 2;
        if (const auto phasor = demodulator.at(volts, time); phasor && std::isfinite(std::norm(*phasor))) {
            bursts.push_back({line.number, time, *phasor});
            sizes.push_back(std::norm(*phasor));
        }
    }
    if (!bursts.empty()) { // drop the lines whose burst is blanked: under half the usual amplitude
        const double least = std::max(median(sizes) / 4, std::pow(smallest_burst.value() / 2, 2));
        std::erase_if(bursts, [&](const Burst& burst) { return !(std::norm(burst.phasor) > least); });
    }
    return bursts;
}

/// Radians gained on each line, from bursts two lines apart, which have the same swing.
double turn_each_line(std::span<const Burst> bursts) {
    Phasor sum;
    for (std::size_t i = 2; i < bursts.size(); ++i) {
        if (bursts[i].line == bursts[i - 2].line + 2) {
            sum += bursts[i].phasor * std::conj(bursts[i - 2].phasor);
        }
    }
    return std::arg(sum) / 2;
}

/// The index of the burst at which the phase, or the sense of the swing, jumps by far more than noise can explain.
std::optional<std::size_t> largest_jump(std::span<const Burst> bursts) {
    if (bursts.size() < 8 * jump_reach) {
        return std::nullopt;
    }
    // Running sums of the even lines and of the odd lines, without the steady rotation.
    const double turn = turn_each_line(bursts);
    std::vector<std::array<Phasor, 2>> sums(1);
    for (const Burst& burst : bursts) {
        sums.push_back(std::array{sums.back()});
        sums.back()[burst.line % 2 == 0 ? 0 : 1] += burst.phasor * std::polar(1.0, -turn * burst.line);
    }
    std::vector<double> steps;
    for (std::size_t i = jump_reach; i + jump_reach < sums.size(); ++i) {
        const auto step = [&](std::size_t side) {
            const Phasor before = sums[i][side] - sums[i - jump_reach][side];
            return std::abs(std::arg((sums[i + jump_reach][side] - sums[i][side]) * std::conj(before)));
        };
        steps.push_back((step(0) + step(1)) / 2);
    }
    const auto largest = std::max_element(steps.begin(), steps.end());
    if (*largest < std::max(to_radians(smallest_jump), jump_over_noise * median(steps))) {
        return std::nullopt;
    }
    return jump_reach + static_cast<std::size_t>(largest - steps.begin());
}

/// Keeps the bursts on the longer side of a jump, and tells whether there was one.
bool cut_at_jump(std::vector<Burst>& bursts) {
    const std::optional<std::size_t> jump = largest_jump(bursts);
    if (jump && *jump > bursts.size() / 2) {
        bursts.resize(*jump - jump_reach);
    } else if (jump) {
        bursts.erase(bursts.begin(), bursts.begin() + static_cast<std::ptrdiff_t>(*jump + jump_reach));
    }
    return jump.has_value();
}

} // namespace

Demodulator::Demodulator(Hertz subcarrier, Seconds gate, Seconds origin, Hertz sample_rate)
    : subcarrier_{subcarrier}, origin_{origin}, rate_{sample_rate} {
    const std::vector<float> window = smoothing_taps(gate, sample_rate);
    std::complex<float> leak;
    for (const float weight : window) {
        const double angle = -two_pi * (subcarrier / sample_rate) * static_cast<double>(taps_.size());
        leak += taps_.emplace_back(std::polar(2.0 * weight, angle));
    }
    for (std::size_t i = 0; i < window.size(); ++i) { // pass no d.c. at all
        taps_[i] -= leak * window[i];
    }
}

std::optional<Phasor> Demodulator::at(std::span<const float> volts, Seconds time) const {
    const SampleCount first = to_samples(time, rate_) - std::ssize(taps_) / 2;
    if (first < 0 || first + std::ssize(taps_) > std::ssize(volts)) {
        return std::nullopt;
    }
    std::complex<float> sum;
    for (std::size_t i = 0; i < taps_.size(); ++i) {
        sum += taps_[i] * volts[static_cast<std::size_t>(first) + i];
    }
    const double cycles = subcarrier_ * (to_seconds(first, rate_) - origin_);
    return Phasor{sum} * std::polar(1.0, -two_pi * (cycles - std::floor(cycles)));
}

std::optional<LockedSubcarrier> lock_to_bursts(std::span<const float> volts, Hertz sample_rate,
                                               std::span<const Line> lines, const ColourSystem& system,
                                               Seconds origin) {
    std::vector<Burst> bursts = gate_bursts(volts, sample_rate, lines, system, origin);
    if (bursts.size() <= std::max<std::size_t>(4, lines.size() / 2)) {
        return std::nullopt;
    }
    const bool jumped = cut_at_jump(bursts);
    const double turn = turn_each_line(bursts);
    if (abs(from_radians(turn)) > pull_in_each_line) {
        return std::nullopt;
    }
    const Seconds period = (bursts.back().time - bursts.front().time) / (bursts.back().line - bursts.front().line);
    const Hertz rough_offset = turn / two_pi / period;

    // With that rotation taken out, the even lines gather at one phase and the odd lines at another.
    std::array<Phasor, 2> gathered;
    const auto side_of = [&](const Burst& burst) -> Phasor& { return gathered[burst.line % 2 == 0 ? 0 : 1]; };
    double total = 0;
    for (Burst& burst : bursts) {
        burst.phasor *= std::polar(1.0, -two_pi * (rough_offset * (burst.time - origin)));
        side_of(burst) += burst.phasor;
        total += std::abs(burst.phasor);
    }
    const double coherent = std::abs(gathered[0]) + std::abs(gathered[1]);
    if (!(coherent > least_coherence * total)) {
        return std::nullopt;
    }
    const double swing = std::arg(gathered[0] * std::conj(gathered[1])) / 2;

    LinearRegression remainder;
    for (const Burst& burst : bursts) {
        remainder.add((burst.time - origin).value(), std::arg(burst.phasor * std::conj(side_of(burst))));
    }
    // An upright V axis puts the burst at 135°, which is 45° behind the mean.
    const bool reverses = abs(from_radians(swing)) > widest_swing;
    const bool swings = system.v_switch && !reverses && abs(from_radians(swing)) > 45_deg / 2;
    return LockedSubcarrier{Volts{2 * coherent / static_cast<double>(bursts.size())},
                            origin,
                            from_radians(std::arg(gathered[1]) + swing + remainder.y_at(0)),
                            rough_offset + Hertz{remainder.slope() / two_pi},
                            swings ? std::optional{swing < 0} : std::nullopt,
                            jumped,
                            reverses};
}

} // namespace natlock::video
