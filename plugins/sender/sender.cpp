#include "sender/sender.hpp"

#include "common/titles.hpp"

#include <algorithm>
#include <utility>

namespace natlock::plugins {
namespace {

/// A host's position may wander by less than this, as with varispeed, and not have jumped.
constexpr Seconds least_jump = 100_ms;

std::vector<Setting::Choice> tone_choices() {
    std::vector<Setting::Choice> choices;
    choices.reserve(tone_count);
    for (const Command tone : all_tones) {
        choices.push_back({std::string{name_of(tone)}, title_of(name_of(tone))});
    }
    return choices;
}

} // namespace

Sender::Sender() : tone{"tone", "Tone", tone_choices(), index_of(Command::normal)} {}

void Sender::prepare(Hertz sample_rate, std::size_t /*channels*/) {
    sample_rate_ = sample_rate;
    encoder_.emplace(sample_rate);
    sequence_.emplace(sample_rate);
    sequence_fade_ = Crossfade{sample_rate};
    sequence_fade_.jump(false);
    mode_ = Mode::by_switch;
    next_position_.reset();
    held_ = {};
}

void Sender::play(const Note& note) noexcept {
    if (const auto command = command_of_note(note.number)) {
        held_[index_of(*command)] = note.on ? ++notes_played_ : 0;
    }
}

std::optional<Command> Sender::held_command() const noexcept {
    const auto* const latest = std::max_element(held_.begin(), held_.end());
    return *latest == 0 ? std::nullopt : std::optional{static_cast<Command>(latest - held_.begin())};
}

SampleCount Sender::step_length() const noexcept {
    return to_samples(Seconds{dwell.value()}, sample_rate_);
}

bool Sender::follow(const Block& block) noexcept {
    const auto wanted = static_cast<Mode>(mode.choice());
    const bool new_mode = std::exchange(mode_, wanted) != wanted;
    const SampleCount position = block.transport ? block.transport->position : 0;
    bool jumped = false;
    if (block.transport) {
        if (!block.transport->rolling || position < 0) {
            next_position_.reset();
            return false;
        }
        const auto expected = std::exchange(next_position_, position + static_cast<SampleCount>(block.size()));
        jumped = !expected || position == 0 || std::abs(position - *expected) > to_samples(least_jump, sample_rate_);
    }
    if (new_mode || jumped) {
        step_ = static_cast<std::size_t>(position / step_length()) % tone_count;
        into_step_ = position % step_length();
        sequence_ending_ = true; // part of a sequence would measure nothing, so it starts again
    }
    return true;
}

void Sender::send_tones(std::span<float> output, std::optional<Command> overriding) noexcept {
    encoder_->set_level(Dbfs{level.value()});
    const SampleCount length = step_length();
    while (!output.empty()) {
        if (into_step_ >= length) {
            into_step_ = 0;
            step_ = (step_ + 1) % tone_count;
        }
        const std::size_t size = std::min(output.size(), static_cast<std::size_t>(length - into_step_));
        encoder_->select(overriding.value_or(all_tones[mode_ == Mode::step ? step_ : tone.choice()]));
        encoder_->process(output.first(size));
        into_step_ += static_cast<SampleCount>(size);
        output = output.subspan(size);
    }
}

void Sender::add_sequence(std::span<float> output, bool wanted) noexcept {
    const Dbfs wanted_level{level.value()};
    if (sequence_fade_.is_at(false)) {
        if (!wanted) {
            return;
        }
        sequence_level_ = wanted_level;
        sequence_->restart(sequence_level_);
        sequence_fade_.jump(true); // it begins with a fade of its own
        sequence_ending_ = false;
    }
    // A sequence with a gap or a change of level would measure wrongly, so it is given up and begun again.
    sequence_ending_ = sequence_ending_ || !wanted || wanted_level != sequence_level_;

    std::array<float, longest_block> space;
    const std::span samples = std::span{space}.first(output.size());
    for (std::span rest = samples; !rest.empty();) {
        if (sequence_->position() == sequence_->length()) {
            sequence_->restart(sequence_level_);
        }
        const auto size = std::min(rest.size(), static_cast<std::size_t>(sequence_->length() - sequence_->position()));
        sequence_->process(rest.first(size));
        rest = rest.subspan(size);
    }
    static constexpr std::array<float, longest_block> silence{};
    sequence_fade_.mix(silence, samples, !sequence_ending_);
    sequence_fade_.advance(samples.size(), !sequence_ending_);
    std::transform(output.begin(), output.end(), samples.begin(), output.begin(), std::plus{});
}

void Sender::process(const Block& block) noexcept {
    const bool waiting = !follow(block) && mode_ != Mode::by_switch;
    const auto held = held_command();
    const std::span output = block.channels.front();
    const bool muted = mute.is_on();
    const bool lining_up = mode_ == Mode::line_up && !muted && !held && !waiting;
    send_tones(output, muted || lining_up ? Command::no_tone : waiting ? held.value_or(Command::normal) : held);
    add_sequence(output, lining_up);
    for (const std::span other : block.channels.subspan(1)) {
        std::copy(output.begin(), output.end(), other.begin());
    }
    const Command command = lining_up ? sequence_->command() : encoder_->command();
    const Seconds left = to_seconds(sequence_->length() - sequence_->position(), sample_rate_);
    activity_ = Activity{block.bypassed ? Command::no_tone : command, held.has_value(), waiting,
                         static_cast<std::uint8_t>(std::ceil(left.value()))};
}

} // namespace natlock::plugins
