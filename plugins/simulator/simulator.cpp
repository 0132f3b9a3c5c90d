#include "simulator/simulator.hpp"

#include "common/titles.hpp"

#include <natlock/internal/noise.hpp>

namespace natlock::plugins {
namespace {

std::vector<Setting::Choice> preset_choices() {
    std::vector<Setting::Choice> choices;
    for (const LinePreset& preset : line_presets().first(Simulator::preset_count)) {
        choices.push_back({std::string{preset.name}, title_of(preset.name)});
    }
    return choices;
}

// In LineSettings, "off" is an empty optional or a zero.
template <class Unit>
std::optional<double> number_in(Quantity<Unit> member, bool can_be_off) {
    return can_be_off && member.value() == 0 ? std::nullopt : std::optional{member.value()};
}
template <class Unit>
std::optional<double> number_in(std::optional<Quantity<Unit>> member, bool /*can_be_off*/) {
    return member ? std::optional{member->value()} : std::nullopt;
}
template <class Unit>
void assign(Quantity<Unit>& member, double number) {
    member = Quantity<Unit>{number};
}
template <class Unit>
void assign(std::optional<Quantity<Unit>>& member, double number) {
    member = Quantity<Unit>{number};
}

} // namespace

/// `unit` is how many of the setting's units make one of the member's.
template <class Member>
Simulator::Impairment::Impairment(std::string id, std::string name, Setting::Scale scale, Member LineSettings::*member,
                                  double unit)
    : setting{std::move(id), std::move(name), std::move(scale), std::nullopt} {
    const std::optional<double> off = setting.scale().off;
    read = [member, unit, off](const LineSettings& line) {
        const auto number = number_in(line.*member, off.has_value());
        return number ? *number * unit : *off;
    };
    write = [member, unit, off](LineSettings& line, double value) {
        if (value == off) {
            line.*member = {};
        } else {
            assign(line.*member, value / unit);
        }
    };
}

Simulator::Simulator() : preset{"preset", "Preset", preset_choices(), 0} {
    using S = LineSettings;
    const auto add = [this](const char* id, const char* name, const Setting::Scale& scale, auto member) {
        const double unit = scale.unit == "ms" ? 1e3 : scale.unit == "ppm" ? 1e6 : scale.unit == "%" ? 100 : 1;
        impairments.emplace_back(id, name, scale, member, unit);
    };
    // Each scale is a unit, two ends, decimals, a taper and the end that is off. They are the ranges that suit a knob.
    add("loss", "Loss", {"dB", -20, 60, 1}, &S::loss);
    add("tilt", "Tilt", {"dB", -24, 24, 1}, &S::tilt);
    add("cable", "Cable", {"km", 0, 30, 1}, &S::cable);
    add("low_cut", "Low cut", {"Hz", 0, 2000, 0, 2, 0}, &S::low_cut);
    add("high_cut", "High cut", {"Hz", 1000, 20'000, 0, 2, 20'000}, &S::high_cut);
    add("group_delay", "Group delay", {"ms", 0, 5, 2}, &S::group_delay);
    add("shift", "Shift", {"Hz", -50, 50, 1}, &S::shift);
    add("clock", "Clock offset", {"ppm", -1000, 1000}, &S::clock_offset);
    add("delay", "Delay", {"ms", 0, 2000, 1, 3}, &S::delay);
    add("echo", "Echo", {"dB", -80, 0, 0, 1, -80}, &S::echo);
    add("echo_delay", "Echo delay", {"ms", 0, 500, 1, 2}, &S::echo_delay);
    add("snr", "Signal/noise", {"dB", -20, 80, 1, 1, 80}, &S::signal_to_noise);
    add("hum", "Hum", {"dB", -80, 20, 0, 1, -80}, &S::hum);
    add("hum_frequency", "Mains", {"Hz", 10, 400, 0, 2}, &S::hum_frequency);
    add("clip", "Clipping", {"dBFS", -60, 0, 0, 1, 0}, &S::clip);
    add("clicks", "Clicks", {"/min", 0, 600, 0, 2, 0}, &S::clicks);
    add("click_level", "Click level", {"dB", -40, 40}, &S::click_level);
    add("phase_hits", "Phase hits", {"/min", 0, 600, 0, 2, 0}, &S::phase_hits);
    add("phase_hit_size", "Hit size", {"deg", 0, 180}, &S::phase_hit_size);
    add("dropouts", "Dropouts", {"/min", 0, 600, 0, 2, 0}, &S::dropouts);
    add("dropout_length", "Drop length", {"ms", 0, 5000, 0, 3}, &S::dropout_length);
    add("whistle", "Whistle", {"dB", -80, 20, 0, 1, -80}, &S::whistle);
    add("whistle_frequency", "Pitch", {"Hz", 10, 20'000, 0, 3}, &S::whistle_frequency);
    add("room", "Room decay", {"s", 0, 2, 2, 1, 0}, &S::room_decay);
    add("room_direct", "Direct sound", {"dB", -20, 60, 1}, &S::direct_to_reverberant);
    add("wow", "Wow", {"%", 0, 2, 2, 2, 0}, &S::wow);
    add("wow_frequency", "Wow rate", {"Hz", 0.5, 100, 1, 3}, &S::wow_frequency);
}

std::vector<Setting*> Simulator::settings() {
    std::vector<Setting*> all{&preset};
    for (Impairment& impairment : impairments) {
        all.push_back(&impairment.setting);
    }
    all.insert(all.begin() + 1 + first_impairments, {&companding, &level, &seed});
    return all;
}

void Simulator::prepare(Hertz sample_rate, std::size_t channels) {
    lines_.clear();
    while (lines_.size() < channels) {
        lines_.emplace_back(sample_rate);
    }
}

void Simulator::process(const Block& block) noexcept {
    LineSettings line = chosen_preset().settings;
    for (const Impairment& impairment : impairments) {
        if (const auto value = impairment.setting.own_value()) {
            impairment.write(line, *value);
        }
    }
    if (const std::size_t law = companding.choice(); law > 0) {
        line.companding = std::array{Companding::none, Companding::a_law, Companding::mu_law}[law - 1];
    }
    line.level = Dbfs{level.value()};
    line.seed = static_cast<std::uint64_t>(seed.value());
    Random seeds{line.seed}; // for the second channel, as `natlock line` does it
    for (std::size_t channel = 0; channel < block.channels.size(); ++channel, line.seed = seeds.bits()) {
        lines_[channel].set(line);
        lines_[channel].process(block.channels[channel]);
    }
}

void Simulator::interrupt() noexcept {
    for (Line& line : lines_) {
        line.reset();
    }
}

Seconds Simulator::tail() const {
    return Seconds{std::numeric_limits<double>::infinity()}; // noise and hum go on without any input
}

} // namespace natlock::plugins
