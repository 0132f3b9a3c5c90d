#include "io/audio/audio_reader.hpp"

#include "io/audio/samples.hpp"
#include "io/audio/unreadable_audio.hpp"
#include "io/errors.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace natlock::app {
namespace {

/// Small enough to stay in the processor's cache, large enough to make each system call worth while.
constexpr std::size_t block_samples = 1U << 15U;
constexpr std::size_t signature_bytes = 12;
constexpr std::int64_t endless = SF_COUNT_MAX / 4;

} // namespace

void AudioReader::set_format(const AudioFormat& found) {
    if (found.rate < lowest_sample_rate || found.rate > highest_sample_rate) {
        throw Failure{fmt::format("cannot read {}: its sample rate is {} Hz, and the limits are {} and {} Hz. {}",
                                  input_.name(), found.rate.value(), lowest_sample_rate.value(),
                                  highest_sample_rate.value(), conversion_advice(input_.name(), "-ar 48000 "))};
    }
    if (found.channels < 1 || found.channels > most_channels) {
        throw Failure{fmt::format("cannot read {}: it claims {} channels, and the limits are 1 and {}", input_.name(),
                                  found.channels, most_channels)};
    }
    format_ = found;
}

void AudioReader::open_headed() {
    // A pipe is read no further than its header, so that live audio is not kept waiting.
    std::optional<WavHeader> header;
    while (!header && head_.size() < (is_wav(head_) ? wav_search_bytes : signature_bytes)) {
        const std::size_t had = head_.size();
        head_.resize(had + std::max<std::size_t>(had, 4096));
        head_.resize(had + input_.read_some(std::span{head_}.subspan(had)));
        if (head_.size() == had) {
            break;
        }
        header = read_wav_header(head_);
    }
    if (head_.empty()) {
        throw Failure{fmt::format("cannot read {}: it is empty", input_.name())};
    }
    if (!input_.size() && (!header || header->format.encoding == Encoding::coded)) {
        if (!may_be_audio(head_)) {
            throw unreadable_audio(input_.name(), head_, "");
        }
        input_.spool(head_);
    }
    if (header) {
        start_ = header->start;
        open_wav(*header);
    } else {
        open_by_libsndfile(
            {[this](std::int64_t offset, std::span<char> bytes) { return input_.read_at(offset, bytes); },
             {},
             *input_.size()});
    }
}

void AudioReader::open_wav(const WavHeader& header) {
    if (header.format.encoding != Encoding::coded) {
        set_format(header.format);
        if (header.data_bytes) {
            declared_frames_ = *header.data_bytes / static_cast<std::int64_t>(bytes_per_frame(format_));
        }
        if (!input_.size()) {
            piped_.emplace(input_, header, head_);
        }
        open_plain(format_, header.big_endian, header.data_offset,
                   input_.size() ? std::optional{measure_wav_audio(input_, header)} : std::nullopt);
        return;
    }
    // libsndfile has to read this header for itself, so it is shown one with the true sizes.
    const std::int64_t bytes = measure_wav_audio(input_, header);
    const std::int64_t size = static_cast<std::int64_t>(header.data_offset) + bytes;
    head_.resize(header.data_offset);
    if (head_.starts_with("RIFF") && bytes != header.data_bytes) {
        for (std::size_t i = 0; i < 4; ++i) {
            head_[4 + i] = static_cast<char>((size - 8) >> (8 * i));
            head_[head_.size() - 4 + i] = static_cast<char>(bytes >> (8 * i));
        }
    }
    open_by_libsndfile({[this](std::int64_t offset, std::span<char> part) {
                            const std::size_t count = input_.read_at(offset, part);
                            head_.copy(part.data(), count, std::min(static_cast<std::size_t>(offset), head_.size()));
                            return count;
                        },
                        {},
                        size});
    if (header.data_bytes && bytes > 0 && bytes != header.data_bytes) {
        const double share = std::min(static_cast<double>(*header.data_bytes) / static_cast<double>(bytes), 1e6);
        declared_frames_ = std::llround(share * static_cast<double>(expected_frames_.value_or(0)));
    }
}

void AudioReader::open_plain(const AudioFormat& plain, bool big_endian, std::size_t offset,
                             std::optional<std::int64_t> bytes) {
    set_format(plain);
    const std::size_t frame = bytes_per_frame(format_);
    if (bytes) {
        expected_frames_ = *bytes / static_cast<std::int64_t>(frame);
    }
    const auto read = [this, offset, frame](std::int64_t position, std::span<char> part) -> std::size_t {
        if (input_.size()) {
            return input_.read_at(position + static_cast<std::int64_t>(offset), part);
        }
        if (piped_) {
            return piped_->read(part);
        }
        const std::size_t count = input_.read_some(part);
        return count + input_.read(part.subspan(count, std::min((frame - count % frame) % frame, part.size() - count)));
    };
    const int layout = SF_FORMAT_RAW | subtype_of(format_.encoding) | (big_endian ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE);
    file_.emplace(SoundFile::Bytes{read, {}, bytes.value_or(endless)},
                  SF_INFO{0, static_cast<int>(format_.rate.value()), format_.channels, layout, 0, 0});
    if (file_->handle() == nullptr) {
        throw unreadable_audio(input_.name(), head_, file_->error());
    }
}

void AudioReader::open_by_libsndfile(SoundFile::Bytes bytes) {
    file_.emplace(std::move(bytes), SF_INFO{});
    if (file_->handle() == nullptr) {
        throw unreadable_audio(input_.name(), head_, file_->error());
    }
    const SF_INFO& info = file_->info();
    set_format({Hertz{static_cast<double>(info.samplerate)}, info.channels, encoding_of(info.format)});
    if (info.frames >= 0 && info.frames < std::numeric_limits<std::int32_t>::max() * SampleCount{4096}) {
        expected_frames_ = info.frames;
    }
    // An MP3 without a Xing or Info frame has only an estimate of its length.
    const bool estimate = (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG &&
                          head_.find("Xing") == std::string::npos && head_.find("Info") == std::string::npos;
    declared_frames_ = estimate ? std::nullopt : expected_frames_;
    noted_as_cut_ = log_shows_cut(file_->log());
}

std::optional<std::string> AudioReader::length_warning() const {
    const std::string held = clock_text(to_seconds(frames_read_, format_.rate));
    const std::string declared = clock_text(to_seconds(declared_frames_.value_or(0), format_.rate));
    if (!read_error_.empty()) {
        return fmt::format("{} is cut short or damaged after {} ({}); the audio up to there was read", input_.name(),
                           held, read_error_);
    }
    if (declared_frames_ && *declared_frames_ < frames_read_) {
        return fmt::format("{} has a broken header, which declares {} of audio; all {} was read", input_.name(),
                           declared, held);
    }
    if (declared_frames_ > frames_read_) {
        return fmt::format("{} is cut short: it holds {} of the {} that its header declares", input_.name(), held,
                           declared);
    }
    if (noted_as_cut_) {
        return fmt::format("{} is cut short; the {} that it holds was read", input_.name(), held);
    }
    if (!declared_frames_ && input_.size() && read_wav_header(head_)) {
        return fmt::format("{} has a header that gives no length; all {} of its audio was read", input_.name(), held);
    }
    return frames_read_ == 0 ? std::optional{input_.name() + " holds no audio"} : std::nullopt;
}

AudioReader::AudioReader(const std::string& path, const std::optional<AudioFormat>& raw) : input_{path} {
    if (raw) {
        open_plain(*raw, false, 0, input_.size());
    } else {
        open_headed();
    }
    const auto channels = static_cast<std::size_t>(format_.channels);
    // libsndfile converts in pieces of 8 KiB, which on a pipe must each be whole frames. Doubles are the widest.
    const bool in_pieces = !input_.size() && format_.encoding != Encoding::s16;
    const std::size_t frames = std::max<std::size_t>((in_pieces ? 8192 / sizeof(double) : block_samples) / channels, 1);
    if (format_.encoding == Encoding::s16) {
        shorts_.resize(frames * channels);
    } else {
        floats_.resize(frames * channels);
    }
    channels_.assign(channels, std::vector<float>(frames));
    converted_.resize(channels);
}

std::optional<Seconds> AudioReader::duration() const {
    return expected_frames_ ? std::optional{to_seconds(*expected_frames_, format().rate)} : std::nullopt;
}

std::size_t AudioReader::read() {
    const auto wanted = static_cast<sf_count_t>(channels_.front().size());
    SNDFILE* handle = file_->handle();
    const sf_count_t count = ended_            ? 0
                             : shorts_.empty() ? sf_readf_float(handle, floats_.data(), wanted)
                                               : sf_readf_short(handle, shorts_.data(), wanted);
    file_->rethrow();
    frames_ = static_cast<std::size_t>(std::max<sf_count_t>(count, 0));
    frames_read_ += static_cast<SampleCount>(frames_);
    if (!ended_ && count < wanted) {
        read_error_ = file_->error();
        ended_ = count <= 0 || !read_error_.empty();
    }
    if (shorts_.empty()) {
        non_finite_ += silence_non_finite(std::span{floats_}.first(frames_ * channels_.size()));
    }
    std::fill(converted_.begin(), converted_.end(), false);
    return frames_;
}

std::span<float> AudioReader::channel(int index) {
    const auto first = static_cast<std::size_t>(index);
    const std::size_t stride = channels_.size();
    if (stride == 1 && shorts_.empty()) {
        return std::span{floats_}.first(frames_);
    }
    const std::span<float> samples = std::span{channels_.at(first)}.first(frames_);
    if (!converted_[first]) {
        converted_[first] = true;
        if (shorts_.empty()) {
            for (std::size_t i = 0; i < samples.size(); ++i) {
                samples[i] = floats_[first + i * stride];
            }
        } else {
            take_channel(std::span{shorts_}.subspan(first), stride, samples);
        }
    }
    return samples;
}

std::vector<std::string> AudioReader::warnings() const {
    std::vector<std::string> warnings;
    if (const auto warning = ended_ ? length_warning() : std::nullopt) {
        warnings.push_back(*warning);
    }
    if (non_finite_ > 0) {
        warnings.push_back(fmt::format(
            "{} has samples that are NaN or infinite ({} in all); they were taken as silence", name(), non_finite_));
    }
    return warnings;
}

} // namespace natlock::app
