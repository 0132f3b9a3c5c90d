#include "line_up_tone.hpp"

#include <utility>

namespace natlock::decoding {
namespace {

/// The energy that the best sinusoid of each frequency explains in the input, in the units of the baseband signal.
std::array<float, 2> explained(const FrontEnd& front_end, SampleCount from, SampleCount to,
                               std::array<double, 2> turns) {
    const auto stride = static_cast<double>(front_end.last_sample_of(0) + 1);
    const auto count = static_cast<double>(to - from);
    // Goertzel's recurrence, for both at once.
    std::array<double, 2> twice_cosine{}, last{}, before{};
    for (std::size_t i = 0; i < 2; ++i) {
        turns[i] /= stride;
        twice_cosine[i] = 2 * std::cos(turns[i]);
    }
    for (SampleCount n = from; n < to; ++n) {
        for (std::size_t i = 0; i < 2; ++i) {
            before[i] = std::exchange(last[i], front_end.sample(n) - before[i] + twice_cosine[i] * last[i]);
        }
    }
    std::array<float, 2> energies{};
    for (std::size_t i = 0; i < 2; ++i) {
        // With time counted from the middle, the cosine and the sine are orthogonal, though not of equal energy.
        const std::complex<double> sum =
            (last[i] - before[i] * std::polar(1.0, -turns[i])) * std::polar(1.0, -turns[i] * (count - 1) / 2);
        const double excess = std::sin(turns[i] * count) / std::sin(turns[i]);
        energies[i] = static_cast<float>(
            4 / stride * (sum.real() * sum.real() / (count + excess) + sum.imag() * sum.imag() / (count - excess)));
    }
    return energies;
}

} // namespace

bool may_be_line_up_tone(const FrontEnd& front_end, const LineMemory& line, Command tone, Step start,
                         const ToneFit& fit) {
    if (tone != Command::retard || line.noise() > line_up_tone::most_noise * fit.power) {
        return false;
    }
    const double other = front_end.turn_of(line_up_tone::frequency);
    const double error = fit.turn_error(line.noise_in(fit));
    const double lead = (std::pow(fit.turn - other, 2) - std::pow(fit.turn - line.turn(tone), 2)) / (2 * error * error);
    if (lead >= line_up_tone::nats ||
        fit.turn + line_up_tone::inside_errors * error <= line.nominal_turn(tone) * (1 + limits::tuning)) {
        return false;
    }
    // The filter delays and smears. The input has half as much again of the new tone, which halves the error.
    const auto [retard, line_up] = explained(front_end, std::llround(front_end.moment_of(static_cast<double>(start))),
                                             front_end.last_sample_of(fit.to - 1) + 1, {line.turn(tone), other});
    return !(retard - line_up >=
             line_up_tone::nats * std::max(line.noise(), line_up_tone::raw_noise_floor * fit.power));
}

} // namespace natlock::decoding
