#include "commands/decode/lamp_panel.hpp"

#include "commands/live/card_status.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

namespace natlock::app {
namespace {

constexpr Seconds meter_interval = 200_ms;
constexpr std::size_t changes_shown = 5;

std::string meters(int channel, const Decoder& decoder) {
    const std::string start = fmt::format(" Ch {:<2} {:<14}", channel + 1, name_of(decoder.command()));
    const std::optional<ToneReading> tone = decoder.reading();
    if (!tone) {
        return start;
    }
    return fmt::format("{}  level {:5.1f} dBFS   error {:+5.1f} Hz   S/N {:3.0f} dB", start, tone->level.value(),
                       (tone->frequency - frequency_of(decoder.command())).value(), tone->signal_to_noise.value());
}

} // namespace

LampPanel::LampPanel(const SoundCard& card, const std::vector<int>& channels, std::string recording)
    : card_{card}, channels_{channels}, recording_{std::move(recording)}, changes_(changes_shown) {}

void LampPanel::add(std::size_t index, const ToneChange& change) {
    changes_.pop_back();
    changes_.push_front(fmt::format(" Ch {:<2} {:<14}  at {}", channels_[index] + 1, name_of(change.command),
                                    clock_text(to_seconds(change.start_sample, card_.rate()))));
    due_ = {};
}

bool LampPanel::update(std::span<const ChannelDecoder> decoders) {
    if (card_.elapsed() < due_) {
        return true;
    }
    due_ = card_.elapsed() + meter_interval;
    std::vector<std::string> lines = lamp_names();
    lines.insert(lines.begin(), {card_heading("Decoder", card_), ""});
    for (std::size_t index = 0; index < decoders.size(); ++index) {
        const Decoder& decoder = decoders[index].decoder();
        lines.insert(lines.end(), {lamps(decoder.command()), meters(channels_[index], decoder)});
    }
    lines.insert(lines.end(), {"", styled(" Last changes", Style::dim)});
    lines.insert(lines.end(), changes_.begin(), changes_.end());
    lines.push_back(
        styled(recording_.empty() ? " q: quit" : " q: quit   recording to " + printable(recording_), Style::dim));
    panel_.draw(lines);
    return !quit_pressed(keyboard_);
}

} // namespace natlock::app
