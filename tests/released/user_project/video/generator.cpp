#include <natlock/video/generator.hpp>

#include "../checks.hpp"

using namespace natlock;
using namespace natlock::video;

static void check() {
    static_assert(numbered(Pattern::bars, Pattern::black, Pattern::staircase));
    static_assert(numbered(ChrominanceSwitch::on, ChrominanceSwitch::b_minus_y, ChrominanceSwitch::r_minus_y,
                           ChrominanceSwitch::off));
    EXPECT(begins_with<GeneratorSettings, LineStandard, Pattern, StepLevels, ChrominanceSwitch>(
        &GeneratorSettings::standard, &GeneratorSettings::pattern, &GeneratorSettings::steps,
        &GeneratorSettings::chrominance));
    const GeneratorSettings settings{};
    EXPECT(settings.standard.lines == 625 && settings.standard.colour && settings.pattern == Pattern::bars);
    EXPECT(settings.steps == levels_of_law(1) && settings.chrominance == ChrominanceSwitch::on);

    movable<Generator>(13.5_MHz, settings);
    method<Generator, void(Seconds, Degrees) noexcept>(&Generator::set_error);
    method<Generator, void(std::span<float>) noexcept>(&Generator::process);
    std::array<float, 16> volts{};
    Generator{13.5_MHz}.process(volts);
    EXPECT(near(volts.back(), -0.3, 0.01)); // within the first sync pulse
}

static const Run run{check};
