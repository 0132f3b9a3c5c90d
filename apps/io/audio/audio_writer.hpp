#pragma once

#include "io/audio/sound_file.hpp"
#include "io/system/output_file.hpp"
#include "report/time_of_day.hpp"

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

    /// Before the first write: stores the time of the first sample, if the type has a place for it.
    void set_start(const TimeOfDay& start);
    /// As OutputFile::save(), with a header that covers all that has been written.
    std::optional<std::string> save();
    /// After a failure: leaves the file as it was at the last save(). Nothing more may be written.
    void abandon() noexcept;
    /// False for a pipe or a device.
    [[nodiscard]] bool is_file() const { return output_.can_seek(); }
    /// Vorbis is written in pages of a fixed size, which a steady tone takes many seconds to fill.
    [[nodiscard]] bool holds_back_audio() const { return (type_ & SF_FORMAT_SUBMASK) == SF_FORMAT_VORBIS; }
    /// The most that the type's header can declare.
    [[nodiscard]] SampleCount most_frames() const;

private:
    void hold_wav_header();
    void update_wav_header();
    void write_at(std::int64_t offset, std::span<const char> bytes);

    int type_;
    OutputFile output_;
    AudioFormat format_;
    bool roomy_ = false;
    std::string held_header_; ///< goes out with the first samples, as sox cannot recognise a pipe from the header alone
    std::int64_t position_ = 0;
    std::int64_t header_bytes_ = 0;
    std::int64_t length_ = 0; ///< with the header, and without a pad byte
    std::int64_t saved_length_ = 0;
    bool abandoned_ = false;
    std::string bext_;
    std::size_t clipped_ = 0;
    std::vector<float> frames_;
    std::vector<std::int16_t> shorts_;
    std::vector<std::int32_t> words_;
    std::optional<SoundFile> file_;
};

} // namespace natlock::app
