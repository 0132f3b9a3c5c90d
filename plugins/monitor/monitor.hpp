#pragma once

#include "common/instrument.hpp"
#include "common/latest.hpp"
#include "common/stall_detector.hpp"
#include "monitor/fault_counter.hpp"

#include <natlock/decoder/decoder.hpp>
#include <natlock/equaliser/lineup.hpp>

#include <readerwriterqueue.h>

#include <deque>
#include <mutex>

namespace natlock::plugins {

/// Listens to one channel and changes nothing. The audio thread decodes; the slow side keeps the record, counts faults
/// and measures line-up sequences.
class Monitor final : public Instrument {
public:
    using Clock = std::chrono::system_clock;
    struct Entry {
        std::optional<Command> command; ///< nothing from when audio stopped
        Seconds start;                  ///< counts only the audio that has passed
        Clock::time_point time;

        [[nodiscard]] std::string_view name() const { return command ? name_of(*command) : "no-audio"; }
    };
    struct Record {
        Seconds now;
        Command command = Command::no_tone;
        std::optional<ToneReading> reading;
        std::deque<Entry> history;
        FaultCounter::Counts faults;
        bool hearing_sequence = false;
        std::shared_ptr<const LineMeasurement> line_up;
    };

    static constexpr std::size_t longest_history = 100'000; // over an hour, with a change in every picture

    Setting channel{"channel", "Channel", {{"left", "Left"}, {"right", "Right"}}, 0};
    Setting threshold{"threshold", "Threshold", {"dBFS", -80, -10}, DecoderSettings{}.threshold.value()};
    Setting level{"level", "Sent level", {"dBFS", -60, 0, 1}, line_up_level.value()};
    Setting look_ahead{"look_ahead", "Look-ahead", {"ms", 0, longest_look_ahead / 1_ms, 0, 2}, 0.0};

    // For any thread but the audio thread.
    /// With no more than so many of the latest entries.
    [[nodiscard]] Record record(std::size_t entries) const;
    void clear_record();

    [[nodiscard]] Traits traits() const override {
        return {.id = "monitor", .name = "Natlock Tone Monitor", .sends_notes = true, .has_slow_work = true};
    }
    [[nodiscard]] std::vector<Setting*> settings() override { return {&channel, &threshold, &level, &look_ahead}; }
    void prepare(Hertz sample_rate, std::size_t channels) override;
    void process(const Block& block) noexcept override;
    void interrupt() noexcept override { listening_to_.reset(); }
    void work() override;

private:
    struct Change {
        Command command = Command::no_tone;
        Seconds start;
    };
    struct Present {
        Seconds now;
        Command command = Command::no_tone;
        std::optional<ToneReading> reading;
        unsigned blocks = 0;
    };
    struct Batch {
        std::array<float, longest_block> samples{};
        std::size_t size = 0;
        bool after_break = false;
    };

    void start_listening(std::size_t input) noexcept;
    void sound(const Block& block, Command command, std::size_t sample) noexcept;
    void pass_to_meter(std::span<const float> samples) noexcept;
    [[nodiscard]] Seconds time_at(SampleCount position) const noexcept;
    [[nodiscard]] DecoderSettings decoder_settings() const;
    void offer_decoder();
    [[nodiscard]] std::optional<LineMeasurement> measure();
    // These need the lock.
    void keep_history();
    void add_entry(std::optional<Command> command, Seconds start);

    Hertz sample_rate_ = 48_kHz;
    Seconds earlier_audio_; ///< before the last prepare()

    // The audio thread's.
    std::optional<Decoder> decoder_;
    std::optional<std::size_t> listening_to_;
    SampleCount position_ = 0;
    SampleCount decoder_origin_ = 0;
    Command heard_ = Command::no_tone;
    Command sounding_ = Command::no_tone;
    Batch batch_;
    unsigned blocks_ = 0;

    moodycamel::ReaderWriterQueue<Change> changes_;
    moodycamel::ReaderWriterQueue<Batch> batches_;
    mutable Latest<Present> present_;
    /// A new look-ahead needs a new decoder. The slow side makes it, and the audio thread leaves the old one here.
    std::optional<Decoder> spare_decoder_;
    std::atomic<bool> spare_is_new_ = false;

    // The slow side's.
    Seconds offered_look_ahead_;
    FaultCounter fault_counter_;
    StallDetector audio_;
    bool audio_was_running_ = false;
    bool after_stall_ = false;
    Present last_present_;
    std::optional<LineupMeter> meter_;
    Dbfs meter_level_;

    mutable std::mutex others_;
    Record record_;
    bool in_long_dropout_ = false;
    Clock::time_point time_at_zero_; ///< what the clock would have said when Entry::start was 0
};

} // namespace natlock::plugins
