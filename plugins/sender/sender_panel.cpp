#include "common/plugins.hpp"
#include "panel/panel.hpp"
#include "sender/sender.hpp"

#include <fmt/format.h>

namespace natlock::plugins {
namespace {

std::vector<std::string> tone_frequencies() {
    std::vector<std::string> texts;
    texts.reserve(tone_count);
    for (const Command tone : all_tones) {
        texts.push_back(figure(frequency_of(tone).value(), 0) + " Hz");
    }
    return texts;
}

class SenderPanel final : public Panel {
public:
    SenderPanel(Processor& processor, Sender& sender) : Panel{processor, "after the EP14L/503", 490}, sender_{sender} {
        const auto command = [this] { return has_audio() ? sender_.activity().command : Command::no_tone; };
        section("Tone", {42, 72, 470, 250});
        tone_switch_ = &mount<RotarySwitch>({48, 80, 458, 238}, parameter(sender.tone), tone_frequencies());

        section("Mode", {526, 72, 332, 118});
        mount_keys(sender.mode, {538, 84, 190, 32}, {0, 32});
        mount<Knob>({746, 80, 100, 104}, parameter(sender.dwell));

        section("Output", {526, 204, 332, 118});
        mount<Key>({538, 280, 190, 34}, parameter(sender.mute));
        mount<Knob>({746, 212, 100, 104}, parameter(sender.level));
        mount<Readout>({541, 219, 184, 56}, "Into 600 Ω", "dBm",
                       [&sender] { return figure(above(Dbfs{sender.level.value()}, line_up_level).value(), 1, true); });

        section("Sending", {42, 336, 816, 140});
        mount<ToneLamps>({54, 350, 792, 56}, "Tone being sent", command);
        mount<LogicLamps>({54, 412, 260, 54}, "Error signals", command);
        mount<Readout>({320, 412, 160, 54}, "Frequency", "Hz", [command] {
            return command() == Command::no_tone ? std::string{no_figure} : figure(frequency_of(command()).value(), 3);
        });
        mount<Message>({486, 412, 360, 54}, "Activity", [this] { return activity(); });
    }

    /// Gets whatever the control with the focus did not use.
    bool keyPressed(const juce::KeyPress& key) override { return tone_switch_->take_number(key); }

private:
    [[nodiscard]] std::string activity() const {
        const Sender::Activity now = sender_.activity();
        const auto mode = static_cast<Sender::Mode>(sender_.mode.choice());
        if (!has_audio()) {
            return "Nothing is being sent, as audio is not running.";
        }
        if (sender_.mute.is_on()) {
            return "Muted. A source that gets no tone holds its timing.";
        }
        if (now.by_note) {
            return "A MIDI note is choosing the tone.";
        }
        if (now.waiting) {
            return "Sending Normal until the host's transport rolls.";
        }
        if (mode == Sender::Mode::line_up) {
            return fmt::format("Sending the line-up sequence: {} s to go. It then starts again.", now.seconds_left);
        }
        return mode == Sender::Mode::step ? "Stepping through the eight tones."
                                          : fmt::format("The switch chooses the tone. MIDI notes {} to {} override it.",
                                                        first_note, note_of(Command::test));
    }

    const Sender& sender_;
    RotarySwitch* tone_switch_ = nullptr;
};

} // namespace

juce::AudioProcessor* new_sender() {
    return new_processor<Sender, SenderPanel>();
}

} // namespace natlock::plugins
