#include <natlock/video/generator.hpp>

#include "line_shape.hpp"
#include "standard.hpp"

#include <natlock/internal/oscillator.hpp>

#include <algorithm>

namespace natlock::video {
namespace {

constexpr std::size_t longest_run = 2048;

} // namespace

struct Generator::State {
    State(Hertz sample_rate, const GeneratorSettings& settings)
        : rate{checked_rate(sample_rate)}, standard{settings.standard}, subcarrier{standard.colour
                                                                                       ? standard.colour->subcarrier
                                                                                       : 0_Hz},
          u_carrier{rate, subcarrier}, v_carrier{rate, subcarrier} {
        checked_levels(settings.steps);
        std::vector<LinePlan> plans;
        for (int line = 0; line < 2 * standard.lines; ++line) {
            const LinePlan plan = plan_of_line(standard, line);
            const auto found = std::find(plans.begin(), plans.end(), plan);
            shape_of.push_back(static_cast<std::size_t>(found - plans.begin()));
            if (found == plans.end()) {
                plans.push_back(plan);
                shapes.push_back(shape_of_line(plan, settings));
            }
        }
    }

    /// Writes samples up to the end of the present line at most, and gives their number.
    std::size_t write_run(std::span<float> volts) {
        // Every place follows from the sample's own number, so nothing depends on the blocks or builds up.
        const double samples_a_line = rate / standard.line_frequency;
        const auto start_of = [&](SampleCount line) { return (static_cast<double>(line) - offset) * samples_a_line; };
        const auto here = static_cast<double>(position);
        auto line = static_cast<SampleCount>(here / samples_a_line + offset) - 1;
        while (start_of(line + 1) <= here) {
            ++line;
        }
        const auto left = static_cast<std::size_t>(std::ceil(start_of(line + 1)) - here);
        const std::size_t count = std::min({volts.size(), left, longest_run});

        u_carrier.process(std::span{u_wave}.first(count));
        const bool reversed = standard.colour && standard.colour->v_switch && line % 2 != 0;
        v_carrier.process(std::span{v_wave}.first(count), reversed ? -1 : 1);

        const std::vector<ShapePoint>& shape = shapes[shape_of[static_cast<std::size_t>(line) % shape_of.size()]];
        const double start = start_of(line);
        const double points_a_sample = shape_intervals / samples_a_line;
        for (std::size_t i = 0; i < count; ++i) {
            const double place = (here + static_cast<int>(i) - start) * points_a_sample;
            const auto index = static_cast<int>(place);
            const auto part = static_cast<float>(place - index);
            const auto modulated = [&](int point) {
                const ShapePoint& at = shape[static_cast<std::size_t>(point)];
                return at.luminance + at.u * u_wave[i] + at.v * v_wave[i];
            };
            volts[i] = modulated(index) + part * (modulated(index + 1) - modulated(index));
        }
        position += static_cast<SampleCount>(count);
        return count;
    }

    Hertz rate;
    LineStandard standard;
    Hertz subcarrier;
    Oscillator u_carrier;
    Oscillator v_carrier;
    std::vector<std::vector<ShapePoint>> shapes;
    std::vector<std::size_t> shape_of; ///< for each line of four fields
    std::array<float, longest_run> u_wave{};
    std::array<float, longest_run> v_wave{};
    SampleCount position = 0;
    double offset = 0; ///< lines of the sequence that have gone by at sample 0; always positive
};

Generator::Generator(Hertz sample_rate, const GeneratorSettings& settings)
    : state_{std::make_unique<State>(sample_rate, settings)} {
    set_error(0_s, 0_deg);
}
Generator::Generator(Generator&& other) noexcept = default;
Generator& Generator::operator=(Generator&& other) noexcept = default;
Generator::~Generator() = default;

void Generator::set_error(Seconds timing, Degrees phase) noexcept {
    State& state = *state_;
    const LineStandard& standard = state.standard;
    const double sequence = 2.0 * standard.lines;
    const double late = std::remainder(timing * standard.line_frequency, sequence);
    // Field 3 comes first, with the mean burst as a sine, so that our files are in step with hacktv's of 2023.
    state.offset = sequence + standard.lines + shape_lead * standard.line_frequency - (std::isfinite(late) ? late : 0);
    const double cycles = std::fmod(state.subcarrier * to_seconds(state.position, state.rate), 1.0);
    const Degrees u_axis = 360_deg * cycles + 180_deg - phase;
    state.u_carrier.set_phase(u_axis);
    state.v_carrier.set_phase(u_axis + 90_deg);
}

void Generator::process(std::span<float> volts) noexcept {
    while (!volts.empty()) {
        volts = volts.subspan(state_->write_run(volts));
    }
}

} // namespace natlock::video
