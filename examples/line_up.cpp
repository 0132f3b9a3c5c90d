// Measures a line with 10 dB of tilt, equalises it, and measures it again.

#include <natlock/equaliser/lineup.hpp>
#include <natlock/line/line.hpp>

#include <iostream>

using namespace natlock;

constexpr Hertz rate = 8_kHz;

LineMeasurement measure(std::span<const float> heard) {
    LineupMeter meter{rate};
    meter.process(heard);
    const LineMeasurement measurement = meter.finish();
    std::cout << name_of(measurement.verdict) << ": the tones span " << level_spread(measurement).value_or(0_dB).value()
              << " dB\n";
    return measurement;
}

int main() {
    LineupSender sender{rate};
    std::vector<float> samples(static_cast<std::size_t>(sender.length()));
    sender.process(samples);
    Line{rate, {.tilt = 10_dB}}.process(samples);

    if (const std::optional<EqualiserDesign> design = equaliser_for(measure(samples))) {
        Equaliser{rate, *design}.process(samples);
        measure(samples);
    }
}
