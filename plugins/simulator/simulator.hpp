#pragma once

#include "common/instrument.hpp"

#include <natlock/line/line.hpp>

#include <deque>

namespace natlock::plugins {

/// The line model. As on the command line, a preset gives every impairment a value, and each can be overridden.
/// The line's delay is what is being simulated, so none of it is reported as latency.
class Simulator final : public Instrument {
public:
    /// A setting, and the member of LineSettings that it stands for.
    struct Impairment {
        template <class Member>
        Impairment(std::string id, std::string name, Setting::Scale scale, Member LineSettings::*member, double unit);

        Setting setting;
        std::function<double(const LineSettings&)> read;
        std::function<void(LineSettings&, double)> write;
    };

    /// Hosts store a preset as its place between 0 and 1, so the list ends at `long-cable` for good.
    static constexpr std::size_t preset_count = 8;

    /// The impairments that hosts list before G.711, the level and the seed. Those added since come after them.
    static constexpr std::ptrdiff_t first_impairments = 21;

    Simulator();

    Setting preset;
    std::deque<Impairment> impairments;
    Setting companding{
        "g711", "G.711", {{"preset", "Preset"}, {"none", "Off"}, {"a-law", "A-law"}, {"mu-law", "Mu-law"}}, 0};
    Setting level{"level", "Tone level", {"dBFS", -60, 0, 1}, line_up_level.value()};
    Setting seed{"seed", "Seed", {"", 0, 199}, 1.0};

    [[nodiscard]] const LinePreset& chosen_preset() const noexcept { return line_presets()[preset.choice()]; }

    [[nodiscard]] Traits traits() const override { return {"simulator", "Natlock Line Simulator"}; }
    [[nodiscard]] std::vector<Setting*> settings() override;
    void prepare(Hertz sample_rate, std::size_t channels) override;
    void process(const Block& block) noexcept override;
    void interrupt() noexcept override;
    [[nodiscard]] Seconds tail() const override;

private:
    std::vector<Line> lines_;
};

} // namespace natlock::plugins
