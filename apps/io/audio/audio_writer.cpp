#include "io/audio/audio_writer.hpp"

#include "io/audio/samples.hpp"
#include "io/audio/wav_header.hpp"
#include "io/errors.hpp"
#include "report/terminal.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace natlock::app {
namespace {

constexpr int our_wav = SF_FORMAT_WAV;

int type_for(const std::string& path) {
    constexpr std::array<std::pair<std::string_view, int>, 14> types{
        {{".flac", SF_FORMAT_FLAC},
         {".aiff", SF_FORMAT_AIFF},
         {".aif", SF_FORMAT_AIFF},
         {".aifc", SF_FORMAT_AIFF},
         {".w64", SF_FORMAT_W64},
         {".rf64", SF_FORMAT_RF64},
         {".caf", SF_FORMAT_CAF},
         {".au", SF_FORMAT_AU},
         {".raw", SF_FORMAT_RAW},
         {".pcm", SF_FORMAT_RAW},
         {".ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
         {".oga", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
         {".opus", SF_FORMAT_OGG | SF_FORMAT_OPUS},
         {".mp3", SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III}}};
    const std::string name = lower_case(path);
    for (const auto& [extension, type] : types) {
        if (name.ends_with(extension)) {
            return type;
        }
    }
    for (const std::string_view extension : {".m4a", ".mp4", ".aac", ".wma", ".webm", ".mka", ".amr"}) {
        if (name.ends_with(extension)) {
            throw UsageError{
                fmt::format("cannot write {} files: write a .wav file, and convert it with ffmpeg", extension)};
        }
    }
    return our_wav;
}

Encoding nearest_encoding(int type, Encoding wanted) {
    if ((type & SF_FORMAT_SUBMASK) != 0) {
        return Encoding::coded;
    }
    if (type == SF_FORMAT_FLAC) {
        return bytes_per_sample(wanted) > 2 ? Encoding::s24 : Encoding::s16;
    }
    const SF_INFO trial{0, 48000, 1, wanted == Encoding::coded ? 0 : type | subtype_of(wanted), 0, 0};
    return sf_format_check(&trial) != 0 ? wanted : Encoding::s16;
}

} // namespace

// We write a WAV file's header ourselves, as libsndfile will not write one to a pipe; it codes the samples.
AudioWriter::AudioWriter(const std::string& path, const AudioFormat& format, const std::vector<std::string>& others,
                         std::optional<Seconds> length)
    : type_{type_for(path)}, output_{path, others, OutputKind::audio} {
    if (output_.is_terminal()) {
        throw UsageError{"will not write audio to a terminal: name a file, or use a pipe"};
    }
    format_ = {format.rate, format.channels, nearest_encoding(type_, format.encoding)};
    int layout = type_ == our_wav || type_ == SF_FORMAT_RAW ? SF_FORMAT_RAW | SF_ENDIAN_LITTLE : type_;
    layout |= format_.encoding == Encoding::coded ? 0 : subtype_of(format_.encoding);
    if (type_ == our_wav) {
        roomy_ = output_.can_seek() &&
                 (!length ||
                  *length * format.rate * static_cast<double>(bytes_per_frame(format_)) > 0.9 * largest_riff_data);
        hold_wav_header();
    }
    const auto write = [this](std::int64_t offset, std::span<const char> bytes) {
        if (!abandoned_) {
            write_at(header_bytes_ + offset, bytes);
            length_ = std::max(length_, position_);
        }
    };
    file_.emplace(SoundFile::Bytes{{}, write, 0},
                  SF_INFO{0, static_cast<int>(format.rate.value()), format.channels, layout, 0, 0});
    if (file_->handle() == nullptr) {
        throw Failure{fmt::format("cannot write {} with {} channel(s) at {} Hz: {}", output_.name(), format.channels,
                                  format.rate.value(), file_->error())};
    }
}

void AudioWriter::hold_wav_header() {
    held_header_ = make_wav_header(format_, std::nullopt, roomy_, bext_);
    header_bytes_ = position_ = length_ = std::ssize(held_header_);
}

void AudioWriter::update_wav_header() {
    output_.write(std::exchange(held_header_, {}));
    if (type_ == our_wav && output_.can_seek()) {
        const std::int64_t bytes = length_ - header_bytes_;
        if (bytes % 2 == 1) {
            write_at(length_, std::array{'\0'});
        }
        const bool fits = roomy_ || bytes <= largest_riff_data;
        write_at(0, make_wav_header(format_, fits ? std::optional{bytes} : std::nullopt, roomy_, bext_));
    }
}

void AudioWriter::set_start(const TimeOfDay& start) {
    const int container = type_ & SF_FORMAT_TYPEMASK;
    if (type_ == our_wav) {
        bext_ = make_broadcast_start(start, format_.rate);
        hold_wav_header();
    } else if (container == SF_FORMAT_FLAC || container == SF_FORMAT_OGG) {
        sf_set_string(file_->handle(), SF_STR_DATE, start.iso_text().c_str());
    }
}

std::optional<std::string> AudioWriter::save() {
    // The compressed types can be read without their length, and their headers may be written only once.
    constexpr std::array with_length{SF_FORMAT_AIFF, SF_FORMAT_W64, SF_FORMAT_RF64, SF_FORMAT_CAF, SF_FORMAT_AU};
    if (is_file() && std::find(with_length.begin(), with_length.end(), type_) != with_length.end()) {
        sf_command(file_->handle(), SFC_UPDATE_HEADER_NOW, nullptr, 0);
        file_->rethrow();
    }
    if ((type_ & SF_FORMAT_SUBMASK) == SF_FORMAT_OPUS && saved_length_ == 0) {
        double page_ms = 250; // libsndfile would hold back a second
        sf_command(file_->handle(), SFC_SET_OGG_PAGE_LATENCY_MS, &page_ms, sizeof page_ms);
    }
    update_wav_header();
    saved_length_ = length_ + (type_ == our_wav ? length_ % 2 : 0);
    return output_.save();
}

void AudioWriter::abandon() noexcept {
    abandoned_ = true;
    output_.truncate(saved_length_);
}

SampleCount AudioWriter::most_frames() const {
    constexpr std::int64_t largest_aiff_data = 0x7FFF'0000; // its sizes are signed, of 32 bits
    return type_ == SF_FORMAT_AIFF ? largest_aiff_data / static_cast<std::int64_t>(bytes_per_frame(format_))
                                   : std::numeric_limits<SampleCount>::max();
}

void AudioWriter::write_at(std::int64_t offset, std::span<const char> bytes) {
    if (offset != position_) {
        output_.seek(offset);
    }
    if (held_header_.empty()) {
        output_.write(bytes);
    } else {
        output_.write(std::exchange(held_header_, {}).append(bytes.data(), bytes.size()));
    }
    position_ = offset + static_cast<std::int64_t>(bytes.size());
}

void AudioWriter::write_channel(std::size_t channel, std::span<const float> samples) {
    const auto channels = static_cast<std::size_t>(format_.channels);
    frames_.resize(channels > 1 ? samples.size() * channels : 0);
    for (std::size_t i = 0; channels > 1 && i < samples.size(); ++i) {
        frames_[i * channels + channel] = samples[i];
    }
    if (channel + 1 == channels) {
        write(channels > 1 ? frames_ : samples);
    }
}

void AudioWriter::write(std::span<const float> samples) {
    const auto count = static_cast<sf_count_t>(samples.size());
    sf_count_t written = 0;
    switch (const Encoding encoding = format_.encoding) {
    case Encoding::s16:
    case Encoding::a_law:
    case Encoding::mu_law:
        shorts_.resize(samples.size());
        clipped_ += quantise(samples, shorts_);
        written = sf_write_short(file_->handle(), shorts_.data(), count);
        break;
    case Encoding::u8:
    case Encoding::s24:
    case Encoding::s32:
        words_.resize(samples.size());
        clipped_ += quantise(samples, words_, static_cast<int>(8 * bytes_per_sample(encoding)));
        written = sf_write_int(file_->handle(), words_.data(), count);
        break;
    default:
        written = sf_write_float(file_->handle(), samples.data(), count);
    }
    file_->rethrow();
    if (written != count) {
        throw Failure{fmt::format("cannot write to {}: {}", output_.name(), file_->error())};
    }
}

void AudioWriter::commit() {
    file_->close();
    update_wav_header();
    output_.commit();
    if (clipped_ > 0) {
        warn(fmt::format("{} samples were beyond full scale, and are clipped in {}", clipped_, output_.name()));
    }
}

} // namespace natlock::app
