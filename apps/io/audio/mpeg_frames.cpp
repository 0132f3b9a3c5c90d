#include "io/audio/mpeg_frames.hpp"

#include "io/audio/bytes.hpp"
#include "io/audio/file_type.hpp"

#include <array>

namespace natlock::app {
namespace {

/// As far as the count in a length frame.
constexpr std::size_t frame_head_bytes = 64;

struct MpegFrame {
    std::uint64_t format; ///< the version, layer and rate, and whether it is mono
    std::size_t bytes;
    SampleCount samples;
    std::optional<std::int64_t> declared_frames; ///< in a length frame; 0 if that leaves it out
    bool borrows = false;                        ///< some of its data are in the frames before
};

/// Nothing for the free bit rate, whose frames do not give their length.
std::optional<MpegFrame> read_mpeg_frame(std::string_view bytes) {
    const std::uint64_t word = number_at(bytes, 0, 4, true);
    const std::uint64_t version = word >> 19U & 3U; // 3 is MPEG-1, 2 is MPEG-2 and 0 is MPEG-2.5
    const std::uint64_t layer = 4 - (word >> 17U & 3U);
    const std::uint64_t bit_rate_code = word >> 12U & 15U;
    const std::uint64_t rate_code = word >> 10U & 3U;
    if (word >> 21U != 0x7FF || version == 1 || layer == 4 || bit_rate_code % 15 == 0 || rate_code == 3) {
        return std::nullopt;
    }
    static constexpr std::array<std::array<std::size_t, 14>, 5> kilobits{
        {{32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448},
         {32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
         {32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
         {32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256},
         {8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}}};
    static constexpr std::array<std::size_t, 3> rates{44100, 48000, 32000};
    const bool mpeg1 = version == 3;
    const bool mono = (word >> 6U & 3U) == 3;
    const std::size_t bit_rate = 1000 * kilobits[mpeg1 ? layer - 1 : layer == 1 ? 3 : 4][bit_rate_code - 1];
    const std::size_t rate = rates[rate_code] / (mpeg1 ? 1 : version == 2 ? 2 : 4);
    const std::size_t samples = layer == 1 ? 384 : layer == 2 || mpeg1 ? 1152 : 576;
    const std::size_t slot = layer == 1 ? 4 : 1;
    MpegFrame frame{(word & 0x1E'0C00U) | (mono ? 1U : 0U),
                    (samples / 8 / slot * bit_rate / rate + (word >> 9U & 1U)) * slot,
                    static_cast<SampleCount>(samples), std::nullopt};
    if (layer == 3) {
        const std::size_t check_word = (word >> 16U & 1U) == 0 ? 2 : 0;
        frame.borrows = number_at(bytes, 4 + check_word, 2, true) >> (mpeg1 ? 7U : 8U) != 0;
        const std::size_t side_information = mpeg1 == mono ? 17 : mpeg1 ? 32 : 9;
        const std::string_view body = bytes.substr(std::min(4 + side_information, bytes.size()));
        if (body.starts_with("Xing") || body.starts_with("Info")) {
            frame.declared_frames = number_at(body, 4, 4, true) % 2 == 1 ? number_at(body, 8, 4, true) : 0;
        }
    }
    return frame;
}

} // namespace

bool starts_mpeg(std::string_view head) {
    constexpr int frames_wanted = 4;
    const std::optional<MpegFrame> first = read_mpeg_frame(head);
    for (int frames = 0; first && frames < frames_wanted; ++frames) {
        const std::optional<MpegFrame> frame = read_mpeg_frame(head);
        if (!frame || frame->format != first->format) {
            return frames >= 2 && (head.empty() || tag_length(head) > 0);
        }
        head.remove_prefix(std::min(frame->bytes, head.size()));
    }
    return first.has_value();
}

MpegRun measure_mpeg_run(FileWindow& file, std::int64_t begin) {
    MpegRun run{begin, begin};
    const std::optional<MpegFrame> first = read_mpeg_frame(file.at(begin, frame_head_bytes));
    if (!first) {
        return run;
    }
    run.frame_samples = first->samples;
    const std::int64_t declared = first->declared_frames.value_or(0);
    const std::int64_t audio = begin + static_cast<std::int64_t>(first->declared_frames ? first->bytes : 0);
    run.end = audio;
    for (std::int64_t at = audio;;) {
        const std::string_view head = file.at(at, frame_head_bytes);
        if (const std::size_t tag = tag_length(head); tag > 0) {
            at += static_cast<std::int64_t>(tag);
            continue;
        }
        const std::optional<MpegFrame> frame = read_mpeg_frame(head);
        if (!frame || frame->format != first->format || frame->declared_frames ||
            (declared > 0 && run.frames == declared && !frame->borrows)) {
            break;
        }
        at += static_cast<std::int64_t>(frame->bytes);
        if (at > file.size()) {
            run.cut = true;
            break;
        }
        run.end = at;
        ++run.frames;
    }
    run.has_length = declared > 0 && run.frames <= declared;
    run.begin = run.has_length ? begin : audio;
    run.cut = run.cut || run.frames + 1 < declared; // some writers count the length frame too
    return run;
}

} // namespace natlock::app
