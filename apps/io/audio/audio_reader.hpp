#pragma once

#include "io/audio/sound_file.hpp"
#include "io/audio/wav_audio.hpp"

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

    /// The path, or "standard input".
    [[nodiscard]] const std::string& name() const { return input_.name(); }
    [[nodiscard]] const AudioFormat& format() const { return format_; }
    /// The expected length; nothing for a pipe. The audio may still end sooner.
    [[nodiscard]] std::optional<Seconds> duration() const;
    /// When the first sample was taken, if the input is a Broadcast WAV that says so.
    [[nodiscard]] const std::optional<BroadcastStart>& start() const { return start_; }

    /// Reads the next block, and gives its length in frames: 0 at the end.
    std::size_t read();
    /// One channel, from 0, of the block just read. The caller may change it in place.
    std::span<float> channel(int index);

    /// What was wrong with the input, each as a sentence that names it. Complete once read() has given 0.
    [[nodiscard]] std::vector<std::string> warnings() const;

private:
    void open_headed();
    void open_wav(const WavHeader& header);
    void open_plain(const AudioFormat& plain, bool big_endian, std::size_t offset, std::optional<std::int64_t> bytes);
    void open_by_libsndfile(SoundFile::Bytes bytes);
    void set_format(const AudioFormat& found);
    [[nodiscard]] std::optional<std::string> length_warning() const;

    InputFile input_;
    std::string head_;
    AudioFormat format_;
    std::optional<BroadcastStart> start_;
    std::optional<PipedWavAudio> piped_;
    std::optional<SoundFile> file_;

    std::optional<SampleCount> expected_frames_;
    std::optional<SampleCount> declared_frames_;
    SampleCount frames_read_ = 0;
    bool noted_as_cut_ = false;
    bool ended_ = false;
    std::size_t non_finite_ = 0;
    std::string read_error_;

    std::size_t frames_ = 0;           ///< in the present block
    std::vector<std::int16_t> shorts_; ///< the block, if it is 16-bit: we convert it faster than libsndfile
    std::vector<float> floats_;        ///< otherwise
    std::vector<std::vector<float>> channels_;
    std::vector<bool> converted_;
};

} // namespace natlock::app
