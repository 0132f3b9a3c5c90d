#include <natlock/line/line.hpp>

#include <array>

namespace natlock {
namespace {

// Our own choices of what is typical; the manuals give no figures for the circuits.
constexpr std::array presets{
    LinePreset{"clean", "a piece of wire: the output is the input", {}},
    LinePreset{"music",
               "a music circuit, 50 Hz to 10 kHz and quiet",
               {.low_cut = 50_Hz, .high_cut = 10_kHz, .delay = 2_ms, .signal_to_noise = 55_dB, .hum = -60_dB}},
    LinePreset{"telephone",
               "a telephone circuit with some loss, tilt, noise and hum",
               {.loss = 6_dB,
                .tilt = 2_dB,
                .low_cut = 300_Hz,
                .high_cut = 3400_Hz,
                .group_delay = 0.2_ms,
                .delay = 5_ms,
                .signal_to_noise = 35_dB,
                .hum = -40_dB}},
    LinePreset{"carrier",
               "a long carrier circuit with 2 Hz of shift, phase hits and clicks",
               {.loss = 3_dB,
                .low_cut = 300_Hz,
                .high_cut = 3400_Hz,
                .group_delay = 0.6_ms,
                .delay = 10_ms,
                .shift = 2_Hz,
                .signal_to_noise = 30_dB,
                .clicks = PerMinute{4},
                .phase_hits = PerMinute{2},
                .phase_hit_size = 30_deg}},
    LinePreset{"digital",
               "a digital telephone channel, G.711 A-law",
               {.low_cut = 200_Hz,
                .high_cut = 3400_Hz,
                .delay = 12_ms,
                .signal_to_noise = 50_dB,
                .companding = Companding::a_law}},
    LinePreset{"noisy",
               "a bad telephone circuit: 6 dB signal to noise, hum and clicks",
               {.loss = 10_dB,
                .tilt = 2_dB,
                .low_cut = 300_Hz,
                .high_cut = 3400_Hz,
                .delay = 5_ms,
                .signal_to_noise = 6_dB,
                .hum = -10_dB,
                .clicks = PerMinute{30}}},
    LinePreset{"radio",
               "a radio link with an echo, phase hits and dropouts",
               {.low_cut = 300_Hz,
                .high_cut = 3000_Hz,
                .delay = 5_ms,
                .echo = -25_dB,
                .echo_delay = 2_ms,
                .signal_to_noise = 20_dB,
                .phase_hits = PerMinute{10},
                .dropouts = PerMinute{4},
                .dropout_length = 150_ms}},
    LinePreset{
        "long-cable",
        "25 km of cable, 15 dB of tilt: useless without the equaliser",
        {.tilt = 3_dB, .cable = Kilometres{25}, .low_cut = 200_Hz, .group_delay = 0.5_ms, .signal_to_noise = 35_dB}},
    LinePreset{"room",
               "a loudspeaker heard across a room with 0.5 s of decay",
               {.delay = 3_ms, .signal_to_noise = 40_dB, .room_decay = 0.5_s, .direct_to_reverberant = 3_dB}},
    LinePreset{"tape",
               "a cassette with 0.2% of wow",
               {.low_cut = 40_Hz, .high_cut = 12_kHz, .delay = 3_ms, .signal_to_noise = 45_dB, .wow = 2000_ppm}},
};

} // namespace

std::span<const LinePreset> line_presets() noexcept {
    return presets;
}

} // namespace natlock
