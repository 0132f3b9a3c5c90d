#pragma once

#include "common/instrument.hpp"
#include "common/latest.hpp"

#include <natlock/decoder/decoder.hpp>
#include <natlock/equaliser/lineup.hpp>

#include <readerwriterqueue.h>

#include <deque>
#include <mutex>

namespace natlock::plugins {

/// Listens to one channel and changes nothing. The audio thread decodes; the slow side keeps the record and measures
/// line-up sequences.
class Monitor final : public Instrument {
public:
    struct Entry {
        Command command = Command::no_tone;
        Seconds start; ///< since the host started the audio
    };
    struct Record {
        Seconds now;
        Command command = Command::no_tone;
        std::optional<ToneReading> reading;
        std::deque<Entry> history;
        int dropouts = 0;
        bool hearing_sequence = false;
        std::shared_ptr<const LineMeasurement> line_up;
    };

    Setting channel{"channel", "Channel", {{"left", "Left"}, {"right", "Right"}}, 0};
    Setting threshold{"threshold", "Threshold", {"dBFS", -80, -10}, DecoderSettings{}.threshold.value()};
    Setting level{"level", "Sent level", {"dBFS", -60, 0, 1}, line_up_level.value()};

    // For any thread but the audio thread.
    [[nodiscard]] Record record() const;
    void clear_record();

    [[nodiscard]] Traits traits() const override {
        return {.id = "monitor", .name = "Natlock Tone Monitor", .sends_notes = true, .has_slow_work = true};
    }
    [[nodiscard]] std::vector<Setting*> settings() override { return {&channel, &threshold, &level}; }
    void prepare(Hertz sample_rate, std::size_t channels) override;
    void process(const Block& block) noexcept override;
    void interrupt() noexcept override { listening_to_.reset(); }
    void work() override;

private:
    struct Change {
        Entry entry;
        bool is_dropout = false;
    };
    struct Present {
        Seconds now;
        Command command = Command::no_tone;
        std::optional<ToneReading> reading;
    };
    struct Batch {
        std::array<float, longest_block> samples{};
        std::size_t size = 0;
        bool after_break = false;
    };

    void start_listening(std::size_t input) noexcept;
    void sound(const Block& block, Command command, std::size_t sample) noexcept;
    void pass_to_meter(std::span<const float> samples) noexcept;

    Hertz sample_rate_;

    // The audio thread's.
    std::optional<Decoder> decoder_;
    std::optional<std::size_t> listening_to_;
    SampleCount position_ = 0;
    SampleCount decoder_origin_ = 0;
    Command heard_ = Command::no_tone;
    Command sounding_ = Command::no_tone;
    Batch batch_;

    moodycamel::ReaderWriterQueue<Change> changes_;
    moodycamel::ReaderWriterQueue<Batch> batches_;
    mutable Latest<Present> present_;

    // The slow side's.
    std::optional<LineupMeter> meter_;
    Dbfs meter_level_;

    mutable std::mutex others_;
    Record record_;
};

} // namespace natlock::plugins
