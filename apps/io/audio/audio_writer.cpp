#include "io/audio/audio_writer.hpp"

#include "io/audio/samples.hpp"
#include "io/audio/sound_file.hpp"
#include "io/audio/wav_header.hpp"
#include "io/errors.hpp"
#include "io/system/output_file.hpp"
#include "io/text/numbers.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <utility>

#include <unistd.h>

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
struct AudioWriter::State {
    State(const std::string& path, const std::vector<std::string>& others)
        : type{type_for(path)}, output{path, others} {}

    void write_at(std::int64_t offset, std::span<const char> bytes) {
        if (offset != position && lseek(output.descriptor(), offset, SEEK_SET) < 0) {
            throw system_failure("seek in", output.name());
        }
        if (held_header.empty()) {
            output.write(bytes);
        } else {
            output.write(std::exchange(held_header, {}).append(bytes.data(), bytes.size()));
        }
        position = offset + static_cast<std::int64_t>(bytes.size());
    }

    int type;
    OutputFile output;
    AudioFormat format;
    bool roomy = false;
    std::string held_header; ///< goes out with the first samples, as sox cannot recognise a pipe from the header alone
    std::int64_t position = 0;
    std::int64_t header_bytes = 0;
    std::size_t clipped = 0;
    std::vector<std::int16_t> shorts;
    std::vector<std::int32_t> words;
    std::optional<SoundFile> file;
};

AudioWriter::AudioWriter(const std::string& path, const AudioFormat& format, const std::vector<std::string>& others,
                         std::optional<Seconds> length)
    : state_{std::make_unique<State>(path, others)} {
    State& state = *state_;
    if (isatty(state.output.descriptor()) == 1) {
        throw UsageError{"will not write audio to a terminal: name a file, or use a pipe"};
    }
    state.format = {format.rate, format.channels, nearest_encoding(state.type, format.encoding)};
    int layout = state.type == our_wav || state.type == SF_FORMAT_RAW ? SF_FORMAT_RAW | SF_ENDIAN_LITTLE : state.type;
    layout |= state.format.encoding == Encoding::coded ? 0 : subtype_of(state.format.encoding);
    if (state.type == our_wav) {
        state.roomy = state.output.can_seek() &&
                      (!length || *length * format.rate * static_cast<double>(bytes_per_frame(state.format)) >
                                      0.9 * largest_riff_data);
        state.held_header = make_wav_header(state.format, std::nullopt, state.roomy);
        state.header_bytes = state.position = std::ssize(state.held_header);
    }
    const auto write = [&state](std::int64_t offset, std::span<const char> bytes) {
        state.write_at(state.header_bytes + offset, bytes);
    };
    state.file.emplace(SoundFile::Bytes{{}, write, 0},
                       SF_INFO{0, static_cast<int>(format.rate.value()), format.channels, layout, 0, 0});
    if (state.file->handle() == nullptr) {
        throw Failure{fmt::format("cannot write {} with {} channel(s) at {} Hz: {}", state.output.name(),
                                  format.channels, format.rate.value(), state.file->error())};
    }
}

AudioWriter::~AudioWriter() = default;

void AudioWriter::write(std::span<const float> samples) {
    State& state = *state_;
    const auto count = static_cast<sf_count_t>(samples.size());
    sf_count_t written = 0;
    switch (const Encoding encoding = state.format.encoding) {
    case Encoding::s16:
    case Encoding::a_law:
    case Encoding::mu_law:
        state.shorts.resize(samples.size());
        state.clipped += quantise(samples, state.shorts);
        written = sf_write_short(state.file->handle(), state.shorts.data(), count);
        break;
    case Encoding::u8:
    case Encoding::s24:
    case Encoding::s32:
        state.words.resize(samples.size());
        state.clipped += quantise(samples, state.words, static_cast<int>(8 * bytes_per_sample(encoding)));
        written = sf_write_int(state.file->handle(), state.words.data(), count);
        break;
    default:
        written = sf_write_float(state.file->handle(), samples.data(), count);
    }
    state.file->rethrow();
    if (written != count) {
        throw Failure{fmt::format("cannot write to {}: {}", state.output.name(), state.file->error())};
    }
}

void AudioWriter::commit() {
    State& state = *state_;
    state.file->close();
    state.output.write(std::exchange(state.held_header, {}));
    if (state.type == our_wav && state.output.can_seek()) {
        const std::int64_t bytes = state.position - state.header_bytes;
        if (bytes % 2 == 1) {
            state.write_at(state.position, std::array{'\0'});
        }
        const bool fits = state.roomy || bytes <= largest_riff_data;
        state.write_at(0, make_wav_header(state.format, fits ? std::optional{bytes} : std::nullopt, state.roomy));
    }
    state.output.commit();
    if (state.clipped > 0) {
        warn(fmt::format("{} samples were beyond full scale, and are clipped in {}", state.clipped,
                         state.output.name()));
    }
}

} // namespace natlock::app
