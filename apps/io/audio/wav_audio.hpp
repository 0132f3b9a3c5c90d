#pragma once

#include "io/audio/wav_header.hpp"
#include "io/system/input_file.hpp"

#include <vector>

namespace natlock::app {

/// How many bytes of audio a WAV file really holds, whatever its header says. The input has a size.
std::int64_t measure_wav_audio(const InputFile& input, const WavHeader& header);

/// The audio of a WAV stream on a pipe, whatever its header says, without the metadata that may follow it.
class PipedWavAudio {
public:
    /// `head` is what has been read from the pipe so far. The audio has a channel, and is not `coded`.
    PipedWavAudio(InputFile& input, const WavHeader& header, std::string_view head);

    /// Gives a whole number of frames as soon as any have arrived, and 0 at the end.
    std::size_t read(std::span<char> bytes);

private:
    void fill();
    [[nodiscard]] std::size_t releasable();

    InputFile& input_;
    std::size_t frame_bytes_;
    std::optional<std::int64_t> declared_left_;
    std::string waiting_;
    std::size_t taken_ = 0; ///< bytes at the front of waiting_ that have been given out
    bool ended_ = false;
};

} // namespace natlock::app
