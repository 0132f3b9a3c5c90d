#include "io/audio/audio_reader.hpp"

#include "io/audio/samples.hpp"
#include "io/audio/sound_file.hpp"
#include "io/audio/unreadable_audio.hpp"
#include "io/audio/wav_audio.hpp"
#include "io/errors.hpp"
#include "report/terminal.hpp"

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

struct AudioReader::State {
    explicit State(const std::string& path) : input{path} {}

    void open_headed();
    void open_wav(const WavHeader& header);
    void open_plain(const AudioFormat& plain, bool big_endian, std::size_t offset, std::optional<std::int64_t> bytes);
    void open_by_libsndfile(SoundFile::Bytes bytes);
    void set_format(const AudioFormat& found);
    [[nodiscard]] std::optional<std::string> length_warning() const;

    InputFile input;
    std::string head;
    AudioFormat format;
    std::optional<PipedWavAudio> piped;
    std::optional<SoundFile> file;

    std::optional<SampleCount> expected_frames;
    std::optional<SampleCount> declared_frames;
    SampleCount frames_read = 0;
    bool noted_as_cut = false;
    bool ended = false;
    std::size_t non_finite = 0;
    std::string read_error;

    std::size_t frames = 0;           ///< in the present block
    std::vector<std::int16_t> shorts; ///< the block, if it is 16-bit: we convert it faster than libsndfile
    std::vector<float> floats;        ///< otherwise
    std::vector<std::vector<float>> channels;
    std::vector<bool> converted;
};

void AudioReader::State::set_format(const AudioFormat& found) {
    if (found.rate < lowest_sample_rate || found.rate > highest_sample_rate) {
        throw Failure{fmt::format("cannot read {}: its sample rate is {} Hz, and the limits are {} and {} Hz. {}",
                                  input.name(), found.rate.value(), lowest_sample_rate.value(),
                                  highest_sample_rate.value(), conversion_advice(input.name(), "-ar 48000 "))};
    }
    if (found.channels < 1 || found.channels > most_channels) {
        throw Failure{fmt::format("cannot read {}: it claims {} channels, and the limits are 1 and {}", input.name(),
                                  found.channels, most_channels)};
    }
    format = found;
}

void AudioReader::State::open_headed() {
    // A pipe is read no further than its header, so that live audio is not kept waiting.
    std::optional<WavHeader> header;
    while (!header && head.size() < (is_wav(head) ? wav_search_bytes : signature_bytes)) {
        const std::size_t had = head.size();
        head.resize(had + std::max<std::size_t>(had, 4096));
        head.resize(had + input.read_some(std::span{head}.subspan(had)));
        if (head.size() == had) {
            break;
        }
        header = read_wav_header(head);
    }
    if (head.empty()) {
        throw Failure{fmt::format("cannot read {}: it is empty", input.name())};
    }
    if (!input.size() && (!header || header->format.encoding == Encoding::coded)) {
        if (!may_be_audio(head)) {
            throw unreadable_audio(input.name(), head, "");
        }
        input.spool(head);
    }
    if (header) {
        open_wav(*header);
    } else {
        open_by_libsndfile({[this](std::int64_t offset, std::span<char> bytes) { return input.read_at(offset, bytes); },
                            {},
                            *input.size()});
    }
}

void AudioReader::State::open_wav(const WavHeader& header) {
    if (header.format.encoding != Encoding::coded) {
        set_format(header.format);
        if (header.data_bytes) {
            declared_frames = *header.data_bytes / static_cast<std::int64_t>(bytes_per_frame(format));
        }
        if (!input.size()) {
            piped.emplace(input, header, head);
        }
        open_plain(format, header.big_endian, header.data_offset,
                   input.size() ? std::optional{measure_wav_audio(input, header)} : std::nullopt);
        return;
    }
    // libsndfile has to read this header for itself, so it is shown one with the true sizes.
    const std::int64_t bytes = measure_wav_audio(input, header);
    const std::int64_t size = static_cast<std::int64_t>(header.data_offset) + bytes;
    head.resize(header.data_offset);
    if (head.starts_with("RIFF") && bytes != header.data_bytes) {
        for (std::size_t i = 0; i < 4; ++i) {
            head[4 + i] = static_cast<char>((size - 8) >> (8 * i));
            head[head.size() - 4 + i] = static_cast<char>(bytes >> (8 * i));
        }
    }
    open_by_libsndfile({[this](std::int64_t offset, std::span<char> part) {
                            const std::size_t count = input.read_at(offset, part);
                            head.copy(part.data(), count, std::min(static_cast<std::size_t>(offset), head.size()));
                            return count;
                        },
                        {},
                        size});
    if (header.data_bytes && bytes > 0 && bytes != header.data_bytes) {
        const double share = std::min(static_cast<double>(*header.data_bytes) / static_cast<double>(bytes), 1e6);
        declared_frames = std::llround(share * static_cast<double>(expected_frames.value_or(0)));
    }
}

void AudioReader::State::open_plain(const AudioFormat& plain, bool big_endian, std::size_t offset,
                                    std::optional<std::int64_t> bytes) {
    set_format(plain);
    const std::size_t frame = bytes_per_frame(format);
    if (bytes) {
        expected_frames = *bytes / static_cast<std::int64_t>(frame);
    }
    const auto read = [this, offset, frame](std::int64_t position, std::span<char> part) -> std::size_t {
        if (input.size()) {
            return input.read_at(position + static_cast<std::int64_t>(offset), part);
        }
        if (piped) {
            return piped->read(part);
        }
        const std::size_t count = input.read_some(part);
        return count + input.read(part.subspan(count, std::min((frame - count % frame) % frame, part.size() - count)));
    };
    const int layout = SF_FORMAT_RAW | subtype_of(format.encoding) | (big_endian ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE);
    file.emplace(SoundFile::Bytes{read, {}, bytes.value_or(endless)},
                 SF_INFO{0, static_cast<int>(format.rate.value()), format.channels, layout, 0, 0});
    if (file->handle() == nullptr) {
        throw unreadable_audio(input.name(), head, file->error());
    }
}

void AudioReader::State::open_by_libsndfile(SoundFile::Bytes bytes) {
    file.emplace(std::move(bytes), SF_INFO{});
    if (file->handle() == nullptr) {
        throw unreadable_audio(input.name(), head, file->error());
    }
    const SF_INFO& info = file->info();
    set_format({Hertz{static_cast<double>(info.samplerate)}, info.channels, encoding_of(info.format)});
    if (info.frames >= 0 && info.frames < std::numeric_limits<std::int32_t>::max() * SampleCount{4096}) {
        expected_frames = info.frames;
    }
    // An MP3 without a Xing or Info frame has only an estimate of its length.
    const bool estimate = (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG &&
                          head.find("Xing") == std::string::npos && head.find("Info") == std::string::npos;
    declared_frames = estimate ? std::nullopt : expected_frames;
    noted_as_cut = log_shows_cut(file->log());
}

std::optional<std::string> AudioReader::State::length_warning() const {
    const std::string held = clock_text(to_seconds(frames_read, format.rate));
    const std::string declared = clock_text(to_seconds(declared_frames.value_or(0), format.rate));
    if (!read_error.empty()) {
        return fmt::format("{} is cut short or damaged after {} ({}); the audio up to there was read", input.name(),
                           held, read_error);
    }
    if (declared_frames && *declared_frames < frames_read) {
        return fmt::format("{} has a broken header, which declares {} of audio; all {} was read", input.name(),
                           declared, held);
    }
    if (declared_frames > frames_read) {
        return fmt::format("{} is cut short: it holds {} of the {} that its header declares", input.name(), held,
                           declared);
    }
    if (noted_as_cut) {
        return fmt::format("{} is cut short; the {} that it holds was read", input.name(), held);
    }
    if (!declared_frames && input.size() && read_wav_header(head)) {
        return fmt::format("{} has a header that gives no length; all {} of its audio was read", input.name(), held);
    }
    return frames_read == 0 ? std::optional{input.name() + " holds no audio"} : std::nullopt;
}

AudioReader::AudioReader(const std::string& path, const std::optional<AudioFormat>& raw)
    : state_{std::make_unique<State>(path)} {
    State& state = *state_;
    if (raw) {
        state.open_plain(*raw, false, 0, state.input.size());
    } else {
        state.open_headed();
    }
    const auto channels = static_cast<std::size_t>(state.format.channels);
    // libsndfile converts in pieces of 8 KiB, which on a pipe must each be whole frames. Doubles are the widest.
    const bool in_pieces = !state.input.size() && state.format.encoding != Encoding::s16;
    const std::size_t frames = std::max<std::size_t>((in_pieces ? 8192 / sizeof(double) : block_samples) / channels, 1);
    if (state.format.encoding == Encoding::s16) {
        state.shorts.resize(frames * channels);
    } else {
        state.floats.resize(frames * channels);
    }
    state.channels.assign(channels, std::vector<float>(frames));
    state.converted.resize(channels);
}

AudioReader::~AudioReader() = default;

const std::string& AudioReader::name() const {
    return state_->input.name();
}

const AudioFormat& AudioReader::format() const {
    return state_->format;
}

std::optional<Seconds> AudioReader::duration() const {
    return state_->expected_frames ? std::optional{to_seconds(*state_->expected_frames, format().rate)} : std::nullopt;
}

std::size_t AudioReader::read() {
    State& state = *state_;
    const auto wanted = static_cast<sf_count_t>(state.channels.front().size());
    SNDFILE* handle = state.file->handle();
    const sf_count_t count = state.ended            ? 0
                             : state.shorts.empty() ? sf_readf_float(handle, state.floats.data(), wanted)
                                                    : sf_readf_short(handle, state.shorts.data(), wanted);
    state.file->rethrow();
    state.frames = static_cast<std::size_t>(std::max<sf_count_t>(count, 0));
    state.frames_read += static_cast<SampleCount>(state.frames);
    if (!state.ended && count < wanted) {
        state.read_error = state.file->error();
        state.ended = count <= 0 || !state.read_error.empty();
    }
    if (state.shorts.empty()) {
        state.non_finite += silence_non_finite(std::span{state.floats}.first(state.frames * state.channels.size()));
    }
    std::fill(state.converted.begin(), state.converted.end(), false);
    return state.frames;
}

std::span<float> AudioReader::channel(int index) {
    State& state = *state_;
    const auto first = static_cast<std::size_t>(index);
    const std::size_t stride = state.channels.size();
    if (stride == 1 && state.shorts.empty()) {
        return std::span{state.floats}.first(state.frames);
    }
    const std::span<float> samples = std::span{state.channels.at(first)}.first(state.frames);
    if (!state.converted[first]) {
        state.converted[first] = true;
        if (state.shorts.empty()) {
            for (std::size_t i = 0; i < samples.size(); ++i) {
                samples[i] = state.floats[first + i * stride];
            }
        } else {
            take_channel(std::span{state.shorts}.subspan(first), stride, samples);
        }
    }
    return samples;
}

std::vector<std::string> AudioReader::warnings() const {
    std::vector<std::string> warnings;
    if (const auto warning = state_->ended ? state_->length_warning() : std::nullopt) {
        warnings.push_back(*warning);
    }
    if (state_->non_finite > 0) {
        warnings.push_back(
            fmt::format("{} has samples that are NaN or infinite ({} in all); they were taken as silence", name(),
                        state_->non_finite));
    }
    return warnings;
}

} // namespace natlock::app
