#include <natlock/equaliser/equaliser.hpp>

#include "../checks.hpp"

using namespace natlock;

static void check() {
    EXPECT(begins_with<EqualiserDesign, std::array<Decibels, 8>, std::array<Seconds, 8>>(&EqualiserDesign::gain,
                                                                                         &EqualiserDesign::delay));
    EXPECT(begins_with<ResponsePoint, Hertz, Decibels, std::optional<Seconds>>(
        &ResponsePoint::frequency, &ResponsePoint::gain, &ResponsePoint::group_delay));

    static_assert(is<Decibels>(least_equaliser_gain, -40_dB) && is<Decibels>(greatest_equaliser_gain, 60_dB));
    static_assert(is<Decibels>(greatest_equaliser_slope, 30_dB));
    static_assert(is<Seconds>(equaliser_latency, 1_ms) && is<Seconds>(greatest_equaliser_delay, 0.4_ms));

    function<EqualiserDesign(Decibels, Decibels) noexcept>(&equaliser_by_hand);
    function<std::string(const EqualiserDesign&)>(&equaliser_file_text);
    function<EqualiserDesign(std::string_view)>(&parse_equaliser_file);
    const EqualiserDesign design = equaliser_by_hand(6_dB, 10_dB);
    EXPECT(near(design.gain[3].value(), 6) && near((design.gain[7] - design.gain[0]).value(), 10));
    EXPECT(parse_equaliser_file(equaliser_file_text({})) == EqualiserDesign{});
    EXPECT(refuses([] { parse_equaliser_file("xyzzy"); }));

    movable<Equaliser>(8_kHz, design);
    method<Equaliser, void(const EqualiserDesign&) noexcept>(&Equaliser::set);
    method<Equaliser, void() noexcept>(&Equaliser::reset);
    method<Equaliser, void(std::span<float>) noexcept>(&Equaliser::process);
    method<Equaliser, SampleCount() const noexcept>(&Equaliser::latency);
    method<Equaliser, ResponsePoint(Hertz) const noexcept>(&Equaliser::response);
    EXPECT(Equaliser{8_kHz}.latency() == 8 && abs(Equaliser{8_kHz}.response(1173_Hz).gain) < 0.1_dB);

    movable<EqualiserLearner>(8_kHz, -6_dBFS);
    method<EqualiserLearner, void(std::span<const float>) noexcept>(&EqualiserLearner::process);
    method<EqualiserLearner, void() noexcept>(&EqualiserLearner::finish);
    method<EqualiserLearner, void() noexcept>(&EqualiserLearner::reset);
    method<EqualiserLearner, std::optional<Dbfs>(Command) const noexcept>(&EqualiserLearner::level);
    method<EqualiserLearner, std::optional<EqualiserDesign>() const noexcept>(&EqualiserLearner::design);
    EqualiserLearner learner{8_kHz};
    EXPECT(!learner.design());
    std::array<float, 16000> samples{};
    for (std::size_t index = 0; index < samples.size(); ++index) {
        samples[index] = static_cast<float>(sine_amplitude(-30_dBFS) * std::sin(two_pi * 1173 * index / 8000));
    }
    learner.process(samples);
    learner.finish();
    EXPECT(near(learner.design().value().gain[3].value(), 12, 0.02));
}

static const Run run{check};
