#include <natlock/equaliser/equaliser.hpp>

#include "design.hpp"
#include "tap_designer.hpp"

#include <natlock/internal/fir.hpp>

#include <algorithm>

namespace natlock {
namespace {

constexpr Seconds fade_time = 20_ms;

} // namespace

struct Equaliser::State {
    State(Hertz rate, const EqualiserDesign& first) : sample_rate{rate}, wanted{first} { take_wanted(); }

    void take_wanted() noexcept {
        design = wanted;
        std::swap(taps, old_taps);
        designer.make(design, taps);
        fade_left = started ? fade_length : 0;
    }

    Hertz sample_rate;
    EqualiserDesign wanted;
    EqualiserDesign design;
    equaliser::TapDesigner designer{sample_rate};
    std::vector<float> taps = std::vector<float>(designer.length());
    std::vector<float> old_taps = taps;
    FirHistory history{designer.length()};
    SampleCount fade_length = to_samples(fade_time, sample_rate);
    SampleCount fade_left = 0;
    bool started = false;
};

Equaliser::Equaliser(Hertz sample_rate, const EqualiserDesign& design)
    : state_{std::make_unique<State>(checked_sample_rate(sample_rate), equaliser::within_limits(design))} {}

Equaliser::Equaliser(Equaliser&& other) noexcept = default;
Equaliser& Equaliser::operator=(Equaliser&& other) noexcept = default;
Equaliser::~Equaliser() = default;

void Equaliser::set(const EqualiserDesign& design) noexcept {
    state_->wanted = equaliser::within_limits(design);
    if (state_->fade_left == 0 && state_->wanted != state_->design) {
        state_->take_wanted();
    }
}

void Equaliser::reset() noexcept {
    state_->history.reset();
    state_->started = false;
    state_->fade_left = 0;
    set(state_->wanted);
}

void Equaliser::process(std::span<float> samples) noexcept {
    State& state = *state_;
    while (!samples.empty()) {
        const auto until_faded = state.fade_left > 0 ? static_cast<std::size_t>(state.fade_left) : samples.size();
        const std::span block = samples.first(std::min({samples.size(), FirHistory::longest_block, until_faded}));
        samples = samples.subspan(block.size());
        state.started = true;
        state.history.push(block);
        state.history.convolve(state.taps, block);
        if (state.fade_left > 0) {
            std::array<float, FirHistory::longest_block> old;
            state.history.convolve(state.old_taps, std::span{old}.first(block.size()));
            for (std::size_t i = 0; i < block.size(); ++i) {
                const float left = static_cast<float>(--state.fade_left) / static_cast<float>(state.fade_length);
                block[i] += left * left * (3 - 2 * left) * (old[i] - block[i]);
            }
            set(state.wanted);
        }
    }
}

SampleCount Equaliser::latency() const noexcept {
    return to_samples(equaliser_latency, state_->sample_rate);
}

ResponsePoint Equaliser::response(Hertz frequency) const noexcept {
    return equaliser::response_of(state_->taps, state_->sample_rate, frequency);
}

} // namespace natlock
