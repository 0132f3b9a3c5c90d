#pragma once

#include "io/audio/ffmpeg.hpp"
#include "io/audio/part_extent.hpp"
#include "io/audio/sound_file.hpp"
#include "io/audio/wav_audio.hpp"

#include <vector>

namespace natlock::app {

/// Interleaved samples, in one span or the other. We convert 16-bit samples faster than libsndfile does.
struct SampleBlock {
    std::span<std::int16_t> shorts;
    std::span<float> floats;

    [[nodiscard]] std::size_t size() const { return shorts.size() + floats.size(); }
};

/// One recording with one header. Most inputs are a single part. It throws a Failure if it cannot be opened.
class AudioPart {
public:
    /// Samples with no header, little-endian.
    AudioPart(InputFile& input, const AudioFormat& raw);
    /// A WAV file that is not `coded`, at the front of a pipe.
    AudioPart(InputFile& pipe, const WavHeader& header);
    /// Whatever starts at a place in an input that has a size.
    AudioPart(InputFile& input, std::int64_t begin);

    [[nodiscard]] const AudioFormat& format() const { return format_; }
    [[nodiscard]] std::optional<SampleCount> expected_frames() const { return expected_frames_; }
    /// The place in the input at which anything further starts. It is sure only once read() has given nothing.
    [[nodiscard]] std::int64_t end() const { return watched_ ? watched_->end() : end_; }

    /// The next block, which lasts until the next call. It is empty at the end.
    SampleBlock read();
    /// What was wrong, each as a sentence that lacks its subject: "is cut short". Call it at the end.
    [[nodiscard]] std::vector<std::string> faults() const;

private:
    void open_piped_wav(InputFile& pipe, const WavHeader& header);
    void open_wav(const WavHeader& header);
    void open_coded_wav(const WavHeader& header, std::string head);
    void open_mpeg();
    void open_ogg();
    void open_flac();
    void open_other(const FileType* type);
    void open_by_ffmpeg(const FileType& type, const std::string& reason);
    void open_plain(const AudioFormat& plain, bool big_endian, SoundFile::Bytes bytes);
    void open_by_libsndfile(SoundFile::Bytes bytes);
    /// From a place to the end of the part, with `head` in place of the first bytes.
    SoundFile::Bytes bytes_from(std::int64_t offset, std::string head = "");
    void finish();
    [[nodiscard]] std::optional<std::string> length_fault() const;

    InputFile& input_;
    std::int64_t begin_ = 0;
    std::int64_t end_ = 0;
    AudioFormat format_;

    std::optional<InputFile> copy_; ///< of this part alone, for ffmpeg
    std::unique_ptr<ChildProcess> ffmpeg_;
    std::optional<PipedWavAudio> piped_;
    std::optional<WatchedBytes> watched_;
    std::optional<SoundFile> file_;
    std::vector<std::int16_t> shorts_;
    std::vector<float> floats_;

    std::optional<SampleCount> expected_frames_;
    std::optional<SampleCount> declared_frames_;
    SampleCount frames_read_ = 0;
    bool ended_ = false;
    bool cut_ = false;             ///< its bytes stop too soon
    bool lacks_length_ = false;    ///< a WAV file that was written as a stream
    SampleCount least_frames_ = 0; ///< fewer than this show damage, where no exact length is declared
    /// Where only libsndfile knows the layout: the part ends here or where libsndfile stops, whichever is later.
    std::optional<std::int64_t> least_end_;
    int audio_tracks_ = 1;
    std::string damage_; ///< the first sign of it
    std::optional<SampleCount> damaged_at_;
};

} // namespace natlock::app
