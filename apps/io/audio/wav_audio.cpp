#include "io/audio/wav_audio.hpp"

#include "io/audio/bytes.hpp"
#include "io/audio/part_extent.hpp"

#include <algorithm>
#include <utility>

namespace natlock::app {
namespace {

/// A pipe cannot be rewound, so this much is held back in case it turns out to be trailing metadata.
constexpr std::size_t held_bytes = 1U << 16U;

std::optional<BroadcastStart> start_after_audio(const InputFile& input, std::int64_t at, Hertz rate) {
    constexpr std::size_t enough = 512; // for the time in a bext chunk
    constexpr int most_chunks = 64;
    for (int chunks = 0; chunks < most_chunks; ++chunks) {
        at += input.bytes_at(at, 1).starts_with('\0') ? 1 : 0;
        const std::string head = input.bytes_at(at, enough);
        const std::size_t length = file_type(head) == nullptr ? metadata_length(head) : 0;
        if (length == 0) {
            break;
        }
        if (head.starts_with("bext")) {
            return read_broadcast_start(std::string_view{head}.substr(8, number_at(head, 4, 4)), rate);
        }
        at += static_cast<std::int64_t>(length);
    }
    return std::nullopt;
}

} // namespace

std::optional<WavHeader> read_wav_header(const InputFile& input, std::int64_t begin) {
    std::optional<WavHeader> header;
    for (std::size_t count = 4096; !header && count <= wav_search_bytes; count *= 4) {
        const std::string head = input.bytes_at(begin, count);
        if (!is_wav(head)) {
            break;
        }
        header = read_wav_header(head);
    }
    if (header && !header->start && header->data_bytes) {
        const std::int64_t after = begin + static_cast<std::int64_t>(header->data_offset) + *header->data_bytes;
        header->start = after < input.size() ? start_after_audio(input, after, header->format.rate) : std::nullopt;
    }
    return header;
}

std::optional<WavHeader> read_wav_header(InputFile& pipe) {
    for (std::size_t wanted = start_bytes; wanted <= wav_search_bytes;) {
        const std::string_view head = pipe.peek(wanted);
        const std::optional<WavHeader> header = read_wav_header(head);
        if (header || head.size() < wanted || !is_wav(head)) {
            return header;
        }
        wanted = head.size() + 1;
    }
    return std::nullopt;
}

std::int64_t measure_wav_audio(const InputFile& input, std::int64_t start, std::optional<std::int64_t> declared) {
    const std::int64_t present = *input.size() - start;
    constexpr auto search = static_cast<std::int64_t>(wav_search_bytes);

    // A size that has wrapped is right again some multiple of 4 GiB further on.
    std::int64_t known = 0;
    for (std::int64_t size = declared.value_or(present + 1); size <= present; size += riff_size_wrap) {
        for (const std::size_t count : {file_type_bytes, wav_search_bytes}) {
            if (is_metadata(input.bytes_at(start + size, count), std::cmp_less_equal(present - size, count))) {
                return size;
            }
        }
        known = *declared;
    }
    const std::int64_t tail = std::min(present - known, search);
    return present -
           static_cast<std::int64_t>(trailing_metadata(input.bytes_at(*input.size() - tail, wav_search_bytes)));
}

PipedWavAudio::PipedWavAudio(InputFile& input, const WavHeader& header)
    : input_{input}, frame_bytes_{bytes_per_frame(header.format)}, declared_left_{header.data_bytes} {}

void PipedWavAudio::end_at(std::size_t place) {
    input_.unread(std::string_view{waiting_}.substr(place));
    waiting_.resize(place);
    ended_ = true;
}

void PipedWavAudio::fill() {
    waiting_.erase(0, std::exchange(taken_, 0));
    const std::size_t had = waiting_.size();
    waiting_.resize(had + held_bytes);
    waiting_.resize(had + input_.read_some(std::span{waiting_}.subspan(had)));
    ended_ = waiting_.size() == had;
    const std::size_t from = had - std::min(had, start_bytes);
    if (const std::size_t next = find_start(std::string_view{waiting_}.substr(from), Container::wav);
        next != std::string_view::npos) {
        end_at(from + next);
    }
    if (ended_) {
        const std::size_t known = std::min(waiting_.size(), static_cast<std::size_t>(declared_left_.value_or(0)));
        const std::string_view rest = std::string_view{waiting_}.substr(known);
        end_at(declared_left_ && is_metadata(rest, true) ? known : waiting_.size() - trailing_metadata(rest));
        declared_left_.reset();
    }
}

std::size_t PipedWavAudio::releasable() {
    const std::string_view bytes = std::string_view{waiting_}.substr(taken_);
    if (ended_) {
        return bytes.size();
    }
    if (declared_left_ && std::cmp_greater_equal(*declared_left_, frame_bytes_)) {
        return std::min(bytes.size(), static_cast<std::size_t>(*declared_left_));
    }
    const bool enough = bytes.size() >= held_bytes + frame_bytes_;
    if (!enough && (bytes.size() < frame_bytes_ + 16 || !input_.is_idle())) {
        return 0;
    }
    if (declared_left_ && is_metadata(bytes.substr(static_cast<std::size_t>(*declared_left_)), false)) {
        end_at(taken_ + static_cast<std::size_t>(*declared_left_));
        return 0;
    }
    declared_left_.reset();
    // Live audio must not be held up, so in a lull all goes but what already looks like metadata.
    return bytes.size() - (enough ? held_bytes : trailing_metadata(bytes));
}

std::size_t PipedWavAudio::read(std::span<char> bytes) {
    for (;; fill()) {
        const std::size_t count = std::min(releasable(), bytes.size()) / frame_bytes_ * frame_bytes_;
        if (count > 0 || ended_) {
            taken_ += waiting_.copy(bytes.data(), count, taken_);
            if (declared_left_) {
                *declared_left_ -= static_cast<std::int64_t>(count);
            }
            return count;
        }
    }
}

} // namespace natlock::app
