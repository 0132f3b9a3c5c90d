#include "monitor/monitor.hpp"

#include <algorithm>
#include <utility>

namespace natlock::plugins {
namespace {

constexpr Seconds longest_backlog = 4_s;   // by which the slow side may fall behind
constexpr std::size_t most_changes = 2000; // in that time
/// Times of day are counted in samples, which do not jitter, until they are this far from the clock.
constexpr std::chrono::milliseconds clock_tolerance{250};

Monitor::Clock::duration on_clock(Seconds time) {
    return std::chrono::round<Monitor::Clock::duration>(std::chrono::duration<double>{time.value()});
}

} // namespace

Monitor::Record Monitor::record(std::size_t entries) const {
    const std::lock_guard lock{others_};
    const Present& present = present_.get();
    const auto& history = record_.history;
    return {std::max(present.now, history.empty() ? 0_s : history.back().start),
            present.command,
            present.reading,
            {history.end() - static_cast<std::ptrdiff_t>(std::min(entries, history.size())), history.end()},
            {record_.faults.dropouts + (in_long_dropout_ ? 1 : 0), record_.faults.hits},
            record_.hearing_sequence,
            record_.line_up};
}

void Monitor::clear_record() {
    const std::lock_guard lock{others_};
    record_ = {};
}

Seconds Monitor::time_at(SampleCount position) const noexcept {
    return earlier_audio_ + to_seconds(position, sample_rate_);
}

DecoderSettings Monitor::decoder_settings() const {
    return {.threshold = Dbfs{threshold.value()}, .look_ahead = Seconds{look_ahead.value() / 1000}};
}

void Monitor::prepare(Hertz sample_rate, std::size_t /*channels*/) {
    work(); // the record goes on, so nothing that is waiting may be lost
    earlier_audio_ = time_at(std::exchange(position_, 0));
    sample_rate_ = sample_rate;
    const DecoderSettings settings = decoder_settings();
    decoder_.emplace(sample_rate, settings);
    offered_look_ahead_ = settings.look_ahead;
    spare_is_new_ = false;
    listening_to_.reset();
    changes_ = decltype(changes_){most_changes};
    batches_ = decltype(batches_){static_cast<std::size_t>(longest_backlog * sample_rate) / longest_block};
    last_present_ = {earlier_audio_, Command::no_tone, std::nullopt, blocks_};
    present_.put(last_present_);
}

void Monitor::start_listening(std::size_t input) noexcept {
    listening_to_ = input;
    decoder_->reset();
    decoder_origin_ = position_;
    if (std::exchange(heard_, Command::no_tone) != Command::no_tone) {
        changes_.try_enqueue({Command::no_tone, time_at(position_)});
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
    if (spare_is_new_) {
        std::swap(*decoder_, *spare_decoder_);
        spare_is_new_ = false;
        listening_to_.reset();
    }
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
        changes_.try_enqueue({heard_, time_at(decoder_origin_ + change.start_sample)});
    });
    pass_to_meter(samples);
    position_ += std::ssize(samples);
    present_.put({time_at(position_), heard_, decoder_->reading(), ++blocks_});
}

void Monitor::offer_decoder() {
    if (const DecoderSettings wanted = decoder_settings(); wanted.look_ahead != offered_look_ahead_ && !spare_is_new_) {
        offered_look_ahead_ = wanted.look_ahead;
        spare_decoder_.emplace(sample_rate_, wanted);
        spare_is_new_ = true;
    }
}

std::optional<LineMeasurement> Monitor::measure() {
    DecoderSettings settings = decoder_settings();
    settings.look_ahead = std::max(settings.look_ahead, analysis::default_decoder_settings.look_ahead);
    std::optional<LineMeasurement> line_up;
    for (const Batch* batch = nullptr; (batch = batches_.peek()) != nullptr; batches_.pop()) {
        if (const Dbfs sent_level{level.value()}; batch->after_break || sent_level != meter_level_) {
            meter_level_ = sent_level;
            meter_.emplace(sample_rate_, sent_level);
        }
        if (auto measurement = meter_->process(batch->samples)) {
            line_up = std::move(measurement);
        }
        if (batch->after_break) {
            fault_counter_.finish();
        }
        if (!std::exchange(after_stall_, false) || batch->after_break) { // or it holds the join, which is no fault
            fault_counter_.process(batch->samples, sample_rate_, settings);
        }
    }
    return line_up;
}

void Monitor::add_entry(std::optional<Command> command, Seconds start) {
    auto& history = record_.history;
    if (!history.empty()) {
        start = std::max(start, history.back().start);
        if (history.back().command == Command::no_tone && history.back().start == start) {
            history.pop_back(); // the tone was there from the first sample
        }
    }
    if (!history.empty() && history.back().command == command) {
        return;
    }
    history.push_back({command, start, time_at_zero_ + on_clock(start)});
    if (history.size() > longest_history) {
        history.pop_front();
    }
}

void Monitor::keep_history() {
    const Present& present = present_.get();
    const Present before = std::exchange(last_present_, present);
    audio_.update(present.blocks);
    if (present.blocks != before.blocks) {
        const Clock::time_point zero = Clock::now() - on_clock(present.now);
        if (std::chrono::abs(zero - time_at_zero_) > clock_tolerance) {
            time_at_zero_ = zero;
        }
        if (record_.history.empty() || !record_.history.back().command) {
            add_entry(before.command, before.now);
        }
    }
    for (Change change; changes_.try_dequeue(change);) {
        add_entry(change.command, change.start);
    }
    if (!audio_.running() && !record_.history.empty()) {
        add_entry(std::nullopt, present.now);
    }
}

void Monitor::work() {
    offer_decoder();
    std::optional<LineMeasurement> line_up = measure();
    if (std::exchange(audio_was_running_, audio_.running()) && !audio_.running()) {
        fault_counter_.finish();
        after_stall_ = true;
    }

    const std::lock_guard lock{others_};
    keep_history();
    record_.hearing_sequence = meter_ && meter_->hearing_sequence();
    if (line_up) {
        record_.line_up = std::make_shared<const LineMeasurement>(std::move(*line_up));
    }
    const FaultCounter::Counts found = fault_counter_.take();
    record_.faults.dropouts += found.dropouts;
    record_.faults.hits += found.hits;
    in_long_dropout_ = fault_counter_.in_long_dropout();
}

} // namespace natlock::plugins
