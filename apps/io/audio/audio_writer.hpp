#pragma once

#include "io/audio/audio_format.hpp"

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace natlock::app {

/// Writes audio through an OutputFile, so that it appears whole or not at all. The extension chooses the file type:
/// WAV (RF64 past 4 GiB) unless it is one that libsndfile knows, such as .flac, .aiff, .ogg, .opus, .mp3 or .raw.
/// An encoding that the type cannot hold gives way to the nearest that it can.
class AudioWriter {
public:
    /// `others` are the job's inputs and other outputs, which are never overwritten. Give `length` if it is roughly
    /// known: a WAV file that cannot reach 4 GiB then gets the plainest header.
    AudioWriter(const std::string& path, const AudioFormat& format, const std::vector<std::string>& others,
                std::optional<Seconds> length = {});
    AudioWriter(const AudioWriter&) = delete;
    AudioWriter& operator=(const AudioWriter&) = delete;
    ~AudioWriter();

    /// Takes whole frames, interleaved. Integer encodings are rounded without dither, and clipped.
    void write(std::span<const float> samples);
    /// Finishes the file and puts it in place. Warns if samples were clipped.
    void commit();

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace natlock::app
