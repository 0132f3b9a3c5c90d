#pragma once

// Real speech codecs as audio channels, at 8 kHz. Each delays the audio by its 20 ms frame.

#include <natlock/internal/noise.hpp>
#include <natlock/simulation/scenario.hpp>

#include <gsm.h>
#include <opus.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <stdexcept>
#include <utility>

namespace natlock::test {

inline constexpr int codec_rate = 8000;
inline constexpr int codec_frame_length = 160;
using CodecFrame = std::array<float, codec_frame_length>;

/// `code` replaces a frame with what comes out of the codec.
template <class Code>
simulation::AudioChannel in_frames(Code code) {
    return [code, frame = CodecFrame{}, place = std::size_t{0}](std::span<float> samples) mutable {
        for (float& sample : samples) {
            std::swap(sample, frame[place]);
            if (++place == frame.size()) {
                code(frame);
                place = 0;
            }
        }
    };
}

/// In VoIP mode, with no forward error correction. The decoder conceals the packets that are lost.
inline simulation::AudioChannel opus_channel(int bits_per_second, double loss, std::uint64_t seed) {
    const std::shared_ptr<OpusEncoder> encoder{opus_encoder_create(codec_rate, 1, OPUS_APPLICATION_VOIP, nullptr),
                                               opus_encoder_destroy};
    const std::shared_ptr<OpusDecoder> decoder{opus_decoder_create(codec_rate, 1, nullptr), opus_decoder_destroy};
    if (!encoder || !decoder || opus_encoder_ctl(encoder.get(), OPUS_SET_BITRATE_REQUEST, bits_per_second) != OPUS_OK) {
        throw std::runtime_error{"libopus refused its settings"};
    }
    return in_frames([=, random = Random{seed, 0}](CodecFrame& frame) mutable {
        std::array<unsigned char, 256> packet{};
        const int length =
            opus_encode_float(encoder.get(), frame.data(), codec_frame_length, packet.data(), packet.size());
        const bool lost = random.uniform() < loss;
        if (length < 0 || opus_decode_float(decoder.get(), lost ? nullptr : packet.data(), lost ? 0 : length,
                                            frame.data(), codec_frame_length, 0) != codec_frame_length) {
            throw std::runtime_error{"libopus refused a frame"};
        }
    });
}

/// GSM 06.10, full rate.
inline simulation::AudioChannel gsm_channel() {
    const std::shared_ptr<gsm_state> encoder{gsm_create(), gsm_destroy};
    const std::shared_ptr<gsm_state> decoder{gsm_create(), gsm_destroy};
    return in_frames([=](CodecFrame& frame) {
        constexpr float full_scale = 32767;
        std::array<gsm_signal, codec_frame_length> samples{};
        std::array<gsm_byte, sizeof(gsm_frame)> packet{};
        std::ranges::transform(frame, samples.begin(),
                               [](float sample) { return static_cast<gsm_signal>(std::lrint(sample * full_scale)); });
        gsm_encode(encoder.get(), samples.data(), packet.data());
        gsm_decode(decoder.get(), packet.data(), samples.data());
        std::ranges::transform(samples, frame.begin(),
                               [](gsm_signal sample) { return static_cast<float>(sample) / full_scale; });
    });
}

} // namespace natlock::test
