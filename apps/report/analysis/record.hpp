#pragma once

// What natlock analyse keeps of a recording. None of it grows with the recording's length.

#include "apps/io/audio_format.hpp"
#include "apps/report/chart.hpp"
#include "decoder/src/survey/fault.hpp"
#include "model/loop/src/replay.hpp"

#include <natlock/decoder/decoder.hpp>

namespace natlock::app {

/// The time spent on one command, and what its tone measured.
struct ToneTotals {
    void add(Seconds duration, const std::optional<ToneReading>& reading);
    /// The mean of the spans, each weighted by its length.
    [[nodiscard]] std::optional<ToneReading> mean() const;

    Seconds time;
    std::int64_t spans = 0;
    Seconds measured;
    ToneReading sums;
};

/// Faults of one kind: all are counted, and the first are listed.
struct FaultLog {
    static constexpr std::size_t most_listed = 10'000;

    void add(const survey::Fault& fault);

    std::int64_t count = 0;
    Seconds total;
    survey::Fault longest;
    std::vector<survey::Fault> listed;
};

/// Level and signal to noise against time, in slots of a second that double in length as the recording grows.
struct QualityLog {
    static constexpr std::size_t most_slots = 256;
    struct Slot {
        std::int64_t readings = 0;
        Dbfs level_sum;
        Decibels signal_to_noise_sum;
    };

    void add(Seconds time, const ToneReading& reading);

    Seconds slot_length = 1_s;
    std::vector<Slot> slots;
};

/// What only the HTML report needs.
struct ChannelCharts {
    /// `sharers` is the number of channels that share the page's size.
    explicit ChannelCharts(std::size_t sharers);

    CommandTimeline commands;
    Stretches dropouts;
    Stretches off_frequency;
    Stretches hits;
    MinMaxSeries level;
    MinMaxSeries noise;
    MinMaxSeries frequency_offset;
    MinMaxSeries timing; ///< in seconds
    MinMaxSeries phase;
    MinMaxSeries oscillator; ///< in parts in 10⁹
    Raster spectrogram;
    Hertz spectrogram_row;
};

struct ChannelRecord {
    int channel = 1;
    std::array<ToneTotals, tone_count + 1> commands;
    ToneTotals all_tones;               ///< its frequency is the offset from each tone's own
    std::optional<loop::Interval> tone; ///< from the start of the first tone to the end of the last
    std::optional<Seconds> end_of_fast;
    QualityLog quality;
    FaultLog dropouts;
    FaultLog off_frequency;
    FaultLog hits;
    Seconds clipped_time;
    Seconds first_clipped;
    loop::ReplayResult replay;
    std::optional<ChannelCharts> charts;
};

struct FileRecord {
    std::string path;
    std::string name; ///< the path, or "standard input"
    AudioFormat format;
    Seconds duration;
    std::vector<std::string> warnings;
    std::vector<ChannelRecord> channels;
};

} // namespace natlock::app
