#include "io/audio/audio_part.hpp"

#include "io/audio/bytes.hpp"
#include "io/audio/mpeg_frames.hpp"
#include "io/audio/unreadable_audio.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace natlock::app {
namespace {

/// Small enough to stay in the processor's cache, large enough to make each system call worth while.
constexpr std::size_t block_samples = 1U << 15U;
constexpr std::int64_t endless = SF_COUNT_MAX / 4;

} // namespace

AudioPart::AudioPart(InputFile& input, const AudioFormat& raw) : input_{input}, end_{input.size().value_or(0)} {
    const auto read_pipe = [&input, frame = bytes_per_frame(raw)](std::int64_t, std::span<char> bytes) {
        const std::size_t count = input.read_some(bytes);
        return count +
               input.read(bytes.subspan(count, std::min((frame - count % frame) % frame, bytes.size() - count)));
    };
    open_plain(raw, false, input.size() ? bytes_from(0) : SoundFile::Bytes{read_pipe, {}, endless});
}

AudioPart::AudioPart(InputFile& pipe, const WavHeader& header) : input_{pipe} {
    open_piped_wav(pipe, header);
}

AudioPart::AudioPart(InputFile& input, std::int64_t begin)
    : input_{input}, begin_{begin}, end_{input.size().value_or(0)} {
    const std::string head = input.bytes_at(begin, file_type_bytes);
    const FileType* type = file_type(head);
    const Container container = type != nullptr ? type->container : Container::other;
    if (const auto header = container == Container::wav ? read_wav_header(input, begin) : std::nullopt) {
        open_wav(*header);
    } else if (container == Container::mpeg) {
        open_mpeg();
    } else if (container == Container::ogg) {
        open_ogg();
    } else if (container == Container::flac) {
        open_flac();
    } else {
        open_other(type);
    }
    if (!file_ || file_->handle() == nullptr) {
        const std::string reason = file_ ? file_->error() : "";
        if (type == nullptr || type->demuxer.empty()) {
            throw unreadable_audio(input.name(), head, reason);
        }
        open_by_ffmpeg(*type, reason);
    }
}

SoundFile::Bytes AudioPart::bytes_from(std::int64_t offset, std::string head) {
    const auto read = [this, offset, head = std::move(head)](std::int64_t position, std::span<char> bytes) {
        const std::size_t count =
            watched_ ? watched_->read(offset + position, bytes) : input_.read_at(offset + position, bytes);
        head.copy(bytes.data(), count, std::min(static_cast<std::size_t>(position), head.size()));
        return count;
    };
    return {read, {}, end_ - offset};
}

void AudioPart::open_plain(const AudioFormat& plain, bool big_endian, SoundFile::Bytes bytes) {
    if (plain.channels < 1 || plain.channels > most_channels) {
        throw Failure{fmt::format("cannot read {}: it claims {} channels, and the limits are 1 and {}", input_.name(),
                                  plain.channels, most_channels)};
    }
    format_ = plain;
    const bool piped = bytes.size == endless;
    if (!piped) {
        expected_frames_ = bytes.size / static_cast<std::int64_t>(bytes_per_frame(plain));
    }
    const int layout = SF_FORMAT_RAW | subtype_of(plain.encoding) | (big_endian ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE);
    constexpr int any_rate = 48000; // libsndfile only converts the samples
    file_.emplace(std::move(bytes), SF_INFO{0, any_rate, plain.channels, layout, 0, 0});
    if (file_->handle() == nullptr) {
        throw Failure{fmt::format("cannot read {}: {}", input_.name(), file_->error())};
    }
    const auto channels = static_cast<std::size_t>(plain.channels);
    if (plain.encoding == Encoding::s16) {
        shorts_.resize(block_samples / channels * channels);
    } else {
        // libsndfile converts in pieces of 8 KiB, which on a pipe must each be whole frames. Doubles are the widest.
        floats_.resize((piped ? 8192 / sizeof(double) : block_samples) / channels * channels);
    }
}

void AudioPart::open_by_libsndfile(SoundFile::Bytes bytes) {
    file_.emplace(std::move(bytes), SF_INFO{});
    if (file_->handle() == nullptr) {
        return;
    }
    const SF_INFO& info = file_->info();
    format_ = {Hertz{static_cast<double>(info.samplerate)}, info.channels, encoding_of(info.format)};
    if (info.frames >= 0 && info.frames < std::numeric_limits<std::int32_t>::max() * SampleCount{4096}) {
        expected_frames_ = declared_frames_ = info.frames;
    }
    const auto channels = static_cast<std::size_t>(info.channels);
    const std::size_t samples = block_samples / channels * channels;
    format_.encoding == Encoding::s16 ? shorts_.resize(samples) : floats_.resize(samples);
}

void AudioPart::open_piped_wav(InputFile& pipe, const WavHeader& header) {
    open_plain(header.format, header.big_endian,
               {[this](std::int64_t, std::span<char> bytes) { return piped_->read(bytes); }, {}, endless});
    pipe.skip(header.data_offset);
    piped_.emplace(pipe, header);
    if (header.data_bytes) {
        declared_frames_ = *header.data_bytes / static_cast<std::int64_t>(bytes_per_frame(format_));
    }
}

void AudioPart::open_wav(const WavHeader& header) {
    const std::int64_t audio = begin_ + static_cast<std::int64_t>(header.data_offset);
    const std::int64_t bytes = measure_wav_audio(input_, audio, header.data_bytes);
    end_ = audio + bytes;
    lacks_length_ = !header.data_bytes && !input_.was_pipe();
    if (!header.data_bytes || (bytes - *header.data_bytes) % riff_size_wrap != 0) {
        watched_.emplace(input_, audio, end_, Container::wav);
    }
    if (header.format.encoding == Encoding::coded) {
        open_coded_wav(header, input_.bytes_at(begin_, header.data_offset));
        return;
    }
    open_plain(header.format, header.big_endian, bytes_from(audio));
    if (header.data_bytes) {
        declared_frames_ = *header.data_bytes / static_cast<std::int64_t>(bytes_per_frame(format_));
    }
}

/// libsndfile has to read this header for itself, so it is shown one with the true sizes.
void AudioPart::open_coded_wav(const WavHeader& header, std::string head) {
    if (watched_) {
        end_ = watched_->search_to(end_);
        watched_.reset();
    }
    const std::int64_t bytes = end_ - begin_ - std::ssize(head);
    if (head.starts_with("RIFF") && bytes != header.data_bytes) {
        for (std::size_t i = 0; i < 4; ++i) {
            head[4 + i] = static_cast<char>((end_ - begin_ - 8) >> (8 * i));
            head[head.size() - 4 + i] = static_cast<char>(bytes >> (8 * i));
        }
    }
    open_by_libsndfile(bytes_from(begin_, std::move(head)));
    cut_ = header.data_bytes > bytes;
    if (header.data_bytes && bytes > 0 && bytes != header.data_bytes) {
        const double share = std::min(static_cast<double>(*header.data_bytes) / static_cast<double>(bytes), 1e6);
        declared_frames_ = std::llround(share * static_cast<double>(expected_frames_.value_or(0)));
    }
}

void AudioPart::open_mpeg() {
    FileWindow file{input_};
    const MpegRun run = measure_mpeg_run(file, begin_);
    cut_ = run.cut;
    end_ = run.cut && file.size() - run.end < longest_mpeg_frame ? file.size() : run.end;
    // With no length frame, libsndfile divides the size by that of the first frame and reads no further. So it is
    // shown a size that is ample. The decoder looks at the end of that for a tag, and must find bytes there.
    const std::int64_t real = run.end - run.begin;
    const std::int64_t shown = run.has_length ? real : real + (run.frames + 2) * longest_mpeg_frame;
    const auto read = [this, run, real](std::int64_t position, std::span<char> bytes) {
        if (position > real) {
            std::fill(bytes.begin(), bytes.end(), '\0');
            return bytes.size();
        }
        return input_.read_at(run.begin + position,
                              bytes.first(std::min(bytes.size(), static_cast<std::size_t>(real - position))));
    };
    open_by_libsndfile({read, {}, shown});
    if (!run.has_length || !run.cut) {
        // The length frame takes off the encoder's delay and padding, and a count may be out by one.
        expected_frames_ = run.has_length ? expected_frames_ : run.frames * run.frame_samples;
        declared_frames_.reset();
        least_frames_ = expected_frames_.value_or(0) - 2 * run.frame_samples;
    }
}

void AudioPart::open_ogg() {
    FileWindow file{input_};
    const OggLink link = measure_ogg_link(file, begin_);
    end_ = link.end > begin_ ? link.end : end_;
    cut_ = !link.closed;
    audio_tracks_ = link.audio_streams;
    damage_ = link.has_holes ? "pages are missing" : "";
    open_by_libsndfile(bytes_from(begin_));
    least_frames_ = std::exchange(declared_frames_, std::nullopt).value_or(0);
}

/// libsndfile is not shown the length, so that it reads every frame that there is, and objects to anything else.
void AudioPart::open_flac() {
    constexpr std::size_t length_at = 21; // 36 bits, from the middle of this byte
    constexpr std::size_t tag_search_bytes = 1U << 16U;
    std::string head = input_.bytes_at(begin_, length_at + 5);
    const auto declared = static_cast<SampleCount>(number_at(head, length_at, 5, true) & 0xF'FFFF'FFFFU);
    if (declared > 0) {
        head[length_at] = static_cast<char>(number_at(head, length_at, 1) & 0xF0U);
        head.replace(length_at + 1, 4, 4, '\0');
    }
    const std::int64_t tail = std::max(begin_ + 1, end_ - std::int64_t{tag_search_bytes});
    end_ -= static_cast<std::int64_t>(trailing_metadata(input_.bytes_at(tail, tag_search_bytes)));
    watched_.emplace(input_, begin_ + 1, end_, Container::flac);
    open_by_libsndfile(bytes_from(begin_, std::move(head)));
    expected_frames_ = declared_frames_ = declared > 0 ? std::optional{declared} : std::nullopt;
}

void AudioPart::open_other(const FileType* type) {
    FileWindow file{input_};
    const auto declared = type != nullptr ? declared_end(file, begin_, type->container) : std::nullopt;
    if (declared) {
        cut_ = *declared > end_ + 1; // a pad byte may be missing
        const std::string_view rest = file.at(*declared, file_type_bytes);
        const FileType* next = file_type(rest);
        const bool confirmed =
            (next != nullptr && next->distinct) || is_metadata(rest, *declared + std::ssize(rest) == end_);
        end_ = *declared < end_ && confirmed ? *declared : end_;
    } else if (type != nullptr && type->opening > 0) {
        end_ = find_bytes(file, begin_ + 1, input_.bytes_at(begin_, type->opening));
    }
    if (type == nullptr || !type->foreign) {
        open_by_libsndfile(bytes_from(begin_));
        least_end_ = std::min(declared.value_or(begin_ + 1), end_);
    }
    if (declared && (!file_ || file_->handle() == nullptr)) {
        end_ = std::min(*declared, end_); // ffmpeg would pass over the rest in silence
    }
}

void AudioPart::open_by_ffmpeg(const FileType& type, const std::string& reason) {
    watched_.reset();
    least_end_.reset();
    expected_frames_ = declared_frames_ = std::nullopt;
    FileWindow file{input_};
    if (begin_ > 0 || end_ < file.size()) {
        copy_.emplace(input_, begin_, end_);
    }
    ffmpeg_ = start_ffmpeg(copy_ ? *copy_ : input_, type);
    if (!ffmpeg_) {
        throw unreadable_audio(input_.name(), file.at(begin_, file_type_bytes), reason);
    }
    const std::optional<WavHeader> header = read_wav_header(ffmpeg_->output());
    if (!header || header->format.encoding != Encoding::f32) {
        const std::string error = ffmpeg_->output().peek(1).empty() ? finish_ffmpeg(*ffmpeg_).error : "";
        throw Failure{fmt::format("cannot read {}: it starts as {}, but ffmpeg cannot decode it ({})", input_.name(),
                                  type.name, error.empty() ? "it gave no samples" : error)};
    }
    open_piped_wav(ffmpeg_->output(), *header);
    format_.encoding = Encoding::coded;
}

SampleBlock AudioPart::read() {
    if (ended_) {
        return {};
    }
    const auto channels = static_cast<std::size_t>(format_.channels);
    const auto wanted = static_cast<sf_count_t>((shorts_.size() + floats_.size()) / channels);
    const sf_count_t count = shorts_.empty() ? sf_readf_float(file_->handle(), floats_.data(), wanted)
                                             : sf_readf_short(file_->handle(), shorts_.data(), wanted);
    file_->rethrow();
    if (damage_.empty() && !(damage_ = file_->error()).empty()) {
        damaged_at_ = frames_read_ + (count < wanted ? std::max<sf_count_t>(count, 0) : 0);
    }
    if (count <= 0) {
        finish();
        return {};
    }
    frames_read_ += count;
    const std::size_t samples = static_cast<std::size_t>(count) * channels;
    return shorts_.empty() ? SampleBlock{{}, std::span{floats_}.first(samples)}
                           : SampleBlock{std::span{shorts_}.first(samples), {}};
}

void AudioPart::finish() {
    ended_ = true;
    if (ffmpeg_) {
        const FfmpegOutcome outcome = finish_ffmpeg(*ffmpeg_);
        audio_tracks_ = outcome.audio_tracks;
        damage_ = outcome.error.empty() ? damage_ : "ffmpeg: " + outcome.error;
    }
    if (least_end_) {
        end_ = std::clamp(begin_ + file_->position(), *least_end_, end_);
    }
}

std::optional<std::string> AudioPart::length_fault() const {
    const auto text = [this](SampleCount frames) { return clock_text(to_seconds(frames, format_.rate)); };
    const std::string held = text(frames_read_);
    if (!damage_.empty()) {
        return fmt::format("is {}{} ({}); {} of audio was read", cut_ ? "cut short" : "cut short or damaged",
                           damaged_at_ ? " after " + text(*damaged_at_) : "", damage_, held);
    }
    if (declared_frames_ && *declared_frames_ < frames_read_) {
        return fmt::format("has a broken header, which declares {} of audio; all {} was read", text(*declared_frames_),
                           held);
    }
    if (declared_frames_ > frames_read_) {
        return fmt::format("is cut short: it holds {} of the {} that its header declares", held,
                           text(*declared_frames_));
    }
    if (cut_) {
        return fmt::format("is cut short; the {} that it holds was read", held);
    }
    if (frames_read_ < least_frames_) {
        return fmt::format("is damaged: only {} of its {} could be read", held, text(expected_frames_.value_or(0)));
    }
    if (lacks_length_) {
        return fmt::format("has a header that gives no length; all {} of its audio was read", held);
    }
    return std::nullopt;
}

std::vector<std::string> AudioPart::faults() const {
    std::vector<std::string> found;
    if (const auto fault = length_fault()) {
        found.push_back(*fault);
    }
    if (audio_tracks_ > 1) {
        found.push_back(fmt::format("has {} audio tracks, and only the first was read. For the second: {}",
                                    audio_tracks_, conversion_command(input_.name(), "-map 0:a:1 ")));
    }
    return found;
}

} // namespace natlock::app
