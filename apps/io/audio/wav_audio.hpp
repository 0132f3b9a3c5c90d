#pragma once

#include "io/audio/wav_header.hpp"
#include "io/system/input_file.hpp"

#include <vector>

namespace natlock::app {

/// The header that starts at a place in an input that has a size, with a `bext` chunk from before or after the audio.
std::optional<WavHeader> read_wav_header(const InputFile& input, std::int64_t begin);
/// The header at the front of a pipe, where it is left. It waits for no more, so that live audio is not held up.
std::optional<WavHeader> read_wav_header(InputFile& pipe);

/// How many bytes of audio follow `start` in a WAV file, whatever its header declares. The input has a size.
std::int64_t measure_wav_audio(const InputFile& input, std::int64_t start, std::optional<std::int64_t> declared);

/// The audio of a WAV stream on a pipe, whatever its header says. Metadata or a file after it is left in the pipe.
class PipedWavAudio {
public:
    /// The header has been taken from the pipe. The audio has a channel, and is not `coded`.
    PipedWavAudio(InputFile& input, const WavHeader& header);

    /// Gives a whole number of frames as soon as any have arrived, and 0 at the end.
    std::size_t read(std::span<char> bytes);

private:
    void fill();
    /// Puts back what is waiting from a place on.
    void end_at(std::size_t place);
    [[nodiscard]] std::size_t releasable();

    InputFile& input_;
    std::size_t frame_bytes_;
    std::optional<std::int64_t> declared_left_;
    std::string waiting_;
    std::size_t taken_ = 0; ///< bytes at the front of waiting_ that have been given out
    bool ended_ = false;
};

} // namespace natlock::app
