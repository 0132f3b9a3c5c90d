#include <natlock/loop/comparator.hpp>

#include "../checks.hpp"

using namespace natlock;

static void check() {
    EXPECT(begins_with<Observation, Seconds, std::optional<Degrees>>(&Observation::timing_error,
                                                                     &Observation::phase_error));
    EXPECT(begins_with<ComparatorLimits, Seconds, Seconds, Degrees>(&ComparatorLimits::coarse, &ComparatorLimits::fine,
                                                                    &ComparatorLimits::colour));
    constexpr ComparatorLimits limits{};
    static_assert(limits.coarse == 12_us && limits.fine == 50_ns && limits.colour == 1.3_deg);

    function<Seconds(Seconds, bool) noexcept>(&shorter_way);
    function<Degrees(Degrees) noexcept>(&shorter_way);
    function<Command(Command, Command)>(&by_precedence);
    function<Command(const std::optional<Observation>&, const ComparatorLimits&)>(&command_for_error);
    function<Command(Command)>(&inverted);
    EXPECT(near(shorter_way(30_ms, true) / 1_ms, 30) && near(shorter_way(30_ms, false) / 1_ms, -10));
    EXPECT(near(shorter_way(270_deg).value(), -90));
    EXPECT(command_for_error(Observation{13_us, {}}) == Command::fast_advance);
    EXPECT(command_for_error(Observation{-11_us, {}}) == Command::retard);
    static_assert(by_precedence(Command::retard, Command::colour_advance) == Command::retard);
    static_assert(inverted(Command::fast_advance) == Command::fast_retard);

    static_assert(std::is_nothrow_constructible_v<SyncComparator, ComparatorLimits> &&
                  std::is_copy_assignable_v<SyncComparator>);
    static_assert(std::is_nothrow_constructible_v<SubcarrierComparator, ComparatorLimits> &&
                  std::is_copy_assignable_v<SubcarrierComparator>);
    method<SyncComparator, Command(const std::optional<Observation>&) noexcept>(&SyncComparator::compare);
    method<SubcarrierComparator, Command(const std::optional<Observation>&) const noexcept>(
        &SubcarrierComparator::compare);
    EXPECT(SyncComparator{}.compare(Observation{60_ns, {}}) == Command::advance);
    EXPECT(SyncComparator{}.compare(Observation{40_ns, {}}) == Command::normal);
    EXPECT(SubcarrierComparator{}.compare(Observation{0_s, 1.4_deg}) == Command::colour_advance);
    EXPECT(SubcarrierComparator{}.compare(Observation{0_s, 1.2_deg}) == Command::normal);
}

static const Run run{check};
