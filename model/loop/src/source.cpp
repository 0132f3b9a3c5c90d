#include <natlock/loop/source.hpp>

#include <algorithm>

namespace natlock {

namespace {

// Time is counted in whole nanoseconds, so that picture pulses stay exactly on their grid.
constexpr std::int64_t picture_length_ns = 40'000'000;
constexpr std::int64_t field_length_ns = picture_length_ns / 2;
static_assert(picture_period == 40'000'000_ns);

} // namespace

void DriveUnit::run(Command command, Seconds duration) noexcept {
    if (switch_ != Switch::remote) {
        command = switch_ == Switch::advance ? Command::fast_advance : Command::fast_retard;
    }
    if (is_fast(command)) {
        advance_ += duration * fast_rate(command);
    }
}

void DriveUnit::picture_pulse(Command command) noexcept {
    if (switch_ == Switch::remote) {
        advance_ += step() * fine_sense(command);
    }
}

void PhaseShifter::pulse(Command command) noexcept {
    steps_ += colour_sense(command);
}

OscillatorCorrection::OscillatorCorrection(Hertz range) noexcept
    : end_{static_cast<int>(std::lround(abs(range) / tuning_step / 2))} {}

void OscillatorCorrection::picture_pulse(Command command) noexcept {
    const int sense = timing_sense(command);
    if (sense != train_) {
        position_ = std::clamp(position_ + sense, -end_, end_);
    }
    train_ = sense;
}

Source::Source(const SourceSettings& settings) noexcept : settings_{settings}, correction_{settings.tuning_range} {
    settings_.phase_error = shorter_way(settings.phase_error);
}

void Source::run(Command command, Seconds duration) noexcept {
    const std::int64_t pulse_ns = settings_.mobile ? field_length_ns : picture_length_ns;
    for (std::int64_t left = std::llrint(duration / 1_ns); left > 0;) {
        const std::int64_t to_pulse = (picture_ns_ < pulse_ns ? pulse_ns : picture_length_ns) - picture_ns_;
        const std::int64_t part = std::min(left, to_pulse);
        const Seconds time = 1_ns * static_cast<double>(part);
        gained_ += time * oscillator_offset().value();
        drive_unit_.run(settings_.steers_syncs ? command : Command::normal, time);
        left -= part;
        picture_ns_ += part;
        if (part == to_pulse) {
            pulse(command);
        }
    }
}

void Source::pulse(Command command) noexcept {
    if (settings_.steers_subcarrier) {
        phase_shifter_.pulse(command);
        if (settings_.mobile) {
            phase_shifter_.pulse(command);
        }
    }
    if (picture_ns_ == picture_length_ns) {
        picture_ns_ = 0;
        drive_unit_.picture_pulse(settings_.steers_syncs ? command : Command::normal);
        correction_.picture_pulse(command);
    }
}

Observation Source::observe(bool burst) const noexcept {
    return {shorter_way(timing_error(), burst), burst ? std::optional{phase_error()} : std::nullopt};
}

Seconds Source::timing_error() const noexcept {
    return settings_.timing_error - drive_unit_.advance() - gained_;
}

Degrees Source::phase_error() const noexcept {
    return shorter_way(settings_.phase_error - phase_shifter_.advance() - subcarrier_phase(gained_));
}

FrequencyOffset Source::oscillator_offset() const noexcept {
    return settings_.drift + correction_.correction();
}

Seconds Source::until_picture() const noexcept {
    return 1_ns * static_cast<double>(picture_length_ns - picture_ns_);
}

} // namespace natlock
