#include <natlock/decoder/decoder.hpp>
#include <natlock/equaliser/equaliser.hpp>

#include "design.hpp"

#include <algorithm>

namespace natlock {
namespace {

/// The weakest tone that the equaliser can restore.
constexpr Dbfs threshold = line_up_level - greatest_equaliser_gain;
/// Most of a picture: anything shorter is not a whole command.
constexpr Seconds shortest_tone = 30_ms;
/// A tone that goes on is read this often, since its span comes only when it ends.
constexpr Seconds reading_interval = 1_s;
constexpr Seconds memory = 10_s;

} // namespace

struct EqualiserLearner::State {
    Hertz sample_rate;
    Dbfs wanted;
    Decoder decoder{sample_rate, {.threshold = threshold}};
    equaliser::ToneLevels levels{};
    std::array<Seconds, tone_count> heard{};
    SampleCount until_reading = 0;
    bool changed = true;

    void hear(Command tone, const std::optional<ToneReading>& reading, Seconds length) noexcept {
        if (!reading || length < shortest_tone || !std::isfinite(reading->level.value())) {
            return;
        }
        std::optional<Dbfs>& level = levels[index_of(tone)];
        Seconds& total = heard[index_of(tone)];
        total = std::min(total + length, memory);
        level = level ? *level + above(reading->level, *level) * (length / total) : reading->level;
    }

    void hear(const ToneSpan& span) noexcept {
        hear(span.command, span.reading,
             std::min(to_seconds(span.end_sample - span.start_sample, sample_rate), reading_interval));
    }
};

EqualiserLearner::EqualiserLearner(Hertz sample_rate, Dbfs level)
    : state_{std::make_unique<State>(State{checked_sample_rate(sample_rate), level})} {}

EqualiserLearner::EqualiserLearner(EqualiserLearner&& other) noexcept = default;
EqualiserLearner& EqualiserLearner::operator=(EqualiserLearner&& other) noexcept = default;
EqualiserLearner::~EqualiserLearner() = default;

void EqualiserLearner::process(std::span<const float> samples) noexcept {
    State& state = *state_;
    while (!samples.empty()) {
        if (state.until_reading == 0) {
            if (!state.changed) {
                state.hear(state.decoder.command(), state.decoder.reading(), reading_interval);
            }
            state.changed = false;
            state.until_reading = to_samples(reading_interval, state.sample_rate);
        }
        const std::size_t count = std::min(samples.size(), static_cast<std::size_t>(state.until_reading));
        state.decoder.process(
            samples.first(count), [&](const ToneChange&) { state.changed = true; },
            [&](const ToneSpan& span) { state.hear(span); });
        state.until_reading -= static_cast<SampleCount>(count);
        samples = samples.subspan(count);
    }
}

void EqualiserLearner::finish() noexcept {
    state_->decoder.finish([&](const ToneSpan& span) { state_->hear(span); });
    state_->until_reading = 0;
}

void EqualiserLearner::reset() noexcept {
    finish();
    state_->levels = {};
    state_->heard = {};
}

std::optional<Dbfs> EqualiserLearner::level(Command tone) const noexcept {
    return tone == Command::no_tone ? std::nullopt : state_->levels[index_of(tone)];
}

std::optional<EqualiserDesign> EqualiserLearner::design() const noexcept {
    return equaliser::design_for_levels(state_->levels, state_->wanted);
}

} // namespace natlock
