#include "tests/support/catch.hpp"

#include <natlock/coder/logic.hpp>

#include <limits>
#include <map>

using namespace natlock;

TEST_CASE("the tones are within 1 Hz of the listed figures") {
    const std::array listed{892, 977, 1071, 1173, 1285, 1407, 1542, 1689};
    const std::array dividers{4968, 4536, 4140, 3780, 3450, 3150, 2875, 2625};
    for (std::size_t i = 0; i < tone_count; ++i) {
        CHECK_THAT(frequency_of(all_tones[i]).value(), WithinAbs(listed[i], 1));
        CHECK_THAT(frequency_of(all_tones[i]).value(), WithinAbs(4433618.75 / dividers[i], 1e-9));
    }
}

TEST_CASE("names are read as people type them") {
    CHECK(command_named("Fast Retard") == Command::fast_retard);
    CHECK(command_named("COLOR_advance") == Command::colour_advance);
    CHECK(command_named("NoTone") == Command::no_tone);
    CHECK_FALSE(command_named("fast"));
    CHECK_FALSE(command_named(""));
}

TEST_CASE("every combination of voltages gives the table's command, or none") {
    // 1 and 0 are the logic levels, 3 is the third level of C′, and x is between the bands.
    const std::vector<std::pair<double, char>> voltages{{0, '1'},
                                                        {-1.49, '1'},
                                                        {-1.51, 'x'},
                                                        {-2.49, 'x'},
                                                        {-2.5, '3'},
                                                        {-3.25, '3'},
                                                        {-3.26, 'x'},
                                                        {-4.49, 'x'},
                                                        {-4.51, '0'},
                                                        {-6, '0'},
                                                        {std::numeric_limits<double>::quiet_NaN(), 'x'}};
    const std::map<std::string, Command> table{{"100", Command::fast_retard},     {"101", Command::retard},
                                               {"1113", Command::colour_retard},  {"1111", Command::normal},
                                               {"1110", Command::colour_advance}, {"011", Command::advance},
                                               {"010", Command::fast_advance}};
    for (const auto& a : voltages) {
        for (const auto& r : voltages) {
            for (const auto& f : voltages) {
                for (const auto& c : voltages) {
                    std::string key{a.second, r.second, f.second};
                    key += key == "111" ? std::string{c.second} : "";
                    const ErrorSignals signals{Volts{a.first}, Volts{r.first}, Volts{f.first}, Volts{c.first}};
                    const bool defined = table.contains(key);
                    REQUIRE(command_for(signals).has_value() == defined);
                    REQUIRE(tone_for(signals) == (defined ? table.at(key) : Command::normal));
                }
            }
        }
    }
}

TEST_CASE("each command gives the table's voltages, and the fail-safe cases give Normal") {
    CHECK(signals_for(Command::fast_retard) == ErrorSignals{0_V, -6_V, -6_V, 0_V});
    CHECK(signals_for(Command::retard) == ErrorSignals{0_V, -6_V, 0_V, 0_V});
    CHECK(signals_for(Command::colour_retard) == ErrorSignals{0_V, 0_V, 0_V, -3_V});
    CHECK(signals_for(Command::colour_advance) == ErrorSignals{0_V, 0_V, 0_V, -6_V});
    CHECK(signals_for(Command::advance) == ErrorSignals{-6_V, 0_V, 0_V, 0_V});
    CHECK(signals_for(Command::fast_advance) == ErrorSignals{-6_V, 0_V, -6_V, 0_V});
    for (const Command command : {Command::normal, Command::test, Command::no_tone}) {
        CHECK(signals_for(command) == ErrorSignals{0_V, 0_V, 0_V, 0_V});
    }
}
