#include "tests/support/catch.hpp"
#include "tests/support/fourier.hpp"

#include <natlock/internal/spectrogram.hpp>

#include <algorithm>
#include <numeric>
#include <optional>

namespace natlock {

TEST_CASE("A short spectrum shows a sine as a Hann window should") {
    const double rate = GENERATE(8000., 11025., 44100., 192000.);
    CAPTURE(rate);
    ShortSpectrum spectrum{Hertz{rate}};
    const auto powers_at = [&](double bin) {
        const auto sine = test::sine_wave(bin * spectrum.bin_width().value(), rate, 0.04, 0);
        return spectrum.of(std::span{sine}.first(spectrum.frame_length()));
    };
    const auto centred = powers_at(30);
    CHECK_THAT(centred[30], WithinAbs(1, 1e-4));
    CHECK_THAT(centred[31], WithinAbs(0.25, 1e-4));
    CHECK_THAT(std::accumulate(centred.begin(), centred.end(), 0.0), WithinAbs(1.5, 1e-4));
    CHECK_THAT(10 * std::log10(powers_at(30.5)[30]), WithinAbs(-1.42, 0.01)); // the scalloping loss
}

TEST_CASE("A spectrogram puts a tone at its time, frequency and level, in a bounded number of columns") {
    const double rate = GENERATE(8000., 48000.);
    const auto expected = GENERATE(std::optional<Seconds>{}, std::optional{40_s}, std::optional{9e6_s});
    const auto low = test::sine_wave(1000, rate, 10);
    const auto high = test::sine_wave(3000, rate, 10);
    const auto made = [&](std::size_t block) {
        Spectrogram spectrogram{Hertz{rate}, 64, expected};
        for (const std::span<const float> part : {std::span{low}, std::span{high}, std::span{high}, std::span{high}}) {
            for (std::size_t at = 0; at < part.size(); at += block) {
                spectrogram.process(part.subspan(at, std::min(block, part.size() - at)));
            }
        }
        return spectrogram;
    };
    const Spectrogram spectrogram = made(low.size());
    const std::size_t columns = spectrogram.cells().size() / spectrogram.rows();
    const auto level = [&](double share, Hertz frequency) {
        const auto column = static_cast<std::size_t>(share * static_cast<double>(columns));
        const auto row = static_cast<std::size_t>(frequency / spectrogram.row_height());
        return from_power_ratio(spectrogram.cells()[column * spectrogram.rows() + row]).value();
    };
    CHECK(columns > 32);
    CHECK(columns <= 64);
    CHECK_THAT(level(0.21, 1_kHz), WithinAbs(-18, 0.1));
    CHECK_THAT(level(0.29, 3_kHz), WithinAbs(-18, 0.1));
    CHECK(level(0.21, 3_kHz) < -80);
    CHECK(level(0.29, 1_kHz) < -80);
    CHECK((made(61).cells() == spectrogram.cells()));
}

TEST_CASE("A spectrogram that skips has the columns that silence would give") {
    const double gap = GENERATE(0.013, 7., 300.);
    const auto tone = test::sine_wave(1000, 8000, 20);
    Spectrogram skipping{8_kHz, 64, {}};
    Spectrogram silent{8_kHz, 64, {}};
    skipping.process(tone);
    skipping.skip(to_samples(Seconds{gap}, 8_kHz));
    skipping.process(tone);
    silent.process(tone);
    silent.process(std::vector<float>(to_samples(Seconds{gap}, 8_kHz)));
    silent.process(tone);
    CHECK(skipping.column_length() == silent.column_length());
    REQUIRE(skipping.cells().size() == silent.cells().size());
    // A column here is the mean of at least four frames, of which only one at each end of the gap may differ.
    for (std::size_t cell = 32; cell < silent.cells().size(); cell += silent.rows()) {
        CHECK_THAT(skipping.cells()[cell], WithinAbs(silent.cells()[cell], std::pow(10, -1.8) / 4));
    }
}

} // namespace natlock
