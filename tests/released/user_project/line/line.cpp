#include <natlock/line/line.hpp>

#include "../checks.hpp"

using namespace natlock;

static void check() {
    static_assert(std::is_same_v<Kilometres, Quantity<KilometresUnit>> &&
                  std::is_same_v<PerMinute, Quantity<PerMinuteUnit>>);
    static_assert(numbered(Companding::none, Companding::a_law, Companding::mu_law));
    EXPECT(begins_with<LineSettings, Dbfs, Decibels, Decibels, Kilometres, Hertz, Hertz, Seconds, Seconds,
                       std::optional<Decibels>, Seconds, Hertz, FrequencyOffset, std::optional<Decibels>,
                       std::optional<Decibels>, Hertz, PerMinute, Decibels, PerMinute, Degrees, PerMinute, Seconds,
                       std::optional<Dbfs>, Companding, std::uint64_t>(
        &LineSettings::level, &LineSettings::loss, &LineSettings::tilt, &LineSettings::cable, &LineSettings::low_cut,
        &LineSettings::high_cut, &LineSettings::group_delay, &LineSettings::delay, &LineSettings::echo,
        &LineSettings::echo_delay, &LineSettings::shift, &LineSettings::clock_offset, &LineSettings::signal_to_noise,
        &LineSettings::hum, &LineSettings::hum_frequency, &LineSettings::clicks, &LineSettings::click_level,
        &LineSettings::phase_hits, &LineSettings::phase_hit_size, &LineSettings::dropouts,
        &LineSettings::dropout_length, &LineSettings::clip, &LineSettings::companding, &LineSettings::seed));
    EXPECT(begins_with<LinePreset, std::string_view, std::string_view, LineSettings>(
        &LinePreset::name, &LinePreset::description, &LinePreset::settings));

    // The default, the least and the greatest.
    constexpr auto ranges = [](auto member, auto initial, auto least, auto greatest) {
        return LineSettings{}.*member == initial && least_line_settings.*member == least &&
               greatest_line_settings.*member == greatest;
    };
    static_assert(ranges(&LineSettings::level, -18_dBFS, -80_dBFS, 0_dBFS));
    static_assert(ranges(&LineSettings::loss, 0_dB, -40_dB, 80_dB));
    static_assert(ranges(&LineSettings::tilt, 0_dB, -24_dB, 24_dB));
    static_assert(ranges(&LineSettings::cable, Kilometres{0}, Kilometres{0}, Kilometres{30}));
    static_assert(ranges(&LineSettings::low_cut, 0_Hz, 0_Hz, 2_kHz));
    static_assert(ranges(&LineSettings::high_cut, 0_Hz, 0_Hz, 20_kHz));
    static_assert(ranges(&LineSettings::group_delay, 0_s, 0_s, 5_ms));
    static_assert(ranges(&LineSettings::delay, 0_s, 0_s, 2_s));
    static_assert(ranges(&LineSettings::echo, std::nullopt, -80_dB, 0_dB));
    static_assert(ranges(&LineSettings::echo_delay, 20_ms, 0_s, 500_ms));
    static_assert(ranges(&LineSettings::shift, 0_Hz, -100_Hz, 100_Hz));
    static_assert(ranges(&LineSettings::clock_offset, 0_ppm, -10000_ppm, 10000_ppm));
    static_assert(ranges(&LineSettings::signal_to_noise, std::nullopt, -40_dB, 120_dB));
    static_assert(ranges(&LineSettings::hum, std::nullopt, -100_dB, 40_dB));
    static_assert(ranges(&LineSettings::hum_frequency, 50_Hz, 10_Hz, 400_Hz));
    static_assert(ranges(&LineSettings::clicks, PerMinute{0}, PerMinute{0}, PerMinute{6000}));
    static_assert(ranges(&LineSettings::click_level, 6_dB, -40_dB, 40_dB));
    static_assert(ranges(&LineSettings::phase_hits, PerMinute{0}, PerMinute{0}, PerMinute{6000}));
    static_assert(ranges(&LineSettings::phase_hit_size, 45_deg, 0_deg, 180_deg));
    static_assert(ranges(&LineSettings::dropouts, PerMinute{0}, PerMinute{0}, PerMinute{6000}));
    static_assert(ranges(&LineSettings::dropout_length, 100_ms, 0_s, 60_s));
    static_assert(ranges(&LineSettings::clip, std::nullopt, -80_dBFS, 0_dBFS));
    static_assert(LineSettings{}.companding == Companding::none && LineSettings{}.seed == 1);

    function<std::span<const LinePreset>() noexcept>(&line_presets);
    std::size_t index = 0;
    for (const char* name : {"clean", "music", "telephone", "carrier", "digital", "noisy", "radio", "long-cable"}) {
        EXPECT(index < line_presets().size() && line_presets()[index++].name == name);
    }
    EXPECT(line_presets().front().settings == LineSettings{});

    movable<Line>(8_kHz, LineSettings{.loss = 6_dB});
    method<Line, void(const LineSettings&) noexcept>(&Line::set);
    method<Line, void() noexcept>(&Line::reset);
    method<Line, void(std::span<float>) noexcept>(&Line::process);
    method<Line, SampleCount() const noexcept>(&Line::latency);
    std::array<float, 2> samples{0.5F, -0.25F};
    Line{8_kHz}.process(samples);
    EXPECT(samples[0] == 0.5F && samples[1] == -0.25F);
}

static const Run run{check};
