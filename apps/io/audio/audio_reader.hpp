#pragma once

#include "io/audio/audio_format.hpp"

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace natlock::app {

/// Reads any audio that libsndfile knows, from a file or a pipe ("-"), in constant memory. It reads past a broken WAV
/// header, and turns samples that are not finite into silence. Every error is a Failure that names the input.
class AudioReader {
public:
    /// With `raw`, the input has no header and is in that format, little-endian.
    explicit AudioReader(const std::string& path, const std::optional<AudioFormat>& raw = {});
    AudioReader(const AudioReader&) = delete;
    AudioReader& operator=(const AudioReader&) = delete;
    ~AudioReader();

    /// The path, or "standard input".
    [[nodiscard]] const std::string& name() const;
    [[nodiscard]] const AudioFormat& format() const;
    /// The expected length; nothing for a pipe. The audio may still end sooner.
    [[nodiscard]] std::optional<Seconds> duration() const;

    /// Reads the next block, and gives its length in frames: 0 at the end.
    std::size_t read();
    /// One channel, from 0, of the block just read. The caller may change it in place.
    std::span<float> channel(int index);

    /// What was wrong with the input, each as a sentence that names it. Complete once read() has given 0.
    [[nodiscard]] std::vector<std::string> warnings() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace natlock::app
