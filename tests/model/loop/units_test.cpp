// Each unit by itself, against the figures in its Technical Instruction.

#include "tests/support/catch.hpp"

#include <natlock/loop/lock_monitor.hpp>
#include <natlock/loop/source.hpp>

using namespace natlock;
using enum Command;

namespace {

/// How long a command takes to move the syncs by so much, either way.
double seconds_to_move(Seconds distance, Command command, FrequencyOffset drift = {}) {
    Source source{{.drift = drift, .tuning_range = 0_Hz}};
    Seconds time;
    for (; abs(source.timing_error()) < distance && time < 1000_s; time += 10_ms) {
        source.run(command, 10_ms);
    }
    return time.value();
}

} // namespace

TEST_CASE("The comparators and the coder follow P.1's Table 2.1") {
    CHECK(command_for_error(Observation{-12.01_us, 90_deg}) == fast_retard);
    CHECK(command_for_error(Observation{-11.99_us, 90_deg}) == retard);
    CHECK(command_for_error(Observation{-51_ns, 90_deg}) == retard);
    CHECK(command_for_error(Observation{49_ns, -1.31_deg}) == colour_retard);
    CHECK(command_for_error(Observation{-49_ns, 1.29_deg}) == normal);
    CHECK(command_for_error(Observation{49_ns, -1.29_deg}) == normal);
    CHECK(command_for_error(Observation{-49_ns, 1.31_deg}) == colour_advance);
    CHECK(command_for_error(Observation{51_ns, -90_deg}) == advance);
    CHECK(command_for_error(Observation{11.99_us, -90_deg}) == advance);
    CHECK(command_for_error(Observation{12.01_us, -90_deg}) == fast_advance);
    CHECK(command_for_error(std::nullopt) == normal);
}

TEST_CASE("The comparators of 1967 and of the mobile variant have their own limits") {
    CHECK(command_for_error(Observation{8.01_us, {}}, monochrome_limits) == fast_advance);
    CHECK(command_for_error(Observation{7.99_us, {}}, monochrome_limits) == advance);
    CHECK(command_for_error(Observation{-31_ns, {}}, monochrome_limits) == retard);
    CHECK(command_for_error(Observation{-29_ns, {}}, monochrome_limits) == normal);
    CHECK(command_for_error(Observation{0_s, 2.59_deg}, mobile_limits) == normal);
    CHECK(command_for_error(Observation{0_s, 2.61_deg}, mobile_limits) == colour_advance);
}

TEST_CASE("Correction goes the shorter way round four fields, or two without a burst") {
    CHECK(command_for_error(Observation{39_ms, 0_deg}) == fast_advance);
    CHECK(command_for_error(Observation{41_ms, 0_deg}) == fast_retard);
    CHECK(command_for_error(Observation{80_ms, 0_deg}) == normal);
    CHECK(command_for_error(Observation{19_ms, {}}) == fast_advance);
    CHECK(command_for_error(Observation{21_ms, {}}) == fast_retard);
    CHECK(command_for_error(Observation{-40_ms, {}}) == normal);
    CHECK(command_for_error(Observation{3600.001_s, 0_deg}) == fast_advance);
    CHECK(command_for_error(Observation{0_s, 181_deg}) == colour_retard);
    CHECK(command_for_error(Observation{0_s, -720_deg}) == normal);
}

TEST_CASE("The coarse comparison is made every 80 ms with a burst, and every 40 ms without") {
    SyncComparator colour;
    CHECK(colour.compare(Observation{1_ms, 0_deg}) == fast_advance);
    CHECK(colour.compare(Observation{0_s, 0_deg}) == fast_advance);
    CHECK(colour.compare(Observation{0_s, 0_deg}) == normal);
    CHECK(colour.compare(Observation{-1_us, 0_deg}) == retard);

    SyncComparator monochrome;
    CHECK(monochrome.compare(Observation{1_ms, {}}) == fast_advance);
    CHECK(monochrome.compare(Observation{0_s, {}}) == normal);

    SyncComparator interrupted;
    CHECK(interrupted.compare(Observation{1_ms, 0_deg}) == fast_advance);
    CHECK(interrupted.compare(std::nullopt) == normal);
}

TEST_CASE("The error inverter changes the sense of corrections, and nothing else") {
    for (const auto& pair :
         {std::pair{fast_retard, fast_advance}, std::pair{retard, advance}, std::pair{colour_retard, colour_advance},
          std::pair{normal, normal}, std::pair{test, test}, std::pair{no_tone, no_tone}}) {
        CHECK(inverted(pair.first) == pair.second);
        CHECK(inverted(pair.second) == pair.first);
    }
}

TEST_CASE("The dividers give the published frequencies") {
    CHECK_THAT(natlock_reference.value(), WithinAbs(4'429'687.5, 1e-6));
    CHECK_THAT(synthesised_reference(rubidium_frequency).value(), WithinAbs(4'429'687.5, 1e-6));
    CHECK_THAT(converted_subcarrier(natlock_reference).value(), WithinAbs(4'433'618.75, 1e-6));
    CHECK_THAT(DriveUnit::twice_line_frequency(normal).value(), WithinAbs(31'250, 1e-6));
    CHECK_THAT(DriveUnit::twice_line_frequency(fast_advance).value(), WithinAbs(31'255.6, 0.05));
    CHECK_THAT(DriveUnit::twice_line_frequency(fast_retard).value(), WithinAbs(31'244.4, 0.05));
    CHECK_THAT(DriveUnit::step() / 1_ns, WithinAbs(18, 0.05));
}

TEST_CASE("The drive unit moves a field in 112 s and a line in 142 s (GE1/520, Table 4)") {
    CHECK_THAT(seconds_to_move(20_ms, fast_advance), WithinAbs(112, 0.5));
    CHECK_THAT(seconds_to_move(20_ms, fast_retard), WithinAbs(112, 0.5));
    CHECK_THAT(seconds_to_move(64_us, advance), WithinAbs(142, 1));
    CHECK_THAT(seconds_to_move(64_us, retard), WithinAbs(142, 1));
}

TEST_CASE("With the oscillator off frequency, a line takes the times in GE1/520's Table 5") {
    // Two of the free-running times are illegible in the scan; 500 and 600 are what their rows imply.
    const auto [normal_s, with_s, against_s] = GENERATE(table<double, double, double>(
        {{320, 98.5, 255}, {400, 105, 220}, {500, 110, 198}, {600, 115, 186}, {800, 120, 173}}));
    const FrequencyOffset drift{64_us / Seconds{normal_s}};
    CHECK_THAT(seconds_to_move(64_us, normal, drift), WithinAbs(normal_s, 0.02));
    CHECK_THAT(seconds_to_move(64_us, advance, drift), WithinRel(with_s, 0.01));
    CHECK_THAT(seconds_to_move(64_us, retard, drift), WithinRel(against_s, 0.01));
    CHECK_THAT(seconds_to_move(64_us, retard, -drift), WithinRel(with_s, 0.01));
}

TEST_CASE("The manual switch runs the drive unit at a Fast rate whatever is commanded") {
    Source source{{.tuning_range = 0_Hz}};
    source.set_switch(DriveUnit::Switch::advance);
    source.run(retard, 112_s);
    CHECK_THAT(source.timing_error() / 1_ms, WithinAbs(-20, 0.1));
    source.set_switch(DriveUnit::Switch::retard);
    source.run(fast_advance, 112_s);
    CHECK_THAT(source.timing_error() / 1_ms, WithinAbs(0, 0.1));
}

TEST_CASE("The phase shifter turns 180° in 4.8 s, and leaves the syncs alone") {
    Source source{{.phase_error = 90_deg}};
    source.run(colour_advance, 4.8_s);
    CHECK_THAT(source.phase_error().value(), WithinAbs(-90, 1e-9));
    source.run(colour_retard, 40_ms);
    CHECK_THAT(source.phase_error().value(), WithinAbs(-88.5, 1e-9));
    CHECK(source.timing_error() == 0_s);

    Source mobile{{.mobile = true}};
    mobile.run(colour_retard, 20_ms);
    CHECK_THAT(mobile.phase_error().value(), WithinAbs(3, 1e-9));
}

TEST_CASE("Timing commands leave the subcarrier alone, but an oscillator offset moves both") {
    Source stepped{{.tuning_range = 0_Hz}};
    stepped.run(fast_advance, 3_s);
    stepped.run(advance, 3_s);
    CHECK(stepped.phase_error() == 0_deg);

    const Command idle = GENERATE(normal, test, no_tone);
    Source fast{{.drift = 1_ppb}};
    fast.run(idle, 10_s);
    CHECK_THAT(fast.phase_error().value(), WithinAbs(-16, 0.1));
    CHECK_THAT(fast.timing_error() / 1_ns, WithinAbs(-10, 1e-6));
}

TEST_CASE("Oscillator correction is 0.01 Hz a train, 12.5 times a second at most, over 4 Hz") {
    const auto tuning_hz = [](const Source& source) {
        return source.oscillator_offset().value() * natlock_reference.value();
    };
    const auto pulse = [](Source& source, Command command, int trains) {
        for (int train = 0; train < trains; ++train) {
            source.run(command, 40_ms);
            source.run(normal, 40_ms);
        }
    };
    Source source;
    source.run(fast_advance, 10_s);
    source.run(advance, 10_s);
    CHECK_THAT(tuning_hz(source), WithinAbs(0.01, 1e-9));
    source.run(normal, 40_ms);
    pulse(source, retard, 25);
    CHECK_THAT(tuning_hz(source), WithinAbs(0.01 - 0.25, 1e-9));
    CHECK_FALSE(source.oscillator_correction().at_end_of_range());
    pulse(source, retard, 1000);
    CHECK_THAT(tuning_hz(source), WithinAbs(-2, 1e-9));
    CHECK(source.oscillator_correction().at_end_of_range());
    pulse(source, advance, 1000);
    CHECK_THAT(tuning_hz(source), WithinAbs(2, 1e-9));
}

TEST_CASE("A source does not depend on how time is cut up") {
    Source whole{{.drift = 100_ppb}};
    Source cut = whole;
    for (const Command command : {advance, fast_retard, colour_advance, retard}) {
        whole.run(command, 777_ms);
        for (int part = 0; part < 1110; ++part) {
            cut.run(command, 0.7_ms);
        }
    }
    CHECK_THAT(cut.timing_error() / 1_ns, WithinAbs(whole.timing_error() / 1_ns, 1e-3));
    CHECK_THAT(cut.phase_error().value(), WithinAbs(whole.phase_error().value(), 1e-6));
    CHECK(cut.oscillator_offset() == whole.oscillator_offset());
}

TEST_CASE("Lock is 68 ns and 2.8° for 30 s, and the lamp lights after one") {
    LockMonitor monitor;
    int pictures = 0;
    const auto see = [&](int count, const std::optional<Observation>& picture) {
        while (count-- > 0) {
            monitor.add(picture_period * pictures++, picture);
        }
        return monitor.state();
    };
    CHECK(see(1, Observation{12.1_us, 0_deg}) == LockState::coarse);
    CHECK(see(24, Observation{69_ns, 0_deg}) == LockState::fine);
    CHECK(see(25, Observation{67_ns, 2.9_deg}) == LockState::timed);
    CHECK(see(24, Observation{-67_ns, -2.7_deg}) == LockState::timed);
    CHECK(see(1, Observation{80_ms, 360_deg}) == LockState::locked);
    see(725, Observation{0_s, 0_deg});
    CHECK_FALSE(monitor.lock());
    see(1, Observation{0_s, 0_deg});
    CHECK(monitor.lock() == 2_s);
    CHECK(monitor.stages().timed == 1_s);
    CHECK(monitor.run().value().largest.timing_error == 67_ns);
    CHECK(monitor.run().value().largest.phase_error == 2.7_deg);

    SECTION("One picture outside the limits loses it") {
        CHECK(see(1, Observation{0_s, -2.9_deg}) == LockState::timed);
        CHECK_FALSE(monitor.lock());
        const LockHistory history = monitor.history().value();
        CHECK(history.first_lock == 2_s);
        CHECK(history.losses == 1);
        CHECK(history.pictures_outside == 1);
        CHECK(history.largest.phase_error == 2.9_deg);
    }
    SECTION("The lamp rides through four missing pictures, and the run through two seconds") {
        CHECK(see(4, std::nullopt) == LockState::locked);
        CHECK(see(1, std::nullopt) == LockState::no_syncs);
        CHECK(see(1, Observation{0_s, 0_deg}) == LockState::timed);
        CHECK(monitor.lock() == 2_s);
        see(51, std::nullopt);
        see(1, Observation{0_s, 0_deg});
        CHECK_FALSE(monitor.run());
        CHECK(monitor.history().value().losses == 1);
    }
}
