#pragma once

#include "io/audio/audio_part.hpp"

#include <memory>

namespace natlock::app {

/// The samples of an input, part after part: files that were joined end to end, the links of a chain, or what is left
/// on each side of some damage. Every byte is read as audio, is known to be a header, a tag or padding, or is
/// reported in warnings().
class AudioStream {
public:
    /// With `raw`, the input has no header and is in that format.
    AudioStream(InputFile& input, const std::optional<AudioFormat>& raw);

    /// That of the first part. The others have the same rate and channels.
    [[nodiscard]] const AudioFormat& format() const { return format_; }
    /// Nothing for a pipe, or if more parts are known to follow.
    [[nodiscard]] std::optional<SampleCount> expected_frames() const { return expected_frames_; }
    [[nodiscard]] const std::optional<BroadcastStart>& start() const { return start_; }

    /// The next block, which lasts until the next call. It is empty at the end.
    SampleBlock read();
    /// Sentences that name the input. Complete once read() has given nothing.
    [[nodiscard]] std::vector<std::string> warnings() const;

private:
    struct Fault {
        std::optional<SampleCount> part_start; ///< nothing if it is a fault of the whole input
        std::string text;
    };

    std::string_view ahead(std::size_t count);
    void advance(std::size_t count);
    void spool();
    void skip_metadata();
    void skip_to_part();
    std::optional<BroadcastStart> open_part();
    void open_next_part();
    void add_fault(std::optional<SampleCount> part_start, std::string text);
    [[nodiscard]] std::string time_text(SampleCount frames) const;

    InputFile& input_;
    FileWindow window_;
    bool raw_;
    std::int64_t place_ = 0; ///< once the input has a size
    std::unique_ptr<AudioPart> part_;
    std::size_t parts_ = 0;
    bool follows_mpeg_ = false;

    AudioFormat format_;
    std::optional<SampleCount> expected_frames_;
    std::optional<BroadcastStart> start_;
    SampleCount frames_read_ = 0;
    SampleCount part_start_ = 0;
    std::vector<Fault> faults_;
    std::size_t further_faults_ = 0;
    std::int64_t unread_bytes_ = 0;
    std::size_t unread_places_ = 0;
    SampleCount first_unread_ = 0;
    std::string stopped_; ///< why the rest was not read
};

} // namespace natlock::app
