#include "io/raw_video.hpp"

#include "io/audio/samples.hpp"
#include "io/errors.hpp"
#include "io/text/text_encoding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>

namespace natlock::app {
namespace {

static_assert(std::endian::native == std::endian::little);

/// Two lines of doubles at the highest rate, which is enough to tell the encoding.
constexpr std::size_t buffer_bytes = 1U << 18U;
/// A float beyond this is no sample, and its square could overflow.
constexpr float largest_volts = 1e6F;

/// Calls a function with a zero of the type in which an encoding's samples are stored.
template <class Function>
void with_sample_type(VideoEncoding encoding, Function function) {
    switch (encoding) {
    case VideoEncoding::s16: // NOLINT(bugprone-branch-clone): the types differ
        return function(std::int16_t{});
    case VideoEncoding::u16:
        return function(std::uint16_t{});
    case VideoEncoding::s8:
        return function(std::int8_t{});
    case VideoEncoding::u8:
        return function(std::uint8_t{});
    case VideoEncoding::f32:
        return function(float{});
    case VideoEncoding::f64:
        return function(double{});
    }
}

template <std::integral Sample>
constexpr float counts_a_volt = std::numeric_limits<std::make_signed_t<Sample>>::max();
template <std::integral Sample>
constexpr float zero_count = std::is_signed_v<Sample> ? 0 : counts_a_volt<Sample> + 1;

template <class Sample>
Sample sample_at(std::string_view bytes, std::size_t index) {
    Sample sample{};
    std::memcpy(&sample, bytes.data() + index * sizeof sample, sizeof sample);
    return sample;
}

/// Within half a step, by the golden ratio. Without it, an 8-bit burst at four samples a cycle is rounded alike on
/// every line, which turns it by up to a degree.
float dither(std::size_t index) {
    return static_cast<float>(static_cast<std::int16_t>(index * 40503U)) / 65600;
}

/// Other encodings, read as floats, have wild exponents. It looks at every `stride`th sample.
template <std::floating_point Sample>
bool holds_floats(std::string_view bytes, std::size_t stride) {
    std::size_t likely = 0;
    std::size_t wild = 0;
    for (std::size_t i = 0; i < bytes.size() / sizeof(Sample); i += stride) {
        const Sample size = std::abs(sample_at<Sample>(bytes, i));
        likely += size > 1e-4F && size < largest_volts ? 1U : 0U;
        wild += size >= largest_volts || (size > 0 && size < std::numeric_limits<float>::min()) ? 1U : 0U;
    }
    return likely > 100 * wild;
}

/// In 8-bit samples the even and the odd bytes trace the same waveform. In 16-bit samples they do not.
template <class Byte>
bool byte_lanes_agree(std::string_view bytes) {
    constexpr std::size_t group = 32;
    std::size_t different = 0;
    std::array<std::int64_t, 2> travelled{};
    for (std::size_t start = 0; start + group <= bytes.size(); start += group) {
        int excess = 0;
        for (std::size_t i = start; i < start + group; i += 2) {
            excess += sample_at<Byte>(bytes, i) - sample_at<Byte>(bytes, i + 1);
        }
        for (std::size_t lane = 0; lane < 2; ++lane) {
            const std::size_t first = start + lane;
            travelled[lane] += std::abs(sample_at<Byte>(bytes, first + group / 2) - sample_at<Byte>(bytes, first));
        }
        const bool steady_word = bytes.substr(start, group - 2) == bytes.substr(start + 2, group - 2);
        different += std::abs(excess) > (steady_word ? 0 : 256) ? 1U : 0U;
    }
    // Faint noise in 16 bits has like means in both lanes too, but it moves the low byte more.
    return 100 * different < bytes.size() / group && 2 * travelled[0] < 3 * travelled[1];
}

/// The sum of all steps. Samples read with the wrong sign leap across the whole range.
template <class Sample>
std::int64_t travel(std::string_view bytes) {
    std::int64_t sum = 0;
    for (std::size_t i = 1; i < bytes.size() / sizeof(Sample); ++i) {
        sum += std::abs(sample_at<Sample>(bytes, i) - sample_at<Sample>(bytes, i - 1));
    }
    return sum;
}

/// In 16-bit video the high byte traces the waveform and the low byte leaps about.
bool high_byte_is_first(std::string_view bytes) {
    std::array<std::int64_t, 2> travelled{};
    int largest_first_step = 0;
    for (std::size_t i = 2; i < bytes.size(); ++i) {
        const int step = std::abs(static_cast<std::int8_t>(bytes[i] - bytes[i - 2])); // the shorter way round
        travelled[i % 2] += step;
        largest_first_step = std::max(largest_first_step, i % 2 == 0 ? step : 0);
    }
    // A first byte that hardly moves is the padding of an 8-bit sample.
    return largest_first_step > 2 && 2 * travelled[1] > 3 * travelled[0];
}

bool is_text(std::string_view bytes) {
    // A dead 8-bit input can be all printable characters, but it has no line ends.
    bool has_lines = false;
    for (std::string_view rest = bytes; rest.size() > 3;) {
        const bool gap = std::string_view{"\t\r\n"}.find(rest.front()) != std::string_view::npos;
        const std::size_t length = utf8_length(rest);
        if (length == 0 || (!gap && static_cast<unsigned char>(rest.front()) < ' ')) {
            return false;
        }
        has_lines = has_lines || rest.front() == '\n';
        rest.remove_prefix(length);
    }
    return has_lines;
}

/// The mean step between samples over their mean deviation: 1.3 or more for noise, and well under 1 for video.
double roughness(std::span<const float> samples) {
    const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(samples.size());
    double steps = 0;
    double deviations = 0;
    for (std::size_t i = 1; i < samples.size(); ++i) {
        steps += std::abs(samples[i] - samples[i - 1]);
        deviations += std::abs(samples[i] - mean);
    }
    return deviations > 0 ? steps / deviations : std::numeric_limits<double>::infinity();
}

double roughness(std::string_view bytes, VideoEncoding encoding) {
    std::vector<float> samples(bytes.size() / bytes_a_sample(encoding));
    unpack_video(bytes, encoding, samples);
    return roughness(samples);
}

/// Of the 16-bit word at a place in each group of bytes.
double roughness(std::string_view bytes, std::size_t group, std::size_t place) {
    std::vector<float> samples;
    for (; bytes.size() >= group; bytes.remove_prefix(group)) {
        samples.push_back(sample_at<std::int16_t>(bytes.substr(place), 0));
    }
    return roughness(samples);
}

/// Alone, or in Ogg.
bool is_flac(std::string_view head) {
    constexpr std::size_t first_ogg_packet = 28;
    return head.starts_with("fLaC") || (head.starts_with("OggS") && head.find("\177FLAC") == first_ogg_packet);
}

} // namespace

std::vector<std::pair<std::string, VideoEncoding>> video_encodings() {
    return {{"s16", VideoEncoding::s16}, {"u16", VideoEncoding::u16}, {"s8", VideoEncoding::s8},
            {"u8", VideoEncoding::u8},   {"f32", VideoEncoding::f32}, {"f64", VideoEncoding::f64}};
}

std::size_t bytes_a_sample(VideoEncoding encoding) {
    std::size_t size = 0;
    with_sample_type(encoding, [&size](auto sample) { size = sizeof sample; });
    return size;
}

std::string name_of(VideoEncoding encoding) {
    return video_encodings()[static_cast<std::size_t>(encoding)].first;
}

std::optional<VideoEncoding> guess_video_encoding(std::string_view bytes) {
    if (travel<std::int16_t>(bytes) == 0) {
        return std::nullopt;
    }
    // The high half of a double passes for a float, so only the low halves are tried.
    if (holds_floats<float>(bytes, 2)) {
        return VideoEncoding::f32;
    }
    if (holds_floats<double>(bytes, 1)) {
        return VideoEncoding::f64;
    }
    const bool unsigned_bytes = travel<std::uint8_t>(bytes) < travel<std::int8_t>(bytes);
    if (unsigned_bytes ? byte_lanes_agree<std::uint8_t>(bytes) : byte_lanes_agree<std::int8_t>(bytes)) {
        return unsigned_bytes ? VideoEncoding::u8 : VideoEncoding::s8;
    }
    return travel<std::uint16_t>(bytes) < travel<std::int16_t>(bytes) ? VideoEncoding::u16 : VideoEncoding::s16;
}

std::optional<std::string_view> foreign_format(std::string_view bytes) {
    struct Signature {
        std::size_t offset;
        std::string_view magic;
        std::string_view name;
    };
    static constexpr std::array<Signature, 8> signatures{{{8, "WAVEfmt", "a WAV file"},
                                                          {8, "WAVEJUNK", "a WAV file"},
                                                          {8, "WAVEds64", "a WAV file"},
                                                          {8, "AVI LIST", "an AVI file"},
                                                          {0, "OggS", "an Ogg file"},
                                                          {4, "ftyp", "an MP4 or QuickTime file"},
                                                          {0, "\x1A\x45\xDF\xA3", "a Matroska file"},
                                                          {0, "\x89PNG", "a PNG picture"}}};
    for (const Signature& signature : signatures) {
        if (bytes.size() > signature.offset && bytes.substr(signature.offset).starts_with(signature.magic)) {
            return signature.name;
        }
    }
    return is_text(bytes) ? std::optional<std::string_view>{"text"} : std::nullopt;
}

std::optional<std::string> other_sample_format(std::string_view bytes, VideoEncoding encoding) {
    constexpr double roughest_video = 0.7;
    const std::optional<VideoEncoding> guess = guess_video_encoding(bytes);
    if (!guess) {
        return std::nullopt;
    }
    if (roughness(bytes, *guess) < roughest_video) {
        return guess == encoding
                   ? std::nullopt
                   : std::optional{fmt::format("{0} samples: give --raw {0}, or no --raw", name_of(*guess))};
    }
    const std::string advice = ", which are not read: convert them to ";
    if (roughness(bytes, 3, 1) < roughest_video) {
        return "24-bit samples" + advice + "s16";
    }
    if (std::min(roughness(bytes, 4, 0), roughness(bytes, 4, 2)) < roughest_video) {
        return "32-bit integers or pairs of 16-bit samples" + advice + "one channel of s16";
    }
    return std::nullopt;
}

void unpack_video(std::string_view bytes, VideoEncoding encoding, std::span<float> volts) {
    with_sample_type(encoding, [bytes, volts]<class Sample>(Sample) {
        for (std::size_t i = 0; i < volts.size(); ++i) {
            const auto value = sample_at<Sample>(bytes, i);
            if constexpr (std::integral<Sample>) {
                volts[i] = (static_cast<float>(value) - zero_count<Sample>)*(1 / counts_a_volt<Sample>);
            } else {
                volts[i] = std::abs(value) < largest_volts ? static_cast<float>(value) : 0;
            }
        }
    });
}

std::string pack_video(std::span<const float> volts, VideoEncoding encoding) {
    std::string bytes(volts.size() * bytes_a_sample(encoding), '\0');
    with_sample_type(encoding, [volts, output = bytes.data()]<class Sample>(Sample) {
        for (std::size_t i = 0; i < volts.size(); ++i) {
            Sample sample{};
            if constexpr (std::integral<Sample>) {
                const float count = std::clamp(volts[i], -1.0F, 1.0F) * counts_a_volt<Sample> + zero_count<Sample> +
                                    (sizeof sample == 1 ? dither(i) : 0);
                sample = static_cast<Sample>(count + std::copysign(0.5F, count));
            } else {
                sample = volts[i];
            }
            std::memcpy(output + i * sizeof sample, &sample, sizeof sample);
        }
    });
    return bytes;
}

RawVideoReader::RawVideoReader(const std::string& path, std::optional<VideoEncoding> encoding, VideoEncoding likely)
    : file_{path}, buffer_(buffer_bytes) {
    if (is_flac(file_.peek(tag_head_bytes * 2))) {
        const int channels = packed_.emplace(file_, std::nullopt).format().channels;
        if (channels != 1) {
            throw Failure{fmt::format("{} is not video: it is a FLAC file of {} channels, not one", name(), channels)};
        }
        refill();
        // Unsigned samples are sometimes packed as though they were signed.
        encoding_ =
            travel<std::uint16_t>(unread_) < travel<std::int16_t>(unread_) ? VideoEncoding::u16 : VideoEncoding::s16;
        return;
    }
    refill();
    if (const auto format = foreign_format(unread_)) {
        throw Failure{
            fmt::format("{} is not video: it is {}, and raw samples with no header are needed", name(), *format)};
    }
    encoding_ = encoding ? *encoding : guess_video_encoding(unread_).value_or(likely);
    other_format_ = other_sample_format(unread_, encoding_);
    if (!encoding && !other_format_ && bytes_a_sample(encoding_) == 2 && high_byte_is_first(unread_)) {
        throw Failure{fmt::format("{} is not little-endian video: swap its bytes (dd conv=swab), or give --raw to read "
                                  "it as it is",
                                  name())};
    }
}

std::optional<std::int64_t> RawVideoReader::samples() const {
    if (packed_) {
        return packed_->expected_frames();
    }
    const auto size = static_cast<std::int64_t>(bytes_a_sample(encoding_));
    return file_.size() ? std::optional{*file_.size() / size} : std::nullopt;
}

std::vector<std::string> RawVideoReader::warnings() const {
    return packed_ ? packed_->warnings() : std::vector<std::string>{};
}

void RawVideoReader::refill() {
    if (packed_) {
        const SampleBlock block = packed_->read();
        unpacked_.resize(block.floats.size());
        quantise(block.floats, unpacked_);
        const std::span<std::int16_t> samples = block.shorts.empty() ? unpacked_ : block.shorts;
        unread_ = {reinterpret_cast<const char*>(samples.data()), samples.size_bytes()};
        return;
    }
    unread_ = {buffer_.data(), file_.read(buffer_)};
}

std::size_t RawVideoReader::read(std::span<float> volts) {
    const std::size_t size = bytes_a_sample(encoding_);
    std::size_t done = 0;
    while (done < volts.size()) {
        if (unread_.empty()) {
            refill();
        }
        const std::size_t count = std::min(volts.size() - done, unread_.size() / size);
        if (count == 0) {
            break;
        }
        unpack_video(unread_, encoding_, volts.subspan(done, count));
        unread_.remove_prefix(count * size);
        done += count;
    }
    return done;
}

} // namespace natlock::app
