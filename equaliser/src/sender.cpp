#include <natlock/equaliser/lineup.hpp>

#include "sequence.hpp"

#include <natlock/internal/oscillator.hpp>

#include <algorithm>
#include <functional>
#include <stdexcept>

namespace natlock {
namespace equaliser {

std::array<Tooth, comb_teeth> comb() noexcept {
    // The teeth about the tones are 6 dB stronger. The whole is weak enough that its peaks stay below the tones'.
    constexpr double total_power = 0.5;
    std::array<double, comb_teeth> power{};
    double sum = 0;
    for (std::size_t tooth = 0; tooth < comb_teeth; ++tooth) {
        sum += power[tooth] = tooth + 1 >= first_band_tooth && tooth <= last_band_tooth + 1 ? 4 : 1;
    }
    // Schroeder's phases for a low crest factor: a sweep that dwells on each tooth in proportion to its power.
    std::array<Tooth, comb_teeth> teeth{};
    double dwelt = 0;
    double cycles = 0;
    for (std::size_t tooth = 0; tooth < comb_teeth; ++tooth) {
        teeth[tooth] = {std::sqrt(total_power * power[tooth] / sum), 360_deg * cycles};
        dwelt += power[tooth] / sum;
        cycles -= dwelt;
    }
    return teeth;
}

} // namespace equaliser

using namespace equaliser;

struct LineupSender::State {
    /// The parts are the first comb, each tone, the second comb and the silence.
    static constexpr std::size_t second_comb = tone_count + 1;

    Hertz sample_rate;
    std::array<Tooth, comb_teeth> teeth = comb();
    Oscillator tone{sample_rate};
    std::vector<Oscillator> oscillators = std::vector<Oscillator>(comb_teeth, tone);
    double amplitude = 0;
    SampleCount position = 0;
    std::size_t part = 0;

    [[nodiscard]] SampleCount start_of(std::size_t index) const noexcept {
        const Seconds time = index == 0 ? 0_s : index <= second_comb ? tone_start(index - 1) : sounding_length;
        return to_samples(time, sample_rate);
    }

    [[nodiscard]] Command command() const noexcept {
        return part == 0 || part >= second_comb ? Command::no_tone : all_tones[part - 1];
    }

    void begin_part(std::size_t index) noexcept {
        part = index;
        tone.set_frequency(frequency_of(command()));
        for (std::size_t tooth = 0; tooth < comb_teeth; ++tooth) {
            const double cycles = tooth_frequency(tooth) * to_seconds(position, sample_rate);
            oscillators[tooth] = Oscillator{sample_rate, tooth_frequency(tooth), teeth[tooth].phase + 360_deg * cycles};
        }
    }

    void play_comb(std::span<float> output) noexcept {
        std::fill(output.begin(), output.end(), 0.F);
        std::array<float, longest_block> one;
        for (std::size_t tooth = 0; tooth < comb_teeth; ++tooth) {
            oscillators[tooth].process(std::span{one}.first(output.size()),
                                       static_cast<float>(amplitude * teeth[tooth].amplitude));
            std::transform(output.begin(), output.end(), one.begin(), output.begin(), std::plus{});
        }
    }

    /// Each comb, and the run of tones, fades in and out.
    void fade(std::span<float> output) const noexcept {
        const bool is_tone = command() != Command::no_tone;
        const SampleCount from = start_of(is_tone ? 1 : part);
        const SampleCount to = start_of(is_tone ? second_comb : part + 1);
        const double fade_length = 2_ms * sample_rate;
        SampleCount at = position;
        for (float& sample : output) {
            if (const auto edge = static_cast<double>(std::min(at - from, to - at)); edge < fade_length) {
                sample *= static_cast<float>(0.5 - 0.5 * std::cos(std::numbers::pi * edge / fade_length));
            }
            ++at;
        }
    }

    static constexpr std::size_t longest_block = 256;
};

LineupSender::LineupSender(Hertz sample_rate, Dbfs level)
    : state_{std::make_unique<State>(State{checked_sample_rate(sample_rate)})} {
    if (!(level <= 0_dBFS)) {
        throw std::invalid_argument{"the level must be 0 dBFS or lower"};
    }
    restart(level);
}

LineupSender::LineupSender(LineupSender&& other) noexcept = default;
LineupSender& LineupSender::operator=(LineupSender&& other) noexcept = default;
LineupSender::~LineupSender() = default;

void LineupSender::restart(Dbfs level) noexcept {
    state_->amplitude = std::isnan(level.value()) ? 0 : sine_amplitude(std::min(level, 0_dBFS));
    state_->position = 0;
    state_->tone.set_phase(0_deg);
    state_->begin_part(0);
}

void LineupSender::process(std::span<float> output) noexcept {
    State& state = *state_;
    while (!output.empty() && state.part <= State::second_comb) {
        const SampleCount part_end = state.start_of(state.part + 1);
        const std::span block = output.first(
            std::min({output.size(), State::longest_block, static_cast<std::size_t>(part_end - state.position)}));
        if (state.command() == Command::no_tone) {
            state.play_comb(block);
        } else {
            state.tone.process(block, static_cast<float>(state.amplitude));
        }
        state.fade(block);
        output = output.subspan(block.size());
        state.position += std::ssize(block);
        if (state.position == part_end) {
            state.begin_part(state.part + 1);
        }
    }
    std::fill(output.begin(), output.end(), 0.F);
    state.position = std::min<SampleCount>(state.position + std::ssize(output), length());
}

SampleCount LineupSender::length() const noexcept {
    return to_samples(sequence_length, state_->sample_rate);
}

SampleCount LineupSender::position() const noexcept {
    return state_->position;
}

Command LineupSender::command() const noexcept {
    return state_->command();
}

} // namespace natlock
