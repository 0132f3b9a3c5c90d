#include <natlock/loop/source.hpp>

#include "../checks.hpp"

using namespace natlock;

static void check() {
    static_assert(is<Hertz>(natlock_reference, natlock_reference) && near(natlock_reference.value(), 4429687.5));
    static_assert(std::is_copy_assignable_v<DriveUnit> && std::is_nothrow_default_constructible_v<DriveUnit>);
    static_assert(std::is_copy_assignable_v<PhaseShifter> && std::is_nothrow_default_constructible_v<PhaseShifter>);
    static_assert(std::is_copy_assignable_v<OscillatorCorrection> &&
                  std::is_nothrow_default_constructible_v<OscillatorCorrection>);
    static_assert(std::is_copy_assignable_v<Source> && std::is_nothrow_default_constructible_v<Source>);

    static_assert(numbered(DriveUnit::Switch::remote, DriveUnit::Switch::advance, DriveUnit::Switch::retard));
    function<Hertz(Command)>(&DriveUnit::twice_line_frequency);
    function<double(Command)>(&DriveUnit::fast_rate);
    function<Seconds()>(&DriveUnit::step);
    static_assert(near(DriveUnit::twice_line_frequency(Command::normal).value(), 31250));
    static_assert(DriveUnit::fast_rate(Command::fast_advance) > 0 && near(DriveUnit::step() / 1_ns, 17.957, 1e-4));
    method<DriveUnit, void(DriveUnit::Switch) noexcept>(&DriveUnit::set_switch);
    method<DriveUnit, void(Command, Seconds) noexcept>(&DriveUnit::run);
    method<DriveUnit, void(Command) noexcept>(&DriveUnit::picture_pulse);
    method<DriveUnit, Seconds() const noexcept>(&DriveUnit::advance);

    static_assert(is<Degrees>(PhaseShifter::step(), 1.5_deg));
    method<PhaseShifter, void(Command) noexcept>(&PhaseShifter::pulse);
    method<PhaseShifter, Degrees() const noexcept>(&PhaseShifter::advance);

    static_assert(is<Hertz>(OscillatorCorrection::full_range, 4_Hz));
    static_assert(is<Hertz>(OscillatorCorrection::tuning_step, 0.01_Hz));
    static_assert(near(OscillatorCorrection::step() / FrequencyOffset{0.01 / 4429687.5}, 1));
    static_assert(std::is_nothrow_constructible_v<OscillatorCorrection, Hertz>);
    method<OscillatorCorrection, void(Command) noexcept>(&OscillatorCorrection::picture_pulse);
    method<OscillatorCorrection, FrequencyOffset() const noexcept>(&OscillatorCorrection::correction);
    method<OscillatorCorrection, bool() const noexcept>(&OscillatorCorrection::at_end_of_range);
    OscillatorCorrection correction;
    for (int train = 0; train < 300; ++train) {
        correction.picture_pulse(Command::advance);
        correction.picture_pulse(Command::normal);
    }
    EXPECT(correction.at_end_of_range() && near(correction.correction().value(), 2 / 4429687.5));

    EXPECT(begins_with<SourceSettings, Seconds, Degrees, FrequencyOffset, Hertz, bool, bool, bool>(
        &SourceSettings::timing_error, &SourceSettings::phase_error, &SourceSettings::drift,
        &SourceSettings::tuning_range, &SourceSettings::steers_syncs, &SourceSettings::steers_subcarrier,
        &SourceSettings::mobile));
    constexpr SourceSettings settings{};
    static_assert(settings.timing_error == 0_s && settings.phase_error == 0_deg && settings.drift == 0_ppb);
    static_assert(settings.tuning_range == 4_Hz && settings.steers_syncs && settings.steers_subcarrier &&
                  !settings.mobile);

    method<Source, void(Command, Seconds) noexcept>(&Source::run);
    method<Source, Observation(bool) const noexcept>(&Source::observe);
    method<Source, Seconds() const noexcept>(&Source::timing_error);
    method<Source, Degrees() const noexcept>(&Source::phase_error);
    method<Source, FrequencyOffset() const noexcept>(&Source::oscillator_offset);
    method<Source, Seconds() const noexcept>(&Source::until_picture);
    method<Source, void(DriveUnit::Switch) noexcept>(&Source::set_switch);
    method<Source, const DriveUnit&() const noexcept>(&Source::drive_unit);
    method<Source, const PhaseShifter&() const noexcept>(&Source::phase_shifter);
    method<Source, const OscillatorCorrection&() const noexcept>(&Source::oscillator_correction);
    Source source{{.phase_error = 30_deg}};
    source.run(Command::colour_advance, picture_period);
    EXPECT(near(source.observe().phase_error.value().value(), 28.5) && !source.observe(false).phase_error);
    EXPECT(Source{}.timing_error() == 0_s);
}

static const Run run{check};
