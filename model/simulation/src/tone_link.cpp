#include "tone_link.hpp"

namespace natlock::simulation {
namespace {

AudioChannel channel_of(const ToneSettings& settings) {
    if (settings.channel) {
        return settings.channel;
    }
    return [line = std::make_shared<Line>(settings.rate, settings.line)](std::span<float> samples) {
        line->process(samples);
    };
}

/// What an engineer would set before use: the eight tones are sent in turn, and each is brought to the same level.
std::optional<Equaliser> lined_up(const ToneSettings& settings, const AudioChannel& line) {
    if (!settings.equalise || settings.is_wire()) {
        return std::nullopt;
    }
    Encoder encoder{settings.rate};
    EqualiserLearner learner{settings.rate};
    std::vector<float> samples(static_cast<std::size_t>(to_samples(1_s, settings.rate)));
    for (const Command tone : all_tones) {
        encoder.select(tone);
        encoder.process(samples);
        line(samples);
        learner.process(samples);
    }
    learner.finish();
    return Equaliser{settings.rate, learner.design().value_or(EqualiserDesign{})};
}

} // namespace

ToneLink::ToneLink(const ToneSettings& settings)
    : rate_{settings.rate}, encoder_{rate_}, line_{channel_of(settings)}, decoder_{
                                                                              rate_,
                                                                              {.look_ahead = settings.look_ahead}} {
    // The caller has only one channel. The model is lined up on a copy, so that its faults are timed from the run.
    equaliser_ = settings.channel ? lined_up(settings, line_) : lined_up(settings, channel_of(settings));
    // The line is in service before the run begins. Otherwise the source would miss the first commands while its
    // decoder made sure of the tone, and a recording would show corrections that were never made.
    for (int second = 0; second < (settings.look_ahead > 0_s ? 3 : 2); ++second) {
        std::vector<Held> idle{{Command::normal, 1_s}};
        carry(idle);
    }
    audio_.clear();
}

void ToneLink::carry(std::vector<Held>& commands) {
    Seconds length;
    audio_.clear();
    for (const Held& held : commands) {
        length += held.length;
        const std::size_t from = audio_.size();
        audio_.resize(static_cast<std::size_t>(std::max(std::lrint(length * rate_ + spare_samples_), 0L)));
        encoder_.select(held.command);
        encoder_.process(std::span{audio_}.subspan(from));
    }
    const auto count = static_cast<double>(audio_.size());
    spare_samples_ += length * rate_ - count;
    line_(audio_);
    if (equaliser_) {
        equalised_ = audio_;
        equaliser_->process(equalised_);
    }

    commands.assign(1, {decoder_.command(), length});
    decoder_.process(equaliser_ ? equalised_ : audio_, [&](const ToneChange& change) {
        const Seconds left = length * (1 - static_cast<double>(change.decided_sample - position_) / count);
        commands.back().length -= left;
        commands.push_back({change.command, left});
    });
    position_ += std::ssize(audio_);
}

} // namespace natlock::simulation
