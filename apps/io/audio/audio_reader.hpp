#pragma once

#include "io/audio/audio_stream.hpp"

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace natlock::app {

/// Reads any audio that libsndfile or ffmpeg knows, from a file or a pipe ("-"), in constant memory. It leaves no audio
/// unread without a warning, and turns samples that are not finite into silence. Every error is a Failure that names
/// the input.
class AudioReader {
public:
    /// With `raw`, the input has no header and is in that format, little-endian.
    explicit AudioReader(const std::string& path, const std::optional<AudioFormat>& raw = {});

    /// The path, or "standard input".
    [[nodiscard]] const std::string& name() const { return input_.name(); }
    [[nodiscard]] const AudioFormat& format() const { return stream_.format(); }
    /// The expected length; nothing for a pipe, or if it is not known. The audio may still end sooner or later.
    [[nodiscard]] std::optional<Seconds> duration() const;
    /// When the first sample was taken, if the input is a Broadcast WAV that says so.
    [[nodiscard]] const std::optional<BroadcastStart>& start() const { return stream_.start(); }

    /// Reads the next block, and gives its length in frames: 0 at the end.
    std::size_t read();
    /// One channel, from 0, of the block just read. The caller may change it in place.
    std::span<float> channel(int index);

    /// What was wrong with the input, each as a sentence that names it. Complete once read() has given 0.
    [[nodiscard]] std::vector<std::string> warnings() const;

private:
    InputFile input_;
    AudioStream stream_;
    SampleBlock block_;
    std::size_t non_finite_ = 0;
    std::vector<std::vector<float>> channels_;
    std::vector<bool> converted_;
};

} // namespace natlock::app
