#pragma once

#include "commands/input/file_stamp.hpp"
#include "report/time_of_day.hpp"

#include <memory>

namespace natlock::app {

/// Reads files of one rate and number of channels as one stream, with one open at a time. Where their time stamps leave
/// a gap, the stream pauses. Where they overlap, all the audio is read, and a warning says so.
class FileSequence {
public:
    /// Stops after `limit` of audio. A file that is unreadable or of another format is a Failure: at once, or for a
    /// pipe when it is reached.
    FileSequence(std::vector<std::string> paths, const std::optional<AudioFormat>& raw, std::optional<Seconds> limit);

    /// "a.wav", or "a.wav to c.wav (3 files)".
    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] const AudioFormat& format() const { return stamp_.format; }
    /// The expected length without any gaps; nothing if there is a pipe.
    [[nodiscard]] std::optional<Seconds> duration() const { return duration_; }
    /// That of the first file, if it is a Broadcast WAV with a date.
    [[nodiscard]] const std::optional<TimeOfDay>& start_time() const { return start_time_; }
    [[nodiscard]] bool can_be_read_again() const;

    /// Reads the next block, and gives its length in frames: 0 at a gap, and at the end.
    std::size_t read();
    /// One channel, from 0, of that block. The caller may change it in place.
    std::span<float> channel(int index) { return reader_->channel(index).first(frames_); }
    /// Once read() has given 0, goes on after the gap and gives its length in frames: 0 at the end.
    SampleCount skip_gap();

    /// The file being read, or the last.
    [[nodiscard]] const FileStamp& stamp() const { return stamp_; }
    /// About the files that have been read, and their joins.
    [[nodiscard]] std::vector<std::string> warnings() const;

private:
    void refuse_other_format(const AudioReader& reader) const;
    void open_next();
    void check_join(const FileStamp& earlier);

    std::vector<std::string> paths_;
    std::optional<AudioFormat> raw_;
    std::size_t index_ = 0;
    std::unique_ptr<AudioReader> reader_;
    FileStamp stamp_;
    std::string name_;
    std::optional<Seconds> duration_;
    std::optional<TimeOfDay> start_time_;

    SampleCount frames_left_; ///< until the limit
    std::size_t frames_ = 0;
    SampleCount gap_ = 0;
    SampleCount lateness_ = 0; ///< of positions behind the stamps, from overlaps
    std::vector<std::string> warnings_;
};

} // namespace natlock::app
