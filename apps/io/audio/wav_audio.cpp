#include "io/audio/wav_audio.hpp"

#include <algorithm>
#include <utility>

namespace natlock::app {
namespace {

/// A pipe cannot be rewound, so this much is held back in case it turns out to be trailing metadata.
constexpr std::size_t held_bytes = 1U << 16U;

std::string read_part(const InputFile& input, std::int64_t offset, std::int64_t length) {
    std::string bytes(static_cast<std::size_t>(length), '\0');
    bytes.resize(input.read_at(offset, bytes));
    return bytes;
}

} // namespace

std::int64_t measure_wav_audio(const InputFile& input, const WavHeader& header) {
    const auto start = static_cast<std::int64_t>(header.data_offset);
    const std::int64_t present = *input.size() - start;
    constexpr auto search = static_cast<std::int64_t>(wav_search_bytes);

    // A size that has wrapped is right again some multiple of 4 GiB further on.
    std::int64_t known = 0;
    for (std::int64_t size = header.data_bytes.value_or(present + 1); size <= present; size += std::int64_t{1} << 32U) {
        const std::int64_t rest = present - size;
        if (is_metadata(read_part(input, start + size, std::min(rest, search)), rest <= search)) {
            return size;
        }
        known = *header.data_bytes;
    }
    const std::int64_t tail = std::min(present - known, search);
    return present - static_cast<std::int64_t>(trailing_metadata(read_part(input, *input.size() - tail, tail)));
}

PipedWavAudio::PipedWavAudio(InputFile& input, const WavHeader& header, std::string_view head)
    : input_{input}, frame_bytes_{bytes_per_frame(header.format)},
      declared_left_{header.data_bytes}, waiting_{head.substr(header.data_offset)} {}

void PipedWavAudio::fill() {
    waiting_.erase(0, std::exchange(taken_, 0));
    const std::size_t had = waiting_.size();
    waiting_.resize(had + held_bytes);
    waiting_.resize(had + input_.read_some(std::span{waiting_}.subspan(had)));
    ended_ = waiting_.size() == had;
    if (ended_) {
        const std::size_t known = std::min(had, static_cast<std::size_t>(declared_left_.value_or(0)));
        const std::string_view rest = std::string_view{waiting_}.substr(known);
        waiting_.resize(declared_left_ && is_metadata(rest, true) ? known : had - trailing_metadata(rest));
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
        while (!ended_) { // let the writer finish
            waiting_.resize(held_bytes);
            ended_ = input_.read_some(waiting_) == 0;
        }
        waiting_.clear();
        taken_ = 0;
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
