#pragma once

#include "commands/input/file_sequence.hpp"
#include "commands/input/input_options.hpp"
#include "report/tuning_warnings.hpp"

#include <natlock/internal/resampler.hpp>

#include <deque>

namespace natlock::app {

/// The input of decode and analyse: the chosen channels of one file or several joined, with its speed and start time.
///
/// A recording that plays fast is one whose true sample rate is lower than it says, so the speed is corrected by
/// telling the decoder that rate. Only if that is outside the decoder's limits is the audio resampled, to twice or half
/// its rate.
class Recording {
public:
    /// Finds the speed, if the options ask for that. `paths` stand in for the options' files.
    Recording(const std::vector<std::string>& paths, const InputOptions& options, std::optional<Seconds> limit = {});

    [[nodiscard]] const FileSequence& files() const { return *files_; }
    /// From 0.
    [[nodiscard]] const std::vector<int>& channels() const { return channels_; }
    [[nodiscard]] const std::optional<TimeOfDay>& start_time() const { return start_time_; }
    [[nodiscard]] double speed() const { return speed_; }
    /// If the speed was to be found and was, a sentence that gives it.
    [[nodiscard]] const std::optional<std::string>& speed_note() const { return speed_note_; }
    /// The rate of samples() as the recording plays, which gives times in the file.
    [[nodiscard]] Hertz rate() const { return files_->format().rate * resampling_; }
    /// Their rate as the line sounded, which gives the tones their frequencies.
    [[nodiscard]] Hertz true_rate() const { return rate() / speed_; }
    /// With positions at the file's rate.
    [[nodiscard]] ToneSpan in_file(ToneSpan span) const;

    /// Reads the next block, and gives its length: 0 at a gap, and at the end.
    std::size_t read();
    /// That block of channels()[index]. The caller may change it in place.
    [[nodiscard]] std::span<float> samples(std::size_t index) const { return block_[index]; }
    /// Once read() has given 0, goes on after the gap and gives its length in samples: 0 at the end.
    SampleCount skip_gap();

    /// What was wrong with the files and, given what was found on each channel, with their speed or level.
    [[nodiscard]] std::vector<std::string> warnings(std::span<const analysis::Mistuning> mistunings) const;

private:
    using Block = std::vector<std::vector<float>>;

    std::optional<analysis::Tuning> find_speed();
    void take_speed(const std::optional<analysis::Tuning>& found);
    void start_resamplers();
    std::size_t read_as_stored();

    std::optional<FileSequence> files_;
    std::vector<int> channels_;
    std::optional<TimeOfDay> start_time_;
    Dbfs threshold_;
    double speed_;
    std::optional<std::string> speed_note_;
    std::vector<std::string> speed_warnings_;

    std::deque<Block> held_; ///< what was read from a pipe while the speed was being found
    Block released_;
    double resampling_ = 1;
    std::vector<Resampler> resamplers_;
    bool resamplers_finished_ = false;
    std::vector<std::span<float>> block_;
};

} // namespace natlock::app
