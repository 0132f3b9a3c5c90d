#pragma once

#include "io/audio/sound_file.hpp"
#include "io/system/output_file.hpp"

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

    /// Takes whole frames, interleaved. Integer encodings are rounded without dither, and clipped.
    void write(std::span<const float> samples);
    /// The same, a channel at a time: give a block of one length for each in turn, from 0.
    void write_channel(std::size_t channel, std::span<const float> samples);
    /// Finishes the file and puts it in place. Warns if samples were clipped.
    void commit();

private:
    void write_at(std::int64_t offset, std::span<const char> bytes);

    int type_;
    OutputFile output_;
    AudioFormat format_;
    bool roomy_ = false;
    std::string held_header_; ///< goes out with the first samples, as sox cannot recognise a pipe from the header alone
    std::int64_t position_ = 0;
    std::int64_t header_bytes_ = 0;
    std::size_t clipped_ = 0;
    std::vector<float> frames_;
    std::vector<std::int16_t> shorts_;
    std::vector<std::int32_t> words_;
    std::optional<SoundFile> file_;
};

} // namespace natlock::app
