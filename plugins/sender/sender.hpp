#pragma once

#include "common/crossfade.hpp"
#include "common/instrument.hpp"

#include <natlock/coder/encoder.hpp>
#include <natlock/equaliser/lineup.hpp>

namespace natlock::plugins {

/// The EP14L/503 tone test set. Mute comes first, then a held note, then the mode. In a host that has a
/// transport, Step and Line-up wait on Normal until it rolls.
class Sender final : public Instrument {
public:
    enum class Mode : std::uint8_t { by_switch, step, line_up };
    /// What it is doing, for the panel.
    struct Activity {
        Command command = Command::no_tone;
        bool by_note = false;
        bool waiting = false;          ///< for the transport
        std::uint8_t seconds_left = 0; ///< of the line-up sequence
    };

    Sender();

    Setting tone;
    Setting level{"level", "Level", {"dBFS", -60, 0, 1}, line_up_level.value()};
    Setting mute{"mute", "Mute"};
    Setting mode{"mode", "Mode", {{"switch", "Switch"}, {"step", "Step"}, {"line-up", "Line-up"}}, 0};
    Setting dwell{"dwell", "Step time", {"s", picture_period.value(), 10, 2, 2}, 2.0};

    [[nodiscard]] Activity activity() const { return activity_; }

    [[nodiscard]] Traits traits() const override { return {"sender", "Natlock Tone Sender", false, true, false}; }
    [[nodiscard]] std::vector<Setting*> settings() override { return {&tone, &level, &mute, &mode, &dwell}; }
    [[nodiscard]] std::vector<Setting*> passing_settings() override { return {&tone, &mode}; }
    void prepare(Hertz sample_rate, std::size_t channels) override;
    void process(const Block& block) noexcept override;
    void play(const Note& note) noexcept override;
    void interrupt() noexcept override { held_ = {}; }

private:
    [[nodiscard]] std::optional<Command> held_command() const noexcept;
    [[nodiscard]] SampleCount step_length() const noexcept;
    /// Gives whether Step and Line-up may run.
    bool follow(const Block& block) noexcept;
    void send_tones(std::span<float> output, std::optional<Command> overriding) noexcept;
    void add_sequence(std::span<float> output, bool wanted) noexcept;

    Hertz sample_rate_;
    std::optional<Encoder> encoder_;
    std::optional<LineupSender> sequence_;
    Dbfs sequence_level_;
    Crossfade sequence_fade_; ///< from silence
    bool sequence_ending_ = false;
    Mode mode_ = Mode::by_switch;
    std::optional<SampleCount> next_position_; ///< of the transport, while it rolls
    std::size_t step_ = 0;
    SampleCount into_step_ = 0;
    std::array<std::uint64_t, tone_count + 1> held_{}; ///< for each command, the number of its note; 0 if it is up
    std::uint64_t notes_played_ = 0;
    std::atomic<Activity> activity_;
};

} // namespace natlock::plugins
