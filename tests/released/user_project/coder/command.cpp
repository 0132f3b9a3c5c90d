#include <natlock/coder/command.hpp>

#include "../checks.hpp"

using namespace natlock;

static void check() {
    static_assert(numbered(Command::fast_retard, Command::retard, Command::colour_retard, Command::normal,
                           Command::colour_advance, Command::advance, Command::fast_advance, Command::test,
                           Command::no_tone));

    static_assert(is<std::size_t>(tone_count, 8));
    static_assert(is<std::array<Command, 8>>(all_tones, {Command::fast_retard, Command::retard, Command::colour_retard,
                                                         Command::normal, Command::colour_advance, Command::advance,
                                                         Command::fast_advance, Command::test}));
    static_assert(is<Hertz>(pal_subcarrier, 4433618.75_Hz));
    static_assert(is<Seconds>(picture_period, 40_ms));
    static_assert(is<Dbfs>(line_up_level, -18_dBFS));
    static_assert(is<Hertz>(noise_band_low, 300_Hz) && is<Hertz>(noise_band_high, 3400_Hz));
    static_assert(index_of(Command::normal) == 3 && index_of(Command::no_tone) == tone_count);

    // The manuals give the frequencies in whole hertz.
    static_assert(near(frequency_of(Command::fast_retard).value(), 892, 1e-3));
    static_assert(near(frequency_of(Command::retard).value(), 977, 1e-3));
    static_assert(near(frequency_of(Command::colour_retard).value(), 1071, 1e-3));
    static_assert(near(frequency_of(Command::normal).value(), 1173, 1e-3));
    static_assert(near(frequency_of(Command::colour_advance).value(), 1285, 1e-3));
    static_assert(near(frequency_of(Command::advance).value(), 1407, 1e-3));
    static_assert(near(frequency_of(Command::fast_advance).value(), 1542, 1e-3));
    static_assert(near(frequency_of(Command::test).value(), 1689, 1e-3));
    static_assert(near(frequency_of(Command::no_tone).value(), 0, 1e-3));

    static_assert(name_of(Command::fast_retard) == "fast-retard" && is_correction(Command::fast_retard));
    static_assert(name_of(Command::retard) == "retard" && is_correction(Command::retard));
    static_assert(name_of(Command::colour_retard) == "colour-retard" && is_correction(Command::colour_retard));
    static_assert(name_of(Command::normal) == "normal" && !is_correction(Command::normal));
    static_assert(name_of(Command::colour_advance) == "colour-advance" && is_correction(Command::colour_advance));
    static_assert(name_of(Command::advance) == "advance" && is_correction(Command::advance));
    static_assert(name_of(Command::fast_advance) == "fast-advance" && is_correction(Command::fast_advance));
    static_assert(name_of(Command::test) == "test" && !is_correction(Command::test));
    static_assert(name_of(Command::no_tone) == "no-tone" && !is_correction(Command::no_tone));

    function<std::size_t(Command)>(&index_of);
    function<Hertz(Command)>(&frequency_of);
    function<bool(Command)>(&is_correction);
    function<std::string_view(Command)>(&name_of);
    function<std::optional<Command>(std::string_view)>(&command_named);
    EXPECT(command_named("Color_Advance") == Command::colour_advance && !command_named("xyzzy"));
}

static const Run run{check};
