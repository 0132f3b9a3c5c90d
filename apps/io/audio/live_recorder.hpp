#pragma once

#include "io/audio/audio_writer.hpp"

#include <memory>

namespace natlock::app {

struct RecordingPlan {
    std::string path;
    AudioFormat format;
    std::vector<std::string> others; ///< the job's inputs and other outputs
    std::optional<Seconds> length;   ///< of the whole job, if it is known
    std::optional<Seconds> split;    ///< at least a second: the length of each file, which then has a dated name
};

/// Records audio that cannot be had again. The file has its real name and a true header as it grows, so it outlasts
/// the program. Only construction and check() throw for a file that cannot be written: in between, the fault is
/// reported on standard error, what was written is kept, and the job goes on.
class LiveRecorder {
public:
    /// How much audio waits in memory.
    static constexpr Seconds save_interval = 250_ms;
    /// More silence than this would take so long to write that a card's input might be lost.
    static constexpr Seconds longest_filled_gap = 60_s;

    /// Touches no file of that name until there is audio.
    explicit LiveRecorder(RecordingPlan plan);
    LiveRecorder(const LiveRecorder&) = delete;
    LiveRecorder& operator=(const LiveRecorder&) = delete;
    ~LiveRecorder();

    /// Before the first samples: when they were taken.
    void set_start(const TimeOfDay& start) { start_ = start; }
    /// Give a block of one length for each channel in turn, from 0. Empty blocks mean that the card has paused.
    void write_channel(std::size_t channel, std::span<const float> samples);
    /// Counts frames that the card did not give, in one call or many. The audio after them keeps its true time: in a
    /// new, dated file if the recording is split or the gap is long, and otherwise after silence.
    void skip(SampleCount frames);
    void finish();
    /// Throws a Failure if any audio could not be written.
    void check() const;

private:
    void close_gap();
    void store_waiting();
    void store(std::span<const float> frames);
    void begin_file();
    void end_file();
    void give_up_file(const std::exception& failure);
    [[nodiscard]] TimeOfDay time_reached() const;

    RecordingPlan plan_;
    std::size_t channels_;
    std::optional<TimeOfDay> start_;
    std::unique_ptr<AudioWriter> writer_;   ///< null between files, and after a failure
    std::unique_ptr<AudioWriter> finished_; ///< still on its way to the disk
    bool is_file_;
    std::vector<float> waiting_;
    SampleCount position_ = 0; ///< of the first frame waiting
    SampleCount room_ = 0;     ///< the frames until the next file
    SampleCount gap_ = 0;
    SampleCount lost_ = 0;
    std::string failure_; ///< the latest
    bool failing_ = false;
};

} // namespace natlock::app
