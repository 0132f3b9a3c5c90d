#include <natlock/video/comparison.hpp>

#include "../checks.hpp"

using namespace natlock;
using namespace natlock::video;

static void check() {
    EXPECT(begins_with<SyncReading, const LineStandard*, double, Seconds, Seconds>(
        &SyncReading::standard, &SyncReading::position, &SyncReading::line_period, &SyncReading::jitter));
    EXPECT(begins_with<BurstReading, Volts, Degrees, std::optional<bool>>(
        &BurstReading::amplitude, &BurstReading::phase, &BurstReading::second_picture));
    EXPECT(begins_with<Reading, Volts, std::optional<SyncReading>, std::optional<BurstReading>>(
        &Reading::sync, &Reading::timing, &Reading::burst));
    EXPECT(begins_with<Lamps, bool, bool, bool, bool>(&Lamps::pulses, &Lamps::timed, &Lamps::colour, &Lamps::phased));
    EXPECT(begins_with<Comparison, std::optional<Observation>, int, Command, Lamps, std::optional<Decibels>,
                       std::optional<Decibels>>(&Comparison::error, &Comparison::fields, &Comparison::command,
                                                &Comparison::lamps, &Comparison::sync_level, &Comparison::burst_level));

    function<Reading(std::span<const float>, Hertz)>(&read_picture);
    method<Lamps, bool() const>(&Lamps::synchronous);
    method<SourceComparator, Comparison(const Reading&, const Reading&) noexcept>(&SourceComparator::compare);
    static_assert(std::is_copy_assignable_v<SourceComparator>);
    static_assert(Lamps{} == Lamps{false, false, false, false});
    static_assert(Lamps{}.synchronous() && !Lamps{true, true, true, false}.synchronous());
    EXPECT(Comparison{}.fields == 2 && Comparison{}.command == Command::normal);
    EXPECT(!SourceComparator{}.compare({}, {}).error);
}

static const Run run{check};
