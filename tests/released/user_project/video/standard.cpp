#include <natlock/video/standard.hpp>

#include "../checks.hpp"

using namespace natlock;
using namespace natlock::video;

static void check() {
    static_assert(is<Hertz>(lowest_rate, 13.5_MHz) && is<Hertz>(highest_rate, 200_MHz));
    EXPECT(begins_with<ColourSystem, Hertz, bool, Seconds, Seconds, Volts>(
        &ColourSystem::subcarrier, &ColourSystem::v_switch, &ColourSystem::burst_start, &ColourSystem::burst_length,
        &ColourSystem::burst));
    EXPECT(begins_with<LineStandard, std::string_view, int, Hertz, Seconds, Seconds, Seconds, Seconds, Seconds, Seconds,
                       int, int, int, int, Volts, Volts, Volts, std::optional<ColourSystem>>(
        &LineStandard::name, &LineStandard::lines, &LineStandard::line_frequency, &LineStandard::line_sync,
        &LineStandard::equalising_pulse, &LineStandard::broad_pulse, &LineStandard::sync_rise,
        &LineStandard::picture_start, &LineStandard::front_porch, &LineStandard::first_broad,
        &LineStandard::broad_count, &LineStandard::equalising_count, &LineStandard::first_active, &LineStandard::sync,
        &LineStandard::black, &LineStandard::white, &LineStandard::colour));
    method<LineStandard, Seconds() const>(&LineStandard::line_period);
    function<LineStandard(LineStandard, std::optional<ColourSystem>)>(&with_colour);

    // ITU-R BT.470, systems I, M and A.
    EXPECT(pal.name == "625-line" && pal.lines == 625 && near(pal.line_period() / 1_us, 64));
    EXPECT(pal.sync == 0.3_V && pal.black == 0_V && pal.white == 0.7_V);
    EXPECT(pal.colour.value().subcarrier == pal_subcarrier && pal.colour.value().v_switch);
    EXPECT(ntsc.name == "525-line" && ntsc.lines == 525 && near(ntsc.line_frequency.value(), 4.5e6 / 286));
    EXPECT(near(ntsc.colour.value().subcarrier.value(), 315e6 / 88) && !ntsc.colour.value().v_switch);
    EXPECT(system_a.name == "405-line" && system_a.lines == 405 && system_a.line_frequency == 10125_Hz);
    EXPECT(!system_a.colour && !with_colour(pal, std::nullopt).colour);
    static_assert(modified_unit.subcarrier == 4.5_MHz && !modified_unit.v_switch && modified_unit.burst == 0.7_V);
    static_assert(modified_unit.burst_start == 4.95_us && modified_unit.burst_length == 4.4_us);
}

static const Run run{check};
