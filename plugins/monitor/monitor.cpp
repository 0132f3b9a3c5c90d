#include "monitor/monitor.hpp"

#include <algorithm>
#include <utility>

namespace natlock::plugins {
namespace {

constexpr std::size_t longest_history = 2000; // over a minute, with a change in every picture
constexpr Seconds longest_backlog = 4_s;      // by which the slow side may fall behind

} // namespace

Monitor::Record Monitor::record() const {
    const std::lock_guard lock{others_};
    Record record = record_;
    const Present& present = present_.get();
    record.now = std::max(present.now, record.history.empty() ? 0_s : record.history.back().start);
    record.command = present.command;
    record.reading = present.reading;
    return record;
}

void Monitor::clear_record() {
    const std::lock_guard lock{others_};
    const Present& present = present_.get();
    record_ = {};
    record_.history.push_back({present.command, present.now});
}

void Monitor::prepare(Hertz sample_rate, std::size_t /*channels*/) {
    sample_rate_ = sample_rate;
    decoder_.emplace(sample_rate);
    listening_to_.reset();
    position_ = 0;
    heard_ = Command::no_tone;
    changes_ = decltype(changes_){longest_history};
    batches_ = decltype(batches_){static_cast<std::size_t>(longest_backlog * sample_rate) / longest_block};
    present_.put({});
    const std::lock_guard lock{others_};
    record_.history.clear();
}

void Monitor::start_listening(std::size_t input) noexcept {
    listening_to_ = input;
    decoder_->reset();
    decoder_origin_ = position_;
    if (std::exchange(heard_, Command::no_tone) != Command::no_tone) {
        changes_.try_enqueue({{Command::no_tone, to_seconds(position_, sample_rate_)}, false});
    }
    batch_.size = 0;
    batch_.after_break = true;
}

void Monitor::sound(const Block& block, Command command, std::size_t sample) noexcept {
    if (const Command wanted = block.bypassed ? Command::no_tone : command; wanted != sounding_) {
        if (sounding_ != Command::no_tone) {
            block.send({note_of(sounding_), false, sample});
        }
        if (wanted != Command::no_tone) {
            block.send({note_of(wanted), true, sample});
        }
        sounding_ = wanted;
    }
}

void Monitor::pass_to_meter(std::span<const float> samples) noexcept {
    while (!samples.empty()) {
        const std::size_t size = std::min(samples.size(), batch_.samples.size() - batch_.size);
        std::copy_n(samples.data(), size, batch_.samples.data() + batch_.size);
        samples = samples.subspan(size);
        batch_.size += size;
        if (batch_.size == batch_.samples.size()) {
            batch_.after_break = !batches_.try_enqueue(batch_);
            batch_.size = 0;
        }
    }
}

void Monitor::process(const Block& block) noexcept {
    if (const std::size_t input = std::min(channel.choice(), block.channels.size() - 1); input != listening_to_) {
        start_listening(input);
    }
    const std::span<const float> samples = block.channels[*listening_to_];
    sound(block, heard_, 0);
    decoder_->set_threshold(Dbfs{threshold.value()});
    decoder_->process(samples, [&](const ToneChange& change) {
        heard_ = change.command;
        const SampleCount sample = decoder_origin_ + change.decided_sample - position_;
        sound(block, heard_, static_cast<std::size_t>(std::clamp<SampleCount>(sample, 0, std::ssize(samples) - 1)));
        const Seconds start = to_seconds(decoder_origin_ + change.start_sample, sample_rate_);
        changes_.try_enqueue({{heard_, start}, heard_ == Command::no_tone});
    });
    pass_to_meter(samples);
    position_ += std::ssize(samples);
    present_.put({to_seconds(position_, sample_rate_), heard_, decoder_->reading()});
}

void Monitor::work() {
    std::optional<LineMeasurement> line_up;
    for (const Batch* batch = nullptr; (batch = batches_.peek()) != nullptr; batches_.pop()) {
        if (const Dbfs sent_level{level.value()}; batch->after_break || sent_level != meter_level_) {
            meter_level_ = sent_level;
            meter_.emplace(sample_rate_, sent_level);
        }
        if (auto measurement = meter_->process(batch->samples)) {
            line_up = std::move(measurement);
        }
    }

    const std::lock_guard lock{others_};
    const bool was_hearing = std::exchange(record_.hearing_sequence, meter_ && meter_->hearing_sequence());
    if (line_up) {
        record_.line_up = std::make_shared<const LineMeasurement>(std::move(*line_up));
    }
    for (Change change; changes_.try_dequeue(change);) {
        // The sequence has parts that are not tones.
        record_.dropouts += change.is_dropout && !was_hearing && !record_.hearing_sequence ? 1 : 0;
        if (!record_.history.empty()) {
            change.entry.start = std::max(change.entry.start, record_.history.back().start);
        }
        record_.history.push_back(change.entry);
        if (record_.history.size() > longest_history) {
            record_.history.pop_front();
        }
    }
}

} // namespace natlock::plugins
